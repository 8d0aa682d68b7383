/* Local search on a whole cover: rounds of improving each region, with new borders each round. */
#ifndef DC_COVER_FAST_LOCAL_SEARCH_H
#define DC_COVER_FAST_LOCAL_SEARCH_H

#include "cover/fast/candidates.h"

/* Replaces the centers by no more than there were, which cover no less. The work depends on the
 * effort, normal or best, and on the size of the targets, never on the clock. */
DC_MUST_CHECK enum dc_status dc_local_search(const struct dc_problem *problem,
                                             const struct dc_piece_candidates *candidates,
                                             enum dc_effort effort, struct dc_selection *selection,
                                             struct dc_error *error);

#endif
