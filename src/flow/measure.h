/* How fast, how wide and how warm the water along a line is. */
#ifndef DC_FLOW_MEASURE_H
#define DC_FLOW_MEASURE_H

#include "flow/field.h"
#include "geo/current.h"

/* From all steps beside the line, whichever way they go. The counts are 0 and the rest is null
 * where there are none. The strip is as wide as `most_parties` would need, if there are more. */
DC_MUST_CHECK enum dc_status dc_measure_flow(struct dc_probe *probe, struct dc_path line,
                                             double most_parties, struct dc_flow *flow);

/* Between the places either side where the flow has fallen to half of `flow_ms`, or NaN. */
DC_MUST_CHECK enum dc_status dc_measure_width(struct dc_probe *probe, struct dc_bearing bearing,
                                              const struct dc_flow *flow, double *width_km);

#endif
