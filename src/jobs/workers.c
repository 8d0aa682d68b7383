#include "jobs/workers.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"

enum dc_status dc_workers_create(int threads, const char *crs, const struct dc_monitor *monitor,
                                 struct dc_workers *workers, struct dc_error *error)
{
    int count = DC_MAX(threads, 1);
    *workers = (struct dc_workers){.crs = crs, .monitor = monitor};
    workers->each = dc_alloc_zero((size_t)count, sizeof *workers->each);
    DC_TRY(DC_ALLOCATED(workers->each));
    workers->count = count;
    for (int w = 0; w < count; w++)
        DC_TRY(dc_projection_create(crs, &workers->each[w].projection, error));
    workers->dim = dc_projection_dimension(workers->each[0].projection);
    return DC_OK;
}

void dc_workers_free(struct dc_workers *workers)
{

    for (int w = 0; w < workers->count; w++) {
        dc_drifter_buffer_free(&workers->each[w].buffer);
        dc_projection_free(workers->each[w].projection);
        free(workers->each[w].points_km);
    }
    free(workers->each);
    *workers = (struct dc_workers){0};
}

static enum dc_status name_drifter(enum dc_status status, const struct dc_drifter *drifter,
                                   struct dc_error *error)
{
    if (status == DC_ERROR_INPUT)
        dc_error_set(error, "drifter %s: %s", drifter->id, error->message);
    return status;
}

enum dc_status dc_worker_project(struct dc_worker *worker, const struct dc_drifter *drifter,
                                 struct dc_track fixes, struct dc_error *error)
{
    size_t dim = dc_projection_dimension(worker->projection);
    DC_TRY(DC_RESERVE(worker->points_km, worker->point_capacity, fixes.fix_count * dim));
    enum dc_status status = dc_projection_forward(
        worker->projection, fixes.fix_count, drifter->lon_deg + fixes.first_fix,
        drifter->lat_deg + fixes.first_fix, worker->points_km, error);
    return name_drifter(status, drifter, error);
}

enum dc_status dc_worker_check_seams(struct dc_worker *worker, const struct dc_drifter *drifter,
                                     struct dc_track fixes, struct dc_error *error)
{
    enum dc_status status = dc_projection_check_seams(
        worker->projection, fixes.fix_count, drifter->lon_deg + fixes.first_fix,
        drifter->lat_deg + fixes.first_fix, worker->points_km, error);
    return name_drifter(status, drifter, error);
}

static enum dc_status idle(void *context, size_t index, int thread, struct dc_error *error)
{
    (void)context, (void)index, (void)thread, (void)error;
    return DC_OK;
}

enum dc_status dc_threads_start(int threads, struct dc_error *error)
{
    return dc_parallel_for((struct dc_loop){.threads = threads}, 2, idle, NULL, error);
}

void dc_workers_take_summary(struct dc_workers *workers, struct dc_summary *summary)
{
    *summary = (struct dc_summary){0};
    for (int w = 0; w < workers->count; w++) {
        dc_summary_merge(summary, &workers->each[w].summary);
        workers->each[w].summary = (struct dc_summary){0};
    }
}

double dc_drifter_date_at(const struct dc_drifter *drifter, double position)
{
    double date_s;
    dc_curve_point_at(drifter->date_s, 1, position, &date_s);
    return date_s;
}

double dc_drifter_age_at(const struct dc_drifter *drifter, double position)
{
    double time_s;
    dc_curve_point_at(drifter->time_s, 1, position, &time_s);
    return time_s - drifter->time_s[0];
}
