#include "tests/cover/fixtures.h"

#include "cover/geometry/kernel.h"

#include <math.h>
#include <string.h>

TEST_LOOP(random_covers_are_true_and_whole, 0, 42)
{
    static const size_t dims[] = {1, 2, 3, 2, 3, 5, 17};
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, dims[(size_t)_i % DC_COUNT(dims)], 12, 80, 8);
    struct dc_cover_options options =
        options_for(exp(dc_random_between(&random, -3, 3)), 1 + dc_random_below(&random, 20),
                    _i % 2 ? DC_EFFORT_NORMAL : DC_EFFORT_QUICK);
    if (_i % 3 == 0)
        options.delta_simp =
            _i % 9 == 0 ? 0 : options.delta_free * dc_random_between(&random, 0, 3);
    ck_assert_uint_gt(whole_cover_size(&curves, &options), 0);
    dc_curves_free(&curves);
}

TEST_LOOP(radii_from_100_m_to_2000_km_hold_far_from_the_origin, 0, 4)
{
    static const double radii_km[] = {0.1, 2, 40, 2000};
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 3, 10, 100, 5);
    for (size_t i = 0; i < 3 * dc_curves_vertex_count(&curves); i++)
        curves.coords[i] = 3700 + 20 * curves.coords[i];
    struct dc_cover_options options = options_for(radii_km[_i], 4, DC_EFFORT_NORMAL);
    ck_assert_uint_gt(whole_cover_size(&curves, &options), 0);
    dc_curves_free(&curves);
}

TEST_LOOP(curves_of_no_length_get_a_center_each, 0, 3)
{
    const double at_rest[] = {5, 5, 5, 5, 5, 5}, one[] = {50, 0}, two[] = {0, 50, 0, 90};
    struct dc_curves curves = {.dim = 2};
    struct dc_cover_options options = options_for(1, 3, (enum dc_effort)_i);
    ck_assert_uint_eq(whole_cover_size(&curves, &options), 0);
    ck_assert(dc_curves_add(&curves, at_rest, 3) == DC_OK);
    ck_assert_uint_eq(whole_cover_size(&curves, &options), 1);
    ck_assert(dc_curves_add(&curves, one, 1) == DC_OK &&
              dc_curves_add(&curves, at_rest, 2) == DC_OK);
    ck_assert_uint_eq(whole_cover_size(&curves, &options), 2);
    ck_assert(dc_curves_add(&curves, two, 2) == DC_OK);
    ck_assert_uint_eq(whole_cover_size(&curves, &options), 3);
    dc_curves_free(&curves);
}

/* Noisy copies of a few zigzags that lie across one another. */
TEST_LOOP(planted_patterns_are_recovered, 0, 4)
{
    enum {
        PATTERNS = 7,
        COPIES = 15,
        EDGES = 4,
        STEPS = 25,
        SIZE = EDGES * STEPS + 1
    };
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = {.dim = 2 + (size_t)_i % 2};
    for (int pattern = 0; pattern < PATTERNS; pattern++) {
        double corners[3 * (EDGES + 1)];
        for (size_t i = 0; i < DC_COUNT(corners); i++)
            corners[i] = dc_random_between(&random, 0, 40);
        for (int copy = 0; copy < COPIES; copy++) {
            double *points = dc_curves_add_blank(&curves, SIZE);
            ck_assert_ptr_nonnull(points);
            for (size_t i = 0; i < SIZE; i++)
                dc_curve_point_at(corners, curves.dim, (double)i / STEPS, points + i * curves.dim);
            for (size_t i = 0; i < SIZE * curves.dim; i++)
                points[i] += dc_random_between(&random, -0.15, 0.15);
        }
    }
    struct dc_cover_options options = options_for(1, EDGES, DC_EFFORT_QUICK);
    ck_assert_uint_le(whole_cover_size(&curves, &options), PATTERNS + 2);
    options.effort = DC_EFFORT_NORMAL;
    ck_assert_uint_eq(whole_cover_size(&curves, &options), PATTERNS);
    dc_curves_free(&curves);
}

TEST(a_long_curve_is_its_own_center_if_edges_are_free)
{
    struct dc_curves curves = {.dim = 2};
    double *points = dc_curves_add_blank(&curves, 2000);
    ck_assert_ptr_nonnull(points);
    for (size_t i = 0; i < 2000; i++) {
        points[2 * i] = (double)i;
        points[2 * i + 1] = (double)(i % 2);
    }
    struct dc_cover_options options = options_for(0.01, 1000000, DC_EFFORT_QUICK);
    ck_assert_uint_eq(whole_cover_size(&curves, &options), 1);
    dc_curves_free(&curves);
}

TEST_LOOP(more_effort_never_gives_more_centers, 0, 2)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 2, 12, 80, 6);
    size_t counts[3];
    for (enum dc_effort effort = DC_EFFORT_QUICK; effort <= DC_EFFORT_BEST; effort++) {
        struct dc_cover_options options = options_for(1.5, 2, effort);
        options.split_is_own = _i % 2;
        counts[effort] = whole_cover_size(&curves, &options);
    }
    ck_assert_uint_lt(counts[DC_EFFORT_NORMAL], counts[DC_EFFORT_QUICK]);
    ck_assert_uint_le(counts[DC_EFFORT_BEST], counts[DC_EFFORT_NORMAL]);
    dc_curves_free(&curves);
}

TEST_LOOP(only_the_seed_changes_the_result, 0, 3)
{
    static const size_t dims[] = {2, 3, 18};
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, dims[_i], 30, 90, 12);
    struct dc_cover_options options = options_for(1.2, 2, DC_EFFORT_NORMAL);
    options.kernel = DC_KERNEL_PLAIN;
    struct dc_clustering first = checked_cluster(&curves, &options);
    /* Enough for several regions, which threads then share. */
    ck_assert_uint_gt(first.centers.count, 50);
    for (int variant = 0; variant < 3; variant++) {
        enum dc_kernel_kind kernel = variant == 0 ? DC_KERNEL_AVX2 : DC_KERNEL_AVX512;
        options.kernel = dc_kernel_find(kernel, curves.dim) ? kernel : DC_KERNEL_PLAIN;
        options.threads = variant == 0 ? 2 : 7;
        options.seed += variant == 2;
        struct dc_clustering other = checked_cluster(&curves, &options);
        ck_assert(same_result(&first, &other) == (variant < 2));
        dc_clustering_free(&other);
    }
    dc_clustering_free(&first);
    dc_curves_free(&curves);
}

static bool are_whole_without(const struct dc_curves *curves, const struct dc_curves *centers,
                              size_t left_out, struct dc_cover_options options)
{
    struct dc_curves others = {.dim = centers->dim};
    for (size_t center = 0; center < centers->count; center++)
        ck_assert(center == left_out || dc_curves_add_from(&others, centers, center) == DC_OK);
    options.given = &others;
    options.match_only = true;
    struct dc_clustering result = checked_cluster(curves, &options);
    bool whole = result.order.gap_count == 0;
    dc_clustering_free(&result);
    dc_curves_free(&others);
    return whole;
}

TEST_LOOP(no_center_is_redundant, 0, 60)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = random_walks(&random, 2, 3, 60, 8);
    struct dc_cover_options options = options_for(1.5, 1, (enum dc_effort)(_i % 4 == 0));
    options.delta_simp = 0;
    struct dc_clustering result = checked_cluster(&curves, &options);
    for (size_t center = 0; center < result.centers.count; center++)
        ck_assert(!are_whole_without(&curves, &result.centers, center, options));
    dc_clustering_free(&result);
    dc_curves_free(&curves);
}

TEST_LOOP(any_allocation_may_fail, 0, 2)
{
    struct dc_random random = {3};
    struct dc_curves curves = random_walks(&random, 2, 4, 16, 3);
    struct dc_curves given = {.dim = 2};
    ck_assert(dc_curves_add_piece(&given, curves.coords, 0, 0) == DC_OK);
    struct dc_cover_options options = options_for(0.7, 1, DC_EFFORT_NORMAL);
    options.given = &given;
    options.coverage = _i == 0 ? 1 : 0.5;
    ck_assert_int_gt(fail_each_allocation(&curves, &options), 50);
    dc_curves_free(&given);
    dc_curves_free(&curves);
}

TEST(work_can_be_cancelled_at_any_stage)
{
    struct dc_random random = {4};
    struct dc_curves curves = random_walks(&random, 2, 4, 30, 3);
    struct dc_cover_options options = options_for(0.7, 1, DC_EFFORT_NORMAL);
    ck_assert_int_gt(cancel_at_checks(&curves, &options, 3), 30);
    dc_curves_free(&curves);
}
