#include "base/memory.h"
#include "base/random.h"
#include "geo/projection.h"
#include "tests/support/runner.h"

#include <math.h>

static struct dc_error error;

static void project(const char *crs, double lon_deg, double lat_deg, double *point_km)
{
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(crs, &projection, &error));
    ASSERT_OK(dc_projection_forward(projection, 1, &lon_deg, &lat_deg, point_km, &error));
    dc_projection_free(projection);
}

TEST(geocentric_points_lie_on_the_axes_of_wgs84)
{
    double point_km[3];
    project(NULL, 90, 0, point_km);
    ck_assert_double_eq_tol(point_km[0], 0, 1e-9);
    ck_assert_double_eq_tol(point_km[1], 6378.137, 1e-9);
    project(NULL, 12, -90, point_km);
    ck_assert_double_eq_tol(point_km[2], -6356.752314245, 1e-8);
}

TEST(geocentric_points_are_those_of_the_textbook_formula)
{
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(NULL, &projection, &error));
    struct dc_random random = {1};
    const double flattening = 1 / 298.257223563, squared = flattening * (2 - flattening);
    for (int i = 0; i < 20000; i++) {
        /* Some lie beyond the antimeridian, and some on it or on a pole or just beside. */
        double lon_deg = dc_random_between(&random, -360, 360), point_km[3];
        double lat_deg = dc_random_between(&random, -90, 90), beside_deg = i % 3 * 0.03;
        lon_deg = i % 5 == 0 ? copysign(180 - beside_deg, lon_deg) : lon_deg;
        lat_deg = i % 7 == 0 ? copysign(90 - beside_deg, lat_deg) : lat_deg;
        ASSERT_OK(dc_projection_forward(projection, 1, &lon_deg, &lat_deg, point_km, &error));
        double lon = lon_deg * DC_RADIANS_PER_DEGREE, lat = lat_deg * DC_RADIANS_PER_DEGREE;
        double normal_km = 6378.137 / sqrt(1 - squared * sin(lat) * sin(lat));
        ck_assert_double_eq_tol(point_km[0], normal_km * cos(lat) * cos(lon), 2e-9);
        ck_assert_double_eq_tol(point_km[1], normal_km * cos(lat) * sin(lon), 2e-9);
        ck_assert_double_eq_tol(point_km[2], normal_km * (1 - squared) * sin(lat), 2e-9);
    }
    dc_projection_free(projection);
}

TEST(a_point_below_the_surface_comes_up_along_its_ray)
{
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(NULL, &projection, &error));
    struct dc_random random = {1};
    for (int i = 0; i < 1000; i++) {
        double lon_deg = dc_random_between(&random, -180, 180);
        double lat_deg = dc_random_between(&random, -90, 90);
        double point_km[3], back[2], depth = i % 2 ? 1 : dc_random_between(&random, 0.1, 1);
        ASSERT_OK(dc_projection_forward(projection, 1, &lon_deg, &lat_deg, point_km, &error));
        for (int k = 0; k < 3; k++)
            point_km[k] *= depth;
        ASSERT_OK(dc_projection_inverse(projection, 1, point_km, &back[0], &back[1], &error));
        ck_assert_double_eq_tol(back[0], lon_deg, 1e-11);
        ck_assert_double_eq_tol(back[1], lat_deg, 1e-11);
    }
    dc_projection_free(projection);
}

/* Each is UTM zone 31 north, whose origin is 500 km west of 3° E on the equator. */
static const char *const UTM_SPELLINGS[] = {
    "EPSG:32631",
    "32631",
    "WGS 84 / UTM zone 31N",
    "EPSG:32631+5773",
    "+proj=utm +zone=31 +datum=WGS84",
    "+proj=utm +zone=31 +datum=WGS84 +units=us-ft",
    "+proj=utm +zone=31 +ellps=WGS84 +towgs84=0,0,0 +units=km +type=crs",
};

TEST_CASES(planes_are_in_km_whatever_their_unit, UTM_SPELLINGS)
{
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(UTM_SPELLINGS[_i], &projection, &error));
    ck_assert_uint_eq(dc_projection_dimension(projection), 2);
    double lon_deg[] = {3, 3}, lat_deg[] = {0, 45}, points_km[4];
    ASSERT_OK(dc_projection_forward(projection, 2, lon_deg, lat_deg, points_km, &error));
    ck_assert_double_eq_tol(points_km[0], 500, 1e-6);
    ck_assert_double_eq_tol(points_km[1], 0, 1e-6);
    ck_assert_double_eq_tol(points_km[3], 0.9996 * 4984.944378, 1e-5); /* the meridian's arc */
    ASSERT_OK(dc_projection_inverse(projection, 1, points_km + 2, lon_deg, lat_deg, &error));
    ck_assert_double_eq_tol(lon_deg[0], 3, 1e-9);
    ck_assert_double_eq_tol(lat_deg[0], 45, 1e-9);
    dc_projection_free(projection);
}

static const char *const NOT_PLANES[] = {"EPSG:4326", "EPSG:4978", "+proj=longlat", "EPSG:1", "foo",
                                         "Mercator",  ""};

TEST_CASES(what_is_not_a_plane_is_wrong_usage, NOT_PLANES)
{
    struct dc_projection *projection = NULL;
    ASSERT_FAILS(dc_projection_create(NOT_PLANES[_i], &projection, &error), DC_ERROR_USAGE,
                 "--crs");
    ck_assert_ptr_null(projection);
}

static const struct {
    const char *crs;
    double inside[2], outside[2];
} DOMAINS[] = {
    {"EPSG:32631", {15, -5}, {-177, 10}},
    {"EPSG:3857", {179, 84}, {0, 90}},
    {"EPSG:3413", {-170, 45}, {0, -60}},
    {"EPSG:3832", {-170, 0}, {0, 0}},
    {"+proj=ortho +lat_0=0 +lon_0=0", {80, 0}, {100, 0}},
    {NULL, {180, 90}, {0, 91}},
    {NULL, {-180, -90}, {NAN, 0}},
};

TEST_CASES(a_point_outside_the_domain_is_refused, DOMAINS)
{
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(DOMAINS[_i].crs, &projection, &error));
    const double *inside = DOMAINS[_i].inside, *outside = DOMAINS[_i].outside;
    double point_km[3];
    ASSERT_FAILS(dc_projection_forward(projection, 1, outside, outside + 1, point_km, &error),
                 DC_ERROR_INPUT, "latitude");
    ASSERT_OK(dc_projection_forward(projection, 1, inside, inside + 1, point_km, &error));
    dc_projection_free(projection);
}

static const struct {
    const char *crs;
    double lon_deg[2], lat_deg[2];
    bool crosses;
} STEPS[] = {
    {"EPSG:3857", {179.9, -179.9}, {10, 10}, true},
    {"EPSG:3857", {180, -180}, {10, 10}, true},
    {"EPSG:3857", {-120, 170}, {-70, 80}, true},
    {"+proj=moll +lon_0=150", {-30.1, -29.8}, {85, 85}, true},
    {"+proj=igh", {-40.1, -39.9}, {40, 40}, true},
    {"EPSG:3857", {179, 180}, {84, 85}, false},
    {"EPSG:3857", {-60, 60}, {0, 85}, false},
    {"EPSG:3832", {179.9, -179.9}, {10, 10}, false},
    {"EPSG:3413", {0, 180}, {89.9, 89.9}, false},
    {"EPSG:3413", {0, 77}, {89, 90}, false},
    {NULL, {179.9, -179.9}, {10, 10}, false},
};

TEST_CASES(a_step_across_a_seam_is_refused, STEPS)
{
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(STEPS[_i].crs, &projection, &error));
    const double *lon_deg = STEPS[_i].lon_deg, *lat_deg = STEPS[_i].lat_deg;
    double points_km[6];
    ASSERT_OK(dc_projection_forward(projection, 2, lon_deg, lat_deg, points_km, &error));
    ck_assert_int_eq(dc_projection_check_seams(projection, 2, lon_deg, lat_deg, points_km, &error),
                     STEPS[_i].crosses ? DC_ERROR_INPUT : DC_OK);
    dc_projection_free(projection);
}

static const struct {
    const char *crs;
    double edge_km;
} MAP_EDGES[] = {{"EPSG:3857", 20037.5}, {"+proj=ortho", 6378.1}, {"+proj=moll", 18040.1}};

TEST_CASES(a_map_ends_at_its_edge, MAP_EDGES)
{
    struct dc_projection *projection = NULL;
    ASSERT_OK(dc_projection_create(MAP_EDGES[_i].crs, &projection, &error));
    ck_assert(!dc_projection_holds(projection, (double[]){MAP_EDGES[_i].edge_km + 1, 0}, 0.001));
    ck_assert(dc_projection_holds(projection, (double[]){MAP_EDGES[_i].edge_km - 1, 0}, 0.001));
    dc_projection_free(projection);
}
