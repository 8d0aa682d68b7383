/* Draws each current once, along its fastest water, for as far as the evidence goes. */
#ifndef DC_FLOW_TRACE_H
#define DC_FLOW_TRACE_H

#include "flow/evidence.h"

/* The vertices of a traced line are a little under a radius over this apart. */
enum {
    DC_STRIDES_PER_RADIUS = 4
};

/* Where a line ends on an earlier one. */
struct dc_meeting {
    size_t line, other, vertex; /* the last is the other's */
    bool is_fork;               /* the line starts there */
};

/* Start from {.lines.dim = D}. */
struct dc_traced {
    struct dc_curves lines;
    struct dc_meeting *meetings;
    size_t meeting_count, meeting_capacity;
};

/* Adds lines, each of which has `least_km` that no other runs beside. */
DC_MUST_CHECK enum dc_status dc_trace_currents(struct dc_probe *probes, const struct dc_test *test,
                                               double least_km, struct dc_loop loop,
                                               struct dc_traced *traced, struct dc_error *error);

#endif
