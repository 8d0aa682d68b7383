/* Sorting, repeats, gaps, filters and the summary. */
#include "tests/ingest/fixtures.h"

static const struct {
    const char *rows;
    const char *settings;
    const char *hours;
} cases[] = {
    {"b,2,0,0 10,1,0,0 b,1,0,0 9,1,0,0 09,1,0,0", "", "9: 1; 10: 1; 09: 1; b: 1 2"},
    {"a,0,0,0 a,6,0,0 a,12,0,0 a,84,0,0 a,157,0,0 a,163,0,0", "", "a: 0 6 12 84 | 157 163"},
    {"a,0,0,0 a,48,0,0 a,96,0,0 a,288,0,0 a,481,0,0 a,529,0,0", "", "a: 0 48 96 288 | 481 529"},
    {"a,9,0,0 a,6,5,0 a,4,0,0 a,1,0,0 a,0,0,0", "bbox=-1,0,1,0", "a: 0 1 4 | 9"},
    {"a,3,0,0 a,2,0,0 a,2,0,0 a,1,0,0", "", "a: 1 2 3"},
    {"a,0,0,0 a,1000,0,0", "", "a: 0 1000"},
    {"a,0,0,0 a,6,0,0 a,13,0,0 a,19,0,0", "max-gap=6", "a: 0 6 | 13 19"},
    {"a,0,0,0 a,1,0,0 a,2,0,0 a,500,0,0", "max-gap=1000", "a: 0 1 2 500"},
    {"a,0,0,0 a,0.35,0,0", "max-gap=0.35", "a: 0 0.35"},
    {"a,0,179.99,0 a,1,-179.99,0 a,2,-179,0 a,3,-179,0", "max-speed=1", "a: 0 1 | 2 3"},
    {"a,0,1,1 a,1,2,2 a,2,2.1,2 a,3,2,1 a,4,1,2", "bbox=1,1,2,2", "a: 0 1 | 3 4"},
    {"a,0,274.848,0 a,1,274.772,0 a,2,274.771,0", "bbox=-85.228,0,-85.152,0", "a: 0 1"},
    {"a,0,170,0 a,1,185,0 a,2,1,0 a,3,-170,0", "bbox=170,0,-170,0", "a: 0 1 | 3"},
    {"a,0,179,0 a,1,-180,0 a,2,-179,0", "bbox=170,0,180,0", "a: 0 1"},
    {"a,0,-179,0 a,1,10,0", "bbox=0,-90,360,90", "a: 0 1"},
    {"a,23,0,0 a,24,0,0 a,47.99,0,0 a,48,0,0", "start=1970-01-02 end=1970-01-02", "a: 24 47.99"},
    {"a,23,0,0 a,24,0,0 a,25,0,0", "end=1970-01-02T00:00:00Z", "a: 23 24"},
    {"a,0,0,0 a,743,0,0 a,744,0,0 a,1416,0,0", "months=1,3 max-gap=9999", "a: 0 743 | 1416"},
    {"a,0,0,0 b,0,0,0 c,0,0,0", "ids=c,a", "a: 0; c: 0"},
    /* A receiver with no position, and a drifter that is really there. */
    {"a,0,40,9 a,1,0,0 a,2,40.1,9", "", "a: 0 2"},
    {"a,0,0,0 a,1,40,9 a,2,40.1,9 a,3,0,0 a,4,0,0 a,5,40.2,9 a,6,0,0", "", "a: 1 2 5"},
    {"a,0,-0.1,0 a,1,0,0 a,2,0.1,0", "", "a: 0 1 2"},
    {"a,0,0,0 a,1,20,0 a,2,40,0", "", "a: 0 1 2"},
    /* Longitudes that run on, a garbled one, and fill values. */
    {"a,0,359.9,9 a,1,360.1,9 b,0,-720.1,9 c,0,999.4,9", "bbox=-82,0,1,9", "a: 0 1; b: 0; c: 0"},
    {"a,0,40,9 a,1,500,9 a,2,40.1,9", "", "a: 0 2"},
    {"a,0,1,9 b,0,999.999,9 c,0,-999,9 d,0,9999.9,9", "", "a: 0"},
};

TEST_CASES(tracks_are_cleaned_split_and_filtered, cases)
{
    write_rows("rows.csv", cases[_i].rows);
    ck_assert_str_eq(read_well("rows.csv", cases[_i].settings)->hours, cases[_i].hours);
}

TEST(the_first_repeat_in_a_file_stays_and_then_the_least)
{
    write_rows("1.csv", "a,0,9,9 a,0,1,1 a,1,5,5 a,2,7,3");
    write_rows("2.csv", "a,2,6,3 a,1,1,6 a,0,8,8");
    const struct outcome *outcome = read_well("2.csv 1.csv", "");
    ck_assert_str_eq(outcome->places, "8,8 5,5 6,3");
    ck_assert_uint_eq(outcome->summary.dropped.repeated, 4);
    ASSERT_CONTAINS(outcome->notes, "share an id");
    ck_assert_str_eq(read_well("1.csv", "")->places, "9,9 5,5 7,3");
}

TEST(every_row_is_counted_once)
{
    write_rows("rows.csv", "a,0,350,1 a,1,-999,1 a,2,1,999.999 a,3,-1e34,1 a,4,1,91 a,,1,1 "
                           "a,5,-360,2 a,5,3,3 a,6,100,0 a,7,1,3 b,1,50,0");
    const struct outcome *outcome = read_well("rows.csv", "bbox=-20,0,20,9");
    const struct dc_summary *summary = &outcome->summary;
    ck_assert_str_eq(outcome->places, "-10,1 0,2 1,3");
    const struct dc_dropped dropped = {
        .no_position = 4, .no_time = 1, .repeated = 1, .filtered = 2};
    ck_assert_mem_eq(&summary->dropped, &dropped, sizeof dropped);
    ck_assert(summary->drifters == 1 && summary->tracks == 1 && summary->lone_fixes == 1);
    ck_assert(summary->time_start_s == 0 && summary->time_end_s == 7 * 3600);
    ASSERT_CONTAINS(outcome->notes, "dropped 1 of 8 positions");
    ASSERT_CONTAINS(outcome->notes, "the longest 1117 km");
}

TEST(the_box_is_the_narrowest)
{
    write_rows("rows.csv", "a,0,170.5,-5 a,1,-179,7 b,0,-160.25,0");
    struct dc_bbox box = dc_summary_bbox(&read_well("rows.csv", "")->summary);
    ck_assert(box.west_deg == 170.5 && box.east_deg == -160.25);
    ck_assert(box.south_deg == -5 && box.north_deg == 7);
    write_rows("rows.csv", "a,0,-60,0 a,1,20,0 a,2,100,0");
    box = dc_summary_bbox(&read_well("rows.csv", "")->summary);
    ck_assert(box.west_deg == -60 && box.east_deg == 100);
}

TEST(an_ingested_file_keeps_its_ends_and_adds_none)
{
    write_rows("rows.csv", "x'y,0,1.1,0 x'y,1,50,0 x'y,2,1,0 x'y,3,1,0 x'y,4,1,0 x'y,500.0001,1,0 "
                           "x'y,501,50,0 x'y,502,1,0 007,1,1,0 gone,1,50,0");
    const struct outcome *outcome = read_well("rows.csv", "bbox=0,0,2,2 max-gap=999 write=out.nc");
    ck_assert_str_eq(outcome->hours, "007: 1; x'y: 0 | 2 3 4 500 | 502");
    uint64_t digest = outcome->digest;
    ck_assert_uint_eq(read_well("out.nc", "")->digest, digest);
    ck_assert_str_eq(read_well("out.nc", "max-gap=9")->hours, "007: 1; x'y: 0 | 2 3 4 | 500 | 502");
    write_rows("later.csv", "007,2,1,0");
    read_well("later.csv", "write=later.nc");
    ck_assert_str_eq(read_well("out.nc later.nc", "ids=007")->hours, "007: 1 2");
}
