/* `info`, `ingest` and `simulate`, each of which is one stage. */
#ifndef DC_JOBS_INFO_INGEST_SIMULATE_H
#define DC_JOBS_INFO_INGEST_SIMULATE_H

#include "jobs/inputs.h"
#include "simulate/simulate.h"

DC_MUST_CHECK enum dc_status dc_job_info(const struct dc_inputs *inputs,
                                         const struct dc_monitor *monitor,
                                         struct dc_input_report *report, struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_job_ingest(const struct dc_inputs *inputs, const char *output,
                                           bool overwrite, const struct dc_monitor *monitor,
                                           struct dc_input_report *report, struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_job_simulate(const struct dc_simulation *simulation,
                                             const char *output, bool overwrite,
                                             const struct dc_monitor *monitor,
                                             struct dc_error *error);

#endif
