/* Where the targets are dense, centers are chosen on a sample of them, which alone is held in
 * memory. All the targets then stream past the centers, and a sample of the holes joins the next
 * round. */
#include "cover/fast/method.h"

#include "base/memory.h"
#include "cover/fast/choose.h"
#include "cover/prune.h"
#include "cover/sample.h"

#include <math.h>

struct plan {
    double drifters_per_cell;
    size_t together;         /* the edges of a block */
    double search_shares[4]; /* of each round; 0 ends the list */
};

/* For the quick effort and for the others. Chosen on 50 million turned real fixes at 50 and 300 km,
 * on 10 million model particles, and on simulated jets at 20 and 50 km. */
static const struct plan eddying[] = {{12, DC_SHORT_BLOCK, {1}},
                                      {40, DC_SHORT_BLOCK, {0.6, 0.4, 0.2}}};
static const struct plan steady[] = {{8, DC_LONG_BLOCK, {1}}, {8, DC_LONG_BLOCK, {0.6, 0.3, 0.3}}};
static const struct plan partial = {40, DC_LONG_BLOCK, {1}};

/* Long blocks are worth a sample sooner than short ones, since their candidates cover more. */
#define LONG_BLOCK_SAVING 10

/* Long centers leave up to 21 % of the edges of simulated jets open, and 48 % or more there. */
#define LONG_RADII 6
#define STEADY_OPEN_SHARE 0.25

/* A round of a partial cover aims to close this much more than it must, as a sample flatters it. */
#define OVERSHOOT 0.1
/* Where --min-span or --min-drifters keep the goal out of reach, rounds end once one gains less. */
#define LEAST_GAIN 0.002

struct rounds {
    const struct dc_target_store *store;
    struct dc_cover_options options;
    const struct dc_monitor *monitor;
    struct plan plan;
    struct dc_thinning thinning; /* of all the targets */
    struct dc_target_store drawn, holes;
    struct dc_targets sample;
    struct dc_curves centers, before; /* of this round and the one before */
    struct dc_curves fewest;          /* the best cover so far, if is_covered */
    bool is_covered;
};

static enum dc_status start_from_given(struct rounds *rounds)
{
    rounds->centers.count = 0;
    return !rounds->options.given ? DC_OK
                                  : dc_curves_append(&rounds->centers, rounds->options.given);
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

/* Adds what was drawn to the sample, and centers for that to those that there are. */
static enum dc_status add_centers(struct rounds *rounds, struct dc_problem problem,
                                  struct dc_error *error)
{
    problem.targets = &rounds->sample;
    problem.monitor = rounds->monitor;
    DC_TRY(dc_target_store_gather(problem.store ? problem.store : &rounds->drawn,
                                  rounds->options.comm, &rounds->sample, error));
    dc_target_store_free(&rounds->drawn);
    return rounds->sample.curves.count > 0 ? dc_problem_choose(problem, &rounds->centers, error)
                                           : DC_OK;
}

static enum dc_status add_greedily(struct rounds *rounds, struct dc_cover_options options,
                                   struct dc_error *error)
{
    options.warm_start = NULL;
    options.effort = DC_EFFORT_QUICK;
    rounds->sample.curves.count = 0;
    return add_centers(rounds, (struct dc_problem){.options = &options}, error);
}

static enum dc_status find_holes(struct rounds *rounds, const struct dc_target_store *store,
                                 struct dc_error *error)
{
    return dc_holes_find(store, &rounds->options, rounds->monitor, &rounds->centers,
                         rounds->plan.together == DC_LONG_BLOCK ? DC_LONG_BLOCK : 1, &rounds->holes,
                         error);
}

/* Each round has its own seed, so that it does not draw again what the last could not cover. */
static enum dc_status draw_holes(struct rounds *rounds, size_t round, struct dc_error *error)
{
    const struct dc_cover_options *options = &rounds->options;
    struct dc_thinning thinning = {0};
    enum dc_status status =
        dc_sample_count(&rounds->holes, options, rounds->monitor, &thinning, error);
    thinning.quota = rounds->plan.drifters_per_cell;
    thinning.seed = dc_hash(options->seed, round);
    if (status == DC_OK)
        status = dc_sample_thin(&rounds->holes, options, rounds->monitor, &thinning,
                                rounds->plan.together, &rounds->drawn, error);
    free(thinning.drifters);
    return status;
}

static enum dc_status cover_fully(struct rounds *rounds, struct dc_error *error)
{
    const double *shares = rounds->plan.search_shares;
    struct dc_cover_options options = rounds->options;
    options.max_centers = 0;
    rounds->sample.curves.count = 0;
    size_t round = 0;
    for (bool has_holes = true; has_holes && shares[round] > 0; round++) {
        if (round > 0)
            DC_TRY(draw_holes(rounds, round, error));
        DC_TRY(start_from_given(rounds));
        struct dc_problem problem = {
            .options = &options,
            .thinning = rounds->plan.together == DC_SHORT_BLOCK ? &rounds->thinning : NULL,
            .search_share = shares[round]};
        DC_TRY(add_centers(rounds, problem, error));
        DC_TRY(find_holes(rounds, rounds->store, error));
        has_holes = rounds->holes.size.drifters > 0;
        rounds->before.count = 0;
        DC_TRY(dc_curves_append(&rounds->before, &rounds->centers));
        options.warm_start = &rounds->before;
    }
    for (; rounds->holes.size.drifters > 0; round++) {
        DC_TRY(draw_holes(rounds, round, error));
        DC_TRY(add_greedily(rounds, options, error));
        DC_TRY(find_holes(rounds, &rounds->holes, error));
    }
    return dc_drop_redundant(rounds->store, &options, rounds->monitor, &rounds->centers, error);
}

/* Only edges that are covered whole count, so the goal is surely reached. */
static enum dc_status cover_partly(struct rounds *rounds, struct dc_error *error)
{
    struct dc_cover_options options = rounds->options;
    struct dc_store_size all = rounds->store->size;
    double total = (double)(all.weight - DC_MIN(all.weight, all.drifters));
    double allowed = (1 - options.coverage) * total, open_before = INFINITY;
    bool is_limited = options.min_span > 0 || options.min_drifters > 1;
    DC_TRY(start_from_given(rounds));
    for (size_t round = 0; !options.max_centers || rounds->centers.count < options.max_centers;
         round++) {
        DC_TRY(find_holes(rounds, round == 0 ? rounds->store : &rounds->holes, error));
        double open = (double)rounds->holes.size.weight;
        if (rounds->holes.size.drifters == 0 || open < allowed ||
            (is_limited && open_before - open <= LEAST_GAIN * total))
            break;
        open_before = open;
        options.coverage = allowed > 0 ? 1 - (1 - OVERSHOOT) * allowed / open : 1;
        DC_TRY(draw_holes(rounds, round, error));
        DC_TRY(add_greedily(rounds, options, error));
    }
    return dc_drop_redundant(rounds->store, &options, rounds->monitor, &rounds->centers, error);
}

/* In a steady current a few long centers cover all, so a sample must have long pieces. The sign of
 * one: long centers for some curves cover most of some others. */
static enum dc_status find_steadiness(struct rounds *rounds, bool *is_steady,
                                      struct dc_error *error)
{
    struct dc_cover_options options = rounds->options;
    options.min_span = LONG_RADII * options.delta_free;
    options.max_centers = 0;
    size_t count = options.least_saved_edges / LONG_BLOCK_SAVING;
    DC_TRY(dc_sample_evenly(rounds->store, &options, rounds->monitor, dc_hash(options.seed, 0),
                            count, &rounds->drawn, error));
    DC_TRY(add_greedily(rounds, options, error));
    DC_TRY(dc_sample_evenly(rounds->store, &options, rounds->monitor, dc_hash(options.seed, 1),
                            count, &rounds->drawn, error));
    DC_TRY(dc_holes_find(&rounds->drawn, &options, rounds->monitor, &rounds->centers, 1,
                         &rounds->holes, error));
    *is_steady =
        (double)rounds->holes.size.weight < STEADY_OPEN_SHARE * (double)rounds->drawn.size.weight;
    return DC_OK;
}

/* Draws the first sample of a plan, and tells how many edges that saves: 0 if not half of all. */
static enum dc_status draw(struct rounds *rounds, struct plan plan, uint64_t *saved,
                           struct dc_error *error)
{
    /* A few drifters must still be seen to follow a center that --min-drifters allows. */
    plan.drifters_per_cell =
        fmax(plan.drifters_per_cell, 10 * (double)rounds->options.min_drifters);
    rounds->plan = plan;
    rounds->thinning.quota = plan.drifters_per_cell;
    DC_TRY(dc_sample_thin(rounds->store, &rounds->options, rounds->monitor, &rounds->thinning,
                          plan.together, &rounds->drawn, error));
    uint64_t all = rounds->store->size.vertices, kept = rounds->drawn.size.vertices;
    *saved = kept <= all / 2 ? all - kept : 0;
    return DC_OK;
}

/* Each effort up to the one asked for is tried, so that more effort never gives more centers. */
static enum dc_status try_full_covers(struct rounds *rounds, const struct dc_cover_options *asked,
                                      bool *is_done, struct dc_error *error)
{
    uint64_t saved = 0;
    bool is_steady = false;
    DC_TRY(draw(rounds, steady[0], &saved, error));
    if (saved >= asked->least_saved_edges / LONG_BLOCK_SAVING)
        DC_TRY(find_steadiness(rounds, &is_steady, error));
    /* A narrow current has few cells, and can afford as many edges as that test took. */
    double scale = fmax(1, (double)asked->least_saved_edges / LONG_BLOCK_SAVING /
                               fmax((double)(rounds->store->size.vertices - saved), 1));
    /* A warm start comes from the lesser efforts. */
    for (enum dc_effort effort = asked->warm_start ? asked->effort : DC_EFFORT_QUICK;
         effort <= asked->effort; effort++) {
        rounds->options.effort = effort;
        struct plan plan = (is_steady ? steady : eddying)[effort != DC_EFFORT_QUICK];
        plan.drifters_per_cell *= is_steady ? scale : 1;
        DC_TRY(draw(rounds, plan, &saved, error));
        if (!is_steady && saved < asked->least_saved_edges)
            return DC_OK;
        DC_TRY(cover_fully(rounds, error));
        keep_if_fewer(rounds);
        /* Search will not halve the centers, so it cannot bring more under the limit. */
        if (asked->max_centers && rounds->fewest.count / 2 > asked->max_centers)
            break;
    }
    *is_done = true;
    return DC_OK;
}

static enum dc_status try_samples(struct rounds *rounds, const struct dc_cover_options *asked,
                                  bool *is_done, struct dc_error *error)
{
    DC_TRY(dc_sample_count(rounds->store, asked, rounds->monitor, &rounds->thinning, error));
    if (asked->coverage == 1 && asked->min_span == 0 && asked->min_drifters <= 1) {
        DC_TRY(try_full_covers(rounds, asked, is_done, error));
        if (!asked->max_centers ||
            (rounds->is_covered && rounds->fewest.count <= asked->max_centers))
            return DC_OK;
        rounds->is_covered = false;
        if (!*is_done)
            return DC_OK;
    }
    uint64_t saved = 0;
    DC_TRY(draw(rounds, partial, &saved, error));
    *is_done = *is_done || saved >= asked->least_saved_edges / LONG_BLOCK_SAVING;
    if (!*is_done)
        return DC_OK;
    DC_TRY(cover_partly(rounds, error));
    keep_if_fewer(rounds);
    return DC_OK;
}

static enum dc_status choose(struct rounds *rounds, const struct dc_cover_options *asked,
                             struct dc_error *error)
{
    bool is_done = false;
    if (rounds->store->size.vertices >= asked->least_saved_edges / LONG_BLOCK_SAVING)
        DC_TRY(try_samples(rounds, asked, &is_done, error));
    if (is_done)
        return DC_OK;
    DC_TRY(start_from_given(rounds));
    rounds->sample.curves.count = 0;
    dc_target_store_free(&rounds->holes);
    struct dc_problem problem = {.options = asked, .store = rounds->store, .search_share = 1};
    DC_TRY(add_centers(rounds, problem, error));
    /* At the limit it may be partial, and a full cover of a lesser effort is then better. */
    if (!rounds->is_covered || rounds->centers.count != asked->max_centers)
        keep_if_fewer(rounds);
    return DC_OK;
}

enum dc_status dc_fast_choose(const struct dc_target_store *store,
                              const struct dc_cover_options *options,
                              const struct dc_monitor *monitor, struct dc_curves *centers,
                              struct dc_error *error)
{
    size_t dim = store->dim;
    struct rounds rounds = {.store = store,
                            .options = *options,
                            .monitor = monitor,
                            .sample.curves.dim = dim,
                            .centers.dim = dim,
                            .before.dim = dim,
                            .fewest.dim = dim};
    enum dc_status status = choose(&rounds, options, error);
    dc_curves_free(centers);
    *centers = rounds.fewest;
    free(rounds.thinning.drifters);
    dc_target_store_free(&rounds.drawn);
    dc_target_store_free(&rounds.holes);
    dc_targets_free(&rounds.sample);
    dc_curves_free(&rounds.centers);
    dc_curves_free(&rounds.before);
    return status;
}
