#include "jobs/cluster/job.h"

#include "base/clock.h"
#include "base/memory.h"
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
    const struct dc_flow_map *map = &state->solution.map;
    const struct dc_monitor *monitor = state->monitor;
    if (map->untested > 0 && report->cover.is_selected_by_end)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "the lines are untested: journeys that are chosen by where they end all "
                        "lead there, so they are no evidence of a current");
    else if (map->untested > 0 && !map->is_too_thin && report->cover.branch_drifters > 0)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "%zu of the pathways are untested main branches. They show where these "
                        "drifters went, and are no evidence of a current",
                        map->untested);
    else if (map->untested > 0)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "%s are untested: too few drifters pass each place, counting as one those "
                        "that were released together, or they pass in under five periods of %g "
                        "days (--eddy-days). Such lines show where these drifters went, and are no "
                        "evidence of a current. A larger -r pools more drifters",
                        map->untested < map->centers.count ? "some of the lines" : "the lines",
                        dc_input_options_eddy_days(state->job->inputs.options));
    size_t narrow = 0;
    for (size_t i = 0; i < map->currents.piece_count; i++)
        narrow += map->currents.pieces[i].width_km < report->radius_km;
    if (4 * narrow > map->currents.piece_count)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "much of the current is narrower than the radius of %g km, so flow_ms and "
                        "its bounds are too low there. Try a smaller -r",
                        report->radius_km);
    if (report->rejected > 0)
        dc_monitor_note(monitor,
                        report->centers < state->job->pathways ? DC_NOTE_WARNING : DC_NOTE_INFO,
                        "rejected %zu pathway%s that chance could explain, leaving %zu; "
                        "--false-rate 1 keeps all",
                        report->rejected, report->rejected == 1 ? "" : "s", report->centers);
    if (state->job->by && report->group_count < 2)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "--by %s finds tracks in %s group, so there is nothing to compare",
                        state->job->by, report->group_count ? "only one" : "no");
}

static void explain_no_current(const struct state *state)
{
    const struct dc_cluster_report *report = state->report;
    const struct dc_flow_map *map = &state->solution.map;
    if (map->passing_places == 0 && !map->is_too_thin && report->cover.false_rate < 1)
        dc_monitor_note(
            state->monitor, DC_NOTE_WARNING,
            "no current is drawn: at a radius of %g km, chance and eddies could "
            "explain the drift everywhere. A larger -r pools more drifters, --by season "
            "finds a flow that reverses, and --false-rate 1 shows where these drifters "
            "went",
            report->radius_km);
    else
        dc_monitor_note(state->monitor, DC_NOTE_WARNING,
                        "no current is drawn: at a radius of %g km, no flow holds for %g km. "
                        "Lower --min-span, or try another -r",
                        report->radius_km, report->cover.min_span);
}

static void explain_few_centers(const struct state *state)
{
    const struct dc_cluster_report *report = state->report;
    const struct dc_cover_options *cover = &report->cover;
    size_t wanted = state->job->pathways;
    /* Given centers count, and --coverage may have asked for no more. */
    if (report->centers >= (wanted ? wanted : 1) || report->rejected > 0 ||
        report->uncovered == 0 || report->covered_fraction >= cover->coverage)
        return;
    const char *shared = cover->min_drifters > 1 ? "--min-drifters or " : "";
    if (report->centers == 0)
        dc_monitor_note(state->monitor, DC_NOTE_WARNING,
                        "no center qualifies with --min-span %g --min-drifters %zu at a radius of "
                        "%g km, so all is uncovered. Lower %s--min-span, or try another -r",
                        cover->min_span, cover->min_drifters ? cover->min_drifters : 1,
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
    if (dc_comm_rank(state->job->cover.comm) == 0) {
        explain_evidence(state);
        if (!report->cover.currents)
            explain_few_centers(state);
        else if (report->currents == 0 && (!state->job->by || report->group_count > 0))
            explain_no_current(state);
    }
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

void dc_cluster_report_free(struct dc_cluster_report *report)
{
    dc_input_report_free(&report->input);
    while (report->group_count > 0)
        free(report->groups[--report->group_count]);
    free(report->groups);
    report->groups = NULL;
}
