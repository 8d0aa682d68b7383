#include "ingest/netcdf/ragged_index.h"

#include "base/memory.h"
#include "ingest/netcdf/field.h"
#include "ingest/netcdf/guess_roles.h"

#include <math.h>
#include <string.h>

/* Deflate shrinks nothing more than a thousandfold, and a fix takes many bytes before that. The
 * allowance is for small files that are mostly padding that was never written. */
#define MOST_SLOTS_A_BYTE 1000.0
#define SLOT_ALLOWANCE 4e6
#define MOST_SLOTS 1e11
#define MOST_INSTANCES 1e8

enum dc_status dc_layout_check_size(const struct dc_layout *layout, const struct dc_grid *grid,
                                    struct dc_error *error)
{
    const struct dc_dataset *dataset = layout->catalog->dataset;
    bool instances = grid == &layout->instances;
    double size = (double)grid->lengths[0] * (double)grid->lengths[1];
    double limit = instances ? MOST_INSTANCES : MOST_SLOTS;
    if (dataset->bytes > 0)
        limit = fmin(limit, SLOT_ALLOWANCE + MOST_SLOTS_A_BYTE * (double)dataset->bytes);
    if (size <= limit)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s declares %.0f %s, and the limit for a file of its size is %.0f. It is "
                   "damaged, or its data was never written: make or download it again",
                   dataset->input->name, size, instances ? "trajectories" : "positions", limit);
}

enum dc_status dc_ragged_read_ends(const struct dc_layout *layout, double **ends,
                                   struct dc_error *error)
{
    DC_TRY(dc_layout_check_size(layout, &layout->instances, error));
    struct dc_variable_field field =
        dc_field_make(layout->catalog, layout->counts, &layout->instances, DC_MEANS_NUMBER, NULL);
    enum dc_status status = dc_field_read_all(&field, &layout->instances, ends, error);
    dc_field_free(&field);
    DC_TRY(status);
    double sum = 0;
    for (size_t i = 0; i < layout->instances.lengths[0]; i++) {
        double count = isnan((*ends)[i]) ? 0 : (*ends)[i];
        if (count < 0 || count != floor(count))
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: the counts in '%s' do not add up: number %zu is %g. The file is "
                           "damaged: make or download it again",
                           layout->catalog->dataset->input->name, layout->counts->name, i, count);
        sum += count;
        (*ends)[i] = sum;
    }
    return DC_OK;
}

static struct dc_grid column(int dimension, size_t length)
{
    return (struct dc_grid){{dimension, DC_NO_DIMENSION}, {length, 1}};
}

/* Whether it runs along one dimension, which the positions do not have. */
static bool is_beside_grid(const struct dc_layout *layout, const struct dc_variable *variable)
{
    return variable->ndims == 1 &&
           !dc_variable_has_dimension(layout->parts[DC_PART_LON], variable->dimensions[0]);
}

static bool is_number_on_grid(const struct dc_layout *layout, const struct dc_variable *variable)
{
    return variable->ndims == 1 && variable->dimensions[0] == layout->grid.dimensions[0] &&
           !dc_variable_is_text(variable);
}

const struct dc_variable *dc_ragged_instance_ids(const struct dc_layout *layout)
{
    const struct dc_catalog *catalog = layout->catalog;
    const char *named = catalog->dataset->input->options->id_var;
    /* The names after this one, such as "name" and "serial", may as well be those of sensors. */
    int least_priority = dc_name_priority(DC_ROLE_ID, "driftername");
    for (size_t i = 0; i < catalog->count; i++) {
        const struct dc_variable *variable = &catalog->variables[i];
        bool is_id = named ? variable == dc_catalog_find(catalog, named)
                           : strcmp(variable->cf_role, "trajectory_id") == 0 ||
                                 dc_name_priority(DC_ROLE_ID, variable->name) >= least_priority;
        if (is_id && variable->size > 1 && is_beside_grid(layout, variable))
            return variable;
    }
    return NULL;
}

static bool find_declared_index(struct dc_layout *layout)
{
    const struct dc_catalog *catalog = layout->catalog;
    for (size_t i = 0; i < catalog->count; i++) {
        const struct dc_variable *variable = &catalog->variables[i];
        int dimension = DC_NO_DIMENSION;
        size_t length = 0;
        if (variable->instance_dimension[0] && is_number_on_grid(layout, variable) &&
            nc_inq_dimid(catalog->group, variable->instance_dimension, &dimension) == NC_NOERR &&
            nc_inq_dimlen(catalog->group, dimension, &length) == NC_NOERR) {
            layout->representation = DC_INDEXED_RAGGED;
            layout->parts[DC_PART_INDEX] = variable;
            layout->instances = column(dimension, length);
            return true;
        }
    }
    return false;
}

static void use_counts(struct dc_layout *layout, const struct dc_variable *counts)
{
    layout->representation = DC_CONTIGUOUS_RAGGED;
    layout->counts = counts;
    layout->instances = column(counts->dimensions[0], counts->lengths[0]);
}

static bool find_declared_counts(struct dc_layout *layout)
{
    const struct dc_catalog *catalog = layout->catalog;
    int best = 0;
    for (size_t i = 0; i < catalog->count; i++) {
        const struct dc_variable *variable = &catalog->variables[i];
        int dimension = DC_NO_DIMENSION;
        int score = dc_name_priority(DC_ROLE_COUNT, variable->name);
        if (variable->sample_dimension[0] &&
            nc_inq_dimid(catalog->group, variable->sample_dimension, &dimension) == NC_NOERR &&
            dimension == layout->grid.dimensions[0])
            score += 1000;
        if (score > best && is_beside_grid(layout, variable) && !dc_variable_is_text(variable)) {
            best = score;
            use_counts(layout, variable);
        }
    }
    return best > 0;
}

static enum dc_status try_as_counts(struct dc_layout *layout, const struct dc_variable *variable,
                                    struct dc_error *error)
{
    struct dc_layout trial = *layout;
    use_counts(&trial, variable);
    double *ends = NULL;
    enum dc_status status = dc_ragged_read_ends(&trial, &ends, error);
    bool adds_up =
        status == DC_OK && ends[trial.instances.lengths[0] - 1] == (double)layout->grid.lengths[0];
    free(ends);
    if (adds_up && layout->representation == DC_CONTIGUOUS_RAGGED)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: both '%s' and '%s' could count the fixes of each drifter. Give the "
                       "right one a sample_dimension attribute",
                       layout->catalog->dataset->input->name, layout->counts->name, variable->name);
    if (adds_up)
        *layout = trial;
    return status == DC_ERROR_INPUT ? DC_OK : status;
}

/* With no attribute or usual name to go by: numbers beside the ids that add up to the length of
 * the grid, or else numbers on the grid that are called an index. */
static enum dc_status guess_ragged(struct dc_layout *layout, const struct dc_variable *ids,
                                   struct dc_error *error)
{
    const struct dc_catalog *catalog = layout->catalog;
    for (size_t i = 0; i < catalog->count; i++) {
        const struct dc_variable *variable = &catalog->variables[i];
        if (variable != ids && variable->ndims == 1 && !dc_variable_is_text(variable) &&
            variable->dimensions[0] == ids->dimensions[0])
            DC_TRY(try_as_counts(layout, variable, error));
    }
    for (size_t i = 0; i < catalog->count && layout->representation == DC_SINGLE_INSTANCE; i++) {
        const struct dc_variable *variable = &catalog->variables[i];
        const char *suffix = strstr(variable->name, "ndex");
        if (is_number_on_grid(layout, variable) && suffix && suffix > variable->name + 1) {
            layout->representation = DC_INDEXED_RAGGED;
            layout->parts[DC_PART_INDEX] = variable;
            layout->instances = column(ids->dimensions[0], ids->lengths[0]);
        }
    }
    return DC_OK;
}

enum dc_status dc_ragged_find(struct dc_layout *layout, struct dc_error *error)
{
    if (find_declared_index(layout) || find_declared_counts(layout))
        return DC_OK;
    const struct dc_variable *ids = dc_ragged_instance_ids(layout);
    return ids ? guess_ragged(layout, ids, error) : DC_OK;
}
