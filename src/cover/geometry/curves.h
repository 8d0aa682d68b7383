/* A list of polygonal curves in any dimension, and the arithmetic of their points. */
#ifndef DC_COVER_GEOMETRY_CURVES_H
#define DC_COVER_GEOMETRY_CURVES_H

#include "base/byte_buffer.h"
#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* Start from {.dim = D}. Vertices are numbered through all curves; an edge has the number of its
 * first vertex. A position on a curve is real: 2.5 is halfway from its third vertex to its fourth.
 */
struct dc_curves {
    size_t dim;
    size_t count;
    size_t *first;  /* count + 1 vertex numbers, once there is a curve */
    double *coords; /* x, y, ... of one vertex after another */
    size_t first_capacity, coord_capacity;
};

DC_MUST_CHECK enum dc_status dc_curves_add(struct dc_curves *curves, const double *points,
                                           size_t count);
DC_MUST_CHECK enum dc_status dc_curves_add_from(struct dc_curves *curves,
                                                const struct dc_curves *other, size_t curve);
DC_MUST_CHECK enum dc_status dc_curves_append(struct dc_curves *curves,
                                              const struct dc_curves *other);

/* Adds the piece of `points` between two positions: at least two vertices, equal ones if from is
 * to. It runs backwards if from > to. `points` must not belong to `curves`. */
DC_MUST_CHECK enum dc_status dc_curves_add_piece(struct dc_curves *curves, const double *points,
                                                 double from, double to);

/* Packs one curve for another process, which adds it to its own list by unpacking it. */
DC_MUST_CHECK enum dc_status dc_curves_pack(const struct dc_curves *curves, size_t curve,
                                            struct dc_byte_buffer *packed);
DC_MUST_CHECK enum dc_status dc_curves_unpack(struct dc_curves *curves, struct dc_byte_view *rest);
/* Adds a curve whose vertices the caller fills in; NULL when there is no memory. */
DC_MUST_CHECK double *dc_curves_add_blank(struct dc_curves *curves, size_t count);

/* Leaves an empty list of the same dimension. */
void dc_curves_free(struct dc_curves *curves);

static inline size_t dc_curves_vertex_count(const struct dc_curves *curves)
{
    return curves->count ? curves->first[curves->count] : 0;
}

static inline size_t dc_curves_size(const struct dc_curves *curves, size_t curve)
{
    return curves->first[curve + 1] - curves->first[curve];
}

static inline const double *dc_curves_vertex(const struct dc_curves *curves, size_t vertex)
{
    return curves->coords + vertex * curves->dim;
}

static inline const double *dc_curves_points(const struct dc_curves *curves, size_t curve)
{
    return dc_curves_vertex(curves, curves->first[curve]);
}

double dc_distance(const double *a, const double *b, size_t dim);

/* The point at a position. At a whole position it reads that vertex alone. */
void dc_curve_point_at(const double *points, size_t dim, double position, double *point);

double dc_curve_length(const double *points, size_t count, size_t dim);

/* The greatest distance between two of its points. */
double dc_curve_span(const double *points, size_t count, size_t dim);

#endif
