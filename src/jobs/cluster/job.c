/* Runs the stages, and then tells the user what the result does and does not show. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"
#include "base/monitor.h"
#include "base/temp_file.h"
#include "flow/evidence.h"

static void explain_evidence(const struct dc_clustering *clustering)
{
    const struct dc_cluster_report *report = clustering->report;
    const struct dc_flow_map *map = &clustering->map;
    const struct dc_monitor *monitor = clustering->monitor;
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
                        "that were released together, or they pass in under %d periods of %g "
                        "days (--eddy-days). Such lines show where these drifters went, and are no "
                        "evidence of a current. A larger -r pools more drifters",
                        map->untested < map->centers.count ? "some of the lines" : "the lines",
                        DC_LEAST_PERIODS,
                        dc_input_options_eddy_days(clustering->job->inputs.options));
    size_t narrow = 0;
    for (size_t i = 0; i < map->currents.piece_count; i++)
        narrow += map->currents.pieces[i].width_km < report->radius_km;
    if (4 * narrow > map->currents.piece_count)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "much of the current is narrower than the radius of %g km, so flow_ms and "
                        "its bounds are too low there. Try a smaller -r",
                        report->radius_km);
    if (report->rejected > 0)
        dc_monitor_note(
            monitor, report->centers < clustering->job->pathways ? DC_NOTE_WARNING : DC_NOTE_INFO,
            "rejected %zu pathway%s that chance could explain, leaving %zu; "
            "--false-rate 1 keeps all",
            report->rejected, report->rejected == 1 ? "" : "s", report->centers);
    if (clustering->job->by && report->group_count == 0 &&
        clustering->settings.grouping.key == DC_BY_DROGUE)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "--by drogue finds tracks in no group, since no fix has a known drogue "
                        "status. Use files that have drogue_lost_date or drogue_status");
    else if (clustering->job->by && report->group_count < 2)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "--by %s finds tracks in %s group, so there is nothing to compare",
                        clustering->job->by, report->group_count ? "only one" : "no");
}

static void explain_no_current(const struct dc_clustering *clustering)
{
    const struct dc_cluster_report *report = clustering->report;
    const struct dc_flow_map *map = &clustering->map;
    if (map->passing_places == 0 && !map->is_too_thin && report->cover.false_rate < 1)
        dc_monitor_note(
            clustering->monitor, DC_NOTE_WARNING,
            "no current is drawn: at a radius of %g km, chance and eddies could "
            "explain the drift everywhere. A larger -r pools more drifters, --by season "
            "finds a flow that reverses, and --false-rate 1 shows where these drifters "
            "went",
            report->radius_km);
    else
        dc_monitor_note(clustering->monitor, DC_NOTE_WARNING,
                        "no current is drawn: at a radius of %g km, no flow holds for %g km. "
                        "Lower --min-span, or try another -r",
                        report->radius_km, report->cover.min_span);
}

static void explain_few_centers(const struct dc_clustering *clustering)
{
    const struct dc_cluster_report *report = clustering->report;
    const struct dc_cover_options *cover = &report->cover;
    size_t wanted = clustering->job->pathways;
    /* Given centers count, and --coverage may have asked for no more. */
    if (report->centers >= (wanted ? wanted : 1) || report->rejected > 0 ||
        report->uncovered == 0 || report->covered_fraction >= cover->coverage)
        return;
    const char *shared = cover->min_drifters > 1 ? "--min-drifters or " : "";
    if (report->centers == 0)
        dc_monitor_note(clustering->monitor, DC_NOTE_WARNING,
                        "no center qualifies with --min-span %g --min-drifters %zu at a radius of "
                        "%g km, so all is uncovered. Lower %s--min-span, or try another -r",
                        cover->min_span, cover->min_drifters ? cover->min_drifters : 1,
                        report->radius_km, shared);
    else
        dc_monitor_note(clustering->monitor, DC_NOTE_INFO,
                        "found %zu of the %zu pathways: no other qualifies and adds a route. For "
                        "more, lower %s--min-span, or try another -r",
                        report->centers, wanted, shared);
}

static void explain(const struct dc_clustering *clustering)
{
    const struct dc_cluster_report *report = clustering->report;
    explain_evidence(clustering);
    if (!report->cover.currents)
        explain_few_centers(clustering);
    else if (report->currents == 0 && (!clustering->job->by || report->group_count > 0))
        explain_no_current(clustering);
}

/* All that can be found wrong without reading a fix comes first. */
static enum dc_status read_tracks(struct dc_clustering *clustering, struct dc_error *error)
{
    const struct dc_settings *settings = &clustering->settings;
    DC_TRY(dc_settings_begin(clustering, error));
    DC_TRY(dc_workers_create(settings->cover.threads, settings->crs, clustering->monitor,
                             &clustering->workers, error));
    DC_TRY(dc_reading_open(&clustering->job->inputs, clustering->comm, clustering->monitor,
                           &clustering->reading, error));
    if (dc_comm_rank(clustering->comm) == 0)
        DC_TRY(dc_outputs_check(clustering, error));
    DC_TRY(dc_comm_agree(clustering->comm, DC_OK, error));
    return dc_reading_read(&clustering->reading, &clustering->report->input, error);
}

/* The summary takes a pass of its own only if the radius or the groups depend on it. */
static enum dc_status make_targets(struct dc_clustering *clustering, struct dc_error *error)
{
    const struct dc_reading *reading = &clustering->reading;
    bool surveys = clustering->settings.radius_km == 0 || clustering->job->by;
    if (surveys) {
        DC_TRY(dc_reading_survey(reading, &clustering->workers, &clustering->report->input.summary,
                                 error));
        DC_TRY(dc_settings_finish(clustering, error));
    }
    struct dc_cover_options options = clustering->settings.cover;
    options.storage.folder = dc_temp_folder(reading->options->tmpdir);
    DC_TRY(dc_roster_make(reading, &clustering->roster, error));
    DC_TRY(dc_plan_make(&options, clustering->workers.dim, clustering->roster.own_count,
                        clustering->monitor, &clustering->plan, error));
    return dc_simplify_tracks(clustering, !surveys, error);
}

/* The files appear only once no other rank can fail any more. */
static enum dc_status write_files(struct dc_clustering *clustering, struct dc_error *error)
{
    DC_TRY(dc_outputs_write(clustering, error));
    DC_TRY(dc_comm_agree(clustering->comm, dc_monitor_check(clustering->monitor, error), error));
    if (dc_comm_rank(clustering->comm) > 0)
        return DC_OK;
    DC_TRY(dc_staging_commit(&clustering->staging, error));
    explain(clustering);
    return DC_OK;
}

static enum dc_status (*const STAGES[DC_STAGE_COUNT])(struct dc_clustering *, struct dc_error *) = {
    [DC_STAGE_READ] = read_tracks,        [DC_STAGE_SIMPLIFY] = make_targets,
    [DC_STAGE_COVER] = dc_choose_centers, [DC_STAGE_MAP_BACK] = dc_match_tracks,
    [DC_STAGE_WRITE] = write_files,
};

enum dc_status dc_job_cluster(const struct dc_cluster_job *job, const struct dc_monitor *monitor,
                              struct dc_cluster_report *report, struct dc_error *error)
{
    *report = (struct dc_cluster_report){0};
    struct dc_clustering clustering = {.job = job,
                                       .monitor = monitor,
                                       .comm = job->cover.comm,
                                       .report = report,
                                       .staging.overwrite = job->overwrite};
    enum dc_status status = DC_OK;
    for (enum dc_stage stage = 0; status == DC_OK && stage < DC_STAGE_COUNT; stage++) {
        double start_s = dc_clock_s();
        status = STAGES[stage](&clustering, error);
        report->stage_s[stage] = dc_clock_s() - start_s;
        report->total_s += report->stage_s[stage];
    }
    dc_staging_discard(&clustering.staging);
    dc_center_order_free(&clustering.order);
    dc_matches_free(&clustering.matches);
    dc_flow_map_free(&clustering.map);
    free(clustering.steps.records.bytes);
    dc_plan_free(&clustering.plan);
    free(clustering.roster.own);
    dc_reading_close(&clustering.reading);
    dc_workers_free(&clustering.workers);
    dc_settings_free(&clustering.settings);
    return dc_comm_agree(clustering.comm, status, error);
}

void dc_cluster_report_free(struct dc_cluster_report *report)
{
    dc_input_report_free(&report->input);
    while (report->group_count > 0)
        free(report->groups[--report->group_count]);
    free(report->groups);
    report->groups = NULL;
}
