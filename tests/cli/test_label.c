/* The values of the labels are held against a plain oracle in tests/python. */
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

BEFORE_EACH(enter_empty_folder)

static void make_tracks(void)
{
    write_file("tracks.csv", "id,time,lon,lat\n"
                             "a,2020-01-01,1,1\na,2020-01-02,2,1\na,2020-01-03,3,1\n"
                             "b,2020-01-01,1,2\nb,2020-01-02,2,2\nb,2020-01-03,3,2\n");
    SUCCEEDS("driftcover ingest tracks.csv -o tracks.nc && "
             "driftcover cluster tracks.nc -o out.gpkg -r 50 --start 2020-01-02");
}

TEST(labels_follow_the_recorded_options)
{
    make_tracks();
    SUCCEEDS("driftcover label out.gpkg tracks.nc -o labels.nc --json");
    ck_assert_int_eq(reported_count("rows"), 6);
    ck_assert_int_eq(reported_count("labelled"), 4);
    SUCCEEDS("driftcover info tracks.nc --variables");
    ck_assert_str_eq(last.out, "ID\ntime\nlongitude\nlatitude\ntrack_start\nrowsize\n");
}

TEST(other_inputs_and_outputs_are_refused)
{
    make_tracks();
    FAILS("cat tracks.csv | driftcover label out.gpkg - -o labels.nc");
    ASSERT_HAS(last.err, "cannot be read twice");
    FAILS("driftcover ingest tracks.csv -o short.nc --end 2020-01-02 && "
          "driftcover label out.gpkg short.nc -o labels.nc");
    ASSERT_HAS(last.err, "does not have the fixes of drifter");
    ck_assert(!exists("labels.nc"));
    FAILS("driftcover label out.gpkg tracks.nc -o tracks.nc --overwrite");
    FAILS("driftcover label out.gpkg tracks.nc -o out.gpkg --overwrite");
    SUCCEEDS("driftcover verify out.gpkg tracks.nc");
}

TEST(a_table_is_written_again_with_its_labels)
{
    make_tracks();
    write_file("other.csv",
               "A title\nnote;id;time;lon;lat\n;;UTC;;\n\"x;\"\"y\"\"\";b;2020-01-03;3;2\n"
               ";b;2020-01-01;1;2\n# a comment\n;b;2020-01-02;2;2\n;b;2020-01-04;;\n");
    SUCCEEDS(
        "driftcover label out.gpkg other.csv -o labelled.csv && sed 's/;[12]$/;N/' labelled.csv");
    ck_assert_str_eq(
        strstr(last.out, "note;"),
        "note;id;time;lon;lat;center_id\n;;UTC;;;\n\"x;\"\"y\"\"\";b;2020-01-03;3;2;N\n"
        ";b;2020-01-01;1;2;0\n;b;2020-01-02;2;2;N\n;b;2020-01-04;;;0\n");
    SUCCEEDS("driftcover label out.gpkg other.csv -o labels.nc --json");
    ck_assert_int_eq(reported_count("rows"), 4);
    ck_assert_int_eq(reported_count("labelled"), 2);
}

/* Turned about the pole, a track keeps its length. Moved north, it does not. */
TEST(the_same_ids_and_times_at_other_places_are_refused)
{
    make_tracks();
    write_file("east.csv", "id,time,lon,lat\na,2020-01-02,3,1\na,2020-01-03,4,1\n");
    write_file("north.csv", "id,time,lon,lat\na,2020-01-02,2,2\na,2020-01-03,3,2\n");
    FAILS("driftcover label out.gpkg east.csv -o labels.nc");
    ASSERT_HAS(last.err, "does not have the fixes of drifter a");
    SUCCEEDS("driftcover cluster tracks.nc -o bare.gpkg -r 50 --start 2020-01-02 --geometry none");
    FAILS("driftcover label bare.gpkg north.csv -o labels.nc");
    ASSERT_HAS(last.err, "does not have the fixes of drifter a");
}

TEST(a_result_by_input_labels_the_input_that_is_named)
{
    make_tracks();
    write_file("north.csv", "id,time,lon,lat\na,2020-01-02,2,2\na,2020-01-03,3,2\n");
    SUCCEEDS("driftcover cluster tracks.csv north.csv --centers out.gpkg --match-only --by input "
             "-o by.gpkg");
    SUCCEEDS("driftcover label by.gpkg north.csv -o labels.nc --json");
    ck_assert_int_eq(reported_count("labelled"), 2);
    FAILS("driftcover label by.gpkg tracks.nc -o other.nc");
    ASSERT_HAS(last.err, "such as tracks.csv");
}
