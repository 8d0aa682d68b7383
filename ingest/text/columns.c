#include "ingest/text/columns.h"

#include "base/memory.h"
#include "ingest/text/values.h"

#include <stdio.h>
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
    bool guess;       /* by the words of names that are in no list */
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
    if (wish.guess)
        return dc_name_guess(wish.role, column->name);
    if (!wish.name) {
        int priority = dc_name_priority(wish.role, column->name);
        return priority > 0 ? priority
                            : dc_units_fit(wish.role, column->units) ||
                                  dc_name_is_minutes(wish.role, column->name);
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
        struct dc_column column = {.index = i, .factor = 1};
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

/* For a message. Valid to the closing brace. */
#define HEADER_SHOWN(rows) list_headings(&(rows)->cells, (char[600]){0}, 600)

static char *list_headings(const struct dc_cells *cells, char *text, size_t capacity)
{
    size_t length = 0;
    for (size_t i = 0; i < cells->count && length + 80 < capacity; i++)
        length += (size_t)snprintf(text + length, capacity - length, "%s%s%s", i > 0 ? ", " : "",
                                   DC_CELL_SHOWN(cells->at[i]),
                                   length + 160 < capacity || i + 1 == cells->count ? "" : " ...");
    return text;
}

/* Where the user's name is absent the usual ones still show whether this line is the header. */
static bool assign_named(struct dc_columns *columns, const struct dc_rows *rows, struct wish wish)
{
    if (assign(columns, rows, wish))
        return true;
    if (!wish.name)
        return false;
    dc_rows_describe(rows, &columns->objection,
                     "%s names \"%.200s\", but the header has no such column: %s", wish.option,
                     wish.name, HEADER_SHOWN(rows));
    return assign(columns, rows, (struct wish){.role = wish.role});
}

static bool assign_role(struct dc_columns *columns, const struct dc_rows *rows, enum dc_role role)
{
    return assign(columns, rows, (struct wish){.role = role});
}

/* "Sample Date, Sample Time" are one time, but "Data Date, Upload Time" are two. */
static void guess_time(struct dc_columns *columns, const struct dc_rows *rows)
{
    struct dc_column *time = &columns->of[DC_ROLE_TIME], *date = &columns->of[DC_ROLE_DATE];
    const struct dc_error objection = columns->objection;
    (void)assign(columns, rows, (struct wish){DC_ROLE_TIME, "time", "--time-var", NULL, true});
    int priority = dc_name_guess(DC_ROLE_TIME, time->name);
    const struct dc_error of_time = columns->objection;
    columns->objection = objection;
    (void)assign(columns, rows, (struct wish){DC_ROLE_DATE, "time", "--time-var", NULL, true});
    int order = DC_ORDER(priority, dc_name_guess(DC_ROLE_DATE, date->name));
    if (order != 0)
        (order < 0 ? time : date)->index = DC_NO_COLUMN;
    if (order > 0 || (order == 0 && of_time.message[0]))
        columns->objection = of_time;
}

static void assign_time(struct dc_columns *columns, const struct dc_rows *rows)
{
    struct wish wish = {DC_ROLE_TIME, "time", "--time-var", rows->input->options->time_var, false};
    struct dc_column *day_of_year = &columns->of[DC_ROLE_DAY_OF_YEAR];
    if (wish.name)
        (void)assign_named(columns, rows, wish);
    (void)assign_role(columns, rows, DC_ROLE_DATE);
    if (!wish.name)
        (void)assign(columns, rows, wish);
    for (enum dc_role role = DC_ROLE_CLOCK; role <= DC_ROLE_SECOND; role++)
        (void)assign_role(columns, rows, role);
    if (dc_columns_have(columns, DC_ROLE_YEAR) && !columns->of[DC_ROLE_TIME].units[0] &&
        dc_name_priority(DC_ROLE_DAY_OF_YEAR, columns->of[DC_ROLE_TIME].name) > 0) {
        *day_of_year = columns->of[DC_ROLE_TIME];
        columns->of[DC_ROLE_TIME].index = columns->of[DC_ROLE_DATE].index = DC_NO_COLUMN;
    } else if (dc_columns_have(columns, DC_ROLE_MONTH) && dc_columns_have(columns, DC_ROLE_DAY)) {
        day_of_year->index = DC_NO_COLUMN;
    } else if (day_of_year->index == DC_NO_COLUMN) {
        columns->of[DC_ROLE_YEAR].index = DC_NO_COLUMN;
    }
    if (!dc_columns_have_time(columns) && !wish.name)
        guess_time(columns, rows);
    if (!dc_columns_have_time(columns) && !wish.name)
        dc_rows_describe(rows, &columns->objection,
                         "the header has no column that is known as a time. Name it with "
                         "--time-var. The columns are: %s",
                         HEADER_SHOWN(rows));
}

/* Beside "drifter_id", an "id" from a database may number the rows. */
static void list_possible_ids(struct dc_columns *columns, const struct dc_rows *rows)
{
    const struct dc_column *id = &columns->of[DC_ROLE_ID];
    struct dc_id_check *ids = &columns->ids;
    bool plain = dc_name_priority(DC_ROLE_ID, id->name) == dc_name_priority(DC_ROLE_ID, "id");
    for (size_t i = 0; i < rows->cells.count; i++) {
        struct dc_column column;
        int priority =
            heading_priority(rows->cells.at[i], (struct wish){.role = DC_ROLE_ID}, &column);
        bool rival = plain && ids->rival == DC_NO_COLUMN && strcmp(column.name, id->name) != 0 &&
                     priority >= dc_name_priority(DC_ROLE_ID, "track");
        if ((i == id->index || !is_taken(columns, i)) &&
            dc_id_check_add_column(ids, column.name, i == id->index, rival))
            columns->id_indexes[ids->column_count - 1] = i;
    }
}

static bool assign_position(struct dc_columns *columns, const struct dc_rows *rows, bool guess)
{
    const struct dc_input_options *options = rows->input->options;
    struct wish wishes[] = {{DC_ROLE_LAT, "latitude", "--lat-var", options->lat_var, false},
                            {DC_ROLE_LON, "longitude", "--lon-var", options->lon_var, false}};
    for (enum dc_role role = DC_ROLE_LON_MINUTES; role <= DC_ROLE_SOME_HEMISPHERE; role++)
        if (assign_role(columns, rows, role))
            for (size_t i = 0; i < DC_COUNT(wishes); i++)
                if (wishes[i].name && strcmp(wishes[i].name, columns->of[role].name) == 0)
                    columns->of[role].index = DC_NO_COLUMN;
    if (guess && !options->lat_var && assign_role(columns, rows, DC_ROLE_POINT)) {
        columns->of[DC_ROLE_LAT] = columns->of[DC_ROLE_LON] = columns->of[DC_ROLE_POINT];
        return true;
    }
    for (size_t i = 0; i < DC_COUNT(wishes); i++) {
        wishes[i].guess = !assign_named(columns, rows, wishes[i]);
        if (wishes[i].guess && !(guess && assign(columns, rows, wishes[i])))
            return false;
    }
    if (!options->lat_var && dc_columns_have(columns, DC_ROLE_LAT_MINUTES) !=
                                 dc_columns_have(columns, DC_ROLE_LON_MINUTES))
        dc_rows_describe(rows, &columns->objection,
                         "only one coordinate has a column of minutes. Add the other; if the "
                         "degrees are whole as they are, say so with --lat-var");
    if (!options->lat_var && dc_columns_have(columns, DC_ROLE_SOME_HEMISPHERE))
        dc_rows_describe(rows, &columns->objection,
                         "the column \"%s\" seems to hold part of the position. Call it N/S or "
                         "E/W; if \"%s\" is whole as it is, say so with --lat-var",
                         columns->of[DC_ROLE_SOME_HEMISPHERE].name, columns->of[DC_ROLE_LAT].name);
    return true;
}

/* A guess needs a time too, or else any table with an x and a y would be a broken one of tracks. */
static bool read_header(struct dc_columns *columns, const struct dc_rows *rows, bool guess)
{
    const char *id = rows->input->options->id_var;
    columns->count = rows->cells.count;
    columns->guessed = guess;
    columns->given = false;
    columns->objection.message[0] = '\0';
    for (size_t role = 0; role < DC_COUNT(columns->of); role++)
        columns->of[role] = (struct dc_column){.index = DC_NO_COLUMN};
    if (!assign_position(columns, rows, guess))
        return false;
    if (!id || strcmp(id, DC_NO_ID_NAME) != 0)
        (void)assign_named(columns, rows,
                           (struct wish){DC_ROLE_ID, "drifter's id", "--id-var", id, false});
    for (enum dc_role role = DC_ROLE_DROGUE_LOSS; role <= DC_ROLE_TIME_QC; role++)
        (void)assign_role(columns, rows, role);
    assign_time(columns, rows);
    dc_id_check_init(&columns->ids);
    list_possible_ids(columns, rows);
    return !guess || dc_columns_have_time(columns);
}

/* Between blanks, the units in "lat (deg N)" are no columns. */
static void join_units(struct dc_cells *cells)
{
    size_t kept = 0;
    bool open = false;
    for (size_t i = 0; i < cells->count; i++) {
        struct dc_cell cell = cells->at[i];
        bool opens = cell.length > 0 && strchr("([", cell.text[0]);
        if (kept > 0 && (open || opens))
            cells->at[kept - 1].length =
                (size_t)(cell.text - cells->at[kept - 1].text) + cell.length;
        else
            cells->at[kept++] = cell;
        open = (open || opens) && !(cell.length > 0 && strchr(")]", cell.text[cell.length - 1]));
    }
    cells->count = kept;
}

/* NumPy and MATLAB write the header as a comment, and people may put "Columns:" first. */
static size_t header_start(const char *line)
{
    size_t start = strspn(line, "#%");
    if (start == 0)
        return 0;
    size_t word = start + strspn(line + start, " ");
    size_t end = word + strcspn(line + word, " ,;\t:");
    return line[end] == ':' ? end + 1 : start;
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
    size_t start = header_start(rows->line.text), count = strlen(DC_SEPARATORS);
    /* Below a good header, what only might be one describes its columns. */
    bool may_guess = columns->count == 0 || columns->guessed || columns->objection.message[0];
    struct dc_columns tried;
    *found = false;
    for (size_t i = 0; i < (may_guess ? 2 : 1) * count && !*found && !columns->given; i++) {
        tried.separator = DC_SEPARATORS[i % count];
        dc_cells_split(&rows->cells, rows->line.text + start, rows->line.length - start,
                       tried.separator);
        if (rows->cells.too_many && tried.separator != DC_BLANKS)
            return DC_FAIL_COLUMN_LIMIT(rows, error);
        if (tried.separator == DC_BLANKS)
            join_units(&rows->cells);
        else if (is_wrapped_header(&rows->cells))
            DC_TRY(dc_rows_split(rows, tried.separator, error));
        *found = rows->cells.count > 1 && read_header(&tried, rows, i >= count);
    }
    if (*found)
        *columns = tried;
    return DC_OK;
}

enum dc_status dc_columns_take_given(struct dc_columns *columns, struct dc_rows *rows,
                                     struct dc_error *error)
{
    const char *names = rows->input->options->columns;
    dc_cells_split(&rows->cells, names, strlen(names), ',');
    for (size_t i = 0; i < rows->cells.count; i++)
        if (dc_cell_among(rows->cells.at[i], "|-|"))
            rows->cells.at[i].length = 0;
    if ((!read_header(columns, rows, false) && !read_header(columns, rows, true)) ||
        !dc_columns_have_time(columns))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--columns '%.200s': expected a time, a latitude and a longitude among "
                       "them, as in id,date,time,-,lat,lon",
                       names);
    columns->given = true;
    columns->separator = ',';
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
