#include "cover/fast/method.h"

#include "base/memory.h"
#include "cover/fast/greedy.h"
#include "cover/fast/local_search.h"
#include "cover/sets/lower_bound.h"
#include "ranks/comm.h"

/* Finer atoms lose less to rounding and cost more. Chosen on the real samples. */
enum {
    ATOMS_PER_RADIUS = 6
};

/* The spans are joined before they are rounded, and found as the final matching will find them, so
 * that centers that cover everything get none added. */
static bool mark_given(struct dc_problem *problem, const struct dc_curves *given)
{
    struct dc_sweep sweep = dc_problem_sweep(problem);
    sweep.radius = dc_match_radius(problem->options);
    struct dc_span *spans = NULL;
    size_t count = 0, capacity = 0;
    bool ok = true;
    for (size_t center = 0; center < given->count && ok; center++) {
        ok = dc_sweep_curve(&sweep, dc_curves_points(given, center),
                            dc_curves_size(given, center)) &&
             DC_RESERVE(spans, capacity, count + sweep.count + 1);
        for (size_t cursor = 0; ok && dc_sweep_next_span(&sweep, &cursor, &spans[count]);)
            count++;
    }
    struct dc_ranges *ranges = &problem->given_ranges;
    ok = ok && DC_RESERVE(ranges->items, ranges->capacity, count);
    if (ok && count > 0)
        qsort(spans, count, sizeof *spans, dc_compare_places);
    for (size_t i = 0; i < count && ok;) {
        struct dc_span joined = spans[i++];
        for (; i < count && !dc_place_before(joined.to, spans[i].from); i++)
            if (dc_place_before(joined.to, spans[i].to))
                joined.to = spans[i].to;
        struct dc_range range = dc_atoms_within(&problem->atoms, joined);
        dc_ranges_push(ranges, range.begin, range.end);
    }
    free(spans);
    dc_sweep_free(&sweep);
    return ok;
}

static bool add_warm_start(const struct dc_problem *problem, struct dc_selection *selection)
{
    const struct dc_curves *centers = problem->options->warm_start;
    const struct dc_curves *given = problem->options->given;
    struct dc_sweep sweep = dc_problem_sweep(problem);
    struct dc_ranges ranges = {0};
    bool ok = true;
    for (size_t center = given ? given->count : 0; center < centers->count && ok; center++)
        ok = dc_sweep_curve(&sweep, dc_curves_points(centers, center),
                            dc_curves_size(centers, center)) &&
             dc_atoms_covered(&problem->atoms, &sweep, &ranges) &&
             dc_curves_add_from(&selection->centers, centers, center) &&
             dc_sets_add(&selection->coverage, dc_ranges_set(&ranges));
    free(ranges.items);
    dc_sweep_free(&sweep);
    return ok;
}

/* The centers that search has moved count as candidates too, so the bound holds for the result. */
static enum dc_status bound(const struct dc_problem *problem, struct dc_set_system *candidates,
                            const struct dc_selection *selection, size_t *lower_bound,
                            struct dc_error *error)
{
    bool ok = dc_sets_add(candidates, dc_ranges_set(&problem->given_ranges));
    for (size_t center = 0; center < selection->centers.count && ok; center++)
        ok = dc_sets_add(candidates, dc_sets_get(&selection->coverage, center));
    if (!ok)
        return DC_FAIL_MEMORY(error);
    struct dc_bounds bounds;
    DC_TRY(dc_bound_cover(candidates, problem->atoms.count, problem->monitor, &bounds, error));
    *lower_bound = bounds.dual;
    return DC_OK;
}

static enum dc_status solve(const struct dc_problem *problem,
                            const struct dc_piece_candidates *candidates, size_t given_count,
                            struct dc_selection *selection, struct dc_error *error)
{
    const struct dc_cover_options *options = problem->options;
    size_t most = options->max_centers == 0
                      ? SIZE_MAX
                      : options->max_centers - DC_MIN(given_count, options->max_centers);
    if (options->coverage == 1 && options->min_span == 0 && options->min_groups <= 1) {
        if (options->warm_start && !add_warm_start(problem, selection))
            return DC_FAIL_MEMORY(error);
        DC_TRY(dc_greedy_cover(problem, candidates, selection, error));
        /* Search will not halve the centers, so it cannot bring more under the limit. */
        if (options->effort != DC_EFFORT_QUICK && selection->centers.count / 2 <= most)
            DC_TRY(dc_local_search(problem, candidates, selection, error));
        if (selection->centers.count <= most)
            return DC_OK;
        dc_selection_free(selection);
    }
    return dc_greedy_partial_cover(problem, candidates, most, selection, error);
}

enum dc_status dc_fast_choose(const struct dc_targets *targets,
                              const struct dc_cover_options *options,
                              const struct dc_box_tree *index, const struct dc_monitor *monitor,
                              struct dc_curves *centers, size_t *lower_bound,
                              struct dc_error *error)
{
    struct dc_problem problem = {.targets = targets, .options = options, .monitor = monitor};
    struct dc_piece_candidates candidates = {.guides.curves.dim = centers->dim};
    struct dc_selection selection = {.centers.dim = centers->dim};
    enum dc_status status =
        dc_atoms_cut(&problem.atoms, index, options->delta_free / ATOMS_PER_RADIUS, error);
    if (status == DC_OK && !mark_given(&problem, centers))
        status = DC_FAIL_MEMORY(error);
    if (status == DC_OK)
        status = dc_piece_candidates_find(&problem, &candidates, error);
    if (status == DC_OK)
        status = solve(&problem, &candidates, centers->count, &selection, error);
    if (status == DC_OK && dc_comm_rank(options->comm) == 0 && options->bound)
        status = bound(&problem, &candidates.sets, &selection, lower_bound, error);
    if (status == DC_OK && !dc_curves_append(centers, &selection.centers))
        status = DC_FAIL_MEMORY(error);
    dc_selection_free(&selection);
    dc_piece_candidates_free(&candidates);
    free(problem.atoms.first);
    free(problem.given_ranges.items);
    return status;
}
