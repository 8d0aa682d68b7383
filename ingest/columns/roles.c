/* Gives each role its column, and objects where a table cannot be read as tracks. */
#include "ingest/columns/roles.h"

#include "base/memory.h"

#include <string.h>
#include <strings.h>

/* What messages call the roles that the user can give to a column. */
static const struct {
    const char *noun, *option;
} facts[] = {
    [DC_ROLE_ID] = {"drifter's id", "--id-var"},
    [DC_ROLE_TIME] = {"time", "--time-var"},
    [DC_ROLE_LON] = {"longitude", "--lon-var"},
    [DC_ROLE_LAT] = {"latitude", "--lat-var"},
};

#define OBJECT(roles, ...) dc_roles_describe((roles), &(roles)->objection, __VA_ARGS__)

/* Adds the names of the table's columns to the objection, while it has room. */
static void list_columns(struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    struct dc_error *text = &roles->objection;
    for (size_t i = 0; i < table->count && strlen(text->message) < 1500; i++)
        dc_error_set(text, "%s%s %.63s", text->message,
                     i > 0 ? "," : ". It has:", table->columns[i].name);
}

bool dc_roles_use(const struct dc_roles *roles, const struct dc_column *column)
{
    for (size_t role = 0; role < DC_ROLE_COUNT; role++)
        if (roles->of[role].column == column)
            return true;
    return false;
}

void dc_roles_want(struct dc_roles *roles)
{
    for (size_t i = 0; i < roles->table->count; i++)
        roles->table->columns[i].want =
            dc_roles_use(roles, &roles->table->columns[i]) ? DC_WANTED : 0;
    for (size_t i = 0; i < roles->flag_count; i++)
        roles->flags[i].column->want = DC_WANTED;
    for (size_t i = 0; i < roles->value_count; i++)
        if (roles->values[i].column)
            roles->values[i].column->want = DC_WANTED;
    if (dc_roles_have(roles, DC_ROLE_ID))
        roles->of[DC_ROLE_ID].column->want |= DC_EXACTLY;
}

const char *dc_roles_named(const struct dc_roles *roles, enum dc_role role)
{
    const struct dc_input_options *options = roles->table->input->options;
    const char *const names[] = {[DC_ROLE_ID] = options->id_var,
                                 [DC_ROLE_TIME] = options->time_var,
                                 [DC_ROLE_LON] = options->lon_var,
                                 [DC_ROLE_LAT] = options->lat_var};
    return role < DC_COUNT(names) ? names[role] : NULL;
}

/* Finds a column by its exact name, or else in any case, or else without the units in its
 * brackets. */
static struct dc_column *find_named(const struct dc_table *table, const char *name)
{
    struct dc_column *found = NULL;
    int best = 0;
    for (struct dc_column *column = table->columns; column < table->columns + table->count;
         column++) {
        size_t length =
            dc_cell_trim(column->name, column->name + strcspn(column->name, "([")).length;
        int score = (strcmp(column->name, name) == 0) + 2 * (strcasecmp(column->name, name) == 0) +
                    (strlen(name) == length && strncasecmp(column->name, name, length) == 0);
        found = score > best ? column : found;
        best = DC_MAX(best, score);
    }
    return found;
}

/* Gives the role to the free column that fits it best, if one has `least` evidence or more. */
static enum dc_evidence choose_best(struct dc_roles *roles, enum dc_role role,
                                    enum dc_evidence least)
{
    struct dc_best_column best = dc_column_find_best(roles, role, least);
    roles->of[role] = (struct dc_source){.column = best.column, .factor = 1};
    if (best.rival && role < DC_COUNT(facts))
        OBJECT(roles, "both \"%s\" and \"%s\" could be the %s. Choose one with %s",
               best.column->name, best.rival->name, facts[role].noun, facts[role].option);
    return best.evidence;
}

static void object_to_fault(struct dc_roles *roles, const struct dc_column *column)
{
    roles->verdict = DC_FAULTY;
    if (strncmp(column->fault, roles->table->name, strlen(roles->table->name)) == 0)
        dc_error_set(&roles->objection, "%s", column->fault);
    else
        OBJECT(roles, "\"%s\": %s", column->name, column->fault);
}

/* Returns the column that the user named. If it is absent or cannot be read, it objects and returns
 * NULL. */
static struct dc_column *choose_named(struct dc_roles *roles, const char *name, const char *option)
{
    struct dc_column *column = find_named(roles->table, name);
    if (column && column->fault)
        object_to_fault(roles, column);
    if (column)
        return column->fault ? NULL : column;
    OBJECT(roles, "%s names \"%.200s\", but there is no such column or variable", option, name);
    list_columns(roles);
    return NULL;
}

/* Gives the role to the user's column, or else to the best. If the user's is absent, the usual
 * names still show whether a line of text is the header. */
static enum dc_evidence choose(struct dc_roles *roles, enum dc_role role, enum dc_evidence least)
{
    const char *name = dc_roles_named(roles, role);
    const struct dc_table *table = roles->table;
    /* The geometry is the position: those options are for the tables among the other inputs. */
    bool has_geometry = false;
    for (size_t i = 0; dc_role_is_position(role) && i < table->count; i++)
        has_geometry |= table->columns[i].is_geometry;
    if (!name || has_geometry)
        return choose_best(roles, role, least);
    if (role == DC_ROLE_ID && strcmp(name, DC_NO_ID_NAME) == 0)
        return DC_NO_EVIDENCE;
    enum dc_evidence usual = DC_NO_EVIDENCE;
    if (!find_named(table, name))
        usual = choose_best(roles, role, least);
    struct dc_column *column = choose_named(roles, name, facts[role].option);
    if (!column)
        return usual;
    roles->of[role] = (struct dc_source){.column = column, .factor = 1};
    if (!dc_column_has_shape_for(roles, role, column))
        OBJECT(roles,
               "the dimensions of \"%s\" do not give each position a %s. Name another variable "
               "with %s",
               column->name, facts[role].noun, facts[role].option);
    return DC_DECLARED;
}

/* An array that cannot be opened matters only if its role stays empty. */
static void check_unreadable(struct dc_roles *roles, enum dc_role role)
{
    const struct dc_table *table = roles->table;
    for (const struct dc_column *column = table->columns; column < table->columns + table->count;
         column++) {
        if (!column->fault || dc_roles_have(roles, role) || dc_roles_named(roles, role) ||
            dc_name_priority(role, column->name) == 0)
            continue;
        if (role == DC_ROLE_ID && (table->is_grid || table->is_ragged))
            dc_monitor_note(table->input->monitor, DC_NOTE_WARNING,
                            "the trajectories are numbered for want of their ids: %s",
                            column->fault);
        else
            object_to_fault(roles, column);
    }
}

/* Judges a table in which no tracks were found. If it has a series of times and no grid, its
 * positions may only be oddly named. */
static enum dc_verdict judge_stranger(const struct dc_table *table)
{
    bool has_times = false, has_grid = false;
    for (size_t i = 0; i < table->count; i++) {
        has_grid |= table->columns[i].ndims > 2;
        has_times |= table->columns[i].size != 1 &&
                     dc_column_evidence(DC_ROLE_TIME, &table->columns[i]) > DC_BY_WEAK_NAME;
    }
    return dc_table_claims_tracks(table) ? DC_FAULTY
           : has_times && !has_grid      ? DC_MAY_BE_TRACKS
                                         : DC_NOT_TRACKS;
}

static bool choose_position(struct dc_roles *roles, bool may_guess)
{
    struct dc_source *lon = &roles->of[DC_ROLE_LON], *lat = &roles->of[DC_ROLE_LAT];
    enum dc_evidence least = may_guess ? DC_BY_WORDS : DC_BY_UNITS;
    enum dc_evidence of_lat = choose(roles, DC_ROLE_LAT, least),
                     of_lon = choose(roles, DC_ROLE_LON, least);
    roles->guessed = DC_MIN(of_lat, of_lon) < DC_BY_UNITS;
    for (size_t i = 0; roles->guessed && may_guess && !dc_roles_named(roles, DC_ROLE_LAT) &&
                       i < roles->table->count;
         i++) {
        struct dc_column *point = &roles->table->columns[i];
        if (point->is_text && dc_name_priority(DC_ROLE_POINT, point->name) > 0) {
            *lon = *lat = roles->of[DC_ROLE_POINT] =
                (struct dc_source){.column = point, .factor = 1};
            roles->objection.message[0] = '\0';
            return true;
        }
    }
    if (lon->column && lat->column)
        return true;
    if (!roles->objection.message[0]) {
        roles->verdict =
            DC_MAX(of_lat, of_lon) < DC_BY_UNITS ? judge_stranger(roles->table) : DC_FAULTY;
        dc_error_set(&roles->objection,
                     "%s has no variable of %s, nor such a column. If it holds tracks, name their "
                     "positions with --lon-var and --lat-var",
                     roles->table->name, lon->column ? "latitudes" : "longitudes");
    }
    check_unreadable(roles, DC_ROLE_LON);
    check_unreadable(roles, DC_ROLE_LAT);
    lon->column = lat->column = NULL;
    return false;
}

static void choose_parts_of_position(struct dc_roles *roles)
{
    const struct dc_column *lat = roles->of[DC_ROLE_LAT].column;
    if (lat->is_geometry || dc_roles_have(roles, DC_ROLE_POINT))
        return;
    for (enum dc_role role = DC_ROLE_LON_MINUTES; role <= DC_ROLE_SOME_HEMISPHERE; role++)
        (void)choose_best(roles, role, DC_DECLARED);
    for (enum dc_role role = DC_ROLE_LON; role <= DC_ROLE_LAT; role++) {
        const struct dc_column *column = roles->of[role].column;
        if (!dc_roles_named(roles, role) &&
            dc_column_is_marked(role == DC_ROLE_LON ? DC_ROLE_LAT : DC_ROLE_LON, column))
            OBJECT(roles,
                   "\"%s\" is taken as the %s, but its name and attributes disagree: its units are "
                   "%s, and its standard_name is %s. Correct them, or settle it with --lon-var and "
                   "--lat-var",
                   column->name, facts[role].noun, column->units[0] ? column->units : "not given",
                   column->standard_name[0] ? column->standard_name : "not given");
    }
    if (dc_roles_named(roles, DC_ROLE_LAT))
        return;
    if (dc_roles_have(roles, DC_ROLE_LAT_MINUTES) != dc_roles_have(roles, DC_ROLE_LON_MINUTES))
        OBJECT(roles, "only one coordinate has a column of minutes. Add the other; if the degrees "
                      "are whole as they are, say so with --lat-var");
    if (dc_roles_have(roles, DC_ROLE_SOME_HEMISPHERE))
        OBJECT(roles,
               "the column \"%s\" seems to hold part of the position. Call it N/S or E/W; if "
               "\"%s\" is whole as it is, say so with --lat-var",
               roles->of[DC_ROLE_SOME_HEMISPHERE].column->name, lat->name);
}

/* Finds the other half of a date and a time of day. "Sample Date, Sample Time" are one time, but
 * "Data Date, Pos Time" are two. */
static void choose_partner(struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    const char *name = roles->of[DC_ROLE_TIME].column->name;
    bool has_date = dc_name_guess(DC_ROLE_DATE, name) > 0;
    struct dc_source *partner = &roles->of[has_date ? DC_ROLE_CLOCK : DC_ROLE_DATE];
    for (struct dc_column *column = table->columns;
         !partner->column && column < table->columns + table->count; column++)
        if (column->reach == DC_EACH_ROW && !dc_roles_use(roles, column) &&
            strncasecmp(column->name, name, 3) == 0 &&
            dc_name_guess(has_date ? DC_ROLE_TIME : DC_ROLE_DATE, column->name) > 0)
            partner->column = column;
}

/* Keeps the columns that make a day together: a year, a month and a day, or a year and its day, or
 * else a "day" that holds a whole date. */
static void complete_day(struct dc_roles *roles)
{
    struct dc_source *of = roles->of, *time = &of[DC_ROLE_TIME];
    if (of[DC_ROLE_YEAR].column && time->column && !time->column->units[0] &&
        dc_name_priority(DC_ROLE_DAY_OF_YEAR, time->column->name) > 0) {
        of[DC_ROLE_DAY_OF_YEAR] = *time;
        time->column = of[DC_ROLE_DATE].column = NULL;
    } else if (of[DC_ROLE_MONTH].column && of[DC_ROLE_DAY].column) {
        of[DC_ROLE_DAY_OF_YEAR].column = NULL;
    } else if (!of[DC_ROLE_DAY_OF_YEAR].column) {
        of[DC_ROLE_YEAR].column = NULL;
        if (!of[DC_ROLE_DATE].column && of[DC_ROLE_DAY].column &&
            (of[DC_ROLE_DAY].column->is_text ||
             dc_time_units_have_origin(of[DC_ROLE_DAY].column->units)) &&
            (time->column || of[DC_ROLE_CLOCK].column || of[DC_ROLE_HOUR].column))
            of[DC_ROLE_DATE] = of[DC_ROLE_DAY];
        of[DC_ROLE_DAY].column = NULL;
    }
}

static void choose_time(struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    const struct dc_column *usual = find_named(table, "time");
    (void)choose(roles, DC_ROLE_TIME, DC_BY_WEAK_NAME);
    const struct dc_column *time = roles->of[DC_ROLE_TIME].column;
    /* A count from a date is whole, unless it is itself called a date. */
    bool is_whole = time && !time->is_text && dc_time_units_have_origin(time->units) &&
                    !dc_name_is_date(time->name);
    for (enum dc_role role = DC_ROLE_DATE; role <= DC_ROLE_SECOND && !is_whole; role++)
        (void)choose_best(roles, role, DC_DECLARED);
    complete_day(roles);
    (void)choose_best(roles, DC_ROLE_ZONE, DC_DECLARED);
    if (!dc_roles_have_time(roles))
        (void)choose_best(roles, DC_ROLE_TIME, DC_BY_WORDS);
    time = roles->of[DC_ROLE_TIME].column;
    if (time && !is_whole)
        choose_partner(roles);
    if (time && usual && usual->reach != DC_EACH_ROW && usual != time && !usual->fault &&
        !dc_roles_named(roles, DC_ROLE_TIME))
        dc_monitor_note(table->input->monitor, DC_NOTE_INFO,
                        "%s: 'time' does not belong to the positions, so their times are taken "
                        "from '%s'. --time-var names another",
                        table->name, time->name);
    if (dc_roles_have_time(roles) || dc_roles_named(roles, DC_ROLE_TIME))
        return;
    OBJECT(roles,
           "no column or variable is known as the time of \"%s\". If it holds tracks, name their "
           "times with --time-var",
           roles->of[DC_ROLE_LON].column->name);
    list_columns(roles);
    /* Positions with no time may be sites on a map, a model's curved grid, a mooring, or the place
     * where a float was launched. */
    if (roles->of[DC_ROLE_LON].column->is_geometry)
        roles->verdict = DC_MAY_BE_TRACKS;
    else if (!dc_table_claims_tracks(table) &&
             (table->is_grid ? usual != NULL : table->lengths[0] == 1))
        roles->verdict = DC_NOT_TRACKS;
    else if (roles->guessed)
        roles->verdict = judge_stranger(table);
    check_unreadable(roles, DC_ROLE_TIME);
}

static void choose_values(struct dc_roles *roles)
{
    const struct dc_input_options *options = roles->table->input->options;
    for (const char *name; (name = dc_input_options_variable(options, roles->value_count));
         roles->value_count++) {
        size_t k = roles->value_count;
        const char *option = k < options->carried_count                 ? "--carry"
                             : k < dc_input_options_kept_count(options) ? "--weight"
                                                                        : "--range";
        struct dc_column *column = roles->values[k].column =
            *name ? choose_named(roles, name, option) : NULL;
        if (column && column->reach == DC_NO_ROWS)
            OBJECT(roles,
                   "the dimensions of \"%s\" do not give each position one value. Name another "
                   "variable with %s",
                   column->name, option);
    }
}

enum dc_status dc_roles_choose(struct dc_roles *roles, struct dc_table *table, bool may_guess,
                               struct dc_error *error)
{
    *roles = (struct dc_roles){.table = table, .order = table->input->options->date_order};
    if (!choose_position(roles, may_guess))
        return DC_OK;
    if (table->methods->align && !roles->objection.message[0])
        DC_TRY(dc_arrays_align(roles, error));
    if (table->methods->align && roles->objection.message[0]) {
        if (roles->guessed && roles->verdict == DC_FAULTY)
            roles->verdict = judge_stranger(table);
        return DC_OK;
    }
    choose_parts_of_position(roles);
    (void)choose(roles, DC_ROLE_ID, DC_DECLARED);
    check_unreadable(roles, DC_ROLE_ID);
    /* The date says more: a status cannot tell uncertain from lost. */
    if (choose_best(roles, DC_ROLE_DROGUE_LOSS, DC_DECLARED) == DC_NO_EVIDENCE &&
        choose_best(roles, DC_ROLE_DROGUE_STATUS, DC_DECLARED) == DC_NO_EVIDENCE &&
        table->input->options->drogue != DC_DROGUE_ANY) {
        check_unreadable(roles, DC_ROLE_DROGUE_LOSS);
        check_unreadable(roles, DC_ROLE_DROGUE_STATUS);
    }
    choose_values(roles);
    choose_time(roles);
    dc_flags_choose(roles);
    if (table->methods->align && !roles->objection.message[0])
        dc_arrays_check(roles);
    return DC_OK;
}

enum dc_status dc_roles_find(struct dc_roles *roles, struct dc_table *table, struct dc_error *error)
{
    char text[DC_ATTRIBUTE_BYTES];
    double version = 0;
    if (dc_table_attribute(table, DC_OF_FILE, DC_RAGGED_VERSION_NAME, text, sizeof text) &&
        dc_number_parse(text, strlen(text), '.', &version) && version > DC_RAGGED_VERSION)
        return DC_FAIL(
            error, DC_ERROR_INPUT,
            "%s has format version %g, and this driftcover reads up to %d. Use a newer one",
            table->name, version, DC_RAGGED_VERSION);
    DC_TRY(dc_roles_choose(roles, table, true, error));
    *table->input->verdict = roles->verdict;
    return roles->objection.message[0]
               ? DC_FAIL(error, DC_ERROR_INPUT, "%s", roles->objection.message)
               : DC_OK;
}
