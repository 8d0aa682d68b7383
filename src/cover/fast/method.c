/* Where the targets are dense, centers are chosen on a sample of them, which alone is held in
 * memory. All the targets then stream past the centers, and a sample of the holes joins the next
 * round. Otherwise all the targets are held, and there is one round. */
#include "cover/fast/method.h"

#include "base/memory.h"
#include "base/random.h"
#include "cover/fast/problem.h"
#include "cover/prune.h"

#include <math.h>

struct sampling {
    double drifters_per_cell;
    size_t section_edges;
    double search_shares[4]; /* of each round; 0 ends the list */
};

/* The first of a pair is for the quick effort. They were chosen on 50 million turned real fixes at
 * 50 and 300 km, on 10 million model particles, and on simulated jets at 20 and 50 km. On the
 * particles, the second round saves 6 % of the centers, and the third 3 %. */
static const struct sampling eddying[] = {{12, DC_SHORT_SECTION, {1}},
                                          {40, DC_SHORT_SECTION, {0.6, 0.4, 0.2}}};
static const struct sampling steady[] = {{8, DC_LONG_SECTION, {1}},
                                         {8, DC_LONG_SECTION, {0.6, 0.3, 0.3}}};
static const struct sampling partial = {40, DC_LONG_SECTION, {1}};

/* A cell keeps this many times options->min_drifters, so that a center which enough drifters follow
 * is still seen to have them. */
#define KEPT_PER_NEEDED 10

/* Centers that span so many radii leave up to 21 % of the edges of simulated jets open, and 48 % or
 * more of those of the drifters and the particles. */
#define LONG_RADII 6
#define STEADY_OPEN_SHARE 0.25

/* A round of a partial cover aims to close this much more than it must, as a sample flatters it.
 * Without that the rounds take twice as long. */
#define OVERSHOOT 0.1
/* Where min_span or min_drifters keep the goal out of reach, rounds end once one gains less. */
#define LEAST_GAIN 0.002

struct rounds {
    const struct dc_target_store *store;
    const struct dc_cover_options *options;
    const struct dc_monitor *monitor;
    struct sampling sampling;
    struct dc_thinning thinning; /* of all the targets */
    struct dc_target_store drawn, holes;
    struct dc_targets held;
    struct dc_curves centers, before; /* of this round and of the one before */
    struct dc_curves fewest;          /* the best cover so far, if has_cover */
    bool has_cover;
};

/* The edges that a sample of long sections must save. It pays far sooner than one of short
 * sections, since the candidates in a steady current or a partial cover are large. */
static size_t least_long_saving(const struct dc_cover_options *options)
{
    return options->least_saved_edges / 10;
}

static bool wants_full_cover(const struct dc_cover_options *options)
{
    return options->coverage == 1 && !dc_cover_limits_centers(options);
}

/* How many centers may be added to `count`. */
static size_t room_after(const struct dc_cover_options *options, size_t count)
{
    return options->max_centers ? options->max_centers - DC_MIN(count, options->max_centers)
                                : SIZE_MAX;
}

/* Whether the best cover keeps to options->max_centers, once the centers that it adds are divided
 * by `divisor`. */
static bool cover_fits(const struct rounds *rounds, size_t divisor)
{
    size_t given_count = dc_given_count(rounds->options);
    return rounds->has_cover && (rounds->fewest.count - given_count) / divisor <=
                                    room_after(rounds->options, given_count);
}

/* Search does not halve the centers, so it is no use where even that would be too many. */
static bool is_worth_search(const struct rounds *rounds)
{
    return cover_fits(rounds, 2);
}

static enum dc_status start_from_given(struct rounds *rounds)
{
    rounds->centers.count = 0;
    return rounds->options->given ? dc_curves_append(&rounds->centers, rounds->options->given)
                                  : DC_OK;
}

/* Every cover ends here, those of the lesser efforts too, so more effort never gives more centers.
 * Pruning on the exact matches saves the quick effort 2 % of its centers on the real drifters, and
 * 14 % on dense particles. */
static enum dc_status prune_and_keep_if_fewer(struct rounds *rounds, struct dc_error *error)
{
    DC_TRY(dc_drop_redundant(rounds->store, rounds->options, rounds->monitor, &rounds->centers,
                             error));
    if (!rounds->has_cover || rounds->centers.count <= rounds->fewest.count) {
        struct dc_curves spare = rounds->fewest;
        rounds->fewest = rounds->centers;
        rounds->centers = spare;
    }
    rounds->has_cover = true;
    return DC_OK;
}

/* Adds `source` to the targets in memory, and finds candidates to add to the centers so far. */
static enum dc_status pose(struct rounds *rounds, const struct dc_target_store *source,
                           struct dc_problem *problem, struct dc_error *error)
{
    problem->targets = &rounds->held;
    problem->monitor = rounds->monitor;
    DC_TRY(dc_target_store_gather(source, rounds->options->comm, &rounds->held, error));
    dc_target_store_free(&rounds->drawn);
    DC_TRY(dc_problem_prepare(problem, &rounds->centers, error));
    return dc_find_candidates(problem, error);
}

static enum dc_status offer_selection(struct rounds *rounds, const struct dc_problem *problem,
                                      struct dc_error *error)
{
    DC_TRY(start_from_given(rounds));
    DC_TRY(dc_curves_append(&rounds->centers, &problem->selection.centers));
    return prune_and_keep_if_fewer(rounds, error);
}

static enum dc_status cover_without_sample(struct rounds *rounds, struct dc_problem *problem,
                                           struct dc_error *error)
{
    const struct dc_cover_options *options = rounds->options;
    dc_target_store_free(&rounds->holes);
    rounds->held.curves.count = 0;
    DC_TRY(start_from_given(rounds));
    DC_TRY(pose(rounds, rounds->store, problem, error));
    if (wants_full_cover(options)) {
        DC_TRY(dc_greedy_cover(problem, error));
        DC_TRY(offer_selection(rounds, problem, error));
        /* A warm start has had its normal search. */
        for (enum dc_effort effort = options->warm_start ? DC_EFFORT_BEST : DC_EFFORT_NORMAL;
             effort <= options->effort && is_worth_search(rounds); effort++) {
            DC_TRY(dc_local_search(problem, effort, error));
            DC_TRY(offer_selection(rounds, problem, error));
        }
        if (cover_fits(rounds, 1))
            return DC_OK;
    }
    dc_selection_free(&problem->selection);
    rounds->has_cover = false;
    DC_TRY(dc_greedy_partial_cover(problem, room_after(options, dc_given_count(options)), error));
    return offer_selection(rounds, problem, error);
}

/* Adds what was drawn to the sample, and centers for the sample to those so far. */
static enum dc_status cover_sample(struct rounds *rounds, struct dc_problem problem,
                                   struct dc_error *error)
{
    const struct dc_cover_options *options = problem.options;
    problem.is_sample = true;
    enum dc_status status = pose(rounds, &rounds->drawn, &problem, error);
    if (dc_cover_may_be_partial(options))
        DC_THEN(status, dc_greedy_partial_cover(&problem,
                                                room_after(options, rounds->centers.count), error));
    else
        DC_THEN(status, dc_greedy_cover(&problem, error));
    if (options->effort != DC_EFFORT_QUICK)
        DC_THEN(status, dc_local_search(&problem, options->effort, error));
    DC_THEN(status, dc_curves_append(&rounds->centers, &problem.selection.centers));
    dc_problem_free(&problem);
    return status;
}

/* Adds centers for what was drawn alone, with no search. */
static enum dc_status cover_drawn_greedily(struct rounds *rounds, struct dc_cover_options options,
                                           struct dc_error *error)
{
    options.warm_start = NULL;
    options.effort = DC_EFFORT_QUICK;
    rounds->held.curves.count = 0;
    return cover_sample(rounds, (struct dc_problem){.options = &options}, error);
}

static enum dc_status find_holes(struct rounds *rounds, const struct dc_target_store *store,
                                 struct dc_error *error)
{
    size_t section_edges = rounds->sampling.section_edges == DC_LONG_SECTION ? DC_LONG_SECTION : 1;
    return dc_holes_find(store, rounds->options, rounds->monitor, &rounds->centers, section_edges,
                         &rounds->holes, error);
}

/* Each round has its own seed, so that it does not draw again what the last could not cover. */
static enum dc_status draw_holes(struct rounds *rounds, size_t round, struct dc_error *error)
{
    const struct dc_cover_options *options = rounds->options;
    struct dc_thinning thinning = {0};
    enum dc_status status =
        dc_sample_count(&rounds->holes, options, rounds->monitor, &thinning, error);
    thinning.quota = rounds->sampling.drifters_per_cell;
    thinning.seed = dc_hash(options->seed, round);
    DC_THEN(status, dc_sample_thin(&rounds->holes, options, rounds->monitor, &thinning,
                                   rounds->sampling.section_edges, &rounds->drawn, error));
    free(thinning.drifters);
    return status;
}

/* Draws the first sample, and tells how many edges that saves: 0 if not half of all. */
static enum dc_status draw(struct rounds *rounds, struct sampling sampling, uint64_t *saved,
                           struct dc_error *error)
{
    sampling.drifters_per_cell =
        fmax(sampling.drifters_per_cell, KEPT_PER_NEEDED * (double)rounds->options->min_drifters);
    rounds->sampling = sampling;
    rounds->thinning.quota = sampling.drifters_per_cell;
    DC_TRY(dc_sample_thin(rounds->store, rounds->options, rounds->monitor, &rounds->thinning,
                          sampling.section_edges, &rounds->drawn, error));
    uint64_t all = rounds->store->size.vertices, kept = rounds->drawn.size.vertices;
    *saved = kept <= all / 2 ? all - kept : 0;
    return DC_OK;
}

/* Each round with search starts from the centers of the one before, and may move them all. After
 * those, greedy only adds centers, until no hole is left. */
static enum dc_status cover_fully(struct rounds *rounds, enum dc_effort effort,
                                  struct dc_error *error)
{
    const double *shares = rounds->sampling.search_shares;
    struct dc_cover_options options = *rounds->options;
    options.effort = effort;
    options.max_centers = 0;
    struct dc_problem problem = {.options = &options};
    if (rounds->sampling.section_edges == DC_SHORT_SECTION)
        problem.thinning = &rounds->thinning;
    rounds->held.curves.count = 0;
    size_t round = 0;
    for (bool has_holes = true; has_holes && shares[round] > 0; round++) {
        if (round > 0)
            DC_TRY(draw_holes(rounds, round, error));
        problem.search_share = shares[round];
        DC_TRY(start_from_given(rounds));
        DC_TRY(cover_sample(rounds, problem, error));
        DC_TRY(find_holes(rounds, rounds->store, error));
        has_holes = rounds->holes.size.drifters > 0;
        rounds->before.count = 0;
        DC_TRY(dc_curves_append(&rounds->before, &rounds->centers));
        options.warm_start = &rounds->before;
    }
    for (; rounds->holes.size.drifters > 0; round++) {
        DC_TRY(draw_holes(rounds, round, error));
        DC_TRY(cover_drawn_greedily(rounds, options, error));
        DC_TRY(find_holes(rounds, &rounds->holes, error));
    }
    return prune_and_keep_if_fewer(rounds, error);
}

/* An edge counts as open until it is covered whole, and the weights are rounded to the safe side,
 * so the goal is surely reached. */
static enum dc_status cover_partly(struct rounds *rounds, struct dc_error *error)
{
    struct dc_cover_options options = *rounds->options;
    struct dc_store_size all = rounds->store->size;
    double total = (double)(all.weight - DC_MIN(all.weight, all.drifters));
    double allowed = (1 - options.coverage) * total, open_before = INFINITY;
    DC_TRY(start_from_given(rounds));
    for (size_t round = 0; room_after(&options, rounds->centers.count) > 0; round++) {
        DC_TRY(find_holes(rounds, round == 0 ? rounds->store : &rounds->holes, error));
        double open = (double)rounds->holes.size.weight;
        if (rounds->holes.size.drifters == 0 || open < allowed ||
            (dc_cover_limits_centers(&options) && open_before - open <= LEAST_GAIN * total))
            break;
        open_before = open;
        options.coverage = allowed > 0 ? 1 - (1 - OVERSHOOT) * allowed / open : 1;
        DC_TRY(draw_holes(rounds, round, error));
        DC_TRY(cover_drawn_greedily(rounds, options, error));
    }
    rounds->has_cover = false;
    return prune_and_keep_if_fewer(rounds, error);
}

/* In a steady current a few long centers cover all, so a sample must have long pieces. Without
 * this, a simulated jet takes three times as long. The sign of such a current is that long centers
 * for some curves cover most of some others. */
static enum dc_status find_steadiness(struct rounds *rounds, bool *is_steady,
                                      struct dc_error *error)
{
    struct dc_cover_options options = *rounds->options;
    options.min_span = LONG_RADII * options.delta_free;
    options.max_centers = 0;
    size_t count = least_long_saving(&options);
    DC_TRY(dc_sample_evenly(rounds->store, &options, rounds->monitor, dc_hash(options.seed, 0),
                            count, &rounds->drawn, error));
    DC_TRY(cover_drawn_greedily(rounds, options, error));
    DC_TRY(dc_sample_evenly(rounds->store, &options, rounds->monitor, dc_hash(options.seed, 1),
                            count, &rounds->drawn, error));
    DC_TRY(dc_holes_find(&rounds->drawn, &options, rounds->monitor, &rounds->centers, 1,
                         &rounds->holes, error));
    *is_steady =
        (double)rounds->holes.size.weight < STEADY_OPEN_SHARE * (double)rounds->drawn.size.weight;
    return DC_OK;
}

/* Covers on a sample with each effort up to the one asked for. `is_done` stays false if one of
 * those samples would save too little. */
static enum dc_status try_full_covers(struct rounds *rounds, bool *is_done, struct dc_error *error)
{
    const struct dc_cover_options *options = rounds->options;
    uint64_t saved = 0;
    bool is_steady = false;
    DC_TRY(draw(rounds, steady[0], &saved, error));
    if (saved >= least_long_saving(options))
        DC_TRY(find_steadiness(rounds, &is_steady, error));
    /* A narrow current has few cells, and can afford as many edges as that test took. On a
     * simulated jet, that saves a fifth of the centers. */
    double scale = fmax(1, (double)least_long_saving(options) /
                               fmax((double)(rounds->store->size.vertices - saved), 1));
    /* A warm start comes from the lesser efforts. */
    for (enum dc_effort effort = options->warm_start ? options->effort : DC_EFFORT_QUICK;
         effort <= options->effort; effort++) {
        struct sampling sampling = (is_steady ? steady : eddying)[effort != DC_EFFORT_QUICK];
        sampling.drifters_per_cell *= is_steady ? scale : 1;
        DC_TRY(draw(rounds, sampling, &saved, error));
        if (!is_steady && saved < options->least_saved_edges)
            return DC_OK;
        DC_TRY(cover_fully(rounds, effort, error));
        if (!is_worth_search(rounds))
            break;
    }
    *is_done = true;
    return DC_OK;
}

/* `is_done` stays false if the targets are not dense enough for a sample. */
static enum dc_status try_samples(struct rounds *rounds, bool *is_done, struct dc_error *error)
{
    const struct dc_cover_options *options = rounds->options;
    if (rounds->store->size.vertices < least_long_saving(options))
        return DC_OK;
    DC_TRY(dc_sample_count(rounds->store, options, rounds->monitor, &rounds->thinning, error));
    if (wants_full_cover(options)) {
        DC_TRY(try_full_covers(rounds, is_done, error));
        if (!*is_done || cover_fits(rounds, 1))
            return DC_OK;
    }
    uint64_t saved = 0;
    DC_TRY(draw(rounds, partial, &saved, error));
    *is_done = *is_done || saved >= least_long_saving(options);
    return *is_done ? cover_partly(rounds, error) : DC_OK;
}

enum dc_status dc_fast_choose(const struct dc_target_store *store,
                              const struct dc_cover_options *options,
                              const struct dc_monitor *monitor, struct dc_curves *centers,
                              struct dc_error *error)
{
    size_t dim = store->dim;
    struct rounds rounds = {.store = store,
                            .options = options,
                            .monitor = monitor,
                            .held.curves.dim = dim,
                            .centers.dim = dim,
                            .before.dim = dim,
                            .fewest.dim = dim};
    struct dc_problem whole = {.options = options, .search_share = 1};
    bool is_done = false;
    enum dc_status status = try_samples(&rounds, &is_done, error);
    if (!is_done)
        DC_THEN(status, cover_without_sample(&rounds, &whole, error));
    dc_curves_free(centers);
    *centers = rounds.fewest;
    dc_problem_free(&whole);
    free(rounds.thinning.drifters);
    dc_target_store_free(&rounds.drawn);
    dc_target_store_free(&rounds.holes);
    dc_targets_free(&rounds.held);
    dc_curves_free(&rounds.centers);
    dc_curves_free(&rounds.before);
    return status;
}
