#include "base/memory.h"
#include "jobs/radius.h"
#include "tests/support/runner.h"

#include <math.h>
#include <string.h>

#define RADIUS(value) .has_radius = true, .radius = (value)
#define SIMP(value) .has_delta_simp = true, .delta_simp = (value)
#define FREE(value) .has_delta_free = true, .delta_free = (value)
#define DELTA(value) .has_delta = true, .delta = (value)

static const struct {
    struct dc_radius_request request;
    double radius, delta_simp, delta_free;
} SPLITS[] = {
    {{SIMP(140), FREE(160)}, 300, 140, 160},
    {{RADIUS(300), SIMP(140)}, 300, 140, 160},
    {{RADIUS(300), FREE(160)}, 300, 140, 160},
    {{RADIUS(300), FREE(300)}, 300, 0, 300},
    {{RADIUS(0.3), SIMP(0.1), FREE(0.2)}, 0.3, 0.1, 0.2},
    {{DELTA(10)}, 110, 30, 80},
};

TEST_CASES(any_two_values_give_the_third, SPLITS)
{
    struct dc_error error;
    struct dc_cover_options options = dc_cover_defaults();
    double radius;
    ASSERT_OK(dc_radius_resolve(&SPLITS[_i].request, &options, &radius, &error));
    ck_assert_double_eq(radius, SPLITS[_i].radius);
    ck_assert_double_eq(options.delta_simp, SPLITS[_i].delta_simp);
    ck_assert_double_eq(options.delta_free, SPLITS[_i].delta_free);
    ck_assert(!options.split_is_own);
}

TEST(a_radius_alone_is_split_by_the_method)
{
    struct dc_error error;
    struct dc_cover_options options = dc_cover_defaults();
    double radius;
    ASSERT_OK(dc_radius_resolve(&(struct dc_radius_request){0}, &options, &radius, &error));
    ck_assert_double_eq(radius, 0);
    ASSERT_OK(
        dc_radius_resolve(&(struct dc_radius_request){RADIUS(70)}, &options, &radius, &error));
    ck_assert_double_eq(radius, 70);
    ck_assert_double_eq(options.delta_simp + options.delta_free, 70);
    ck_assert(options.split_is_own);
}

static const struct {
    struct dc_radius_request request;
    const char *blamed;
} CLASHES[] = {
    {{SIMP(10)}, "--delta-simp is only one part"},
    {{FREE(10)}, "--delta-free is only one part"},
    {{RADIUS(10), SIMP(10)}, "--delta-simp 10 leaves nothing"},
    {{RADIUS(10), FREE(11)}, "--delta-free 11 is a part"},
    {{RADIUS(10), SIMP(3), FREE(6)}, "do not add up"},
    {{RADIUS(110), DELTA(10)}, "--delta sets"},
    {{RADIUS(0)}, "--radius is 0"},
    {{RADIUS(INFINITY)}, "--radius is inf"},
    {{DELTA(NAN)}, "--delta is"},
    {{SIMP(-1), FREE(5)}, "--delta-simp is -1"},
};

TEST_CASES(values_that_clash_are_named, CLASHES)
{
    struct dc_error error;
    struct dc_cover_options options = dc_cover_defaults();
    double radius;
    ck_assert_int_eq(dc_radius_resolve(&CLASHES[_i].request, &options, &radius, &error),
                     DC_ERROR_USAGE);
    ck_assert_msg(strstr(error.message, CLASHES[_i].blamed), "%s", error.message);
}

TEST(a_chosen_radius_is_a_round_number)
{
    static const double CASES[][2] = {{15000, 300}, {14999, 200}, {5000, 100}, {4999, 50},
                                      {17, 0.3},    {0.6, 0.01},  {0, 1}};
    for (size_t i = 0; i < DC_COUNT(CASES); i++)
        ck_assert_double_eq(dc_radius_for_extent(CASES[i][0]), CASES[i][1]);
}
