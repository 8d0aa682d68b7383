/* The Δ-good simplification of Brüning, Conradi and Driemel (2022), as defined in section 2 of
 * Conradi and Driemel, arXiv 2308.14865. */
#ifndef DC_COVER_GEOMETRY_SIMPLIFY_DELTA_GOOD_H
#define DC_COVER_GEOMETRY_SIMPLIFY_DELTA_GOOD_H

#include "cover/geometry/simplify.h"

/* Writes the rising numbers of the points to keep, and returns how many: from 1 to all, for
 * which `kept` has room. Δ is a third of `delta_simp`. Every edge passes the test of
 * cover/simplify.h at `delta_simp`. The first point is kept; those after the last kept one are all
 * within `delta_simp` of it. Safe to call from many threads. */
size_t dc_simplify_delta_good(const struct dc_simplifier *curve, double delta_simp, uint32_t *kept);

#endif
