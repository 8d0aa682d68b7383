/* The time of a row: in one column or several, as a date or as a count. */
#include "ingest/columns/roles.h"

#include "base/memory.h"
#include "time/date_scan.h"

#include <float.h>

/* NOAA's fill value for the date of a drogue's loss. */
#define NOAA_FILL (-999999.0)
/* This is 1979-01-01, with which NOAA's directory files mark a drogue status as uncertain. */
#define UNCERTAIN_LOSS_S 283996800.0

/* Every time zone is a whole number of quarter hours from UTC, and at most 14 hours. */
#define ZONE_STEP_S 900.0
#define MOST_ZONE_S (14 * 3600.0)
/* Two times this close are the same, since one column may lack the seconds. */
#define SAME_TIME_S 60.0

static struct dc_cell cell_of(struct dc_roles *roles, enum dc_role role)
{
    return dc_roles_cell(roles, roles->of[role].column);
}

/* 20240201 and 2024020106 are dates, but 1701011200 is a count of seconds. */
static bool is_packed_date(struct dc_cell cell)
{
    struct dc_date date;
    return cell.length >= 8 && cell.length % 2 == 0 &&
           (memcmp(cell.text, "19", 2) == 0 || memcmp(cell.text, "20", 2) == 0) &&
           dc_date_parse(cell.text, cell.length, DC_DATE_ORDER_UNKNOWN, &date) == DC_DATE_OK;
}

/* Reads "3 days 06:00:00", as pandas writes the times of a model that has no calendar. */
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

/* Reads a whole date or a count, and returns false if the value is neither nor missing. Unless the
 * date is `zoned`, the caller applies the column's zone. */
static bool read_date(struct dc_roles *roles, struct dc_source *source, struct dc_date *date)
{
    double count = 0;
    if (dc_roles_number(roles, source->column, &count) &&
        (source->is_count || source->guess ||
         !is_packed_date(dc_roles_cell(roles, source->column)))) {
        bool known = dc_time_source_count(roles, source, count, date);
        /* A data frame's column of dates has them as midnights. */
        date->bare = source->is_date && fmod(date->time_s, DC_DAY_S) == 0;
        return known;
    }
    struct dc_cell cell = dc_roles_cell(roles, source->column);
    enum dc_date_result result = dc_date_parse(cell.text, cell.length, roles->order, date);
    if (result == DC_DATE_INVALID) {
        *date = (struct dc_date){.time_s = NAN};
        if (source != &roles->of[DC_ROLE_TIME] || !read_duration(cell, &date->time_s))
            return dc_cell_is_missing(cell);
        dc_roles_warn(roles, DC_WARN_NO_ORIGIN,
                      "the column \"%s\" has no date to count from, so 1970-01-01 is used",
                      source->column->name);
    } else if (result == DC_DATE_AMBIGUOUS && !roles->is_ambiguous) {
        roles->is_ambiguous = true;
        dc_roles_describe(roles, &roles->ambiguity,
                          "the date \"%s\" is ambiguous: the day or the month could come first. "
                          "Say which with --date-order dmy or --date-order mdy",
                          DC_CELL_SHOWN(cell));
    } else if (result == DC_DATE_OK && date->order != DC_DATE_ORDER_UNKNOWN) {
        roles->order = date->order;
    }
    return true;
}

static enum dc_status refuse_cell(struct dc_roles *roles, enum dc_role role, struct dc_error *error)
{
    struct dc_cell cell = cell_of(roles, role);
    const char *remedy = "is not a date or time that can be read. Write it as in "
                         "2019-08-14T09:00:00Z, or name another column with --time-var";
    struct dc_date date;
    double count = 0;
    if (role >= DC_ROLE_YEAR)
        remedy = "does not make a real date and time. Correct it, or leave it empty";
    else if (dc_cell_number(cell, &count))
        remedy = "is a number of unknown units. Give them, as in \"time (days since 1950-01-01)\", "
                 "or name another column with --time-var";
    else if (dc_date_parse(cell.text, cell.length, DC_DATE_ORDER_UNKNOWN, &date) != DC_DATE_INVALID)
        remedy = roles->order == DC_DATE_DAY_FIRST
                     ? "has the month first, but earlier rows or --date-order put the day first. "
                       "Write all dates one way"
                     : "has the day first, but earlier rows or --date-order put the month first. "
                       "Write all dates one way";
    else if (dc_date_parse_clock(cell.text, cell.length, &date))
        remedy = "is a time of day with no date. Call the column of dates \"date\"";
    return DC_REFUSE(roles, error, "\"%s\" in the column \"%s\" %s", DC_CELL_SHOWN(cell),
                     roles->of[role].column->name, remedy);
}

/* Reads a year, an hour or the like. It is 0 if there is no such column, and NaN if the value is
 * missing. */
static enum dc_status read_part(struct dc_roles *roles, enum dc_role role, double most,
                                double *value, struct dc_error *error)
{
    *value = 0;
    if (!dc_roles_have(roles, role))
        return DC_OK;
    bool is_number = dc_roles_number(roles, roles->of[role].column, value);
    if (is_number && *value >= 0 && *value <= most)
        return DC_OK;
    bool is_missing = is_number ? dc_source_is_code(&roles->of[role], *value, 999)
                                : dc_cell_is_missing(cell_of(roles, role));
    *value = NAN;
    return is_missing ? DC_OK : refuse_cell(roles, role, error);
}

/* Day 1.25 is 06:00 on the first of January. Four decimals are good to nine seconds. */
static enum dc_status read_day_of_year(struct dc_roles *roles, double year, struct dc_date *day,
                                       struct dc_error *error)
{
    double number = 0;
    DC_TRY(read_part(roles, DC_ROLE_DAY_OF_YEAR, 367, &number, error));
    if (number < 1)
        return refuse_cell(roles, DC_ROLE_DAY_OF_YEAR, error);
    double step_s = fabs(number * 1e4 - rint(number * 1e4)) < 1e-7 ? 60 : 1;
    double into_s = rint((number - 1) * DC_DAY_S / step_s) * step_s;
    /* Rounded up to midnight, it would pass for a bare date and have the hour added. */
    if (number != floor(number) && fmod(into_s, DC_DAY_S) == 0)
        into_s = rint((number - 1) * DC_DAY_S);
    *day = (struct dc_date){.time_s = dc_day_from_parts(year, 1, 1) + into_s};
    return DC_OK;
}

static enum dc_status read_day(struct dc_roles *roles, struct dc_date *day, struct dc_error *error)
{
    if (dc_roles_have(roles, DC_ROLE_DATE))
        return read_date(roles, &roles->of[DC_ROLE_DATE], day)
                   ? DC_OK
                   : refuse_cell(roles, DC_ROLE_DATE, error);
    double year = 0, month = 0, number = 0;
    DC_TRY(read_part(roles, DC_ROLE_YEAR, 9999, &year, error));
    if (year < 100)
        year = dc_date_full_year((int)year);
    if (dc_roles_have(roles, DC_ROLE_DAY_OF_YEAR))
        return read_day_of_year(roles, year, day, error);
    DC_TRY(read_part(roles, DC_ROLE_MONTH, 12, &month, error));
    DC_TRY(read_part(roles, DC_ROLE_DAY, 32, &number, error));
    *day = (struct dc_date){.time_s = dc_day_from_parts(year, month, number)};
    return isnan(day->time_s) && !isnan(year + month + number)
               ? refuse_cell(roles, DC_ROLE_DAY, error)
               : DC_OK;
}

static bool is_clock(struct dc_cell cell, struct dc_date *clock)
{
    return memchr(cell.text, ':', cell.length) &&
           dc_date_parse_clock(cell.text, cell.length, clock);
}

static enum dc_status read_clock_parts(struct dc_roles *roles, struct dc_date *clock,
                                       struct dc_error *error)
{
    double hour = 0, minute = 0, second = 0;
    if (is_clock(cell_of(roles, DC_ROLE_HOUR), clock))
        return DC_OK;
    DC_TRY(read_part(roles, DC_ROLE_HOUR, 24, &hour, error));
    DC_TRY(read_part(roles, DC_ROLE_MINUTE, 60, &minute, error));
    DC_TRY(read_part(roles, DC_ROLE_SECOND, 61, &second, error));
    *clock = (struct dc_date){.time_s = rint((hour * 60 + minute) * 60) + second};
    return DC_OK;
}

/* Reads the time of day in a column that stands beside a day. `*found` is false if it holds a whole
 * date, or nothing. */
static enum dc_status read_clock(struct dc_roles *roles, enum dc_role role, struct dc_date *clock,
                                 bool *found, struct dc_error *error)
{
    const struct dc_source *source = &roles->of[role];
    *found = false;
    if (!source->column)
        return DC_OK;
    double count = 0;
    bool is_number = dc_roles_number(roles, source->column, &count);
    if (is_number && (source->is_count ? source->time_units.has_origin : count >= 1e6))
        return DC_OK;
    struct dc_cell cell = cell_of(roles, role);
    if (is_number && source->is_count) {
        *clock = (struct dc_date){.time_s = count};
        dc_time_units_convert(&source->time_units, &clock->time_s, 1);
        *found = count >= 0 && clock->time_s <= DC_DAY_S;
    } else if (!is_number || cell.length > 2) {
        /* Where 0600 has lost its first zero, 10 could be 00:10 as well as 10:00. */
        *found = dc_date_parse_clock(cell.text, cell.length, clock);
    }
    if (*found || !is_number || count < 0 || count >= 1e6)
        return DC_OK;
    return DC_REFUSE(roles, error,
                     "\"%s\" in the column \"%s\" is not clearly a time of day. Write it as in "
                     "06:30, or call a column of hours \"hour\"",
                     DC_CELL_SHOWN(cell), source->column->name);
}

/* Reads it from the columns other than that of the time. Where there are none, `clock` is left
 * bare. */
static enum dc_status read_time_of_day(struct dc_roles *roles, struct dc_date *clock,
                                       struct dc_error *error)
{
    bool found = false;
    DC_TRY(read_clock(roles, DC_ROLE_CLOCK, clock, &found, error));
    if (found)
        return DC_OK;
    if (dc_roles_have(roles, DC_ROLE_HOUR))
        return read_clock_parts(roles, clock, error);
    *clock = (struct dc_date){0};
    /* A whole date there is a time of its own, which the user did not choose. */
    if (dc_roles_have(roles, DC_ROLE_CLOCK) && !read_date(roles, &roles->of[DC_ROLE_CLOCK], clock))
        return refuse_cell(roles, DC_ROLE_CLOCK, error);
    *clock = (struct dc_date){.time_s = isnan(clock->time_s) ? NAN : 0, .bare = true};
    return DC_OK;
}

/* Reads the time in UTC. It is `zoned` if the table names a zone, and `bare` if it has no time of
 * day. */
static enum dc_status read_time(struct dc_roles *roles, struct dc_date *time,
                                struct dc_error *error)
{
    static const enum dc_role zone_roles[] = {DC_ROLE_TIME, DC_ROLE_CLOCK, DC_ROLE_HOUR,
                                              DC_ROLE_DATE};
    struct dc_date clock = {0};
    bool has_clock = false;
    if (dc_roles_have(roles, DC_ROLE_DATE) || dc_roles_have(roles, DC_ROLE_YEAR))
        DC_TRY(read_clock(roles, DC_ROLE_TIME, &clock, &has_clock, error));
    bool is_split = has_clock || !dc_roles_have(roles, DC_ROLE_TIME);
    if (is_split)
        DC_TRY(read_day(roles, time, error));
    else if (!read_date(roles, &roles->of[DC_ROLE_TIME], time))
        return refuse_cell(roles, DC_ROLE_TIME, error);
    is_split |= time->bare;
    /* Beside a date that has its own time of day, the other columns only repeat that. */
    if (is_split && (time->bare || time->time_s == floor(time->time_s / DC_DAY_S) * DC_DAY_S)) {
        if (!has_clock)
            DC_TRY(read_time_of_day(roles, &clock, error));
        *time = (struct dc_date){time->time_s + clock.time_s, clock.bare,
                                 time->zoned || clock.zoned, time->order};
    }
    for (size_t i = 0; !time->zoned && i < (is_split ? DC_COUNT(zone_roles) : 1); i++) {
        time->zoned = roles->of[zone_roles[i]].zoned;
        time->time_s -= roles->of[zone_roles[i]].zone_s;
    }
    return DC_OK;
}

unsigned dc_times_parts(struct dc_roles *roles)
{
    struct dc_roles trial = *roles;
    struct dc_date time;
    trial.warned = DC_WARN_ALL;
    if (dc_roles_have(roles, DC_ROLE_TIME) && read_date(&trial, &trial.of[DC_ROLE_TIME], &time) &&
        (trial.of[DC_ROLE_TIME].time_units.has_origin || !trial.of[DC_ROLE_TIME].is_count))
        return 1U << DC_ROLE_TIME | (time.bare ? 1U << DC_ROLE_CLOCK | 7U << DC_ROLE_HOUR : 0);
    unsigned day = dc_roles_have(roles, DC_ROLE_DATE) ? 1U << DC_ROLE_DATE : 15U << DC_ROLE_YEAR;
    return day | (dc_roles_have(roles, DC_ROLE_TIME) ? 1U << DC_ROLE_TIME
                                                     : 1U << DC_ROLE_CLOCK | 7U << DC_ROLE_HOUR);
}

/* Reads the date of the drogue's loss. As NOAA writes it, there is none if the drogue is still
 * attached, and 0 if that is uncertain. */
static enum dc_status read_loss(struct dc_roles *roles, double *loss_s, struct dc_error *error)
{
    struct dc_source *source = &roles->of[DC_ROLE_DROGUE_LOSS];
    struct dc_date loss;
    bool known = read_date(roles, source, &loss);
    if (!known && roles->table->input->options->drogue != DC_DROGUE_ANY &&
        !dc_cell_among(cell_of(roles, DC_ROLE_DROGUE_LOSS), "|0|0.0|0,0|"))
        return refuse_cell(roles, DC_ROLE_DROGUE_LOSS, error);
    *loss_s = known ? loss.time_s - (loss.zoned ? 0 : source->zone_s) : 0;
    return DC_OK;
}

static enum dc_status read_drogues(struct dc_roles *roles, size_t first, size_t count,
                                   struct dc_fix *fixes, struct dc_error *error)
{
    const struct dc_source *source = &roles->of[DC_ROLE_DROGUE_LOSS];
    double loss_s = NAN, margin_s = 0;
    for (size_t i = 0, last = SIZE_MAX; i < count; i++) {
        size_t place = dc_place_of(roles, source->column, first + i);
        if (place != last) {
            last = place;
            roles->row = first + i;
            DC_TRY(read_loss(roles, &loss_s, error));
            /* A float rounds the date by minutes. */
            margin_s = source->column->is_single
                           ? FLT_EPSILON / 2 * fabs(loss_s - source->time_units.origin_s)
                           : 0;
        }
        if (loss_s == 0 || loss_s == UNCERTAIN_LOSS_S)
            continue;
        if (fabs(fixes[i].time_s - loss_s) <= margin_s)
            fixes[i].flags |= DC_FIX_DROGUE_AT_LOSS;
        else
            fixes[i].flags |= fixes[i].time_s > loss_s && loss_s != NOAA_FILL ? DC_FIX_DROGUE_OFF
                                                                              : DC_FIX_DROGUE_ON;
    }
    return DC_OK;
}

/* This is the usual case in a binary file, in which no row needs to be looked at by itself. */
static void read_counts(struct dc_roles *roles, size_t first, size_t count, struct dc_fix *fixes)
{
    struct dc_source *source = &roles->of[DC_ROLE_TIME];
    const struct dc_column *column = source->column;
    double times_s[DC_CORNER * DC_CORNER];
    for (size_t i = 0; i < count; i++) {
        double value = column->numbers[dc_place_of(roles, column, first + i)];
        bool is_usual = (value >= source->least && value <= source->most) || isnan(value);
        times_s[i] =
            is_usual || !dc_source_is_code(source, value, DC_LEAST_TIME_CODE) ? value : NAN;
    }
    for (size_t i = 0; column->has_weak_fill && column->reach == DC_EACH_ROW && i < count; i++)
        if (times_s[i] == column->weak_fill && isnan(fixes[i].lon_deg))
            times_s[i] = NAN;
    dc_time_units_convert(&source->time_units, times_s, count);
    for (size_t i = 0; i < count; i++)
        fixes[i].time_s = times_s[i] - source->zone_s;
    if (!source->time_units.has_origin)
        dc_roles_warn(roles, DC_WARN_NO_ORIGIN,
                      "\"%s\" is in %s with no date to count from, so 1970-01-01 is used",
                      column->name, column->units);
}

enum dc_status dc_times_read(struct dc_roles *roles, size_t first, size_t count,
                             struct dc_fix *fixes, struct dc_error *error)
{
    const struct dc_source *source = &roles->of[DC_ROLE_TIME];
    bool is_plain = source->column && source->column->numbers && source->is_count;
    for (enum dc_role role = DC_ROLE_DATE; role <= DC_ROLE_SECOND; role++)
        is_plain &= !dc_roles_have(roles, role);
    if (is_plain)
        read_counts(roles, first, count, fixes);
    for (size_t i = 0; !is_plain && i < count; i++) {
        struct dc_date time = {0};
        roles->row = first + i;
        enum dc_status status = read_time(roles, &time, error);
        DC_TRY(roles->table->has_bad_dates ? DC_OK : status);
        fixes[i].time_s = status == DC_OK ? time.time_s : NAN;
        if (status != DC_OK && !(roles->warned & DC_WARN_BAD_DATE))
            dc_monitor_note(roles->table->input->monitor, DC_NOTE_WARNING,
                            "%s. Such rows are dropped, and counted as having no time",
                            error->message);
        roles->warned |= status == DC_OK ? 0 : DC_WARN_BAD_DATE;
    }
    return dc_roles_have(roles, DC_ROLE_DROGUE_LOSS)
               ? read_drogues(roles, first, count, fixes, error)
               : DC_OK;
}

/* Whether it is another column that may hold the time of the same fix. */
static bool is_rival(const struct dc_roles *roles, const struct dc_column *column)
{
    return column->reach == DC_EACH_ROW && !roles->table->input->options->time_var &&
           column != roles->of[DC_ROLE_TIME].column &&
           column != roles->of[DC_ROLE_DROGUE_LOSS].column &&
           dc_name_may_be_time_of_fix(column->name, dc_time_units_have_origin(column->units));
}

enum dc_status dc_times_settle(struct dc_roles *roles, struct dc_error *error)
{
    static const enum dc_role all[] = {DC_ROLE_TIME, DC_ROLE_DATE, DC_ROLE_CLOCK, DC_ROLE_HOUR,
                                       DC_ROLE_DROGUE_LOSS};
    struct dc_source *time = &roles->of[DC_ROLE_TIME], *loss = &roles->of[DC_ROLE_DROGUE_LOSS];
    for (size_t i = 0; i < DC_COUNT(all); i++) {
        struct dc_source *source = &roles->of[all[i]];
        /* A second column that is local time does not make the first one so. */
        unsigned quiet = all[i] != DC_ROLE_TIME && time->zoned ? DC_WARN_UNKNOWN_ZONE : 0;
        roles->warned |= quiet;
        if (source->column)
            DC_TRY(dc_time_source_settle(roles, source, error));
    }
    if (loss->column && time->is_count && time->time_units.has_origin &&
        !(loss->is_count && loss->time_units.has_origin)) {
        loss->is_count = true;
        loss->time_units = time->time_units;
    }
    for (struct dc_column *column = roles->table->columns;
         column < roles->table->columns + roles->table->count; column++)
        if (is_rival(roles, column) || (column->is_text && column->reach == DC_EACH_ROW &&
                                        !(time->is_count && !time->is_date)))
            column->want |= DC_IF_READABLE;
    return DC_OK;
}

/* Without its time of day, all but one of a day's fixes would be dropped as repeats. */
static void warn_of_unused_clock(struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    struct dc_date unused;
    for (size_t i = 0; i < table->count; i++)
        if (table->columns[i].want && is_clock(dc_roles_cell(roles, &table->columns[i]), &unused))
            dc_roles_warn(roles, DC_WARN_UNUSED_CLOCK,
                          "the date is read as midnight, and \"%s\" in column %zu is not used. If "
                          "that is the time of day, call the column \"time\"",
                          DC_CELL_SHOWN(dc_roles_cell(roles, &table->columns[i])), i + 1);
}

/* A column of zones is not applied, since it may give the zone of the times or only that of the
 * place. */
static void warn_of_unused_zone(struct dc_roles *roles)
{
    struct dc_cell cell = cell_of(roles, DC_ROLE_ZONE);
    if (!dc_cell_is_missing(cell) && !dc_cell_among(cell, "|utc|gmt|z|0|0.0|+00:00|+0000|etc/utc|"))
        dc_roles_warn(roles, DC_WARN_UNKNOWN_ZONE,
                      "the times are read as UTC, and \"%s\" in the column \"%s\" is not used. If "
                      "it is their zone, give the offset in the header, as in \"time (UTC+2)\"",
                      DC_CELL_SHOWN(cell), roles->of[DC_ROLE_ZONE].column->name);
}

/* Compares the present row's time with that in a rival column, and tells the user if they differ.
 * Returns whether the rival is the surer one. */
static bool weigh_rival(struct dc_roles *roles, struct dc_date own, struct dc_source *rival)
{
    struct dc_roles trial = *roles;
    struct dc_error unused;
    struct dc_date other = {0};
    trial.warned = DC_WARN_ALL;
    trial.is_ambiguous = false;
    if (dc_time_source_settle(&trial, rival, &unused) != DC_OK)
        return false;
    struct dc_source probe = *rival;
    bool is_whole =
        read_date(&trial, &probe, &other) && (!probe.is_count || probe.time_units.has_origin);
    if (is_whole ? other.bare || trial.is_ambiguous
                 : own.bare || !is_clock(dc_roles_cell(roles, rival->column), &other))
        return false;
    double apart_s = other.time_s - (other.zoned ? 0 : rival->zone_s) - own.time_s;
    apart_s = is_whole ? apart_s : remainder(apart_s, DC_DAY_S);
    if (!(fabs(apart_s) > SAME_TIME_S) && !(own.bare && apart_s >= 0))
        return false;
    bool by_zone =
        fabs(apart_s) <= MOST_ZONE_S && fabs(remainder(apart_s, ZONE_STEP_S)) <= SAME_TIME_S;
    bool is_surer = is_whole && (own.bare ? fabs(apart_s) < DC_DAY_S + MOST_ZONE_S
                                          : !own.zoned && (other.zoned || rival->zoned) && by_zone);
    /* If the time is in parts, its day may go with either time of day, unless it names a zone. */
    const struct dc_source *day =
        &roles->of[roles->of[DC_ROLE_TIME].is_date ? DC_ROLE_TIME : DC_ROLE_DATE];
    if (!is_whole && own.zoned && !day->zoned && dc_times_parts(roles) != 1U << DC_ROLE_TIME)
        dc_roles_describe(
            roles, &roles->objection,
            "\"%s\" is a second time of day, and the date could go with either. Put the zone in "
            "the name of the date too, as in \"date (UTC)\", or choose with --time-var",
            rival->column->name);
    struct dc_error note;
    dc_roles_describe(roles, &note,
                      "\"%s\" gives a time that is %+.3g hours from that of \"%s\", and is %s. "
                      "--time-var chooses",
                      rival->column->name, apart_s / 3600,
                      dc_roles_first_of_time(roles)->column->name,
                      is_surer ? "used, since it says more" : "not used");
    dc_monitor_note(roles->table->input->monitor,
                    is_surer || (by_zone && !own.zoned) ? DC_NOTE_WARNING : DC_NOTE_INFO, "%s",
                    note.message);
    return is_surer;
}

void dc_times_inspect(struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    struct dc_roles trial = *roles;
    struct dc_date own = {.time_s = NAN};
    struct dc_error unused;
    trial.warned = DC_WARN_ALL;
    for (trial.row = 0; isnan(own.time_s) && trial.row < table->rows; trial.row++) {
        roles->row = trial.row;
        trial.is_ambiguous = false;
        if (read_time(&trial, &own, &unused) != DC_OK)
            return;
        own.time_s = trial.is_ambiguous ? NAN : own.time_s;
    }
    /* CF's times are in UTC. */
    own.zoned |= dc_roles_first_of_time(roles)->column->standard_name[0] != '\0';
    for (struct dc_column *column = table->columns;
         !isnan(own.time_s) && column < table->columns + table->count; column++) {
        struct dc_source rival = {.column = column};
        if (!is_rival(roles, column) || !weigh_rival(roles, own, &rival))
            continue;
        for (enum dc_role role = DC_ROLE_DATE; role <= DC_ROLE_SECOND; role++)
            roles->of[role] = (struct dc_source){0};
        roles->of[DC_ROLE_TIME] = rival;
        return;
    }
    if (own.bare)
        warn_of_unused_clock(roles);
    if (!own.zoned)
        warn_of_unused_zone(roles);
}
