/* The ranking, early stops, limits on centers, and given centers. */
#include "tests/cover/fixtures.h"

#include <math.h>

static struct dc_curves walks_of_seed(int seed, size_t count)
{
    struct dc_random random = {(uint64_t)seed};
    return random_walks(&random, 2, count, 90, 8);
}

/* What the centers before `first_unused`, and the center `extra`, cover. */
static double covered_length(const struct dc_clustering *result, size_t first_unused, size_t extra)
{
    double length = 0, reached = 0;
    for (size_t i = 0; i < result->subtrajectory_count; i++) {
        const struct dc_subtrajectory *subtrajectory = &result->subtrajectories[i];
        if (i > 0 && subtrajectory->curve != subtrajectory[-1].curve)
            reached = 0;
        if (subtrajectory->center >= first_unused && subtrajectory->center != extra)
            continue;
        length += fmax(0, subtrajectory->to_length - fmax(reached, subtrajectory->from_length));
        reached = fmax(reached, subtrajectory->to_length);
    }
    return length;
}

TEST_LOOP(each_center_adds_the_most_of_those_left, 0, 3)
{
    struct dc_curves curves = walks_of_seed(_i, 15);
    struct dc_cover_options options = options_for(2, 3, DC_EFFORT_QUICK);
    options.max_centers = _i == 0 ? 0 : 12;
    struct dc_clustering result = checked_cluster(&curves, &options);
    double total = 0;
    for (size_t curve = 0; curve < curves.count; curve++)
        total +=
            dc_curve_length(dc_curves_points(&curves, curve), dc_curves_size(&curves, curve), 2);
    for (size_t center = 0; center < result.centers.count; center++) {
        const struct dc_ordered_center *ordered = &result.order.centers[center];
        double with_it = covered_length(&result, center, center);
        ck_assert_double_eq_tol(ordered->cumulative_share, with_it / total, 1e-9);
        ck_assert_double_eq_tol(ordered->covered_length, covered_length(&result, 0, center), 1e-9);
        for (size_t later = center + 1; later < result.centers.count; later++)
            ck_assert(covered_length(&result, center, later) <= with_it + 1e-9);
    }
    ck_assert(_i == 0 || (result.centers.count == 12 && result.order.covered_share < 1));
    dc_clustering_free(&result);
    dc_curves_free(&curves);
}

TEST_LOOP(coverage_stops_at_the_first_center_that_reaches_it, 0, 4)
{
    static const double shares[] = {0.01, 0.3, 0.8, 0.99};
    struct dc_curves curves = walks_of_seed(_i, 20);
    struct dc_cover_options options = options_for(1.5, 3, DC_EFFORT_NORMAL);
    options.coverage = shares[_i];
    struct dc_clustering result = checked_cluster(&curves, &options);
    size_t count = result.centers.count;
    ck_assert_double_ge(result.order.covered_share, options.coverage);
    ck_assert(count == 1 || result.order.centers[count - 2].cumulative_share < options.coverage);
    dc_clustering_free(&result);
    dc_curves_free(&curves);
}

TEST(a_limit_that_the_whole_cover_meets_leaves_it_whole)
{
    struct dc_curves curves = walks_of_seed(1, 15);
    struct dc_cover_options options = options_for(1.5, 2, DC_EFFORT_NORMAL);
    options.max_centers = whole_cover_size(&curves, &options);
    ck_assert_uint_eq(whole_cover_size(&curves, &options), options.max_centers);
    dc_curves_free(&curves);
}

TEST_LOOP(centers_have_the_least_span_and_drifters, 0, 4)
{
    struct dc_curves curves = walks_of_seed(_i, 60);
    struct dc_cover_options options = options_for(2, 4, DC_EFFORT_NORMAL);
    options.min_drifters = 3;
    options.min_span = 5;
    struct dc_clustering result = checked_cluster(&curves, &options);
    ck_assert_uint_gt(result.centers.count, 5);
    for (size_t center = 0; center < result.centers.count; center++) {
        size_t drifters = 0, last = SIZE_MAX;
        for (size_t i = 0; i < result.subtrajectory_count; i++) {
            if (result.subtrajectories[i].center == center &&
                result.subtrajectories[i].curve != last) {
                last = result.subtrajectories[i].curve;
                drifters++;
            }
        }
        ck_assert_uint_ge(drifters, 3);
        ck_assert_double_ge(dc_curve_span(dc_curves_points(&result.centers, center),
                                          dc_curves_size(&result.centers, center), 2),
                            5);
    }
    dc_clustering_free(&result);
    dc_curves_free(&curves);
}

TEST_LOOP(given_centers_cover_their_input_again_and_extend_to_more, 0, 3)
{
    struct dc_curves curves = walks_of_seed(_i, 10), more = walks_of_seed(_i, 20);
    struct dc_cover_options options = options_for(1.5, 3, DC_EFFORT_NORMAL);
    struct dc_clustering first = checked_cluster(&curves, &options);
    const double far_away[] = {900, 0, 910, 0};
    ck_assert(dc_curves_add(&first.centers, far_away, 2) == DC_OK);
    options.given = &first.centers;
    ck_assert_uint_eq(whole_cover_size(&curves, &options), first.centers.count);
    ck_assert_uint_gt(whole_cover_size(&more, &options), first.centers.count);
    options.match_only = true;
    ck_assert_uint_eq(whole_cover_size(&curves, &options), first.centers.count);
    struct dc_clustering matched = checked_cluster(&more, &options);
    ck_assert(matched.centers.count == first.centers.count && matched.order.gap_count > 0);
    dc_clustering_free(&matched);
    dc_clustering_free(&first);
    dc_curves_free(&more);
    dc_curves_free(&curves);
}
