/* What the units, the name and the attributes of a column say about its times. */
#include "ingest/columns/roles.h"

#include "base/memory.h"
#include "time/date_scan.h"

#include <ctype.h>
#include <stdio.h>

struct dc_time_guess {
    double least;
    double most;
    const char *units;
};

/* These ranges start in 1979. Greater day numbers are more likely modified Julian dates, of 1990
 * and later. Days since 1950, Julian days and MATLAB's day numbers lie outside all of these. */
static const struct dc_time_guess guesses[] = {
    {29000, 48000, "days since 1899-12-30"},
    {2.8e8, 4e9, "seconds since 1970-01-01"},
    {2.8e11, 4e12, "milliseconds since 1970-01-01"},
    {2.8e14, 4e15, "microseconds since 1970-01-01"},
    {2.8e17, 4e18, "nanoseconds since 1970-01-01"},
};
static const struct dc_time_guess *const spreadsheet_days = &guesses[0];

/* Joins a unit and its origin, which Ichthyop writes as "year 1900 month 01 day 01 at 00:00". */
static void write_origin(char *units, size_t capacity, const char *bare, const char *origin)
{
    static const char *const words[] = {"year ", " month ", " day "};
    struct dc_scan scan = {origin, origin + strlen(origin)};
    int parts[3] = {0};
    bool in_words = true;
    for (size_t i = 0; i < DC_COUNT(words); i++)
        in_words = in_words && dc_scan_text(&scan, words[i]) && dc_scan_digits(&scan, 4, &parts[i]);
    (void)dc_scan_text(&scan, " at");
    if (in_words)
        (void)snprintf(units, capacity, "%s since %d-%d-%d%s", bare, parts[0], parts[1], parts[2],
                       scan.at);
    else
        (void)snprintf(units, capacity, "%s since %s", bare, origin);
}

/* Completes bare units from another attribute of `owner`: one that has whole units, or one whose
 * name says that it is the origin. */
static bool find_origin(const struct dc_table *table, size_t owner, const char *bare, char *units,
                        size_t capacity)
{
    char name[DC_NAME_BYTES], text[DC_ATTRIBUTE_BYTES];
    for (int i = 0;
         table->methods->attribute_name && table->methods->attribute_name(table, owner, i, name);
         i++) {
        if (!dc_table_attribute(table, owner, name, text, sizeof text))
            continue;
        for (char *at = name; *at; at++)
            *at = (char)tolower((unsigned char)*at);
        if (owner == DC_OF_TABLE && !strstr(name, "time") && !strstr(name, "date"))
            continue;
        bool is_origin = strstr(name, "origin") || strstr(name, "epoch") ||
                         strncmp(name, "ref", 3) == 0 || strstr(name, "_ref") ||
                         strstr(name, "since");
        const char *since = strstr(text, " since ");
        if (since && isdigit((unsigned char)since[7]))
            write_origin(units, capacity, bare, since + 7);
        else if (is_origin && !strstr(name, "origina") && strpbrk(text, "0123456789"))
            write_origin(units, capacity, bare, text);
        else
            continue;
        return true;
    }
    return false;
}

static enum dc_status settle_count(const struct dc_roles *roles, struct dc_source *source,
                                   struct dc_error *error)
{
    const struct dc_table *table = roles->table;
    const char *own = source->column->units;
    size_t owner = (size_t)(source->column - table->columns);
    char calendar[DC_ATTRIBUTE_BYTES], units[3 * DC_ATTRIBUTE_BYTES];
    /* Units such as "UTC" and "dd.mm.yyyy" are not those of a count. */
    if (!dc_time_units_have_origin(own) &&
        dc_time_units_parse(own, NULL, &source->time_units, error) != DC_OK)
        return DC_OK;
    (void)dc_table_attribute(table, owner, "calendar", calendar, sizeof calendar);
    enum dc_status status = dc_time_units_parse(own, calendar, &source->time_units, error);
    if (status == DC_OK && !source->time_units.has_origin &&
        (find_origin(table, owner, own, units, sizeof units) ||
         find_origin(table, DC_OF_TABLE, own, units, sizeof units)))
        status = dc_time_units_parse(units, calendar, &source->time_units, error);
    source->is_count = status == DC_OK;
    const struct dc_error reason = *error;
    return status == DC_OK ? DC_OK
                           : DC_REFUSE(roles, error, "\"%s\" (--time-var names another): %s",
                                       source->column->name, reason.message);
}

enum dc_status dc_time_source_settle(struct dc_roles *roles, struct dc_source *source,
                                     struct dc_error *error)
{
    const struct dc_column *column = source->column;
    DC_TRY(settle_count(roles, source, error));
    source->is_date = dc_name_is_date(column->name);
    source->zoned = source->is_count && source->time_units.zoned;
    if (source->zoned)
        return DC_OK;
    const char *says = column->units;
    enum dc_zone zone = dc_date_parse_zone(says, &source->zone_s)
                            ? DC_ZONE_KNOWN
                            : dc_name_zone(says, &source->zone_s, NULL);
    if (zone != DC_ZONE_KNOWN && dc_name_zone(column->name, &source->zone_s, NULL) != DC_ZONE_NONE)
        zone = dc_name_zone(says = column->name, &source->zone_s, NULL);
    source->zoned = zone == DC_ZONE_KNOWN;
    source->zone_s = source->zoned ? source->zone_s : 0;
    if (zone == DC_ZONE_LOCAL)
        dc_roles_warn(roles, DC_WARN_UNKNOWN_ZONE,
                      "\"%s\" does not tell the zone of the column \"%s\", so its times are read "
                      "as UTC. Give the offset in the header, as in \"time (UTC+2)\"",
                      says, column->name);
    else if (source->zone_s != 0 && says == column->name && !strpbrk(says, "([") &&
             roles->warned != DC_WARN_ALL)
        dc_monitor_note(roles->table->input->monitor, DC_NOTE_INFO,
                        "%s: by its name, \"%s\" is read as UTC%+g", roles->table->name, says,
                        source->zone_s / 3600.0);
    return DC_OK;
}

static bool fits_guess(const struct dc_time_guess *guess, double count)
{
    return count >= guess->least && count <= guess->most;
}

/* Nothing is guessed for a column whose units are given but unknown, such as "MJD" or "GPS
 * seconds". */
static void guess_units(struct dc_source *source, double count)
{
    const char *units = source->column->units;
    int zone_s = 0;
    if (units[0] && !dc_date_parse_zone(units, &zone_s) &&
        !dc_cell_among((struct dc_cell){units, strlen(units)},
                       "|unix|unix time|epoch|posix|excel|"))
        return;
    struct dc_error unused;
    for (size_t i = 0; i < DC_COUNT(guesses); i++)
        if (fits_guess(&guesses[i], count) &&
            dc_time_units_parse(guesses[i].units, NULL, &source->time_units, &unused) == DC_OK)
            source->guess = &guesses[i];
}

bool dc_time_source_count(struct dc_roles *roles, struct dc_source *source, double count,
                          struct dc_date *date)
{
    *date = (struct dc_date){.time_s = NAN};
    if (dc_source_is_code(source, count, DC_LEAST_TIME_CODE))
        return true;
    bool guessing = !source->is_count && !source->guess;
    if (guessing)
        guess_units(source, count);
    if (!source->is_count && !(source->guess && fits_guess(source->guess, count)))
        return false;
    date->time_s = count;
    dc_time_units_convert(&source->time_units, &date->time_s, 1);
    /* A spreadsheet's days are good to the second only, and Unix time is in no zone. */
    date->time_s = source->guess == spreadsheet_days ? rint(date->time_s) : date->time_s;
    date->zoned = source->guess ? source->guess != spreadsheet_days : source->time_units.zoned;
    if (guessing && source->guess)
        dc_roles_warn(
            roles, DC_WARN_GUESSED_UNITS,
            "the column \"%s\" has numbers and no units. It is read as %s, which makes this row's "
            "date %s. If that is wrong, give the units, as in \"time (days since 1950-01-01)\"",
            source->column->name, source->guess->units,
            dc_date_format(date->time_s - (date->zoned ? 0 : source->zone_s),
                           (char[DC_DATE_TEXT_BYTES]){0}));
    else if (!source->time_units.has_origin)
        dc_roles_warn(roles, DC_WARN_NO_ORIGIN,
                      "\"%s\" is in %s with no date to count from, so 1970-01-01 is used",
                      source->column->name, source->column->units);
    return true;
}

void dc_time_source_describe(const struct dc_source *source, char *text, size_t capacity)
{
    char zone[32] = "UTC, or the zone that it names";
    if (source->zoned || source->is_count || source->guess)
        (void)snprintf(zone, sizeof zone, source->zone_s ? "UTC%+g" : "UTC",
                       source->zone_s / 3600.0);
    bool is_model = dc_calendar_is_model(source->time_units.calendar);
    (void)snprintf(text, capacity, "%s%s%s%s%s",
                   source->guess      ? source->guess->units
                   : source->is_count ? source->column->units
                                      : "",
                   source->guess || source->is_count ? ", " : "", zone,
                   is_model ? ", calendar " : "",
                   is_model ? dc_calendar_name(source->time_units.calendar) : "");
}
