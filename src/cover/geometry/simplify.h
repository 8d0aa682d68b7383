/* Simplification with a bounded Fréchet error, keeping points of the curve itself: the greedy
 * algorithm of Agarwal, Har-Peled, Mustafa and Wang (2005). */
#ifndef DC_COVER_GEOMETRY_SIMPLIFY_H
#define DC_COVER_GEOMETRY_SIMPLIFY_H

#include "cover/geometry/kernel.h"

/* One curve, ready for tests. Start from {0}; it can be loaded again and again. */
struct dc_simplifier {
    const double *points;
    size_t count;
    const struct dc_kernel *kernel;
    struct dc_lanes lanes;
};

DC_MUST_CHECK enum dc_status dc_simplifier_load(struct dc_simplifier *curve, const double *points,
                                                size_t count, size_t dim,
                                                enum dc_kernel_kind kernel);
void dc_simplifier_free(struct dc_simplifier *curve);

/* Whether the edge from point `from` to point `to` is within `error` of the curve between them. */
bool dc_edge_fits(const struct dc_simplifier *curve, size_t from, size_t to, double error);

/* For such an edge, a monotone map that moves no point more than `error`: the share of the edge
 * for each point strictly between, at shares[point]. */
void dc_edge_map(const struct dc_simplifier *curve, size_t from, size_t to, double error,
                 double *shares);

/* Fills `kept`, which has room for count + 1, with the numbers of the points to keep, and returns
 * how many: the first and the last, and so at least two. */
size_t dc_simplify(const struct dc_simplifier *curve, double error, uint32_t *kept);

/* The Δ-good simplification of Brüning, Conradi and Driemel (2022), as defined in section 2 of
 * Conradi and Driemel, arXiv 2308.14865. Δ is a third of `delta_simp`. Fills `kept` likewise, but
 * may keep only one point. Every edge passes dc_edge_fits at `delta_simp`. The first point is kept,
 * and those after the last kept one are all within `delta_simp` of it. */
size_t dc_simplify_delta_good(const struct dc_simplifier *curve, double delta_simp, uint32_t *kept);

#endif
