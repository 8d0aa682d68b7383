#include "jobs/cluster/solve.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/temp_file.h"
#include "cover/sample.h"
#include "export/lines/densify_and_split.h"
#include "time/date.h"

#include <inttypes.h>

/* No ocean current is faster, but for a few tidal races. */
static const double FASTEST_DRIFT_MS = 5;

/* Of the drifters in a cell, so many are held to see whether --min-drifters follow a pathway. */
static const double FOLLOWERS_PER_CELL = 60, FOLLOWERS_PER_NEEDED = 20;

struct covering {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    struct dc_cluster_report *report;
    struct dc_solution *solution;
    bool has_summary;
    double lap_start_s;
};

static void end_lap(struct covering *covering, enum dc_stage stage)
{
    double now_s = dc_clock_s();
    covering->report->stage_s[stage] += now_s - covering->lap_start_s;
    covering->lap_start_s = now_s;
}

static enum dc_status simplify(struct covering *covering, struct dc_stepping *stepping,
                               struct dc_error *error)
{
    struct dc_solution *solution = covering->solution;
    DC_TRY(dc_simplify_tracks(covering->reading, covering->workers, &solution->roster,
                              !covering->has_summary, stepping, &solution->plan, error));
    if (!covering->has_summary)
        DC_TRY(dc_reading_conclude(covering->reading, covering->workers,
                                   &covering->report->input.summary, error));
    end_lap(covering, DC_STAGE_SIMPLIFY);
    return DC_OK;
}

static bool is_drawable(const struct covering *covering, size_t pass)
{
    const struct dc_curves *centers = &covering->solution->plan.passes[pass].cover.centers;
    for (size_t center = 0; center < centers->count; center++)
        if (!dc_center_is_drawable(covering->workers->each[0].projection,
                                   dc_curves_points(centers, center),
                                   dc_curves_size(centers, center), covering->solution->radius_km))
            return false;
    return true;
}

static enum dc_status need_drawable(const struct covering *covering, struct dc_error *error)
{
    if (is_drawable(covering, 0))
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "a center runs off the map of --crs %s, or through a part that PROJ cannot "
                   "turn back into degrees. Use a CRS centered on the region, or leave --crs out",
                   covering->workers->crs);
}

/* The search moves centers off the tracks, and knows nothing of where the map of a CRS ends. */
static enum dc_status find_cover(struct covering *covering, struct dc_error *error)
{
    const struct dc_monitor *monitor = covering->reading->monitor;
    struct dc_plan *plan = &covering->solution->plan;
    DC_TRY(simplify(covering, NULL, error));
    DC_TRY(dc_plan_solve(plan, monitor, error));
    for (size_t i = 0; i < plan->count; i++) {
        size_t pass = (dc_plan_best(plan) + i) % plan->count;
        if (is_drawable(covering, pass)) {
            dc_plan_keep(plan, pass);
            return DC_OK;
        }
    }
    dc_plan_keep(plan, 0);
    struct dc_cover_options *options = &plan->passes->options;
    if (options->method == DC_METHOD_FAST && options->effort != DC_EFFORT_QUICK) {
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "the search moved a center off the map of --crs %s, so --effort quick is "
                        "used. A CRS centered on the region, or none, gives fewer centers",
                        covering->workers->crs);
        options->effort = DC_EFFORT_QUICK;
        dc_cover_free(&plan->passes->cover);
        DC_TRY(dc_plan_solve(plan, monitor, error));
    }
    return need_drawable(covering, error);
}

static enum dc_status find_flows(struct covering *covering, struct dc_stepping *stepping,
                                 struct dc_targets *followers, struct dc_error *error)
{
    const struct dc_reading *reading = covering->reading;
    struct dc_pass *pass = covering->solution->plan.passes;
    const struct dc_cover_options *options = &pass->options;
    struct dc_steps *sample = &stepping->sample;
    double limit_ms = reading->options->max_speed_ms;
    sample->rule = (struct dc_step_rule){covering->workers->dim,
                                         dc_archive_carried_count(reading->archive),
                                         options->delta_simp + options->delta_free,
                                         DC_DAY_S * dc_input_options_eddy_days(reading->options),
                                         limit_ms > 0 ? INFINITY : FASTEST_DRIFT_MS,
                                         options->seed};
    DC_TRY(simplify(covering, stepping, error));
    if (sample->too_fast > 0)
        dc_monitor_note(reading->monitor, DC_NOTE_WARNING,
                        "%" PRIu64 " step%s faster than %g m/s, as on a ship or an aircraft, and "
                        "no evidence of the flow. --max-speed sets another limit, and cuts the "
                        "tracks there too",
                        sample->too_fast, sample->too_fast == 1 ? " is" : "s are",
                        FASTEST_DRIFT_MS);
    double quota = fmax(FOLLOWERS_PER_CELL, FOLLOWERS_PER_NEEDED * (double)options->min_drifters);
    if (options->pathways)
        DC_TRY(dc_sample_gather(&pass->store, options, reading->monitor, quota, followers, error));
    struct dc_map_request request = {followers, options,
                                     covering->report->input.summary.time_start_s,
                                     (const char *const *)stepping->grouping->names};
    struct dc_flow_map *map = &covering->solution->map;
    if (dc_comm_rank(reading->comm) == 0)
        DC_TRY(dc_flow_map_make(sample, &request, reading->monitor, map, error));
    DC_TRY(dc_curves_append(&pass->cover.centers, &map->centers));
    DC_TRY(dc_centers_share(reading->comm, &pass->cover.centers, error));
    return need_drawable(covering, error);
}

enum dc_status dc_solve(const struct dc_cluster_job *job, const struct dc_reading *reading,
                        struct dc_workers *workers, struct dc_settings *settings,
                        struct dc_solution *solution, struct dc_cluster_report *report,
                        struct dc_error *error)
{
    *solution = (struct dc_solution){0};
    struct covering covering = {.reading = reading,
                                .workers = workers,
                                .report = report,
                                .solution = solution,
                                .has_summary = dc_settings_need_summary(settings),
                                .lap_start_s = dc_clock_s()};
    if (covering.has_summary) {
        DC_TRY(dc_reading_survey(reading, workers, &report->input.summary, error));
        DC_TRY(dc_settings_finish(job, reading, workers, &report->input.summary, settings, error));
    }
    solution->radius_km = settings->radius_km;
    struct dc_cover_options options = settings->cover;
    options.storage.folder = dc_temp_folder(reading->options->tmpdir);
    DC_TRY(dc_roster_make(reading, &solution->roster, error));
    DC_TRY(dc_plan_make(&options, workers->dim, solution->roster.own_count, reading->monitor,
                        &solution->plan, error));
    struct dc_stepping stepping = {.grouping = &settings->grouping};
    struct dc_targets followers = {.curves.dim = workers->dim};
    enum dc_status status = dc_cover_is_tested(&options)
                                ? find_flows(&covering, &stepping, &followers, error)
                                : find_cover(&covering, error);
    free(stepping.sample.records.bytes);
    dc_targets_free(&followers);
    DC_TRY(status);
    end_lap(&covering, DC_STAGE_COVER);

    struct dc_pass *pass = solution->plan.passes;
    DC_TRY(dc_match_tracks(reading, workers, pass, &solution->matches, error));
    solution->kept_share =
        (double)pass->store.size.vertices / fmax((double)solution->matches.totals.points, 1);
    if (job->geometry != DC_GEOMETRY_SIMPLIFIED)
        dc_target_store_free(&pass->store);
    DC_TRY(dc_order_centers(&solution->matches, pass->cover.centers.count, &pass->options,
                            reading->monitor, &solution->order, error));
    end_lap(&covering, DC_STAGE_MAP_BACK);
    return DC_OK;
}

void dc_solution_free(struct dc_solution *solution)
{
    free(solution->roster.own);
    dc_plan_free(&solution->plan);
    dc_flow_map_free(&solution->map);
    dc_matches_free(&solution->matches);
    dc_center_order_free(&solution->order);
    *solution = (struct dc_solution){0};
}
