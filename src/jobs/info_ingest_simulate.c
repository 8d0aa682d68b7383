#include "jobs/info_ingest_simulate.h"

#include "base/atomic_files.h"
#include "base/memory.h"
#include "jobs/options.h"
#include "jobs/read_inputs.h"

#include <stdio.h>
#include <string.h>

enum dc_status dc_job_info(const struct dc_inputs *inputs, const struct dc_monitor *monitor,
                           struct dc_input_report *report, struct dc_error *error)
{
    *report = (struct dc_input_report){0};
    struct dc_reading reading;
    enum dc_status status = dc_reading_open(inputs, NULL, monitor, &reading, error);
    DC_THEN(status, dc_reading_read(&reading, report, error));
    DC_THEN(status, dc_archive_summarize(reading.archive, &report->summary, error));
    dc_reading_close(&reading);
    return status;
}

/* Appends the option to a text, which always ends with a NUL. */
static enum dc_status add_to_history(void *context, const char *name, const char *value,
                                     struct dc_error *error)
{
    (void)error;
    /* The ids that were kept are in the file anyway, and a polygon's vertices would swamp it. */
    if (strcmp(name, "id") == 0)
        return DC_OK;
    size_t length = dc_region_heading_length(value), added = strlen(" -- ") + strlen(name) + length;
    char *end = (char *)dc_byte_buffer_extend(context, added);
    DC_TRY(DC_ALLOCATED(end));
    (void)snprintf(end - 1, added + 1, " --%s %.*s", name, (int)length, value);
    return DC_OK;
}

static enum dc_status write_archive(const struct dc_reading *reading, const char *temporary,
                                    const char *output, struct dc_summary *summary,
                                    struct dc_error *error)
{
    static const char command[] = "driftcover ingest";
    struct dc_byte_buffer history = {dc_alloc_copy(command, sizeof command, 1), sizeof command,
                                     sizeof command};
    DC_TRY(DC_ALLOCATED(history.bytes));
    enum dc_status status =
        dc_input_options_list(reading->options, add_to_history, &history, error);
    DC_THEN(status, dc_archive_write(reading->archive, temporary, output,
                                     (const char *)history.bytes, summary, error));
    free(history.bytes);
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
    DC_TRY(write_archive(reading, temporary, output, &report->summary, error));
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
    DC_THEN(status, ingest(&reading, inputs->options->threads, output, &staging, report, error));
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
