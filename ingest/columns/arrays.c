/* What the shapes of arrays say: whether they are tracks at all, and which way they run. */
#include "ingest/columns/roles.h"

#include "base/memory.h"
#include "geo/sphere.h"

#include <string.h>
#include <strings.h>

bool dc_table_claims_tracks(const struct dc_table *table)
{
    static const char *const names[] = {"featureType", "feature_type", "cdm_data_type"};
    char text[DC_ATTRIBUTE_BYTES];
    for (size_t i = 0; i < DC_COUNT(names); i++)
        if (dc_table_attribute(table, DC_OF_TABLE, names[i], text, sizeof text) &&
            (strstr(text, "rajector") || strstr(text, "RAJECTOR")))
            return true;
    for (size_t i = 0; i < table->count; i++)
        if (strcmp(table->columns[i].cf_role, "trajectory_id") == 0)
            return true;
    return false;
}

static bool has_dimension(const struct dc_column *column, int dimension)
{
    for (int i = 0; i < column->ndims; i++)
        if (column->dimensions[i] == dimension)
            return true;
    return false;
}

/* Copernicus gives latitude and longitude dimensions of their own, as a map does. But in a map
 * some variable has both. */
static bool is_map(const struct dc_table *table, const struct dc_column *lon,
                   const struct dc_column *lat)
{
    if (lon->ndims != 1 || lat->ndims != 1 || lon->dimensions[0] == lat->dimensions[0])
        return false;
    for (size_t i = 0; i < table->count; i++)
        if (has_dimension(&table->columns[i], lon->dimensions[0]) &&
            has_dimension(&table->columns[i], lat->dimensions[0]))
            return true;
    return false;
}

/* Returns a column that must hold the ids of several drifters, but lies along a dimension that the
 * positions lack. NULL if there is none. */
static const struct dc_column *find_distant_ids(const struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    const char *named = table->input->options->id_var;
    /* The ids' names after this one in names.c, such as "name" and "serial", may as well be those
     * of sensors. */
    int least_priority = dc_name_priority(DC_ROLE_ID, "driftername");
    for (const struct dc_column *column = table->columns; column < table->columns + table->count;
         column++) {
        bool is_id = named ? strcasecmp(column->name, named) == 0
                           : strcmp(column->cf_role, "trajectory_id") == 0 ||
                                 dc_name_priority(DC_ROLE_ID, column->name) >= least_priority;
        if (is_id && column->size > 1 && column->ndims == 1 &&
            !has_dimension(roles->of[DC_ROLE_LON].column, column->dimensions[0]))
            return column;
    }
    return NULL;
}

enum dc_status dc_arrays_align(struct dc_roles *roles, struct dc_error *error)
{
    struct dc_table *table = roles->table;
    const struct dc_column *lon = roles->of[DC_ROLE_LON].column,
                           *lat = roles->of[DC_ROLE_LAT].column;
    if (!is_map(table, lon, lat))
        DC_TRY(table->methods->align(table, lon, find_distant_ids(roles), error));
    bool map = lon->reach != DC_EACH_ROW;
    if (!map && lat->reach == DC_EACH_ROW)
        return DC_OK;
    roles->verdict = map && !dc_table_claims_tracks(table) ? DC_NOT_TRACKS : DC_FAULTY;
    dc_roles_describe(roles, &roles->objection,
                      "the dimensions of \"%s\" and \"%s\" %s. If it holds tracks, name their "
                      "positions with --lon-var and --lat-var",
                      lon->name, lat->name,
                      map ? "are those of a map, not of positions along tracks" : "do not match");
    return DC_OK;
}

static int axis_of(const struct dc_roles *roles, enum dc_role role)
{
    return dc_roles_have(roles, role) ? roles->of[role].column->axis : -1;
}

void dc_arrays_check(struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    const struct dc_column *id = roles->of[DC_ROLE_ID].column,
                           *time = roles->of[DC_ROLE_TIME].column;
    const struct dc_column *distant = table->is_grid ? NULL : find_distant_ids(roles);
    if (table->is_grid && id && time && id->axis >= 0 && id->axis == time->axis)
        dc_roles_describe(roles, &roles->objection,
                          "the ids in \"%s\" and the times in \"%s\" run along the same dimension. "
                          "Name the right ones with --id-var and --time-var",
                          id->name, time->name);
    else if (distant && (!id || id->size == 1))
        dc_roles_describe(roles, &roles->objection,
                          "\"%s\" names %.0f drifters, but no counts that add up, and no index, "
                          "say which fixes are whose. Name a variable with each fix's id with "
                          "--id-var, or other positions with --lon-var and --lat-var",
                          distant->name, distant->size);
    else if (!table->is_grid && table->lengths[0] > 1 && time && time->reach != DC_EACH_ROW &&
             (!id || id->reach != DC_EACH_ROW))
        dc_roles_describe(roles, &roles->objection,
                          "\"%s\" gives many fixes one time, and no variable gives each its "
                          "drifter. Name the right ones with --time-var and --id-var",
                          time->name);
}

static bool names_trajectories(const struct dc_table *table, int axis)
{
    char own[DC_NAME_BYTES], other[DC_NAME_BYTES];
    table->methods->name_dimension(table, table->axes[axis], own);
    table->methods->name_dimension(table, table->axes[1 - axis], other);
    return dc_name_priority(DC_ROLE_ID, own) > 0 || dc_name_priority(DC_ROLE_TIME, other) > 0 ||
           strncasecmp(other, "obs", 3) == 0;
}

struct motion {
    double ordered;  /* the share of the lines whose times all go one way */
    double possible; /* the share of the steps that a drifter could take */
};

static struct motion motion_along(const struct dc_fix *corner, const size_t counts[2], int axis)
{
    size_t along = axis == 0 ? counts[1] : 1, across = axis == 0 ? 1 : counts[1];
    double ordered = 0, steps = 0, possible = 0;
    for (size_t line = 0; line < counts[1 - axis]; line++) {
        const struct dc_fix *from = corner + line * across;
        bool rises = true, falls = true;
        for (size_t i = 1; i < counts[axis]; i++, from += along) {
            const struct dc_fix *to = from + along;
            double step_s = to->time_s - from->time_s,
                   km = dc_step_km(from->lon_deg, from->lat_deg, to->lon_deg, to->lat_deg);
            rises &= !(step_s <= 0);
            falls &= !(step_s >= 0);
            if (isnan(step_s + from->lon_deg + from->lat_deg + to->lon_deg + to->lat_deg))
                continue;
            steps++;
            possible += km < DC_FASTEST_KMS * fabs(step_s);
        }
        ordered += rises || falls;
    }
    return (struct motion){ordered / (double)counts[1 - axis], possible / steps};
}

/* Whether the trajectories plainly are the grid's columns, by a look at its first corner. */
static enum dc_status runs_down_columns(struct dc_roles *roles, bool *down, struct dc_error *error)
{
    struct dc_table *table = roles->table;
    const size_t counts[] = {DC_MIN(table->lengths[0], DC_CORNER),
                             DC_MIN(table->lengths[1], DC_CORNER)};
    struct dc_fix corner[DC_CORNER * DC_CORNER] = {{0}};
    if (counts[0] == 0 || counts[1] == 0)
        return DC_OK;
    table->methods->start(table, (struct dc_table_part){.corner = true});
    DC_TRY(table->methods->next(table, error));
    DC_TRY(dc_positions_read(roles, 0, table->rows, corner, error));
    DC_TRY(dc_times_read(roles, 0, table->rows, corner, error));
    struct motion first = motion_along(corner, counts, 0), second = motion_along(corner, counts, 1);
    double order = first.ordered - second.ordered;
    *down = order > 0.5 || (order >= 0 && first.possible - second.possible > 0.5);
    return DC_OK;
}

enum dc_status dc_arrays_orient(struct dc_roles *roles, struct dc_error *error)
{
    struct dc_table *table = roles->table;
    if (!table->is_grid)
        return DC_OK;
    int id_axis = axis_of(roles, DC_ROLE_ID), time_axis = axis_of(roles, DC_ROLE_TIME);
    bool turned = id_axis == 1 || time_axis == 0;
    if (id_axis < 0 && time_axis < 0 && !names_trajectories(table, 0)) {
        turned = names_trajectories(table, 1);
        if (!turned)
            DC_TRY(runs_down_columns(roles, &turned, error));
    }
    return turned ? table->methods->turn(table, error) : DC_OK;
}
