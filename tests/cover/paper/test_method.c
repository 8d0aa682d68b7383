#include "tests/cover/paper/scene.h"

#include <math.h>
#include <string.h>

static struct dc_curves make_walks(int seed, size_t curve_count, size_t point_count)
{
    struct dc_random random = {(uint64_t)seed};
    struct dc_curves curves = {.dim = dim_for(seed)};
    for (size_t curve = 0; curve < curve_count; curve++)
        add_walk(&curves, point_count, 1, &random);
    return curves;
}

static size_t count_full_cover(const struct dc_curves *curves,
                               const struct dc_cover_options *options)
{
    struct dc_clustering result = checked_cluster(curves, options);
    ck_assert_uint_eq(result.order.gap_count, 0);
    size_t count = result.centers.count;
    ck_assert_uint_le(result.lower_bound, count);
    ck_assert(!options->bound || result.lower_bound > 0);
    dc_clustering_free(&result);
    return count;
}

TEST_LOOP(covers_are_whole_and_true, 0, 18)
{
    static const double SPLITS[][2] = {{1.5, 4}, {3, 0.5}, {0, 1}, {0.2, 0.01}, {300, 800}, {2, 2}};
    struct dc_curves curves = make_walks(_i, 5, 40);
    const double *split = SPLITS[(size_t)_i % DC_COUNT(SPLITS)];
    struct dc_cover_options options = paper_options(split[0], split[1], 1 + (size_t)_i % 7);
    options.gain = _i % 4 == 3 ? DC_GAIN_INTERVALS : DC_GAIN_LENGTH;
    options.bound = split[1] > 0.1;
    count_full_cover(&curves, &options);
    dc_curves_free(&curves);
}

TEST_LOOP(points_and_dropped_ends_are_covered, 0, 2)
{
    static const double POINT[] = {50, 50}, AT_REST[] = {90, 0, 90, 0, 90, 0};
    static const double JITTER[] = {0, 90, 0.1, 90, 0, 90.1, 0, 90};
    static const double HOOK[] = {0, 0, 20, 0, 20, 20, 20.1, 20, 20, 20.1};
    struct dc_curves curves = {.dim = 2};
    ck_assert(
        dc_curves_add(&curves, POINT, 1) == DC_OK && dc_curves_add(&curves, AT_REST, 3) == DC_OK &&
        dc_curves_add(&curves, JITTER, 4) == DC_OK && dc_curves_add(&curves, HOOK, 5) == DC_OK &&
        dc_curves_add(&curves, HOOK, 5) == DC_OK && dc_curves_add(&curves, POINT, 1) == DC_OK);
    struct dc_cover_options options = paper_options(3, 8, 2);
    options.gain = _i ? DC_GAIN_INTERVALS : DC_GAIN_LENGTH;
    options.bound = true;
    ck_assert_uint_eq(count_full_cover(&curves, &options), 4);
    dc_curves_free(&curves);
}

/* Follows a pattern within 1, with several points on each of its edges. */
static void add_noisy_copy(struct dc_curves *curves, const struct dc_curves *patterns,
                           size_t pattern, struct dc_random *random)
{
    enum {
        POINTS_PER_EDGE = 8
    };
    size_t count = (dc_curves_size(patterns, pattern) - 1) * POINTS_PER_EDGE + 1, dim = curves->dim;
    double *points = dc_curves_add_blank(curves, count), reach = 1 / sqrt((double)dim);
    ck_assert_ptr_nonnull(points);
    for (size_t i = 0; i < count; i++)
        dc_curve_point_at(dc_curves_points(patterns, pattern), dim, (double)i / POINTS_PER_EDGE,
                          points + i * dim);
    for (size_t i = 0; i < count * dim; i++)
        points[i] += dc_random_between(random, -reach, reach);
}

/* The longest candidate from each end of a pattern's first copy covers all its copies. */
static void check_two_candidates_a_pattern(const struct dc_curves *curves, size_t planted,
                                           struct dc_cover_options options)
{
    struct dc_error error;
    struct dc_targets targets = targets_of(curves, &options);
    struct dc_box_tree index;
    struct dc_candidates candidates;
    ASSERT_OK(dc_box_tree_build(&index, &targets.curves, DC_KERNEL_AUTO, &error));
    ASSERT_OK(dc_candidates_find(&candidates, &index, dc_search_radius(&options), options.max_edges,
                                 (struct dc_loop){.threads = 1}, &error));
    struct dc_curves centers = {.dim = curves->dim};
    for (size_t curve = 0; curve < planted; curve++) {
        struct dc_bundle all = dc_bundle_of_curve(&candidates, curve);
        uint32_t starts[] = {all.first, all.last - (1U << all.high_level) / 2};
        for (size_t i = 0; i < DC_COUNT(starts); i++) {
            struct dc_bundle one = {starts[i], starts[i], all.high_level, all.high_level};
            ck_assert(dc_outline_add(&candidates, dc_bundle_outline(&candidates, one), &centers) ==
                      DC_OK);
        }
    }
    options.given = &centers;
    options.match_only = true;
    ck_assert_uint_eq(count_full_cover(curves, &options), 2 * planted);
    dc_curves_free(&centers);
    dc_candidates_free(&candidates);
    dc_box_tree_free(&index);
    dc_targets_free(&targets);
}

/* The theory allows 24k centers times a logarithm. A whole pattern is seldom a power of two of
 * extremals long, so two candidates may be needed for it. Greedy may take its middle instead, and
 * then needs one for each end. */
TEST_LOOP(patterns_planted_within_delta_need_few_centers_at_eleven_delta, 0, 6)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves patterns = {.dim = dim_for(_i)}, curves = patterns;
    size_t planted = 2 + (size_t)_i;
    for (size_t pattern = 0; pattern < planted; pattern++)
        add_walk(&patterns, 5, 100, &random);
    for (size_t copy = 0; copy < 8 * planted; copy++)
        add_noisy_copy(&curves, &patterns, copy % planted, &random);
    struct dc_cover_options options = paper_options(3, 8, 4);
    options.gain = _i % 2 ? DC_GAIN_INTERVALS : DC_GAIN_LENGTH;
    ck_assert_uint_le(count_full_cover(&curves, &options), 3 * planted);
    check_two_candidates_a_pattern(&curves, planted, options);
    dc_curves_free(&patterns);
    dc_curves_free(&curves);
}

TEST_LOOP(it_stops_early_when_asked, 0, 2)
{
    struct dc_curves curves = make_walks(_i, 6, 80);
    struct dc_cover_options options = paper_options(0.6, 1, 3);
    size_t full = count_full_cover(&curves, &options);
    options.max_centers = 3;
    struct dc_clustering few = checked_cluster(&curves, &options);
    ck_assert(few.centers.count == 3 && few.order.covered_share < 1);
    options.max_centers = 0;
    options.coverage = 0.6;
    struct dc_clustering most = checked_cluster(&curves, &options);
    ck_assert_uint_lt(most.centers.count, full);
    ck_assert_double_ge(most.order.covered_share, 0.6);
    ck_assert_double_lt(most.order.centers[most.centers.count - 2].cumulative_share, 0.6);
    dc_clustering_free(&few);
    dc_clustering_free(&most);
    dc_curves_free(&curves);
}

TEST(given_centers_stay)
{
    struct dc_curves curves = make_walks(0, 4, 60), given = {.dim = curves.dim};
    struct dc_cover_options options = paper_options(0.3, 1, 1);
    options.given = &given;
    for (size_t curve = 0; curve < 3; curve++)
        ck_assert(dc_curves_add_from(&given, &curves, curve) == DC_OK);
    ck_assert_uint_gt(count_full_cover(&curves, &options), 3);
    ck_assert(dc_curves_add_from(&given, &curves, 3) == DC_OK &&
              dc_curves_add_from(&given, &curves, 3) == DC_OK);
    ck_assert_uint_eq(count_full_cover(&curves, &options), 5);
    dc_curves_free(&given);
    dc_curves_free(&curves);
}

TEST_LOOP(threads_and_kernels_have_no_effect, 2, 5)
{
    struct dc_curves curves = make_walks(_i, 6, 50);
    struct dc_cover_options options = paper_options(0.8, 1, 4);
    options.bound = true;
    struct dc_clustering first = checked_cluster(&curves, &options);
    for (int kind = DC_KERNEL_PLAIN; kind <= DC_KERNEL_AVX512; kind++) {
        options.kernel = (enum dc_kernel_kind)kind;
        options.threads = kind == DC_KERNEL_PLAIN ? 3 : 1;
        if (!dc_kernel_find(options.kernel, curves.dim))
            continue;
        struct dc_clustering again = checked_cluster(&curves, &options);
        ck_assert_uint_eq(again.lower_bound, first.lower_bound);
        ck_assert(same_result(&first, &again));
        dc_clustering_free(&again);
    }
    dc_clustering_free(&first);
    dc_curves_free(&curves);
}

TEST(any_stage_may_run_out_of_memory_or_be_cancelled)
{
    struct dc_curves curves = make_walks(0, 2, 6);
    struct dc_cover_options options = paper_options(0.5, 0.7, 2);
    options.bound = true;
    options.gain = DC_GAIN_INTERVALS;
    ck_assert_int_gt(fail_each_allocation(&curves, &options), 50);
    ck_assert_int_gt(cancel_at_checks(&curves, &options, 1), 50);
    dc_curves_free(&curves);
}
