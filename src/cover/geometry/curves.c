#include "cover/geometry/curves.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

double *dc_curves_add_blank(struct dc_curves *curves, size_t count)
{
    size_t used = dc_curves_vertex_count(curves);
    if (DC_RESERVE(curves->first, curves->first_capacity, curves->count + 2) != DC_OK ||
        DC_RESERVE(curves->coords, curves->coord_capacity, (used + count) * curves->dim) != DC_OK)
        return NULL;
    curves->first[curves->count++] = used;
    curves->first[curves->count] = used + count;
    return curves->coords + used * curves->dim;
}

enum dc_status dc_curves_add(struct dc_curves *curves, const double *points, size_t count)
{
    double *added = dc_curves_add_blank(curves, count);
    if (added && count > 0)
        memcpy(added, points, count * curves->dim * sizeof *points);
    return DC_ALLOCATED(added);
}

enum dc_status dc_curves_add_from(struct dc_curves *curves, const struct dc_curves *other,
                                  size_t curve)
{
    return dc_curves_add(curves, dc_curves_points(other, curve), dc_curves_size(other, curve));
}

enum dc_status dc_curves_append(struct dc_curves *curves, const struct dc_curves *other)
{
    for (size_t curve = 0; curve < other->count; curve++)
        DC_TRY(dc_curves_add_from(curves, other, curve));
    return DC_OK;
}

enum dc_status dc_curves_add_piece(struct dc_curves *curves, const double *points, double from,
                                   double to)
{
    size_t dim = curves->dim;
    size_t first_inner = (size_t)fmin(from, to) + 1;
    size_t end_inner = (size_t)ceil(fmax(from, to));
    size_t inner = end_inner > first_inner ? end_inner - first_inner : 0;
    double *piece = dc_curves_add_blank(curves, inner + 2);
    DC_TRY(DC_ALLOCATED(piece));
    dc_curve_point_at(points, dim, from, piece);
    for (size_t i = 0; i < inner; i++) {
        size_t vertex = from < to ? first_inner + i : end_inner - 1 - i;
        memcpy(piece + (i + 1) * dim, points + vertex * dim, dim * sizeof *piece);
    }
    dc_curve_point_at(points, dim, to, piece + (inner + 1) * dim);
    return DC_OK;
}

enum dc_status dc_curves_pack(const struct dc_curves *curves, size_t curve,
                              struct dc_byte_buffer *packed)
{
    size_t count = dc_curves_size(curves, curve);
    DC_TRY(dc_pack_size(packed, count));
    return dc_pack(packed, dc_curves_points(curves, curve), count * curves->dim * sizeof(double));
}

enum dc_status dc_curves_unpack(struct dc_curves *curves, struct dc_byte_view *rest)
{
    size_t count = dc_unpack_size(rest);
    return dc_curves_add(curves, dc_unpack(rest, count * curves->dim * sizeof(double)), count);
}

void dc_curves_free(struct dc_curves *curves)
{
    free(curves->first);
    free(curves->coords);
    *curves = (struct dc_curves){.dim = curves->dim};
}

double dc_distance(const double *a, const double *b, size_t dim)
{
    double squared = 0;
    for (size_t axis = 0; axis < dim; axis++)
        squared += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return sqrt(squared);
}

void dc_curve_point_at(const double *points, size_t dim, double position, double *point)
{
    size_t vertex = (size_t)position;
    double share = position - (double)vertex;
    const double *from = points + vertex * dim;
    for (size_t axis = 0; axis < dim; axis++)
        point[axis] = share > 0 ? from[axis] + share * (from[dim + axis] - from[axis]) : from[axis];
}

double dc_curve_length(const double *points, size_t count, size_t dim)
{
    double length = 0;
    for (size_t i = 1; i < count; i++)
        length += dc_distance(points + (i - 1) * dim, points + i * dim, dim);
    return length;
}

double dc_curve_span(const double *points, size_t count, size_t dim)
{
    double span = 0;
    for (size_t i = 1; i < count; i++)
        for (size_t j = 0; j < i; j++)
            span = fmax(span, dc_distance(points + i * dim, points + j * dim, dim));
    return span;
}
