/* Finds which of CF's layouts a group has, and which instance each slot belongs to. */
#include "ingest/formats/netcdf/reader.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* Deflate shrinks nothing more than a thousandfold, and a fix takes many bytes before that. The
 * allowance is for small files that are mostly padding that was never written. */
#define MOST_SLOTS_A_BYTE 1000.0
#define SLOT_ALLOWANCE 4e6
/* These bound the time and the memory that a damaged header can cost. docs/inputs.md states them.
 */
#define MOST_SLOTS 1e11
#define MOST_INSTANCES 1e8

#define COUNT_NAMES                                                                                \
    "|rowsize|row_size|rowsizes|row_sizes|particle_count|particlecount|count|counts|nobs|n_obs|"   \
    "numobs|num_obs|obscount|obs_count|"

static enum dc_status check_size(const struct dc_layout *layout, const struct dc_grid *grid,
                                 struct dc_error *error)
{
    const struct dc_dataset *dataset = layout->catalog.dataset;
    bool instances = grid == &layout->instances;
    double size = (double)grid->lengths[0] * (double)grid->lengths[1];
    double needed = (size - SLOT_ALLOWANCE) / MOST_SLOTS_A_BYTE;
    double bytes =
        dataset->zarr ? dc_zarr_bytes(dataset->input->path, needed) : (double)dataset->bytes;
    double limit =
        fmin(instances ? MOST_INSTANCES : MOST_SLOTS, SLOT_ALLOWANCE + MOST_SLOTS_A_BYTE * bytes);
    if (size <= limit)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s declares %.0f %s, and the limit for a file of its size is %.0f. It is "
                   "damaged, or its data was never written: make or download it again",
                   layout->table.name, size, instances ? "trajectories" : "positions", limit);
}

static void place(struct dc_layout *layout, size_t index)
{
    struct dc_column *column = &layout->table.columns[index];
    struct dc_field *field = &layout->fields[index];
    const struct dc_variable *variable = field->variable;
    struct dc_placement slots, instances;
    bool placed = dc_grid_place(&layout->grid, variable, &slots);
    bool by_instance = dc_grid_place(&layout->instances, variable, &instances) &&
                       !instances.borrowed && dc_placement_is_full(&instances, &layout->instances);
    bool ragged = by_instance && layout->table.is_ragged &&
                  dc_variable_has_dimension(variable, layout->instances.dimensions[0]);
    if (placed && !ragged && dc_placement_is_full(&slots, &layout->grid))
        column->reach = DC_EACH_ROW;
    else if (ragged || (placed && variable->ndims > 0 &&
                        dc_variable_has_dimension(layout->fields[layout->anchor].variable,
                                                  variable->dimensions[0])))
        column->reach = DC_SOME_ROWS;
    else
        column->reach = placed ? DC_WHOLE_TABLE : DC_NO_ROWS;
    column->by_instance = by_instance && column->reach != DC_EACH_ROW;
    column->borrowed = column->reach == DC_EACH_ROW && slots.borrowed;
    column->axis = placed && slots.spans[0] != slots.spans[1] ? slots.spans[1] : -1;
    column->is_structure = index == layout->counts || index == layout->index;
    field->placement = column->by_instance ? instances : slots;
    field->is_ready = false;
}

static enum dc_status use_instances(struct dc_layout *layout, int dimension, size_t length,
                                    struct dc_error *error)
{
    struct dc_table *table = &layout->table;
    layout->instances = (struct dc_grid){{dimension, DC_NO_DIMENSION}, {length, 1}};
    table->instance_count = length;
    table->is_ragged = layout->counts != DC_NO_COLUMN || layout->index != DC_NO_COLUMN;
    for (int axis = 0; axis < 2; axis++) {
        table->lengths[axis] = layout->grid.lengths[axis];
        table->axes[axis] = layout->grid.dimensions[axis];
    }
    for (size_t i = 0; i < layout->catalog.count; i++)
        place(layout, i);
    return check_size(layout, &layout->instances, error);
}

static enum dc_status use_counts(struct dc_layout *layout, size_t counts, struct dc_error *error)
{
    const struct dc_variable *variable = layout->fields[counts].variable;
    layout->counts = counts;
    return use_instances(layout, variable->dimensions[0], variable->lengths[0], error);
}

/* Finds where each instance's slots end, and puts their sum after that. A missing count is 0. */
static enum dc_status read_ends(struct dc_layout *layout, struct dc_error *error)
{
    const struct dc_column *counts = &layout->table.columns[layout->counts];
    size_t instances = layout->table.instance_count;
    DC_TRY(dc_field_read(layout, layout->counts, (struct dc_tile){{0}, {0}}, error));
    free(layout->ends);
    if (!(layout->ends = dc_alloc(instances + 1, sizeof *layout->ends)))
        return DC_ERROR_MEMORY;
    double sum = 0;
    for (size_t i = 0; i <= instances; i++) {
        double count = isnan(counts->numbers[i]) ? 0 : counts->numbers[i];
        if (count < 0 || count != floor(count))
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: the counts in '%s' do not add up: number %zu is %g. The file is "
                           "damaged: make or download it again",
                           layout->table.name, counts->name, i, count);
        layout->ends[i] = sum += count;
    }
    return DC_OK;
}

/* Whether a variable has numbers along one dimension, which is or is not that of the rows. */
static bool is_list(const struct dc_layout *layout, size_t index, bool of_rows)
{
    const struct dc_variable *variable = layout->fields[index].variable;
    return variable->ndims == 1 && !dc_variable_is_text(variable) &&
           (of_rows ? variable->dimensions[0] == layout->grid.dimensions[0]
                    : !dc_variable_has_dimension(layout->fields[layout->anchor].variable,
                                                 variable->dimensions[0]));
}

/* The dimension that an attribute of the variable names, or DC_NO_DIMENSION. */
static int named_dimension(const struct dc_layout *layout, size_t index, const char *attribute)
{
    char name[DC_NAME_BYTES];
    int dimension = DC_NO_DIMENSION;
    return dc_table_attribute(&layout->table, index, attribute, name, sizeof name) &&
                   nc_inq_dimid(layout->catalog.group, name, &dimension) == NC_NOERR
               ? dimension
               : DC_NO_DIMENSION;
}

/* Serves where no attribute or usual name marks the counts or the index. It looks for numbers
 * beside `instances` that add up to the length of the grid, or else for numbers on the grid that
 * are called an index. */
static enum dc_status guess_ragged(struct dc_layout *layout, const struct dc_column *instances,
                                   struct dc_error *error)
{
    const struct dc_column *columns = layout->table.columns;
    size_t found = DC_NO_COLUMN, length = (size_t)instances->size;
    for (size_t i = 0; i < layout->catalog.count; i++) {
        if (&columns[i] == instances || !is_list(layout, i, false) ||
            columns[i].dimensions[0] != instances->dimensions[0])
            continue;
        DC_TRY(use_counts(layout, i, error));
        enum dc_status status = read_ends(layout, error);
        DC_TRY(status == DC_ERROR_INPUT ? DC_OK : status);
        if (status != DC_OK || layout->ends[length] != (double)layout->grid.lengths[0])
            continue;
        if (found != DC_NO_COLUMN)
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: both '%s' and '%s' could count the fixes of each drifter. Give the "
                           "right one a sample_dimension attribute",
                           layout->table.name, columns[found].name, columns[i].name);
        found = i;
    }
    if (found != DC_NO_COLUMN)
        return use_counts(layout, found, error);
    layout->counts = DC_NO_COLUMN;
    for (size_t i = 0; i < layout->catalog.count; i++) {
        const char *suffix = strstr(columns[i].name, "ndex");
        if (is_list(layout, i, true) && suffix && suffix > columns[i].name + 1) {
            layout->index = i;
            return use_instances(layout, instances->dimensions[0], length, error);
        }
    }
    return use_instances(layout, DC_NO_DIMENSION, 1, error);
}

static enum dc_status find_ragged(struct dc_layout *layout, const struct dc_column *instances,
                                  struct dc_error *error)
{
    size_t counts = DC_NO_COLUMN, length = 0;
    int best = 0;
    for (size_t i = 0; i < layout->table.count; i++) {
        const struct dc_column *column = &layout->table.columns[i];
        struct dc_cell name = {column->name, strlen(column->name)};
        int score = dc_cell_among(name, COUNT_NAMES) ? 1 + ((name.text[0] | 0x20) == 'r') : 0;
        if (column->fault && score > 0 && best == 0)
            return DC_FAIL(error, DC_ERROR_INPUT, "%s", column->fault);
        if (column->fault)
            continue;
        int dimension = is_list(layout, i, true) ? named_dimension(layout, i, "instance_dimension")
                                                 : DC_NO_DIMENSION;
        if (dimension != DC_NO_DIMENSION &&
            nc_inq_dimlen(layout->catalog.group, dimension, &length) == NC_NOERR) {
            layout->index = i;
            return use_instances(layout, dimension, length, error);
        }
        if (!is_list(layout, i, false))
            continue;
        dimension = named_dimension(layout, i, "sample_dimension");
        score += dimension != DC_NO_DIMENSION && dimension == layout->grid.dimensions[0] ? 3 : 0;
        counts = score > best ? i : counts;
        best = DC_MAX(best, score);
    }
    if (counts != DC_NO_COLUMN)
        return use_counts(layout, counts, error);
    return instances ? guess_ragged(layout, instances, error)
                     : use_instances(layout, DC_NO_DIMENSION, 1, error);
}

enum dc_status dc_layout_align(struct dc_table *table, const struct dc_column *anchor,
                               const struct dc_column *instances, struct dc_error *error)
{
    struct dc_layout *layout = (struct dc_layout *)table;
    layout->anchor = (size_t)(anchor - table->columns);
    layout->counts = layout->index = DC_NO_COLUMN;
    if (!dc_grid_of(layout->fields[layout->anchor].variable, &layout->grid))
        return DC_OK;
    DC_TRY(check_size(layout, &layout->grid, error));
    table->is_grid = layout->grid.dimensions[1] != DC_NO_DIMENSION;
    return table->is_grid
               ? use_instances(layout, layout->grid.dimensions[0], layout->grid.lengths[0], error)
               : find_ragged(layout, instances, error);
}

enum dc_status dc_layout_turn(struct dc_table *table, struct dc_error *error)
{
    struct dc_layout *layout = (struct dc_layout *)table;
    struct dc_grid grid = layout->grid;
    layout->grid = (struct dc_grid){{grid.dimensions[1], grid.dimensions[0]},
                                    {grid.lengths[1], grid.lengths[0]}};
    return use_instances(layout, grid.dimensions[1], grid.lengths[1], error);
}

void dc_layout_start(struct dc_table *table, struct dc_table_part part)
{
    struct dc_layout *layout = (struct dc_layout *)table;
    if (part.corner)
        layout->tiling = (struct dc_tiling){.lengths = {table->lengths[0], table->lengths[1]},
                                            .batch = {DC_CORNER, DC_CORNER},
                                            .tile = {DC_CORNER, DC_CORNER},
                                            .end_batch = 1};
    else
        layout->tiling =
            dc_tiling_plan(layout->catalog.group, &layout->grid,
                           layout->fields[layout->anchor].variable, part.slice, part.slice_count);
    for (size_t i = 0; i < layout->catalog.count; i++)
        layout->fields[i].is_ready &= table->columns[i].by_instance;
    free(layout->ends);
    layout->ends = NULL;
    layout->cursor = 0;
}

static bool is_vacant(const struct dc_layout *layout, size_t slot)
{
    const struct dc_column *anchor = &layout->table.columns[layout->anchor];
    if (!anchor->numbers)
        return !anchor->texts || anchor->texts[slot].length == 0;
    return isnan(anchor->numbers[slot]) ||
           (anchor->has_weak_fill && anchor->numbers[slot] == anchor->weak_fill);
}

/* CF lets a ragged array keep spare slots at its end, provided that nothing is in them. */
static enum dc_status instances_by_counts(struct dc_layout *layout, struct dc_tile tile,
                                          uint32_t *instances, struct dc_error *error)
{
    const struct dc_table *table = &layout->table;
    if (!layout->ends)
        DC_TRY(read_ends(layout, error));
    double sum = layout->ends[table->instance_count];
    bool adds_up = sum <= (double)table->lengths[0];
    size_t slot = 0;
    for (; adds_up && layout->cursor < table->instance_count; layout->cursor++) {
        size_t end = (size_t)layout->ends[layout->cursor];
        for (; slot < tile.count[0] && tile.start[0] + slot < end; slot++)
            instances[slot] = (uint32_t)layout->cursor;
        if (slot == tile.count[0])
            break;
    }
    for (; adds_up && slot < tile.count[0]; slot++) {
        adds_up = is_vacant(layout, slot);
        instances[slot] = (uint32_t)table->instance_count;
    }
    if (adds_up)
        return DC_OK;
    return DC_FAIL(
        error, DC_ERROR_INPUT,
        "%s: the counts in '%s' do not add up: their sum is %.0f, and '%s' has %zu values. Make or "
        "download the file again, or name a variable with each fix's id with --id-var",
        table->name, table->columns[layout->counts].name, sum, table->columns[layout->anchor].name,
        table->lengths[0]);
}

static enum dc_status instances_by_index(struct dc_layout *layout, struct dc_tile tile,
                                         uint32_t *instances, struct dc_error *error)
{
    const struct dc_table *table = &layout->table;
    struct dc_column *column = &table->columns[layout->index];
    if (!column->want || !column->numbers) {
        column->want &= ~(unsigned)DC_EXACTLY;
        DC_TRY(dc_field_read(layout, layout->index, tile, error));
    }
    for (size_t slot = 0; slot < tile.count[0]; slot++) {
        double index = column->numbers[slot];
        bool valid = index >= 0 && index < (double)table->instance_count && index == floor(index);
        if (!valid && !isnan(index) && !is_vacant(layout, slot))
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: '%s' has the index %g, but the %zu trajectories are numbered from "
                           "0. Correct it, or take it as the drifters' id with --id-var",
                           table->name, column->name, index, table->instance_count);
        instances[slot] = (uint32_t)(valid ? (size_t)index : table->instance_count);
    }
    return DC_OK;
}

static enum dc_status find_instances(struct dc_layout *layout, struct dc_tile tile,
                                     struct dc_error *error)
{
    uint32_t *instances =
        dc_byte_buffer_renew(&layout->slot_instances, layout->table.rows * sizeof *instances);
    layout->table.instances = instances;
    DC_TRY(DC_ALLOCATED(instances));
    if (layout->table.is_ragged)
        return (layout->counts != DC_NO_COLUMN ? instances_by_counts : instances_by_index)(
            layout, tile, instances, error);
    for (size_t row = 0; row < tile.count[0]; row++)
        for (size_t column = 0; column < tile.count[1]; column++)
            *instances++ = layout->table.is_grid ? (uint32_t)(tile.start[0] + row) : 0;
    return DC_OK;
}

static enum dc_status number_rows(struct dc_layout *layout, struct dc_tile tile)
{
    const struct dc_field *anchor = &layout->fields[layout->anchor];
    struct dc_table *table = &layout->table;
    uint64_t *numbers = dc_byte_buffer_renew(&layout->slot_numbers, table->rows * sizeof *numbers);
    table->row_numbers = numbers;
    for (size_t slot = 0; numbers && slot < table->rows; slot++) {
        const size_t at[] = {tile.start[0] + slot / tile.count[1],
                             tile.start[1] + slot % tile.count[1]};
        numbers[slot] = 0;
        for (int i = 0; i < anchor->variable->ndims; i++)
            if (anchor->placement.axes[i] >= 0)
                numbers[slot] =
                    numbers[slot] * anchor->variable->lengths[i] + at[anchor->placement.axes[i]];
    }
    return DC_ALLOCATED(numbers);
}

enum dc_status dc_layout_next(struct dc_table *table, struct dc_error *error)
{
    struct dc_layout *layout = (struct dc_layout *)table;
    struct dc_tile tile;
    table->share = dc_tiling_share(&layout->tiling);
    table->rows = dc_tiling_next(&layout->tiling, &tile) ? tile.count[0] * tile.count[1] : 0;
    table->instances = NULL;
    if (table->rows == 0)
        return DC_OK;
    /* Where no column needs them, counts or an index that are broken need not stop the reading. */
    bool needs_instances = table->wants_instances;
    for (size_t i = 0; i < layout->catalog.count; i++) {
        const struct dc_column *column = &table->columns[i];
        enum dc_status status = column->want ? dc_field_read(layout, i, tile, error) : DC_OK;
        DC_TRY(status == DC_ERROR_INPUT && !(column->want & DC_WANTED) ? DC_OK : status);
        needs_instances |= column->want && column->by_instance;
    }
    if (needs_instances)
        DC_TRY(find_instances(layout, tile, error));
    return table->wants_row_numbers ? number_rows(layout, tile) : DC_OK;
}
