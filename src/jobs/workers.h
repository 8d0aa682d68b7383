/* What each thread needs to visit drifters: a buffer, a projection and a summary. */
#ifndef DC_JOBS_WORKERS_H
#define DC_JOBS_WORKERS_H

#include "base/parallel.h"
#include "geo/projection.h"
#include "ingest/archive.h"
#include "ranks/comm.h"

struct dc_worker {
    struct dc_drifter_buffer buffer;
    struct dc_projection *projection;
    double *points_km; /* of the last dc_worker_project */
    size_t point_capacity;
    struct dc_summary summary;
};

struct dc_workers {
    struct dc_worker *each;
    int count;
    const char *crs; /* borrowed; NULL: geocentric */
    size_t dim;
    const struct dc_monitor *monitor;
};

/* Free `workers` whatever the status. */
DC_MUST_CHECK enum dc_status dc_workers_create(int threads, const char *crs,
                                               const struct dc_monitor *monitor,
                                               struct dc_workers *workers, struct dc_error *error);
void dc_workers_free(struct dc_workers *workers);

static inline struct dc_loop dc_workers_loop(const struct dc_workers *workers, const char *stage)
{
    return (struct dc_loop){workers->count, workers->monitor, stage};
}

/* Projects some of a drifter's fixes into worker->points_km. */
DC_MUST_CHECK enum dc_status dc_worker_project(struct dc_worker *worker,
                                               const struct dc_drifter *drifter,
                                               struct dc_track fixes, struct dc_error *error);

/* For the fixes that were just projected: fails if they cross a seam of the CRS. */
DC_MUST_CHECK enum dc_status dc_worker_check_seams(struct dc_worker *worker,
                                                   const struct dc_drifter *drifter,
                                                   struct dc_track fixes, struct dc_error *error);

/* OpenMP ends the process if it cannot start a thread, and keeps those that it has started. So call
 * this before making a file that would be left behind, and after the reading, which may fork. */
DC_MUST_CHECK enum dc_status dc_threads_start(int threads, struct dc_error *error);

/* Merges the workers' summaries, and resets them. */
void dc_workers_take_summary(struct dc_workers *workers, struct dc_summary *summary);

/* At a real position among the drifter's fixes: its date, and the seconds since the first fix. On a
 * model's calendar the second is no difference of dates. */
double dc_drifter_date_at(const struct dc_drifter *drifter, double position);
double dc_drifter_age_at(const struct dc_drifter *drifter, double position);

#endif
