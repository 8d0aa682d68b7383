#include "cover/fast/choose.h"

#include "base/memory.h"
#include "cover/fast/greedy.h"
#include "cover/fast/local_search.h"
#include "cover/prune.h"

/* Finer atoms lose less to rounding and cost more. Chosen on the real samples. */
enum {
    ATOMS_PER_RADIUS = 6
};

/* The spans are joined before they are rounded, and found as the final matching will find them, so
 * that centers that cover everything get none added. */
static enum dc_status mark_given(struct dc_problem *problem, const struct dc_curves *given)
{
    struct dc_sweep sweep = dc_problem_sweep(problem);
    sweep.radius = dc_match_radius(problem->options);
    struct dc_span *spans = NULL;
    size_t count = 0, capacity = 0;
    enum dc_status status = DC_OK;
    for (size_t center = 0; center < given->count && status == DC_OK; center++) {
        status =
            dc_sweep_curve(&sweep, dc_curves_points(given, center), dc_curves_size(given, center));
        DC_THEN(status, DC_RESERVE(spans, capacity, count + sweep.count + 1));
        for (size_t cursor = 0;
             status == DC_OK && dc_sweep_next_span(&sweep, &cursor, &spans[count]);)
            count++;
    }
    struct dc_ranges *ranges = &problem->given_ranges;
    DC_THEN(status, DC_RESERVE(ranges->items, ranges->capacity, count));
    if (status == DC_OK && count > 0)
        qsort(spans, count, sizeof *spans, dc_compare_places);
    for (size_t i = 0; i < count && status == DC_OK;) {
        struct dc_span joined = spans[i++];
        for (; i < count && !dc_place_before(joined.to, spans[i].from); i++)
            if (dc_place_before(joined.to, spans[i].to))
                joined.to = spans[i].to;
        struct dc_range range = dc_atoms_within(&problem->atoms, joined);
        dc_ranges_push(ranges, range.begin, range.end);
    }
    free(spans);
    dc_sweep_free(&sweep);
    return status;
}

static enum dc_status add_warm_start(const struct dc_problem *problem,
                                     struct dc_selection *selection)
{
    const struct dc_curves *centers = problem->options->warm_start;
    const struct dc_curves *given = problem->options->given;
    struct dc_sweep sweep = dc_problem_sweep(problem);
    struct dc_ranges ranges = {0};
    enum dc_status status = DC_OK;
    for (size_t center = given ? given->count : 0; center < centers->count && status == DC_OK;
         center++) {
        status = dc_sweep_curve(&sweep, dc_curves_points(centers, center),
                                dc_curves_size(centers, center));
        DC_THEN(status, dc_atoms_covered(&problem->atoms, &sweep, &ranges));
        DC_THEN(status, dc_curves_add_from(&selection->centers, centers, center));
        DC_THEN(status, dc_sets_add(&selection->coverage, dc_ranges_set(&ranges)));
    }
    free(ranges.items);
    dc_sweep_free(&sweep);
    return status;
}

/* Pruning on atoms misses a center that others replace only by meeting inside an atom. Each effort
 * is pruned exactly and the fewest centers are kept, so that more effort never gives more. */
static enum dc_status keep_if_fewer(const struct dc_problem *problem,
                                    const struct dc_selection *selection, bool is_first,
                                    struct dc_curves *kept, struct dc_error *error)
{
    const struct dc_curves *given = problem->options->given;
    struct dc_curves centers = {.dim = kept->dim};
    enum dc_status status =
        (!given || dc_curves_append(&centers, given) == DC_OK) &&
                dc_curves_append(&centers, &selection->centers) == DC_OK
            ? dc_drop_redundant(problem->store, problem->options, problem->monitor, &centers, error)
            : DC_ERROR_MEMORY;
    if (status == DC_OK && (is_first || centers.count <= kept->count)) {
        dc_curves_free(kept);
        *kept = centers;
    } else {
        dc_curves_free(&centers);
    }
    return status;
}

static size_t room_after(const struct dc_cover_options *options, size_t count)
{
    return options->max_centers ? options->max_centers - DC_MIN(count, options->max_centers)
                                : SIZE_MAX;
}

static enum dc_status solve(const struct dc_problem *problem,
                            struct dc_piece_candidates *candidates, struct dc_selection *selection,
                            struct dc_curves *centers, struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    size_t given_count = centers->count;
    size_t most = room_after(options, given_count);
    DC_TRY(dc_piece_candidates_find(problem, NULL, candidates, error));
    if (options->coverage == 1 && options->min_span == 0 && options->min_drifters <= 1) {
        if (options->warm_start)
            DC_TRY(add_warm_start(problem, selection));
        DC_TRY(dc_greedy_cover(problem, candidates, selection, error));
        DC_TRY(keep_if_fewer(problem, selection, true, centers, error));
        /* A warm start has had its normal search. Search will not halve the centers, so it cannot
         * bring more under the limit. */
        for (enum dc_effort effort = options->warm_start ? DC_EFFORT_BEST : DC_EFFORT_NORMAL;
             effort <= options->effort && selection->centers.count / 2 <= most; effort++) {
            DC_TRY(dc_local_search(problem, candidates, effort, selection, error));
            DC_TRY(keep_if_fewer(problem, selection, false, centers, error));
        }
        if (centers->count - given_count <= most)
            return DC_OK;
        dc_selection_free(selection);
    }
    DC_TRY(dc_greedy_partial_cover(problem, candidates, most, selection, error));
    return keep_if_fewer(problem, selection, true, centers, error);
}

/* A warm start leaves few holes, and only those get candidates. */
static enum dc_status solve_sample(const struct dc_problem *problem,
                                   struct dc_piece_candidates *candidates,
                                   struct dc_selection *selection, struct dc_curves *centers,
                                   struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    if (options->warm_start)
        DC_TRY(add_warm_start(problem, selection));
    DC_TRY(dc_piece_candidates_find(problem, &selection->coverage, candidates, error));
    bool is_partial = dc_cover_may_be_partial(options);
    DC_TRY(is_partial
               ? dc_greedy_partial_cover(problem, candidates, room_after(options, centers->count),
                                         selection, error)
               : dc_greedy_cover(problem, candidates, selection, error));
    if (!is_partial && options->effort != DC_EFFORT_QUICK)
        DC_TRY(dc_local_search(problem, candidates, options->effort, selection, error));
    return dc_curves_append(centers, &selection->centers);
}

enum dc_status dc_problem_choose(struct dc_problem problem, struct dc_curves *centers,
                                 struct dc_error *error)
{
    const struct dc_cover_options *options = problem.options;
    struct dc_piece_candidates candidates = {.guides.curves.dim = centers->dim};
    struct dc_selection selection = {.centers.dim = centers->dim};
    struct dc_box_tree index;
    enum dc_status status =
        dc_box_tree_build(&index, &problem.targets->curves, options->kernel, error);
    if (status == DC_OK)
        status = dc_atoms_cut(&problem.atoms, &index, options->delta_free / ATOMS_PER_RADIUS);
    if (status == DC_OK && mark_given(&problem, centers) != DC_OK)
        status = DC_ERROR_MEMORY;
    if (status == DC_OK)
        status = (problem.store ? solve : solve_sample)(&problem, &candidates, &selection, centers,
                                                        error);
    dc_selection_free(&selection);
    dc_piece_candidates_free(&candidates);
    free(problem.atoms.first);
    free(problem.given_ranges.items);
    dc_box_tree_free(&index);
    return status;
}
