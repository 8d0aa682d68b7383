/* The free interval of a point on an edge: the part of the edge, as shares 0..1 of it, that is
 * within a radius of the point. Nearly all of the arithmetic is here. Every kernel does the same
 * operations in the same order, so all give the same bits. */
#ifndef DC_COVER_GEOMETRY_KERNEL_H
#define DC_COVER_GEOMETRY_KERNEL_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum dc_kernel_kind {
    DC_KERNEL_AUTO,
    DC_KERNEL_PLAIN,
    DC_KERNEL_AVX2,
    DC_KERNEL_AVX512,
};

enum {
    DC_LANES = 8,
    DC_WIDE_DIM = 16, /* from here on, vectors run along the dimension instead of the points */
};

/* Stands in for the squared length of an edge that has none, which is then free throughout. */
#define DC_LEAST_SQUARED_LENGTH 1e-200

/* Points in the layout that the kernels read. Start from {0}. */
struct dc_lanes {
    size_t dim;
    const double *coords;
    size_t axis_step, point_step;
    double *storage;
    size_t capacity;
};

/* From DC_WIDE_DIM on this keeps `points` itself and not a copy. */
DC_MUST_CHECK enum dc_status dc_lanes_load(struct dc_lanes *lanes, const double *points,
                                           size_t count, size_t dim);
void dc_lanes_free(struct dc_lanes *lanes);

/* An interval is empty where low > high. Even then, low is the place nearest to the point, or is
 * beyond 1. */
struct dc_intervals {
    double low[DC_LANES], high[DC_LANES];
};

/* `count` is at most DC_LANES; the intervals after it are undefined. The first two return a bit for
 * each interval that is not empty. */
struct dc_kernel {
    /* One point on the edges that start at points first, first + 1, ... */
    unsigned (*point_on_edges)(const double *point, const struct dc_lanes *lanes, size_t first,
                               size_t count, double radius_squared, struct dc_intervals *free);
    /* Points first, first + 1, ... on one edge. */
    unsigned (*points_on_edge)(const double *from, const double *to, const struct dc_lanes *lanes,
                               size_t first, size_t count, double radius_squared,
                               struct dc_intervals *free);
    /* A bit for each of DC_LANES boxes that is within the radius of the box from `low` to `high`.
     * `boxes` has all their lowest values on the first axis, all their highest, and so on. */
    unsigned (*boxes_near)(const double *boxes, const double *low, const double *high, size_t dim,
                           double radius_squared);
};

/* NULL if this build or this processor lacks that kind. */
const struct dc_kernel *dc_kernel_find(enum dc_kernel_kind kind, size_t dim);

/* The kind that DC_KERNEL_AUTO stands for here. */
enum dc_kernel_kind dc_kernel_fastest(void);

/* Each pair is for narrow and for wide points. */
extern const struct dc_kernel dc_kernels_plain[2], dc_kernels_avx2[2], dc_kernels_avx512[2];

#endif
