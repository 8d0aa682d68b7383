/* Weighs what a column's name, attributes and shape say for a role, and finds the best column. */
#include "ingest/columns/roles.h"

#include "base/memory.h"

#include <string.h>
#include <strings.h>

/* A better name outweighs all attributes, since NOAA gives lon360 and deploy_lon those of the
 * longitude. Only cf_role, which has no other use, outweighs any name. */
enum weight {
    AXIS_WEIGHT = 1,
    UNITS_WEIGHT = 2,
    STANDARD_NAME_WEIGHT = 4,
    NAME_WEIGHT = 8,
    CF_ROLE_WEIGHT = 10000,
};

/* Of two columns, the one that is greater in the first field that differs wins. */
struct merit {
    enum dc_evidence evidence;
    double fit; /* of its shape; negative if it cannot have the role */
    int zone;   /* UTC beats none, which beats local time */
    int score;
    int wording; /* "position_time" beats "sensor_time" */
};

/* What the CF conventions give each role. */
static const struct {
    const char *standard_name, *axis;
} facts[] = {
    [DC_ROLE_ID] = {"platform_id", NULL},
    [DC_ROLE_TIME] = {"time", "T"},
    [DC_ROLE_LON] = {"longitude", "X"},
    [DC_ROLE_LAT] = {"latitude", "Y"},
};

static int weigh_attributes(enum dc_role role, const struct dc_column *column)
{
    if (role >= DC_COUNT(facts))
        return 0;
    int score = strcasecmp(column->standard_name, facts[role].standard_name) == 0
                    ? STANDARD_NAME_WEIGHT
                    : 0;
    if (role == DC_ROLE_TIME ? dc_time_units_have_origin(column->units)
                             : dc_units_fit(role, column->units))
        score += UNITS_WEIGHT;
    if (role == DC_ROLE_ID && strcasecmp(column->cf_role, "trajectory_id") == 0)
        score += CF_ROLE_WEIGHT;
    if (role == DC_ROLE_ID && strcasecmp(column->cf_role, "timeseries_id") == 0)
        score += STANDARD_NAME_WEIGHT;
    /* An X axis may be anything, so an axis only adds to other evidence. */
    if (facts[role].axis && strcasecmp(column->axis_name, facts[role].axis) == 0 &&
        (score > 0 || role == DC_ROLE_TIME || strncasecmp(column->units, "deg", 3) == 0) &&
        strncasecmp(column->standard_name, "grid_", 5) != 0)
        score += AXIS_WEIGHT;
    return score;
}

static void weigh_time(const struct dc_column *column, int listed, int attributes,
                       struct merit *merit)
{
    if (listed == 0)
        merit->wording = DC_MAX(2 * dc_name_guess(DC_ROLE_TIME, column->name),
                                2 * dc_name_guess(DC_ROLE_DATE, column->name) + 1);
    if (merit->evidence == DC_NO_EVIDENCE && merit->wording > 1)
        merit->evidence = DC_BY_WORDS;
    /* "T" is more often a temperature, and a number called "date" a mere label. */
    if (listed > 0 && attributes == 0 && !column->is_text && dc_name_is_weak_time(column->name))
        merit->evidence = DC_BY_WEAK_NAME;
    if (merit->evidence == DC_BY_UNITS && dc_name_is_of_other_thing(column->name))
        merit->evidence = DC_BY_WORDS;
}

static void weigh_position(enum dc_role role, const struct dc_column *column, int listed,
                           struct merit *merit)
{
    merit->wording = listed == 0 ? dc_name_guess(role, column->name) : 0;
    if (merit->evidence == DC_NO_EVIDENCE && merit->wording == 0)
        return;
    merit->evidence = DC_MAX(merit->evidence, DC_BY_WORDS);
    if (dc_units_are_length(column->units))
        merit->evidence = DC_MIN(merit->evidence, DC_BY_UNITS);
    if (dc_name_is_part_of_position(column->name))
        merit->evidence = DC_NO_EVIDENCE;
    if (column->is_geometry)
        merit->evidence = DC_BY_GEOMETRY;
}

static struct merit weigh(enum dc_role role, const struct dc_column *column)
{
    int listed = dc_name_priority(role, column->name), attributes = weigh_attributes(role, column),
        zone_s = 0;
    struct merit merit = {.score = NAME_WEIGHT * listed + attributes};
    merit.evidence = merit.score >= STANDARD_NAME_WEIGHT ? DC_DECLARED
                     : attributes > 0                    ? DC_BY_UNITS
                                                         : DC_NO_EVIDENCE;
    if (role == DC_ROLE_TIME)
        weigh_time(column, listed, attributes, &merit);
    else if (dc_role_is_position(role))
        weigh_position(role, column, listed, &merit);
    if (merit.evidence != DC_NO_EVIDENCE &&
        (role == DC_ROLE_TIME || role == DC_ROLE_DATE || role == DC_ROLE_CLOCK)) {
        enum dc_zone zone = dc_name_zone(column->name, &zone_s, NULL);
        merit.zone =
            zone == DC_ZONE_KNOWN && listed > 0 ? 1 + (zone_s == 0) : -(zone == DC_ZONE_LOCAL);
    }
    return merit;
}

enum dc_evidence dc_column_evidence(enum dc_role role, const struct dc_column *column)
{
    return weigh(role, column).evidence;
}

bool dc_column_is_marked(enum dc_role role, const struct dc_column *column)
{
    return weigh(role, column).score > 0;
}

/* The longest array fits best, except that a glider's fixes are those of its profiles. */
static double fit_position(const struct dc_table *table, const struct dc_column *column)
{
    for (size_t i = 0; column->ndims == 1 && column->size > 1 && i < table->count; i++)
        if (strcmp(table->columns[i].cf_role, "profile_id") == 0 && table->columns[i].ndims == 1 &&
            table->columns[i].dimensions[0] == column->dimensions[0])
            return INFINITY;
    return column->size > 0 ? column->size : 2; /* an empty array still beats a scalar */
}

static double fit_shape(const struct dc_roles *roles, enum dc_role role,
                        const struct dc_column *column)
{
    const struct dc_table *table = roles->table;
    const struct dc_column *id = roles->of[DC_ROLE_ID].column;
    bool named = dc_roles_named(roles, role) != NULL;
    if (column->fault)
        return -1;
    if (dc_role_is_position(role))
        return fit_position(table, column);
    if (role == DC_ROLE_TIME && column->reach == DC_EACH_ROW)
        return column->borrowed ? 1 : 2;
    /* A time that several fixes share must be more than a date such as that of deployment. */
    if (role == DC_ROLE_TIME && column->reach == DC_SOME_ROWS &&
        (named || column->is_coordinate || dc_name_priority(role, column->name) > 0))
        return strcasecmp(column->name, "time") == 0 &&
                       (table->is_grid || (id && id->reach == DC_EACH_ROW))
                   ? 2
                   : 1;
    if (role == DC_ROLE_ID && !named &&
        (column->is_structure ||
         (table->instance_count > 1 && column->size == 1 && !column->cf_role[0])))
        return -1;
    if ((role == DC_ROLE_LON_HEMISPHERE || role >= DC_ROLE_LAT_HEMISPHERE) && !column->is_text)
        return -1;
    bool may_be_shared =
        role == DC_ROLE_ID || role == DC_ROLE_DROGUE_LOSS || role == DC_ROLE_DROGUE_STATUS;
    return column->borrowed || column->reach > (may_be_shared ? DC_WHOLE_TABLE : DC_EACH_ROW) ? -1
                                                                                              : 0;
}

bool dc_column_has_shape_for(const struct dc_roles *roles, enum dc_role role,
                             const struct dc_column *column)
{
    return fit_shape(roles, role, column) >= 0;
}

static int compare_merits(struct merit a, struct merit b)
{
    const double first[] = {a.evidence, a.fit, a.zone, a.score, a.wording},
                 second[] = {b.evidence, b.fit, b.zone, b.score, b.wording};
    size_t i = 0;
    while (i + 1 < DC_COUNT(first) && first[i] == second[i])
        i++;
    return DC_ORDER(first[i], second[i]);
}

struct dc_best_column dc_column_find_best(const struct dc_roles *roles, enum dc_role role,
                                          enum dc_evidence least)
{
    const struct dc_table *table = roles->table;
    struct dc_column *chosen = NULL, *rival = NULL;
    struct merit best = {DC_NO_EVIDENCE, 0, 0, 0, 0};
    for (struct dc_column *column = table->columns; column < table->columns + table->count;
         column++) {
        if (dc_roles_use(roles, column))
            continue;
        struct merit merit = weigh(role, column);
        if (merit.evidence < least || (merit.fit = fit_shape(roles, role, column)) < 0)
            continue;
        int order = chosen ? compare_merits(merit, best) : 1;
        if (order == 0 && strcmp(column->name, chosen->name) != 0)
            rival = column;
        if (order > 0) {
            chosen = column;
            best = merit;
            rival = NULL;
        }
    }
    return (struct dc_best_column){chosen, rival, best.evidence};
}
