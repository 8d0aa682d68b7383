/* On simulated tracks in a plane, with a radius of 1. */
#include "cover/cover.h"
#include "cover/geometry/frechet.h"
#include "cover/matches.h"
#include "cover/pathways/evidence.h"
#include "tests/cover/fixtures.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"

#include <math.h>

static struct dc_error error;

/* Drifters are released in a box. A jet runs east along y = jet_y, from x = 0 to jet_length. */
struct sea {
    double box[4]; /* x, y, width, height */
    double jet_y, jet_length, jet_speed;
    double memory; /* the share of an eddy's velocity that is left after a step */
};

static void release(struct dc_curves *curves, struct sea sea, size_t count, size_t steps,
                    struct dc_random *random)
{
    double kick = 0.12 * sqrt(1 - sea.memory * sea.memory);
    for (size_t i = 0; i < count; i++) {
        double *point = dc_curves_add_blank(curves, steps + 1), eddy[2] = {0, 0};
        ck_assert_ptr_nonnull(point);
        for (size_t axis = 0; axis < 2; axis++)
            point[axis] = sea.box[axis] + dc_random_between(random, 0, sea.box[2 + axis]);
        for (size_t step = 0; step < steps; step++, point += 2) {
            for (size_t axis = 0; axis < 2; axis++) {
                eddy[axis] = sea.memory * eddy[axis] + dc_random_between(random, -kick, kick);
                point[2 + axis] = point[axis] + eddy[axis];
            }
            double aside = (point[1] - sea.jet_y) / 0.6;
            if (point[0] >= 0 && point[0] < sea.jet_length)
                point[2] += sea.jet_speed * exp(-aside * aside);
        }
    }
}

static struct dc_cover_options pathway_options(const struct dc_curves *curves, size_t count)
{
    struct dc_cover_options options = options_for(1, 10, DC_EFFORT_NORMAL);
    dc_cover_ask_pathways(&options, count, curves->count);
    return options;
}

static struct dc_targets simplify(const struct dc_curves *curves,
                                  const struct dc_cover_options *options)
{
    struct dc_targets targets = {.curves.dim = curves->dim};
    for (size_t i = 0; i < curves->count; i++)
        ASSERT_OK(dc_targets_add(&targets, dc_curves_points(curves, i), dc_curves_size(curves, i),
                                 (uint32_t)i, options, &error));
    return targets;
}

static struct dc_cover solve(const struct dc_curves *curves, const struct dc_cover_options *options)
{
    struct dc_targets targets = simplify(curves, options);
    struct dc_cover cover;
    ASSERT_OK(dc_cover_solve(&targets, options, NULL, &cover, &error));
    dc_targets_free(&targets);
    return cover;
}

/* The greatest distance of a center's vertex from a jet's axis. */
static double off_axis(const struct dc_curves *centers, size_t center, double jet_y)
{
    double most = 0;
    for (size_t vertex = centers->first[center]; vertex < centers->first[center + 1]; vertex++)
        most = fmax(most, fabs(dc_curves_vertex(centers, vertex)[1] - jet_y));
    return most;
}

/* Spreading from a point or a box is a net flow outward, but no current. */
static const struct {
    struct sea sea;
    size_t count, steps;
} still_seas[] = {
    {{{0, 0, 20, 20}, .memory = 0.7}, 150, 400},
    {{{0, 0, 0, 0}, .memory = 0}, 60, 1200},
    {{{0, 0, 6, 6}, .memory = 0.7}, 30, 800},
};

START_TEST(random_walks_give_no_pathway)
{
    size_t clean = 0, rejected = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct dc_random random = {seed};
        struct dc_curves curves = {.dim = 2};
        release(&curves, still_seas[_i].sea, still_seas[_i].count, still_seas[_i].steps, &random);
        struct dc_cover_options options = pathway_options(&curves, 20);
        struct dc_cover cover = solve(&curves, &options);
        clean += cover.centers.count == 0;
        rejected += cover.rejected;
        if (seed == 0) {
            options.false_rate = 1;
            struct dc_cover all = solve(&curves, &options);
            ck_assert_uint_eq(all.centers.count, DC_MIN(20, cover.centers.count + cover.rejected));
            ck_assert(all.rejected == 0 && !all.untested);
            dc_cover_free(&all);
        }
        dc_cover_free(&cover);
        dc_curves_free(&curves);
    }
    ck_assert_uint_ge(clean, 18);
    ck_assert_uint_gt(rejected, 10);
}
END_TEST

START_TEST(random_walks_seldom_give_a_main_branch)
{
    size_t invented = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct dc_random random = {seed};
        struct dc_curves curves = {.dim = 2};
        release(&curves, still_seas[_i].sea, still_seas[_i].count, still_seas[_i].steps, &random);
        struct dc_cover_options options = pathway_options(&curves, 20);
        options.branch_groups = curves.count / 10;
        struct dc_cover cover = solve(&curves, &options);
        invented += cover.centers.count;
        dc_cover_free(&cover);
        dc_curves_free(&curves);
    }
    /* In 20 runs. With 30 drifters, a branch needs only three. */
    ck_assert_uint_le(invented, still_seas[_i].count > 30 ? 3 : 30);
}
END_TEST

START_TEST(a_jet_in_eddies_is_drawn_on_its_axis_and_little_else_is)
{
    size_t all = 0, elsewhere = 0;
    for (uint64_t seed = 0; seed < 8; seed++) {
        struct dc_random random = {seed};
        struct dc_curves curves = {.dim = 2};
        release(&curves, (struct sea){{0, -8, 20, 16}, 0, 20, 0.25, 0.6}, 800, 200, &random);
        struct dc_cover_options options = pathway_options(&curves, 20);
        struct dc_cover cover = solve(&curves, &options);
        ck_assert_uint_ge(cover.centers.count, 1);
        double mean_offset = 0;
        size_t size = dc_curves_size(&cover.centers, 0);
        for (size_t vertex = 0; vertex < size; vertex++)
            mean_offset += fabs(dc_curves_vertex(&cover.centers, vertex)[1]) / (double)size;
        /* This jet empties upstream, so few drifters fix its ends. */
        ck_assert_double_le(mean_offset, 0.25);
        ck_assert_double_le(off_axis(&cover.centers, 0, 0), 0.5);
        ck_assert_double_lt(cover.p_values[0], 1e-6);
        for (size_t center = 0; center < cover.centers.count; center++)
            elsewhere += off_axis(&cover.centers, center, 0) > 3;
        all += cover.centers.count;
        dc_cover_free(&cover);
        dc_curves_free(&curves);
    }
    ck_assert_uint_le(elsewhere * 10, all);
}
END_TEST

START_TEST(a_crowded_jet_does_not_take_the_place_of_a_thinly_sampled_one)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = {.dim = 2};
    release(&curves, (struct sea){{0, -0.4, 1, 0.8}, 0, 10, 0.3, 0.3}, 600, 40, &random);
    release(&curves, (struct sea){{0, 9.6, 1, 0.8}, 10, 10, 0.3, 0.3}, 25, 40, &random);
    struct dc_cover_options options = pathway_options(&curves, 3);
    struct dc_cover cover = solve(&curves, &options);
    double nearest = INFINITY;
    for (size_t center = 0; center < cover.centers.count; center++)
        nearest = fmin(nearest, off_axis(&cover.centers, center, 10));
    ck_assert_double_le(nearest, 0.5);
    dc_cover_free(&cover);
    dc_curves_free(&curves);
}
END_TEST

START_TEST(a_crowd_at_rest_hides_none_of_the_drifters_that_follow_a_jet)
{
    struct dc_random random = {1};
    struct dc_curves curves = {.dim = 2};
    release(&curves, (struct sea){{0, -0.2, 0.1, 0.4}, 0, 2.8, 0.4, 0.3}, 40, 12, &random);
    for (int buoy = 0; buoy < 20000; buoy++)
        ck_assert(dc_curves_add(&curves, (double[]){1, buoy % 2 - 0.5}, 1));
    struct dc_cover_options options = pathway_options(&curves, 5);
    options.min_groups = 20;
    struct dc_cover cover = solve(&curves, &options);
    ck_assert_uint_eq(cover.centers.count, 1);
    dc_cover_free(&cover);
    dc_curves_free(&curves);
}
END_TEST

START_TEST(a_short_current_is_drawn_unless_the_span_forbids_it)
{
    struct dc_random random = {1};
    struct dc_curves curves = {.dim = 2};
    release(&curves, (struct sea){{0, -0.2, 0.1, 0.4}, 0, 2.8, 0.4, 0.3}, 40, 12, &random);
    struct dc_cover_options options = pathway_options(&curves, 5);
    for (size_t expected = 2; expected-- > 0;) {
        if (expected == 0)
            options.min_span = 5;
        struct dc_cover cover = solve(&curves, &options);
        ck_assert_uint_eq(cover.centers.count, expected);
        dc_cover_free(&cover);
    }
    dc_curves_free(&curves);
}
END_TEST

START_TEST(too_few_drifters_leave_the_pathways_untested)
{
    struct dc_random random = {2};
    struct dc_curves curves = {.dim = 2};
    release(&curves, (struct sea){{0, -0.2, 0.1, 0.4}, 0, 8, 0.4, 0.3}, _i ? 20 : 3, 20, &random);
    struct dc_cover_options options = pathway_options(&curves, 5);
    struct dc_cover cover = solve(&curves, &options);
    ck_assert(cover.centers.count > 0 && cover.untested == !_i);
    dc_cover_free(&cover);
    dc_curves_free(&curves);
}
END_TEST

START_TEST(a_strict_rate_keeps_no_more_than_a_loose_one)
{
    struct dc_random random = {2};
    struct dc_curves curves = {.dim = 2};
    release(&curves, (struct sea){{0, -0.2, 0.1, 0.4}, 0, 8, 0.4, 0.3}, 20, 20, &random);
    struct dc_cover_options options = pathway_options(&curves, 5);
    options.false_rate = 1e-9;
    struct dc_cover cover = solve(&curves, &options);
    ck_assert(cover.centers.count == 0 && cover.rejected > 0 && !cover.untested);
    dc_cover_free(&cover);
    dc_curves_free(&curves);
}
END_TEST

/* However often each goes round, they stay as many groups. A given point explains nothing. */
START_TEST(a_gyre_that_is_circled_many_times_is_found)
{
    struct dc_curves curves = {.dim = 2}, given = {.dim = 2};
    for (size_t i = 0; i < 150; i++) {
        double *point = dc_curves_add_blank(&curves, 900), radius = 3 + (double)i / 500;
        ck_assert_ptr_nonnull(point);
        for (size_t step = 0; step < 900; step++) {
            *point++ = radius * cos(0.2 * (double)(step + i));
            *point++ = radius * sin(0.2 * (double)(step + i));
        }
    }
    ck_assert(dc_curves_add(&given, (double[]){3, 0, 3, 0}, 2));
    struct dc_cover_options options = pathway_options(&curves, 3);
    options.given = &given;
    struct dc_cover cover = solve(&curves, &options);
    ck_assert(cover.centers.count == 3 && !cover.untested);
    ck_assert(cover.p_values[0] == 1 && cover.p_values[1] < 1e-20);
    dc_cover_free(&cover);
    dc_curves_free(&given);
    dc_curves_free(&curves);
}
END_TEST

START_TEST(any_allocation_may_fail)
{
    struct dc_random random = {2};
    struct dc_curves curves = {.dim = 2};
    release(&curves, (struct sea){{0, -0.2, 0.1, 0.4}, 0, 8, 0.4, 0.3}, 4, 12, &random);
    struct dc_cover_options options = pathway_options(&curves, 2);
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        struct dc_clustering result;
        fail_allocation_after(successes);
        enum dc_status status = dc_cluster_in_memory(&curves, &options, NULL, &result, &error);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
        ck_assert(failed || result.centers.count > 0);
        dc_clustering_free(&result);
    }
    dc_curves_free(&curves);
}
END_TEST

/* Each group is one step that starts on the line, so its displacement is known. */
START_TEST(the_p_value_bounds_that_of_all_reversals)
{
    enum {
        GROUPS = 12
    };
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = {.dim = 2};
    double along[GROUPS], sum = 0, squares = 0;
    for (size_t i = 0; i < GROUPS; i++) {
        double angle = dc_random_between(&random, 0, 1 + 0.3 * _i);
        ck_assert(dc_curves_add(&curves, (double[]){0, 0, 0.7 * cos(angle), 0.7 * sin(angle)}, 2));
        sum += along[i] = cos(angle);
        squares += along[i] * along[i];
    }
    double exact = 0;
    for (unsigned signs = 0; signs < 1U << GROUPS; signs++) {
        double flipped = 0;
        for (size_t i = 0; i < GROUPS; i++)
            flipped += signs >> i & 1 ? -along[i] : along[i];
        exact += (flipped >= sum - 1e-12) / (double)(1U << GROUPS);
    }
    struct dc_curves line = {.dim = 2};
    ck_assert(dc_curves_add(&line, (double[]){-2, 0, 2, 0}, 2));
    struct dc_cover_options options = options_for(1, 10, DC_EFFORT_NORMAL);
    options.given = &line;
    options.match_only = true;
    struct dc_cover cover = solve(&curves, &options);
    ck_assert_double_ge(cover.p_values[0], exact * (1 - 1e-9));
    ck_assert_double_le(cover.p_values[0],
                        sum > 0 ? exp(-sum * sum / squares / 2) * (1 + 1e-9) : 1);
    if (_i == 0)
        ck_assert_double_eq_tol(cover.p_values[0], 1.0 / (1U << GROUPS), 1e-9);
    dc_cover_free(&cover);
    dc_curves_free(&line);
    dc_curves_free(&curves);
}
END_TEST

START_TEST(the_cutoff_steps_up_and_allows_for_fitting)
{
    double p_values[] = {0.9, 0.012, 0.001, 0.014, 0.04};
    ck_assert_double_eq(dc_false_rate_cutoff(p_values, 5, 3, 0.05), 0.014);
    ck_assert_double_eq(dc_false_rate_cutoff(p_values, 5, 10, 0.05), 0.001);
    ck_assert_double_eq(dc_false_rate_cutoff(p_values, 5, 100, 0.05), -1);
    /* The 5 % point of chi-squared with 6 degrees of freedom is 12.592. */
    ck_assert_double_eq_tol(dc_fitted_p_value(12.592 / 2, 9), 0.05, 1e-4);
}
END_TEST

static size_t count_plainly(const struct dc_curves *curves, const struct dc_curves *lines,
                            size_t line, bool backwards)
{
    struct dc_curves probe = {.dim = curves->dim};
    ck_assert(dc_curves_add_piece(&probe, dc_curves_points(lines, line),
                                  backwards ? (double)dc_curves_size(lines, line) - 1 : 0, 0));
    size_t count = 0;
    for (size_t i = 0; i < curves->count; i++) {
        bool within = false;
        ASSERT_OK(dc_frechet_piece_within(dc_curves_points(curves, i), dc_curves_size(curves, i),
                                          probe.coords, dc_curves_size(&probe, 0), curves->dim, 1,
                                          &within, &error));
        count += within;
    }
    dc_curves_free(&probe);
    return count;
}

START_TEST(the_counts_are_those_of_the_plain_oracle)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = {.dim = 2}, lines = {.dim = 2};
    release(&curves, (struct sea){{0, 0, 8, 8}, .memory = 0.9}, 60, 300, &random);
    release(&lines, (struct sea){{0, 0, 8, 8}, .memory = 0.95}, 8, 60, &random);
    struct dc_cover_options options = options_for(1, 10, DC_EFFORT_NORMAL);
    options.match_only = true;
    options.threads = 2;
    struct dc_targets targets = simplify(&curves, &options);
    struct dc_matcher *matcher;
    struct dc_matches matches;
    ASSERT_OK(dc_matcher_create(&lines, &options, &matcher, &error));
    for (size_t i = 0; i < curves.count; i++)
        ASSERT_OK(dc_matcher_add(matcher, (int)(i % 2), &targets, i, dc_curves_points(&curves, i),
                                 dc_curves_size(&curves, i), &error));
    ASSERT_OK(dc_matcher_finish(matcher, curves.count, &matches, &error));
    size_t against = 0;
    for (size_t line = 0; line < lines.count; line++) {
        ck_assert_uint_eq(matches.counts[line].passing,
                          count_plainly(&curves, &lines, line, false));
        ck_assert_uint_eq(matches.counts[line].against, count_plainly(&curves, &lines, line, true));
        against += matches.counts[line].against;
    }
    ck_assert_uint_gt(against, 0);
    dc_matches_free(&matches);
    dc_matcher_free(matcher);
    dc_targets_free(&targets);
    dc_curves_free(&lines);
    dc_curves_free(&curves);
}
END_TEST

TEST_SUITE(TCase *tests)
{
    ADD_CASES(tests, random_walks_seldom_give_a_main_branch, still_seas);
    ADD_CASES(tests, random_walks_give_no_pathway, still_seas);
    tcase_add_test(tests, a_jet_in_eddies_is_drawn_on_its_axis_and_little_else_is);
    tcase_add_loop_test(tests, a_crowded_jet_does_not_take_the_place_of_a_thinly_sampled_one, 0, 3);
    tcase_add_test(tests, a_crowd_at_rest_hides_none_of_the_drifters_that_follow_a_jet);
    tcase_add_test(tests, a_short_current_is_drawn_unless_the_span_forbids_it);
    tcase_add_loop_test(tests, too_few_drifters_leave_the_pathways_untested, 0, 2);
    tcase_add_test(tests, a_strict_rate_keeps_no_more_than_a_loose_one);
    tcase_add_test(tests, a_gyre_that_is_circled_many_times_is_found);
    tcase_add_test(tests, any_allocation_may_fail);
    tcase_add_loop_test(tests, the_p_value_bounds_that_of_all_reversals, 0, 8);
    tcase_add_test(tests, the_cutoff_steps_up_and_allows_for_fitting);
    tcase_add_loop_test(tests, the_counts_are_those_of_the_plain_oracle, 0, 4);
}
