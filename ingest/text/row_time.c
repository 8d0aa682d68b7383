#include "ingest/text/row_time.h"

#include "base/memory.h"
#include "ingest/text/values.h"
#include "time/date_scan.h"

#include <math.h>
#include <string.h>

struct reading {
    struct dc_columns *columns;
    struct dc_rows *rows;
    struct dc_row_times *times;
};

double dc_day_from_parts(double year, double month, double day)
{
    if (!(year >= 0 && year <= 9999 && month >= 1 && month <= 12 && day >= 1) ||
        year != floor(year) || month != floor(month) ||
        day >= dc_date_days_in_month((int)year, (int)month) + 1)
        return NAN;
    /* Three decimals of a day, as NOAA writes, are good to a minute and a half: 8.042 is 01:00. */
    double step_s = fabs(day * 1000 - rint(day * 1000)) < 1e-9 ? 60 : 1;
    struct dc_civil_time first = {.year = (int)year, .month = (int)month, .day = 1};
    return dc_date_from_civil(first) + rint((day - 1) * DC_DAY_S / step_s) * step_s;
}

struct dc_time_guess {
    double least;
    double most;
    const char *units;
};

/* From 1979 on. Greater day numbers are more likely modified Julian dates, of 1990 and later. Days
 * since 1950, Julian days and MATLAB's day numbers lie outside all of these. */
static const struct dc_time_guess guesses[] = {
    {29000, 48000, "days since 1899-12-30"},
    {2.8e8, 4e9, "seconds since 1970-01-01"},
    {2.8e11, 4e12, "milliseconds since 1970-01-01"},
    {2.8e14, 4e15, "microseconds since 1970-01-01"},
    {2.8e17, 4e18, "nanoseconds since 1970-01-01"},
};
static const struct dc_time_guess *const spreadsheet_days = &guesses[0];

static bool fits_guess(const struct dc_time_guess *guess, double count)
{
    return count >= guess->least && count <= guess->most;
}

/* Not where the column has units that are unknown, such as "MJD" or "GPS seconds". */
static void guess_units(struct dc_column *column, double count)
{
    int zone_s = 0;
    if (column->units[0] && !dc_date_parse_zone(column->units, &zone_s) &&
        !dc_cell_among((struct dc_cell){column->units, strlen(column->units)},
                       "|unix|unix time|epoch|posix|excel|"))
        return;
    struct dc_error unused;
    for (size_t i = 0; i < DC_COUNT(guesses); i++)
        if (fits_guess(&guesses[i], count) &&
            dc_time_units_parse(guesses[i].units, NULL, &column->time_units, &unused) == DC_OK)
            column->guess = &guesses[i];
}

static bool is_fill(double count)
{
    return count == -999 || count == -9999 || count == -99999 || count == -999999 ||
           fabs(count) >= 1e30;
}

/* 20240201 and 2024020106 are dates, but 1701011200 is a count of seconds. */
static bool is_packed_date(struct dc_cell cell)
{
    struct dc_date date;
    return cell.length >= 8 && cell.length % 2 == 0 &&
           (memcmp(cell.text, "19", 2) == 0 || memcmp(cell.text, "20", 2) == 0) &&
           dc_date_parse(cell.text, cell.length, DC_DATE_ORDER_UNKNOWN, &date) == DC_DATE_OK;
}

static bool read_count(struct dc_column *column, struct dc_rows *rows, double count, double *time_s)
{
    *time_s = NAN;
    if (is_fill(count))
        return true;
    bool guessing = !column->is_count && !column->guess;
    if (guessing)
        guess_units(column, count);
    if (!column->is_count && !(column->guess && fits_guess(column->guess, count)))
        return false;
    *time_s = count;
    dc_time_units_convert(&column->time_units, time_s, 1);
    /* A spreadsheet's days are good to the second only, and in the column's zone. */
    if (column->guess == spreadsheet_days)
        *time_s = rint(*time_s) - column->zone_s;
    if (guessing)
        dc_rows_warn(rows, DC_WARN_GUESSED_UNITS,
                     "the column \"%s\" has numbers and no units. It is read as %s, which makes "
                     "this row's date %s. If that is wrong, give the units in the header, as in "
                     "\"time (days since 1950-01-01)\"",
                     column->name, column->guess->units,
                     dc_date_format(*time_s, (char[DC_DATE_TEXT_BYTES]){0}));
    else if (!column->time_units.has_origin)
        dc_rows_warn(rows, DC_WARN_NO_ORIGIN,
                     "the column \"%s\" is in %s with no date to count from, so 1970-01-01 is used",
                     column->name, column->units);
    return true;
}

/* "3 days 06:00:00", as pandas writes the times of a model that has no calendar. */
static bool read_duration(struct dc_cell cell, double *time_s)
{
    struct dc_scan scan = {cell.text, cell.text + cell.length};
    struct dc_date clock = {0};
    int days = 0;
    if (dc_scan_digits(&scan, 6, &days) == 0 || !dc_scan_text(&scan, " days"))
        return false;
    dc_scan_blanks(&scan);
    (void)dc_scan_clock(&scan, &clock);
    *time_s = days * DC_DAY_S + clock.time_s;
    return dc_scan_done(&scan);
}

/* A whole date or count. The zone of the column is left to the caller unless `zoned`. */
static bool read_date(const struct reading *reading, enum dc_role role, struct dc_date *date)
{
    struct dc_column *column = &reading->columns->of[role];
    struct dc_cell cell = dc_columns_cell(reading->columns, reading->rows, role);
    double count = 0;
    if (dc_cell_number(cell, &count) &&
        (column->is_count || column->guess || !is_packed_date(cell))) {
        *date = (struct dc_date){.zoned = true};
        return read_count(column, reading->rows, count, &date->time_s);
    }
    struct dc_row_times *times = reading->times;
    enum dc_date_result result = dc_date_parse(cell.text, cell.length, times->order, date);
    if (result == DC_DATE_INVALID) {
        *date = (struct dc_date){.time_s = NAN};
        if (role != DC_ROLE_TIME || !read_duration(cell, &date->time_s))
            return dc_cell_is_missing(cell);
        dc_rows_warn(reading->rows, DC_WARN_NO_ORIGIN,
                     "the column \"%s\" has no date to count from, so 1970-01-01 is used",
                     column->name);
        return true;
    }
    if (result == DC_DATE_AMBIGUOUS)
        times->ambiguous = cell;
    else if (date->order != DC_DATE_ORDER_UNKNOWN)
        times->order = date->order;
    return true;
}

static enum dc_status fail_with_cell(const struct reading *reading, enum dc_role role,
                                     struct dc_error *error)
{
    struct dc_cell cell = dc_columns_cell(reading->columns, reading->rows, role);
    enum dc_date_order order = reading->times->order;
    const char *remedy = "is not a date or time that can be read. Write it as in "
                         "2019-08-14T09:00:00Z, or name another column with --time-var";
    struct dc_date date;
    double count = 0;
    if (role >= DC_ROLE_YEAR)
        remedy = "does not make a real date and time. Correct it, or leave it empty";
    else if (dc_cell_number(cell, &count))
        remedy = "is a number of unknown units. Give them in the header, as in \"time (days since "
                 "1950-01-01)\", or name another column with --time-var";
    else if (dc_date_parse(cell.text, cell.length, DC_DATE_ORDER_UNKNOWN, &date) != DC_DATE_INVALID)
        remedy = order == DC_DATE_DAY_FIRST
                     ? "has the month first, but earlier rows or --date-order put the day first. "
                       "Write all dates one way"
                     : "has the day first, but earlier rows or --date-order put the month first. "
                       "Write all dates one way";
    else if (dc_date_parse_clock(cell.text, cell.length, &date))
        remedy = "is a time of day with no date. Call the column of dates \"date\"";
    return DC_FAIL_ROW(reading->rows, error, "\"%s\" in the column \"%s\" %s", DC_CELL_SHOWN(cell),
                       reading->columns->of[role].name, remedy);
}

/* 0 if there is no such column, and NaN if the value is missing. */
static enum dc_status read_part(const struct reading *reading, enum dc_role role, double most,
                                double *value, struct dc_error *error)
{
    struct dc_cell cell = dc_columns_cell(reading->columns, reading->rows, role);
    *value = 0;
    if (!dc_columns_have(reading->columns, role))
        return DC_OK;
    bool is_number = dc_cell_number(cell, value);
    if (is_number ? is_fill(*value) : dc_cell_is_missing(cell))
        *value = NAN;
    else if (!is_number || *value < 0 || *value > most)
        return fail_with_cell(reading, role, error);
    return DC_OK;
}

/* Day 1.25 is 06:00 on the first of January. Four decimals are good to nine seconds. */
static enum dc_status read_day_of_year(const struct reading *reading, double year,
                                       struct dc_date *day, struct dc_error *error)
{
    double number = 0;
    DC_TRY(read_part(reading, DC_ROLE_DAY_OF_YEAR, 367, &number, error));
    if (number < 1)
        return fail_with_cell(reading, DC_ROLE_DAY_OF_YEAR, error);
    double step_s = fabs(number * 1e4 - rint(number * 1e4)) < 1e-7 ? 60 : 1;
    double into_s = rint((number - 1) * DC_DAY_S / step_s) * step_s;
    /* Rounded up to midnight, it would pass for a bare date and have the hour added. */
    if (number != floor(number) && fmod(into_s, DC_DAY_S) == 0)
        into_s = rint((number - 1) * DC_DAY_S);
    *day = (struct dc_date){.time_s = dc_day_from_parts(year, 1, 1) + into_s};
    return DC_OK;
}

static enum dc_status read_day(const struct reading *reading, struct dc_date *day,
                               struct dc_error *error)
{
    if (dc_columns_have(reading->columns, DC_ROLE_DATE))
        return read_date(reading, DC_ROLE_DATE, day) ? DC_OK
                                                     : fail_with_cell(reading, DC_ROLE_DATE, error);
    double year = 0;
    double month = 0;
    double number = 0;
    DC_TRY(read_part(reading, DC_ROLE_YEAR, 9999, &year, error));
    if (year < 100)
        year = dc_date_full_year((int)year);
    if (dc_columns_have(reading->columns, DC_ROLE_DAY_OF_YEAR))
        return read_day_of_year(reading, year, day, error);
    DC_TRY(read_part(reading, DC_ROLE_MONTH, 12, &month, error));
    DC_TRY(read_part(reading, DC_ROLE_DAY, 32, &number, error));
    *day = (struct dc_date){.time_s = dc_day_from_parts(year, month, number)};
    if (isnan(day->time_s) && !isnan(year + month + number))
        return fail_with_cell(reading, DC_ROLE_DAY, error);
    return DC_OK;
}

static enum dc_status read_clock_parts(const struct reading *reading, struct dc_date *clock,
                                       struct dc_error *error)
{
    struct dc_cell cell = dc_columns_cell(reading->columns, reading->rows, DC_ROLE_HOUR);
    if (memchr(cell.text, ':', cell.length) && dc_date_parse_clock(cell.text, cell.length, clock))
        return DC_OK;
    double hour = 0;
    double minute = 0;
    double second = 0;
    DC_TRY(read_part(reading, DC_ROLE_HOUR, 24, &hour, error));
    DC_TRY(read_part(reading, DC_ROLE_MINUTE, 60, &minute, error));
    DC_TRY(read_part(reading, DC_ROLE_SECOND, 61, &second, error));
    *clock = (struct dc_date){.time_s = rint((hour * 60 + minute) * 60) + second};
    return DC_OK;
}

/* Of a column that stands beside a day. `*found` is false if it holds a whole date, or nothing. */
static enum dc_status read_clock(const struct reading *reading, enum dc_role role,
                                 struct dc_date *clock, bool *found, struct dc_error *error)
{
    const struct dc_column *column = &reading->columns->of[role];
    struct dc_cell cell = dc_columns_cell(reading->columns, reading->rows, role);
    double count = 0;
    bool is_number = dc_cell_number(cell, &count);
    *found = false;
    if (is_number && column->is_count) {
        if (column->time_units.has_origin)
            return DC_OK;
        *clock = (struct dc_date){.time_s = count};
        dc_time_units_convert(&column->time_units, &clock->time_s, 1);
        *found = count >= 0 && clock->time_s <= DC_DAY_S;
    } else if (!is_number || cell.length > 2) {
        /* Where 0600 has lost its first zero, 10 could be 00:10 as well as 10:00. */
        *found = dc_date_parse_clock(cell.text, cell.length, clock);
    }
    if (*found || !is_number || count < 0 || count >= 1e6)
        return DC_OK;
    return DC_FAIL_ROW(reading->rows, error,
                       "\"%s\" in the column \"%s\" is not clearly a time of day. Write it as in "
                       "06:30, or call a column of hours \"hour\"",
                       DC_CELL_SHOWN(cell), column->name);
}

/* Without its time of day, all but one of a day's fixes would be dropped as repeats. */
static void warn_of_unused_clock(struct dc_rows *rows)
{
    struct dc_date unused;
    for (size_t i = 0; i < rows->cells.count && !(rows->warned & DC_WARN_UNUSED_CLOCK); i++) {
        struct dc_cell cell = rows->cells.at[i];
        if (memchr(cell.text, ':', cell.length) &&
            dc_date_parse_clock(cell.text, cell.length, &unused))
            dc_rows_warn(rows, DC_WARN_UNUSED_CLOCK,
                         "the date is read as midnight, and \"%s\" in column %zu is not used. If "
                         "that is the time of day, call the column \"time\"",
                         DC_CELL_SHOWN(cell), i + 1);
    }
}

/* From the columns other than that of the time. Midnight if there are none. */
static enum dc_status read_time_of_day(const struct reading *reading, struct dc_date *clock,
                                       struct dc_error *error)
{
    bool found = false;
    DC_TRY(read_clock(reading, DC_ROLE_CLOCK, clock, &found, error));
    if (found)
        return DC_OK;
    if (dc_columns_have(reading->columns, DC_ROLE_HOUR))
        return read_clock_parts(reading, clock, error);
    *clock = (struct dc_date){0};
    if (!dc_columns_have(reading->columns, DC_ROLE_CLOCK)) {
        warn_of_unused_clock(reading->rows);
        return DC_OK;
    }
    /* A whole date there is a time of its own, which the user did not choose. */
    if (!read_date(reading, DC_ROLE_CLOCK, clock))
        return fail_with_cell(reading, DC_ROLE_CLOCK, error);
    *clock = (struct dc_date){.time_s = isnan(clock->time_s) ? NAN : 0};
    return DC_OK;
}

static int zone_of_split_time(const struct dc_columns *columns)
{
    static const enum dc_role roles[] = {DC_ROLE_TIME, DC_ROLE_CLOCK, DC_ROLE_HOUR, DC_ROLE_DATE};
    int zone_s = 0;
    for (size_t i = 0; i < DC_COUNT(roles) && zone_s == 0; i++)
        zone_s = columns->of[roles[i]].zone_s;
    return zone_s;
}

/* Adds a time of day to `day`: `clock`, or if that is NULL, what the other columns say. */
static enum dc_status join_time(const struct reading *reading, struct dc_date day,
                                const struct dc_date *clock, struct dc_error *error)
{
    /* Beside a date that has its own time of day, the other columns only repeat that. */
    bool is_whole = !day.bare && fmod(day.time_s, DC_DAY_S) != 0;
    struct dc_date other = {0};
    if (!clock && !is_whole)
        DC_TRY(read_time_of_day(reading, &other, error));
    clock = clock ? clock : &other;
    bool zoned = day.zoned || clock->zoned;
    reading->times->fix_s = day.time_s + (is_whole ? 0 : clock->time_s) -
                            (zoned ? 0 : zone_of_split_time(reading->columns));
    return DC_OK;
}

static enum dc_status read_fix_time(const struct reading *reading, struct dc_error *error)
{
    const struct dc_columns *columns = reading->columns;
    struct dc_date date;
    struct dc_date clock;
    bool has_clock = false;
    if (dc_columns_have(columns, DC_ROLE_DATE) || dc_columns_have(columns, DC_ROLE_YEAR))
        DC_TRY(read_clock(reading, DC_ROLE_TIME, &clock, &has_clock, error));
    if (has_clock || !dc_columns_have(columns, DC_ROLE_TIME)) {
        DC_TRY(read_day(reading, &date, error));
        return join_time(reading, date, has_clock ? &clock : NULL, error);
    }
    if (!read_date(reading, DC_ROLE_TIME, &date))
        return fail_with_cell(reading, DC_ROLE_TIME, error);
    if (date.bare)
        return join_time(reading, date, NULL, error);
    reading->times->fix_s = date.time_s - (date.zoned ? 0 : columns->of[DC_ROLE_TIME].zone_s);
    return DC_OK;
}

enum dc_status dc_row_times_read(struct dc_columns *columns, struct dc_rows *rows,
                                 struct dc_row_times *times, struct dc_error *error)
{
    const struct reading reading = {columns, rows, times};
    times->ambiguous.text = NULL;
    times->loss_s = NAN;
    DC_TRY(read_fix_time(&reading, error));
    if (!dc_columns_have(columns, DC_ROLE_DROGUE_LOSS))
        return DC_OK;
    const double uncertain_s = 0;
    struct dc_date loss;
    if (read_date(&reading, DC_ROLE_DROGUE_LOSS, &loss))
        times->loss_s = loss.time_s - (loss.zoned ? 0 : columns->of[DC_ROLE_DROGUE_LOSS].zone_s);
    else if (rows->input->options->drogue == DC_DROGUE_ANY ||
             dc_cell_among(dc_columns_cell(columns, rows, DC_ROLE_DROGUE_LOSS), "|0|0.0|0,0|"))
        times->loss_s = uncertain_s;
    else
        return fail_with_cell(&reading, DC_ROLE_DROGUE_LOSS, error);
    return DC_OK;
}
