/* The lower bounds for the paper's candidates. Points spread along the curves are the samples
 * that must be covered, and narrow bundles stand in for their candidates. Both steps only make
 * covering easier, so the bounds hold. */
#ifndef DC_COVER_PAPER_BOUND_H
#define DC_COVER_PAPER_BOUND_H

#include "cover/paper/candidates.h"
#include "cover/sets/lower_bound.h"

/* For full covers made of the candidates. */
DC_MUST_CHECK enum dc_status dc_bound_candidates(const struct dc_candidates *candidates,
                                                 struct dc_loop loop, struct dc_bounds *bounds,
                                                 struct dc_error *error);

#endif
