#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

#include <ogr_api.h>
#include <stdio.h>

BEFORE_EACH(enter_empty_folder)

#define ROUTE "--from 176,-1,176.5,1 --to to.csv --to 176,8,150 --max-days 12 "

/* Of six that start at 176° E, three cross 180° in 6 days, one goes north, one is lost on the
 * second day and one is too slow. The seventh never passes the origin. */
static void write_fork(void)
{
    for (int i = 0; i < 3; i++)
        add_straight(NULL, (struct place){175, 0.1 * i}, (struct place){185, 0.1 * i}, 41);
    add_straight(NULL, (struct place){176, 0}, (struct place){176, 10}, 41);
    add_straight(NULL, (struct place){176, 0}, (struct place){178, 0}, 9);
    add_straight(NULL, (struct place){176, 0}, (struct place){176, -5}, 100);
    add_straight(NULL, (struct place){170, 5}, (struct place){172, 5}, 10);
    write_fleet("tracks.csv");
    write_file("to.csv", "WKT,name\n\"POLYGON ((182 -2,186 -2,186 4,179 4,179 2,182 2,182 -2),"
                         "(179.5 2.5,181 2.5,181 3.5,179.5 2.5))\",\"" ODD_NAME "\"\n");
}

static void assert_fork_is_reported(void)
{
    ck_assert_int_eq(reported_count("journeys.started"), 6);
    ck_assert_int_eq(reported_count("journeys.lost"), 1);
    ck_assert_int_eq(reported_count("journeys.expired"), 1);
    ck_assert_str_eq(reported("journeys.destinations.0.name"), "\"" ODD_NAME "\"");
    ck_assert_str_eq(reported("journeys.destinations.1.name"), "\"176,8,150\"");
    ck_assert_int_eq(reported_count("journeys.destinations.0.arrived"), 3);
    ck_assert_double_eq_tol(reported_number("journeys.destinations.0.share"), 0.6, 1e-12);
    ck_assert_double_eq_tol(reported_number("journeys.destinations.1.share"), 0.2, 1e-12);
    ck_assert_double_eq(reported_number("journeys.destinations.0.days_p50"), 6);
}

TEST(every_command_tells_the_same_journeys)
{
    write_fork();
    SUCCEEDS("driftcover info tracks.csv " ROUTE);
    ASSERT_HAS(last.out, "6 started: 4 arrived, 1 lost, 1 expired");
    ASSERT_HAS(last.out, "3   50.0 %  60.0 % (");
    SUCCEEDS("driftcover info tracks.csv --json --arrived " ROUTE);
    assert_fork_is_reported();
    ck_assert_int_eq(reported_count("drifters"), 4);
    SUCCEEDS("driftcover ingest tracks.csv -o t.nc --json " ROUTE);
    assert_fork_is_reported();
    SUCCEEDS("driftcover cluster tracks.csv -o out.gpkg --json " ROUTE);
    assert_fork_is_reported();
    long fixes = reported_count("fixes"), centers = reported_count("centers");
    SUCCEEDS("driftcover cluster t.nc -o again.gpkg --json");
    ck_assert_int_eq(reported_count("fixes"), fixes);
    ck_assert_int_eq(reported_count("centers"), centers);
    ck_assert_str_eq(reported("journeys.started"), "");
    SUCCEEDS("rm to.csv && driftcover verify out.gpkg tracks.csv --json");
    assert_fork_is_reported();
}

static const char *const OUTPUTS[] = {"out.gpkg", "out --format shapefile"};

TEST_CASES(the_layers_have_the_journeys_and_regions, OUTPUTS)
{
    const char *path = _i ? "out" : "out.gpkg";
    write_fork();
    SUCCEEDS("driftcover cluster tracks.csv " ROUTE "-o %s", OUTPUTS[_i]);
    ck_assert_str_eq(
        query_text(path, "SELECT group_concat(drifter_id || ' ' || fate || ' ' || "
                         "(days + 0), ', ') FROM journeys"),
        "b4 lost 2.0, b0 arrived 6.0, b1 arrived 6.0, b2 arrived 6.0, b3 arrived 6.75, "
        "b5 expired 12.0");
    ck_assert_int_eq(query_count(path, "SELECT count(dest) FROM journeys"), 4);
    ck_assert_str_eq(query_text(path, "SELECT name FROM regions WHERE arrived = 3"), ODD_NAME);
    ck_assert_str_eq(query_text(path, "SELECT role FROM regions WHERE arrived IS NULL"), "from");

    GDALDatasetH dataset = open_layers(path);
    OGRFeatureH feature = OGR_L_GetNextFeature(GDALDatasetGetLayerByName(dataset, "regions"));
    OGRGeometryH region = OGR_F_GetGeometryRef(feature);
    OGREnvelope box;
    OGR_G_GetEnvelope(region, &box);
    ck_assert(box.MinX == -180 && box.MaxX == 180 && OGR_G_IsValid(region));
    ck_assert_double_eq_tol(OGR_G_Area(region), 24 + 6 - 0.75, 1e-9);
    OGR_F_Destroy(feature);
    GDALClose(dataset);

    SUCCEEDS("driftcover verify %s tracks.csv", path);
    SUCCEEDS("driftcover cluster tracks.csv " ROUTE "--arrived --overwrite -o %s", OUTPUTS[_i]);
    ck_assert_int_eq(query_count(path, "SELECT count(*) FROM journeys"), 4);
    SUCCEEDS("driftcover verify %s tracks.csv", path);
}

TEST(centers_have_an_age_and_the_plot_shows_the_journeys)
{
    write_fork();
    write_file("line.csv", "WKT,name\n\"LINESTRING (179 0.1,181 0.1)\",a\n");
    SUCCEEDS("driftcover cluster tracks.csv -o out.gpkg --centers line.csv --match-only -r 30 "
             "--plot map.svg " ROUTE);
    /* A degree a day from 176° E, to within 30 km of 179° E. */
    ck_assert_double_eq_tol(query_number("out.gpkg", "SELECT age_days FROM centers"), 2.75, 0.03);
    ASSERT_HAS(query_text("out.gpkg", "SELECT instr(styleQML, 'age_days &gt;=') > 0 FROM "
                                      "layer_styles WHERE f_table_name = 'centers'"),
               "1");
    static char svg[1 << 21];
    read_file("map.svg", svg, sizeof svg);
    ASSERT_HAS(svg, "Median age on entering");
    ASSERT_HAS(svg, "Corrected share arrived");
    ASSERT_HAS(svg, "To =1+1 &lt;b&gt;&amp;");
    ASSERT_HAS(svg, "3 arrived, in a median of 6.0 days. Corrected share 60 %");
    ASSERT_LACKS(svg, "Track length covered");

    SUCCEEDS("driftcover cluster tracks.csv -o plain.gpkg");
    ck_assert_int_eq(query_count("plain.gpkg", "SELECT count(age_days) FROM centers"), 0);
}

TEST(only_a_result_s_own_regions_go_with_it)
{
    write_fork();
    SUCCEEDS("driftcover cluster tracks.csv -o r.shp " ROUTE);
    ck_assert(exists("r_journeys.qml"));
    SUCCEEDS("driftcover cluster tracks.csv -o r.shp --overwrite");
    ck_assert(!exists("r_journeys.shp") && !exists("r_regions.dbf"));
    write_file("r_regions.shp", "a user's own");
    SUCCEEDS("driftcover cluster tracks.csv -o r.shp --overwrite");
    ck_assert(exists("r_regions.shp"));
}

static const char *const TAMPERINGS[] = {
    "UPDATE journeys SET fate = 'expired' WHERE fate = 'lost'",
    "UPDATE journeys SET days = 5 WHERE drifter_id = 'b1'",
    "DELETE FROM journeys WHERE fate = 'expired'",
    "UPDATE regions SET share = 0.5 WHERE arrived = 3",
    "UPDATE regions SET est_p90 = 7 WHERE arrived = 3",
    "UPDATE centers SET age_days = age_days + 0.01 WHERE center_id = 1",
    "DELETE FROM regions WHERE role = 'from'",
    "DELETE FROM run WHERE key = 'journeys'",
};

TEST(verify_rejects_changed_journeys)
{
    write_fork();
    SUCCEEDS("driftcover cluster tracks.csv -o good.gpkg " ROUTE);
    for (size_t i = 0; i < DC_COUNT(TAMPERINGS); i++) {
        SUCCEEDS("cp good.gpkg out.gpkg");
        change_layers("out.gpkg", TAMPERINGS[i]);
        FAILS("driftcover verify out.gpkg tracks.csv");
        ASSERT_HAS(last.err, "does not keep its promise");
    }
}

TEST(looking_back_gives_no_shares)
{
    write_fork();
    SUCCEEDS("driftcover info tracks.csv --to to.csv --max-days 2 --json");
    ck_assert_int_eq(reported_count("journeys.started"), 3);
    ck_assert_int_eq(reported_count("fixes"), 27);
    ck_assert_str_eq(reported("journeys.destinations.0.share"), "null");
    ck_assert_str_eq(reported("journeys.destinations.0.share_high"), "null");
}

static const struct mistake MISTAKES[] = {
    {"--from 0,0,10,10", 1, "no drifter enters --from '0,0,10,10'"},
    {"--from 176,0,50 --to 0,0,10,10", 1, "no drifter enters --to '0,0,10,10'"},
    {"--from 176,0,50 --to 171,5,50", 0, "no journey arrives in '171,5,50'"},
    {"--from 176,0,50 --to 171,5,50 --arrived", 1, "leave --arrived out"},
    {"--from 176,0,50 --end 1999-01-01", 1, "passes the filters --end"},
    {"--from 176,1,177,-1", 2, "south <= north"},
    {"--from tracks.csv", 1, "tracks.csv has no polygons"},
    {"--to absent.gpkg", 1, "absent.gpkg"},
    {"--arrived", 2, "Add --to"},
};

TEST_CASES(a_mistaken_region_is_explained, MISTAKES)
{
    write_fork();
    assert_explained("info tracks.csv", MISTAKES[_i]);
}

TEST(a_file_of_regions_is_never_replaced_or_read_for_a_result)
{
    write_fork();
    FAILS("driftcover ingest tracks.csv -o to.csv --overwrite " ROUTE);
    ASSERT_HAS(last.err, "is one of the inputs");
    FAILS("cp to.csv r_run.csv && driftcover cluster tracks.csv -o r.shp --overwrite "
          "--to r_run.csv");
    ASSERT_HAS(last.err, "r_run.csv is an input");
    SUCCEEDS("driftcover cluster tracks.csv -o out.gpkg --to to.csv");
    change_layers("out.gpkg", "UPDATE run SET value = 'to.csv' WHERE key = 'option_to'");
    FAILS("driftcover verify out.gpkg tracks.csv");
    SUCCEEDS("driftcover verify out.gpkg tracks.csv --to to.csv");
}

/* Worked out with other software. */
static const struct {
    const char *regions;
    long started;
    double figures[2][3];
} REAL_CASES[] = {
    {"--from 27,-35,34,-29 --to -60,-35,10,0 --to 50,-55,120,-30",
     36,
     {{6, 0.277, 167.4}, {16, 0.723, 181.4}}},
    {"--from -60,53,-52,57 --to -30,45,0,66 --to -80,30,-40,42",
     108,
     {{49, 0.845, 345.8}, {8, 0.098, 151.4}}},
};

TEST_CASES(real_drifters_give_the_known_shares, REAL_CASES)
{
    static const char *const keys[] = {"arrived", "share", "days_p50"};
    static const double rounding[] = {0.5, 0.00051, 0.051};
    (void)need_sample("gdp-5m.nc");
    SUCCEEDS("driftcover info \"$DRIFTCOVER_TEST_DATA\"/gdp-5m.nc %s --max-days 730 --json",
             REAL_CASES[_i].regions);
    ck_assert_int_eq(reported_count("journeys.started"), REAL_CASES[_i].started);
    for (int i = 0; i < 6; i++) {
        char path[64];
        (void)snprintf(path, sizeof path, "journeys.destinations.%d.%s", i / 3, keys[i % 3]);
        ck_assert_double_eq_tol(reported_number(path), REAL_CASES[_i].figures[i / 3][i % 3],
                                rounding[i % 3]);
    }
}

TEST(the_map_of_the_agulhas_has_its_return_and_its_leak)
{
    (void)need_sample("gdp-5m.nc");
    SUCCEEDS(
        "driftcover cluster \"$DRIFTCOVER_TEST_DATA\"/gdp-5m.nc %s --max-days 730 --pathways 20 "
        "-o out.gpkg",
        REAL_CASES[0].regions);
    int agulhas = 0, back_east = 0, leak = 0;
    GDALDatasetH dataset = open_layers("out.gpkg");
    OGRLayerH layer = GDALDatasetGetLayerByName(dataset, "centers");
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(feature)) {
        OGRGeometryH line = OGR_G_GetGeometryRef(OGR_F_GetGeometryRef(feature), 0);
        int end = OGR_G_GetPointCount(line) - 1;
        double lon_deg = OGR_G_GetX(line, end), lat_deg = OGR_G_GetY(line, end);
        double east_deg = lon_deg - OGR_G_GetX(line, 0), north_deg = lat_deg - OGR_G_GetY(line, 0);
        agulhas += east_deg < -4 && north_deg < -2 && lon_deg > 17 && lon_deg < 27;
        back_east += east_deg > 4 && lat_deg < -36 && lon_deg > 35;
        leak += east_deg < -2 && north_deg > 4 && lon_deg < 15;
    }
    GDALClose(dataset);
    ck_assert_msg(agulhas && back_east && leak, "%d, %d and %d", agulhas, back_east, leak);
}
