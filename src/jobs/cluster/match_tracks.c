#include "jobs/cluster/match_tracks.h"

#include "base/memory.h"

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
    const struct dc_simplified *simplified = pass->simplified;
    const struct dc_drifter *drifter = NULL;
    uint64_t offset = listed->offset;
    for (size_t curve = listed->first_curve; curve < listed[1].first_curve; curve++) {
        size_t count = simplified->extents[curve].point_count, values = count * pass->workers->dim;
        if (!DC_RESERVE(worker->points_km, worker->point_capacity, values))
            return DC_FAIL_MEMORY(error);
        if (!dc_point_file_read(&simplified->files[listed->file], offset, worker->points_km,
                                values * sizeof(double))) {
            if (!drifter)
                DC_TRY(dc_archive_load(pass->reading->archive, listed->number, &worker->buffer,
                                       NULL, error));
            drifter = &worker->buffer.drifter;
            DC_TRY(dc_worker_project(worker, drifter, drifter->tracks[curve - listed->first_curve],
                                     error));
        }
        offset += values * sizeof(double);
        DC_TRY(dc_matcher_add(pass->matcher, thread, &simplified->targets, curve, worker->points_km,
                              count, error));
    }
    return DC_OK;
}

enum dc_status dc_match_tracks(const struct dc_reading *reading, struct dc_workers *workers,
                               struct dc_simplified *simplified,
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
    dc_simplified_drop_points(simplified);
    if (status == DC_OK)
        status = dc_matcher_finish(pass.matcher, simplified->targets.curves.count, matches, error);
    dc_matcher_free(pass.matcher);
    return status;
}
