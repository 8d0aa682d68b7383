#include "base/memory.h"
#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

BEFORE_EACH(enter_empty_folder)

#define CLUSTER "driftcover cluster -r 60 -l 4 --effort quick -o out.gpkg "

static const char *const ways_in[] = {
    "cat tracks.csv | " CLUSTER "-",
    "gzip < tracks.csv | " CLUSTER "-",
    CLUSTER "- < tracks.csv",
    "(head -n 1 tracks.csv; tail -n +2 tracks.csv | sort -r -t , -k 2) | " CLUSTER "-",
    "mkfifo pipe; cat tracks.csv > pipe & " CLUSTER "pipe",
    "cat tracks.csv | " CLUSTER "/dev/fd/3 3<&0 < /dev/null",
    CLUSTER "tracks.nc",
    "cat tracks.nc | " CLUSTER "-",
    "gzip tracks.nc && " CLUSTER "tracks.nc.gz",
    "mkdir -p all/deep && mv a.csv all/deep && mv b.csv all && echo 'Our drifters' > all/README && "
    "" CLUSTER "all",
    "printf 'b.csv\\na.csv\\n' > list && " CLUSTER "@list",
    "(head -n 1 tracks.csv; sed -n '1d; p; n' tracks.csv) > a.csv && "
    "sed -n 'p; n' tracks.csv > b.csv && " CLUSTER "b.csv a.csv",
    CLUSTER "a.csv tracks.csv b.csv",
};

TEST(every_way_in_gives_the_same_result)
{
    write_usual_tracks();
    write_buoys("a.csv", 0, 7);
    write_buoys("b.csv", 7, 12);
    SUCCEEDS(CLUSTER "tracks.csv && mv out.gpkg plain.gpkg");
    SUCCEEDS("driftcover ingest tracks.csv -o tracks.nc");
    for (size_t i = 0; i < DC_COUNT(ways_in); i++) {
        SUCCEEDS("rm -rf try && mkdir try && cp *.csv *.nc try && cd try || exit; %s", ways_in[i]);
        ck_assert_msg(same_layers("plain.gpkg", "try/out.gpkg"), "%s", ways_in[i]);
    }
}

/* Drifter a goes north, jumps on 1 February, and comes back. b crosses the antimeridian. */
static const char small_table[] = "id,time,latitude,longitude,drogue_lost_date\n"
                                  "a,2020-01-30T00:00:00Z,10.0,20,2020-02-01T00:00:00Z\n"
                                  "a,2020-01-31T12:00:00Z,10.1,20,2020-02-01T00:00:00Z\n"
                                  "a,2020-02-01T00:00:00Z,14.0,20,2020-02-01T00:00:00Z\n"
                                  "a,2020-02-02T00:00:00Z,10.2,20,2020-02-01T00:00:00Z\n"
                                  "a,2020-02-03T00:00:00Z,10.3,20,2020-02-01T00:00:00Z\n"
                                  "b,2020-03-01T00:00:00Z,-5,179.5,\n"
                                  "b,2020-03-02T00:00:00Z,-5,180.5,\n"
                                  "b,2020-03-02T00:00:00Z,-5,180.6,\n"
                                  "b,2020-03-03T00:00:00Z,NaN,NaN,\n"
                                  "b,,-5,181,\n";

TEST(info_counts_what_is_kept_and_what_is_dropped)
{
    write_file("tracks.csv", small_table);
    SUCCEEDS("driftcover info tracks.csv --json");
    ck_assert_int_eq(reported_count("fixes"), 7);
    ck_assert_int_eq(reported_count("dropped.repeated"), 1);
    ck_assert_int_eq(reported_count("dropped.no_position"), 1);
    ck_assert_int_eq(reported_count("dropped.no_time"), 1);
    ck_assert_double_eq(reported_number("bbox.0"), 20);
    ck_assert_double_eq(reported_number("bbox.1"), -5);
    ck_assert_double_eq(reported_number("bbox.2"), -179.5);
    ck_assert_double_eq(reported_number("bbox.3"), 14);
    SUCCEEDS("driftcover info tracks.csv");
    ASSERT_HAS(last.out, "1 with no position, 1 with no time, 1 at a repeated time");
}

static const struct {
    const char *options;
    long fixes, tracks, lone_fixes;
} filters[] = {
    {"--bbox 20,10,21,11", 4, 2, 0}, {"--bbox 179,-10,-179,0", 2, 1, 0},
    {"--start 2020-02-01", 5, 2, 0}, {"--end 2020-01-31", 2, 1, 0},
    {"--months 3,1", 4, 2, 0},       {"--drogue on", 4, 2, 0},
    {"--drogue off", 3, 1, 0},       {"--ids b", 2, 1, 0},
    {"--ids @ids", 5, 1, 0},         {"--max-gap 30", 7, 2, 1},
    {"--max-speed 2", 7, 3, 1},
};

TEST_CASES(a_filter_reaches_the_result_and_is_remembered, filters)
{
    write_file("tracks.csv", small_table);
    write_file("ids", "a\n");
    SUCCEEDS(CLUSTER "tracks.csv --json %s", filters[_i].options);
    ck_assert_int_eq(reported_count("fixes"), filters[_i].fixes);
    ck_assert_int_eq(reported_count("dropped.filtered"), 7 - filters[_i].fixes);
    ck_assert_int_eq(reported_count("tracks"), filters[_i].tracks);
    ck_assert_int_eq(reported_count("lone_fixes"), filters[_i].lone_fixes);
    SUCCEEDS("driftcover ingest tracks.csv -o tracks.nc %s", filters[_i].options);
    SUCCEEDS("rm ids && driftcover verify out.gpkg tracks.csv && mv out.gpkg plain.gpkg");
    SUCCEEDS(CLUSTER "tracks.nc");
    ck_assert(same_layers("plain.gpkg", "out.gpkg"));
}

TEST(columns_and_the_order_of_dates_can_be_named)
{
    write_file("tracks.csv", "w,x,y,z\nq,01/02/2020,10,20\nq,02/02/2020,10.1,20\n");
    FAILS("driftcover info tracks.csv");
    const char *names = "--id-var w --time-var x --lat-var y --lon-var z";
    FAILS("driftcover info tracks.csv %s", names);
    ASSERT_HAS(last.err, "--date-order");
    SUCCEEDS(CLUSTER "tracks.csv %s --date-order dmy --json", names);
    ck_assert_str_eq(reported("time_start"), "\"2020-02-01T00:00:00Z\"");
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
}

TEST(a_long_step_gets_a_warning)
{
    add_straight(NULL, (struct place){0, 0}, (struct place){8, 0}, 2);
    write_fleet("tracks.csv");
    SUCCEEDS(CLUSTER "tracks.csv --quiet");
    ASSERT_HAS(last.err, "warning");
    ASSERT_HAS(last.err, "600 km");
}

TEST(bad_files_can_be_skipped_and_give_no_fix)
{
    write_usual_tracks();
    write_buoys("a.csv", 0, 7);
    SUCCEEDS("gzip < tracks.csv | head -c 20000 > cut.csv.gz && : > empty.nc");
    SUCCEEDS(CLUSTER "a.csv && mv out.gpkg plain.gpkg");
    FAILS(CLUSTER "a.csv cut.csv.gz empty.nc");
    SUCCEEDS(CLUSTER "a.csv cut.csv.gz empty.nc --skip-bad-files");
    ASSERT_HAS(last.out, "cut.csv.gz");
    ASSERT_HAS(last.out, "empty.nc");
    ck_assert(same_layers("plain.gpkg", "out.gpkg"));
    ck_assert_int_eq(query_count("out.gpkg", "SELECT count(*) FROM run WHERE key = 'skipped_file' "
                                             "AND value LIKE '%cut.csv.gz%'"),
                     1);
}

TEST(a_run_with_no_track_fails)
{
    write_file("t.csv", "id,time,lat,lon\n1,2024-01-01,1,1\n2,2024-01-02,1,1.1\n");
    FAILS("driftcover cluster t.csv -r 10 -o out.gpkg");
    ASSERT_HAS(last.err, "there is no track");
    ASSERT_HAS(last.err, "--id-var");
    ck_assert(!exists("out.gpkg"));
    SUCCEEDS("driftcover cluster t.csv -r 10 -o out.gpkg --id-var - && driftcover verify out.gpkg "
             "t.csv");
}

TEST(a_folder_reports_what_may_be_tracks_but_not_its_results)
{
    SUCCEEDS("mkdir d");
    write_file("d/t.csv", "id,time,lat,lon\n1,2024-01-01,1,1\n1,2024-01-02,1,1.1\n");
    write_file("d/odd.csv", "boje,zeit,breite,laenge\n2,2024-01-01,1.5,1.5\n");
    for (int i = 0; i < 4; i++) {
        SUCCEEDS("driftcover cluster d -r 10 --from 0,0,2,2 -o d/out.%s --overwrite --quiet --json",
                 i % 2 ? "shp" : "gpkg");
        ASSERT_HAS(last.err, "warning: skipped d/odd.csv");
        ck_assert_str_eq(reported("skipped_files.0.path"), "\"d/odd.csv\"");
        ck_assert_str_eq(reported("skipped_files.1.path"), "");
    }
    SUCCEEDS("grep skipped_file d/out_run.csv | grep -q odd.csv && driftcover verify d/out.gpkg d");
}

TEST(info_shows_what_it_took_and_what_it_made_of_it)
{
    write_file("t.csv",
               "Day,Time (CET),Lat,Lon_W\n14-Mar-2021,06:00,,\n14-Mar-2021,07:00,35,40.5\n");
    SUCCEEDS("driftcover info t.csv");
    ASSERT_HAS(last.out, "id   none, so the first is called t\n");
    ASSERT_HAS(last.out,
               "time \"Day + Time (CET)\" in UTC+1: 14-Mar-2021 07:00 -> 2021-03-14T06:00:00Z");
    ASSERT_HAS(last.out, "lon  \"Lon_W\" in degrees west: 40.5 -> -40.5\n");
    SUCCEEDS("driftcover info t.csv --json");
    ck_assert_str_eq(reported("columns.id"), "null");
    ck_assert_str_eq(reported("columns.lon"), "\"Lon_W\"");
}

/* The NetCDF library would misread such a path. A file under 1 MiB is read from memory, so this one
 * is larger. */
TEST(a_backslash_is_no_slash_in_a_netcdf_input)
{
    SUCCEEDS(
        "mkdir a 't\\mp' && driftcover simulate -o a/b.nc --drifters 2 --days 10 && "
        "driftcover simulate -o large.nc --drifters 300 --days 400 && mv large.nc 'a\\b.nc' && "
        "test $(wc -c < 'a\\b.nc') -gt 1048576");
    SUCCEEDS("driftcover info 'a\\b.nc' --json");
    ck_assert_int_eq(reported_count("drifters"), 300);
    SUCCEEDS("cat 'a\\b.nc' | driftcover info - --tmpdir 't\\mp' --json");
    ck_assert_int_eq(reported_count("drifters"), 300);
}
