/* The first stage of every job that reads tracks. With a communicator, each rank reads a share of
 * the inputs, and its archive ends up with the whole of some drifters and nothing of the others. */
#ifndef DC_JOBS_READ_INPUTS_H
#define DC_JOBS_READ_INPUTS_H

#include "jobs/inputs.h"
#include "jobs/workers.h"

/* It must not move once it is open. */
struct dc_reading {
    const struct dc_input_options *options;
    struct dc_archive *archive;
    struct dc_comm *comm;
    bool may_fork;

    /* Only rank 0 is heard, so the others hold their notes about their files for it. */
    const struct dc_monitor *monitor;
    struct dc_monitor relay;
    bool holds_notes, lost_a_note;
    struct dc_byte_buffer notes;
};

/* Finds the files. Close `reading` whatever the status. */
DC_MUST_CHECK enum dc_status dc_reading_open(const struct dc_inputs *inputs, struct dc_comm *comm,
                                             const struct dc_monitor *monitor,
                                             struct dc_reading *reading, struct dc_error *error);
void dc_reading_close(struct dc_reading *reading);

/* Reads and seals the archive, and fills all of the final matching but its summary. Collective. */
DC_MUST_CHECK enum dc_status
dc_reading_read(struct dc_reading *reading, struct dc_input_report *report, struct dc_error *error);

/* Once the workers have loaded each drifter into their summaries: that of all ranks. Collective. */
DC_MUST_CHECK enum dc_status dc_reading_conclude(const struct dc_reading *reading,
                                                 struct dc_workers *workers,
                                                 struct dc_summary *summary,
                                                 struct dc_error *error);

/* Loads each drifter for that alone, and concludes. Collective. */
DC_MUST_CHECK enum dc_status dc_reading_survey(const struct dc_reading *reading,
                                               struct dc_workers *workers,
                                               struct dc_summary *summary, struct dc_error *error);

#endif
