#include "base/memory.h"
#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/promise.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

#include <math.h>
#include <stdio.h>

BEFORE_EACH(enter_empty_folder)

#define USUAL "driftcover cluster tracks.csv -r 60 -l 4 --json "
#define PARTIAL USUAL "-o out.gpkg "

/* Covers the fleet, and returns the number of centers. A result named "out" is Shapefiles. */
static long cover_wholly(const char *result, double radius_km, long max_edges, const char *options)
{
    write_fleet("tracks.csv");
    SUCCEEDS("driftcover cluster tracks.csv -o %s %s -r %g -l %ld --json %s", result,
             strcmp(result, "out") == 0 ? "--format shapefile" : "", radius_km, max_edges, options);
    long centers = reported_count("centers");
    ck_assert_str_eq(reported("covered_fraction"), "1");
    ck_assert_int_eq(query_count(result, "SELECT count(*) FROM centers"), centers);
    ck_assert_int_eq(query_count(result, "SELECT count(*) FROM subtrajectories"),
                     reported_count("subtrajectories"));
    ck_assert_double_eq(assert_promise(result, radius_km, max_edges), 1);
    SUCCEEDS("driftcover verify %s tracks.csv", result);
    return centers;
}

static long cover_in_both_formats(double radius_km, long max_edges, const char *options)
{
    long centers = cover_wholly("out.gpkg", radius_km, max_edges, options);
    ck_assert_int_eq(cover_wholly("out", radius_km, max_edges, options), centers);
    return centers;
}

/* These change which centers are found, and not how they are written. */
static const struct {
    double radius_km;
    long max_edges;
    const char *options;
} searches[] = {
    {60, 4, "--effort quick"},
    {60, 1, "--effort best"},
    {60, 4, "--delta-simp 0"},
    {66, 4, "--method paper"},
    {66, 4, "--method paper --gain intervals"},
};

TEST_CASES(every_search_covers_every_track_within_the_radius, searches)
{
    add_wanderers(8, (struct place){-40, 35}, 12, 80);
    ck_assert_int_gt(cover_wholly("out.gpkg", searches[_i].radius_km, searches[_i].max_edges,
                                  searches[_i].options),
                     1);
}

static const struct {
    struct place start;
    double step_km, radius_km;
    long max_edges;
    const char *options;
} seas[] = {
    {{-40, 35}, 12, 40, 20, "--geometry simplified"},
    {{-40, 35}, 12, 60, 4, "--geometry none"},
    {{4.7, 52.9}, 0.03, 0.1, 10, ""},
    {{-150, -20}, 250, 2000, 3, ""},
    {{180, -10}, 12, 60, 10, ""},
    {{-179.9999, 60}, 0.03, 0.1, 4, ""},
    {{0, 90}, 12, 60, 10, ""},
    {{170, 89.5}, 40, 50, 2, "--geometry simplified"},
    {{20, -89.99}, 0.3, 1, 10, ""},
};

TEST_CASES(every_track_is_covered_at_any_place_and_scale, seas)
{
    add_wanderers(8, seas[_i].start, seas[_i].step_km, 80);
    ck_assert_int_gt(
        cover_in_both_formats(seas[_i].radius_km, seas[_i].max_edges, seas[_i].options), 1);
}

TEST(tracks_along_the_antimeridian_and_over_a_pole_are_covered)
{
    add_straight(NULL, (struct place){180, 0}, (struct place){180, 10}, 30);
    add_straight(NULL, (struct place){-180, 10}, (struct place){-180, 0}, 30);
    add_straight(NULL, (struct place){178, 20}, (struct place){182, 20}, 5);
    add_straight(NULL, (struct place){0, 88}, (struct place){720, 89}, 60);
    add_straight(NULL, (struct place){10, 89}, (struct place){190, 89}, 2);
    add_straight(NULL, (struct place){0, -90}, (struct place){90, -90}, 4);
    add_straight(NULL, (struct place){180, 40}, (struct place){180, 40}, 4);
    ck_assert_int_ge(cover_in_both_formats(30, 10, ""), 7);
}

TEST(planted_routes_are_found_and_direction_counts)
{
    for (int copy = 0; copy < 5; copy++) {
        double shift = 0.02 * copy;
        add_straight(NULL, (struct place){-60, 30 + shift}, (struct place){-50, 35 + shift}, 60);
        add_straight(NULL, (struct place){-50, 35 + shift}, (struct place){-60, 30 + shift}, 45);
        add_straight(NULL, (struct place){175, shift}, (struct place){187, shift}, 80);
    }
    ck_assert_int_eq(cover_wholly("out.gpkg", 50, 2, ""), 3);
    ck_assert_int_eq(query_count("out.gpkg", "SELECT min(n_drifters) FROM centers"), 5);
}

TEST_LOOP(a_buoy_at_rest_has_a_center, 0, 2)
{
    add_straight(NULL, (struct place){5, 60}, (struct place){5, 60}, 20);
    ck_assert_int_eq(cover_in_both_formats(10, 10, _i ? "--method paper" : ""), 1);
    ck_assert_str_eq(query_text("out.gpkg", "SELECT kind FROM centers"), "patch");
}

TEST(a_buoy_at_rest_needs_no_radius)
{
    add_straight(NULL, (struct place){5, 60}, (struct place){5, 60}, 20);
    write_fleet("tracks.csv");
    SUCCEEDS("driftcover cluster tracks.csv -o out.gpkg && driftcover verify out.gpkg tracks.csv");
}

TEST(two_fixes_are_a_track_and_one_is_only_counted)
{
    add_straight("pair", (struct place){5, 60}, (struct place){6, 60}, 2);
    add_straight("lone", (struct place){-30, 0}, (struct place){-30, 0}, 1);
    ck_assert_int_eq(cover_wholly("out.gpkg", 10, 10, ""), 1);
    SUCCEEDS("driftcover info tracks.csv --json");
    ck_assert_int_eq(reported_count("drifters"), 2);
    ck_assert_int_eq(reported_count("tracks"), 1);
    ck_assert_int_eq(reported_count("lone_fixes"), 1);
}

TEST(one_fix_alone_is_no_track_to_cover)
{
    add_straight(NULL, (struct place){5, 60}, (struct place){5, 60}, 1);
    write_fleet("tracks.csv");
    FAILS(PARTIAL);
    ASSERT_HAS(last.err, "tracks.csv: there is no track");
    ck_assert(!exists("out.gpkg"));
}

TEST(repeated_points_are_covered)
{
    add_wanderers(3, (struct place){20, -40}, 30, 60);
    for (size_t fix = 0; fix < 60; fix++) {
        fleet.buoys[0].places[fix] = fleet.buoys[0].places[fix - fix % 4];
        geocentric_km(fleet.buoys[0].places[fix], fleet.buoys[0].points_km[fix]);
    }
    ck_assert_int_gt(cover_wholly("out.gpkg", 25, 4, ""), 1);
}

TEST(a_radius_is_chosen_and_told)
{
    write_usual_tracks();
    SUCCEEDS("driftcover cluster tracks.csv -o out.gpkg --json");
    double radius_km = reported_number("radius_km");
    char told[32];
    (void)snprintf(told, sizeof told, " %g km", radius_km);
    ASSERT_HAS(last.err, told);
    ck_assert(radius_km >= 5 && radius_km < 300);
    ck_assert_double_eq(assert_promise("out.gpkg", radius_km, 10), 1);
}

TEST(the_parts_of_the_radius_add_up)
{
    write_usual_tracks();
    SUCCEEDS("driftcover cluster tracks.csv -o a.gpkg --json --delta 5");
    ck_assert_double_eq(reported_number("radius_km"), 55);
    SUCCEEDS("driftcover cluster tracks.csv -o b.gpkg --delta-simp 15 --delta-free 40");
    SUCCEEDS("driftcover cluster tracks.csv -o c.gpkg --delta-free 40 -r 55");
    ck_assert(same_layers("a.gpkg", "b.gpkg") && same_layers("a.gpkg", "c.gpkg"));
}

TEST_LOOP(threads_and_the_order_of_files_change_nothing, 0, 2)
{
    const char *method = _i ? "--method paper" : "";
    write_usual_tracks();
    write_buoys("z.csv", 0, 5);
    write_buoys("a.csv", 5, 12);
    SUCCEEDS(USUAL "-o one.gpkg --threads 1 %s", method);
    SUCCEEDS("driftcover cluster z.csv a.csv -r 60 -l 4 -o seven.gpkg --threads 7 %s", method);
    ck_assert(same_layers("one.gpkg", "seven.gpkg"));
    SUCCEEDS("driftcover cluster tracks.csv -r 61 -l 4 -o other.gpkg %s", method);
    ck_assert(!same_layers("one.gpkg", "other.gpkg"));
}

static const char *const wide_kernels[] = {"avx2", "avx512"};

/* tests/cover holds this for both methods and any dimension. */
TEST_CASES(the_kernel_changes_nothing, wide_kernels)
{
    write_usual_tracks();
    if (run("DRIFTCOVER_KERNEL=%s " USUAL "-o wide.gpkg", wide_kernels[_i]) == 2 &&
        strstr(last.err, "lacks the chosen kernel"))
        skip_test("this machine cannot run the kernel %s", wide_kernels[_i]);
    ck_assert_msg(last.status == 0, "%.1200s", last.err);
    SUCCEEDS("DRIFTCOVER_KERNEL=plain " USUAL "-o plain.gpkg");
    ck_assert(same_layers("plain.gpkg", "wide.gpkg"));
}

/* tests/cover compares all three efforts. */
TEST(the_effort_reaches_the_search)
{
    write_usual_tracks();
    SUCCEEDS(USUAL "-o quick.gpkg --effort quick");
    long quick = reported_count("centers");
    SUCCEEDS(USUAL "-o normal.gpkg");
    ck_assert_int_lt(reported_count("centers"), quick);
}

TEST(the_bound_is_told_with_its_ratio_and_its_meaning)
{
    write_usual_tracks();
    SUCCEEDS(USUAL "-o a.gpkg --bound --method paper");
    long bound = reported_count("lower_bound");
    long centers = reported_count("centers");
    ck_assert(bound > 0 && bound <= centers);
    char ratio[32];
    (void)snprintf(ratio, sizeof ratio, ": %.2f\n", (double)centers / (double)bound);
    SUCCEEDS("driftcover cluster tracks.csv -r 60 -l 4 -o b.gpkg --bound --method paper");
    ASSERT_HAS(last.out, ratio);
    ASSERT_HAS(last.out, "these candidates, not of all curves");
}

static const char *const free_centers[] = {"", "--method paper --centers a.gpkg",
                                           "--centers a.gpkg --match-only",
                                           "--method paper --pathways 3"};

TEST(centers_that_may_be_any_curves_have_no_bound)
{
    write_usual_tracks();
    SUCCEEDS(USUAL "-o a.gpkg --max-centers 2");
    for (size_t i = 0; i < DC_COUNT(free_centers); i++) {
        SUCCEEDS(USUAL "-o b.gpkg --overwrite --bound %s", free_centers[i]);
        ck_assert_str_eq(reported("lower_bound"), "null");
        ASSERT_HAS(last.err, "warning: no lower bound is given: it needs --method paper");
        ck_assert_int_eq(
            query_count("b.gpkg", "SELECT count(*) FROM run WHERE key = 'lower_bound'"), 0);
    }
}

TEST(distances_can_be_those_of_a_plane)
{
    /* Mercator doubles lengths at 60 degrees. */
    add_straight(NULL, (struct place){0, 60}, (struct place){10, 60}, 40);
    write_fleet("tracks.csv");
    SUCCEEDS("driftcover cluster tracks.csv -o out.gpkg -r 20 --crs EPSG:3857");
    ck_assert_double_eq_tol(query_number("out.gpkg", "SELECT sum(cover_km) FROM centers"),
                            6378.137 * M_PI / 18, 1e-6);
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
}

static const struct {
    const char *options, *broken; /* a query that counts the centers that break the rule */
} limits[] = {
    {"--max-centers 3", "SELECT abs(count(*) - 3) FROM centers"},
    {"--max-centers 3 --method paper", "SELECT abs(count(*) - 3) FROM centers"},
    {"--coverage 0.6", "SELECT abs(count(*) - 1) FROM centers WHERE cum_frac >= 0.6"},
    {"--min-span 600", "SELECT count(*) FROM centers WHERE span_km < 600"},
    {"--min-drifters 3", "SELECT count(*) FROM centers WHERE n_drifters < 3"},
    {"--pathways 4 --false-rate 1",
     "SELECT count(*) FROM centers WHERE kind = 'patch' OR center_id > 4"},
};

TEST_CASES(a_partial_cover_keeps_its_limit_and_lists_the_rest, limits)
{
    add_wanderers(4, (struct place){100, -30}, 3, 100);
    write_usual_tracks();
    SUCCEEDS(PARTIAL "%s", limits[_i].options);
    double share = assert_promise("out.gpkg", 60, 4);
    ck_assert(share > 0 && share < 1);
    ck_assert_double_eq_tol(reported_number("covered_fraction"), share, 1e-9);
    ck_assert_int_eq(query_count("out.gpkg", limits[_i].broken), 0);
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
}

TEST(limits_that_no_center_meets_leave_everything_uncovered)
{
    write_usual_tracks();
    SUCCEEDS(PARTIAL "--min-drifters 13 --plot map.svg");
    ASSERT_HAS(last.err, "warning: no center qualifies with --min-span 0 --min-drifters 13");
    ck_assert_int_eq(reported_count("centers"), 0);
    ck_assert_double_eq(assert_promise("out.gpkg", 60, 4), 0);
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
}

TEST(too_few_pathways_are_explained)
{
    add_straight(NULL, (struct place){0, 0}, (struct place){10, 0}, 60);
    add_straight(NULL, (struct place){0, 20}, (struct place){0.1, 20}, 60);
    write_fleet("tracks.csv");
    SUCCEEDS(PARTIAL "--pathways 5");
    ASSERT_HAS(last.err, "found 1 of the 5 pathways");
    SUCCEEDS(PARTIAL "--pathways 1 --overwrite");
    ASSERT_LACKS(last.err, "qualifies");
}

TEST(a_track_across_the_seam_of_a_plane_is_refused)
{
    add_straight("crosser", (struct place){178, 20}, (struct place){182, 20}, 10);
    write_fleet("tracks.csv");
    FAILS(PARTIAL "--crs EPSG:3857");
    ASSERT_HAS(last.err, "drifter crosser: the step from longitude 179.778");
    SUCCEEDS(PARTIAL "--crs EPSG:3832");
}

/* Each of these maps is torn along a meridian. Two buoys on either side of the tear are 222 km
 * apart in the first plane and 601 km in the second, which is about 1.3 radii. So one center covers
 * both only if it lies in the gap. */
static const struct {
    const char *crs;
    struct place tear;
    double radius_km;
} torn_maps[] = {
    {"+proj=igh", {-40, 10}, 170},
    {"+proj=lcc +lat_1=30 +lat_2=60", {180, 89}, 460},
};

TEST_CASES(centers_stay_on_the_map_of_a_plane, torn_maps)
{
    for (int side = -1; side <= 1; side += 2) {
        struct place buoy = {torn_maps[_i].tear.lon_deg + 0.01 * side, torn_maps[_i].tear.lat_deg};
        add_straight(NULL, buoy, buoy, 2);
    }
    write_fleet("tracks.csv");
    SUCCEEDS("driftcover cluster tracks.csv -o out.gpkg --json --crs '%s' -r %g", torn_maps[_i].crs,
             torn_maps[_i].radius_km);
    ASSERT_HAS(last.err, "the search moved a center off the map");
    ck_assert_int_eq(reported_count("centers"), 2);
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
}
