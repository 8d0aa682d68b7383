/* libdriftcover: finds a few center curves such that every stretch of every given curve is within
 * a Fréchet distance, the radius, of one of them.
 *
 * Curves have any dimension, and distances are Euclidean, in the units of the coordinates. The
 * library never prints or exits, and has no global state: a job is for one thread at a time, and
 * any number of threads may read a result. Pointers must not be NULL unless it says so. */
#ifndef DRIFTCOVER_H
#define DRIFTCOVER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Of the library that is running, such as "0.1.0". */
const char *driftcover_version(void);

/* Later releases may add values: take any but DRIFTCOVER_OK as a failure. */
enum driftcover_status {
    DRIFTCOVER_OK = 0,
    DRIFTCOVER_ERROR_INVALID = 1, /* a curve or a setting */
    DRIFTCOVER_ERROR_MEMORY = 2,
    DRIFTCOVER_ERROR_CANCELLED = 3,
    DRIFTCOVER_ERROR_INTERNAL = 4
};

/* More effort never gives more centers. */
enum driftcover_effort {
    DRIFTCOVER_EFFORT_QUICK = 0,
    DRIFTCOVER_EFFORT_NORMAL = 1,
    DRIFTCOVER_EFFORT_BEST = 2
};

/* Curves and settings. */
struct driftcover_job;

/* Centers and subtrajectories. It does not depend on the job that made it. */
struct driftcover_result;

/* A piece of a curve that follows a center. Curves are numbered from 0 as they were added. */
struct driftcover_subtrajectory {
    size_t center;
    size_t curve;
    double from, to; /* 2.5 is halfway from the curve's third point to its fourth */
    double distance; /* an upper bound on the Fréchet distance to the center */
};

/* A job for points of `dimension` coordinates. NULL if that is 0 or there is no memory. */
struct driftcover_job *driftcover_job_new(size_t dimension);

/* Takes NULL too. */
void driftcover_job_free(struct driftcover_job *job);

/* Why the last add or run failed, in English; "" if it did not. Valid until the next one. */
const char *driftcover_job_error(const struct driftcover_job *job);

/* Copies a curve of one or more points: x, y, ... of one point after another, all finite. After a
 * failure the job is as it was. */
enum driftcover_status driftcover_job_add_curve(struct driftcover_job *job,
                                                const double *coordinates, size_t point_count);

/* Settings, with their defaults. A value out of range makes driftcover_job_run fail. */

/* The edges that a center may have: 10. */
void driftcover_job_set_max_edges(struct driftcover_job *job, size_t max_edges);
/* DRIFTCOVER_EFFORT_NORMAL. */
void driftcover_job_set_effort(struct driftcover_job *job, enum driftcover_effort effort);
/* Stop at this many centers: 0, which is no limit. */
void driftcover_job_set_max_centers(struct driftcover_job *job, size_t max_centers);
/* Stop at this share of the curves' length, above 0 and at most 1: 1. */
void driftcover_job_set_coverage(struct driftcover_job *job, double share);
/* Within one release, the same curves, settings and seed give the same result. Fixed by default. */
void driftcover_job_set_seed(struct driftcover_job *job, uint64_t seed);
/* 1. It has no effect on the result, and none at all in a build without OpenMP. */
void driftcover_job_set_threads(struct driftcover_job *job, int threads);
/* NULL. A run calls `should_stop` often, from several threads at once, and ends with
 * DRIFTCOVER_ERROR_CANCELLED when it returns other than 0. `context` may be NULL. */
void driftcover_job_set_cancel(struct driftcover_job *job, int (*should_stop)(void *context),
                               void *context);

/* Clusters the curves, of which there must be at least one. On failure `*result` is NULL. A job
 * can be changed and run again. */
enum driftcover_status driftcover_job_run(struct driftcover_job *job, double radius,
                                          struct driftcover_result **result);

/* Takes NULL too. */
void driftcover_result_free(struct driftcover_result *result);

/* The share of the curves' length that is covered; exactly 1 for a full cover. */
double driftcover_result_covered_fraction(const struct driftcover_result *result);

size_t driftcover_result_center_count(const struct driftcover_result *result);

/* The vertices of a center, laid out like a curve's points; they belong to the result. Center 0
 * adds the most coverage, center 1 the most after that, and so on. A center that is a point has
 * two equal vertices. NULL, and a count of 0, if there is no such center. */
const double *driftcover_result_center(const struct driftcover_result *result, size_t center,
                                       size_t *vertex_count);

size_t driftcover_result_subtrajectory_count(const struct driftcover_result *result);

/* They are ordered by curve, then by `from`. DRIFTCOVER_ERROR_INVALID if there is no such one. */
enum driftcover_status driftcover_result_subtrajectory(const struct driftcover_result *result,
                                                       size_t index,
                                                       struct driftcover_subtrajectory *piece);

#ifdef __cplusplus
}
#endif

#endif
