#include "ingest/netcdf/guess_roles.h"

#include "base/memory.h"
#include "time/cf_units.h"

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

static const struct {
    const char *noun;
    const char *option;
    const char *standard_name;
    const char *axis;
} facts[] = {
    [DC_ROLE_ID] = {"drifter id", "--id-var", "platform_id", NULL},
    [DC_ROLE_TIME] = {"time", "--time-var", "time", "T"},
    [DC_ROLE_LON] = {"longitude", "--lon-var", "longitude", "X"},
    [DC_ROLE_LAT] = {"latitude", "--lat-var", "latitude", "Y"},
};

static bool is_position(enum dc_role role)
{
    return role == DC_ROLE_LON || role == DC_ROLE_LAT;
}

static int weigh_attributes(enum dc_role role, const struct dc_variable *variable)
{
    if (role >= DC_COUNT(facts))
        return 0;
    int score = 0;
    if (strcasecmp(variable->standard_name, facts[role].standard_name) == 0)
        score += STANDARD_NAME_WEIGHT;
    if (role == DC_ROLE_TIME ? dc_time_units_have_origin(variable->units)
                             : dc_units_fit(role, variable->units))
        score += UNITS_WEIGHT;
    if (role == DC_ROLE_ID && strcasecmp(variable->cf_role, "trajectory_id") == 0)
        score += CF_ROLE_WEIGHT;
    if (role == DC_ROLE_ID && strcasecmp(variable->cf_role, "timeseries_id") == 0)
        score += STANDARD_NAME_WEIGHT;
    /* An X axis may be anything, so an axis only adds to other evidence. */
    if (facts[role].axis && strcasecmp(variable->axis, facts[role].axis) == 0 &&
        (score > 0 || role == DC_ROLE_TIME || strncasecmp(variable->units, "deg", 3) == 0) &&
        strncasecmp(variable->standard_name, "grid_", 5) != 0)
        score += AXIS_WEIGHT;
    return score;
}

struct dc_merit dc_role_score(enum dc_role role, const struct dc_variable *variable)
{
    int priority = dc_name_priority(role, variable->name);
    /* "T" is more often a temperature, and "date" a mere label. */
    bool weak_name = role == DC_ROLE_TIME && priority < dc_name_priority(role, "time");
    int attributes = weigh_attributes(role, variable);
    if (weak_name && attributes == 0 && !dc_variable_is_text(variable))
        priority = 0;
    int score = NAME_WEIGHT * priority + attributes;
    if (role == DC_ROLE_TIME && dc_name_priority(DC_ROLE_DROGUE_LOSS, variable->name) > 0)
        score = 0;
    bool in_metres = is_position(role) && dc_units_are_length(variable->units);
    return (struct dc_merit){score >= STANDARD_NAME_WEIGHT && !in_metres, 0, score,
                             role == DC_ROLE_TIME && dc_name_guess(role, variable->name) >=
                                                         dc_name_guess(role, "fix_time")};
}

static int compare_merits(struct dc_merit a, struct dc_merit b)
{
    if (a.declared != b.declared)
        return DC_ORDER(a.declared, b.declared);
    if (a.fit != b.fit)
        return DC_ORDER(a.fit, b.fit);
    return a.score != b.score ? DC_ORDER(a.score, b.score) : DC_ORDER(a.wording, b.wording);
}

static const char *users_choice(const struct dc_catalog *catalog, enum dc_role role)
{
    const struct dc_input_options *options = catalog->dataset->input->options;
    const char *const names[] = {[DC_ROLE_ID] = options->id_var,
                                 [DC_ROLE_TIME] = options->time_var,
                                 [DC_ROLE_LON] = options->lon_var,
                                 [DC_ROLE_LAT] = options->lat_var};
    return role < DC_COUNT(names) ? names[role] : NULL;
}

static enum dc_status find_named(const struct dc_catalog *catalog, enum dc_role role,
                                 dc_shape_fit *fit, const void *context,
                                 const struct dc_variable **chosen, struct dc_error *error)
{
    const char *file = catalog->dataset->input->name;
    const char *name = users_choice(catalog, role);
    *chosen = dc_catalog_find(catalog, name);
    if (!*chosen && role == DC_ROLE_ID && strcmp(name, DC_NO_ID_NAME) == 0)
        return DC_OK;
    if (!*chosen) {
        dc_error_set(error, "%s has no variable '%s', which %s names. It has", file, name,
                     facts[role].option);
        for (size_t i = 0; i < catalog->count; i++)
            dc_error_set(error, "%s%c %s", error->message, i == 0 ? ':' : ',',
                         catalog->variables[i].name);
        return DC_ERROR_INPUT;
    }
    if (fit(context, *chosen) < 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: the dimensions of '%s' do not give each position a %s. Name another "
                       "variable with %s",
                       file, name, facts[role].noun, facts[role].option);
    return DC_OK;
}

enum dc_status dc_role_choose(const struct dc_catalog *catalog, enum dc_role role,
                              dc_shape_fit *fit, const void *context,
                              const struct dc_variable **chosen, struct dc_error *error)
{
    if (users_choice(catalog, role))
        return find_named(catalog, role, fit, context, chosen, error);
    struct dc_merit best = {0};
    const struct dc_variable *rival = NULL;
    *chosen = NULL;
    for (size_t i = 0; i < catalog->count; i++) {
        const struct dc_variable *variable = &catalog->variables[i];
        struct dc_merit merit = dc_role_score(role, variable);
        merit.fit = merit.score > 0 ? fit(context, variable) : -1;
        int order = *chosen ? compare_merits(merit, best) : 1;
        if (merit.fit < 0 || order < 0)
            continue;
        rival = order == 0 ? *chosen : NULL;
        *chosen = variable;
        best = merit;
    }
    if (!rival || role >= DC_COUNT(facts))
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: both '%s' and '%s' could be the %s. Name the right one with %s",
                   catalog->dataset->input->name, rival->name, (*chosen)->name, facts[role].noun,
                   facts[role].option);
}

enum dc_status dc_role_check_position(const struct dc_catalog *catalog, enum dc_role role,
                                      const struct dc_variable *variable, struct dc_error *error)
{
    const char *file = catalog->dataset->input->name;
    char mesh[DC_ATTRIBUTE_BYTES];
    (void)dc_attribute_text(catalog->group, NC_GLOBAL, "parcels_mesh", mesh, sizeof mesh);
    bool named = users_choice(catalog, role) != NULL;
    if (dc_units_are_length(variable->units))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: '%s' is in %s, not degrees. Convert the positions to longitude and "
                       "latitude, or name others with --lon-var and --lat-var",
                       file, variable->name, variable->units);
    if (!named && strcmp(mesh, "flat") == 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: parcels_mesh is \"flat\", so its positions are metres, though labelled "
                       "as degrees. Convert them to longitude and latitude; if they really are "
                       "degrees, name them with --lon-var and --lat-var",
                       file);
    enum dc_role other = role == DC_ROLE_LON ? DC_ROLE_LAT : DC_ROLE_LON;
    if (named || dc_role_score(other, variable).score == 0)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: the name, standard_name (\"%s\") and units (\"%s\") of '%s' disagree on "
                   "whether it is longitude or latitude. Settle it with --lon-var and --lat-var",
                   file, variable->standard_name, variable->units, variable->name);
}
