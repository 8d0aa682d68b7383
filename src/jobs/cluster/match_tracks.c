#include "jobs/cluster/match_tracks.h"

struct matching {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_target_store *store;
    struct dc_matcher *matcher;
};

static enum dc_status match_drifter(void *context, size_t own, int thread, struct dc_error *error)
{
    const struct matching *matching = context;
    struct dc_worker *worker = &matching->workers->each[thread];
    struct dc_targets targets;
    DC_TRY(dc_target_store_get(matching->store, own, thread, &targets, error));
    if (targets.curves.count == 0)
        return DC_OK;
    DC_TRY(dc_archive_load(matching->reading->archive, own, &worker->buffer, NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    for (size_t track = 0; track < drifter->track_count; track++) {
        DC_TRY(dc_worker_project(worker, drifter, drifter->tracks[track], error));
        DC_TRY(dc_matcher_add(matching->matcher, thread, &targets, track, worker->points_km,
                              drifter->tracks[track].fix_count));
    }
    return dc_matcher_end_drifter(matching->matcher, thread, own, error);
}

enum dc_status dc_match_tracks(const struct dc_reading *reading, struct dc_workers *workers,
                               const struct dc_pass *pass, struct dc_matches *matches,
                               struct dc_error *error)
{
    *matches = (struct dc_matches){0};
    struct matching matching = {reading, workers, &pass->store, NULL};
    size_t count = pass->store.records.count;
    enum dc_status status =
        dc_matcher_create(&pass->cover.centers, &pass->options, count, &matching.matcher, error);
    if (status == DC_OK)
        status = dc_parallel_for(dc_workers_loop(workers, "matching"), count, match_drifter,
                                 &matching, error);
    if (status == DC_OK)
        status = dc_matcher_finish(matching.matcher, matches, error);
    dc_matcher_free(matching.matcher);
    return status;
}
