/* The public header, held against the plain Fréchet decision. */
#include "driftcover.h"

#include "base/memory.h"
#include "base/random.h"
#include "cover/geometry/curves.h"
#include "cover/geometry/frechet.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"

#include <math.h>
#include <string.h>

#define RADIUS 2.5

static const size_t dimensions[] = {1, 2, 3, 7};

/* The first walk is a single point. */
static struct dc_curves make_walks(size_t dim, size_t count)
{
    struct dc_random random = {dim};
    struct dc_curves walks = {.dim = dim};
    for (size_t walk = 0; walk < count; walk++) {
        size_t size = 1 + 8 * walk;
        double *points = dc_curves_add_blank(&walks, size);
        ck_assert_ptr_nonnull(points);
        for (size_t i = 0; i < size * dim; i++)
            points[i] = (i < dim ? 0 : points[i - dim]) + dc_random_between(&random, -1, 2);
    }
    return walks;
}

static enum driftcover_status add_all(struct driftcover_job *job, const struct dc_curves *curves)
{
    enum driftcover_status status = DRIFTCOVER_OK;
    for (size_t i = 0; i < curves->count && status == DRIFTCOVER_OK; i++)
        status =
            driftcover_job_add_curve(job, dc_curves_points(curves, i), dc_curves_size(curves, i));
    return status;
}

static struct driftcover_job *make_job(size_t dim)
{
    struct dc_curves walks = make_walks(dim, 10);
    struct driftcover_job *job = driftcover_job_new(dim);
    ck_assert_ptr_nonnull(job);
    ck_assert_int_eq(add_all(job, &walks), DRIFTCOVER_OK);
    dc_curves_free(&walks);
    return job;
}

static struct driftcover_result *run(struct driftcover_job *job)
{
    struct driftcover_result *result = NULL;
    ck_assert_msg(driftcover_job_run(job, RADIUS, &result) == DRIFTCOVER_OK, "%s",
                  driftcover_job_error(job));
    ck_assert_str_eq(driftcover_job_error(job), "");
    return result;
}

static void expect_failure(struct driftcover_job *job, double radius, enum driftcover_status status,
                           const char *word)
{
    struct driftcover_result *result = (struct driftcover_result *)job;
    ck_assert_int_eq(driftcover_job_run(job, radius, &result), status);
    ck_assert_ptr_null(result);
    ck_assert_msg(strstr(driftcover_job_error(job), word), "%s", driftcover_job_error(job));
}

static void expect_near_center(const struct driftcover_result *result,
                               const struct dc_curves *walks, struct driftcover_subtrajectory piece)
{
    struct dc_error error;
    struct dc_curves cut = {.dim = walks->dim};
    ck_assert(dc_curves_add_piece(&cut, dc_curves_points(walks, piece.curve), piece.from,
                                  piece.to) == DC_OK);
    size_t count = 0;
    const double *center = driftcover_result_center(result, piece.center, &count);
    ck_assert(count >= 2 && count <= 4);
    ck_assert_double_le(piece.distance, RADIUS);
    bool within = false;
    /* The oracle rounds too, and a distance may be 0. */
    ASSERT_OK(dc_frechet_within(center, count, cut.coords, dc_curves_size(&cut, 0), cut.dim,
                                piece.distance + 1e-6, &within));
    ck_assert(within);
    dc_curves_free(&cut);
}

TEST_CASES(every_point_is_on_a_piece_near_its_center, dimensions)
{
    struct dc_curves walks = make_walks(dimensions[_i], 10);
    struct driftcover_job *job = make_job(walks.dim);
    driftcover_job_set_max_edges(job, 3);
    struct driftcover_result *result = run(job);
    driftcover_job_free(job);

    size_t index = 0;
    for (size_t curve = 0; curve < walks.count; curve++) {
        double reached = -1;
        struct driftcover_subtrajectory piece;
        while (driftcover_result_subtrajectory(result, index, &piece) == DRIFTCOVER_OK &&
               piece.curve == curve) {
            ck_assert_double_le(piece.from, fmax(reached, 0));
            expect_near_center(result, &walks, piece);
            reached = fmax(reached, piece.to);
            index++;
        }
        ck_assert_double_eq(reached, (double)dc_curves_size(&walks, curve) - 1);
    }
    ck_assert_uint_eq(index, driftcover_result_subtrajectory_count(result));
    ck_assert_double_eq(driftcover_result_covered_fraction(result), 1);
    size_t count = 1;
    ck_assert_ptr_null(
        driftcover_result_center(result, driftcover_result_center_count(result), &count));
    ck_assert_uint_eq(count, 0);
    driftcover_result_free(result);
    dc_curves_free(&walks);
}

static size_t count_centers(struct driftcover_job *job, double *covered)
{
    struct driftcover_result *result = run(job);
    size_t count = driftcover_result_center_count(result);
    *covered = driftcover_result_covered_fraction(result);
    driftcover_result_free(result);
    return count;
}

TEST(a_job_runs_again_with_other_settings)
{
    struct driftcover_job *job = make_job(2);
    double covered = 0;
    driftcover_job_set_seed(job, 7);
    driftcover_job_set_effort(job, DRIFTCOVER_EFFORT_QUICK);
    size_t quick = count_centers(job, &covered);
    driftcover_job_set_threads(job, 3);
    ck_assert_uint_eq(count_centers(job, &covered), quick);
    driftcover_job_set_effort(job, DRIFTCOVER_EFFORT_BEST);
    size_t best = count_centers(job, &covered);
    ck_assert_uint_le(best, quick);

    driftcover_job_set_coverage(job, 0.5);
    ck_assert_uint_lt(count_centers(job, &covered), best);
    ck_assert(covered >= 0.5 && covered < 1);
    driftcover_job_set_coverage(job, 1);
    driftcover_job_set_max_centers(job, 2);
    ck_assert_uint_eq(count_centers(job, &covered), 2);
    driftcover_job_free(job);
}

TEST(bad_curves_are_refused_and_leave_the_job_as_it_was)
{
    ck_assert_ptr_null(driftcover_job_new(0));
    struct driftcover_job *job = driftcover_job_new(2);
    double points[] = {0, 0, 1, NAN};
    ck_assert_int_eq(driftcover_job_add_curve(job, points, 0), DRIFTCOVER_ERROR_INVALID);
    ck_assert_int_eq(driftcover_job_add_curve(job, points, SIZE_MAX), DRIFTCOVER_ERROR_INVALID);
    ck_assert_int_eq(driftcover_job_add_curve(job, points, 2), DRIFTCOVER_ERROR_INVALID);
    ck_assert_ptr_nonnull(strstr(driftcover_job_error(job), "point 1 of curve 0"));
    expect_failure(job, RADIUS, DRIFTCOVER_ERROR_INVALID, "no curves");

    points[3] = 1e300;
    ck_assert_int_eq(driftcover_job_add_curve(job, points, 2), DRIFTCOVER_OK);
    expect_failure(job, RADIUS, DRIFTCOVER_ERROR_INVALID, "radius");
    driftcover_job_free(job);
}

TEST(bad_settings_are_named)
{
    struct driftcover_job *job = make_job(2);
    const double radii[] = {0, -1, NAN, INFINITY};
    for (size_t i = 0; i < DC_COUNT(radii); i++)
        expect_failure(job, radii[i], DRIFTCOVER_ERROR_INVALID, "radius");
    driftcover_job_set_threads(job, 0);
    expect_failure(job, RADIUS, DRIFTCOVER_ERROR_INVALID, "thread");
    driftcover_job_set_threads(job, 1);
    driftcover_job_set_coverage(job, 1.5);
    expect_failure(job, RADIUS, DRIFTCOVER_ERROR_INVALID, "coverage");
    driftcover_job_set_coverage(job, 1);
    driftcover_job_set_max_edges(job, 0);
    expect_failure(job, RADIUS, DRIFTCOVER_ERROR_INVALID, "edge");
    driftcover_job_set_effort(job, (enum driftcover_effort)3);
    expect_failure(job, RADIUS, DRIFTCOVER_ERROR_INVALID, "effort");
    driftcover_job_free(job);
}

static int count_down(void *context)
{
    return --*(int *)context < 0;
}

TEST(a_cancelled_job_can_run_again)
{
    struct driftcover_job *job = make_job(2);
    int calls = 3;
    driftcover_job_set_cancel(job, count_down, &calls);
    expect_failure(job, RADIUS, DRIFTCOVER_ERROR_CANCELLED, "");
    driftcover_job_set_cancel(job, NULL, NULL);
    driftcover_result_free(run(job));
    driftcover_job_free(job);
}

TEST(every_failed_allocation_is_reported)
{
    struct dc_curves walks = make_walks(2, 3);
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        fail_allocation_after(successes);
        struct driftcover_result *result = NULL;
        struct driftcover_job *job = driftcover_job_new(2);
        enum driftcover_status status = job ? add_all(job, &walks) : DRIFTCOVER_ERROR_MEMORY;
        if (status == DRIFTCOVER_OK)
            status = driftcover_job_run(job, RADIUS, &result);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DRIFTCOVER_ERROR_MEMORY : DRIFTCOVER_OK);
        ck_assert(failed == (result == NULL));
        driftcover_result_free(result);
        driftcover_job_free(job);
    }
    ck_assert_int_gt(successes, 3);
    dc_curves_free(&walks);
}
