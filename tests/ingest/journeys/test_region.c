#include "base/random.h"
#include "geo/projection.h"
#include "ingest/journeys/region.h"
#include "tests/ingest/fixtures.h"
#include "tests/support/failing_allocator.h"

#include <math.h>
#include <stdio.h>

static struct dc_error error;

/* West, south, east and north in km, of a rectangle in the plane of a CRS and of its hole. */
static const struct {
    int epsg;
    double outer[4], hole[4];
} RECTANGLES[] = {
    {3413, {-3000, -2500, 3500, 3000}, {500, -400, 2000, 900}},     /* holds the pole */
    {3031, {-4000, -3000, 3000, 4500}, {-1500, -900, 800, 1200}},   /* and so does the hole */
    {3413, {0, 0, 4000, 4000}, {1000, 1000, 2000, 2000}},           /* a corner on the pole */
    {3031, {-4000, 0, 4000, 4000}, {1000, 1000, 2000, 2000}},       /* an edge through it */
    {3413, {-15000, -15000, 15000, 15000}, {100, 100, 3000, 3000}}, /* over a hemisphere */
    {3832, {1000, -4000, 9000, 4000}, {2500, -900, 4500, 1500}},    /* both cross 180° */
    {3857, {-19000, -5000, 19000, 3000}, {-500, 0, 4000, 2000}},    /* the long way round */
};

static void format_ring(const double km[4], char text[200])
{
    double w = 1000 * km[0], s = 1000 * km[1], e = 1000 * km[2], n = 1000 * km[3];
    (void)snprintf(text, 200, "[[%.0f,%.0f],[%.0f,%.0f],[%.0f,%.0f],[%.0f,%.0f],[%.0f,%.0f]]", w, s,
                   e, s, e, n, w, n, w, s);
}

static const char *write_rectangle(int index)
{
    char outer[200], hole[200], text[800];
    format_ring(RECTANGLES[index].outer, outer);
    format_ring(RECTANGLES[index].hole, hole);
    (void)snprintf(
        text, sizeof text,
        "{\"type\":\"FeatureCollection\",\"crs\":{\"type\":\"name\",\"properties\":{"
        "\"name\":\"EPSG:%d\"}},\"features\":[{\"type\":\"Feature\",\"properties\":{"
        "\"name\":\"a|b\"},\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[%s,%s]}}]}",
        RECTANGLES[index].epsg, outer, hole);
    return scratch_write_text("region.geojson", text);
}

/* Negative outside. */
static double depth_km(const double box[4], const double point[2])
{
    return fmin(fmin(point[0] - box[0], box[2] - point[0]),
                fmin(point[1] - box[1], box[3] - point[1]));
}

static size_t first_holding(const struct dc_region_list *regions, double lon_deg, double lat_deg)
{
    size_t i = 0;
    while (i < regions->count && !dc_region_contains(&regions->items[i], lon_deg, lat_deg))
        i++;
    return i;
}

TEST_CASES(a_polygon_is_where_its_crs_draws_it, RECTANGLES)
{
    struct dc_region_list regions = {0}, again = {0};
    ASSERT_OK(dc_region_list_add(&regions, "to", write_rectangle(_i), false, &error));
    ASSERT_OK(dc_region_list_add(&again, "to", regions.items[0].text, false, &error));
    ck_assert_str_eq(again.items[0].name, "a|b");
    const struct dc_polygon *read = &regions.items[0].outline, *copy = &again.items[0].outline;
    ck_assert_uint_eq(copy->count, read->count);
    ck_assert(memcmp(copy->lon_deg, read->lon_deg, read->count * sizeof(double)) == 0);
    ck_assert(memcmp(copy->lat_deg, read->lat_deg, read->count * sizeof(double)) == 0);

    char crs[16];
    (void)snprintf(crs, sizeof crs, "EPSG:%d", RECTANGLES[_i].epsg);
    struct dc_projection *projection;
    ASSERT_OK(dc_projection_create(crs, &projection, &error));
    struct dc_random random = {3};
    size_t inside = 0, wrong = 0;
    for (int i = 0; i < 20000; i++) {
        double lon_deg = dc_random_between(&random, -180, 180);
        double lat_deg = dc_random_between(&random, -90, 90), point_km[2];
        if (dc_projection_forward(projection, 1, &lon_deg, &lat_deg, point_km, &error) != DC_OK)
            continue;
        double depth = fmin(depth_km(RECTANGLES[_i].outer, point_km),
                            -depth_km(RECTANGLES[_i].hole, point_km));
        bool found = first_holding(&regions, lon_deg, lat_deg) == 0;
        wrong += fabs(depth) > 0.005 && found != (depth > 0);
        inside += found;
    }
    ck_assert_uint_eq(wrong, 0);
    ck_assert_uint_gt(inside, 500);
    dc_projection_free(projection);
    dc_region_list_free(&regions);
    dc_region_list_free(&again);
}

#define FEATURES                                                                                   \
    "WKT,NAME\n"                                                                                   \
    "\"POLYGON ((170 0,190 0,190 10,170 10,170 0))\",date line\n"                                  \
    "\"LINESTRING (0 0,1 1)\",no area\n"                                                           \
    "\"MULTIPOLYGON (((0 0,2 0,2 2,0 2,0 0)),((1 1,1 3,3 3,3 1,1 1)))\",\n"                        \
    "\"CURVEPOLYGON (CIRCULARSTRING (49 0,51 0,49 0))\",date line\n"

TEST(features_are_named_destinations_or_one_origin)
{
    const char *path = scratch_write_text("r.csv", FEATURES);
    struct dc_region_list to = {0}, from = {0};
    ASSERT_OK(dc_region_list_add(&to, "to", path, false, &error));
    ASSERT_OK(dc_region_list_add(&from, "from", path, true, &error));
    ck_assert_uint_eq(to.count, 3);
    ck_assert_str_eq(to.items[0].name, "date line");
    ck_assert_str_eq(to.items[1].name, path);
    ck_assert_str_eq(to.items[2].name, "date line (3)");
    ck_assert_uint_eq(from.count, 1);
    static const double places[][3] = {{-170, 10, 0},  {180, 5, 0},   {-180, 5, 0},
                                       {1.5, 1.5, 1},  {2.5, 2.5, 1}, {50, 0.99, 2},
                                       {50.8, 0.8, 3}, {-169.9, 5, 3}};
    for (size_t i = 0; i < DC_COUNT(places); i++) {
        ck_assert_uint_eq(first_holding(&to, places[i][0], places[i][1]), (size_t)places[i][2]);
        ck_assert_uint_eq(first_holding(&from, places[i][0], places[i][1]), places[i][2] == 3);
    }
    dc_region_list_free(&to);
    dc_region_list_free(&from);
}

static const char *const SHAPES[] = {"170,-10,-160,40", "-180,60,180,90", "-100,-30,120,30",
                                     "179,10,3000",     "30,-80,2500",    "0,90,9000"};

TEST_CASES(a_box_or_a_disc_is_drawn_where_it_is, SHAPES)
{
    struct dc_region_list regions = {0};
    ASSERT_OK(dc_region_list_add(&regions, "to", SHAPES[_i], false, &error));
    ck_assert(dc_polygon_index(&regions.items[0].outline) == DC_OK);
    struct dc_random random = {4};
    size_t inside = 0, wrong = 0;
    for (int i = 0; i < 10000; i++) {
        double lon_deg = dc_random_between(&random, -180, 180);
        double lat_deg = dc_random_between(&random, -90, 90);
        bool found = first_holding(&regions, lon_deg, lat_deg) == 0;
        wrong += found != dc_polygon_contains(&regions.items[0].outline, lon_deg, lat_deg);
        inside += found;
    }
    ck_assert_uint_gt(inside, 150);
    ck_assert_uint_le(wrong, 2); /* a disc is drawn with straight sides */
    dc_region_list_free(&regions);
}

/* On whole degrees, so that many positions lie on an edge, on 180° or at a pole. */
static int any_degree(struct dc_random *random, int least, int most)
{
    return (int)floor(dc_random_between(random, least, most + 1));
}

static void add_any_region(struct dc_region_list *regions, struct dc_random *random, int widest_deg)
{
    char text[200];
    int west = any_degree(random, -180, 180), south = any_degree(random, -90, 89);
    int east = west + any_degree(random, 1, widest_deg),
        north = south + any_degree(random, 1, widest_deg);
    north = DC_MIN(north, 90);
    if (regions->count % 3 == 0)
        (void)snprintf(text, sizeof text, "%d,%d,%d,%d", west, south, east - 360 * (east > 180),
                       north);
    else if (regions->count % 3 == 1)
        (void)snprintf(text, sizeof text, "%d,%d,%d", west, south, 50 * (east - west));
    else
        (void)snprintf(text, sizeof text, "polygon p|+ %d %d %d %d %d %d ;", west, south, east,
                       south, east, north);
    ASSERT_OK(dc_region_list_add(regions, "to", text, false, &error));
}

static const int CROWDS[][2] = {
    {1, 170}, {6, 100}, {400, 12}, {150, 170}}; /* how many, and how wide */

TEST_CASES(the_grid_offers_every_region_that_holds_a_position, CROWDS)
{
    struct dc_random random = {5};
    struct dc_region_list regions = {0};
    for (int i = 0; i < CROWDS[_i][0]; i++)
        add_any_region(&regions, &random, CROWDS[_i][1]);
    struct dc_region_grid grid;
    struct dc_grid_cell cell = {0};
    ck_assert(dc_region_grid_build(&regions, &grid) == DC_OK);
    size_t held = 0, missed = 0;
    for (int i = 0; i < 10000; i++) {
        double lon_deg =
            i % 2 ? any_degree(&random, -180, 180) : dc_random_between(&random, -180, 180);
        double lat_deg = i % 2 ? any_degree(&random, -90, 90) : dc_random_between(&random, -90, 90);
        dc_region_grid_locate(&grid, lon_deg, lat_deg, &cell);
        const uint32_t *next = cell.regions;
        for (size_t r = 0; r < regions.count; r++) {
            bool is_offered = next < cell.regions_end && *next == r;
            bool holds = dc_region_contains(&regions.items[r], lon_deg, lat_deg);
            next += is_offered;
            held += holds;
            missed += holds && !is_offered;
        }
        missed += next != cell.regions_end;
    }
    ck_assert_uint_eq(missed, 0);
    ck_assert_uint_gt(held, 20);
    dc_region_grid_free(&grid);
    dc_region_list_free(&regions);
}

static const char *const HOLLOW[] = {
    "polygon ring|+ 0 0 10 0 10 10 0 10 ;- 1 1 8 1 8 9 1 9 ;",
    "polygon hook|+ 175 0 185 0 185 1 176 1 176 9 185 9 185 10 175 10 ;",
    "polygon two|+ 0 0 1 0 1 1 ;+ 20 0 30 0 30 10 ;",
    "polygon cap|+ 0 80 120 80 -120 80 ;",
};

TEST_CASES(links_begin_inside_a_region_of_any_shape, HOLLOW)
{
    struct dc_region_list regions = {0};
    ASSERT_OK(dc_region_list_add(&regions, "to", HOLLOW[_i], false, &error));
    double lon_deg, lat_deg;
    dc_polygon_inner_point(&regions.items[0].outline, &lon_deg, &lat_deg);
    ck_assert_double_le(fabs(lon_deg), 180);
    for (int side = -1; side <= 1; side++)
        ck_assert(dc_region_contains(regions.items, lon_deg + 0.4 * side, lat_deg));
    dc_region_list_free(&regions);
}

static const char *const BAD_VALUES[] = {
    "0,50,10,40", "0,0,10,91",     "1,2",           "1,2,3,4,5",          "10,95,100", "0,0,0",
    "0,0,20000",  "27,-35,34,29S", "polygon a|- 1", "polygon a|+ 1 2 3 ", "polygon a|"};

TEST(a_bad_region_is_refused_with_its_form)
{
    struct dc_region_list regions = {0};
    for (size_t i = 0; i < DC_COUNT(BAD_VALUES); i++) {
        ASSERT_FAILS(dc_region_list_add(&regions, "to", BAD_VALUES[i], false, &error),
                     DC_ERROR_USAGE, "': expected ");
        dc_region_list_free(&regions);
    }
    const char *path = scratch_write_text("r.csv", "WKT,n\n\"LINESTRING (0 0,1 1,1 0,0 0)\",1\n");
    ASSERT_FAILS(dc_region_list_add(&regions, "to", path, false, &error), DC_ERROR_INPUT,
                 "r.csv has no polygons");
    scratch_write_text("r.csv", "WKT,n\n\"POLYGON ((0 0,5e5 1e6,5e5 0,0 0))\",1\n");
    ASSERT_FAILS(dc_region_list_add(&regions, "to", path, false, &error), DC_ERROR_INPUT,
                 "its true CRS");
    scratch_write_text("r.csv", "WKT,name\n\"POLYGON ((0 0,1 1,1 0,0 0))\",Atl\xE2ntico\n");
    ASSERT_FAILS(dc_region_list_add(&regions, "to", path, false, &error), DC_ERROR_INPUT,
                 "as UTF-8");
    dc_region_list_free(&regions);
}

TEST(any_allocation_may_fail)
{
    const char *values[] = {scratch_write_text("r.csv", FEATURES), "0,89,500", "1,2,3,4",
                            "polygon a|+ 0 0 1 0 1 1 ;"};
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        struct dc_region_list regions = {0};
        enum dc_status status = DC_OK;
        fail_allocation_after(successes);
        for (size_t i = 0; i < DC_COUNT(values) && status == DC_OK; i++)
            status = dc_region_list_add(&regions, "to", values[i], false, &error);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
        dc_region_list_free(&regions);
    }
    ck_assert_int_gt(successes, 30);
}
