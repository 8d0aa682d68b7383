/* Lines that follow the mean of the steps round them, and keep to the middle of the flow. They are
 * spread as by Jobard and Lefer (1997), and centered by mean shift (Fukunaga and Hostetler 1975).
 */
#ifndef DC_COVER_PATHWAYS_STREAMLINES_H
#define DC_COVER_PATHWAYS_STREAMLINES_H

#include "base/monitor.h"
#include "cover/pathways/steps.h"

/* A step from each cell, one radius wide, where enough groups pass for a flow to show. */
struct dc_places {
    size_t *steps;
    size_t count, capacity;
};

/* Adds lines whose vertices are about a step apart, and lists the places. */
DC_MUST_CHECK enum dc_status dc_streamlines_trace(const struct dc_steps *steps,
                                                  const struct dc_monitor *monitor,
                                                  struct dc_curves *lines, struct dc_places *places,
                                                  struct dc_error *error);

#endif
