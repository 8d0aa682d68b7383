/* Points in GIS files. */
#include "tests/ingest/fixtures.h"

#include <sys/stat.h>
#include <zlib.h>

#define FEATURE(id, hour, geometry) GEOJSON_FEATURE("\"" id "\"", hour, geometry)
#define POINTS                                                                                     \
    GEOJSON_COLLECTION(FEATURE("a\\\"", "2", GEOJSON_POINT("-40, 60")) "," FEATURE(                \
        "b", "2",                                                                                  \
        GEOJSON_POINT("-41, 61")) "," FEATURE("a\\\"", "3",                                        \
                                              GEOJSON_POINT("-40.5, 60")) "," FEATURE("b", "3",    \
                                                                                      "null"))

static void convert(const char *name, const char *crs)
{
    convert_geojson(POINTS, name, true, (const char *[]){"-t_srs", crs, NULL});
}

static const char *const forms[][2] = {{"d/t.gpkg", "EPSG:4326"},
                                       {"d/t.gpkg", "EPSG:32624"},
                                       {"d/t.shp", "EPSG:3413"},
                                       {"d/t.geojson", "EPSG:3857"}};

TEST_CASES(points_are_read_in_any_crs_and_in_a_folder, forms)
{
    ck_assert_int_eq(mkdir(scratch_path("d"), 0700), 0);
    convert(forms[_i][0], forms[_i][1]);
    const struct outcome *outcome = read_well("d", "");
    ck_assert_str_eq(outcome->hours, "a\": 1 2; b: 1");
    ck_assert_str_eq(outcome->places, "-40,60 -40.5,60 -41,61");
    ck_assert_uint_eq(outcome->summary.dropped.no_position, 1);
}

TEST(geocentric_points_keep_their_height)
{
    scratch_write_text("t.geojson",
                       "{\"crs\": {\"type\": \"name\", \"properties\": {\"name\": \"EPSG:4978\"}}, "
                       "\"type\": \"FeatureCollection\", \"features\": [" FEATURE(
                           "a", "2", GEOJSON_POINT("0, 3197104.587, 5500477.134")) "]}");
    ck_assert_str_eq(read_well("t.geojson", "")->places, "90,60");
}

TEST(a_gzipped_shapefile_is_refused_by_its_own_name)
{
    size_t size = 0;
    convert("t.shp", "EPSG:4326");
    unsigned char *bytes = read_bytes("t.shp", &size);
    gzFile packed = gzopen(scratch_path("u.shp.gz"), "wb");
    ck_assert(gzwrite(packed, bytes, (unsigned)size) > 0 && gzclose(packed) == Z_OK);
    free(bytes);
    assert_refused("u.shp.gz", "", "u.shp.gz cannot be opened", "unpacked");
}

#define TRACK_POINT(hour)                                                                          \
    "<trkpt lat=\"1\" lon=\"2\"><time>1970-01-01T0" hour ":00:00Z</time></trkpt>"

TEST(gpx_tracks_have_their_names)
{
    scratch_write_text(
        "t.gpx", "<?xml version=\"1.0\"?><gpx version=\"1.1\"><wpt lat=\"5\" lon=\"5\"/>"
                 "<trk><name>empty</name></trk>"
                 "<trk><name>a</name><trkseg>" TRACK_POINT("1") "</trkseg><trkseg>" TRACK_POINT(
                     "2") "</trkseg></trk>"
                          "<trk><trkseg>" TRACK_POINT("3") "</trkseg></trk></gpx>");
    ck_assert_str_eq(read_well("t.gpx", "")->hours, "a: 1 2; t:2: 3");
}

TEST(what_has_no_timed_points_is_named)
{
    ck_assert_int_eq(mkdir(scratch_path("d"), 0700), 0);
    scratch_write_text("d/good.geojson", POINTS);
    scratch_write_text(
        "d/coast.geojson",
        GEOJSON_COLLECTION(
            FEATURE("a", "1", "{\"type\": \"LineString\", \"coordinates\": [[0, 0], [1, 1]]}")));
    assert_refused("d/coast.geojson", "", "no points", "a point for each fix");
    ck_assert_uint_eq(read_well("d", "")->bad_files, 0);
    scratch_write_text(
        "d/sites.geojson",
        GEOJSON_COLLECTION(
            "{\"type\": \"Feature\", \"properties\": {\"when\": 1}, \"geometry\": " GEOJSON_POINT(
                "1, 2") "}"));
    assert_refused("d/sites.geojson", "", "when", "--time-var");
    ck_assert_uint_eq(read_well("d", "")->bad_files, 1);
    scratch_write("cut.geojson", POINTS, sizeof POINTS - 20);
    assert_refused("cut.geojson", "", "cut.geojson", "whole");
}
