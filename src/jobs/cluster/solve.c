#include "jobs/cluster/solve.h"

#include "base/clock.h"
#include "base/memory.h"
#include "export/lines/densify_and_split.h"

struct covering {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    struct dc_cluster_report *report;
    struct dc_simplified *simplified;
    double radius_km;
    bool has_summary;
    double lap_start_s;
};

static void end_lap(struct covering *covering, enum dc_stage stage)
{
    double now_s = dc_clock_s();
    covering->report->stage_s[stage] += now_s - covering->lap_start_s;
    covering->lap_start_s = now_s;
}

static enum dc_status simplify(void *context, const struct dc_cover_options *options,
                               struct dc_targets *targets, struct dc_error *error)
{
    struct covering *covering = context;
    end_lap(covering, covering->simplified->drifters ? DC_STAGE_COVER : DC_STAGE_SIMPLIFY);
    dc_simplified_free(covering->simplified);
    enum dc_status status = dc_simplify_tracks(covering->reading, covering->workers, options,
                                               !covering->has_summary, covering->simplified, error);
    *targets = covering->simplified->targets;
    covering->simplified->targets = (struct dc_targets){0};
    DC_TRY(status);
    if (!covering->has_summary)
        DC_TRY(dc_reading_conclude(covering->reading, covering->workers,
                                   &covering->report->input.summary, error));
    covering->has_summary = true;
    end_lap(covering, DC_STAGE_SIMPLIFY);
    return DC_OK;
}

static bool are_drawable(void *context, const struct dc_curves *centers)
{
    const struct covering *covering = context;
    for (size_t center = 0; center < centers->count; center++)
        if (!dc_center_is_drawable(covering->workers->each[0].projection,
                                   dc_curves_points(centers, center),
                                   dc_curves_size(centers, center), covering->radius_km))
            return false;
    return true;
}

/* The search moves centers off the tracks, and knows nothing of where the map of a CRS ends. */
static enum dc_status find_drawable_cover(struct covering *covering,
                                          struct dc_cover_options options, struct dc_pass *kept,
                                          struct dc_error *error)
{
    const char *crs = covering->workers->crs;
    struct dc_originals originals = {covering->workers->dim, simplify, are_drawable, covering};
    covering->radius_km = options.delta_simp + options.delta_free;
    DC_TRY(dc_cover_find(&originals, &options, covering->reading->monitor, kept, error));
    if (!kept->found && options.method == DC_METHOD_FAST && !dc_cover_is_tested(&options) &&
        options.effort != DC_EFFORT_QUICK) {
        dc_monitor_note(covering->reading->monitor, DC_NOTE_WARNING,
                        "the search moved a center off the map of --crs %s, so --effort quick is "
                        "used. A CRS centered on the region, or none, gives fewer centers",
                        crs);
        options.effort = DC_EFFORT_QUICK;
        DC_TRY(dc_cover_find(&originals, &options, covering->reading->monitor, kept, error));
    }
    if (kept->found)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "a center runs off the map of --crs %s, or through a part that PROJ cannot turn "
                   "back into degrees. Use a CRS centered on the region, or leave --crs out",
                   crs);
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
                                .simplified = &solution->simplified,
                                .has_summary = dc_settings_need_summary(settings, job),
                                .lap_start_s = dc_clock_s()};
    if (covering.has_summary) {
        DC_TRY(dc_reading_survey(reading, workers, &report->input.summary, error));
        DC_TRY(dc_settings_finish(job, &report->input.summary, reading->monitor, settings, error));
    }
    struct dc_pass kept;
    enum dc_status status = find_drawable_cover(&covering, settings->cover, &kept, error);
    solution->options = kept.options;
    solution->simplified.targets = kept.targets;
    solution->cover = kept.cover;
    DC_TRY(status);
    end_lap(&covering, DC_STAGE_COVER);

    struct dc_simplified *simplified = &solution->simplified;
    struct dc_matches *subtrajectories = &solution->subtrajectories;
    DC_TRY(dc_match_tracks(reading, workers, simplified, &solution->options,
                           &solution->cover.centers, subtrajectories, error));
    if (dc_comm_rank(reading->comm) == 0)
        DC_TRY(dc_order_centers(subtrajectories->items, &subtrajectories->count,
                                solution->cover.centers.count, simplified->extents,
                                simplified->targets.curves.count, &solution->options,
                                &solution->order, error));
    end_lap(&covering, DC_STAGE_MAP_BACK);
    return DC_OK;
}

void dc_solution_free(struct dc_solution *solution)
{
    dc_simplified_free(&solution->simplified);
    dc_cover_free(&solution->cover);
    dc_matches_free(&solution->subtrajectories);
    dc_center_order_free(&solution->order);
    *solution = (struct dc_solution){0};
}
