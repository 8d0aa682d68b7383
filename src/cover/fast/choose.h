/* The fast method on one set of targets: candidates, greedy, search. */
#ifndef DC_COVER_FAST_CHOOSE_H
#define DC_COVER_FAST_CHOOSE_H

#include "cover/fast/problem.h"

/* Adds centers to `centers`, which holds those to keep on entry. It makes the problem's atoms and
 * given ranges itself. The centers for a sample are not pruned. */
DC_MUST_CHECK enum dc_status dc_problem_choose(struct dc_problem problem, struct dc_curves *centers,
                                               struct dc_error *error);

#endif
