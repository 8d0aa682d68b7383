#include "jobs/info_ingest_simulate.h"

#include "base/atomic_files.h"
#include "jobs/read_inputs.h"

enum dc_status dc_job_info(const struct dc_inputs *inputs, const struct dc_monitor *monitor,
                           struct dc_input_report *report, struct dc_error *error)
{
    *report = (struct dc_input_report){0};
    struct dc_reading reading;
    enum dc_status status = dc_reading_open(inputs, NULL, monitor, &reading, error);
    if (status == DC_OK)
        status = dc_reading_read(&reading, report, error);
    if (status == DC_OK)
        status = dc_archive_summarize(reading.archive, &report->summary, error);
    dc_reading_close(&reading);
    return status;
}

static enum dc_status ingest(struct dc_reading *reading, int threads, const char *output,
                             struct dc_staging *staging, struct dc_input_report *report,
                             struct dc_error *error)
{
    DC_TRY(dc_archive_check_output(reading->archive, output, error));
    DC_TRY(dc_output_check(output, staging->overwrite, error));
    DC_TRY(dc_reading_read(reading, report, error));
    DC_TRY(dc_threads_start(threads, error));
    const char *temporary;
    DC_TRY(dc_staging_add(staging, output, &temporary, error));
    DC_TRY(dc_archive_write(reading->archive, temporary, output, &report->summary, error));
    DC_TRY(dc_monitor_check(reading->monitor, error));
    return dc_staging_commit(staging, error);
}

enum dc_status dc_job_ingest(const struct dc_inputs *inputs, const char *output, bool overwrite,
                             const struct dc_monitor *monitor, struct dc_input_report *report,
                             struct dc_error *error)
{
    *report = (struct dc_input_report){0};
    struct dc_staging staging = {.overwrite = overwrite};
    struct dc_reading reading;
    enum dc_status status = dc_reading_open(inputs, NULL, monitor, &reading, error);
    if (status == DC_OK)
        status = ingest(&reading, inputs->options->threads, output, &staging, report, error);
    dc_staging_discard(&staging);
    dc_reading_close(&reading);
    return status;
}

static enum dc_status simulate(const struct dc_simulation *simulation, const char *output,
                               struct dc_staging *staging, const struct dc_monitor *monitor,
                               struct dc_error *error)
{
    DC_TRY(dc_simulation_check(simulation, error));
    DC_TRY(dc_output_check(output, staging->overwrite, error));
    DC_TRY(dc_threads_start(simulation->threads, error));
    const char *temporary;
    DC_TRY(dc_staging_add(staging, output, &temporary, error));
    struct dc_simulation named = *simulation;
    named.name = output;
    DC_TRY(dc_simulate(&named, temporary, monitor, error));
    DC_TRY(dc_monitor_check(monitor, error));
    return dc_staging_commit(staging, error);
}

enum dc_status dc_job_simulate(const struct dc_simulation *simulation, const char *output,
                               bool overwrite, const struct dc_monitor *monitor,
                               struct dc_error *error)
{
    struct dc_staging staging = {.overwrite = overwrite};
    enum dc_status status = simulate(simulation, output, &staging, monitor, error);
    dc_staging_discard(&staging);
    return status;
}
