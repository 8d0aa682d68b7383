/* How the drifters divide where a current forks. */
#ifndef DC_FLOW_CURRENTS_FORK_H
#define DC_FLOW_CURRENTS_FORK_H

#include "flow/field.h"
#include "geo/current.h"

/* For traced lines, of which `branch` starts at that vertex of `trunk`. Fills in the junction's
 * shares if both lines go on until they are apart, and drifters went by. False: no memory. */
DC_MUST_CHECK enum dc_status dc_fork_shares(struct dc_probe *probe, struct dc_polyline trunk,
                                            size_t vertex, struct dc_polyline branch,
                                            struct dc_junction *junction);

#endif
