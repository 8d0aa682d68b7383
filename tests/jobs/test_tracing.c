#include "base/memory.h"
#include "base/random.h"
#include "cover/geometry/frechet.h"
#include "jobs/verify/tracing.h"
#include "tests/support/runner.h"

enum {
    MOST_VERTICES = 8
};

static struct dc_tracer make_tracer(const char *crs)
{
    struct dc_error error;
    struct dc_tracer tracer = {.radius_km = 100};
    ASSERT_OK(dc_projection_create(crs, &tracer.projection, &error));
    return tracer;
}

static void free_tracer(struct dc_tracer *tracer)
{
    dc_projection_free(tracer->projection);
    dc_tracer_free(tracer);
}

static bool is_near(struct dc_tracer *tracer, struct dc_line drawn, struct dc_line truth,
                    double distance_km)
{
    struct dc_error error;
    double true_km[3 * MOST_VERTICES];
    bool near;
    ASSERT_OK(dc_projection_forward(tracer->projection, truth.count, truth.lon_deg, truth.lat_deg,
                                    true_km, &error));
    ASSERT_OK(dc_tracer_follow(tracer, drawn, &error));
    ASSERT_OK(dc_tracer_compare(tracer, true_km, truth.count, distance_km, distance_km, &near));
    return near;
}

/* The great circle between these ends peaks at atan(tan 60° / cos 20°), 169 km north of 60°. */
TEST(a_map_strays_from_the_great_circle_along_a_parallel)
{
    struct dc_tracer tracer = make_tracer(NULL);
    struct dc_line line = {2, (double[]){160, -160}, (double[]){60, 60}};
    ck_assert(!is_near(&tracer, line, line, 165));
    ck_assert(is_near(&tracer, line, line, 173));
    free_tracer(&tracer);
}

TEST(a_map_follows_a_meridian_but_not_backwards)
{
    struct dc_tracer tracer = make_tracer(NULL);
    struct dc_line truth = {2, (double[]){10, 10}, (double[]){-40, 70}};
    struct dc_line reversed = {2, (double[]){10, 10}, (double[]){70, -40}};
    struct dc_line wavering = {4, (double[]){10, 10, 10, 10}, (double[]){-40, 1, 0, 70}};
    double tolerance_km = dc_drawing_tolerance_km(tracer.radius_km);
    ck_assert(is_near(&tracer, truth, truth, tolerance_km));
    ck_assert(!is_near(&tracer, reversed, truth, tolerance_km));
    ck_assert(!is_near(&tracer, wavering, truth, tolerance_km));
    ck_assert(!is_near(&tracer, (struct dc_line){0}, truth, tolerance_km));
    free_tracer(&tracer);
}

TEST_LOOP(the_quick_walk_agrees_with_the_oracle, 0, 2)
{
    struct dc_error error;
    struct dc_tracer tracer = make_tracer(_i ? "EPSG:3857" : NULL);
    struct dc_random random = {7};
    size_t near_count = 0;
    for (int trial = 0; trial < 500; trial++) {
        double places[4][MOST_VERTICES], true_km[3 * MOST_VERTICES];
        for (size_t i = 0; i < DC_COUNT(places) * MOST_VERTICES; i++)
            places[i % 4][i / 4] = dc_random_between(&random, 0, 0.05);
        struct dc_line drawn = {1 + dc_random_below(&random, 4), places[0], places[1]};
        struct dc_line truth = {1 + dc_random_below(&random, 4), places[2], places[3]};
        bool near = is_near(&tracer, drawn, truth, 4), within;
        size_t dim = dc_projection_dimension(tracer.projection);
        ASSERT_OK(dc_projection_forward(tracer.projection, truth.count, truth.lon_deg,
                                        truth.lat_deg, true_km, &error));
        ASSERT_OK(dc_frechet_within(tracer.drawn.points_km, tracer.drawn.count, true_km,
                                    truth.count, dim, 4, &within));
        ck_assert_int_eq(near, within);
        near_count += near;
    }
    ck_assert(near_count > 100 && near_count < 400);
    free_tracer(&tracer);
}
