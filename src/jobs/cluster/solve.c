/* Hands the tracks to the cover or to the map: simplifies them, chooses centers, and matches. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"
#include "cover/sample.h"
#include "export/lines.h"
#include "time/date.h"

#include <inttypes.h>

/* No ocean current is faster, but for a few tidal races. */
static const double FASTEST_DRIFT_MS = 5;

/* To see whether --min-drifters follow a pathway, so many drifters of each cell are held: the first
 * number, or the second for each that is needed. Few of those in a cell follow any one pathway. */
static const double FOLLOWERS_PER_CELL = 60, FOLLOWERS_PER_NEEDED = 20;

struct simplifying {
    struct dc_clustering *clustering;
    bool summarize, makes_steps;
    struct hand {
        struct dc_targets targets[2]; /* of the present drifter, for each pass of the plan */
        struct dc_fix_groups groups;
        uint64_t too_fast;
        char apart[128]; /* keeps the next thread off these cache lines */
    } * hands;           /* of each thread */
};

/* Stores the drifter's targets, and makes its steps. */
static enum dc_status simplify_drifter(void *context, size_t own, int thread,
                                       struct dc_byte_buffer *steps, struct dc_error *error)
{
    const struct simplifying *simplifying = context;
    const struct dc_clustering *clustering = simplifying->clustering;
    const struct dc_plan *plan = &clustering->plan;
    struct dc_worker *worker = &clustering->workers.each[thread];
    struct hand *hand = &simplifying->hands[thread];
    DC_TRY(dc_archive_load(clustering->reading.archive, own, &worker->buffer,
                           simplifying->summarize ? &worker->summary : NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    if (drifter->track_count == 0)
        return DC_OK;
    struct dc_roster_entry *entry = &clustering->roster.own[own];
    entry->fix_count = (uint32_t)DC_MIN(drifter->fix_count, UINT32_MAX);
    DC_TRY(dc_fix_groups_find(&clustering->settings.grouping, &worker->buffer, &hand->groups));
    struct dc_walker walker = {
        .rule = &clustering->steps.rule, .drifter = drifter, .groups = hand->groups.items};
    for (const struct dc_track *track = drifter->tracks;
         track < drifter->tracks + drifter->track_count; track++) {
        DC_TRY(dc_worker_project(worker, drifter, *track, error));
        DC_TRY(dc_worker_check_seams(worker, drifter, *track, error));
        if (simplifying->makes_steps)
            DC_TRY(dc_walk_track(&walker, *track, worker->points_km, steps));
        for (size_t i = 0; i < plan->count; i++)
            DC_TRY(dc_targets_add(&hand->targets[i], worker->points_km, track->fix_count,
                                  entry->number, &plan->passes[i].options, error));
    }
    hand->too_fast += walker.too_fast;
    for (size_t i = 0; i < plan->count; i++) {
        DC_TRY(dc_target_store_put(&plan->passes[i].store, own, thread, &hand->targets[i], error));
        hand->targets[i].curves.count = 0;
    }
    return DC_OK;
}

static enum dc_status take_steps(void *context, size_t own, struct dc_byte_view steps,
                                 struct dc_error *error)
{
    (void)own, (void)error;
    return dc_steps_add(&((struct simplifying *)context)->clustering->steps, steps);
}

/* In each round half of the ranks that are left hand their samples to the other half, which thin
 * them again. So no rank holds more than two samples. */
static enum dc_status gather_steps(struct dc_comm *comm, struct dc_steps *sample,
                                   struct dc_error *error)
{
    int rank = dc_comm_rank(comm), size = dc_comm_size(comm);
    struct dc_byte_view *out = dc_alloc_zero((size_t)size, sizeof *out);
    enum dc_status status = DC_ALLOCATED(out);
    for (int step = 1; status == DC_OK && step < size; step *= 2) {
        bool gives = rank % (2 * step) == step;
        if (gives)
            out[rank - step] = dc_byte_buffer_view(&sample->records);
        struct dc_received received;
        status = dc_comm_exchange(comm, out, &received, error);
        if (gives) {
            out[rank - step] = (struct dc_byte_view){0};
            free(sample->records.bytes);
            sample->records = (struct dc_byte_buffer){0};
        }
        DC_THEN(status, dc_steps_add(sample, dc_received_all(&received, comm)));
        dc_received_free(&received);
    }
    free(out);
    DC_TRY(status);
    return dc_steps_finish(sample);
}

static enum dc_status finish_steps(struct dc_clustering *clustering, uint64_t too_fast,
                                   struct dc_error *error)
{
    DC_TRY(dc_settings_suit_map(clustering, &clustering->plan.passes->options, error));
    DC_TRY(dc_comm_sum(clustering->comm, &too_fast, 1, error));
    if (too_fast > 0)
        dc_monitor_note(clustering->monitor, DC_NOTE_WARNING,
                        "%" PRIu64 " step%s faster than %g m/s, as on a ship or an aircraft, and "
                        "no evidence of the flow. --max-speed sets another limit, and cuts the "
                        "tracks there too",
                        too_fast, too_fast == 1 ? " is" : "s are", FASTEST_DRIFT_MS);
    return gather_steps(clustering->comm, &clustering->steps, error);
}

enum dc_status dc_simplify_tracks(struct dc_clustering *clustering, bool summarize,
                                  struct dc_error *error)
{
    const struct dc_reading *reading = &clustering->reading;
    struct dc_workers *workers = &clustering->workers;
    const struct dc_cover_options *options = &clustering->plan.passes->options;
    clustering->steps.rule = (struct dc_step_rule){
        .dim = workers->dim,
        .carried_count = dc_archive_carried_count(reading->archive),
        .radius_km = options->delta_simp + options->delta_free,
        .period_s = DC_DAY_S * dc_input_options_eddy_days(reading->options),
        .fastest_ms = reading->options->max_speed_ms > 0 ? INFINITY : FASTEST_DRIFT_MS,
        .seed = options->seed};
    struct hand *hands = dc_alloc_zero((size_t)workers->count, sizeof *hands);
    DC_TRY(DC_ALLOCATED(hands));
    for (struct hand *hand = hands; hand < hands + workers->count; hand++)
        hand->targets[0].curves.dim = hand->targets[1].curves.dim = workers->dim;
    struct simplifying simplifying = {clustering, summarize, dc_cover_is_tested(options), hands};
    enum dc_status status =
        dc_parallel_map(dc_workers_loop(workers, "simplifying"), clustering->roster.own_count,
                        simplify_drifter, take_steps, &simplifying, error);
    uint64_t too_fast = 0;
    for (struct hand *hand = hands; hand < hands + workers->count; hand++) {
        too_fast += hand->too_fast;
        dc_targets_free(&hand->targets[0]);
        dc_targets_free(&hand->targets[1]);
        free(hand->groups.items);
    }
    free(hands);
    DC_TRY(status);
    for (size_t i = 0; i < clustering->plan.count; i++)
        DC_TRY(dc_target_store_seal(&clustering->plan.passes[i].store, clustering->comm, error));
    if (summarize)
        DC_TRY(dc_reading_conclude(reading, workers, &clustering->report->input.summary, error));
    return simplifying.makes_steps ? finish_steps(clustering, too_fast, error) : DC_OK;
}

static bool is_drawable(const struct dc_clustering *clustering, size_t pass)
{
    const struct dc_curves *centers = &clustering->plan.passes[pass].cover.centers;
    for (size_t center = 0; center < centers->count; center++)
        if (!dc_center_is_drawable(clustering->workers.each[0].projection,
                                   dc_curves_points(centers, center),
                                   dc_curves_size(centers, center), clustering->settings.radius_km))
            return false;
    return true;
}

static enum dc_status need_drawable(const struct dc_clustering *clustering, struct dc_error *error)
{
    if (is_drawable(clustering, 0))
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "a center runs off the map of --crs %s, or through a part that PROJ cannot "
                   "turn back into degrees. Use a CRS centered on the region, or leave --crs out",
                   clustering->workers.crs);
}

/* The search moves centers off the tracks, and knows nothing of where the map of a CRS ends. */
static enum dc_status find_cover(struct dc_clustering *clustering, struct dc_error *error)
{
    const struct dc_monitor *monitor = clustering->monitor;
    struct dc_plan *plan = &clustering->plan;
    DC_TRY(dc_plan_solve(plan, monitor, error));
    for (size_t i = 0; i < plan->count; i++) {
        size_t pass = (dc_plan_best(plan) + i) % plan->count;
        if (is_drawable(clustering, pass)) {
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
                        clustering->workers.crs);
        options->effort = DC_EFFORT_QUICK;
        dc_cover_free(&plan->passes->cover);
        DC_TRY(dc_plan_solve(plan, monitor, error));
    }
    return need_drawable(clustering, error);
}

/* The sample is bounded by the area, so rank 0 makes the map alone. */
static enum dc_status find_map(struct dc_clustering *clustering, struct dc_error *error)
{
    struct dc_pass *pass = clustering->plan.passes;
    const struct dc_cover_options *options = &pass->options;
    struct dc_targets followers = {.curves.dim = clustering->workers.dim};
    double quota = fmax(FOLLOWERS_PER_CELL, FOLLOWERS_PER_NEEDED * (double)options->min_drifters);
    enum dc_status status = DC_OK;
    if (options->pathways)
        status =
            dc_sample_gather(&pass->store, options, clustering->monitor, quota, &followers, error);
    struct dc_map_request request = {&followers, options,
                                     clustering->report->input.summary.time_start_s,
                                     (const char *const *)clustering->settings.grouping.names};
    if (dc_comm_rank(clustering->comm) == 0)
        DC_THEN(status, dc_flow_map_make(&clustering->steps, &request, clustering->monitor,
                                         &clustering->map, error));
    dc_targets_free(&followers);
    free(clustering->steps.records.bytes);
    clustering->steps.records = (struct dc_byte_buffer){0};
    DC_TRY(status);
    DC_TRY(dc_curves_append(&pass->cover.centers, &clustering->map.centers));
    DC_TRY(dc_centers_share(clustering->comm, &pass->cover.centers, error));
    return need_drawable(clustering, error);
}

enum dc_status dc_choose_centers(struct dc_clustering *clustering, struct dc_error *error)
{
    return dc_cover_is_tested(&clustering->plan.passes->options) ? find_map(clustering, error)
                                                                 : find_cover(clustering, error);
}

struct matching {
    const struct dc_clustering *clustering;
    struct dc_matcher *matcher;
};

static enum dc_status match_drifter(void *context, size_t own, int thread, struct dc_error *error)
{
    const struct matching *matching = context;
    struct dc_worker *worker = &matching->clustering->workers.each[thread];
    struct dc_targets targets;
    DC_TRY(dc_target_store_get(&matching->clustering->plan.passes->store, own, thread, &targets,
                               error));
    if (targets.curves.count == 0)
        return DC_OK;
    DC_TRY(
        dc_archive_load(matching->clustering->reading.archive, own, &worker->buffer, NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    for (size_t track = 0; track < drifter->track_count; track++) {
        DC_TRY(dc_worker_project(worker, drifter, drifter->tracks[track], error));
        DC_TRY(dc_matcher_add(matching->matcher, thread, &targets, track, worker->points_km,
                              drifter->tracks[track].fix_count));
    }
    return dc_matcher_end_drifter(matching->matcher, thread, own, error);
}

enum dc_status dc_match_tracks(struct dc_clustering *clustering, struct dc_error *error)
{
    struct dc_pass *pass = clustering->plan.passes;
    struct matching matching = {clustering, NULL};
    size_t count = clustering->roster.own_count;
    enum dc_status status =
        dc_matcher_create(&pass->cover.centers, &pass->options, count, &matching.matcher, error);
    DC_THEN(status, dc_parallel_for(dc_workers_loop(&clustering->workers, "matching"), count,
                                    match_drifter, &matching, error));
    DC_THEN(status, dc_matcher_finish(matching.matcher, &clustering->matches, error));
    dc_matcher_free(matching.matcher);
    DC_TRY(status);
    clustering->kept_share =
        (double)pass->store.size.vertices / fmax((double)clustering->matches.totals.points, 1);
    if (clustering->job->geometry != DC_GEOMETRY_SIMPLIFIED)
        dc_target_store_free(&pass->store);
    return dc_order_centers(&clustering->matches, pass->cover.centers.count, &pass->options,
                            clustering->monitor, &clustering->order, error);
}
