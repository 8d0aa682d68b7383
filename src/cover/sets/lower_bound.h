/* Lower bounds on the size of a set cover. */
#ifndef DC_COVER_SETS_LOWER_BOUND_H
#define DC_COVER_SETS_LOWER_BOUND_H

#include "base/monitor.h"
#include "cover/sets/set_system.h"

struct dc_bounds {
    size_t independent; /* elements, found greedily, of which no set holds two */
    size_t dual;        /* from the dual of the linear programme; never less than that */
};

/* Elements that lie in no set are ignored. Both bounds go to a note too. */
DC_MUST_CHECK enum dc_status dc_bound_cover(const struct dc_set_system *sets, size_t element_count,
                                            const struct dc_monitor *monitor,
                                            struct dc_bounds *bounds, struct dc_error *error);

#endif
