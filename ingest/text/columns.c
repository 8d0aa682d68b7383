#include "ingest/text/columns.h"

#include "base/memory.h"
#include "ingest/text/values.h"

#include <string.h>
#include <strings.h>

/* Above the priority of any name. */
enum {
    NAMED_WITHOUT_UNITS = 1000,
    NAMED_EXACTLY
};

struct wish {
    enum dc_role role;
    const char *what;
    const char *option;
    const char *name; /* that the user gave, or NULL */
};

/* "time (UTC)" and "lat [deg]" hold their units. Returns the length of the name before them. */
static size_t read_heading(struct dc_cell cell, struct dc_column *column)
{
    dc_cell_copy(cell, column->name, sizeof column->name);
    const char *open = column->name + strcspn(column->name, "([");
    const char *units = *open ? open + 1 : open;
    dc_cell_copy(dc_cell_trim(units, units + strcspn(units, ")]")), column->units,
                 sizeof column->units);
    return dc_cell_trim(column->name, open).length;
}

static int heading_priority(struct dc_cell cell, struct wish wish, struct dc_column *column)
{
    size_t length = read_heading(cell, column);
    if (!wish.name) {
        int priority = dc_name_priority(wish.role, column->name);
        return priority > 0 ? priority : dc_units_fit(wish.role, column->units);
    }
    if (strcmp(column->name, wish.name) == 0)
        return NAMED_EXACTLY;
    bool same = strcasecmp(column->name, wish.name) == 0 ||
                (strlen(wish.name) == length && strncasecmp(column->name, wish.name, length) == 0);
    return same ? NAMED_WITHOUT_UNITS : 0;
}

static bool is_taken(const struct dc_columns *columns, size_t index)
{
    for (size_t role = 0; role < DC_COUNT(columns->of); role++)
        if (columns->of[role].index == index)
            return true;
    return false;
}

static void object_to_rivals(struct dc_columns *columns, const struct dc_rows *rows,
                             struct wish wish, const char *rival)
{
    dc_rows_describe(rows, &columns->objection,
                     "the %s could be the column \"%s\" or \"%s\". Choose one with %s", wish.what,
                     columns->of[wish.role].name, rival, wish.option);
}

/* Gives the role to the free column that fits it best. Returns whether there is one. */
static bool assign(struct dc_columns *columns, const struct dc_rows *rows, struct wish wish)
{
    struct dc_column best = {.index = DC_NO_COLUMN};
    struct dc_column rival = best;
    int best_priority = 0;
    for (size_t i = 0; i < rows->cells.count; i++) {
        struct dc_column column = {.index = i, .sign = 1};
        int priority = heading_priority(rows->cells.at[i], wish, &column);
        if (priority == 0 || priority < best_priority || is_taken(columns, i))
            continue;
        if (priority > best_priority) {
            best = column;
            best_priority = priority;
            rival.index = DC_NO_COLUMN;
        } else if (strcmp(column.name, best.name) != 0) {
            rival = column;
        }
    }
    columns->of[wish.role] = best;
    if (rival.index != DC_NO_COLUMN && wish.option)
        object_to_rivals(columns, rows, wish, rival.name);
    return best_priority > 0;
}

/* Where the user's name is absent the usual ones still show whether this line is the header. */
static bool assign_named(struct dc_columns *columns, const struct dc_rows *rows, struct wish wish)
{
    if (assign(columns, rows, wish))
        return true;
    if (!wish.name)
        return false;
    struct wish usual = {.role = wish.role};
    dc_rows_describe(
        rows, &columns->objection, "%s names \"%.200s\", but the header has no such column: %s",
        wish.option, wish.name,
        dc_cell_copy((struct dc_cell){rows->line.text, rows->line.length}, (char[400]){0}, 400));
    return assign(columns, rows, usual);
}

static void assign_time(struct dc_columns *columns, const struct dc_rows *rows)
{
    struct wish wish = {DC_ROLE_TIME, "time", "--time-var", rows->input->options->time_var};
    if (wish.name)
        (void)assign_named(columns, rows, wish);
    bool has_date = assign(columns, rows, (struct wish){.role = DC_ROLE_DATE});
    if (!wish.name)
        (void)assign(columns, rows, wish);
    for (enum dc_role role = DC_ROLE_CLOCK; role <= DC_ROLE_SECOND; role++)
        (void)assign(columns, rows, (struct wish){.role = role});
    bool has_parts = dc_columns_have(columns, DC_ROLE_YEAR) &&
                     dc_columns_have(columns, DC_ROLE_MONTH) &&
                     dc_columns_have(columns, DC_ROLE_DAY);
    if (!has_parts)
        columns->of[DC_ROLE_YEAR].index = DC_NO_COLUMN;
    if (!has_date && !has_parts && !dc_columns_have(columns, DC_ROLE_TIME) && !wish.name)
        dc_rows_describe(rows, &columns->objection,
                         "the header has no column that is known as a time. Name it with "
                         "--time-var");
}

static void assign_id(struct dc_columns *columns, const struct dc_rows *rows)
{
    struct wish wish = {DC_ROLE_ID, "drifter's id", "--id-var", rows->input->options->id_var};
    if (!assign_named(columns, rows, wish) || wish.name ||
        dc_name_priority(DC_ROLE_ID, columns->of[DC_ROLE_ID].name) !=
            dc_name_priority(DC_ROLE_ID, "id"))
        return;
    /* Beside "drifter_id", an "id" from a database numbers the rows. */
    for (size_t i = 0; i < rows->cells.count; i++) {
        struct dc_column column;
        if (heading_priority(rows->cells.at[i], wish, &column) >=
                dc_name_priority(DC_ROLE_ID, "track") &&
            strcmp(column.name, columns->of[DC_ROLE_ID].name) != 0 && !is_taken(columns, i))
            object_to_rivals(columns, rows, wish, column.name);
    }
}

/* Read alone, the degrees of "lat_deg, lat_min, N/S" would be a wrong position. */
static void object_to_split_position(struct dc_columns *columns, const struct dc_rows *rows)
{
    const struct dc_column *part = &columns->of[DC_ROLE_POSITION_PART];
    if (!rows->input->options->lat_var &&
        assign(columns, rows, (struct wish){.role = DC_ROLE_POSITION_PART}))
        dc_rows_describe(rows, &columns->objection,
                         "the column \"%s\" seems to hold part of the position. Join the parts, as "
                         "in 12 30.5 S; if \"%s\" is whole as it is, say so with --lat-var",
                         part->name, columns->of[DC_ROLE_LAT].name);
}

static bool read_header(struct dc_columns *columns, const struct dc_rows *rows)
{
    const struct dc_input_options *options = rows->input->options;
    columns->count = rows->cells.count;
    columns->objection.message[0] = '\0';
    for (size_t role = 0; role < DC_COUNT(columns->of); role++)
        columns->of[role] = (struct dc_column){.index = DC_NO_COLUMN};
    struct wish lat = {DC_ROLE_LAT, "latitude", "--lat-var", options->lat_var};
    struct wish lon = {DC_ROLE_LON, "longitude", "--lon-var", options->lon_var};
    if (!assign_named(columns, rows, lat) || !assign_named(columns, rows, lon))
        return false;
    assign_id(columns, rows);
    assign_time(columns, rows);
    static const enum dc_role others[] = {DC_ROLE_DROGUE_LOSS, DC_ROLE_DROGUE_STATUS,
                                          DC_ROLE_POSITION_QC, DC_ROLE_TIME_QC};
    for (size_t i = 0; i < DC_COUNT(others); i++)
        (void)assign(columns, rows, (struct wish){.role = others[i]});
    object_to_split_position(columns, rows);
    return true;
}

/* Whether the line ends inside a heading such as "Latitude\n(deg)", and not just in a quote. */
static bool is_wrapped_header(const struct dc_cells *cells)
{
    for (size_t i = 0; cells->open_quote && i < cells->count; i++)
        for (enum dc_role role = DC_ROLE_ID; role <= DC_ROLE_LAT; role++)
            if (dc_name_priority(role, DC_CELL_SHOWN(cells->at[i])) > 0)
                return true;
    return false;
}

enum dc_status dc_columns_find(struct dc_columns *columns, struct dc_rows *rows, bool *found,
                               struct dc_error *error)
{
    static const char separators[] = {'\t', ';', ',', '|', DC_BLANKS};
    /* NumPy and MATLAB write the header as a comment. */
    size_t marks = strspn(rows->line.text, "#%");
    struct dc_columns tried;
    *found = false;
    for (size_t i = 0; i < sizeof separators && !*found; i++) {
        tried.separator = separators[i];
        dc_cells_split(&rows->cells, rows->line.text + marks, rows->line.length - marks,
                       tried.separator);
        if (rows->cells.too_many && tried.separator != DC_BLANKS)
            return DC_FAIL_COLUMN_LIMIT(rows, error);
        if (tried.separator != DC_BLANKS && is_wrapped_header(&rows->cells))
            DC_TRY(dc_rows_split(rows, tried.separator, error));
        *found = rows->cells.count > 1 && read_header(&tried, rows);
    }
    if (*found)
        *columns = tried;
    return DC_OK;
}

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
        column->sign = -1;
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

enum dc_status dc_columns_settle(struct dc_columns *columns, struct dc_rows *rows,
                                 struct dc_error *error)
{
    if (columns->objection.message[0])
        return DC_FAIL(error, DC_ERROR_INPUT, "%s", columns->objection.message);
    DC_TRY(settle_position(&columns->of[DC_ROLE_LAT], DC_ROLE_LAT, rows, error));
    DC_TRY(settle_position(&columns->of[DC_ROLE_LON], DC_ROLE_LON, rows, error));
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
