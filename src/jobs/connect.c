#include "jobs/connect.h"

#include "base/memory.h"
#include "export/csv.h"
#include "export/plot/plot.h"
#include "jobs/journeys.h"
#include "jobs/run_table.h"

/* The writer draws lines to a tolerance that is a share of the radius. Links have no radius, and
 * this one keeps them within 2 km of their great circles. */
#define DRAWING_RADIUS_KM 4000

struct connecting {
    const struct dc_connect_job *job;
    struct dc_outputs outputs;
    struct dc_reading reading;
    struct dc_staging staging;
    struct dc_journey_content content;
    struct dc_result_writer *writer;
    char *coastlines;
};

static enum dc_status write_layers(struct connecting *work, const struct dc_input_report *report,
                                   struct dc_error *error)
{
    DC_TRY(dc_result_writer_create(work->outputs.result,
                                   &(struct dc_result_plan){.radius_km = DRAWING_RADIUS_KM},
                                   &work->staging, &work->writer, error));
    DC_TRY(dc_result_write_journeys(work->writer, &work->content, error));
    DC_TRY(dc_run_table_write_links(work->writer, work->job->command, work->reading.options,
                                    work->reading.archive, report, error));
    return dc_result_writer_finish(work->writer, error);
}

static enum dc_status write_plot(struct connecting *work, struct dc_error *error)
{
    const struct dc_outputs *outputs = &work->outputs;
    const struct dc_archive *archive = work->reading.archive;
    if (!outputs->basemap && !work->job->no_basemap)
        DC_TRY(dc_outputs_find_coastlines(dc_links_plot_box(&work->content), work->reading.monitor,
                                          &work->coastlines, error));
    return dc_links_plot_write(
        &work->content, work->coastlines ? work->coastlines : outputs->basemap,
        dc_archive_citation_count(archive) > 0 ? dc_archive_citation(archive, 0) : NULL,
        outputs->plot, &work->staging, error);
}

static enum dc_status connect_regions(struct connecting *work, struct dc_input_report *report,
                                      struct dc_error *error)
{
    struct dc_outputs *outputs = &work->outputs;
    const struct dc_journey_rule *rule = &work->reading.options->journeys;
    outputs->result.layers = DC_LINK_LAYERS;
    outputs->is_table =
        outputs->result.format == DC_FORMAT_BY_NAME && dc_links_csv_is_named(outputs->result.path);
    DC_TRY(dc_outputs_check_files(outputs, NULL, rule, work->reading.archive, error));
    DC_TRY(dc_reading_read(&work->reading, report, error));
    DC_TRY(dc_journey_content_make(rule, &report->journeys, &work->content));
    DC_TRY(dc_monitor_progress(work->reading.monitor, "writing", -1, error));
    DC_TRY(outputs->is_table
               ? dc_links_csv_write(&report->journeys, outputs->result.path, &work->staging, error)
               : write_layers(work, report, error));
    if (outputs->plot)
        DC_TRY(write_plot(work, error));
    DC_TRY(dc_monitor_check(work->reading.monitor, error));
    return dc_staging_commit(&work->staging, error);
}

enum dc_status dc_job_connect(const struct dc_connect_job *job, const struct dc_monitor *monitor,
                              struct dc_input_report *report, struct dc_error *error)
{
    *report = (struct dc_input_report){0};
    struct connecting work = {job, job->outputs, .staging.overwrite = job->outputs.overwrite};
    enum dc_status status = dc_reading_open(&job->inputs, NULL, monitor, &work.reading, error);
    DC_THEN(status, connect_regions(&work, report, error));
    dc_result_writer_free(work.writer);
    dc_staging_discard(&work.staging);
    dc_reading_close(&work.reading);
    free(work.content.regions);
    free(work.coastlines);
    return status;
}
