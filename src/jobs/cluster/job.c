#include "jobs/cluster/job.h"

#include "base/clock.h"
#include "jobs/cluster/write_outputs.h"

struct run {
    const struct dc_cluster_job *job;
    const struct dc_monitor *monitor;
    struct dc_cluster_report *report;
    struct dc_settings settings;
    struct dc_workers workers;
    struct dc_reading reading;
    struct dc_solution solution;
    struct dc_staging staging;
};

/* All that can be found wrong without reading a fix. */
static enum dc_status prepare(struct run *run, struct dc_error *error)
{
    const struct dc_cluster_job *job = run->job;
    struct dc_comm *comm = job->cover.comm;
    DC_TRY(dc_settings_begin(job, run->monitor, &run->settings, error));
    DC_TRY(dc_workers_create(run->settings.cover.threads, run->settings.crs, run->monitor,
                             &run->workers, error));
    DC_TRY(dc_reading_open(&job->inputs, comm, run->monitor, &run->reading, error));
    if (dc_comm_rank(comm) == 0)
        DC_TRY(dc_outputs_check(job, run->reading.archive, error));
    return dc_comm_agree(comm, DC_OK, error);
}

static enum dc_status write_and_commit(struct run *run, struct dc_error *error)
{
    struct dc_comm *comm = run->job->cover.comm;
    DC_TRY(dc_outputs_write(run->job, &run->reading, &run->workers, &run->settings, &run->solution,
                            &run->staging, run->report, error));
    /* The files appear only once no other rank can fail any more. */
    DC_TRY(dc_comm_agree(comm, dc_monitor_check(run->monitor, error), error));
    return dc_comm_rank(comm) == 0 ? dc_staging_commit(&run->staging, error) : DC_OK;
}

static void explain_few_centers(const struct run *run)
{
    const struct dc_cluster_report *report = run->report;
    const struct dc_cover_options *cover = &report->cover;
    size_t wanted = run->job->pathways;
    /* Given centers count, and --coverage may have asked for no more. */
    if (dc_comm_rank(run->job->cover.comm) > 0 || report->centers >= (wanted ? wanted : 1) ||
        report->uncovered == 0 || report->covered_fraction >= cover->coverage)
        return;
    const char *shared = cover->min_groups > 1 ? "--min-drifters or " : "";
    if (report->centers == 0)
        dc_monitor_note(run->monitor, DC_NOTE_WARNING,
                        "no center qualifies with --min-span %g --min-drifters %zu at a radius of "
                        "%g km, so all is uncovered. Lower %s--min-span, or try another -r",
                        cover->min_span, cover->min_groups ? cover->min_groups : 1,
                        report->radius_km, shared);
    else
        dc_monitor_note(run->monitor, DC_NOTE_INFO,
                        "found %zu of the %zu pathways: no other qualifies and adds a route. For "
                        "more, lower %s--min-span, or try another -r",
                        report->centers, wanted, shared);
}

static enum dc_status run_stages(struct run *run, struct dc_error *error)
{
    struct dc_cluster_report *report = run->report;
    double start_s = dc_clock_s();
    DC_TRY(prepare(run, error));
    DC_TRY(dc_reading_read(&run->reading, &report->input, error));
    report->stage_s[DC_STAGE_READ] = dc_clock_s() - start_s;

    DC_TRY(dc_solve(run->job, &run->reading, &run->workers, &run->settings, &run->solution, report,
                    error));

    double write_start_s = dc_clock_s();
    DC_TRY(write_and_commit(run, error));
    explain_few_centers(run);
    report->stage_s[DC_STAGE_WRITE] = dc_clock_s() - write_start_s;
    report->total_s = dc_clock_s() - start_s;
    return DC_OK;
}

enum dc_status dc_job_cluster(const struct dc_cluster_job *job, const struct dc_monitor *monitor,
                              struct dc_cluster_report *report, struct dc_error *error)
{
    *report = (struct dc_cluster_report){0};
    struct run run = {
        .job = job, .monitor = monitor, .report = report, .staging.overwrite = job->overwrite};
    enum dc_status status = run_stages(&run, error);
    dc_staging_discard(&run.staging);
    dc_solution_free(&run.solution);
    dc_reading_close(&run.reading);
    dc_workers_free(&run.workers);
    dc_settings_free(&run.settings);
    return dc_comm_agree(job->cover.comm, status, error);
}
