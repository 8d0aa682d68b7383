/* What the units of the columns say. */
#include "ingest/text/columns.h"

#include "base/memory.h"
#include "ingest/text/values.h"

#include <string.h>

void dc_columns_take_units(struct dc_columns *columns, const struct dc_rows *rows)
{
    for (size_t role = 0; role < DC_COUNT(columns->of); role++) {
        struct dc_column *column = &columns->of[role];
        struct dc_cell cell = dc_cells_get(&rows->cells, column->index);
        if (cell.length > 1 && strchr("([", cell.text[0]))
            cell = dc_cell_trim(cell.text + 1, cell.text + cell.length - 1);
        if (!dc_cell_is_missing(cell))
            dc_cell_copy(cell, column->units, sizeof column->units);
    }
}

static enum dc_status settle_position(struct dc_column *column, enum dc_role role,
                                      const struct dc_rows *rows, struct dc_error *error)
{
    struct dc_cell units = {column->units, strlen(column->units)};
    if (dc_units_are_length(column->units) || dc_cell_among(units, "|rad|radian|radians|"))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: the column \"%s\" is in %s. Convert the positions to degrees of "
                       "longitude and latitude",
                       rows->input->name, column->name, column->units);
    if (dc_units_fit(role == DC_ROLE_LAT ? DC_ROLE_LON : DC_ROLE_LAT, column->units))
        return DC_FAIL(
            error, DC_ERROR_INPUT,
            "%s: the column \"%s\" is taken as the %s, but its units are %s. Correct the "
            "header, or name the columns with --lat-var and --lon-var",
            rows->input->name, column->name, role == DC_ROLE_LAT ? "latitude" : "longitude",
            column->units);
    if (dc_units_are_reversed(role, column->units))
        column->factor = -1;
    return DC_OK;
}

/* "local time", or a name such as BST or BRT. */
static bool names_some_zone(const char *units, const char *last_word)
{
    size_t capitals = strspn(last_word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return strstr(units, "ocal") || strstr(units, "OCAL") ||
           dc_cell_among((struct dc_cell){last_word, strlen(last_word)},
                         "|lt|lst|ast|bst|cst|ist|") ||
           (capitals >= 3 && capitals <= 4 && strcmp(last_word + capitals - 1, "T") == 0);
}

static enum dc_status settle_time(struct dc_column *column, struct dc_rows *rows,
                                  struct dc_error *error)
{
    if (dc_date_parse_zone(column->units, &column->zone_s))
        return DC_OK;
    column->zone_s = 0;
    struct dc_error reason;
    column->is_count =
        dc_time_units_parse(column->units, NULL, &column->time_units, &reason) == DC_OK;
    if (!column->is_count && dc_time_units_have_origin(column->units))
        return DC_FAIL(error, DC_ERROR_INPUT, "%s: the column \"%s\": %s", rows->input->name,
                       column->name, reason.message);
    /* As in "dd.mm.yyyy hh:mm CET". */
    const char *blank = strrchr(column->units, ' ');
    const char *last_word = blank ? blank + 1 : column->units;
    if (column->is_count || dc_date_parse_zone(last_word, &column->zone_s))
        return DC_OK;
    column->zone_s = 0;
    if (names_some_zone(column->units, last_word))
        dc_rows_warn(rows, DC_WARN_UNKNOWN_ZONE,
                     "\"%s\" does not tell the zone of the column \"%s\", so its times are read as "
                     "UTC. Give the offset in the header, as in \"time (UTC+2)\"",
                     column->units, column->name);
    return DC_OK;
}

/* "min*1e5" is minutes times 100,000. */
static void settle_minutes(struct dc_column *column)
{
    const char *times = strstr(column->name, "1e");
    if (!times && (times = strpbrk(column->units, "*x")))
        times += 1 + strspn(times + 1, " ");
    double number = 0;
    if (times && dc_cell_number((struct dc_cell){times, strspn(times, "0123456789eE")}, &number) &&
        number > 0)
        column->factor = 1 / number;
}

/* Whatever they are called, as in "lat,,lon," over "12.5,S,40.1,W". */
static void find_hemispheres(struct dc_columns *columns, const struct dc_rows *rows)
{
    static const enum dc_role roles[][2] = {{DC_ROLE_LAT, DC_ROLE_LAT_MINUTES},
                                            {DC_ROLE_LON, DC_ROLE_LON_MINUTES}};
    size_t after[2];
    for (size_t i = 0; i < 2; i++) {
        after[i] = columns->of[roles[i][0]].index + 1;
        for (enum dc_role part = roles[i][1]; part <= roles[i][1] + 1; part++)
            after[i] += columns->of[part].index == after[i];
        if (!dc_cell_among(dc_cells_get(&rows->cells, after[i]), i == 0 ? "|n|s|" : "|e|w|"))
            return;
    }
    columns->of[DC_ROLE_LAT_HEMISPHERE].index = after[0];
    columns->of[DC_ROLE_LON_HEMISPHERE].index = after[1];
}

enum dc_status dc_columns_settle(struct dc_columns *columns, struct dc_rows *rows,
                                 struct dc_error *error)
{
    if (columns->objection.message[0])
        return DC_FAIL(error, DC_ERROR_INPUT, "%s", columns->objection.message);
    DC_TRY(settle_position(&columns->of[DC_ROLE_LAT], DC_ROLE_LAT, rows, error));
    DC_TRY(settle_position(&columns->of[DC_ROLE_LON], DC_ROLE_LON, rows, error));
    settle_minutes(&columns->of[DC_ROLE_LAT_MINUTES]);
    settle_minutes(&columns->of[DC_ROLE_LON_MINUTES]);
    find_hemispheres(columns, rows);
    const struct dc_column *x = &columns->of[DC_ROLE_LON];
    if (columns->guessed && !columns->given && !x->units[0] &&
        dc_name_guess(DC_ROLE_LON, x->name) == 1)
        dc_rows_warn(rows, DC_WARN_X_AND_Y,
                     "\"%s\" and \"%s\" are read as degrees of longitude and latitude. If they are "
                     "in another CRS, save the points as a GeoPackage",
                     x->name, columns->of[DC_ROLE_LAT].name);
    static const enum dc_role times[] = {DC_ROLE_TIME, DC_ROLE_DATE, DC_ROLE_CLOCK, DC_ROLE_HOUR,
                                         DC_ROLE_DROGUE_LOSS};
    for (size_t i = 0; i < DC_COUNT(times); i++)
        DC_TRY(settle_time(&columns->of[times[i]], rows, error));
    /* As in NetCDF, a date of loss with no units of its own has those of the time. */
    struct dc_column *loss = &columns->of[DC_ROLE_DROGUE_LOSS];
    if (!loss->units[0] && columns->of[DC_ROLE_TIME].time_units.has_origin &&
        columns->of[DC_ROLE_TIME].is_count) {
        loss->is_count = true;
        loss->time_units = columns->of[DC_ROLE_TIME].time_units;
    }
    return DC_OK;
}
