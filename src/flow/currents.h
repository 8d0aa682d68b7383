/* The currents of all groups as they are stored: numbered, in measured pieces, with junctions. */
#ifndef DC_FLOW_CURRENTS_H
#define DC_FLOW_CURRENTS_H

#include "flow/trace.h"
#include "geo/current.h"

/* The drifters of a season, say, or all of them. */
struct dc_group {
    const char *name; /* NULL for all */
    struct dc_flow_field field;
    struct dc_probe *probes; /* of each thread */
    struct dc_test test;
};

/* Fills `lines`, and the pieces and junctions of `currents`. Free them whatever the status. */
DC_MUST_CHECK enum dc_status dc_currents_find(struct dc_group *groups, size_t group_count,
                                              double least_km, struct dc_loop loop,
                                              struct dc_curves *lines, struct dc_currents *currents,
                                              struct dc_error *error);

#endif
