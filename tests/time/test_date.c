#include "base/memory.h"
#include "base/random.h"
#include "tests/support/runner.h"
#include "time/date.h"

#include <math.h>
#include <string.h>
#include <time.h>

static enum dc_date_result parse(const char *text, enum dc_date_order order, struct dc_date *date)
{
    /* An exact copy, so that a sanitizer sees any read past the end. */
    char *copy = dc_alloc_copy(text, strlen(text), 1);
    enum dc_date_result result = dc_date_parse(copy, strlen(text), order, date);
    free(copy);
    return result;
}

static void assert_means(const char *text, enum dc_date_order order, const char *iso)
{
    struct dc_date date;
    char formatted[DC_DATE_TEXT_BYTES];
    ck_assert_msg(parse(text, order, &date) == DC_DATE_OK, "%s was refused", text);
    ck_assert_msg(strcmp(dc_date_format(date.time_s, formatted), iso) == 0, "%s gave %s", text,
                  formatted);
}

TEST(calendar_agrees_with_the_c_library)
{
    struct dc_random random = {1};
    const int every_day_until = 160000;
    for (int i = 0; i < 2 * every_day_until; i++) {
        double time_s = i < every_day_until
                            ? (i - 70000) * DC_DAY_S
                            : floor(dc_random_between(&random, DC_DATE_FIRST_S, DC_DATE_LAST_S));
        struct tm plain;
        gmtime_r(&(time_t){(time_t)time_s}, &plain);
        struct dc_civil_time civil = dc_date_to_civil(time_s);
        char text[DC_DATE_TEXT_BYTES];
        struct dc_date date;
        if (civil.year != plain.tm_year + 1900 || dc_date_month(time_s) != plain.tm_mon + 1 ||
            civil.day != plain.tm_mday || civil.hour != plain.tm_hour ||
            civil.minute != plain.tm_min || civil.second != plain.tm_sec ||
            dc_date_from_civil(civil) != time_s ||
            parse(dc_date_format(time_s, text), DC_DATE_ORDER_UNKNOWN, &date) != DC_DATE_OK ||
            date.time_s != time_s)
            ck_abort_msg("wrong at %.0f s", time_s);
    }
}

TEST(format_rounds_and_stays_in_range)
{
    char text[DC_DATE_TEXT_BYTES];
    ck_assert_str_eq(dc_date_format(-0.4, text), "1970-01-01T00:00:00Z");
    ck_assert_str_eq(dc_date_format(-0.6, text), "1969-12-31T23:59:59Z");
    ck_assert_str_eq(dc_date_format(1e300, text), "9999-12-31T23:59:59Z");
    ck_assert_str_eq(dc_date_format(NAN, text), "0000-01-01T00:00:00Z");
}

TEST(usual_spellings_are_one_instant)
{
    static const char *const spellings[] = {
        "2024-02-21T18:30:00Z",
        "2024-02-21 18:30:00",
        " 2024-02-21t18:30z ",
        "2024-2-21 18:30:0.0",
        "2024-02-21T18:30:00.000000000000",
        "2024-02-21T18:30:00,2Z",
        "2024/02/21 18:30",
        "2024.02.21 18:30",
        "2024-02-21_18:30:00",
        "20240221T183000Z",
        "202402211830",
        "20240221183000",
        "20240221 1830",
        "2024-052T18:30",
        "2024-02-22T00:00:00+05:30",
        "2024-02-21 13:30-05",
        "2024-02-21 15:00:00 -0330",
        "2024-02-21 12:30:00 -6:00",
        "2024-02-21 18:30 UTC",
        "2024-02-21 20:30 GMT+2",
        "2024-02-21 19:30 CET",
        "2024-02-21 19:30:00 +0100 CET",
        "2024-02-21 10:30 PST",
        "21/02/2024 18:30",
        "2/21/2024 6:30 PM",
        "2/21/24 6:30:00\xE2\x80\xAFpm",
        "21.2.2024, 18:30",
        "21-02-2024 18:30",
        "21-Feb-2024 18:30:00",
        "21-Feb-24 18:30",
        "21FEB2024:18:30:00",
        "2024-Feb-21 18:30",
        "21 February 2024 at 18:30",
        "Feb. 21, 2024 6:30 p.m.",
        "Wednesday, February 21st, 2024 18:30",
        "Wed, 21 Feb 2024 18:30:00 GMT",
        "Wed Feb 21 18:30:00 UTC 2024",
        "18:30 21/02/2024",
    };
    for (size_t i = 0; i < DC_COUNT(spellings); i++)
        assert_means(spellings[i], DC_DATE_ORDER_UNKNOWN, "2024-02-21T18:30:00Z");
}

TEST(ends_of_the_day_and_the_century)
{
    const enum dc_date_order any = DC_DATE_ORDER_UNKNOWN;
    assert_means("2023-12-31T24:00:00Z", any, "2024-01-01T00:00:00Z");
    assert_means("2016-12-31T23:59:60Z", any, "2017-01-01T00:00:00Z");
    assert_means("2024-01-01 12:05 AM", any, "2024-01-01T00:05:00Z");
    assert_means("2024-01-01 12 PM", any, "2024-01-01T12:00:00Z");
    assert_means("15 Feb 79", any, "1979-02-15T00:00:00Z");
}

TEST(what_is_no_date_is_refused)
{
    static const char *const texts[] = {
        "",
        "2024",
        "2024-02",
        "2023-02-29",
        "2023-02-29T00:00:00Z",
        "2024-13-01",
        "2024-00-10",
        "2024-02-21T25:00:00Z",
        "2024-02-21T24:00:01",
        "2024-02-21 18:60",
        "2024-02-21 18:30 CST",
        "2024-02-21 18.30",
        "2024-02-21 13:00 PM",
        "2024-02-21 18:30+15:00",
        "2024-02-21T",
        "2024-02-21-06",
        "2024-02-21x",
        "2023-366",
        "13/13/2024",
        "1/2/3",
        "Feb Mar 2024",
        "12.5",
        "18:30",
        "0000-01-01T00:00+01:00",
        "2024-02-21 18:30 +0100 JST",
    };
    struct dc_date date;
    for (size_t i = 0; i < DC_COUNT(texts); i++)
        ck_assert_msg(parse(texts[i], DC_DATE_ORDER_UNKNOWN, &date) == DC_DATE_INVALID, "%s",
                      texts[i]);
}

TEST(day_and_month_are_never_guessed)
{
    struct dc_date date;
    ck_assert_int_eq(parse("01/02/2024", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_AMBIGUOUS);
    ck_assert_int_eq(parse("24-02-01", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_AMBIGUOUS);
    ck_assert_int_eq(parse("02-02-24", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_AMBIGUOUS);
    ck_assert_int_eq(parse("02/13/2024", DC_DATE_DAY_FIRST, &date), DC_DATE_INVALID);
    assert_means("01/02/2024", DC_DATE_DAY_FIRST, "2024-02-01T00:00:00Z");
    assert_means("01/02/2024", DC_DATE_MONTH_FIRST, "2024-01-02T00:00:00Z");
    assert_means("01.02.2024", DC_DATE_ORDER_UNKNOWN, "2024-02-01T00:00:00Z");
    assert_means("2024-01-02", DC_DATE_DAY_FIRST, "2024-01-02T00:00:00Z");
    ck_assert_int_eq(parse("02/02/2024", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_OK);
    ck_assert_int_eq(date.order, DC_DATE_ORDER_UNKNOWN);
    ck_assert_int_eq(parse("02/13/2024", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_OK);
    ck_assert_int_eq(date.order, DC_DATE_MONTH_FIRST);
}

TEST(a_date_tells_whether_it_had_a_time_and_a_zone)
{
    struct dc_date date;
    ck_assert_int_eq(parse("2024-02-21", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_OK);
    ck_assert(date.bare && !date.zoned);
    ck_assert_int_eq(parse("2024-02-21T00:00:00", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_OK);
    ck_assert(!date.bare && !date.zoned);
    ck_assert_int_eq(parse("1970-01-02 +01:00", DC_DATE_ORDER_UNKNOWN, &date), DC_DATE_OK);
    ck_assert(date.bare && date.zoned && date.time_s == 23 * 3600);
    ck_assert(dc_date_parse_clock("00:30:00.25+01", 14, &date));
    ck_assert_double_eq(date.time_s, -1799.75);
}
