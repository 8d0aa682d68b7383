#include "base/memory.h"
#include "tests/support/runner.h"
#include "time/cf_units.h"
#include "time/date.h"

#include <math.h>
#include <string.h>

static double convert(const char *units, const char *calendar, double value)
{
    struct dc_time_units parsed;
    struct dc_error error;
    if (dc_time_units_parse(units, calendar, &parsed, &error) != DC_OK)
        ck_abort_msg("%s", error.message);
    dc_time_units_convert(&parsed, &value, 1);
    return value;
}

static const struct {
    const char *units;
    const char *calendar;
    double value;
    const char *iso;
} conversions[] = {
    {"seconds since 1970-01-01 00:00:00 UTC", NULL, 86400, "1970-01-02T00:00:00Z"},
    {"seconds since 2002-01-01T00:00:00.000000000", "", 60, "2002-01-01T00:01:00Z"},
    {"Days Since 1950-01-01T00:00:00Z", "Gregorian", 23345.5, "2013-12-01T12:00:00Z"},
    {"nanoseconds since 1970-01-01", "proleptic_gregorian", 1e18, "2001-09-09T01:46:40Z"},
    {"ms since 2000-1-1 0:0:0 0:00", NULL, 2000, "2000-01-01T00:00:02Z"},
    {"min after 2000-01-01 00", NULL, -1, "1999-12-31T23:59:00Z"},
    {"weeks since 2000", NULL, 1, "2000-01-08T00:00:00Z"},
    {"s since 1992-10-8 15:15:42 -6:00", NULL, 0, "1992-10-08T21:15:42Z"},
    {"hours since 01-JAN-1970 06:00:00", NULL, 1, "1970-01-01T07:00:00Z"},
    {"hours since 19800101", NULL, 1, "1980-01-01T01:00:00Z"},
    {"years since 2001-01-01", NULL, 1, "2002-01-01T05:48:46Z"},
    {"seconds", NULL, 3600, "1970-01-01T01:00:00Z"},
    /* The first time of the NCEP reanalysis, and the Julian day of J2000. */
    {"hours since 1-1-1 00:00:0.0", "standard", 17067072, "1948-01-01T00:00:00Z"},
    {"hours since 1-1-1 00:00:0.0", "proleptic_gregorian", 17067072, "1948-01-03T00:00:00Z"},
    {"days since -4713-01-01 12:00", NULL, 2451545, "2000-01-01T12:00:00Z"},
    {"days since -4713-01-01T00:00:00Z", "julian", 2451545, "2000-01-01T00:00:00Z"},
    {"days since -4712-01-01 12:00", NULL, 2451545, "2000-01-01T12:00:00Z"},
    {"days since 1582-10-04", NULL, 1, "1582-10-15T00:00:00Z"},
    {"days since 2000-01-01", "noleap", 59, "2000-03-01T00:00:00Z"},
    {"days since 0000-01-01", "365_day", 365 * 2024 + 364.25, "2024-12-31T06:00:00Z"},
    {"common_years since 2000-01-01", "noleap", 24, "2024-01-01T00:00:00Z"},
    {"days since 2001-01-01", "all_leap", 59, "2001-02-28T12:00:00Z"},
    {"days since 2001-01-01", "366_day", 60, "2001-03-01T00:00:00Z"},
    {"days since 2001-02-30", "360_day", 0, "2001-02-28T16:00:00Z"},
    {"months since 2001-01-16", "360_day", 13, "2002-02-16T00:00:00Z"},
    {"days since 1900-01-01", "julian", 60, "1900-03-01T00:00:00Z"},
    {"days since 2000-01-01", "julian", 59, "2000-02-29T00:00:00Z"},
};

TEST_CASES(units_and_calendars_give_the_right_date, conversions)
{
    char text[DC_DATE_TEXT_BYTES];
    double time_s = convert(conversions[_i].units, conversions[_i].calendar, conversions[_i].value);
    ck_assert_str_eq(dc_date_format(time_s, text), conversions[_i].iso);
}

static const char *const models[] = {"noleap", "all_leap", "360_day", "julian"};

TEST_CASES(model_calendars_keep_every_time_in_order, models)
{
    double last_s = -INFINITY;
    for (int hour = -30000; hour < 30000; hour++) {
        double time_s = convert("hours since 1900-01-01", models[_i], hour);
        if (!(time_s >= last_s + 1200) || (isfinite(last_s) && time_s > last_s + 25 * 3600))
            ck_abort_msg("hour %d is %.0f s after the one before", hour, time_s - last_s);
        last_s = time_s;
    }
}

TEST_CASES(a_date_gives_the_models_time_again, models)
{
    struct dc_time_units units;
    struct dc_error error;
    ASSERT_OK(dc_time_units_parse("hours since 1970-01-01", models[_i], &units, &error));
    for (int hour = -30000; hour < 30000; hour++) {
        double time_s = hour;
        dc_time_units_convert(&units, &time_s, 1);
        if (dc_calendar_time_s(units.calendar, time_s) != hour * 3600.0)
            ck_abort_msg("hour %d does not come back", hour);
    }
}

TEST(fractions_of_a_day_give_whole_seconds)
{
    for (int hour = 0; hour < 48; hour++)
        ck_assert_double_eq(convert("days since 1950-01-01", NULL, 7305 + hour / 24.0),
                            hour * 3600);
    ck_assert_double_eq(convert("microseconds since 1970-01-01", NULL, 1), 1e-6);
}

TEST(fill_values_become_nan)
{
    static const double fills[] = {NAN, INFINITY, -1e34, 9.97e36, 1e308, -999999};
    for (size_t i = 0; i < DC_COUNT(fills); i++) {
        ck_assert_double_nan(convert("days since 1950-01-01", NULL, fills[i]));
        ck_assert_double_nan(convert("days since 1950-01-01", "360_day", fills[i]));
    }
}

TEST(bad_units_are_quoted_in_the_error)
{
    static const char *const bad[] = {"metres",
                                      "days since",
                                      "days since 2001-02-30",
                                      "days until 2001-01-01",
                                      "days since 01/02/2001",
                                      "days since 2001-13-01",
                                      "days since 2001-01-01 noon"};
    struct dc_time_units units;
    struct dc_error error;
    for (size_t i = 0; i < DC_COUNT(bad); i++) {
        ck_assert_int_eq(dc_time_units_parse(bad[i], NULL, &units, &error), DC_ERROR_INPUT);
        ASSERT_CONTAINS(error.message, bad[i]);
    }
    ck_assert_int_eq(dc_time_units_parse("days since 2001-01-01", "lunar", &units, &error),
                     DC_ERROR_INPUT);
    ASSERT_CONTAINS(error.message, "lunar");
    ck_assert(dc_time_units_have_origin("days since the flood"));
    ck_assert(!dc_time_units_have_origin("days"));
}
