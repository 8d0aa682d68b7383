/* CF time coordinates, such as "days since 1950-01-01", as seconds since 1970-01-01 UTC.
 *
 * On a model calendar (noleap, all_leap, 360_day, julian) a time keeps its date and time of day.
 * Where the model's month is longer than the real one, its days from the real month's last day on
 * are squeezed evenly into that day. So order is kept, and no two times become one. Thread-safe. */
#ifndef DC_TIME_CF_UNITS_H
#define DC_TIME_CF_UNITS_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

enum dc_calendar {
    DC_CALENDAR_STANDARD, /* an origin before 1582-10-15 is a Julian date */
    DC_CALENDAR_PROLEPTIC,
    DC_CALENDAR_JULIAN,
    DC_CALENDAR_NO_LEAP,
    DC_CALENDAR_ALL_LEAP,
    DC_CALENDAR_360_DAY,
};

static inline bool dc_calendar_is_model(enum dc_calendar calendar)
{
    return calendar != DC_CALENDAR_STANDARD && calendar != DC_CALENDAR_PROLEPTIC;
}

/* Returns CF's name for it. */
const char *dc_calendar_name(enum dc_calendar calendar);

/* Undoes the squeezing: turns a date into seconds since the model's own 1970-01-01. */
double dc_calendar_time_s(enum dc_calendar calendar, double date_s);

struct dc_time_units {
    enum dc_calendar calendar;
    double unit_s;   /* a unit is unit_s / divisor seconds, so that both are exact */
    double divisor;  /* 1000 for milliseconds */
    double origin_s; /* after 1970-01-01 of that calendar */
    bool zoned;      /* its origin names a zone */
    bool has_origin; /* false for a bare "seconds", which is then counted from 1970 */
};

/* Whether `units` has the form "UNIT since ...": a sign that a variable is a time. */
bool dc_time_units_have_origin(const char *units);

/* `calendar` may be NULL or empty. Fails with DC_ERROR_INPUT and a message that quotes the text at
 * fault; the caller adds the file and the variable. */
DC_MUST_CHECK enum dc_status dc_time_units_parse(const char *units, const char *calendar,
                                                 struct dc_time_units *parsed,
                                                 struct dc_error *error);

/* Turns counts into dates, in place. NaN, and whatever falls outside the years 0000 to 9999,
 * becomes NaN. Times in minutes or longer units are rounded to the millisecond, since a double
 * cannot hold 1/24. */
void dc_time_units_convert(const struct dc_time_units *units, double *values, size_t count);

#endif
