/* Dates as text and as seconds since 1970-01-01 UTC, on the Gregorian calendar at all times and
 * without leap seconds. Nothing here depends on the locale or the machine's time zone, and every
 * function is thread-safe. */
#ifndef DC_TIME_DATE_H
#define DC_TIME_DATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DC_DAY_S 86400.0
#define DC_DATE_FIRST_S (-62167219200.0) /* 0000-01-01T00:00:00Z */
#define DC_DATE_LAST_S 253402300799.0    /* 9999-12-31T23:59:59Z */
#define DC_DATE_TEXT_BYTES 32

/* Whether a time lies in the years 0000 to 9999. False for NaN. */
static inline bool dc_date_in_range(double time_s)
{
    return time_s >= DC_DATE_FIRST_S && time_s <= DC_DATE_LAST_S;
}

/* Rounds to the millisecond, so that equal times from any file are equal. */
double dc_time_round(double time_s);

struct dc_civil_time {
    int year;
    int month; /* 1..12 */
    int day;   /* from 1 */
    int hour;
    int minute;
    double second;
};

int dc_date_days_in_month(int year, int month);

/* Two digits mean 1969 to 2068, as in POSIX. */
static inline int dc_date_full_year(int two_digits)
{
    return two_digits + (two_digits < 69 ? 2000 : 1900);
}

/* The fields are not checked, except that the month must be in 1..12. */
double dc_date_from_civil(struct dc_civil_time civil);

/* Returns midnight of a day given as three numbers, plus the fraction of `day`. NaN if there is no
 * such day. */
double dc_day_from_parts(double year, double month, double day);

/* These three take a time out of range as the nearest one in range. */
struct dc_civil_time dc_date_to_civil(double time_s);
int dc_date_month(double time_s);
/* Writes it as 2019-08-14T09:00:00Z, to the nearest second. Returns `text`. */
char *dc_date_format(double time_s, char text[DC_DATE_TEXT_BYTES]);

/* How to read 01/02/2024. */
enum dc_date_order {
    DC_DATE_ORDER_UNKNOWN,
    DC_DATE_DAY_FIRST,
    DC_DATE_MONTH_FIRST,
};

enum dc_date_result {
    DC_DATE_OK,
    DC_DATE_INVALID,
    DC_DATE_AMBIGUOUS, /* a date either way, and no order was given */
};

struct dc_date {
    double time_s;
    bool bare;                /* it had no time of day, and time_s is the start of that day */
    bool zoned;               /* it named its zone */
    enum dc_date_order order; /* the order that was used, where the spelling has two */
};

/* Reads ISO 8601 and the usual other spellings: 2024/2/1 6:00, 20240201T060000, 1.2.2024,
 * 2/1/24 6:00 PM, 01-Feb-2024, "Thu, February 1st, 2024". A zone may follow: Z, UTC, +01:00, -0330,
 * or a name such as CET or PDT. None means UTC. `text` needs no final NUL. */
enum dc_date_result dc_date_parse(const char *text, size_t length, enum dc_date_order order,
                                  struct dc_date *date);

/* Reads a time of day, with or without a zone, as that time on 1970-01-01. */
bool dc_date_parse_clock(const char *text, size_t length, struct dc_date *clock);

/* Reads a zone alone, as seconds east of Greenwich. */
bool dc_date_parse_zone(const char *text, int *offset_s);

#endif
