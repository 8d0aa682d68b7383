#include "base/random.h"
#include "geo/polygon.h"
#include "tests/support/runner.h"

#include <math.h>

/* Every edge in turn, for a point and its copies a turn away. */
static bool plainly_contains(const struct dc_polygon *polygon, double lon_deg, double lat_deg)
{
    int winding = 0;
    for (int turns = -2; turns <= 2; turns++) {
        double x = lon_deg + 360 * turns;
        for (size_t r = 0; r < polygon->ring_count; r++) {
            const double *xs = polygon->lon_deg + polygon->rings[r].first;
            const double *ys = polygon->lat_deg + polygon->rings[r].first;
            for (size_t i = 1; i < polygon->rings[r].count; i++) {
                double left = (xs[i] - xs[i - 1]) * (lat_deg - ys[i - 1]) -
                              (ys[i] - ys[i - 1]) * (x - xs[i - 1]);
                if (left == 0 && x >= fmin(xs[i - 1], xs[i]) && x <= fmax(xs[i - 1], xs[i]) &&
                    lat_deg >= fmin(ys[i - 1], ys[i]) && lat_deg <= fmax(ys[i - 1], ys[i]))
                    return true;
                winding += ys[i - 1] <= lat_deg && ys[i] > lat_deg && left > 0;
                winding -= ys[i - 1] > lat_deg && ys[i] <= lat_deg && left < 0;
            }
        }
    }
    return winding != 0;
}

/* Whole degrees, so that many points lie exactly on edges and level with vertices. */
static void add_random_ring(struct dc_polygon *polygon, struct dc_random *random, bool is_hole)
{
    double lon_deg = 160.0 + dc_random_below(random, 40), lat_deg = dc_random_below(random, 20);
    for (uint32_t count = 1 + dc_random_below(random, 70); count > 0; count--) {
        lon_deg += dc_random_below(random, 7) - 3.0;
        lat_deg += dc_random_below(random, 5) - 2.0;
        ck_assert(dc_polygon_add(polygon, remainder(lon_deg, 360), lat_deg) == DC_OK);
    }
    ck_assert(dc_polygon_close_ring(polygon, is_hole, 0) == DC_OK);
}

TEST(the_index_agrees_with_a_test_of_every_edge)
{
    struct dc_random random = {1};
    size_t inside = 0;
    for (int trial = 0; trial < 100; trial++) {
        struct dc_polygon polygon = {0};
        for (int ring = 0; ring <= trial % 9; ring++)
            add_random_ring(&polygon, &random, ring % 3 == 2);
        ck_assert(dc_polygon_index(&polygon) == DC_OK);
        size_t wrong = 0;
        for (int point = 0; point < 500; point++) {
            double lon_deg = remainder(150 + dc_random_below(&random, 120) / 2.0, 360);
            double lat_deg = dc_random_below(&random, 60) / 2.0 - 5;
            bool expected = plainly_contains(&polygon, lon_deg, lat_deg);
            wrong += dc_polygon_contains(&polygon, lon_deg, lat_deg) != expected;
            inside += expected;
        }
        ck_assert_msg(wrong == 0, "trial %d: %zu points differ", trial, wrong);
        dc_polygon_free(&polygon);
    }
    ck_assert_uint_gt(inside, 2000);
}

TEST_LOOP(a_band_round_a_pole_has_no_seam, 0, 2)
{
    double sign = _i ? -1 : 1;
    struct dc_polygon band = {0};
    for (int ring = 0; ring < 2; ring++) {
        for (int step = 0; step < 36; step++)
            ck_assert(dc_polygon_add(&band, 10.0 * (step + 7 * ring), sign * (60 + 20 * ring)) ==
                      DC_OK);
        ck_assert(dc_polygon_close_ring(&band, ring == 1, sign) == DC_OK);
    }
    ck_assert(dc_polygon_index(&band) == DC_OK);
    for (int lon_deg = -180; lon_deg <= 180; lon_deg += 5)
        for (int lat_deg = -90; lat_deg <= 90; lat_deg += 5)
            if (lat_deg != 80)
                ck_assert_int_eq(dc_polygon_contains(&band, lon_deg, sign * lat_deg),
                                 lat_deg >= 60 && lat_deg < 80);
    dc_polygon_free(&band);
}
