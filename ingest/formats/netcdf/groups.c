/* NetCDF files and Zarr folders: a table for the root, or else for each group. */
#include "ingest/formats/formats.h"

#include "base/memory.h"
#include "ingest/formats/netcdf/reader.h"

#include <string.h>

bool dc_netcdf_sniff(const unsigned char *head, size_t size)
{
    static const char hdf5[] = "\211HDF\r\n\032\n";
    if (size >= 4 && memcmp(head, "CDF", 3) == 0 && (head[3] == 1 || head[3] == 2 || head[3] == 5))
        return true;
    /* HDF5 may follow bytes of the user's, of 512 bytes or a doubling of that. */
    for (size_t at = 0; at + strlen(hdf5) <= size; at = at ? 2 * at : 512)
        if (memcmp(head + at, hdf5, strlen(hdf5)) == 0)
            return true;
    return false;
}

static int variable_of(const struct dc_layout *layout, size_t owner)
{
    return owner < layout->catalog.count ? layout->catalog.variables[owner].id : NC_GLOBAL;
}

static bool attribute(const struct dc_table *table, size_t owner, const char *name, char *text,
                      size_t capacity)
{
    const struct dc_layout *layout = (const struct dc_layout *)table;
    return dc_attribute_text(owner == DC_OF_FILE ? layout->catalog.dataset->root
                                                 : layout->catalog.group,
                             variable_of(layout, owner), name, text, capacity);
}

static bool attribute_name(const struct dc_table *table, size_t owner, int number,
                           char name[DC_NAME_BYTES])
{
    const struct dc_layout *layout = (const struct dc_layout *)table;
    return nc_inq_attname(layout->catalog.group, variable_of(layout, owner), number, name) ==
           NC_NOERR;
}

static void describe(struct dc_layout *layout, size_t index)
{
    const struct dc_variable *variable = &layout->catalog.variables[index];
    struct dc_column *column = &layout->table.columns[index];
    char dimension[DC_NAME_BYTES];
    layout->fields[index].variable = variable;
    *column = (struct dc_column){
        .is_text = dc_variable_is_text(variable),
        .is_real = variable->type == NC_FLOAT || variable->type == NC_DOUBLE,
        .is_single = variable->type == NC_FLOAT,
        .ndims = variable->ndims,
        .size = variable->size,
        .is_coordinate =
            variable->ndims == 1 &&
            nc_inq_dimname(layout->catalog.group, variable->dimensions[0], dimension) == NC_NOERR &&
            strcmp(dimension, variable->name) == 0,
        .reach = DC_NO_ROWS,
    };
    memcpy(column->dimensions, variable->dimensions, sizeof column->dimensions);
    memcpy(column->lengths, variable->lengths, sizeof column->lengths);
    dc_column_set_name(column, (struct dc_cell){variable->name, strlen(variable->name)});
    dc_column_take_attributes(&layout->table, index);
}

static void name_dimension(const struct dc_table *table, int dimension, char name[DC_NAME_BYTES])
{
    if (nc_inq_dimname(((const struct dc_layout *)table)->catalog.group, dimension, name) !=
        NC_NOERR)
        name[0] = '\0';
}

static enum dc_status offer(struct dc_layout *layout, struct dc_error *error)
{
    struct dc_table *table = &layout->table;
    const struct dc_catalog *catalog = &layout->catalog;
    size_t fault_count = 0;
    const struct dc_zarr_fault *faults = dc_zarr_faults(catalog->dataset->zarr, &fault_count);
    table->columns = dc_alloc_zero(catalog->count + fault_count, sizeof *table->columns);
    layout->fields = dc_alloc_zero(catalog->count, sizeof *layout->fields);
    DC_TRY(DC_ALLOCATED(table->columns && layout->fields));
    for (; table->count < catalog->count; table->count++)
        describe(layout, table->count);
    for (size_t i = 0; i < fault_count; i++) {
        struct dc_column *column = &table->columns[table->count];
        *column = (struct dc_column){.fault = faults[i].reason.message, .reach = DC_NO_ROWS};
        dc_column_set_name(column, (struct dc_cell){faults[i].name, strlen(faults[i].name)});
        table->count += faults[i].group == catalog->group;
    }
    return table->input->take(table->input->taker, table, error);
}

static enum dc_status read_group(const struct dc_dataset *dataset, int group,
                                 struct dc_error *error)
{
    static const struct dc_table_methods methods = {dc_layout_next, attribute,       attribute_name,
                                                    name_dimension, dc_layout_align, dc_layout_turn,
                                                    dc_layout_start};
    char name[NC_MAX_NAME + 1];
    struct dc_layout layout = {
        .table = {.methods = &methods, .input = dataset->input, .name = dataset->input->name}};
    if (group != dataset->root && nc_inq_grpname(group, name) == NC_NOERR)
        layout.table.part = name;
    *dataset->input->verdict = DC_FAULTY;
    enum dc_status status = dc_catalog_read(dataset, group, &layout.catalog, error);
    DC_THEN(status, offer(&layout, error));
    for (size_t i = 0; layout.fields && i < layout.catalog.count; i++)
        dc_field_free(&layout.fields[i]);
    free(layout.fields);
    free(layout.table.columns);
    free(layout.catalog.variables);
    free(layout.ends);
    free(layout.slot_instances.bytes);
    free(layout.slot_numbers.bytes);
    return status;
}

struct group_list {
    int *ids;
    size_t count;
    size_t capacity;
};

static enum dc_status add_subgroups(const struct dc_dataset *dataset, int group,
                                    struct group_list *groups, struct dc_error *error)
{
    int count = 0;
    DC_TRY(dc_dataset_check(dataset, nc_inq_grps(group, &count, NULL), "its groups", error));
    DC_TRY(DC_RESERVE(groups->ids, groups->capacity, groups->count + (size_t)count));
    int code = nc_inq_grps(group, NULL, groups->ids + groups->count);
    groups->count += (size_t)count;
    return dc_dataset_check(dataset, code, "its groups", error);
}

/* A group that holds no tracks may have groups that do. If none does, the error is the root's. */
static enum dc_status read_groups(const struct dc_dataset *dataset, struct group_list *groups,
                                  struct dc_error *error)
{
    enum dc_verdict *verdict = dataset->input->verdict;
    enum dc_status status = read_group(dataset, dataset->root, error);
    int variable_count = 0;
    if (status != DC_ERROR_INPUT ||
        (*verdict == DC_FAULTY &&
         (nc_inq_nvars(dataset->root, &variable_count) || variable_count > 0)))
        return status;
    const struct dc_error root_error = *error;
    enum dc_verdict worst = *verdict;
    bool found = false;
    DC_TRY(add_subgroups(dataset, dataset->root, groups, error));
    for (size_t i = 0; i < groups->count; i++) {
        status = read_group(dataset, groups->ids[i], error);
        found |= status == DC_OK;
        worst = DC_MIN(worst, *verdict);
        DC_TRY(*verdict != DC_FAULTY ? add_subgroups(dataset, groups->ids[i], groups, error)
                                     : status);
    }
    *verdict = worst;
    *error = root_error;
    return found ? DC_OK : DC_ERROR_INPUT;
}

enum dc_status dc_netcdf_read(const struct dc_open_input *input, struct dc_error *error)
{
    struct dc_dataset dataset;
    struct group_list groups = {0};
    enum dc_status status = dc_dataset_open(input, &dataset, error);
    DC_THEN(status, read_groups(&dataset, &groups, error));
    free(groups.ids);
    dc_dataset_close(&dataset);
    return status;
}
