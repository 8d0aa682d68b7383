/* Whether the flow along a line is the same in all groups. */
#ifndef DC_FLOW_COMPARE_H
#define DC_FLOW_COMPARE_H

#include "flow/currents.h"

/* Fills a row for each group, with that thread's probes. A group that hardly passed has only its
 * counts. */
DC_MUST_CHECK enum dc_status dc_measure_groups(const struct dc_group *groups, size_t count,
                                               int worker, struct dc_path line,
                                               struct dc_group_flow *rows);

/* NaN if fewer than two groups have a flow. */
double dc_differing_p_value(const struct dc_group_flow *groups, size_t count, bool is_fitted);

/* Raises each center's `p_differ` for their number, and sets `differs`. */
DC_MUST_CHECK enum dc_status dc_mark_differing(struct dc_center_flow *flows, size_t count,
                                               double false_rate);

#endif
