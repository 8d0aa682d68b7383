/* Where the targets are dense, a full cover is chosen on a sample of them. What it leaves uncovered
 * joins the sample for the next round, and the last holes get centers of their own. */
#include "cover/fast/method.h"

#include "base/memory.h"
#include "cover/fast/choose.h"
#include "cover/prune.h"
#include "cover/sample.h"

#include <string.h>

struct plan {
    double groups_per_cell;
    double search_shares[4]; /* of each round; 0 ends the list */
};

/* Chosen on 50 million turned real fixes at 50 and 300 km, and on 10 million model particles. */
static const struct plan quick = {12, {1}}, searched = {40, {0.6, 0.4, 0.2}};

/* Long centers leave up to 21 % of the edges of simulated jets open, and 48 % or more there. */
#define LONG_RADII 6
#define STEADY_OPEN_SHARE 0.25

struct rounds {
    const struct dc_targets *targets;
    struct dc_cover_options options;
    const struct dc_monitor *monitor;
    struct plan plan;
    bool *is_chosen, *has_hole; /* of each edge */
    size_t edge_count;
    struct dc_thinning thinning;
    struct dc_curves centers, before; /* of this round and the one before */
    struct dc_curves fewest;          /* the best full cover so far, if is_covered */
    bool is_covered;
};

static size_t count_flags(const bool *flags, size_t count)
{
    size_t set = 0;
    for (size_t i = 0; i < count; i++)
        set += flags[i];
    return set;
}

static enum dc_status choose_on(struct rounds *rounds, const bool *is_chosen,
                                struct dc_problem problem, struct dc_error *error)
{
    struct dc_targets pieces = {.curves.dim = rounds->centers.dim};
    problem.targets = &pieces;
    problem.monitor = rounds->monitor;
    problem.is_sample = true;
    enum dc_status status = DC_OK;
    if (!dc_sample_cut(rounds->targets, is_chosen, &pieces))
        status = DC_FAIL_MEMORY(error);
    else if (pieces.curves.count > 0)
        status = dc_problem_choose(problem, &rounds->centers, error);
    dc_targets_free(&pieces);
    return status;
}

static enum dc_status add_greedily(struct rounds *rounds, const bool *is_chosen, double min_span,
                                   struct dc_error *error)
{
    struct dc_cover_options options = rounds->options;
    options.min_span = min_span;
    options.warm_start = NULL;
    options.effort = DC_EFFORT_QUICK;
    return choose_on(rounds, is_chosen, (struct dc_problem){.options = &options}, error);
}

static bool start_from_given(struct rounds *rounds)
{
    rounds->centers.count = 0;
    return !rounds->options.given || dc_curves_append(&rounds->centers, rounds->options.given);
}

static void keep_if_fewer(struct rounds *rounds)
{
    if (rounds->is_covered && rounds->centers.count > rounds->fewest.count)
        return;
    struct dc_curves spare = rounds->fewest;
    rounds->fewest = rounds->centers;
    rounds->centers = spare;
    rounds->is_covered = true;
}

static bool add_holes(struct rounds *rounds)
{
    struct dc_thinning thinning;
    bool ok = dc_sample_thin(rounds->targets, &rounds->options, rounds->plan.groups_per_cell,
                             rounds->has_hole, &thinning);
    free(thinning.cells);
    for (size_t edge = 0; edge < rounds->edge_count; edge++)
        rounds->is_chosen[edge] |= rounds->has_hole[edge];
    return ok;
}

static enum dc_status run_rounds(struct rounds *rounds, struct dc_error *error)
{
    const struct dc_curves *curves = &rounds->targets->curves;
    const double *shares = rounds->plan.search_shares;
    struct dc_cover_options options = rounds->options;
    for (size_t round = 0;; round++) {
        if (!start_from_given(rounds))
            return DC_FAIL_MEMORY(error);
        struct dc_problem problem = {
            .options = &options, .thinning = &rounds->thinning, .search_share = shares[round]};
        DC_TRY(choose_on(rounds, rounds->is_chosen, problem, error));
        /* Another round needs all the centers, or its atoms would have holes that are none. */
        bool is_last = shares[round + 1] == 0;
        struct dc_cover_options pruning = options;
        pruning.given = is_last ? options.given : &rounds->centers;
        DC_TRY(dc_drop_redundant(curves, &pruning, rounds->monitor, &rounds->centers,
                                 rounds->has_hole, error));
        if (is_last)
            break;
        rounds->before.count = 0;
        if (!add_holes(rounds) || !dc_curves_append(&rounds->before, &rounds->centers))
            return DC_FAIL_MEMORY(error);
        options.warm_start = &rounds->before;
    }

    if (memchr(rounds->has_hole, true, rounds->edge_count)) {
        DC_TRY(add_greedily(rounds, rounds->has_hole, 0, error));
        DC_TRY(dc_drop_redundant(curves, &options, rounds->monitor, &rounds->centers, NULL, error));
    }
    keep_if_fewer(rounds);
    return DC_OK;
}

/* In a steady current a few long centers cover all, and only all the curves show where those must
 * lie. The sign of one: long centers for some curves cover most of some others. */
static enum dc_status find_steadiness(struct rounds *rounds, bool *is_steady,
                                      struct dc_error *error)
{
    const struct dc_cover_options *options = &rounds->options;
    size_t count = options->least_saved_edges / 10;
    struct dc_targets others = {.curves.dim = rounds->centers.dim};
    dc_sample_whole(rounds->targets, dc_hash(options->seed, 0), count, rounds->is_chosen);
    dc_sample_whole(rounds->targets, dc_hash(options->seed, 1), count, rounds->has_hole);
    enum dc_status status =
        dc_sample_cut(rounds->targets, rounds->has_hole, &others)
            ? add_greedily(rounds, rounds->is_chosen, LONG_RADII * options->delta_free, error)
            : DC_FAIL_MEMORY(error);
    struct dc_cover_options pruning = *options;
    pruning.given = &rounds->centers;
    if (status == DC_OK)
        status = dc_drop_redundant(&others.curves, &pruning, rounds->monitor, &rounds->centers,
                                   rounds->has_hole, error);
    count = dc_curves_vertex_count(&others.curves);
    *is_steady = status == DC_OK &&
                 (double)count_flags(rounds->has_hole, count) < STEADY_OPEN_SHARE * (double)count;
    dc_targets_free(&others);
    return status;
}

/* Each effort up to the one asked for is tried, so that more effort never gives more centers. */
static enum dc_status choose(struct rounds *rounds, const struct dc_cover_options *asked,
                             struct dc_error *error)
{
    size_t count = rounds->edge_count;
    /* A warm start comes from the lesser efforts. */
    enum dc_effort effort = asked->warm_start ? asked->effort : DC_EFFORT_QUICK;
    bool is_steady = false;
    if (rounds->is_chosen)
        DC_TRY(find_steadiness(rounds, &is_steady, error));
    for (; rounds->is_chosen && !is_steady && effort <= asked->effort; effort++) {
        rounds->options.effort = effort;
        rounds->plan = effort == DC_EFFORT_QUICK ? quick : searched;
        free(rounds->thinning.cells);
        if (!dc_sample_thin(rounds->targets, asked, rounds->plan.groups_per_cell,
                            memset(rounds->is_chosen, true, count), &rounds->thinning))
            return DC_FAIL_MEMORY(error);
        if (count - count_flags(rounds->is_chosen, count) <
            DC_MAX(asked->least_saved_edges, count / 2))
            break;
        DC_TRY(run_rounds(rounds, error));
    }
    if (effort > asked->effort)
        return DC_OK;
    if (!start_from_given(rounds))
        return DC_FAIL_MEMORY(error);
    struct dc_problem problem = {rounds->targets, asked, rounds->monitor, .search_share = 1};
    DC_TRY(dc_problem_choose(problem, &rounds->centers, error));
    keep_if_fewer(rounds);
    return DC_OK;
}

enum dc_status dc_fast_choose(const struct dc_targets *targets,
                              const struct dc_cover_options *options,
                              const struct dc_monitor *monitor, struct dc_curves *centers,
                              struct dc_error *error)
{
    size_t count = dc_curves_vertex_count(&targets->curves), dim = centers->dim;
    struct rounds rounds = {.targets = targets,
                            .options = *options,
                            .monitor = monitor,
                            .edge_count = count,
                            .centers.dim = dim,
                            .before.dim = dim,
                            .fewest.dim = dim};
    if (count >= options->least_saved_edges && !dc_cover_may_be_partial(options)) {
        rounds.is_chosen = dc_alloc(count, 2 * sizeof *rounds.is_chosen);
        if (!rounds.is_chosen)
            return DC_FAIL_MEMORY(error);
        rounds.has_hole = rounds.is_chosen + count;
    }
    enum dc_status status = choose(&rounds, options, error);
    dc_curves_free(centers);
    *centers = rounds.fewest;
    free(rounds.is_chosen);
    free(rounds.thinning.cells);
    dc_curves_free(&rounds.centers);
    dc_curves_free(&rounds.before);
    return status;
}
