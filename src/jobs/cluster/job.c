#include "jobs/cluster/job.h"

#include "base/clock.h"
#include "jobs/cluster/write_outputs.h"

struct state {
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
static enum dc_status prepare(struct state *state, struct dc_error *error)
{
    const struct dc_cluster_job *job = state->job;
    struct dc_comm *comm = job->cover.comm;
    DC_TRY(dc_settings_begin(job, state->monitor, &state->settings, error));
    DC_TRY(dc_workers_create(state->settings.cover.threads, state->settings.crs, state->monitor,
                             &state->workers, error));
    DC_TRY(dc_reading_open(&job->inputs, comm, state->monitor, &state->reading, error));
    if (dc_comm_rank(comm) == 0)
        DC_TRY(dc_outputs_check(job, state->reading.archive, error));
    return dc_comm_agree(comm, DC_OK, error);
}

static enum dc_status write_and_commit(struct state *state, struct dc_error *error)
{
    struct dc_comm *comm = state->job->cover.comm;
    DC_TRY(dc_outputs_write(state->job, &state->reading, &state->workers, &state->settings,
                            &state->solution, &state->staging, state->report, error));
    /* The files appear only once no other rank can fail any more. */
    DC_TRY(dc_comm_agree(comm, dc_monitor_check(state->monitor, error), error));
    return dc_comm_rank(comm) == 0 ? dc_staging_commit(&state->staging, error) : DC_OK;
}

static void explain_evidence(const struct state *state)
{
    const struct dc_cluster_report *report = state->report;
    if (report->untested)
        dc_monitor_note(state->monitor, DC_NOTE_WARNING,
                        "the pathways are untested: the drifters are too few for one to pass. They "
                        "show where these drifters went, and are no evidence of a current");
    if (report->rejected > 0)
        dc_monitor_note(state->monitor,
                        report->centers < state->job->pathways ? DC_NOTE_WARNING : DC_NOTE_INFO,
                        "rejected %zu pathway%s that chance could explain, leaving %zu; "
                        "--false-rate 1 keeps all",
                        report->rejected, report->rejected == 1 ? "" : "s", report->centers);
}

static void explain_few_centers(const struct state *state)
{
    const struct dc_cluster_report *report = state->report;
    const struct dc_cover_options *cover = &report->cover;
    size_t wanted = state->job->pathways;
    /* Given centers count, and --coverage may have asked for no more. */
    if (dc_comm_rank(state->job->cover.comm) > 0 || report->centers >= (wanted ? wanted : 1) ||
        report->rejected > 0 || report->uncovered == 0 ||
        report->covered_fraction >= cover->coverage)
        return;
    const char *shared = cover->min_groups > 1 ? "--min-drifters or " : "";
    if (report->centers == 0)
        dc_monitor_note(state->monitor, DC_NOTE_WARNING,
                        "no center qualifies with --min-span %g --min-drifters %zu at a radius of "
                        "%g km, so all is uncovered. Lower %s--min-span, or try another -r",
                        cover->min_span, cover->min_groups ? cover->min_groups : 1,
                        report->radius_km, shared);
    else
        dc_monitor_note(state->monitor, DC_NOTE_INFO,
                        "found %zu of the %zu pathways: no other qualifies and adds a route. For "
                        "more, lower %s--min-span, or try another -r",
                        report->centers, wanted, shared);
}

static enum dc_status do_stages(struct state *state, struct dc_error *error)
{
    struct dc_cluster_report *report = state->report;
    double start_s = dc_clock_s();
    DC_TRY(prepare(state, error));
    DC_TRY(dc_reading_read(&state->reading, &report->input, error));
    report->stage_s[DC_STAGE_READ] = dc_clock_s() - start_s;

    DC_TRY(dc_solve(state->job, &state->reading, &state->workers, &state->settings,
                    &state->solution, report, error));

    double write_start_s = dc_clock_s();
    DC_TRY(write_and_commit(state, error));
    explain_evidence(state);
    explain_few_centers(state);
    report->stage_s[DC_STAGE_WRITE] = dc_clock_s() - write_start_s;
    report->total_s = dc_clock_s() - start_s;
    return DC_OK;
}

enum dc_status dc_job_cluster(const struct dc_cluster_job *job, const struct dc_monitor *monitor,
                              struct dc_cluster_report *report, struct dc_error *error)
{
    *report = (struct dc_cluster_report){0};
    struct state state = {
        .job = job, .monitor = monitor, .report = report, .staging.overwrite = job->overwrite};
    enum dc_status status = do_stages(&state, error);
    dc_staging_discard(&state.staging);
    dc_solution_free(&state.solution);
    dc_reading_close(&state.reading);
    dc_workers_free(&state.workers);
    dc_settings_free(&state.settings);
    return dc_comm_agree(job->cover.comm, status, error);
}
