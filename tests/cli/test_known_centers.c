#include "base/memory.h"
#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/promise.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

BEFORE_EACH(enter_empty_folder)

#define CLUSTER "driftcover cluster tracks.csv --json "

/* tests/jobs/test_cluster.c has more settings. */
static const char *const earlier_runs[][2] = {
    {"old.gpkg", "--method paper"},
    {"old.gpkg", "--delta-simp 25"},
    {"old.gpkg", "--crs EPSG:32624"},
    {"old", "--format shapefile"},
    {"old.shp", ""},
};

TEST_CASES(the_centers_of_a_result_cover_its_input_again, earlier_runs)
{
    write_usual_tracks();
    SUCCEEDS(CLUSTER "-r 45 -l 3 -o %s %s", earlier_runs[_i][0], earlier_runs[_i][1]);
    long centers = reported_count("centers");
    SUCCEEDS(CLUSTER "-o new.gpkg --centers %s --match-only", earlier_runs[_i][0]);
    ck_assert_str_eq(reported("covered_fraction"), "1");
    ck_assert_int_eq(reported_count("centers"), centers);
    ck_assert_double_eq(reported_number("radius_km"), 45);
    ck_assert_int_eq(reported_count("max_edges"), 3);
    ck_assert_int_eq(query_count("new.gpkg", "SELECT count(DISTINCT source_id) FROM centers"),
                     centers);
    SUCCEEDS("driftcover verify new.gpkg tracks.csv");
}

TEST(earlier_centers_are_kept_and_what_is_missing_is_added)
{
    static const char *const first_length = "SELECT length_km FROM centers WHERE center_id = 1";
    write_usual_tracks();
    write_buoys("some.csv", 0, 4);
    SUCCEEDS("driftcover cluster some.csv -o out.gpkg -r 45 -l 3 --json");
    long centers = reported_count("centers");
    double length_km = query_number("out.gpkg", first_length);

    SUCCEEDS(CLUSTER "-o matched.gpkg --centers out.gpkg --match-only");
    ck_assert_double_lt(assert_promise("matched.gpkg", 45, 3), 1);
    SUCCEEDS(CLUSTER "-o new.gpkg --centers out.gpkg");
    ck_assert_int_gt(reported_count("centers"), centers);
    ck_assert_double_eq(assert_promise("new.gpkg", 45, 3), 1);
    ck_assert_int_eq(query_count("new.gpkg", "SELECT count(source_id) FROM centers"), centers);
    ck_assert_double_eq(
        query_number("new.gpkg", "SELECT length_km FROM centers WHERE source_id = '1'"), length_km);

    SUCCEEDS(CLUSTER "-o wider.gpkg --centers out.gpkg -r 90");
    ck_assert_double_eq(assert_promise("wider.gpkg", 90, 3), 1);
}

/* Along 50 degrees north from 40 to 20 west, which is far from a great circle, and a line that no
 * drifter comes near. */
static const char *const drawn_routes[] = {
    "{\"type\": \"FeatureCollection\", \"features\": ["
    "{\"type\": \"Feature\", \"properties\": {\"name\": \"O'Brien <drift>\"}, \"geometry\": "
    "{\"type\": \"LineString\", \"coordinates\": [[-40, 50], [-20, 50]]}},"
    "{\"type\": \"Feature\", \"properties\": {\"name\": \"unused\"}, \"geometry\": "
    "{\"type\": \"LineString\", \"coordinates\": [[0, 0], [1, 0]]}}]}",

    "{\"type\": \"FeatureCollection\", \"crs\": {\"type\": \"name\", \"properties\": "
    "{\"name\": \"urn:ogc:def:crs:EPSG::3857\"}}, \"features\": ["
    "{\"type\": \"Feature\", \"properties\": {\"name\": \"O'Brien <drift>\"}, \"geometry\": "
    "{\"type\": \"LineString\", \"coordinates\": [[-4452780, 6446276], [-2226390, 6446276]]}},"
    "{\"type\": \"Feature\", \"properties\": {\"name\": \"unused\"}, \"geometry\": "
    "{\"type\": \"LineString\", \"coordinates\": [[0, 0], [111319, 0]]}}]}",
};

TEST_CASES(a_drawn_route_tells_who_followed_it_and_for_how_long, drawn_routes)
{
    add_straight("follower", (struct place){-40, 50.05}, (struct place){-20, 50.05}, 81);
    add_straight("against", (struct place){-20, 50}, (struct place){-40, 50}, 81);
    add_straight("halfway", (struct place){-40, 50}, (struct place){-30, 50}, 41);
    write_fleet("tracks.csv");
    write_file("route.geojson", drawn_routes[_i]);
    SUCCEEDS(CLUSTER "-o out.gpkg --centers route.geojson --match-only -r 15 -l 1");
    ck_assert_int_eq(reported_count("centers"), 2);
    ck_assert_double_eq_tol(assert_promise("out.gpkg", 15, 1000), 0.4, 0.01);
    ck_assert_str_eq(query_text("out.gpkg", "SELECT group_concat(drifter_id) FROM subtrajectories"),
                     "follower");
    ck_assert_str_eq(query_text("out.gpkg", "SELECT source_id FROM centers WHERE center_id = 1"),
                     "O'Brien <drift>");
    ck_assert_double_eq_tol(query_number("out.gpkg", "SELECT max(days) FROM centers"), 20, 0.5);
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
}

TEST(a_file_with_no_lines_is_refused)
{
    write_usual_tracks();
    write_file("spot.geojson", "{\"type\": \"Point\", \"coordinates\": [1, 2]}");
    FAILS(CLUSTER "-o out.gpkg --centers spot.geojson");
    ASSERT_HAS(last.err, "spot.geojson");
    ck_assert(!exists("out.gpkg"));
}
