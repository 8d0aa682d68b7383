/* Covers that are chosen on a sample. */
#include "tests/cover/fixtures.h"

#include "cover/sample.h"
#include "tests/support/failing_allocator.h"

#include <string.h>

static struct dc_cover_options sampling(double radius, enum dc_effort effort)
{
    struct dc_cover_options options = options_for(radius, 3, effort);
    options.least_saved_edges = 400;
    return options;
}

static bool is_sampled(const struct dc_curves *curves, struct dc_cover_options options)
{
    struct dc_clustering sampled = checked_cluster(curves, &options);
    options.least_saved_edges = SIZE_MAX;
    struct dc_clustering plain = checked_cluster(curves, &options);
    bool differ = !same_result(&sampled, &plain);
    dc_clustering_free(&sampled);
    dc_clustering_free(&plain);
    return differ;
}

START_TEST(a_sample_keeps_all_where_few_pass_and_the_quota_where_many_do)
{
    enum {
        CROWD = 2000,
        LONE = 50,
        QUOTA = 100
    };
    struct dc_cover_options options = options_for(1, 3, DC_EFFORT_QUICK);
    options.seed = (uint64_t)_i;
    struct dc_targets targets = {.curves.dim = 2}, pieces = {.curves.dim = 2};
    struct dc_error error;
    for (uint32_t curve = 0; curve < CROWD + LONE; curve++) {
        double x = curve < CROWD ? 0.5 : 10.0 * curve;
        ASSERT_OK(
            dc_targets_add(&targets, (double[]){x, 0.5, x + 1, 0.5}, 2, curve, &options, &error));
    }
    bool is_chosen[2 * (CROWD + LONE)];
    struct dc_thinning thinning;
    ck_assert(dc_sample_thin(&targets, &options, QUOTA, memset(is_chosen, true, sizeof is_chosen),
                             &thinning));
    ck_assert(dc_sample_cut(&targets, is_chosen, &pieces));
    size_t lone = 0;
    for (size_t piece = 0; piece < pieces.curves.count; piece++)
        lone += dc_curves_points(&pieces.curves, piece)[0] > 1;
    ck_assert_uint_eq(lone, LONE);
    ck_assert_double_eq_tol((double)(pieces.curves.count - lone), QUOTA, 30);
    free(thinning.cells);
    dc_targets_free(&targets);
    dc_targets_free(&pieces);
}
END_TEST

START_TEST(covers_are_true_and_whole_and_more_effort_gives_no_more_centers)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 2 + (size_t)_i % 2, _i % 2 ? 900 : 400, 10, 1);
    size_t before = SIZE_MAX;
    for (enum dc_effort effort = DC_EFFORT_QUICK;
         effort <= (_i < 2 ? DC_EFFORT_BEST : DC_EFFORT_NORMAL); effort++) {
        struct dc_cover_options options = sampling(2.5, effort);
        options.split_is_own = _i != 1;
        size_t count = whole_cover_size(&curves, &options);
        ck_assert_uint_le(count, before);
        before = count;
    }
    ck_assert(is_sampled(&curves, sampling(2.5, DC_EFFORT_NORMAL)));
    dc_curves_free(&curves);
}
END_TEST

START_TEST(threads_and_kernels_change_nothing_and_given_centers_stay)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 2, 900, 14, 2), given = {.dim = 2};
    ck_assert(dc_curves_add(&given, (double[]){90, 90, 95, 90}, 2));
    struct dc_cover_options options = sampling(2, DC_EFFORT_NORMAL);
    options.given = &given;
    options.kernel = DC_KERNEL_PLAIN;
    struct dc_clustering first = checked_cluster(&curves, &options);
    ck_assert_uint_eq(first.order.gap_count, 0);
    size_t kept = 0;
    for (size_t center = 0; center < first.centers.count; center++)
        kept += dc_curves_points(&first.centers, center)[0] == 90;
    ck_assert_uint_eq(kept, 1);
    enum dc_kernel_kind kernel = _i == 0 ? DC_KERNEL_AVX2 : DC_KERNEL_AVX512;
    options.kernel = dc_kernel_find(kernel, 2) ? kernel : DC_KERNEL_PLAIN;
    options.threads = _i == 0 ? 2 : 7;
    struct dc_clustering other = checked_cluster(&curves, &options);
    ck_assert(same_result(&first, &other));
    dc_clustering_free(&first);
    dc_clustering_free(&other);
    dc_curves_free(&given);
    dc_curves_free(&curves);
}
END_TEST

START_TEST(a_crowded_steady_current_gets_one_center)
{
    enum {
        SIZE = 4
    };
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = {.dim = 2};
    for (int curve = 0; curve < 1000; curve++) {
        double *points = dc_curves_add_blank(&curves, SIZE);
        ck_assert_ptr_nonnull(points);
        for (size_t i = 0; i < SIZE; i++) {
            points[2 * i] = 20.0 * (double)i + dc_random_between(&random, -0.3, 0.3);
            points[2 * i + 1] = 10.0 * (double)(i % 2) + dc_random_between(&random, -0.3, 0.3);
        }
    }
    struct dc_cover_options options = sampling(1, DC_EFFORT_QUICK);
    ck_assert(!is_sampled(&curves, options));
    ck_assert_uint_eq(whole_cover_size(&curves, &options), 1);
    dc_curves_free(&curves);
}
END_TEST

START_TEST(any_allocation_may_fail)
{
    struct dc_random random = {1};
    struct dc_curves curves = random_walks(&random, 2, 600, 8, 1);
    struct dc_cover_options options = sampling(2, (enum dc_effort)_i);
    options.least_saved_edges = 100;
    ck_assert(is_sampled(&curves, options));
    long successes = 0;
    for (bool failed = true; failed; successes += _i == 0 ? 3 : 151) {
        struct dc_clustering result;
        struct dc_error error;
        fail_allocation_after(successes);
        enum dc_status status = dc_cluster_in_memory(&curves, &options, NULL, &result, &error);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
        dc_clustering_free(&result);
    }
    ck_assert_int_gt(successes, 300);
    dc_curves_free(&curves);
}
END_TEST

TEST_SUITE(TCase *tests)
{
    tcase_add_loop_test(tests, a_sample_keeps_all_where_few_pass_and_the_quota_where_many_do, 0, 3);
    tcase_add_loop_test(tests, covers_are_true_and_whole_and_more_effort_gives_no_more_centers, 0,
                        4);
    tcase_add_loop_test(tests, threads_and_kernels_change_nothing_and_given_centers_stay, 0, 2);
    tcase_add_loop_test(tests, a_crowded_steady_current_gets_one_center, 0, 2);
    tcase_add_loop_test(tests, any_allocation_may_fail, 0, 2);
}
