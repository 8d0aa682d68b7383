/* Tables as people save them. */
#include "base/random.h"
#include "tests/ingest/fixtures.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#define HEADER "ID,time,latitude,longitude\n"
#define FIRST "71,2024-02-01T06:00:00Z,-12.5,-40.25\n"
#define SECOND "71,2024-02-13T18:30:00Z,-12.75,-40.5\n"
#define FIXES "71 2024-02-01T06:00:00Z -40.25 -12.5\n71 2024-02-13T18:30:00Z -40.5 -12.75\n"

#define SPLIT(first, second)                                                                       \
    "71,2024-02-01," first ",-12.5,-40.25\n71,2024-02-13," second ",-12.75,-40.5\n"

/* Each gives FIXES, and no note but the one stated. */
static const struct {
    const char *text;
    const char *option;
    const char *note;
} forms[] = {
    /* ERDDAP's .csv, .csvp, .tsv and .nccsv */
    {.text = HEADER ",UTC,degrees_north,degrees_east\n" FIRST SECOND},
    {.text = HEADER "1,UTC,degrees_north,degrees_east\n" FIRST SECOND},
    {.text = "ID,time (UTC),latitude (degrees_north),longitude (degrees_east)\n" FIRST SECOND},
    {.text = "ID\ttime\tlatitude\tlongitude\n\tUTC\tdegrees_north\tdegrees_east\n71\t2024-02-01T06:"
             "00:00Z\t-12.5\t-40.25\n71\t2024-02-13T18:30:00Z\t-12.75\t-40.5\n"},
    {.text =
         "*GLOBAL*,Conventions,\"COARDS, CF-1.6, NCCSV-1.2\"\n*GLOBAL*,keywords,\"time, latitude, "
         "longitude\"\nlatitude,units,degrees_north\n*END_METADATA*\n" HEADER FIRST SECOND
         "*END_DATA*\n"},
    /* Names that are in no list */
    {.text = "individual-local-identifier,timestamp,location-lat,location.long\n" FIRST SECOND},
    {.text = "Asset Name,Data Date (UTC),LATITUDE,LONGITUDE,Received Date (UTC),Location Time\n"
             "71,2024-02-01 06:00,-12.5,-40.25,2025-01-01,1\n71,2024-02-13 "
             "18:30,-12.75,-40.5,2025-01-01,1\n"},
    {.text = "id,Sample Date,Sample Time,MeanderLat,MeanderLon\n" SPLIT("06:00", "18:30")},
    {.text = "id,time,Y,X\n" FIRST SECOND, .note = "are read as degrees"},
    {.text = "id,t,geometry\n71,2024-02-01 06:00,POINT (-40.25 -12.5)\n71,2024-02-13 18:30,POINT "
             "Z(-40.5 -12.75 3)\n"},
    /* Positions and times in parts */
    {.text = "id,time,lat(deg),lat(min*1e5),long(deg),long(min*1e5)\n71,2024-02-01 "
             "06:00,-12,-3000000,-40,-1500000\n71,2024-02-13 18:30,-12,-4500000,-40,-3000000\n",
     .option = "lat-var=lat(deg)"},
    {.text = "id,time,lat,lat_min,,lon,lon_min,lon_sec,\n71,2024-02-01 "
             "06:00,12,30,S,40,14,60,W\n71,2024-02-13 18:30,12,45,S,40,30,0,W\n"},
    {.text = "id,time,lat.deg.,lat.min.1e5.,long.deg.,long.min.1e5.\n71,2024-02-01 "
             "06:00,-12,-3000000,-40,-1500000\n71,2024-02-13 18:30,-12,-4500000,-40,-3000000\n"},
    {.text = "N/S,lat_min,lon_min,id,time,lat,lon\nS,3,3,71,2024-02-01 "
             "06:00,12.5,-40.25\nS,3,3,71,2024-02-13 18:30,12.75,-40.5\n"},
    {.text = "id Year Hour DOY lat lon\n71 2024 6 32.25 -12.5 -40.25\n71 2024 18 44.7708 -12.75 "
             "-40.5\n"},
    {.text = "id,year,yday,hour,min,lat,lon\n71,2024,32,6,0,-12.5,-40.25\n71,2024,44,18,30,-12.75,-"
             "40.5\n"},
    /* A header in a comment, or in an option */
    {.text = "% ID, date, time, Lat (deg), Lon (deg)\n%\n71 2024-02-01 06:00 -12.5 -40.25\n71 "
             "2024-02-13 18:30 -12.75 -40.5\n"},
    {.text = "# Columns: id date time lat (deg S) lon\n71 2024-02-01 06:00 12.5 -40.25\n71 "
             "2024-02-13 18:30 12.75 -40.5\n"},
    {.text = "Col 1 = id, 2, 3, 4, 5\nlat,lon,time,a,b\n71 ,2024-02-01 06:00,x,-12.5,40.25,1\n71 "
             ",2024-02-13 18:30,x,-12.75,40.5,1\n",
     .option = "columns=id,time,-,lat,lon (W)"},
    {.text = "71 2024-02-01 06:00 -12.5 -40.25\n71 2024-02-13 18:30 -12.75 -40.5\n",
     .option = "columns=id,date,time,lat,lon"},
    /* Separators and quotes */
    {.text = "sep=;\nid;time;lat;lon\n71;01.02.2024 06:00;-12,5;-40,25\n71;13.02.2024 "
             "18:30;-12,75;-40,5\n"},
    {.text = "id,time,lat,lon\n\"71\",\"Feb 1, 2024 6:00\",\"-12,5\",\"-40,25\"\n 71 , \"Feb 13, "
             "2024 18:30\" ,-12.75\xC2\xA0, -40.5\n"},
    {.text =
         "# id time lat lon\n  71  20240201T06 -12.5 319.75\n  71\t20240213T1830 -12.75 319.5\n"},
    {.text = "| id | time | lat | lon |\n|---|---|---|---|\n| 71 | 2024-02-01 06:00 | -12.5 | "
             "-40.25 |\n| 71 | 2024-02-13 18:30 | -12.75 | -40.5 |\n"},
    {.text = "note," HEADER "\"two\n\nlines, \"\"quoted\"\"\"," FIRST "5\" wide," SECOND},
    {.text = "ID,time,\"Latitude\n(deg)\",\"Longitude\n(deg)\"\n" FIRST SECOND},
    /* What lies around the rows */
    {.text = "Drifters of 2024\n\nColumns: id, time, latitude, longitude\nWhen,,Where,\n" HEADER
             ",,,\n" FIRST "\n  \n,,,\n# recovered\n" SECOND ",,,\n"},
    {.text = HEADER FIRST
     "lon,lat,time,id\ndegrees_east,degrees_north,UTC,\n-40.5,-12.75,2024-02-13T18:30Z,71\n"},
    {.text = HEADER FIRST SECOND "Total,,,\nSource: NOAA\n",
     .note = "line 5: \"Source: NOAA\" is not a fix"},
    {.text = "ID,time,latitude,longitude,sst\n" FIRST SECOND,
     .note = "line 2: the row has 4 cells"},
    {.text = HEADER FIRST "71,2024-02-13T18:30:00Z,-12.75,-40.5", .note = "no line end"},
    /* Names */
    {.text = ",LONG,WMO,Date_Time,Buoy ID,Lat.\n0,-40.25,9,2024-02-01 "
             "06:00,71,-12.5\n1,-40.5,9,2024-02-13 18:30,71,-12.75\n"},
    {.text = "tag,when,Y (deg),x\n" FIRST SECOND,
     .option = "id-var=tag time-var=when lat-var=y lon-var=X"},
    {.text = "id,time,y [degrees_north],x [degrees_east]\n" FIRST SECOND},
    /* Ids that were taken for numbers */
    {.text = HEADER "71.0,2024-02-01 06:00,-12.5,-40.25\n=\"71\",2024-02-13 18:30,-12.75,-40.5\n"},
    {.text = HEADER "7.1e+01,2024-02-01 06:00,-12.5,-40.25\n" SECOND},
    /* Positions */
    {.text = HEADER "71,2024-02-01 06:00,12.5 S,W40.25\n71,2024-02-13 18:30,12\xB0"
                    "45'S,-40 30 00\n"},
    {.text = "id,time,lat (\xC2\xB0S),lon (degrees_west)\n71,2024-02-01 "
             "06:00,12.5,40.25\n71,2024-02-13 18:30,12.75S,4.05E1\n"},
    {.text = "id,time,lat (degs),lon (degs)\n" FIRST SECOND},
    /* Times */
    {.text = "id,Date,Time,lat,lon\n71,2024-02-01,6:00 AM,-12.5,-40.25\n71,2024-02-13 "
             "00:00:00,1830,-12.75,-40.5\n"},
    {.text =
         "id,date,time "
         "(UTC+2),lat,lon\n71,2024-02-01,08:00,-12.5,-40.25\n71,2024-02-13,18:30Z,-12.75,-40.5\n"},
    {.text = "id,date,lat,lon,time\n71,2024-02-01,-12.5,-40.25,2024-02-01 "
             "06:00\n71,2024-02-13,-12.75,-40.5,2024-02-13 18:30\n"},
    {.text = "id,date,lat,lon,hour\n71,2024-02-01,-12.5,-40.25,6\n71,2024-02-13 "
             "18:30,-12.75,-40.5,18\n"},
    {.text = "id YY MM DD hh mm lat lon\n71 24 2 1 6 0 -12.5 -40.25\n71 2024 2 13 18 30 -12.75 "
             "-40.5\n"},
    {.text = "id,year,month,day,lat,lon\n71,2024,2,1.25,-12.5,-40.25\n71,2024,2,13.770833,-12.75,-"
             "40.5\n"},
    {.text = HEADER ",CET,,\n71,2024-02-01 07:00,-12.5,-40.25\n" SECOND},
    {.text = HEADER ",hours since 2024-02-01,,\n71,6,-12.5,-40.25\n71,306.5,-12.75,-40.5\n"},
    {.text = HEADER "71,2024020106,-12.5,-40.25\n71,202402131830,-12.75,-40.5\n"},
    {.text = HEADER "71,1706767200,-12.5,-40.25\n71,1707849000.0,-12.75,-40.5\n",
     .note = "seconds since 1970"},
    {.text = HEADER "71,45323.25,-12.5,-40.25\n71,45335.77083,-12.75,-40.5\n",
     .note = "days since 1899-12-30"},
    {.text = "id,time (UTC+2),lat,lon\n71,45323.333333,-12.5,-40.25\n" SECOND,
     .note = "this row's date 2024-02-01T06:00:00Z"},
    {.text = "id,time (s),lat,lon\n71,1706767200,-12.5,-40.25\n" SECOND,
     .note = "no date to count from"},
    {.text = "id,time (local),lat,lon\n" FIRST SECOND, .note = "does not tell the zone"},
    {.text = "id,time (BRT),lat,lon\n" FIRST SECOND, .note = "does not tell the zone"},
    {.text = "id,time (yyyy-mm-dd hh:mm CET),lat,lon\n71,2024-02-01 07:00,-12.5,-40.25\n" SECOND},
    /* The time of day, wherever it is. */
    {.text = "id,date,time,lat,lon\n" SPLIT("06:00", "18:30"), .option = "time-var=date"},
    {.text = "id,when,time (CET),lat,lon\n" SPLIT("0700", "1930"), .option = "time-var=when"},
    {.text = "id,date,at,lat,lon\n" SPLIT("06:00", "18:30"), .option = "time-var=at"},
    {.text = "id,date,hour,lat,lon\n" SPLIT("6", "18.5"), .option = "time-var=date"},
    {.text = "id,time,hours,minutes,lat,lon\n" SPLIT("6,0", "18,30")},
    {.text = "id,Datum,Uhrzeit,lat,lon\n" SPLIT("06:00", "18:30")},
    {.text = "id,date,Time_GMT,lat,lon\n" SPLIT("06:00", "18:30")},
    {.text = "id,date,time (min),lat,lon\n" SPLIT("360", "1110")},
    /* A later row settles the order of day and month. */
    {.text = HEADER "71,1/2/2024 6:00,-12.5,-40.25\n71,13/2/2024 18:30,-12.75,-40.5\n"},
    {.text = HEADER "71,2/1/2024 6:00,-12.5,-40.25\n71,2/13/2024 18:30,-12.75,-40.5\n"},
    {.text = HEADER "71,01-02-24 6:00,-12.5,-40.25\n" SECOND, .option = "date-order=dmy"},
    {.text = "id,time,lat,lon,drogue_lost_date\n71,1/2/2024 "
             "6:00,-12.5,-40.25,20/1/2024\n71,2024-02-13 18:30,-12.75,-40.5,\n"},
};

static const struct outcome *read_text_well(const char *text, const char *option)
{
    const struct outcome *outcome = read_text(text, option);
    ck_assert_msg(outcome->status == DC_OK, "%s", outcome->error.message);
    return outcome;
}

TEST_CASES(every_form_gives_the_same_fixes, forms)
{
    const struct outcome *outcome = read_text_well(forms[_i].text, forms[_i].option);
    ck_assert_str_eq(outcome->fixes, FIXES);
    if (forms[_i].note)
        ASSERT_CONTAINS(outcome->notes, forms[_i].note);
    else
        ck_assert_msg(!strstr(outcome->notes, "buoy.txt"), "%s", outcome->notes);
}

TEST(missing_values_are_dropped_and_counted)
{
    const struct outcome *outcome = read_text_well(
        HEADER "72,,NaN,\n" FIRST SECOND "71,2024-02-14,NaN,1\n71,2024-02-15,1,#N/A\n"
               "71,2024-02-16,-999999,1\nbuoy,,,\n71,,1,1\n71,NaT,1,1\n71,-999999,1,1\n"
               ",2024-02-17,1,1\nNaN,2024-02-18,1,1\n",
        NULL);
    ck_assert_str_eq(outcome->fixes, FIXES);
    ck_assert_uint_eq(outcome->summary.dropped.no_position, 5);
    ck_assert_uint_eq(outcome->summary.dropped.no_time, 3);
    ck_assert_uint_eq(outcome->summary.dropped.no_id, 2);
}

TEST(quality_flags_drop_fixes)
{
    const struct outcome *outcome =
        read_text_well("POSITION_QC,TIME_QC," HEADER "1,1," FIRST
                       "4,1,71,2024-02-02,0,0\n1,3,71,2024-02-03,0,0\n,2," SECOND,
                       NULL);
    ck_assert_str_eq(outcome->fixes, FIXES);
    ck_assert_uint_eq(outcome->summary.dropped.flagged, 2);
}

TEST(drogue_status_comes_from_a_date_or_a_flag)
{
    const char *dated = "drogue_lost_date," HEADER "2024-02-10," FIRST "2024-02-10," SECOND
                        ",72,2024-02-01,1,1\n-999999,73,2024-02-01,1,1\n0,74,2024-02-01,1,1\n"
                        "1970-01-01T00:00:00Z,75,2024-02-01,1,1\n";
    ck_assert_uint_eq(read_text_well(dated, "drogue=on")->summary.fixes, 3);
    ck_assert_str_eq(read_text_well(dated, "drogue=off")->fixes, strchr(FIXES, '\n') + 1);
    const char *flagged = "drogue_status," HEADER "True," FIRST "0," SECOND ",72,2024-02-01,1,1\n";
    ck_assert_uint_eq(read_text_well(flagged, "drogue=on")->summary.fixes, 1);
    ck_assert_str_eq(read_text_well(flagged, "drogue=off")->fixes, strchr(FIXES, '\n') + 1);
}

TEST(a_date_of_loss_is_counted_as_the_times_are)
{
    const char *text = "id,time (days since 1950-01-01),lat,lon,drogue_lost_date\n"
                       "71,27059.25,-12.5,-40.25,27060\n71,27061,0,0,27060\n71,27062,0,0,27060\n";
    ck_assert_uint_eq(read_text_well(text, "drogue=off")->summary.fixes, 2);
    text = "drogue_lost_date," HEADER "45330," FIRST "45330," SECOND "0,72,2024-02-01,1,1\n";
    ck_assert_uint_eq(read_text_well(text, "drogue=off")->summary.fixes, 1);
}

TEST(a_time_of_day_is_not_lost_in_silence)
{
    ASSERT_CONTAINS(read_text_well("id,date,at,lat,lon\n" SPLIT("06:00", "18:30"), NULL)->notes,
                    "\"06:00\" in column 3 is not used");
    const char *text = "id,date,time,lat,lon\n" SPLIT("", "18:30");
    ck_assert_uint_eq(read_text_well(text, "time-var=date")->summary.dropped.no_time, 1);
}

TEST(ids_stay_text)
{
    static const char *const ids[][2] = {
        {"007", "007"},
        {"1E5", "1E5"},
        {"1.5", "1.5"},
        {"#12", "#12"},
        {"Nan", "Nan"},
        {"\"a,\"\"b\"\"\"", "a,\"b\""},
        {"Troms\xF8", "Troms\xC3\xB8"},
        {"\"Troms\\u00f8 \\ud83c\\udf0a\"", "Troms\xC3\xB8 \xF0\x9F\x8C\x8A"},
        {"a\\u0041\\n\\u00f\\ud83c", "a\\u0041\\n\\u00f\\ud83c"},
        {"3.0023406009092E+14", "300234060090920"},
        {"300234060090920", "300234060090920"},
    };
    for (size_t i = 0; i < DC_COUNT(ids); i++) {
        char text[200];
        (void)snprintf(text, sizeof text, HEADER "%s,2024-02-01,1,2\n", ids[i][0]);
        const struct outcome *outcome = read_text_well(text, NULL);
        (void)snprintf(text, sizeof text, "%s 2024-02-01T00:00:00Z 2 1\n", ids[i][1]);
        ck_assert_str_eq(outcome->fixes, text);
        ck_assert_ptr_null(strstr(outcome->notes, "rounded"));
    }
}

TEST(rounded_ids_get_one_warning)
{
    static const char *const ids[] = {"3.00234E+14", "\"3,00234E+14\"", "3E+14", "300234000000000"};
    for (size_t i = 0; i < DC_COUNT(ids); i++) {
        char text[200];
        (void)snprintf(text, sizeof text, HEADER "%s,2024-02-01,1,2\n%s,2024-02-02,1,2\n", ids[i],
                       ids[i]);
        const struct outcome *outcome = read_text_well(text, NULL);
        ASSERT_CONTAINS(outcome->notes, "rounded by a spreadsheet");
        ck_assert_ptr_null(strstr(outcome->notes, "line 3"));
    }
}

TEST(a_table_without_ids_is_one_drifter_named_after_its_file)
{
    const struct outcome *outcome =
        read_text_well("time,lat,lon\n2024-02-02,1,2\n2024-02-01,1,2\n", NULL);
    ck_assert_str_eq(outcome->fixes,
                     "buoy 2024-02-01T00:00:00Z 2 1\nbuoy 2024-02-02T00:00:00Z 2 1\n");
    ck_assert_ptr_null(strstr(outcome->notes, "--id-var"));
    outcome = read_text_well("tag,time,lat,lon\na,2024-02-01,1,2\nb,2024-02-01,3,4\n", NULL);
    ASSERT_CONTAINS(outcome->notes, "--id-var");
}

static size_t write_date(char text[64], uint32_t spelling, const struct tm *parts)
{
    switch (spelling) {
    case 0:
        return strftime(text, 64, "%Y-%m-%dT%H:%M:%SZ", parts);
    case 1:
        return strftime(text, 64, "%d/%m/%Y %H:%M", parts);
    case 2:
        return strftime(text, 64, "%m/%d/%Y %I:%M:%S %p", parts);
    case 3:
        return strftime(text, 64, "%d-%b-%Y %H:%M", parts);
    default:
        return strftime(text, 64, "%Y%m%d%H%M", parts);
    }
}

/* The same fixes each time; `style` draws how they are written. */
static char *write_random_table(uint64_t style)
{
    static const char *const names[] = {"Drifter", "TIMESTAMP", "Lat", "longitude (deg)"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    struct dc_random random = {style};
    const char *separator = (const char *[]){",", ";", "\t", " | "}[dc_random_below(&random, 4)];
    const char *quote = dc_random_below(&random, 2) ? "\"" : "";
    const char *line_end = line_ends[dc_random_below(&random, DC_COUNT(line_ends))];
    uint32_t spelling = dc_random_below(&random, 5);
    bool decimal_comma = (*separator != ',' || *quote) && dc_random_below(&random, 2);
    uint32_t first_column = dc_random_below(&random, 4);
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    struct dc_random data = {5};
    for (int row = -1; row < 3000; row++) {
        char cells[4][64];
        struct tm parts;
        (void)snprintf(cells[0], 64, "%u", dc_random_below(&data, 20));
        write_date(cells[1], spelling,
                   gmtime_r(&(time_t){1704067200 + 1800 * (time_t)row}, &parts));
        for (int i = 2; i < 4; i++) {
            (void)snprintf(cells[i], 64, "%.4f", dc_random_between(&data, -90, 90));
            *strchr(cells[i], '.') = decimal_comma ? ',' : '.';
        }
        for (uint32_t i = 0; i < 4; i++) {
            uint32_t column = (first_column + i) % 4;
            (void)fprintf(file, "%s%s%s%s", quote, row < 0 ? names[column] : cells[column], quote,
                          i < 3 ? separator : line_end);
        }
    }
    ck_assert_int_eq(fclose(file), 0);
    return text;
}

TEST(random_styles_read_back_the_same)
{
    uint64_t hash = 0;
    for (uint64_t style = 0; style < 40; style++) {
        char *text = write_random_table(style);
        const struct outcome *outcome = read_text_well(text, NULL);
        free(text);
        ck_assert_uint_eq(outcome->summary.fixes, 3000);
        ck_assert_msg(style == 0 || outcome->digest == hash, "style %d differs", (int)style);
        hash = outcome->digest;
    }
}
