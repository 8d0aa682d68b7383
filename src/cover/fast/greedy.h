/* Greedy choice among the candidates. */
#ifndef DC_COVER_FAST_GREEDY_H
#define DC_COVER_FAST_GREEDY_H

#include "cover/fast/candidates.h"

/* Adds candidates to `solution` until all that they can cover is covered, and then drops the
 * centers that have become redundant. */
DC_MUST_CHECK enum dc_status dc_greedy_cover(const struct dc_problem *problem,
                                             const struct dc_piece_candidates *candidates,
                                             struct dc_selection *selection,
                                             struct dc_error *error);

/* Adds those that gain the most original length, until there are `most` or options->coverage is
 * reached. */
DC_MUST_CHECK enum dc_status dc_greedy_partial_cover(const struct dc_problem *problem,
                                                     const struct dc_piece_candidates *candidates,
                                                     size_t most, struct dc_selection *selection,
                                                     struct dc_error *error);

#endif
