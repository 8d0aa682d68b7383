/* The journeys of a job's inputs, from every rank, with their figures. */
#ifndef DC_JOBS_JOURNEYS_H
#define DC_JOBS_JOURNEYS_H

#include "export/rows.h"
#include "ingest/journeys/shares.h"
#include "jobs/read_inputs.h"

/* Finds the journeys once all inputs are read, and fills `report->journeys` alike on every rank. It
 * fails if the regions leave none. From then on, loading a drifter gives only its journey's fixes.
 * `connect` loads nothing later, so for it this fills the report's summary too. All ranks must call
 * it. */
DC_MUST_CHECK enum dc_status dc_journeys_gather(const struct dc_reading *reading,
                                                struct dc_input_report *report,
                                                struct dc_error *error);

/* Gathers what the writers and the plot need. `content` points into `rule` and `journeys`, and the
 * caller frees `content->regions`. */
DC_MUST_CHECK enum dc_status dc_journey_content_make(const struct dc_journey_rule *rule,
                                                     const struct dc_journeys *journeys,
                                                     struct dc_journey_content *content);

#endif
