#include "time/cf_units.h"

#include "base/memory.h"
#include "time/date.h"
#include "time/date_scan.h"

#include <math.h>
#include <stdio.h>

/* The year of UDUNITS, to which CF refers for units of years and months. */
#define TROPICAL_YEAR_S 31556925.9747

const char *dc_calendar_name(enum dc_calendar calendar)
{
    static const char *const names[] = {
        "standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"};
    return names[calendar];
}

static int days_in_month(enum dc_calendar calendar, int year, int month)
{
    if (calendar == DC_CALENDAR_360_DAY)
        return 30;
    if (month != 2 || !dc_calendar_is_model(calendar))
        return dc_date_days_in_month(year, month);
    bool leap =
        calendar == DC_CALENDAR_ALL_LEAP || (calendar == DC_CALENDAR_JULIAN && year % 4 == 0);
    return leap ? 29 : 28;
}

static double mean_year_days(enum dc_calendar calendar)
{
    switch (calendar) {
    case DC_CALENDAR_JULIAN:
        return 365.25;
    case DC_CALENDAR_NO_LEAP:
        return 365;
    case DC_CALENDAR_ALL_LEAP:
        return 366;
    case DC_CALENDAR_360_DAY:
        return 360;
    default:
        return TROPICAL_YEAR_S / DC_DAY_S;
    }
}

/* Counts from 1970 to the start of a year of a model calendar. Rounding up places the Julian leap
 * days. */
static double days_before_model_year(enum dc_calendar calendar, int year)
{
    return ceil(mean_year_days(calendar) * year) - ceil(mean_year_days(calendar) * 1970);
}

static double model_midnight_s(enum dc_calendar calendar, struct dc_civil_time civil)
{
    double days = days_before_model_year(calendar, civil.year) + civil.day - 1;
    for (int month = 1; month < civil.month; month++)
        days += days_in_month(calendar, civil.year, month);
    return days * DC_DAY_S;
}

static double model_to_real_s(enum dc_calendar calendar, double model_s)
{
    /* Far outside the years 0000 to 9999, and small enough for the year to fit an int. */
    if (!(fabs(model_s) < 1e12))
        return NAN;
    int year = 1971 + (int)floor(model_s / (mean_year_days(calendar) * DC_DAY_S));
    while (model_s < days_before_model_year(calendar, year) * DC_DAY_S)
        year--;
    double into_s = model_s - days_before_model_year(calendar, year) * DC_DAY_S;
    int month = 1;
    while (month < 12 && into_s >= days_in_month(calendar, year, month) * DC_DAY_S)
        into_s -= days_in_month(calendar, year, month++) * DC_DAY_S;

    int real_days = dc_date_days_in_month(year, month);
    int extra_days = days_in_month(calendar, year, month) - real_days;
    double last_day_s = (real_days - 1) * DC_DAY_S;
    if (extra_days > 0 && into_s > last_day_s)
        into_s = last_day_s + (into_s - last_day_s) / (extra_days + 1);
    return dc_date_from_civil((struct dc_civil_time){.year = year, .month = month, .day = 1}) +
           into_s;
}

double dc_calendar_time_s(enum dc_calendar calendar, double date_s)
{
    struct dc_civil_time civil = dc_date_to_civil(date_s);
    double into_s = (civil.hour * 60 + civil.minute) * 60 + civil.second;
    int real_days = dc_date_days_in_month(civil.year, civil.month);
    int extra_days = days_in_month(calendar, civil.year, civil.month) - real_days;
    if (extra_days > 0 && civil.day == real_days)
        into_s *= extra_days + 1;
    return dc_time_round(model_midnight_s(calendar, civil) + into_s);
}

void dc_time_units_convert(const struct dc_time_units *units, double *values, size_t count)
{
    const struct dc_time_units from = *units;
    for (size_t i = 0; i < count; i++) {
        double time_s = values[i] * from.unit_s;
        if (from.divisor != 1)
            time_s /= from.divisor;
        else if (from.unit_s >= 60)
            time_s = rint(time_s * 1000) / 1000;
        time_s += from.origin_s;
        if (dc_calendar_is_model(from.calendar))
            time_s = model_to_real_s(from.calendar, time_s);
        values[i] = dc_date_in_range(time_s) ? time_s : (double)NAN;
    }
}

static bool parse_calendar(const char *name, enum dc_calendar *calendar)
{
    static const struct {
        const char *name;
        enum dc_calendar calendar;
    } calendars[] = {
        {"", DC_CALENDAR_STANDARD},          {"standard", DC_CALENDAR_STANDARD},
        {"gregorian", DC_CALENDAR_STANDARD}, {"prolepticgregorian", DC_CALENDAR_PROLEPTIC},
        {"iso8601", DC_CALENDAR_PROLEPTIC},  {"utc", DC_CALENDAR_PROLEPTIC},
        {"tai", DC_CALENDAR_PROLEPTIC},      {"none", DC_CALENDAR_PROLEPTIC},
        {"julian", DC_CALENDAR_JULIAN},      {"noleap", DC_CALENDAR_NO_LEAP},
        {"365day", DC_CALENDAR_NO_LEAP},     {"allleap", DC_CALENDAR_ALL_LEAP},
        {"366day", DC_CALENDAR_ALL_LEAP},    {"360day", DC_CALENDAR_360_DAY},
    };
    char plain[DC_SCAN_WORD_BYTES];
    size_t length = 0;
    for (; *name && length + 1 < sizeof plain; name++)
        if (!strchr(" _-", *name))
            plain[length++] = (char)(*name | 0x20); /* lowers letters and keeps digits */
    plain[length] = '\0';
    for (size_t i = 0; i < DC_COUNT(calendars); i++)
        if (strcmp(plain, calendars[i].name) == 0) {
            *calendar = calendars[i].calendar;
            return true;
        }
    return false;
}

static bool scan_unit(struct dc_scan *scan, struct dc_time_units *units)
{
    const double year_s = mean_year_days(units->calendar) * DC_DAY_S;
    const struct {
        const char *prefix;
        const char *names;
        double unit_s;
        double divisor;
    } known[] = {
        {"", "ns nsec nsecs nanosec nanosecs nanosecond nanoseconds", 1, 1e9},
        {"", "us usec usecs microsec microsecs microsecond microseconds", 1, 1e6},
        {"", "ms msec msecs millisec millisecs millisecond milliseconds", 1, 1e3},
        {"", "s sec secs second seconds", 1, 1},
        {"", "min mins minute minutes", 60, 1},
        {"", "h hr hrs hour hours", 3600, 1},
        {"", "d day days", DC_DAY_S, 1},
        {"", "week weeks", 7 * DC_DAY_S, 1},
        {"", "month months", year_s / 12, 1},
        {"", "yr yrs year years", year_s, 1},
        {"common_", "year years", 365 * DC_DAY_S, 1},
        {"leap_", "year years", 366 * DC_DAY_S, 1},
        {"Julian_", "year years", 365.25 * DC_DAY_S, 1},
        {"Gregorian_", "year years", 365.2425 * DC_DAY_S, 1},
    };
    dc_scan_blanks(scan);
    for (size_t i = 0; i < DC_COUNT(known); i++) {
        struct dc_scan after = *scan;
        if (dc_scan_text(&after, known[i].prefix) && dc_scan_word_among(&after, known[i].names)) {
            units->unit_s = known[i].unit_s;
            units->divisor = known[i].divisor;
            *scan = after;
            dc_scan_blanks(scan);
            return true;
        }
    }
    return false;
}

static bool scan_since(struct dc_scan *scan)
{
    bool found = dc_scan_text(scan, "@") || dc_scan_word_among(scan, "since after from ref");
    dc_scan_blanks(scan);
    return found;
}

/* Reads CF's own form: 1-1-1, -4713-01-01 or 1950, then perhaps a time and a zone. */
static bool parse_cf_origin(struct dc_scan scan, struct dc_civil_time *day, double *clock_s,
                            bool *zoned)
{
    *day = (struct dc_civil_time){.month = 1, .day = 1};
    bool negative = dc_scan_text(&scan, "-");
    if (dc_scan_digits(&scan, 4, &day->year) == 0 || dc_scan_at_digit(&scan))
        return false;
    day->year *= negative ? -1 : 1;
    if (dc_scan_text(&scan, "-") &&
        (dc_scan_digits(&scan, 2, &day->month) == 0 ||
         (dc_scan_text(&scan, "-") && dc_scan_digits(&scan, 2, &day->day) == 0)))
        return false;
    if (dc_scan_at_digit(&scan))
        return false;
    (void)dc_scan_one_of(&scan, "Tt_");
    dc_scan_blanks(&scan);
    int offset_s = 0;
    struct dc_date clock = {0};
    if (!dc_scan_clock(&scan, &clock) && dc_scan_zone(&scan, &offset_s))
        clock = (struct dc_date){.time_s = -offset_s, .zoned = true};
    *zoned = clock.zoned;
    *clock_s = clock.time_s;
    /* Some writers add a zone of 0:00, with no sign. */
    dc_scan_blanks(&scan);
    while (dc_scan_one_of(&scan, "0: "))
        continue;
    return dc_scan_done(&scan);
}

static bool parse_origin(struct dc_scan scan, struct dc_time_units *units)
{
    struct dc_civil_time day;
    double clock_s = 0;
    if (!parse_cf_origin(scan, &day, &clock_s, &units->zoned)) {
        struct dc_date date;
        if (dc_date_parse(scan.at, (size_t)(scan.end - scan.at), DC_DATE_ORDER_UNKNOWN, &date) !=
            DC_DATE_OK)
            return false;
        units->zoned = date.zoned;
        struct dc_civil_time civil = dc_date_to_civil(date.time_s);
        day = (struct dc_civil_time){.year = civil.year, .month = civil.month, .day = civil.day};
        clock_s = date.time_s - dc_date_from_civil(day);
    }
    /* Julian days count real days from 1 January 4713 BC, which is -4712 to astronomers. */
    if ((day.year == -4713 || day.year == -4712) && day.month == 1 && day.day == 1 &&
        units->calendar <= DC_CALENDAR_JULIAN) {
        day.year = -4713;
        units->calendar = DC_CALENDAR_STANDARD;
    }
    enum dc_calendar calendar = units->calendar;
    if (calendar == DC_CALENDAR_STANDARD &&
        day.year * 10000 + day.month * 100 + day.day < 15821015) {
        calendar = DC_CALENDAR_JULIAN;
        day.year += day.year < 0; /* this calendar has no year 0 */
        clock_s += 13 * DC_DAY_S; /* the Julian 1970 began 13 days after ours */
    }
    if (day.month < 1 || day.month > 12 || day.day < 1 ||
        day.day > days_in_month(calendar, day.year, day.month))
        return false;
    units->origin_s = clock_s + (dc_calendar_is_model(calendar) ? model_midnight_s(calendar, day)
                                                                : dc_date_from_civil(day));
    return true;
}

bool dc_time_units_have_origin(const char *units)
{
    struct dc_scan scan = {units, units + strlen(units)};
    struct dc_time_units parsed = {0};
    return scan_unit(&scan, &parsed) && scan_since(&scan);
}

enum dc_status dc_time_units_parse(const char *units, const char *calendar,
                                   struct dc_time_units *parsed, struct dc_error *error)
{
    *parsed = (struct dc_time_units){0};
    if (calendar && !parse_calendar(calendar, &parsed->calendar))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "the calendar \"%.60s\" is unknown. Use standard, proleptic_gregorian, "
                       "julian, noleap, all_leap or 360_day",
                       calendar);
    struct dc_scan scan = {units, units + strlen(units)};
    /* Some storm trackers end with "with standard calendar". */
    const char *with = strstr(units, " with "), *end = with ? strstr(with, " calendar") : NULL;
    if (end && end > with + 6 && !end[strlen(" calendar")]) {
        char name[DC_SCAN_WORD_BYTES];
        (void)snprintf(name, sizeof name, "%.*s", (int)(end - with - 6), with + 6);
        scan.end = parse_calendar(name, &parsed->calendar) ? with : scan.end;
    }
    bool has_unit = scan_unit(&scan, parsed);
    if (has_unit && dc_scan_done(&scan))
        return DC_OK;
    parsed->has_origin = true;
    if (has_unit && scan_since(&scan) && parse_origin(scan, parsed))
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "the time units \"%.100s\" cannot be read. Write them as in \"seconds since "
                   "1970-01-01 00:00:00\", with a date that the calendar has",
                   units);
}
