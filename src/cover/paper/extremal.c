#include "cover/paper/extremal.h"

#include "base/memory.h"
#include "base/memory_limit.h"

#include <math.h>

/* An extremal point is on the very rim of the free space. Taking it from a free space this much
 * smaller keeps rounding from moving it outside. */
static const double INSIDE_THE_RIM = 1 - 1e-7;

/* An extremal takes 12 bytes and an interval 8. The search needs at least as much again. */
static const double ROOM_BYTES_PER_EXTREMAL = 24, ROOM_BYTES_PER_INTERVAL = 16;

/* Marks the feet of the places where the edge from `p` enters and leaves the cylinder of `radius`
 * round the edge from `q`. These are the cell's extremal points that are on none of its sides. */
static enum dc_status mark_cylinder_crossings(const double *q, const double *p, size_t dim,
                                              double radius, struct dc_mark_list *list)
{
    double squared_length = 0, foot = 0, foot_step = 0;
    for (size_t axis = 0; axis < dim; axis++) {
        double along = q[dim + axis] - q[axis];
        squared_length += along * along;
        foot += along * (p[axis] - q[axis]);
        foot_step += along * (p[dim + axis] - p[axis]);
    }
    if (squared_length == 0)
        return DC_OK;
    foot /= squared_length;
    foot_step /= squared_length;
    if (DC_MAX(foot, foot + foot_step) <= 0 || DC_MIN(foot, foot + foot_step) >= 1)
        return DC_OK;
    /* At share x of the edge from p, the squared distance from the axis is ax² + 2bx + c. */
    double a = 0, b = 0, c = 0;
    for (size_t axis = 0; axis < dim; axis++) {
        double along = q[dim + axis] - q[axis];
        double aside = p[axis] - q[axis] - foot * along;
        double aside_step = p[dim + axis] - p[axis] - foot_step * along;
        a += aside_step * aside_step;
        b += aside_step * aside;
        c += aside * aside;
    }
    if (a == 0)
        return DC_OK;
    double nearest = -b / a, slack = radius * radius - (c + b * nearest);
    for (int side = -1; side <= 1 && slack >= 0; side += 2) {
        double x = nearest + side * sqrt(slack / a);
        if (x > 0 && x < 1)
            DC_TRY(dc_mark_list_add(list, foot + x * foot_step));
    }
    return DC_OK;
}

/* An extremal point on a cell's top or bottom is at a vertex, which is marked in any case. One on
 * its left or right side is an end of that side's free interval. */
static enum dc_status find_extremals(const struct dc_mark_finder *finder, size_t edge, size_t first,
                                     size_t last, struct dc_mark_list *list)
{
    const struct dc_box_tree *index = finder->index;
    const struct dc_curves *curves = index->curves;
    for (size_t other = first; other <= last; other++)
        if (other != edge)
            DC_TRY(mark_cylinder_crossings(dc_curves_vertex(curves, edge),
                                           dc_curves_vertex(curves, other), curves->dim,
                                           finder->radius, list));
    size_t end = last + 1 + index->ends_curve[last + 1];
    return dc_mark_list_add_free(list, index, edge, &index->lanes, first, end, finder->radius);
}

enum dc_status dc_extremals_find(const struct dc_box_tree *index, double radius,
                                 struct dc_loop loop, struct dc_marks *extremals,
                                 struct dc_error *error)
{
    struct dc_mark_finder finder = {
        .index = index,
        .radius = radius * INSIDE_THE_RIM,
        .find = find_extremals,
        .most = fmin(dc_memory_limit_bytes() / ROOM_BYTES_PER_EXTREMAL, UINT32_MAX),
        .name = "extremal points of --method paper",
        .remedy = "Use --method fast or a larger --delta-simp, or select less data",
    };
    return dc_marks_build(extremals, &finder, loop, error);
}

struct extremal_points {
    const struct dc_marks *marks;
    struct dc_lanes lanes;
};

/* A match can always be lengthened to the ends of the free intervals of the center's two ends. */
static enum dc_status find_coverage_ends(const struct dc_mark_finder *finder, size_t edge,
                                         size_t first, size_t last, struct dc_mark_list *list)
{
    const struct extremal_points *points = finder->context;
    size_t end = points->marks->first[last + 1] + finder->index->ends_curve[last + 1];
    return dc_mark_list_add_free(list, finder->index, edge, &points->lanes,
                                 points->marks->first[first], end, finder->radius);
}

enum dc_status dc_arrangement_find(const struct dc_box_tree *index,
                                   const struct dc_marks *extremals, double radius,
                                   struct dc_loop loop, struct dc_marks *arrangement,
                                   struct dc_error *error)
{
    *arrangement = (struct dc_marks){0};
    size_t dim = index->curves->dim, count = dc_marks_count(extremals);
    double *coords = dc_alloc(count, dim * sizeof *coords);
    DC_TRY(DC_ALLOCATED(coords));
    for (size_t vertex = 0, mark = 0; vertex < extremals->vertex_count; vertex++)
        for (size_t i = 0; mark < extremals->first[vertex + 1]; i++, mark++)
            dc_curve_point_at(dc_curves_vertex(index->curves, vertex), dim,
                              extremals->shares[vertex][i], coords + mark * dim);
    struct extremal_points points = {.marks = extremals};
    struct dc_mark_finder finder = {
        .index = index,
        .radius = radius,
        .find = find_coverage_ends,
        .context = &points,
        .most = dc_memory_limit_bytes() / ROOM_BYTES_PER_INTERVAL,
        .name = "intervals of --gain intervals",
        .remedy = "Use --gain length or a larger --delta-simp, or select less data",
    };
    enum dc_status status;
    if (dc_lanes_load(&points.lanes, coords, count, dim) == DC_OK)
        status = dc_marks_build(arrangement, &finder, loop, error);
    else
        status = DC_ERROR_MEMORY;
    dc_lanes_free(&points.lanes);
    free(coords);
    return status;
}
