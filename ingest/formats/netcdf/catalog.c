#include "ingest/formats/netcdf/catalog.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "ingest/files/lines.h"
#include "ingest/formats/netcdf/zarr.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* The library hands over an attribute only as a whole. Longer ones are taken as absent. */
#define MOST_ATTRIBUTE_BYTES 8192

static bool read_attribute(int group, int variable, const char *name,
                           char text[MOST_ATTRIBUTE_BYTES])
{
    nc_type type = NC_NAT;
    size_t length = 0;
    if (nc_inq_att(group, variable, name, &type, &length) != NC_NOERR)
        return false;
    if (type == NC_CHAR && length < MOST_ATTRIBUTE_BYTES) {
        text[length] = '\0';
        return nc_get_att_text(group, variable, name, text) == NC_NOERR;
    }
    char *string = NULL;
    if (type == NC_STRING && length == 1 &&
        nc_get_att_string(group, variable, name, &string) == NC_NOERR) {
        (void)snprintf(text, MOST_ATTRIBUTE_BYTES, "%s", string ? string : "");
        (void)nc_free_string(1, &string);
        return true;
    }
    double numbers[MOST_ATTRIBUTE_BYTES / DC_NUMBER_TEXT_BYTES - 1];
    if (length > DC_COUNT(numbers) || nc_get_att_double(group, variable, name, numbers) != NC_NOERR)
        return false;
    for (size_t i = 0; i < length; i++) {
        text += strlen(dc_number_format(numbers[i], text));
        *text++ = ' ';
    }
    *text = '\0';
    return true;
}

bool dc_attribute_text(int group, int variable, const char *name, char *text, size_t capacity)
{
    char whole[MOST_ATTRIBUTE_BYTES];
    const char *found = read_attribute(group, variable, name, whole) ? dc_trim_blanks(whole) : "";
    size_t length = strnlen(found, capacity - 1);
    while (length > 0 && ((unsigned char)found[length] & 0xC0) == 0x80)
        length--;
    memcpy(text, found, length);
    text[length] = '\0';
    return length > 0;
}

size_t dc_attribute_numbers(int group, int variable, const char *name, double *numbers,
                            size_t capacity)
{
    nc_type type = NC_NAT;
    size_t count = 0;
    if (nc_inq_att(group, variable, name, &type, &count) != NC_NOERR)
        return 0;
    if (type != NC_CHAR && type != NC_STRING)
        return count <= capacity && nc_get_att_double(group, variable, name, numbers) == NC_NOERR
                   ? count
                   : 0;
    char text[DC_ATTRIBUTE_BYTES];
    return capacity > 0 && dc_attribute_text(group, variable, name, text, sizeof text) &&
           dc_number_parse(text, strcspn(text, "fF"), '.', numbers);
}

/* Argo keeps its quality flags as one character a fix, along a dimension that numbers have too. */
static bool is_dimension_of_numbers(int group, int dimension)
{
    nc_type type = NC_NAT;
    int ndims = 0, dimensions[NC_MAX_VAR_DIMS];
    for (int id = 0; nc_inq_var(group, id, NULL, &type, &ndims, dimensions, NULL) == NC_NOERR; id++)
        if (type != NC_CHAR && ndims == 1 && dimensions[0] == dimension)
            return true;
    return false;
}

static int read_shape(int group, struct dc_variable *variable)
{
    int code = nc_inq_var(group, variable->id, variable->name, &variable->type, NULL,
                          variable->dimensions, NULL);
    for (int i = 0; i < variable->ndims && code == NC_NOERR; i++)
        code = nc_inq_dimlen(group, variable->dimensions[i], &variable->lengths[i]);
    variable->width = 1;
    if (variable->type == NC_CHAR && variable->ndims > 0 &&
        !(variable->ndims == 1 && (strstr(variable->name, "QC") || strstr(variable->name, "qc") ||
                                   is_dimension_of_numbers(group, variable->dimensions[0]))))
        variable->width = variable->lengths[--variable->ndims];
    variable->size = 1;
    for (int i = 0; i < variable->ndims; i++)
        variable->size *= (double)variable->lengths[i];
    return code;
}

static enum dc_status add_variable(struct dc_catalog *catalog, int id, struct dc_error *error)
{
    DC_TRY(DC_RESERVE(catalog->variables, catalog->capacity, catalog->count + 1));
    struct dc_variable *variable = &catalog->variables[catalog->count];
    *variable = (struct dc_variable){.id = id};
    int code = nc_inq_varndims(catalog->group, id, &variable->ndims);
    if (code == NC_NOERR && variable->ndims <= DC_MOST_DIMS)
        code = read_shape(catalog->group, variable);
    DC_TRY(dc_dataset_check(catalog->dataset, code, "its variables", error));
    catalog->count += variable->type >= NC_BYTE && variable->type <= NC_STRING;
    return DC_OK;
}

/* Describing all 50 variables of one of NOAA's per-drifter files would double the time that it
 * takes. So where a file has their names and shapes, only variables of the usual names are listed.
 */
static enum dc_status try_noaa_drifter(struct dc_catalog *catalog, struct dc_error *error)
{
    enum {
        ID,
        LON,
        LAT,
        TIME,
        NEEDED
    };
    static const char *const names[] = {
        "ID",          "longitude",   "latitude", "time",   "drogue_lost_date", "drogue_status",
        "POSITION_QC", "position_qc", "TIME_QC",  "time_qc"};
    const struct dc_input_options *options = catalog->dataset->input->options;
    int id = 0;
    if (dc_input_options_variable(options, 0) || options->id_var || options->time_var ||
        options->lat_var || options->lon_var ||
        nc_inq_varid(catalog->group, "rowsize", &id) != NC_NOERR)
        return DC_OK;
    for (size_t i = 0; i < DC_COUNT(names) && catalog->count >= DC_MIN(i, NEEDED); i++)
        if (nc_inq_varid(catalog->group, names[i], &id) == NC_NOERR)
            DC_TRY(add_variable(catalog, id, error));
    const struct dc_variable *found = catalog->variables;
    bool fits = catalog->count >= NEEDED && found[ID].size == 1 && found[LON].ndims == 2 &&
                found[LON].lengths[0] == 1 && found[LAT].size == found[LON].size &&
                found[TIME].size == found[LON].size;
    if (!fits || (catalog->count == NEEDED && options->drogue != DC_DROGUE_ANY))
        catalog->count = 0;
    return DC_OK;
}

enum dc_status dc_catalog_read(const struct dc_dataset *dataset, int group,
                               struct dc_catalog *catalog, struct dc_error *error)
{
    *catalog = (struct dc_catalog){.dataset = dataset, .group = group};
    DC_TRY(try_noaa_drifter(catalog, error));
    int count = 0;
    if (catalog->count == 0)
        DC_TRY(dc_dataset_check(dataset, nc_inq_nvars(group, &count), "its variables", error));
    for (int id = 0; id < count; id++)
        DC_TRY(add_variable(catalog, id, error));
    return DC_OK;
}

bool dc_variable_is_text(const struct dc_variable *variable)
{
    return variable->type == NC_CHAR || variable->type == NC_STRING;
}

bool dc_variable_has_dimension(const struct dc_variable *variable, int dimension)
{
    for (int i = 0; i < variable->ndims; i++)
        if (variable->dimensions[i] == dimension)
            return true;
    return false;
}

/* What the library leaves where nothing was written. By the NetCDF User's Guide, bytes have no
 * such value. That of int64 also stands for numpy's "not a time", which is the same double. */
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
        if (!isnan(fill) && !dc_unpacking_is_fill(unpacking, fill))
            unpacking->fills[unpacking->fill_count++] = fill;
    }
}

/* A float of 0.01 was meant as 0.01: as it stands, it would put 9000 beyond the pole. */
static bool read_packing(int group, int variable, const char *name, double *value)
{
    nc_type type = NC_NAT;
    if (dc_attribute_numbers(group, variable, name, value, 1) == 0)
        return false;
    if (nc_inq_atttype(group, variable, name, &type) == NC_NOERR && type == NC_FLOAT) {
        char text[32];
        (void)snprintf(text, sizeof text, "%.6g", *value);
        double meant = strtod(text, NULL);
        *value = (float)meant == (float)*value ? meant : *value;
    }
    return true;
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

struct dc_unpacking dc_unpacking_read(int group, const struct dc_variable *variable)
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
    (void)read_packing(group, variable->id, "scale_factor", &unpacking.scale);
    (void)read_packing(group, variable->id, "add_offset", &unpacking.offset);
    if (unpacking.scale != 1 || unpacking.offset != 0)
        read_valid_range(group, variable, &unpacking);
    return unpacking;
}

bool dc_unpacking_is_fill(const struct dc_unpacking *unpacking, double stored)
{
    for (size_t i = 0; i < unpacking->fill_count; i++)
        if (stored == unpacking->fills[i])
            return true;
    return false;
}

static void unpack(struct dc_unpacking unpacking, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double value = values[i] < 0 ? values[i] + unpacking.unsigned_range : values[i];
        bool valid = value >= unpacking.valid[0] && value <= unpacking.valid[1];
        values[i] = valid ? value * unpacking.scale + unpacking.offset : NAN;
    }
}

void dc_unpacking_apply(const struct dc_unpacking *unpacking, double *values, size_t count)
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
