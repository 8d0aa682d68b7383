#include "ingest/rows_file.h"

#include "base/memory.h"
#include "ingest/netcdf/layout.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

_Static_assert(DC_ROWS_NAME_BYTES > NC_MAX_NAME && DC_ROWS_MOST_DIMS >= DC_MOST_DIMS &&
                   DC_ROWS_MOST_VARIABLES >= DC_PART_COUNT + 2,
               "a header holds any layout");

static void add_variable(struct dc_rows_header *header, const struct dc_variable *variable)
{
    if (variable && header->variable_count < DC_ROWS_MOST_VARIABLES)
        (void)snprintf(header->variables[header->variable_count++], DC_ROWS_NAME_BYTES, "%s",
                       variable->name);
}

/* A table with no id is searched for a variable that tells its drifters apart. */
static void add_possible_ids(const struct dc_layout *layout, struct dc_rows_header *header)
{
    const struct dc_catalog *catalog = layout->catalog;
    if (layout->parts[DC_PART_ID] || layout->representation != DC_SINGLE_INSTANCE ||
        catalog->dataset->input->options->id_var)
        return;
    for (size_t i = 0; i < catalog->count; i++) {
        const struct dc_variable *variable = &catalog->variables[i];
        bool listed = false;
        for (size_t j = 0; j < header->variable_count; j++)
            listed |= strcmp(header->variables[j], variable->name) == 0;
        if (!listed && variable->type != NC_FLOAT && variable->type != NC_DOUBLE &&
            dc_variable_has_dimension(variable, layout->grid.dimensions[0]))
            add_variable(header, variable);
    }
}

static void describe(const struct dc_layout *layout, struct dc_rows_header *header)
{
    const struct dc_variable *lon = layout->parts[DC_PART_LON];
    *header = (struct dc_rows_header){.dimension_count = lon->ndims, .row_count = 1};
    for (int part = 0; part < DC_PART_COUNT; part++)
        add_variable(header, layout->parts[part]);
    add_variable(header, layout->counts);
    add_variable(header, layout->rival_id);
    add_possible_ids(layout, header);
    for (int i = 0; i < lon->ndims; i++) {
        (void)nc_inq_dimname(layout->catalog->group, lon->dimensions[i],
                             header->dimensions[i].name);
        header->dimensions[i].length = lon->lengths[i];
        header->row_count *= lon->lengths[i];
    }
}

enum dc_status dc_rows_read_header(const char *path, const struct dc_input_options *options,
                                   struct dc_rows_header *header, struct dc_error *error)
{
    const struct dc_open_input input = {.name = path, .path = path, .options = options};
    struct dc_dataset dataset = {.input = &input};
    /* The library takes many names for URLs, but never an absolute path. */
    char *absolute = realpath(path, NULL);
    int code = absolute ? nc_open(absolute, NC_NOWRITE, &dataset.root) : errno;
    free(absolute);
    if (code != NC_NOERR)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: %s. This needs one NetCDF file that is not gzipped. Convert other "
                       "inputs with 'driftcover ingest', or load them in Python",
                       path, nc_strerror(code));
    struct dc_catalog catalog;
    struct dc_layout layout;
    enum dc_status status = dc_catalog_read(&dataset, dataset.root, &catalog, error);
    if (status == DC_OK)
        status = dc_layout_find(&catalog, &layout, error);
    if (status == DC_OK)
        describe(&layout, header);
    free(catalog.variables);
    dc_dataset_close(&dataset);
    return status;
}

static int put_labels(int file, const struct dc_rows_header *header, const int32_t *labels)
{
    static const char meaning[] = "the lowest center that the fix lies on, or 0 for none";
    int dimensions[DC_ROWS_MOST_DIMS];
    int variable = 0;
    int code = NC_NOERR;
    for (int i = 0; i < header->dimension_count && code == NC_NOERR; i++)
        code = nc_def_dim(file, header->dimensions[i].name, header->dimensions[i].length,
                          &dimensions[i]);
    if (code == NC_NOERR)
        code =
            nc_def_var(file, "center_id", NC_INT, header->dimension_count, dimensions, &variable);
    if (code == NC_NOERR)
        code = nc_put_att_text(file, variable, "long_name", strlen(meaning), meaning);
    return code == NC_NOERR ? nc_put_var(file, variable, labels) : code;
}

enum dc_status dc_rows_write_labels(const struct dc_rows_header *header, const int32_t *labels,
                                    const char *path, const char *name, struct dc_error *error)
{
    int file = -1;
    /* NetCDF would take a backslash for a slash, and write elsewhere. */
    int code = strchr(path, '\\') ? EINVAL : nc_create(path, NC_NETCDF4, &file);
    if (code == NC_NOERR) {
        code = put_labels(file, header, labels);
        int closed = nc_close(file);
        code = code == NC_NOERR ? closed : code;
    }
    if (code == NC_NOERR)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_OUTPUT,
                   "cannot write %s: %s. Check the folder's permissions and free space, and that "
                   "its path has no backslash",
                   name, nc_strerror(code));
}
