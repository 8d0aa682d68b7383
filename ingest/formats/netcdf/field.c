/* Reads one variable over a tile of the grid, as texts or as the numbers that it means. */
#include "ingest/formats/netcdf/reader.h"

#include "base/decimal.h"
#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A tile of wider texts would take over 64 MiB, and no id or date is so long. */
#define MOST_TEXT_WIDTH 1024

/* Returns what the library leaves where nothing was written. By the NetCDF User's Guide, bytes have
 * no such value. That of int64 is the same double as numpy's "not a time", so it catches that
 * too. */
static double default_fill(nc_type type)
{
    static const double fills[] = {
        [NC_BYTE] = NAN,
        [NC_CHAR] = NAN,
        [NC_SHORT] = NC_FILL_SHORT,
        [NC_INT] = NC_FILL_INT,
        [NC_FLOAT] = NC_FILL_FLOAT,
        [NC_DOUBLE] = NC_FILL_DOUBLE,
        [NC_UBYTE] = NAN,
        [NC_USHORT] = NC_FILL_USHORT,
        [NC_UINT] = NC_FILL_UINT,
        [NC_INT64] = (double)NC_FILL_INT64,
        [NC_UINT64] = (double)NC_FILL_UINT64,
        [NC_STRING] = NAN,
    };
    return fills[type];
}

static bool is_fill(const struct dc_unpacking *unpacking, double stored)
{
    for (size_t i = 0; i < unpacking->fill_count; i++)
        if (stored == unpacking->fills[i])
            return true;
    return false;
}

static void read_fills(int group, const struct dc_variable *variable,
                       struct dc_unpacking *unpacking)
{
    double fills[DC_MOST_FILLS];
    size_t count = dc_attribute_numbers(group, variable->id, "_FillValue", fills, 1);
    unpacking->declares_fill = count > 0 && !isnan(fills[0]);
    if (count == 0 || (variable->type != NC_SHORT && variable->type != NC_USHORT))
        fills[count++] = default_fill(variable->type);
    /* Zarr's default is 0, and version 3 has no way to say that there is none. */
    if (dc_attribute_numbers(group, variable->id, DC_ZARR_FILL_NAME, fills + count, 1)) {
        unpacking->zero_fill = fills[count] == 0;
        count += !unpacking->zero_fill;
    }
    count += dc_attribute_numbers(group, variable->id, "missing_value", fills + count,
                                  DC_MOST_FILLS - count);
    for (size_t i = 0; i < count; i++) {
        bool narrow = variable->type == NC_FLOAT && fabs(fills[i]) <= NC_MAX_FLOAT;
        double fill = narrow ? (float)fills[i] : fills[i];
        if (!isnan(fill) && !is_fill(unpacking, fill))
            unpacking->fills[unpacking->fill_count++] = fill;
    }
}

/* Reads a scale or an offset. A float of 0.01 was meant as 0.01: as it stands, it would put 9000
 * beyond the pole. */
static void read_packing(int group, int variable, const char *name, double *value)
{
    nc_type type = NC_NAT;
    if (dc_attribute_numbers(group, variable, name, value, 1) == 0)
        return;
    if (nc_inq_atttype(group, variable, name, &type) == NC_NOERR && type == NC_FLOAT) {
        char text[32];
        (void)snprintf(text, sizeof text, "%.6g", *value);
        double meant = strtod(text, NULL);
        *value = (float)meant == (float)*value ? meant : *value;
    }
}

/* Valid ranges are wrong too often to be applied to plain values. Among packed integers, and in
 * their own type, they are the only thing that tells a code from a position. */
static void read_valid_range(int group, const struct dc_variable *variable,
                             struct dc_unpacking *unpacking)
{
    static const struct {
        const char *name;
        size_t first;
        size_t count;
    } bounds[] = {{"valid_range", 0, 2}, {"valid_min", 0, 1}, {"valid_max", 1, 1}};
    if (variable->type == NC_FLOAT || variable->type == NC_DOUBLE || unpacking->unsigned_range > 0)
        return;
    for (size_t i = 0; i < DC_COUNT(bounds); i++) {
        nc_type type = NC_NAT;
        if (nc_inq_atttype(group, variable->id, bounds[i].name, &type) == NC_NOERR &&
            type == variable->type)
            (void)dc_attribute_numbers(group, variable->id, bounds[i].name,
                                       unpacking->valid + bounds[i].first, bounds[i].count);
    }
}

static struct dc_unpacking read_unpacking(int group, const struct dc_variable *variable)
{
    struct dc_unpacking unpacking = {.valid = {-INFINITY, INFINITY}, .scale = 1};
    if (dc_variable_is_text(variable))
        return unpacking;
    read_fills(group, variable, &unpacking);
    char text[DC_ATTRIBUTE_BYTES];
    if (variable->type <= NC_INT &&
        dc_attribute_text(group, variable->id, "_Unsigned", text, sizeof text) &&
        strcasecmp(text, "true") == 0)
        unpacking.unsigned_range =
            variable->type == NC_BYTE ? 0x1p8 : (variable->type == NC_SHORT ? 0x1p16 : 0x1p32);
    read_packing(group, variable->id, "scale_factor", &unpacking.scale);
    read_packing(group, variable->id, "add_offset", &unpacking.offset);
    if (unpacking.scale != 1 || unpacking.offset != 0)
        read_valid_range(group, variable, &unpacking);
    return unpacking;
}

static void unpack(struct dc_unpacking unpacking, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double value = values[i] < 0 ? values[i] + unpacking.unsigned_range : values[i];
        bool valid = value >= unpacking.valid[0] && value <= unpacking.valid[1];
        values[i] = valid ? value * unpacking.scale + unpacking.offset : NAN;
    }
}

static void apply_unpacking(const struct dc_unpacking *unpacking, double *values, size_t count)
{
    for (size_t fill = 0; fill < unpacking->fill_count; fill++) {
        double missing = unpacking->fills[fill];
        for (size_t i = 0; i < count; i++)
            if (values[i] == missing)
                values[i] = NAN;
    }
    if (unpacking->scale != 1 || unpacking->offset != 0 || unpacking->unsigned_range > 0)
        unpack(*unpacking, values, count);
}

/* The part of a variable under a tile. */
struct slab {
    size_t start[DC_MOST_DIMS + 1];
    size_t count[DC_MOST_DIMS + 1];
    size_t size;
    size_t strides[2]; /* between its values, along the grid's axes */
};

static void free_strings(struct dc_field *field)
{
    if (field->string_count > 0)
        (void)nc_free_string(field->string_count, (void *)field->stored.bytes);
    field->string_count = 0;
}

void dc_field_free(struct dc_field *field)
{
    free_strings(field);
    free(field->stored.bytes);
    free(field->spelled.bytes);
    free(field->items.bytes);
    free(field->spread.bytes);
}

static struct slab slab_under(const struct dc_field *field, struct dc_tile tile)
{
    const struct dc_variable *variable = field->variable;
    struct slab slab = {.size = 1};
    slab.count[variable->ndims] = variable->width;
    for (int i = variable->ndims - 1; i >= 0; i--) {
        int axis = field->placement.axes[i];
        slab.count[i] = 1;
        if (axis >= 0) {
            slab.start[i] = tile.start[axis];
            slab.count[i] = tile.count[axis];
            slab.strides[axis] = slab.size;
            slab.size *= tile.count[axis];
        }
    }
    return slab;
}

static enum dc_status get_values(const struct dc_catalog *catalog, const struct dc_field *field,
                                 struct dc_tile tile, bool as_doubles, void *values,
                                 struct dc_error *error)
{
    struct slab slab = slab_under(field, tile);
    if (catalog->dataset->zarr)
        return dc_zarr_read(catalog, field->variable, slab.start, slab.count, as_doubles, values,
                            error);
    int id = field->variable->id;
    int code = as_doubles ? nc_get_vara_double(catalog->group, id, slab.start, slab.count, values)
                          : nc_get_vara(catalog->group, id, slab.start, slab.count, values);
    /* The library reports an infinity as out of range, and converts everything else. */
    if (code == NC_NOERR || code == NC_ERANGE)
        return DC_OK;
    char what[NC_MAX_NAME + 16];
    (void)snprintf(what, sizeof what, "variable '%s'", field->variable->name);
    return dc_dataset_check(catalog->dataset, code, what, error);
}

/* All instances come a tile at a time, since HDF5 takes memory for each chunk of one call. */
static enum dc_status get_instances(const struct dc_layout *layout, const struct dc_field *field,
                                    bool as_doubles, size_t item_bytes, struct dc_error *error)
{
    const struct dc_catalog *catalog = &layout->catalog;
    struct dc_tiling tiling =
        dc_tiling_plan(catalog->group, &layout->instances, field->variable, 0, 1);
    dc_tiling_cache(&tiling, catalog->group, field->variable, &field->placement);
    for (struct dc_tile tile; dc_tiling_next(&tiling, &tile);) {
        DC_TRY(dc_monitor_check(layout->table.input->monitor, error));
        DC_TRY(get_values(catalog, field, tile, as_doubles,
                          field->stored.bytes + tile.start[0] * item_bytes, error));
    }
    return DC_OK;
}

/* Turns stored 64-bit integers into doubles. If one has more digits than a double holds, it changes
 * nothing and returns false. */
static bool narrow(struct dc_field *field, size_t count)
{
    bool is_signed = field->variable->type == NC_INT64;
    const long long *wholes = (void *)field->stored.bytes;
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < count; i++) {
            double value = is_signed ? (double)wholes[i] : (double)(unsigned long long)wholes[i];
            if (pass == 1)
                memcpy(field->stored.bytes + i * sizeof value, &value, sizeof value);
            else if (fabs(value) >= 0x1p53 && !is_fill(&field->unpacking, value))
                return false;
        }
    return true;
}

static struct dc_cell text_at(struct dc_field *field, size_t i)
{
    const struct dc_variable *variable = field->variable;
    const char *text = (char *)field->stored.bytes + i * variable->width;
    if (variable->type == NC_CHAR)
        return dc_cell_trim(text, text + strnlen(text, variable->width));
    if (variable->type == NC_STRING) {
        text = ((char **)(void *)field->stored.bytes)[i];
        return text ? dc_cell_trim(text, text + strlen(text)) : (struct dc_cell){"", 0};
    }
    long long whole = ((long long *)(void *)field->stored.bytes)[i];
    char *digits = (char *)field->spelled.bytes + i * DC_NUMBER_TEXT_BYTES;
    bool is_signed = variable->type == NC_INT64;
    if (is_fill(&field->unpacking, is_signed ? (double)whole : (double)(unsigned long long)whole))
        return (struct dc_cell){"", 0};
    return (struct dc_cell){
        digits, (size_t)snprintf(digits, DC_NUMBER_TEXT_BYTES, is_signed ? "%lld" : "%llu", whole)};
}

/* Turns `count` stored values into the column's, and puts a missing one after them. */
static enum dc_status interpret(struct dc_field *field, size_t count, bool as_doubles,
                                struct dc_column *column)
{
    if (!column->is_text && (as_doubles || narrow(field, count))) {
        double *numbers = (void *)field->stored.bytes;
        apply_unpacking(&field->unpacking, numbers, count);
        numbers[count] = NAN;
        column->numbers = numbers;
        return DC_OK;
    }
    struct dc_cell *texts = dc_byte_buffer_renew(&field->items, (count + 1) * sizeof *texts);
    DC_TRY(DC_ALLOCATED(texts));
    if (!column->is_text)
        DC_TRY(DC_ALLOCATED(dc_byte_buffer_renew(&field->spelled, count * DC_NUMBER_TEXT_BYTES)));
    for (size_t i = 0; i < count; i++)
        texts[i] = text_at(field, i);
    texts[count] = (struct dc_cell){"", 0};
    column->texts = texts;
    return DC_OK;
}

/* Repeats the values along an axis that the variable lacks, or turns them. */
static enum dc_status spread(struct dc_field *field, struct dc_tile tile, struct dc_column *column)
{
    struct slab slab = slab_under(field, tile);
    if ((tile.count[0] == 1 || slab.strides[0] == tile.count[1]) &&
        (tile.count[1] == 1 || slab.strides[1] == 1))
        return DC_OK;
    void *all = dc_byte_buffer_renew(&field->spread,
                                     tile.count[0] * tile.count[1] *
                                         (column->texts ? sizeof(struct dc_cell) : sizeof(double)));
    double *numbers = all;
    struct dc_cell *texts = all;
    for (size_t row = 0; all && row < tile.count[0]; row++)
        for (size_t i = 0, at = row * slab.strides[0]; i < tile.count[1];
             i++, at += slab.strides[1])
            if (column->texts)
                *texts++ = column->texts[at];
            else
                *numbers++ = column->numbers[at];
    column->numbers = column->numbers ? all : NULL;
    column->texts = column->texts ? all : NULL;
    return DC_ALLOCATED(all);
}

static void prepare(struct dc_layout *layout, struct dc_field *field, struct dc_column *column)
{
    field->unpacking = read_unpacking(layout->catalog.group, field->variable);
    column->has_fill = field->unpacking.declares_fill;
    column->has_weak_fill = field->unpacking.zero_fill;
    column->weak_fill = field->unpacking.offset;
    if (!column->by_instance)
        dc_tiling_cache(&layout->tiling, layout->catalog.group, field->variable, &field->placement);
}

enum dc_status dc_field_read(struct dc_layout *layout, size_t column, struct dc_tile tile,
                             struct dc_error *error)
{
    struct dc_field *field = &layout->fields[column];
    struct dc_column *own = &layout->table.columns[column];
    const struct dc_variable *variable = field->variable;
    if (field->is_ready && own->by_instance)
        return DC_OK;
    if (!field->is_ready)
        prepare(layout, field, own);
    own->numbers = NULL;
    own->texts = NULL;
    if (variable->width > MOST_TEXT_WIDTH)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: variable '%s' declares texts of %zu characters, and the limit is %d. "
                       "Name another with --id-var or --time-var",
                       layout->table.name, variable->name, variable->width, MOST_TEXT_WIDTH);
    bool is_long = variable->type == NC_INT64 || variable->type == NC_UINT64;
    bool as_doubles = !own->is_text && !(is_long && own->want & DC_EXACTLY);
    size_t count = own->by_instance ? layout->instances.lengths[0] : slab_under(field, tile).size;
    size_t item_bytes = variable->type == NC_CHAR     ? variable->width
                        : variable->type == NC_STRING ? sizeof(char *)
                                                      : sizeof(double);
    free_strings(field);
    if (!dc_byte_buffer_renew(&field->stored, (count + 1) * item_bytes))
        return DC_ERROR_MEMORY;
    if (variable->type == NC_STRING) {
        memset(field->stored.bytes, 0, field->stored.size);
        field->string_count = count;
    }
    DC_TRY(own->by_instance
               ? get_instances(layout, field, as_doubles, item_bytes, error)
               : get_values(&layout->catalog, field, tile, as_doubles, field->stored.bytes, error));
    field->is_ready = true;
    DC_TRY(interpret(field, count, as_doubles, own));
    return own->by_instance ? DC_OK : spread(field, tile, own);
}
