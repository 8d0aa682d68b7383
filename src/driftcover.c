#include "config.h"

#include "driftcover.h"

#include "base/memory.h"
#include "cover/solve/in_memory.h"

#include <math.h>

struct driftcover_job {
    struct dc_curves curves;
    struct dc_cover_options options;
    enum driftcover_effort effort;
    int (*should_stop)(void *context);
    void *stop_context;
    struct dc_error error;
};

struct driftcover_result {
    struct dc_clustering clustering;
};

const char *driftcover_version(void)
{
    return PACKAGE_VERSION;
}

struct driftcover_job *driftcover_job_new(size_t dimension)
{
    struct driftcover_job *job = dimension > 0 ? dc_alloc_zero(1, sizeof *job) : NULL;
    if (job) {
        job->curves.dim = dimension;
        job->options = dc_cover_defaults();
        job->options.threads = 1;
        job->effort = DRIFTCOVER_EFFORT_NORMAL;
    }
    return job;
}

void driftcover_job_free(struct driftcover_job *job)
{
    if (job)
        dc_curves_free(&job->curves);
    free(job);
}

const char *driftcover_job_error(const struct driftcover_job *job)
{
    return job->error.message;
}

/* The public values are fixed for ever; the private ones are free to change. */
static enum driftcover_status publish(struct driftcover_job *job, enum dc_status status)
{
    switch (status) {
    case DC_OK:
        job->error.message[0] = '\0';
        return DRIFTCOVER_OK;
    case DC_ERROR_USAGE:
    case DC_ERROR_INPUT:
        return DRIFTCOVER_ERROR_INVALID;
    case DC_ERROR_MEMORY:
    case DC_ERROR_TOO_LARGE:
        dc_error_set(&job->error, "%s", dc_error_text(status, &job->error));
        return DRIFTCOVER_ERROR_MEMORY;
    case DC_ERROR_CANCELLED:
        return DRIFTCOVER_ERROR_CANCELLED;
    default:
        return DRIFTCOVER_ERROR_INTERNAL;
    }
}

static enum dc_status add_curve(struct dc_curves *curves, const double *coordinates,
                                size_t point_count, struct dc_error *error)
{
    if (point_count == 0 || !coordinates)
        return DC_FAIL(error, DC_ERROR_INPUT, "curve %zu has no points. Leave it out",
                       curves->count);
    if (point_count > SIZE_MAX / sizeof(double) / curves->dim)
        return DC_FAIL(error, DC_ERROR_INPUT, "curve %zu cannot have %zu points. Check the count",
                       curves->count, point_count);
    for (size_t i = 0; i < point_count * curves->dim; i++)
        if (!isfinite(coordinates[i]))
            return DC_FAIL(
                error, DC_ERROR_INPUT,
                "point %zu of curve %zu is not finite. Drop it, or split the curve there",
                i / curves->dim, curves->count);
    return dc_curves_add(curves, coordinates, point_count);
}

enum driftcover_status driftcover_job_add_curve(struct driftcover_job *job,
                                                const double *coordinates, size_t point_count)
{
    return publish(job, add_curve(&job->curves, coordinates, point_count, &job->error));
}

void driftcover_job_set_max_edges(struct driftcover_job *job, size_t max_edges)
{
    job->options.max_edges = max_edges;
}

void driftcover_job_set_effort(struct driftcover_job *job, enum driftcover_effort effort)
{
    job->effort = effort;
}

void driftcover_job_set_max_centers(struct driftcover_job *job, size_t max_centers)
{
    job->options.max_centers = max_centers;
}

void driftcover_job_set_coverage(struct driftcover_job *job, double share)
{
    job->options.coverage = share;
}

void driftcover_job_set_seed(struct driftcover_job *job, uint64_t seed)
{
    job->options.seed = seed;
}

void driftcover_job_set_threads(struct driftcover_job *job, int threads)
{
    job->options.threads = threads;
}

void driftcover_job_set_cancel(struct driftcover_job *job, int (*should_stop)(void *context),
                               void *context)
{
    job->should_stop = should_stop;
    job->stop_context = context;
}

static bool is_cancelled(void *context)
{
    const struct driftcover_job *job = context;
    return job->should_stop && job->should_stop(job->stop_context) != 0;
}

static enum dc_status settle_options(struct driftcover_job *job, double radius)
{
    static const enum dc_effort efforts[] = {[DRIFTCOVER_EFFORT_QUICK] = DC_EFFORT_QUICK,
                                             [DRIFTCOVER_EFFORT_NORMAL] = DC_EFFORT_NORMAL,
                                             [DRIFTCOVER_EFFORT_BEST] = DC_EFFORT_BEST};
    if ((size_t)job->effort >= DC_COUNT(efforts))
        return DC_FAIL(&job->error, DC_ERROR_USAGE,
                       "there is no effort %d. Use a value of enum driftcover_effort",
                       (int)job->effort);
    job->options.effort = efforts[job->effort];
    dc_cover_split(&job->options, radius);
    return dc_cover_check(&job->options, &job->error);
}

static enum dc_status cluster(struct driftcover_job *job, double radius,
                              struct driftcover_result **made)
{
    if (job->curves.count == 0)
        return DC_FAIL(&job->error, DC_ERROR_INPUT, "the job has no curves. Add one first");
    DC_TRY(settle_options(job, radius));
    struct driftcover_result *result = dc_alloc_zero(1, sizeof *result);
    DC_TRY(DC_ALLOCATED(result));
    struct dc_monitor monitor = {.cancelled = is_cancelled, .context = job};
    enum dc_status status = dc_cluster_in_memory(&job->curves, &job->options, &monitor,
                                                 &result->clustering, &job->error);
    if (status == DC_OK)
        *made = result;
    else
        driftcover_result_free(result);
    return status;
}

enum driftcover_status driftcover_job_run(struct driftcover_job *job, double radius,
                                          struct driftcover_result **result)
{
    *result = NULL;
    return publish(job, cluster(job, radius, result));
}

void driftcover_result_free(struct driftcover_result *result)
{
    if (result)
        dc_clustering_free(&result->clustering);
    free(result);
}

double driftcover_result_covered_fraction(const struct driftcover_result *result)
{
    return result->clustering.order.covered_share;
}

size_t driftcover_result_center_count(const struct driftcover_result *result)
{
    return result->clustering.centers.count;
}

const double *driftcover_result_center(const struct driftcover_result *result, size_t center,
                                       size_t *vertex_count)
{
    const struct dc_curves *centers = &result->clustering.centers;
    bool exists = center < centers->count;
    *vertex_count = exists ? dc_curves_size(centers, center) : 0;
    return exists ? dc_curves_points(centers, center) : NULL;
}

size_t driftcover_result_subtrajectory_count(const struct driftcover_result *result)
{
    return result->clustering.subtrajectory_count;
}

enum driftcover_status driftcover_result_subtrajectory(const struct driftcover_result *result,
                                                       size_t index,
                                                       struct driftcover_subtrajectory *piece)
{
    if (index >= result->clustering.subtrajectory_count)
        return DRIFTCOVER_ERROR_INVALID;
    const struct dc_subtrajectory *subtrajectory = &result->clustering.subtrajectories[index];
    *piece = (struct driftcover_subtrajectory){.center = subtrajectory->center,
                                               .curve = subtrajectory->curve,
                                               .from = subtrajectory->from,
                                               .to = subtrajectory->to,
                                               .distance = subtrajectory->distance};
    return DRIFTCOVER_OK;
}
