#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

#include <ogr_api.h>
#include <stdio.h>

BEFORE_EACH(enter_empty_folder)

#define CONNECT "driftcover connect tracks.csv --from reefs.csv "
#define ALL_LINKS                                                                                  \
    "SELECT group_concat(substr(\"from\", 1, 1) || substr(\"to\", 1, 1) || ' ' || arrived || '/' " \
    "|| started, ', ') FROM links"

/* Reefs along the equator, on both sides of 180°, and one that nothing reaches. At a degree a day,
 * three drifters pass all three from the west. One starts on the first and leaves for good, and one
 * stays on it. */
static void write_reefs(void)
{
    for (int i = 0; i < 3; i++)
        add_straight(NULL, (struct place){174, 0.1 * i}, (struct place){186, 0.1 * i}, 49);
    add_straight(NULL, (struct place){176, 0}, (struct place){176, 12}, 49);
    add_straight(NULL, (struct place){176, 0}, (struct place){176.1, 0}, 49);
    write_fleet("tracks.csv");
    write_file("reefs.csv",
               "WKT,name\n"
               "\"POLYGON ((175.4 -1,176.6 -1,176.6 1,175.4 1,175.4 -1))\",a\n"
               "\"POLYGON ((178.4 -1,179.6 -1,179.6 1,178.4 1,178.4 -1))\",\"" ODD_NAME "\"\n"
               "\"POLYGON ((183.4 -1,184.6 -1,184.6 1,183.4 1,183.4 -1))\",c\n"
               "\"POLYGON ((170 -9,171 -9,171 -8,170 -9))\",far\n");
}

static const char *const OUTPUTS[][2] = {{"out.gpkg", "out.gpkg"},
                                         {"out --format shapefile", "out"}};

TEST_CASES(the_layers_have_the_links_and_all_regions, OUTPUTS)
{
    const char *path = OUTPUTS[_i][1];
    write_reefs();
    SUCCEEDS(CONNECT "-o %s", OUTPUTS[_i][0]);
    ASSERT_HAS(last.out, "2 links from 4 origins to 4 destinations");
    ASSERT_HAS(last.out, "a -> " ODD_NAME);
    ASSERT_HAS(last.err, "no journey starts in 'far'");
    ASSERT_HAS(last.err, "hold for that release only");
    ck_assert_str_eq(query_text(path, ALL_LINKS), "a= 3/5, =c 3/3");
    ck_assert_str_eq(query_text(path, "SELECT \"to\" FROM links"), ODD_NAME);
    ck_assert_double_eq_tol(query_number(path, "SELECT share FROM links"), 0.6, 1e-12);
    ck_assert_double_eq(query_number(path, "SELECT est_p50 FROM links WHERE \"to\" = 'c'"), 5);
    ck_assert_str_eq(
        query_text(path, "SELECT group_concat(role || started || arrived, ' ') FROM regions"),
        "both50 both33 both33 both00");

    GDALDatasetH dataset = open_layers(path);
    OGRFeatureH feature = OGR_L_GetFeature(GDALDatasetGetLayerByName(dataset, "links"), _i ? 1 : 2);
    OGRGeometryH line = OGR_F_GetGeometryRef(feature), last_part = OGR_G_GetGeometryRef(line, 1);
    ck_assert_double_eq_tol(OGR_G_GetX(OGR_G_GetGeometryRef(line, 0), 0), 179, 1e-9);
    ck_assert_double_eq_tol(OGR_G_GetX(last_part, OGR_G_GetPointCount(last_part) - 1), -176, 1e-9);
    ck_assert_double_eq_tol(OGR_G_Length(line), 5, 1e-6);
    OGR_F_Destroy(feature);
    GDALClose(dataset);

    FAILS(CONNECT "-o %s", OUTPUTS[_i][0]);
    FAILS("driftcover verify %s tracks.csv", path);
    ASSERT_HAS(last.err, "has links and no centers");
    FAILS("driftcover cluster tracks.csv --centers %s -o again.gpkg", path);
}

static const char *const RULES[][2] = {
    {"--released --min-days 2", "aa 1/2"},
    {"--released --min-days 2 --bbox 175.9,-9,179,20", "aa 1/2"},
    {"--min-days 0", "aa 5/5, == 3/3, cc 3/3"},
    {"--min-days 5", "aa 1/5, ac 3/5, =c 3/3"},
    {"--max-days 4", "a= 3/5"},
    {"--to reefs.csv", "a= 3/5, =c 3/3"},
    {"--to 176,10,50 --from 174,0,50", "a1 1/5"},
};

TEST_CASES(the_options_choose_the_starts_and_the_arrivals, RULES)
{
    write_reefs();
    SUCCEEDS(CONNECT "-o out.gpkg %s", RULES[_i][0]);
    ck_assert_str_eq(query_text("out.gpkg", ALL_LINKS), RULES[_i][1]);
}

TEST(names_stay_text_in_the_table_and_the_plot)
{
    static char text[1 << 20];
    write_reefs();
    SUCCEEDS(CONNECT "--from -178,0,50 -o links.csv --plot links.svg --basemap none");
    read_file("links.csv", text, sizeof text);
    ASSERT_HAS(text, "from,to,started,arrived,share,share_low,share_high,est_p10,est_p50,est_p90,n_"
                     "periods\n\"a\",\"'" ODD_NAME "\",5,3,0.6");
    ASSERT_HAS(text, "\n\"-178,0,50\",\"c\",3,3,1,");
    read_file("links.svg", text, sizeof text);
    ASSERT_HAS(text, "3 links from 14 journeys");
    ASSERT_HAS(text, "=1+1 &lt;b&gt;&amp;");
    ASSERT_HAS(text, ">23–89<"); /* Wilson's interval for 3 of 5 */
    ASSERT_HAS(text, "for this release only");
}

TEST(a_row_is_what_info_gives_for_its_origin_with_any_threads)
{
    static const char *const keys[] = {"arrived", "share",   "share_low", "share_high",
                                       "est_p10", "est_p50", "est_p90"};
    static const char to[] = "--to -60,20,-40,40 --to -40,20,-20,40 --to -45,10,900 --min-days 20 "
                             "--max-days 200 --eddy-days 5";
    SUCCEEDS(LARGE_TRACKS);
    SUCCEEDS("for n in 1 3; do driftcover connect large.nc --from -80,0,-50,50 --from -50,0,0,50 "
             "%s --threads $n -o $n.csv; done; cmp 1.csv 3.csv",
             to);
    SUCCEEDS("driftcover connect large.nc --from -80,0,-50,50 --from -50,0,0,50 %s -o out.gpkg",
             to);
    SUCCEEDS("driftcover info large.nc --from -50,0,0,50 %s --json", to);
    for (size_t d = 0; d < 3; d++) {
        for (size_t k = 0; k < DC_COUNT(keys); k++) {
            char path[64], sql[128];
            (void)snprintf(path, sizeof path, "journeys.destinations.%zu.%s", d, keys[k]);
            (void)snprintf(sql, sizeof sql,
                           "SELECT %s FROM links WHERE \"from\" = '-50,0,0,50' LIMIT 1 OFFSET %zu",
                           keys[k], d);
            ck_assert_double_eq_tol(query_number("out.gpkg", sql), reported_number(path), 1e-11);
        }
    }
}

TEST(json_has_the_links_and_the_origins)
{
    write_reefs();
    SUCCEEDS(CONNECT "-o out.gpkg --json");
    ck_assert_int_eq(reported_count("fixes"), 5L * 49);
    ck_assert_str_eq(reported("links.1.from"), "\"" ODD_NAME "\"");
    ck_assert_str_eq(reported("links.1.to"), "\"c\"");
    ck_assert_int_eq(reported_count("links.0.started"), 5);
    ck_assert_double_eq(reported_number("links.0.est_p90"), 3);
    ck_assert_str_eq(reported("links.2.to"), "");
    ck_assert_int_eq(reported_count("journeys.origins.0.lost"), 2);
    ck_assert_str_eq(reported("journeys.origins.0.one_release"), "true");
}

/* Two drifters go east and two north. The weight is on the first row of each. */
static void write_weights(const char *east, const char *north)
{
    SUCCEEDS("(echo id,time,lon,lat,flux; for i in 1 2; do "
             "echo e$i,2020-01-01,5,5,%s; echo e$i,2020-01-02,6,5,100; "
             "echo n$i,2020-01-01,5,5,%s; echo n$i,2020-01-02,5,6,100; done) > tracks.csv",
             east, north);
}

#define FORK "tracks.csv --from 5,5,20 --to 6,5,20 --to 5,6,20 "

TEST(drifters_count_by_their_first_value_of_the_weight)
{
    write_weights("7", "3");
    SUCCEEDS("driftcover connect " FORK "--weight flux -o out.csv --json");
    ck_assert_double_eq_tol(reported_number("links.0.share"), 0.7, 1e-12);
    ck_assert_double_eq_tol(reported_number("links.1.share"), 0.3, 1e-12);
    SUCCEEDS("driftcover cluster " FORK "--weight flux -o out.gpkg --json");
    ck_assert_double_eq_tol(reported_number("journeys.destinations.0.share"), 0.7, 1e-12);
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
    write_weights("1", "1");
    SUCCEEDS("driftcover connect " FORK "--weight flux -o ones.csv && driftcover connect " FORK
             "-o none.csv && cmp ones.csv none.csv");
    write_weights("1", "-1");
    FAILS("driftcover connect " FORK "--weight flux -o bad.csv");
    ASSERT_HAS(last.err, "has a negative");
    FAILS("driftcover connect " FORK "--weight absent -o bad.csv");
    ASSERT_HAS(last.err, "absent");
}

TEST(one_kind_of_result_replaces_the_other_whole)
{
    write_reefs();
    SUCCEEDS("driftcover cluster tracks.csv -o r.shp");
    SUCCEEDS(CONNECT "-o r.shp --overwrite");
    ck_assert(exists("r_regions.shp") && !exists("r_subtrajectories.shp"));
    ck_assert_int_eq(query_count("r.shp", "SELECT sum(arrived) FROM r"), 6);
    SUCCEEDS("driftcover cluster tracks.csv -o r.shp --overwrite");
    ck_assert(!exists("r_regions.shp"));
}

static const struct mistake MISTAKES[] = {
    {"-o out.gpkg", 2, "Add --from"},
    {"-o out.gpkg --from reefs.csv --min-days 5 --max-days 4", 2, "nothing can arrive"},
    {"-o out.gpkg --from reefs.csv --arrived", 2, "not of connect"},
    {"-o out.gpkg --from 0,0,50 --from 9,9,50", 1, "or any other origin"},
    {"-o out.gpkg --from 179,0,50 --released", 1, "no drifter is released in"},
    {"-o reefs.csv --from reefs.csv --overwrite", 1, "is one of the inputs"},
    {"-o tracks.csv --from reefs.csv --overwrite", 1, "is one of the inputs"},
    {"-o out.gpkg --from 179,0,50 --plot out.svg", 0, "no journey arrives"},
};

TEST_CASES(a_mistake_is_explained, MISTAKES)
{
    write_reefs();
    assert_explained("connect tracks.csv", MISTAKES[_i]);
    ck_assert(exists("out.gpkg") == (MISTAKES[_i].status == 0));
}
