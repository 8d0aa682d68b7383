/* Lists the variables of a group, and reads their attributes. */
#include "ingest/formats/netcdf/reader.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "ingest/files/lines.h"

#include <stdio.h>
#include <string.h>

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
