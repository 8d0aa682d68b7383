/* The rules that turn a table into fixes, each as text and as the NetCDF file of a data frame. */
#include "base/decimal.h"
#include "tests/ingest/fixtures.h"

#include <math.h>
#include <netcdf.h>
#include <stdio.h>

enum {
    MOST_COLUMNS = 10,
    MOST_ROWS = 130
};

/* Columns of numbers become doubles, and the others strings. No cell has a comma in it. */
static void write_both(const char *text)
{
    static char copy[16384];
    static const char *cells[MOST_COLUMNS][MOST_ROWS];
    size_t rows = 0, columns = 0;
    scratch_write_text("t.csv", text);
    for (char *at = memcpy(copy, text, strlen(text) + 1); *at; rows++) {
        char end = ',';
        for (columns = 0; end == ','; *at++ = '\0') {
            cells[columns++][rows] = at;
            at += strcspn(at, ",\n");
            end = *at;
        }
    }
    int file, dimension, variable;
    ck_assert_int_eq(nc_create(scratch_path("t.nc"), NC_NETCDF4, &file), NC_NOERR);
    ck_assert_int_eq(nc_def_dim(file, "obs", rows - 1, &dimension), NC_NOERR);
    for (size_t i = 0; i < columns; i++) {
        double numbers[MOST_ROWS];
        bool numeric = true;
        for (size_t row = 1; row < rows; row++)
            numeric &= dc_number_parse(cells[i][row], strlen(cells[i][row]), '.', &numbers[row]);
        ck_assert_int_eq(nc_def_var(file, (char[]){'v', (char)('a' + i), 0},
                                    numeric ? NC_DOUBLE : NC_STRING, 1, &dimension, &variable),
                         NC_NOERR);
        ck_assert_int_eq(
            nc_put_att_text(file, variable, "driftcover_column", strlen(cells[i][0]), cells[i][0]),
            NC_NOERR);
        ck_assert_int_eq(
            nc_put_var(file, variable, numeric ? (void *)(numbers + 1) : (void *)(cells[i] + 1)),
            NC_NOERR);
    }
    ck_assert_int_eq(nc_close(file), NC_NOERR);
}

static const char *const both[] = {"t.csv", "t.nc"};

#define HOURS "time (hours since 1970-01-01)"
#define PAIR(header, first, second)                                                                \
    header ",id,lat,lon\n" first ",a,-10,-40\n" second ",a,-11,-41\n"
#define PLACED(header, first, second) header ",id," HOURS "\n" first ",a,6\n" second ",a,30\n"
/* The fix at hour 12 is to be dropped. */
#define FLAGGED(name, good, bad)                                                                   \
    name ",id," HOURS ",lat,lon\n" good ",a,6,-10,-40\n" bad ",a,12,-10.1,-40.1\n" good            \
         ",a,30,-11,-41\n"
#define CODED(row) "id," HOURS ",lat,lon\na,6,-10,-40\n" row "\na,30,-11,-41\n"

/* Each gives the same two fixes, and the note if there is one. */
static const char *const forms[][2] = {
    {PAIR("time_PST", "1969-12-31 22:00", "1970-01-01 22:00"), "read as UTC-8"},
    {PAIR("Date Time GMT+05:30", "1970-01-01 11:30", "1970-01-02 11:30"), "read as UTC+5.5"},
    {PAIR("time (UTC+2)", "1970-01-01 08:00", "1970-01-02 08:00")},
    {PAIR("local_time", "1970-01-01 06:00", "1970-01-02 06:00"), "does not tell the zone"},
    {PAIR("time,tz", "1970-01-01 06:00,CET", "1970-01-02 06:00,CET"), "\"tz\""},
    {PAIR("time,tz", "1970-01-01 06:00,UTC", "1970-01-02 06:00,UTC")},
    {PAIR("gmt", "1970-01-01 06:00", "1970-01-02 06:00")},
    {PAIR("date,gmt", "1970-01-01,06:00", "1970-01-02,06:00")},
    {PAIR("Day,Time", "01-Jan-1970,06:00", "02-Jan-1970,06:00")},
    {PAIR("year,month,day,hour", "1970,1,1,6", "1970,1,2,6")},
    {PAIR("year,doy,pos_doy", "1970,1.25,1.2", "1970,2.25,2.2"), "but \"pos_doy\" has 1.2"},
    {PAIR("time,datetime_utc", "1970-01-01 01:00,1970-01-01 06:00",
          "1970-01-02 01:00,1970-01-02 06:00"),
     "-5 hours"},
    {PAIR("time,timestamp", "1970-01-01 01:00,1970-01-01T06:00Z",
          "1970-01-02 01:00,1970-01-02T06:00Z"),
     "and is used"},
    {PAIR("date,Sat Time", "1970-01-01,1970-01-01 06:00", "1970-01-02,1970-01-02 06:00"),
     "and is used"},
    {PAIR("date,t (hours since 1970-01-01)", "1970-01-01,6", "1970-01-02,30"), "and is used"},
    {PAIR("Date,Time,DateGMT,TimeGMT", "1969-12-31,20:00,1970-01-01,06:00",
          "1970-01-01,20:00,1970-01-02,06:00"),
     "is not used"},
    {PLACED("Lat_S,Lon_W", "10,40", "11,41")},
    {PLACED("LatSouth,West Longitude", "10,40", "11,41")},
    {PLACED("lat (N/S),lon (+E/-W)", "-10,-40", "-11,-41")},
    {PLACED("ship's lat,ship's lon", "-10,-40", "-11,-41")},
    {PLACED("lat,Lon_W", "-10,-40", "-11,-41"), "are read as west"},
    {PLACED("lat_rad,lon (radians)", "-0.174532925,-0.698131701", "-0.191986218,-0.715584993")},
    {PLACED("lat,N/S,lon,E/W", "10,S,40,W", "11,S,41,W")},
    {PLACED("lat,lat_min,lon,lon_min", "-9,60,-40,0", "-11,0,-40,60")},
    {PLACED("\xC2\xB1 latitude,lat,lon", "1,-10,-40", "1,-11,-41")},
    {PLACED("lat,lon,argos_lat,argos_lon", "-10,-40,-10.5,-40", "-11,-41,-11,-41"),
     "but \"argos_lat\" has -10.5"},
    {PLACED("wkt", "POINT (-40 -10)", "POINT (-41 -11)")},
    {FLAGGED("DATE_QC", "1", "4")},
    {FLAGGED("qc_position", "1", "3")},
    {FLAGGED("location_flag", "good", "spike")},
    {FLAGGED("argos:lc", "3", "Z")},
    {FLAGGED("visible", "true", "FALSE")},
    {FLAGGED("visible", "1", "0")},
    {FLAGGED("manually-marked-outlier", "false", "true")},
    {"position_quality,T_QC,id," HOURS ",lat,lon\n3,4,a,6,-10,-40\n3,4,a,30,-11,-41\n"},
    {CODED("a,-99999.9,-10,-40")},
    {CODED("a,9999.99,-10,-40")},
    {CODED("a,999999,-10,-40")},
    {CODED("a,12,-90,-180")},
    {CODED("a,12,90,0")},
    {CODED("a,12,91,181")},
    {CODED("a,12,-10,181")},
};

TEST_CASES(a_form_gives_the_same_fixes_in_both, forms)
{
    write_both(forms[_i][0]);
    for (size_t i = 0; i < DC_COUNT(both); i++) {
        const struct outcome *outcome = read_well(both[i], "");
        ck_assert_str_eq(outcome->hours, "a: 6 30");
        ck_assert_str_eq(outcome->places, "-40,-10 -41,-11");
        if (forms[_i][1])
            ASSERT_CONTAINS(outcome->notes, forms[_i][1]);
        else
            ck_assert_str_eq(outcome->notes, "");
    }
}

TEST(nines_that_the_times_run_up_to_are_times)
{
    write_both("id," HOURS
               ",lat,lon\na,-993,1,2\na,-999,1,2\nb,999,1,2\nb,99993,1,2\nb,99999,1,2\n");
    ck_assert_str_eq(read_well("t.nc", "max-gap=1e6")->hours, "a: -999 -993; b: 999 99993 99999");
}

/* Three animals that leave one colony a year apart, or one ship. `column` is a heading in degrees,
 * `name` is the same in all rows, and `own` tells the animals apart. */
static const struct {
    const char *column, *name, *own;
    uint64_t drifters;
} fleets[] = {
    {"track", "note", "note2", 1},     {"Id", "Name", "note", 1},
    {"speed", "NAME", "animal_id", 3}, {"speed", "NAME", "cub_id", 3},
    {"speed", "note", "PupID", 3},     {"track", "note", "MMSI", 3},
    {"Id", "note", "seal_id", 3},      {"speed", "ship_name", "name", 3},
    {"speed", "NAME", "SID", 3},       {"track", "note", "Vessel", 3},
};

TEST_CASES(a_measurement_is_no_id_and_an_id_is_known, fleets)
{
    static char text[16384];
    char *at = text + sprintf(text, "%s,%s,%s," HOURS ",lat,lon\n", fleets[_i].column,
                              fleets[_i].name, fleets[_i].own);
    for (int row = 0; row < 120; row++) {
        int own = fleets[_i].drifters > 1 ? row / 40 : 0, step = row - 40 * own;
        at += sprintf(at, "%d,x,%d,%d,%.4f,%.4f\n", 80 + row / 2 * 7 % 11, own,
                      8766 * own + 6 * step, 35 + 0.3 * sin(step / 5.0), -40 + 0.05 * step);
    }
    write_both(text);
    for (size_t i = 0; i < DC_COUNT(both); i++) {
        const struct dc_summary *summary = &read_well(both[i], "")->summary;
        ck_assert_uint_eq(summary->drifters, fleets[_i].drifters);
        ck_assert_uint_eq(summary->tracks, fleets[_i].drifters);
    }
}

/* "id: value value; id: value" of the first carried variable, and its units. */
static const char *carried(const char *file, const char *settings)
{
    static char text[256];
    const char *path = scratch_path(file);
    struct dc_input_options options = {0};
    struct dc_archive *archive = NULL;
    struct dc_drifter_buffer buffer = {0};
    struct dc_error error;
    set_options(&options, settings);
    ASSERT_OK(dc_archive_open(&path, 1, &options, NULL, &archive, &error));
    ASSERT_OK(dc_archive_read(archive, (struct dc_share){0, 1, false}, &error));
    ASSERT_OK(dc_archive_seal(archive, &error));
    char *at = text;
    for (size_t i = 0; i < dc_archive_drifter_count(archive); i++) {
        ASSERT_OK(dc_archive_load(archive, i, &buffer, NULL, &error));
        at += sprintf(at, "%s:", buffer.drifter.id);
        for (size_t k = 0; k < buffer.drifter.value_count * buffer.drifter.fix_count; k++)
            at += sprintf(at, " %g", buffer.drifter.values[k]);
        at += sprintf(at, "; ");
    }
    (void)sprintf(at, "%s", dc_archive_carried_units(archive, 0));
    dc_drifter_buffer_free(&buffer);
    dc_archive_close(archive);
    dc_input_options_free(&options);
    return text;
}

/* Out of order, with a row for each of two depths, and dates whose order only the last row shows.
 */
TEST(values_stay_with_their_fixes_and_survive_ingesting)
{
    write_both(
        "id,time,lat,lon,sst (degC),a/b,depth\na,3/1/2024,1,2,13,3,50\nb,1/1/2024,5,5,-9999,0,0\n"
        "a,1/1/2024,1,2,4,9,900\na,1/1/2024,1,2,11,1,5\na,2/1/2024,1,2,12,2,51\na,13/1/"
        "2024,1,2,14,4,0\n");
    for (size_t i = 0; i < DC_COUNT(both); i++) {
        ck_assert_str_eq(carried(both[i], "carry=SST,a/b range=depth=0,50"),
                         "a: 11 13 14 1 3 4; b: nan 0; degC");
        ck_assert_uint_eq(read_well(both[i], "carry=sst,a/b range=depth=,50 write=out.nc")
                              ->summary.dropped.filtered,
                          1);
        ck_assert_str_eq(carried("out.nc", "carry=sst,a/b"), "a: 11 13 14 1 3 4; b: nan 0; degC");
    }
    assert_refused("t.csv", "carry=salt", "--carry names \"salt\"", "sst (degC), a/b");
    assert_refused("t.csv", "range=id=0,1", "line 2: \"a\"", "Only numbers");
    write_cdl("g.nc", "nc4",
              "dimensions: t = 2; n = 2; variables: int id(t), n(n); short w(t); float lon(t, n), "
              "lat(t, n); "
              "n:units = \"hours since 1970-01-01\"; w:scale_factor = 0.5; w:units = \"Sv\"; data: "
              "id = 1, 2; n = 0, 1; w = 3, 5; lon = 1, 2, 3, 4; lat = 1, 1, 1, 1;");
    ck_assert_str_eq(carried("g.nc", "carry=w"), "1: 1.5 1.5; 2: 2.5 2.5; Sv");
    scratch_write_text("k.csv", "id,time,lat,lon,sst (K)\nc,2024-01-01,1,2,280\n");
    ASSERT_CONTAINS(read_well("k.csv t.csv", "carry=sst")->notes,
                    "in degC, but an earlier input has it in K");
}

TEST(each_argument_may_have_drifters_of_its_own)
{
    write_rows("1.csv", "a,0,1,1 b,0,1,1");
    write_rows("2.csv", "a,1,1,1");
    ck_assert_str_eq(read_well("2.csv 1.csv 2.csv", "by-input ids=a")->hours,
                     "a@1: 1; a@2: 0; a@3: 1");
}

/* Daily fixes from the last day of January, which the real calendar has one more of, into March. */
TEST(durations_are_the_models_and_filters_go_by_its_dates)
{
    write_cdl("m.nc", "nc4",
              "dimensions: n = 5; variables: float lon(n), lat(n); int time(n); time:calendar = "
              "\"360_day\"; "
              "time:units = \"days since 1970-01-01\"; data: lon = 1, 2, 3, 4, 5; lat = 1, 1, 1, "
              "1, 1; time = 29, 30, 58, 59, 60;");
    const struct outcome *outcome = read_well("m.nc", "max-gap=30 write=out.nc");
    ck_assert_str_eq(outcome->hours, "m: 696 720 | 1392 1416 1440");
    ck_assert_str_eq(dc_date_format(outcome->summary.time_end_s, (char[DC_DATE_TEXT_BYTES]){0}),
                     "1970-03-01T00:00:00Z");
    ck_assert_str_eq(read_well("out.nc", "")->hours, "m: 696 720 | 1392 1416 1440");
    ck_assert_str_eq(read_well("m.nc", "months=2")->places, "2,1 3,1 4,1");
    write_rows("real.csv", "a,0,1,1");
    ASSERT_CONTAINS(read_well("m.nc real.csv", "")->notes, "different calendars");
}
