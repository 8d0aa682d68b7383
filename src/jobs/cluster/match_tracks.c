#include "jobs/cluster/match_tracks.h"

struct pass {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_simplified *simplified;
    struct dc_matcher *matcher;
};

static enum dc_status match_drifter(void *context, size_t index, int thread, struct dc_error *error)
{
    const struct pass *pass = context;
    const struct dc_simplified_drifter *listed = &pass->simplified->drifters[index];
    if (listed->owner != dc_comm_rank(pass->reading->comm))
        return DC_OK;
    struct dc_worker *worker = &pass->workers->each[thread];
    DC_TRY(dc_archive_load(pass->reading->archive, listed->number, &worker->buffer, NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    for (size_t track = 0; track < drifter->track_count; track++) {
        DC_TRY(dc_worker_project(worker, drifter, drifter->tracks[track], error));
        DC_TRY(dc_matcher_add(pass->matcher, thread, &pass->simplified->targets,
                              listed->first_curve + track, worker->points_km,
                              drifter->tracks[track].fix_count, error));
    }
    return DC_OK;
}

enum dc_status dc_match_tracks(const struct dc_reading *reading, struct dc_workers *workers,
                               const struct dc_simplified *simplified,
                               const struct dc_cover_options *options,
                               const struct dc_curves *centers, struct dc_matches *matches,
                               struct dc_error *error)
{
    *matches = (struct dc_matches){0};
    struct pass pass = {reading, workers, simplified, NULL};
    enum dc_status status = dc_matcher_create(centers, options, &pass.matcher, error);
    if (status == DC_OK)
        status = dc_parallel_for(dc_workers_loop(workers, "matching"), simplified->count,
                                 match_drifter, &pass, error);
    if (status == DC_OK)
        status = dc_matcher_finish(pass.matcher, simplified->targets.curves.count, matches, error);
    dc_matcher_free(pass.matcher);
    return status;
}
