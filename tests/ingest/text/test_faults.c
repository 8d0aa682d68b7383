/* Text that cannot be read, or is not tracks. */
#include "ingest/files/cells.h"
#include "tests/ingest/fixtures.h"
#include "tests/support/failing_allocator.h"

#include <stdio.h>
#include <string.h>

#define HEADER "id,time,lat,lon\n"
#define ROW "7,2024-02-01,1,2\n"
#define BUOY_ROW "7 3 8.250 1988 -1.2 274.7 25.2 -49.2 36.7 61.4 0.5E-04 0.8E-04 0.7E-02\n"

static const struct {
    const char *text;
    const char *message;
    const char *option;
} faults[] = {
    {HEADER ROW "7,2024-02-02,about 1,2\n", "line 3: \"about 1\" in the column \"lat\"", NULL},
    {HEADER "7,2024-02-02,-1 S,2\n", "\"-1 S\"", NULL},
    {HEADER "7,2024-02-02,1 E,2 N\n", "\"1 E\"", NULL},
    {HEADER "7,2024-02-02,1 75,2\n", "\"1 75\"", NULL},
    {HEADER "7,2024-02-30,1,2\n", "line 2: \"2024-02-30\" in the column \"time\"", NULL},
    {HEADER "7,\x1B[31m,1,2\n", "\"?[31m\"", NULL},
    {HEADER "7,06:00,1,2\n", "a time of day with no date", NULL},
    {HEADER "7,12.5,1,2\n", "unknown units", NULL},
    /* Days since 1950, MATLAB's, Julian and modified Julian days, and a count that was no date. */
    {HEADER "7,27059.25,1,2\n", "unknown units", NULL},
    {HEADER "7,739283.25,1,2\n", "unknown units", NULL},
    {HEADER "7,2460341.75,1,2\n", "unknown units", NULL},
    {HEADER "7,53000.25,1,2\n", "unknown units", NULL},
    {"id,time (MJD),lat,lon\n7,45000,1,2\n", "unknown units", NULL},
    {HEADER "7,43200,1,2\n7,86400,1,2\n", "line 3: \"86400\"", NULL},
    {"id,date,time,lat,lon\n7,2024-02-01,noon,1,2\n", "\"noon\"", "time-var=date"},
    {"id,date,time,lat,lon\n7,2024-02-01,10,1,2\n", "not clearly a time of day", NULL},
    {"id,year,month,day,lat,lon\n7,2023,2,29,1,2\n", "\"29\" in the column \"day\"", NULL},
    {"id,time (days since then),lat,lon\n7,1,1,2\n", "days since then", NULL},
    {HEADER "7,1/2/2024,1,2\n" ROW, "line 2: the date \"1/2/2024\" is ambiguous", NULL},
    {HEADER "7,24-02-01,1,2\n", "--date-order", NULL},
    {HEADER "7,13/2/2024,1,2\n7,2/14/2024,1,2\n",
     "line 3: \"2/14/2024\" in the column \"time\" has the month first", NULL},
    {HEADER "7,13/2/2024,1,2\n", "has the day first", "date-order=mdy"},
    {HEADER "7,2024-02-01,1,5,2,5\n", "6 cells, but the header has 4", NULL},
    {"id time lat lon\n7 2024-02-01 06:00 1 2\n", "5 cells, but the header has 4", NULL},
    {HEADER ROW "7,2024-02-02,1", "line 3: the input is truncated", NULL},
    {HEADER ROW "dri", "line 3: the input is truncated", NULL},
    {HEADER ROW "\"7,2024-02-02,1,2\n" ROW, "line 3: a quote is opened", NULL},
    {HEADER ROW "\"7,2024-02-02,1,2\n\"7\",2024-02-03,1,2\n", "line 3: a quote is opened", NULL},
    {HEADER ROW "Error {\n    code=500;\n    message=\"Timeout\";\n}\n",
     "line 3: the server sent an error in place of the data (message=\"Timeout", NULL},
    {"id,when,lat,lon\n" ROW, "--time-var", NULL},
    {HEADER ROW, "--id-var names \"tag\"", "id-var=tag"},
    {HEADER ROW, "--lat-var names \"y\"", "lat-var=y"},
    {HEADER ROW, "no drogue status", "drogue=on"},
    {"drogue_lost_date," HEADER "soon," ROW, "\"soon\"", "drogue=on"},
    {"drifter_id," HEADER "1," ROW "2," ROW "2,7,2024-03-01,5,5\n",
     "\"id\" or \"drifter_id\". Choose one with --id-var", NULL},
    {"time (start)," HEADER "2024-02-01," ROW, "Choose one with --time-var", NULL},
    {"Date,Time,Time (UTC),lat,lon\n2024-02-01,20:00,05:00,1,2\n", "the date could go with either",
     NULL},
    {"hemisphere," HEADER "S," ROW, "part of the position", NULL},
    {"N/S," HEADER "X," ROW, "is not a hemisphere", NULL},
    {"time,lat,lat_min,lon,lon_min\n2024-02-01,1,61,2,0\n", "cannot be minutes", NULL},
    {"time,lat,lat_min,lon,lon_min\n2024-02-01,1,5,2,0\n2024-02-02,1.5,5,2,0\n", "has a fraction",
     NULL},
    {"lat_min," HEADER "5," ROW, "only one coordinate", NULL},
    {"time,x,y\n2024-02-01,1,about 2\n2024-02-02,1,2\n", "line 2: the position", NULL},
    {"year,doy,lat,lon\n2024,0.5,1,2\n", "does not make a real date", NULL},
    {"GPS lat,fix lat,lon,time\n1,1,2,2024-02-01\n",
     "--time-var names \"t\", but there is no such column or variable. It has: GPS lat, fix lat, "
     "lon, time",
     "time-var=t"},
    {HEADER ",UTC,m,m\n" ROW, "\"lat\" is in m", NULL},
    {HEADER ",UTC,degrees_east,degrees_north\n" ROW, "its units are degrees_east", NULL},
    {HEADER "7,2024-02-01,5500000,430000\n", "degrees", NULL},
    {BUOY_ROW "7 3 8.500 1988 -1.2 27", "line 2: the input is truncated", NULL},
    {BUOY_ROW "7 3 8.500 1988 -1.2 27\n", "line 2: the row has 6 fields", NULL},
    {BUOY_ROW "7 3 8.500 1988 x 274.7 1 1 1 1 1 1 1\n", "line 2: \"x\" in the column \"latitude\"",
     NULL},
    {"7 3 8.000 1988 x 274.7 1 1 1 1 1 1 1\n" BUOY_ROW, "line 1 is not a row", NULL},
    {BUOY_ROW, "no drogue status", "drogue=off"},
};

static void assert_text_refused(const struct outcome *outcome, const char *message)
{
    ck_assert_int_eq(outcome->status, DC_ERROR_INPUT);
    ASSERT_CONTAINS(outcome->error.message, "buoy.txt");
    ASSERT_CONTAINS(outcome->error.message, message);
}

TEST_CASES(a_fault_is_named_and_is_not_passed_over_in_a_folder, faults)
{
    scratch_write_text("good.csv", "tag,y,drogue," HEADER "1,1,1," ROW);
    scratch_write_text("buoy.txt", faults[_i].text);
    assert_text_refused(try_reading(scratch_path(""), faults[_i].option), faults[_i].message);
}

static const char *const others[][2] = {
    {"Drifters\n\nEach file has time latitude longitude and more.\nSee 3 papers.\n", "--lat-var"},
    {"Columns: id, time, latitude, longitude\n\nThey are in degrees, in UTC, and 6-hourly.\n",
     "no rows of data"},
    {"d41d8cd98f00b204e9800998ecf8427e  buoydata.dat\n", "is not NetCDF"},
    {"7 32520 129 SVP 1988/03/07 00:00 -1.37 274.89 1988/09/13 23:55 8.90 280.58 1988/08/26 00:00 "
     "1\n",
     "is not NetCDF"},
    {ROW ROW, "give it a header"},
    {HEADER ",UTC,degrees_north,degrees_east\n", "no rows of data"},
    {"PK\3\4\24", "save the sheet as CSV"},
    {"{\"columnNames\": [\"id\", \"time\", \"latitude\", \"longitude\"]}", "JSON"},
};

TEST_CASES(what_is_not_tracks_is_refused_alone_and_passed_over_in_a_folder, others)
{
    assert_text_refused(read_text(others[_i][0], NULL), others[_i][1]);
    scratch_write_text("good.csv", HEADER ROW);
    const struct outcome *outcome = try_reading(scratch_path(""), NULL);
    ck_assert_msg(outcome->status == DC_OK, "%s", outcome->error.message);
    ASSERT_CONTAINS(outcome->notes, "buoy.txt");
}

/* `start`, then `count` copies of `piece`, then `end`. */
static const struct outcome *read_repeated(const char *start, const char *piece, size_t count,
                                           const char *end)
{
    char *text = dc_alloc(strlen(start) + count * strlen(piece) + strlen(end) + 1, 1);
    char *at = stpcpy(text, start);
    while (count-- > 0)
        at = stpcpy(at, piece);
    stpcpy(at, end);
    const struct outcome *outcome = read_text(text, NULL);
    free(text);
    return outcome;
}

TEST(limits_are_stated)
{
    ck_assert_uint_eq(read_repeated("", "A title\n", 4999, HEADER ROW)->summary.fixes, 1);
    assert_text_refused(read_repeated("", "A title\n", 5000, HEADER ROW), "no rows of data");
    assert_text_refused(read_repeated("", "x,", DC_COLUMN_LIMIT, HEADER), "limit of 4096");
    assert_text_refused(read_repeated(HEADER ROW, "1,", DC_COLUMN_LIMIT, "1\n"), "limit of 4096");
    assert_text_refused(read_repeated(HEADER, "x", 251, ",2024-02-01,1,2\n"), "limit is 250");
    assert_text_refused(read_repeated(HEADER ROW "\"", "\n", 200, "7\",2024-02-01,1,2\n"),
                        "a quote is opened");
    assert_text_refused(
        read_repeated(HEADER, "7,1/2/24,1,2\n", (1 << 20) + 1000, "7,13/2/24,1,2\n"),
        "--date-order");
}

TEST(any_allocation_may_fail)
{
    const char *path = scratch_append_gzip(
        "all.gz", "note," HEADER "\"a\nb\",Troms\xF8,1/2/2024,1,2\n,3.00234E+14,13/2/2024,1,2\n");
    for (long successes = 0;; successes++) {
        fail_allocation_after(successes);
        const struct outcome *outcome = try_reading(path, NULL);
        if (!allocation_failed()) {
            ck_assert_uint_eq(outcome->summary.fixes, 2);
            ck_assert_int_gt(successes, 30);
            break;
        }
        ck_assert_int_eq(outcome->status, DC_ERROR_MEMORY);
    }
}
