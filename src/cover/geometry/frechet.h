/* The plain Fréchet decision (Alt and Godau 1995). It shares no code with the sweep, so that
 * `verify` and the tests can hold the fast paths against it. */
#ifndef DC_COVER_GEOMETRY_FRECHET_H
#define DC_COVER_GEOMETRY_FRECHET_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* Whether two curves, of one or more points each, are within `radius`. */
DC_MUST_CHECK enum dc_status dc_frechet_within(const double *p, size_t p_count, const double *q,
                                               size_t q_count, size_t dim, double radius,
                                               bool *within);

/* Whether some piece of `p` is within `radius` of `q`. Each has two or more points. */
DC_MUST_CHECK enum dc_status dc_frechet_piece_within(const double *p, size_t p_count,
                                                     const double *q, size_t q_count, size_t dim,
                                                     double radius, bool *within);

#endif
