/* What every job that reads tracks takes and reports. A job borrows everything it points to. A
 * failed job leaves no output, and earlier ones whole. Free a report whatever the status; its
 * numbers mean something only after DC_OK. */
#ifndef DC_JOBS_INPUTS_H
#define DC_JOBS_INPUTS_H

#include "base/monitor.h"
#include "ingest/options/input_options.h"
#include "ingest/tracks/summary.h"
#include "ranks/comm.h"

struct dc_inputs {
    const char *const *arguments; /* files, folders, @LIST or "-" */
    size_t count;
    /* Its `threads` and `tmpdir` serve the whole job. */
    const struct dc_input_options *options;
    bool may_fork; /* reading may use child processes; ignored with a communicator */
};

struct dc_skipped_file {
    char *path, *reason;
};

/* What every job that reads tracks reports. */
struct dc_input_report {
    struct dc_summary summary;
    struct dc_column_report columns;
    size_t file_count;
    struct dc_skipped_file *skipped; /* by --skip-bad-files, or in a folder */
    size_t skipped_count;
    struct dc_journeys journeys;
};

void dc_input_report_free(struct dc_input_report *report);

#endif
