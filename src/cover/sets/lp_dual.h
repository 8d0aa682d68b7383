/* The dual of set cover's linear programme: weights for the elements such that no set costs more
 * than 1. No cover has fewer sets than the sum of such weights. */
#ifndef DC_COVER_SETS_LP_DUAL_H
#define DC_COVER_SETS_LP_DUAL_H

#include "cover/sets/lower_bound.h"

/* `degrees` has the number of sets that hold each element. */
DC_MUST_CHECK enum dc_status dc_dual_bound(const struct dc_set_system *sets, size_t element_count,
                                           const uint32_t *degrees,
                                           const struct dc_monitor *monitor, size_t *bound,
                                           struct dc_error *error);

#endif
