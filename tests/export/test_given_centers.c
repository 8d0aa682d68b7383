#include "base/memory.h"
#include "cover/geometry/curves.h"
#include "export/read/result_reader.h"
#include "export/read/vector_lines.h"
#include "geo/projection.h"
#include "tests/cli/layers.h"
#include "tests/export/sample.h"
#include "tests/support/scratch.h"

#include <arpa/inet.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

static struct dc_error error;
static struct dc_curves given;
static char names[256];

static enum dc_status keep_center(void *context, const char *source_id, const double *vertices_km,
                                  size_t vertex_count, struct dc_error *unused)
{
    (void)context, (void)unused;
    ck_assert_uint_ge(vertex_count, 2);
    ck_assert(dc_curves_add(&given, vertices_km, vertex_count) == DC_OK);
    (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s;", source_id);
    return DC_OK;
}

static enum dc_status read_given(const char *path, const char *crs)
{
    dc_curves_free(&given);
    given.dim = crs ? 2 : 3;
    names[0] = '\0';
    return dc_given_centers_read(path, crs, SAMPLE_RADIUS_KM, keep_center, NULL, &error);
}

static size_t vertices_of(size_t center)
{
    return given.first[center + 1] - given.first[center];
}

/* From a position to the nearest point of a center. */
static double distance_km(size_t center, const char *crs, double lon_deg, double lat_deg)
{
    double point_km[3], least_km = INFINITY;
    project(crs, lon_deg, lat_deg, point_km);
    for (size_t vertex = given.first[center]; vertex + 1 < given.first[center + 1]; vertex++) {
        const double *from = given.coords + vertex * given.dim, *to = from + given.dim;
        for (int step = 0; step <= 2000; step++) {
            double gap_km = 0;
            for (size_t k = 0; k < given.dim; k++)
                gap_km = hypot(gap_km, from[k] + (to[k] - from[k]) * step / 2000 - point_km[k]);
            least_km = fmin(least_km, gap_km);
        }
    }
    return least_km;
}

#define FEATURE(properties, type, coordinates)                                                     \
    "{\"type\":\"Feature\",\"properties\":{" properties "},\"geometry\":{\"type\":\"" type         \
    "\",\"coordinates\":" coordinates "}}"
#define COLLECTION(members, features)                                                              \
    "{\"type\":\"FeatureCollection\"," members "\"features\":[" features "]}"
#define NAMED_CRS(name) "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"" name "\"}},"

static enum dc_status read_geojson(const char *text)
{
    return read_given(scratch_write_text("lines.geojson", text), NULL);
}

TEST_LOOP(a_result_gives_its_true_vertices, 0, SAMPLE_FORMS)
{
    struct sample sample;
    make_sample(&sample, _i == 2 ? "EPSG:3413" : NULL);
    ASSERT_OK(write_sample(&sample, sample_target(_i), &error));
    ASSERT_OK(read_given(sample_target(_i).path, sample.crs));
    ck_assert_str_eq(names, "1;2;3;");
    for (size_t c = 0; c < SAMPLE_CENTERS; c++) {
        ck_assert_uint_eq(vertices_of(c), sample.centers[c].vertex_count);
        ck_assert_mem_eq(given.coords + given.first[c] * given.dim, sample.vertices_km[c],
                         vertices_of(c) * given.dim * sizeof(double));
    }
}

TEST(a_result_in_another_crs_gives_its_lines)
{
    struct sample sample;
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    ASSERT_OK(read_given(sample_target(0).path, "EPSG:3413"));
    ck_assert_str_eq(names, "1;2;3;");
    ck_assert_double_lt(distance_km(0, "EPSG:3413", -172, 61), 0.001);
    ck_assert_double_lt(distance_km(1, "EPSG:3413", -150, 52), 0.1);
}

TEST(edits_to_a_result_count)
{
    struct sample sample;
    make_sample(&sample, NULL);
    const char *path = sample_target(0).path;
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    change_layers(path, "UPDATE centers SET geom = (SELECT geom FROM centers WHERE center_id = "
                        "2) WHERE center_id = 1");
    change_layers(path, "DELETE FROM centers WHERE center_id = 2");
    ASSERT_OK(read_given(path, NULL));
    ck_assert_str_eq(names, "1;3;");
    ck_assert_double_lt(distance_km(0, NULL, -150, 52), 0.1);
}

TEST(a_line_runs_as_its_own_crs_draws_it)
{
    ASSERT_OK(read_geojson(COLLECTION("", FEATURE("", "LineString", "[[-60,60],[0,60]]"))));
    ck_assert_double_lt(distance_km(0, NULL, -23, 60), 0.25);
    ck_assert_uint_lt(vertices_of(0), 100);
    ck_assert(!dc_is_result(scratch_path("lines.geojson")));

    ASSERT_OK(read_geojson(
        COLLECTION(NAMED_CRS("EPSG:3413"), FEATURE("", "LineString", "[[-2e6,0],[1e6,0]]"))));
    ck_assert_double_lt(distance_km(0, NULL, 0, 90), 0.25);

    ASSERT_OK(
        read_geojson(COLLECTION("", FEATURE("", "LineString", "[[170,10],[-170,10]]") "," FEATURE(
                                        "", "LineString", "[[170,10],[190,10]]"))));
    ck_assert_double_lt(distance_km(0, NULL, 1, 10), 0.25);
    ck_assert_double_lt(distance_km(1, NULL, -177, 10), 0.25);
    ck_assert_double_gt(distance_km(1, NULL, 1, 10), 10000);
}

TEST(a_line_may_go_the_long_way_round_a_plane_but_not_across_its_seam)
{
    const char *around = COLLECTION("", FEATURE("", "LineString", "[[170,10],[-170,10]]"));
    const char *across = COLLECTION("", FEATURE("", "LineString", "[[170,10],[190,10]]"));
    ASSERT_OK(read_given(scratch_write_text("around.geojson", around), "EPSG:3857"));
    ck_assert_double_lt(distance_km(0, "EPSG:3857", 0, 10), 1);
    ASSERT_FAILS(read_given(scratch_write_text("across.geojson", across), "EPSG:3857"),
                 DC_ERROR_INPUT, "crosses the edge");
}

TEST(parts_that_continue_are_one_center_and_names_are_kept)
{
#define SPLIT                                                                                      \
    FEATURE("\"Name\":\"split\"", "MultiLineString", "[[[179,0],[180,0]],[[-180,0],[-179,0]]]")
#define APART                                                                                      \
    FEATURE("\"Name\":\"x\",\"center_id\":7", "MultiLineString", "[[[0,0],[1,0]],[[5,0],[6,0]]]")
#define LAND FEATURE("\"Name\":\"land\"", "Polygon", "[[[0,0],[1,0],[1,1],[0,0]]]")
#define NAMELESS FEATURE("", "LineString", "[[3,3]]")
    ASSERT_OK(read_geojson(COLLECTION("", SPLIT "," APART "," LAND "," NAMELESS)));
    ck_assert_str_eq(names, "split;7;7;3;");
}

TEST(what_has_no_usable_line_is_refused)
{
    ASSERT_FAILS(read_geojson(COLLECTION("", FEATURE("", "Point", "[1,2]"))), DC_ERROR_INPUT,
                 "no lines");
    ASSERT_FAILS(read_geojson(COLLECTION("", FEATURE("", "LineString", "[[5e5,6e6],[6e5,6e6]]"))),
                 DC_ERROR_INPUT, "true CRS");
    ASSERT_FAILS(read_geojson("<html>Not found</html>"), DC_ERROR_INPUT, "lines.geojson");
    ASSERT_FAILS(read_given(scratch_path("none.shp"), NULL), DC_ERROR_INPUT, "none.shp");
    const char *south = scratch_write_text(
        "south.geojson", COLLECTION("", FEATURE("", "LineString", "[[0,-60],[1,-60]]")));
    ASSERT_FAILS(read_given(south, "EPSG:3413"), DC_ERROR_INPUT, "south.geojson");
}

TEST(nothing_is_fetched)
{
    /* The only address named is that of this test's own listener. */
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    if (listener < 0 || bind(listener, (struct sockaddr *)&address, size) != 0)
        skip_test("this machine has no loopback interface");
    ck_assert(listen(listener, 8) == 0 &&
              getsockname(listener, (struct sockaddr *)&address, &size) == 0);
    ck_assert(setenv("GDAL_HTTP_TIMEOUT", "1", 1) == 0);
    char url[64], text[512];
    (void)snprintf(url, sizeof url, "http://127.0.0.1:%d/a.geojson", ntohs(address.sin_port));
    ASSERT_FAILS(read_given(url, NULL), DC_ERROR_INPUT, "Download");
    (void)snprintf(text, sizeof text, "/vsicurl/%s", url);
    ASSERT_FAILS(read_given(text, NULL), DC_ERROR_INPUT, "Download");
    (void)snprintf(text, sizeof text,
                   "<OGRVRTDataSource><OGRVRTLayer name=\"a\"><SrcDataSource>%s</SrcDataSource>"
                   "</OGRVRTLayer></OGRVRTDataSource>",
                   url);
    ASSERT_FAILS(read_given(scratch_write_text("a.vrt", text), NULL), DC_ERROR_INPUT, "own data");
    (void)snprintf(text, sizeof text,
                   COLLECTION("\"crs\":{\"type\":\"link\",\"properties\":{\"href\":\"%s\"}},",
                              FEATURE("", "LineString", "[[0,0],[1,1]]")),
                   url);
    ASSERT_OK(read_geojson(text));
    ck_assert_int_eq(poll(&(struct pollfd){.fd = listener, .events = POLLIN}, 1, 0), 0);
    ck_assert_int_eq(close(listener), 0);
}
