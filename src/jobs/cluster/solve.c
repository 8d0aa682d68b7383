#include "jobs/cluster/solve.h"

#include "base/clock.h"
#include "base/memory.h"
#include "export/lines/densify_and_split.h"

struct covering {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    struct dc_cluster_report *report;
    bool has_summary, has_cover;
    double lap_start_s;
};

static void end_lap(struct covering *covering, enum dc_stage stage)
{
    double now_s = dc_clock_s();
    covering->report->stage_s[stage] += now_s - covering->lap_start_s;
    covering->lap_start_s = now_s;
}

static enum dc_status run_pass(struct covering *covering, struct dc_outcome *pass,
                               struct dc_error *error)
{
    const struct dc_reading *reading = covering->reading;
    DC_TRY(dc_roster_make(reading, covering->workers, &pass->options, !covering->has_summary,
                          &pass->roster, error));
    if (!covering->has_summary)
        DC_TRY(dc_reading_conclude(reading, covering->workers, &covering->report->input.summary,
                                   error));
    covering->has_summary = true;
    end_lap(covering, DC_STAGE_SIMPLIFY);
    DC_TRY(dc_cover_solve(&pass->roster.targets, &pass->options, reading->monitor, &pass->cover,
                          error));
    end_lap(covering, DC_STAGE_COVER);
    return DC_OK;
}

static bool pack_curves(struct dc_parcel *parcel, const struct dc_curves *curves)
{
    for (size_t curve = 0; curve < curves->count; curve++) {
        size_t count = dc_curves_size(curves, curve);
        if (!dc_pack_size(parcel, count) ||
            !dc_pack(parcel, dc_curves_points(curves, curve), count * curves->dim * sizeof(double)))
            return false;
    }
    return true;
}

static bool unpack_curves(struct dc_block rest, struct dc_curves *curves)
{
    while (rest.size > 0) {
        size_t count = dc_unpack_size(&rest);
        if (!dc_curves_add(curves, dc_unpack(&rest, count * curves->dim * sizeof(double)), count))
            return false;
    }
    return true;
}

/* Gives every rank a copy of rank 0's centers. */
static enum dc_status share_centers(struct dc_team *team, const struct dc_cover *cover,
                                    struct dc_curves *copy, struct dc_error *error)
{
    struct dc_parcel parcel = {0};
    struct dc_blocks received = {0};
    enum dc_status status =
        pack_curves(&parcel, &cover->centers)
            ? dc_team_all_gather(team, dc_parcel_block(&parcel), &received, error)
            : DC_FAIL_MEMORY(error);
    dc_curves_free(copy);
    if (status == DC_OK && !unpack_curves(dc_blocks_of_rank(&received, 0), copy))
        status = DC_FAIL_MEMORY(error);
    dc_blocks_free(&received);
    free(parcel.bytes);
    return status;
}

static bool are_drawable(const struct covering *covering, const struct dc_curves *centers,
                         const struct dc_cover_options *options)
{
    for (size_t center = 0; center < centers->count; center++)
        if (!dc_center_is_drawable(
                covering->workers->each[0].projection, dc_curves_points(centers, center),
                dc_curves_size(centers, center), options->delta_simp + options->delta_free))
            return false;
    return true;
}

/* Of the passes whose centers can be drawn, keeps that with the fewest, the earlier of equals. */
static enum dc_status run_passes(struct covering *covering, const struct dc_cover_options *asked,
                                 struct dc_outcome *kept, struct dc_error *error)
{
    struct dc_cover_options plan[DC_MAX_PASSES];
    size_t pass_count = dc_cover_plan(asked, plan), fewest = SIZE_MAX;
    struct dc_curves centers = {.dim = covering->workers->dim};
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < pass_count && status == DC_OK; i++) {
        struct dc_outcome pass = {.options = plan[i]};
        pass.options.warm_start = i > 0 ? &centers : NULL;
        status = run_pass(covering, &pass, error);
        pass.options.warm_start = NULL;
        if (status == DC_OK)
            status = share_centers(covering->reading->team, &pass.cover, &centers, error);
        if (status == DC_OK && centers.count < fewest && are_drawable(covering, &centers, asked)) {
            fewest = centers.count;
            covering->has_cover = true;
            dc_outcome_free(kept);
            *kept = pass;
        } else {
            dc_outcome_free(&pass);
        }
    }
    dc_curves_free(&centers);
    return status;
}

/* The search moves centers off the tracks, and knows nothing of where the map of a CRS ends. */
static enum dc_status find_drawable_cover(struct covering *covering,
                                          struct dc_cover_options options, struct dc_outcome *kept,
                                          struct dc_error *error)
{
    const char *crs = covering->workers->crs;
    DC_TRY(run_passes(covering, &options, kept, error));
    if (!covering->has_cover && options.method == DC_METHOD_FAST &&
        options.effort != DC_EFFORT_QUICK) {
        dc_monitor_note(covering->reading->monitor, DC_NOTE_WARNING,
                        "the search moved a center off the map of --crs %s, so --effort quick is "
                        "used. A CRS centered on the region, or none, gives fewer centers",
                        crs);
        options.effort = DC_EFFORT_QUICK;
        DC_TRY(run_passes(covering, &options, kept, error));
    }
    if (covering->has_cover)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "a center runs off the map of --crs %s, or through a part that PROJ cannot turn "
                   "back into degrees. Use a CRS centered on the region, or leave --crs out",
                   crs);
}

static void drop_matches(struct dc_cover *cover)
{
    free(cover->matches);
    free(cover->first_match);
    cover->matches = NULL;
    cover->first_match = NULL;
}

enum dc_status dc_outcome_make(const struct dc_cluster_job *job, const struct dc_reading *reading,
                               struct dc_workers *workers, struct dc_settings *settings,
                               struct dc_outcome *outcome, struct dc_cluster_report *report,
                               struct dc_error *error)
{
    *outcome = (struct dc_outcome){0};
    struct covering covering = {.reading = reading,
                                .workers = workers,
                                .report = report,
                                .has_summary = dc_settings_need_summary(settings, job),
                                .lap_start_s = dc_clock_s()};
    if (covering.has_summary) {
        DC_TRY(dc_reading_survey(reading, workers, &report->input.summary, error));
        DC_TRY(dc_settings_finish(job, &report->input.summary, reading->monitor, settings, error));
    }
    DC_TRY(find_drawable_cover(&covering, settings->cover, outcome, error));

    const struct dc_roster *roster = &outcome->roster;
    struct dc_stretches *stretches = &outcome->stretches;
    DC_TRY(dc_stretches_make(reading, workers, roster, &outcome->options, &outcome->cover,
                             stretches, error));
    drop_matches(&outcome->cover);
    if (dc_team_rank(reading->team) == 0)
        DC_TRY(dc_rank_centers(stretches->items, &stretches->count, outcome->cover.centers.count,
                               roster->extents, roster->targets.curves.count, &outcome->options,
                               &outcome->ranking, error));
    end_lap(&covering, DC_STAGE_MAP_BACK);
    return DC_OK;
}

void dc_outcome_free(struct dc_outcome *outcome)
{
    dc_roster_free(&outcome->roster);
    dc_cover_free(&outcome->cover);
    free(outcome->stretches.items);
    dc_ranking_free(&outcome->ranking);
    *outcome = (struct dc_outcome){0};
}
