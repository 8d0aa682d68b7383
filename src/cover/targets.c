#include "cover/targets.h"

#include "base/memory.h"
#include "cover/geometry/simplify.h"
#include "cover/geometry/simplify_delta_good.h"

#include <math.h>
#include <string.h>

/* Beyond this many radii, the rounding of a coordinate outgrows the margin that matching keeps. */
#define FARTHEST_RADII 1e9

/* Returns the new curve's points to fill in, and sets `*vertices` likewise; NULL: no memory. */
static double *add_blank(struct dc_targets *targets, size_t count,
                         struct dc_target_vertex **vertices)
{
    size_t used = dc_curves_vertex_count(&targets->curves);
    if (DC_RESERVE(targets->vertices, targets->vertex_capacity, used + count) != DC_OK)
        return NULL;
    *vertices = targets->vertices + used;
    return dc_curves_add_blank(&targets->curves, count);
}

static bool add_kept(struct dc_targets *targets, const struct dc_simplifier *curve,
                     const uint32_t *kept, size_t kept_count, uint32_t group)
{
    size_t dim = targets->curves.dim;
    struct dc_target_vertex *vertices = NULL;
    double *points = add_blank(targets, kept_count, &vertices);
    if (!points)
        return false;
    for (size_t i = 0; i < kept_count; i++) {
        memcpy(points + i * dim, curve->points + kept[i] * dim, dim * sizeof *points);
        vertices[i] = (struct dc_target_vertex){kept[i], group, 0};
        if (i + 1 < kept_count) {
            size_t from = i == 0 ? 0 : kept[i];
            size_t to = i + 2 == kept_count ? curve->count - 1 : kept[i + 1];
            vertices[i].weight = dc_curve_length(curve->points + from * dim, to - from + 1, dim);
        }
    }
    return true;
}

enum dc_status dc_targets_add(struct dc_targets *targets, const double *points, size_t count,
                              uint32_t group, const struct dc_cover_options *options,
                              struct dc_error *error)
{
    if (count == 0 || count > INT32_MAX)
        return DC_FAIL(error, DC_ERROR_INPUT, "a curve has %zu points. It needs from 1 to %d",
                       count, INT32_MAX);
    DC_TRY(dc_cover_check(options, error));
    size_t dim = targets->curves.dim;
    for (size_t i = 0; i < count * dim; i++)
        if (!(fabs(points[i]) <= FARTHEST_RADII * options->delta_free))
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "the coordinate %g is too large for distances as small as %g to be "
                           "measured. Use a larger radius, or move the data nearer to 0",
                           points[i], options->delta_free);
    struct dc_simplifier curve = {0};
    uint32_t *kept = dc_alloc(count + 1, sizeof *kept);
    enum dc_status status = DC_ALLOCATED(kept);
    DC_THEN(status, dc_simplifier_load(&curve, points, count, dim, options->kernel));
    if (status == DC_OK) {
        size_t kept_count = options->method == DC_METHOD_PAPER
                                ? dc_simplify_delta_good(&curve, options->delta_simp, kept)
                                : dc_simplify(&curve, options->delta_simp, kept);
        if (kept_count == 1)
            kept[kept_count++] = kept[0];
        status = DC_ALLOCATED(add_kept(targets, &curve, kept, kept_count, group));
    }
    free(kept);
    dc_simplifier_free(&curve);
    return status;
}

enum dc_status dc_targets_add_simplified(struct dc_targets *targets, const double *points,
                                         const struct dc_target_vertex *vertices, size_t count)
{
    struct dc_target_vertex *added_vertices = NULL;
    double *added_points = add_blank(targets, count, &added_vertices);
    DC_TRY(DC_ALLOCATED(added_points));
    memcpy(added_points, points, count * targets->curves.dim * sizeof *points);
    memcpy(added_vertices, vertices, count * sizeof *vertices);
    return DC_OK;
}

void dc_targets_free(struct dc_targets *targets)
{
    dc_curves_free(&targets->curves);
    free(targets->vertices);
    targets->vertices = NULL;
    targets->vertex_capacity = 0;
}
