/* Covers that are chosen on a sample. */
#include "tests/cover/fixtures.h"

#include "cover/sample.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/scratch.h"

#include <math.h>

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

TEST_LOOP(a_sample_keeps_all_where_few_pass_and_the_quota_where_many_do, 0, 3)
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
    struct dc_target_store store = store_of(&targets, &options);
    options.least_saved_edges = 0;
    ASSERT_OK(dc_sample_gather(&store, &options, NULL, QUOTA, &pieces, &error));
    size_t lone = 0;
    for (size_t piece = 0; piece < pieces.curves.count; piece++)
        lone += dc_curves_points(&pieces.curves, piece)[0] > 1;
    ck_assert_uint_eq(lone, LONE);
    ck_assert_double_eq_tol((double)(pieces.curves.count - lone), QUOTA, 30);
    double weight = 0;
    for (size_t edge = 0; edge < dc_curves_vertex_count(&pieces.curves); edge++)
        weight += pieces.vertices[edge].weight;
    ck_assert_double_eq_tol(weight, CROWD + LONE, 0.3 * CROWD);
    dc_target_store_free(&store);
    dc_targets_free(&targets);
    dc_targets_free(&pieces);
}

TEST_LOOP(covers_are_true_and_whole_and_more_effort_gives_no_more_centers, 0, 4)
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

TEST_LOOP(threads_kernels_and_files_change_nothing_and_given_centers_stay, 0, 2)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 2, 900, 14, 2), given = {.dim = 2};
    ck_assert(dc_curves_add(&given, (double[]){90, 90, 95, 90}, 2) == DC_OK);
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
    options.storage = (struct dc_storage){scratch_path(""), 3000};
    struct dc_clustering other = checked_cluster(&curves, &options);
    ck_assert(same_result(&first, &other));
    dc_clustering_free(&first);
    dc_clustering_free(&other);
    dc_curves_free(&given);
    dc_curves_free(&curves);
}

static const struct {
    double coverage, min_span;
    size_t max_centers, min_drifters;
} LIMITS[] = {{0.5, 0, 0, 0}, {0.999, 0, 0, 0}, {1, 0, 6, 0}, {1, 3, 0, 0}, {0.9, 0, 0, 4}};

TEST_CASES(partial_covers_keep_their_limits_and_lose_little, LIMITS)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 2, 3000, 10, 1);
    struct dc_cover_options options = sampling(2, DC_EFFORT_QUICK);
    options.coverage = LIMITS[_i].coverage;
    options.min_span = LIMITS[_i].min_span;
    options.max_centers = LIMITS[_i].max_centers;
    options.min_drifters = LIMITS[_i].min_drifters;
    struct dc_clustering result = checked_cluster(&curves, &options);
    options.least_saved_edges = SIZE_MAX;
    struct dc_clustering plain = checked_cluster(&curves, &options);
    ck_assert(!same_result(&result, &plain));
    size_t count = result.centers.count;
    if (options.coverage < 1) {
        ck_assert_double_ge(result.order.covered_share, options.coverage);
        ck_assert(count == 1 ||
                  result.order.centers[count - 2].cumulative_share < options.coverage);
    } else {
        ck_assert_double_ge(result.order.covered_share, 0.9 * plain.order.covered_share);
    }
    ck_assert(!options.max_centers || count == options.max_centers);
    for (size_t center = 0; center < count; center++) {
        ck_assert_uint_ge(result.order.centers[center].drifters, options.min_drifters);
        ck_assert_double_ge(dc_curve_span(dc_curves_points(&result.centers, center),
                                          dc_curves_size(&result.centers, center), 2),
                            options.min_span);
    }
    dc_clustering_free(&result);
    dc_clustering_free(&plain);
    dc_curves_free(&curves);
}

/* The length that the centers from `first` to `last` cover. The rows are by curve and `from`. */
static double covered_by(const struct dc_clustering *result, size_t first, size_t last)
{
    double sum = 0, reached = 0;
    for (size_t i = 0, curve = SIZE_MAX; i < result->subtrajectory_count; i++) {
        const struct dc_subtrajectory *piece = &result->subtrajectories[i];
        if (piece->center < first || piece->center > last)
            continue;
        reached = piece->curve == curve ? reached : 0;
        curve = piece->curve;
        sum += fmax(0, piece->to_length - fmax(reached, piece->from_length));
        reached = fmax(reached, piece->to_length);
    }
    return sum;
}

TEST_LOOP(lengths_and_shares_are_exact_though_the_order_comes_from_a_sample, 0, 4)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 2, 400, 20, 3);
    struct dc_cover_options options = options_for(2, 3, DC_EFFORT_QUICK);
    options.coverage = _i % 2 ? 0.9 : 1;
    options.most_held_rows = _i < 2 ? 200 : SIZE_MAX;
    struct dc_clustering result = checked_cluster(&curves, &options);
    ck_assert_uint_gt(result.subtrajectory_count, 600);
    double total = 0, before = 0, last_gain = INFINITY;
    for (size_t curve = 0; curve < curves.count; curve++)
        total +=
            dc_curve_length(dc_curves_points(&curves, curve), dc_curves_size(&curves, curve), 2);
    for (size_t center = 0; center < result.centers.count; center++) {
        struct dc_ordered_center found = result.order.centers[center];
        ck_assert_double_eq_tol(found.covered_length, covered_by(&result, center, center), 1e-8);
        ck_assert_double_eq_tol(found.cumulative_share, covered_by(&result, 0, center) / total,
                                1e-11);
        ck_assert(_i < 2 || found.cumulative_share - before <= last_gain + 1e-11);
        last_gain = found.cumulative_share - before;
        before = found.cumulative_share;
    }
    dc_clustering_free(&result);
    dc_curves_free(&curves);
}

TEST_LOOP(a_crowded_steady_current_gets_one_center, 0, 2)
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
    ck_assert_uint_eq(whole_cover_size(&curves, &options), 1);
    dc_curves_free(&curves);
}

TEST(any_allocation_may_fail)
{
    struct dc_random random = {1};
    struct dc_curves curves = random_walks(&random, 2, 600, 8, 1);
    for (enum dc_effort effort = DC_EFFORT_QUICK; effort <= DC_EFFORT_NORMAL; effort++) {
        struct dc_cover_options options = sampling(2, effort);
        options.least_saved_edges = 100;
        ck_assert(is_sampled(&curves, options));
        long runs = 0;
        for (bool failed = true; failed; runs++) {
            struct dc_clustering result;
            struct dc_error error;
            fail_new_allocation(effort == DC_EFFORT_QUICK ? 4 : 1);
            enum dc_status status = dc_cluster_in_memory(&curves, &options, NULL, &result, &error);
            failed = allocation_failed();
            ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
            dc_clustering_free(&result);
        }
        ck_assert_int_gt(runs, 10);
    }
    dc_curves_free(&curves);
}
