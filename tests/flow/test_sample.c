/* The steps and their sample, on random walks in a plane with a radius of 1 km. */
#include "base/random.h"
#include "flow/field.h"
#include "flow/statistics.h"
#include "tests/support/runner.h"

#include <stdio.h>

enum {
    FIXES = 40
};

static const struct dc_step_rule RULE = {2, 0, 1, 30, INFINITY, 1};

/* Drifter `number` starts in a square of 3 km, and is the same in every call. */
static void add_walk(struct dc_steps *sample, size_t number)
{
    struct dc_random random = {number};
    double time_s[FIXES], points[2 * FIXES];
    for (size_t value = 0; value < DC_COUNT(points); value++) {
        size_t fix = value / 2;
        time_s[fix] = (double)(number + fix);
        points[value] = value < 2 ? dc_random_between(&random, 0, 3)
                                  : points[value - 2] + dc_random_between(&random, -0.3, 0.3);
    }
    char id[24];
    (void)snprintf(id, sizeof id, "%zu", number);
    struct dc_walker walker = {&RULE, .drifter = &(struct dc_drifter){id, FIXES, .time_s = time_s}};
    ck_assert(dc_walk_track(&walker, (struct dc_track){0, FIXES}, points, &sample->records) ==
              DC_OK);
}

static struct dc_steps sample_of(size_t count, bool backwards)
{
    struct dc_steps sample = {.rule = RULE}, one = {.rule = RULE};
    for (size_t i = 0; i < count; i++) {
        one.records.size = 0;
        add_walk(&one, backwards ? count - 1 - i : i);
        ck_assert(dc_steps_add(&sample, dc_byte_buffer_view(&one.records)) == DC_OK);
    }
    free(one.records.bytes);
    ck_assert(dc_steps_finish(&sample) == DC_OK);
    return sample;
}

TEST_LOOP(steps_are_half_a_radius_and_share_out_the_time, 0, 10)
{
    struct dc_steps steps = {.rule = RULE};
    add_walk(&steps, (size_t)_i);
    double duration_s = 0;
    for (size_t i = 0, count = dc_steps_count(&steps); i < count; i++) {
        const struct dc_step *step = dc_steps_at(&steps, i);
        ck_assert(step->is_whole == (i + 1 < count));
        if (step->is_whole)
            ck_assert_double_eq_tol(dc_norm(dc_widen(step->move)), DC_STEP_RADII, 1e-6);
        duration_s += step->duration_s;
    }
    ck_assert_double_eq_tol(duration_s, FIXES - 1, 1e-4);
    free(steps.records.bytes);
}

TEST(a_sample_is_the_same_in_any_order_and_stands_for_all)
{
    enum {
        COUNT = 60000
    };
    struct dc_steps sample = sample_of(COUNT, false), other = sample_of(COUNT, true);
    ck_assert_uint_eq(sample.records.size, other.records.size);
    ck_assert(memcmp(sample.records.bytes, other.records.bytes, sample.records.size) == 0);
    ck_assert_uint_lt(dc_steps_count(&sample), COUNT);
    double duration_s = 0;
    for (size_t i = 0; i < dc_steps_count(&sample); i++)
        duration_s += dc_steps_at(&sample, i)->stands_for * dc_steps_at(&sample, i)->duration_s;
    ck_assert_double_eq_tol(duration_s / COUNT / (FIXES - 1), 1, 0.1);
    free(sample.records.bytes);
    free(other.records.bytes);
}

TEST(a_probe_finds_the_steps_that_a_plain_search_does)
{
    struct dc_steps sample = sample_of(200, false);
    struct dc_flow_field field;
    ck_assert(dc_flow_field_make(&field, sample, 0) == DC_OK);
    struct dc_probe probe = {.field = &field};
    struct dc_random random = {1};
    for (int trial = 0; trial < 200; trial++) {
        struct dc_vector at = {dc_random_between(&random, -2, 5), dc_random_between(&random, -2, 5),
                               0};
        double reach_km = dc_random_between(&random, 0.1, 3);
        size_t near = 0;
        for (size_t i = 0; i < dc_steps_count(&sample); i++)
            near += dc_apart(dc_steps_at(&sample, i)->start, at) < reach_km;
        ck_assert(dc_probe_near(&probe, at, reach_km) == DC_OK);
        ck_assert_uint_eq(probe.near_count, near);
    }
    dc_probe_free(&probe);
    free(field.cells);
    free(sample.records.bytes);
}

/* The values are those of printed tables. The formula for t errs to the safe side, and much only
 * with one degree of freedom. */
TEST(the_distributions_have_their_known_quantiles)
{
    ck_assert_double_eq_tol(dc_normal_score(0.05), 1.6449, 1e-4);
    const double quantiles[][2] = {{1, 12.706}, {2, 4.303}, {5, 2.571}, {30, 2.042}};
    for (size_t i = 0; i < DC_COUNT(quantiles); i++) {
        double t = dc_t_of_z(DC_Z_95, quantiles[i][0]);
        ck_assert(t > 0.99 * quantiles[i][1] && t < (i == 0 ? 1.4 : 1.05) * quantiles[i][1]);
        ck_assert_double_eq_tol(dc_z_of_t(t, quantiles[i][0]), DC_Z_95, 1e-9);
    }
    const double chi_squared[] = {3.841, 5.991, 7.815, 9.488, 11.070};
    for (size_t i = 0; i < DC_COUNT(chi_squared); i++)
        ck_assert_double_eq_tol(dc_chi_squared_tail(chi_squared[i], i + 1), 0.05, 1e-4);
}

TEST(adjusted_p_values_step_up)
{
    double p_values[] = {0.9, 0.012, NAN, 0.001, 0.014, 0.04};
    const double adjusted[] = {0.9, 0.07 / 3, NAN, 0.005, 0.07 / 3, 0.05};
    ck_assert(dc_adjust_p_values(p_values, DC_COUNT(p_values)) == DC_OK);
    for (size_t i = 0; i < DC_COUNT(p_values); i++)
        ck_assert(i == 2 ? isnan(p_values[i]) : fabs(p_values[i] - adjusted[i]) < 1e-12);
}
