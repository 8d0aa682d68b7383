/* The paper's greedy set cover (section 4.1). Finds, again and again, the candidate that gains
 * most, by branch and bound: a bundle is halved only when the gain of its outline, which none of
 * its candidates can beat, is the greatest.
 */
#ifndef DC_COVER_PAPER_GREEDY_H
#define DC_COVER_PAPER_GREEDY_H

#include "cover/paper/candidates.h"
#include "cover/paper/uncovered.h"

/* Appends centers, and takes what they cover from `uncovered`, until the options say stop or no
 * candidate that they allow gains anything. */
DC_MUST_CHECK enum dc_status dc_paper_greedy(const struct dc_candidates *candidates,
                                             const struct dc_cover_options *options,
                                             const struct dc_monitor *monitor,
                                             struct dc_uncovered *uncovered,
                                             struct dc_curves *centers, struct dc_error *error);

#endif
