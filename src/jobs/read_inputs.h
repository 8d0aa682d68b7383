/* The first stage of every job that reads tracks. With a communicator, each rank reads a share of
 * the inputs, and its archive ends up with the whole of some drifters and nothing of the others. */
#ifndef DC_JOBS_READ_INPUTS_H
#define DC_JOBS_READ_INPUTS_H

#include "jobs/inputs.h"
#include "jobs/workers.h"

struct dc_reading {
    const struct dc_input_options *options;
    struct dc_archive *archive;
    struct dc_comm *comm;
    bool may_fork;
    const struct dc_monitor *monitor;
};

/* Finds the files. Close `reading` whatever the status. */
DC_MUST_CHECK enum dc_status dc_reading_open(const struct dc_inputs *inputs, struct dc_comm *comm,
                                             const struct dc_monitor *monitor,
                                             struct dc_reading *reading, struct dc_error *error);
void dc_reading_close(struct dc_reading *reading);

/* Reads all inputs. Fills `report`, except for its summary, which needs the tracks. All ranks must
 * call it. */
DC_MUST_CHECK enum dc_status
dc_reading_read(struct dc_reading *reading, struct dc_input_report *report, struct dc_error *error);

/* Call it once the workers have loaded each drifter into their summaries. It merges those of all
 * ranks, and fails if there is no track. All ranks must call it. */
DC_MUST_CHECK enum dc_status dc_reading_conclude(const struct dc_reading *reading,
                                                 struct dc_workers *workers,
                                                 struct dc_summary *summary,
                                                 struct dc_error *error);

/* Does the same for a job that has not loaded the drifters, by loading each for the summary
 * alone. */
DC_MUST_CHECK enum dc_status dc_reading_survey(const struct dc_reading *reading,
                                               struct dc_workers *workers,
                                               struct dc_summary *summary, struct dc_error *error);

#endif
