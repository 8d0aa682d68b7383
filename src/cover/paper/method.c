#include "cover/paper/method.h"

#include "cover/paper/marks.h"

/* In radii. A point has no length, but must be worth a center once all else is covered. */
static const double POINT_LENGTH = 1e-9;

static enum dc_status cover_with_given(struct dc_uncovered *uncovered,
                                       const struct dc_candidates *candidates,
                                       const struct dc_curves *given)
{
    struct dc_sweep sweep = {.index = candidates->index, .radius = candidates->radius};
    enum dc_status status = DC_OK;
    for (size_t center = 0; status == DC_OK && center < given->count; center++) {
        status =
            dc_sweep_curve(&sweep, dc_curves_points(given, center), dc_curves_size(given, center));
        DC_THEN(status, dc_uncovered_cover(uncovered, &sweep));
    }
    dc_sweep_free(&sweep);
    return status;
}

static enum dc_status add_centers(const struct dc_targets *targets,
                                  const struct dc_candidates *candidates,
                                  const struct dc_cover_options *options,
                                  const struct dc_monitor *monitor, struct dc_curves *centers,
                                  struct dc_error *error)
{
    struct dc_marks arrangement = {0};
    struct dc_uncovered uncovered = {0};
    enum dc_status status = DC_OK;
    bool counting = options->gain == DC_GAIN_INTERVALS;
    if (counting)
        status = dc_arrangement_find(candidates->index, &candidates->extremals, candidates->radius,
                                     (struct dc_loop){options->threads, monitor, "arrangement"},
                                     &arrangement, error);
    DC_THEN(status, dc_uncovered_init(&uncovered, targets, counting ? &arrangement : NULL,
                                      POINT_LENGTH * candidates->radius));
    DC_THEN(status, cover_with_given(&uncovered, candidates, centers));
    DC_THEN(status, dc_paper_greedy(candidates, options, monitor, &uncovered, centers, error));
    dc_uncovered_free(&uncovered);
    dc_marks_free(&arrangement);
    return status;
}

enum dc_status dc_paper_choose(const struct dc_targets *targets,
                               const struct dc_cover_options *options,
                               const struct dc_monitor *monitor, struct dc_curves *centers,
                               size_t *lower_bound, struct dc_error *error)
{
    double radius = dc_search_radius(options);
    struct dc_box_tree index;
    struct dc_candidates candidates = {0};
    struct dc_loop loop = {options->threads, monitor, "extremal points"};
    enum dc_status status = dc_box_tree_build(&index, &targets->curves, options->kernel, error);
    DC_THEN(status,
            dc_candidates_find(&candidates, &index, radius, options->max_edges, loop, error));
    if (status == DC_OK && options->bound) {
        struct dc_bounds bounds = {0};
        loop.stage = "lower bound";
        status = dc_bound_candidates(&candidates, loop, &bounds, error);
        *lower_bound = bounds.dual;
    }
    DC_THEN(status, add_centers(targets, &candidates, options, monitor, centers, error));
    dc_candidates_free(&candidates);
    dc_box_tree_free(&index);
    return status;
}
