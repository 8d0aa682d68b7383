/* Describes a Zarr folder as a NetCDF file in memory, and reads its values through GDAL. */
#include "ingest/formats/netcdf/reader.h"

#include "base/memory.h"
#include "gdal/scope.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <netcdf_mem.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CONVERT                                                                                    \
    "convert it: python -c \"import sys, xarray; "                                                 \
    "xarray.open_zarr(sys.argv[1]).to_netcdf('tracks.nc')\" FOLDER"

static enum dc_status refuse(const char *path, const char *reason, struct dc_error *error)
{
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s is a Zarr folder that GDAL %s cannot read (%s). Use a GDAL that can, "
                   "or " CONVERT,
                   path, GDALVersionInfo("RELEASE_NAME"), reason);
}

/* Links are not followed into folders, so it ends. NOLINTNEXTLINE(misc-no-recursion) */
double dc_zarr_bytes(const char *path, double enough)
{
    double bytes = 0;
    DIR *folder = enough > 0 ? opendir(path) : NULL;
    for (const struct dirent *entry; folder && bytes < enough && (entry = readdir(folder));) {
        char inner[PATH_MAX];
        struct stat facts;
        if (entry->d_name[0] == '.' ||
            snprintf(inner, sizeof inner, "%s/%s", path, entry->d_name) >= PATH_MAX ||
            lstat(inner, &facts) != 0)
            continue;
        if (S_ISDIR(facts.st_mode))
            bytes += dc_zarr_bytes(inner, enough - bytes);
        else if (stat(inner, &facts) == 0)
            bytes += S_ISDIR(facts.st_mode) ? enough : (double)facts.st_size;
    }
    if (folder)
        (void)closedir(folder);
    return bytes;
}

#define NO_DRIVER "it lacks the Zarr driver, which came with 3.4"

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 4, 0)

#define VERSION_3 "version 3 needs GDAL 3.11, and with shards or text 3.13"
/* Symbolic links can make groups nest without end. */
#define MOST_DEPTH 16

struct array {
    int group, variable;
    GDALMDArrayH handle;
};

struct dc_zarr {
    const char *name;
    bool is_version_3;
    GDALDatasetH dataset;
    struct array *arrays;
    size_t count, capacity;
    struct dc_zarr_fault *faults;
    size_t fault_count, fault_capacity;
};

static bool is_before(int major, int minor)
{
    return strtol(GDALVersionInfo("VERSION_NUM"), NULL, 10) < GDAL_COMPUTE_VERSION(major, minor, 0);
}

/* Releases the type. Returns NC_NAT for a complex or compound one. */
static nc_type type_of(GDALExtendedDataTypeH type)
{
    static const struct {
        const char *name;
        nc_type type;
    } types[] = {
        {"Byte", NC_UBYTE},    {"Int8", NC_BYTE},     {"Int16", NC_SHORT},    {"UInt16", NC_USHORT},
        {"Int32", NC_INT},     {"UInt32", NC_UINT},   {"Int64", NC_INT64},    {"UInt64", NC_UINT64},
        {"Float16", NC_FLOAT}, {"Float32", NC_FLOAT}, {"Float64", NC_DOUBLE},
    };
    nc_type found = GDALExtendedDataTypeGetClass(type) == GEDTC_STRING ? NC_STRING : NC_NAT;
    const char *name = GDALGetDataTypeName(GDALExtendedDataTypeGetNumericDataType(type));
    for (size_t i = 0; name && i < DC_COUNT(types); i++)
        if (strcmp(name, types[i].name) == 0)
            found = types[i].type;
    GDALExtendedDataTypeRelease(type);
    return found;
}

/* NetCDF refuses some names and values, but the layout needs none of those. */
static enum dc_status mind_memory(int code)
{
    return code == NC_ENOMEM ? DC_ERROR_MEMORY : DC_OK;
}

/* In version 3, xarray writes a float's _FillValue as a little-endian double in Base64. */
static bool decode_double(const char *text, double *value)
{
    GByte bytes[13];
    if (strlen(text) + 1 != sizeof bytes ||
        CPLBase64DecodeInPlace(memcpy(bytes, text, sizeof bytes)) != sizeof *value)
        return false;
    CPL_LSBPTR64(bytes);
    memcpy(value, bytes, sizeof *value);
    return true;
}

static enum dc_status copy_attribute(GDALAttributeH attribute, int group, int variable,
                                     nc_type own_type)
{
    const char *name = GDALAttributeGetName(attribute);
    nc_type type = type_of(GDALAttributeGetDataType(attribute));
    if (strcmp(name, "_FillValue") == 0)
        name = DC_ZARR_FILL_NAME;
    if (type == NC_STRING) {
        const char *text = GDALAttributeReadAsString(attribute);
        double fill = 0;
        if (text && strcmp(name, DC_ZARR_FILL_NAME) == 0 && decode_double(text, &fill))
            return mind_memory(nc_put_att_double(group, variable, name, NC_DOUBLE, 1, &fill));
        return text ? mind_memory(nc_put_att_text(group, variable, name, strlen(text), text))
                    : DC_OK;
    }
    /* JSON has no types, and a valid range counts only in that of its variable. */
    bool is_range = strncmp(name, "valid_", 6) == 0 && type != NC_DOUBLE && own_type != NC_STRING;
    size_t count = 0;
    double *values = GDALAttributeReadAsDoubleArray(attribute, &count);
    int code = values ? nc_put_att_double(group, variable, name, is_range ? own_type : NC_DOUBLE,
                                          count, values)
                      : NC_NOERR;
    CPLFree(values);
    return mind_memory(code);
}

/* Releases the attributes. */
static enum dc_status copy_attributes(GDALAttributeH *attributes, size_t count, int group,
                                      int variable, nc_type type)
{
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < count; i++)
        DC_THEN(status, copy_attribute(attributes[i], group, variable, type));
    GDALReleaseAttributes(attributes, count);
    return status;
}

/* GDAL takes the units, the fill value and the packing out of the attributes, so they are put
 * back. */
static enum dc_status copy_unpacking(struct array array)
{
    static const struct {
        const char *name;
        double (*get)(GDALMDArrayH, int *);
    } numbers[] = {{DC_ZARR_FILL_NAME, GDALMDArrayGetNoDataValueAsDouble},
                   {"scale_factor", GDALMDArrayGetScale},
                   {"add_offset", GDALMDArrayGetOffset}};
    const char *units = GDALMDArrayGetUnit(array.handle);
    if (*units)
        DC_TRY(mind_memory(
            nc_put_att_text(array.group, array.variable, "units", strlen(units), units)));
    for (size_t i = 0; i < DC_COUNT(numbers); i++) {
        int present = FALSE;
        double value = numbers[i].get(array.handle, &present);
        if (present)
            DC_TRY(mind_memory(nc_put_att_double(array.group, array.variable, numbers[i].name,
                                                 NC_DOUBLE, 1, &value)));
    }
    return DC_OK;
}

/* Dimensions that have no name, which GDAL calls dim0 and so on, are one if their lengths are. */
static int find_dimension(int group, GDALDimensionH dimension, int *id)
{
    char name[NC_MAX_NAME + 1];
    size_t length = (size_t)GDALDimensionGetSize(dimension), known = 0;
    (void)snprintf(name, sizeof name, "%s", GDALDimensionGetName(dimension));
    if (nc_inq_dimid(group, name, id) == NC_NOERR &&
        nc_inq_dimlen(group, *id, &known) == NC_NOERR && known != length)
        (void)snprintf(name, sizeof name, "length_%zu", length);
    return nc_inq_dimid(group, name, id) == NC_NOERR ? NC_NOERR
                                                     : nc_def_dim(group, name, length, id);
}

static int define_variable(struct array *array, nc_type type)
{
    size_t ndims = 0, chunks[DC_MOST_DIMS];
    int ids[DC_MOST_DIMS];
    GDALDimensionH *dimensions = GDALMDArrayGetDimensions(array->handle, &ndims);
    GUInt64 *sizes = GDALMDArrayGetBlockSize(array->handle, &ndims);
    int code = ndims <= DC_MOST_DIMS && type != NC_NAT ? NC_NOERR : NC_EBADTYPE;
    for (size_t i = 0; i < ndims && code == NC_NOERR; i++) {
        code = find_dimension(array->group, dimensions[i], &ids[i]);
        chunks[i] = (size_t)DC_MAX(1, DC_MIN(sizes[i], GDALDimensionGetSize(dimensions[i])));
    }
    GDALReleaseDimensions(dimensions, ndims);
    CPLFree(sizes);
    if (code == NC_NOERR)
        code = nc_def_var(array->group, GDALMDArrayGetName(array->handle), type, (int)ndims, ids,
                          &array->variable);
    /* Without it reading is only slower. */
    if (code == NC_NOERR && ndims > 0)
        (void)nc_def_var_chunking(array->group, array->variable, NC_CHUNKED, chunks);
    return code;
}

static enum dc_status note_unreadable(struct dc_zarr *zarr, int group, const char *name,
                                      const char *cause)
{
    DC_TRY(DC_RESERVE(zarr->faults, zarr->fault_capacity, zarr->fault_count + 1));
    struct dc_zarr_fault *fault = &zarr->faults[zarr->fault_count++];
    fault->group = group;
    (void)snprintf(fault->name, sizeof fault->name, "%s", name);
    dc_error_set(&fault->reason, "'%s': %s%s", name, cause,
                 zarr->is_version_3 && is_before(3, 13) ? "; " VERSION_3 : "");
    (void)refuse(zarr->name, fault->reason.message, &fault->reason);
    return DC_OK;
}

static enum dc_status describe_array(struct dc_zarr *zarr, struct dc_gdal_scope *scope,
                                     GDALGroupH from, const char *name, int group)
{
    DC_TRY(DC_RESERVE(zarr->arrays, zarr->capacity, zarr->count + 1));
    scope->failed = false;
    struct array *array = &zarr->arrays[zarr->count];
    *array = (struct array){group, -1, GDALGroupOpenMDArray(from, name, NULL)};
    if (!array->handle)
        return note_unreadable(zarr, group, name,
                               scope->failed ? scope->cause : "no reason was given");
    zarr->count++;
    nc_type type = type_of(GDALMDArrayGetDataType(array->handle));
    int code = define_variable(array, type);
    if (code != NC_NOERR) {
        DC_TRY(mind_memory(code));
        return note_unreadable(zarr, group, name, nc_strerror(code));
    }
    DC_TRY(copy_unpacking(*array));
    size_t count = 0;
    GDALAttributeH *attributes = GDALMDArrayGetAttributes(array->handle, &count, NULL);
    return copy_attributes(attributes, count, group, array->variable, type);
}

/* NOLINTNEXTLINE(misc-no-recursion): to MOST_DEPTH. */
static enum dc_status describe_group(struct dc_zarr *zarr, struct dc_gdal_scope *scope,
                                     GDALGroupH from, int group, int depth)
{
    size_t count = 0;
    GDALAttributeH *attributes = GDALGroupGetAttributes(from, &count, NULL);
    enum dc_status status = copy_attributes(attributes, count, group, NC_GLOBAL, NC_STRING);
    char **names = GDALGroupGetMDArrayNames(from, NULL);
    for (int i = 0; status == DC_OK && i < CSLCount(names); i++)
        status = describe_array(zarr, scope, from, names[i], group);
    CSLDestroy(names);
    names = depth < MOST_DEPTH ? GDALGroupGetGroupNames(from, NULL) : NULL;
    for (int i = 0; status == DC_OK && i < CSLCount(names); i++) {
        GDALGroupH inner = GDALGroupOpenGroup(from, names[i], NULL);
        int id = 0;
        if (inner && nc_def_grp(group, names[i], &id) == NC_NOERR)
            status = describe_group(zarr, scope, inner, id, depth + 1);
        GDALGroupRelease(inner);
    }
    CSLDestroy(names);
    GDALGroupRelease(depth == 0 ? from : NULL);
    return status;
}

static enum dc_status open_store(struct dc_dataset *dataset, struct dc_gdal_scope *scope,
                                 const char *path, struct dc_error *error)
{
    struct dc_zarr *zarr = dataset->zarr;
    if (!GDALGetDriverByName("Zarr"))
        return refuse(zarr->name, NO_DRIVER, error);
    zarr->is_version_3 = access(CPLFormFilename(path, "zarr.json", NULL), F_OK) == 0;
    /* Before 3.8, GDAL takes it for an empty folder of a draft of that version. */
    if (zarr->is_version_3 && is_before(3, 8))
        return refuse(zarr->name, VERSION_3, error);
    const char *const drivers[] = {"Zarr", NULL};
    /* The consolidated metadata is stale if a model wrote on, and one odd array spoils all of it.
     */
    const char *const options[] = {"USE_ZMETADATA=NO", NULL};
    zarr->dataset = GDALOpenEx(path, GDAL_OF_MULTIDIM_RASTER, drivers, options, NULL);
    GDALGroupH root = zarr->dataset ? GDALDatasetGetRootGroup(zarr->dataset) : NULL;
    if (!root)
        return refuse(zarr->name,
                      zarr->is_version_3 && is_before(3, 11) ? VERSION_3
                      : scope->failed                        ? scope->cause
                                                             : "no reason was given",
                      error);
    int id = -1;
    int code = nc_create_mem("zarr", NC_NETCDF4, 0, &id);
    if (code != NC_NOERR) {
        GDALGroupRelease(root);
        return dc_dataset_check(dataset, code, "it", error);
    }
    dataset->root = id;
    enum dc_status status = describe_group(zarr, scope, root, id, 0);
    scope->failed = false; /* arrays that are not needed may be of any kind */
    return status;
}

enum dc_status dc_zarr_open(struct dc_dataset *dataset, struct dc_error *error)
{
    const struct dc_open_input *input = dataset->input;
    if (!(dataset->zarr = dc_alloc_zero(1, sizeof *dataset->zarr)))
        return DC_ERROR_MEMORY;
    dataset->zarr->name = input->name;
    /* With "/." or "./" in front, no name can pass for one of GDAL's remote ones. */
    char *path = dc_text_format("%s%s", input->path[0] == '/' ? "/." : "./", input->path);
    DC_TRY(DC_ALLOCATED(path));
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_READ, input->name);
    enum dc_status status = open_store(dataset, &scope, path, error);
    free(path);
    return dc_gdal_leave(&scope, status, error);
}

void dc_zarr_close(struct dc_zarr *zarr)
{
    if (!zarr)
        return;
    for (size_t i = 0; i < zarr->count; i++)
        GDALMDArrayRelease(zarr->arrays[i].handle);
    free(zarr->faults);
    dc_gdal_abandon(&zarr->dataset, 1);
    free(zarr->arrays);
    free(zarr);
}

static bool has_chunk(const char *folder, const size_t *chunk, int ndims)
{
    for (const char *separator = "./"; *separator; separator++) {
        char path[PATH_MAX];
        int length = snprintf(path, sizeof path, "%s", folder);
        for (int i = 0; i < ndims && length < PATH_MAX; i++)
            length += snprintf(path + length, sizeof path - (size_t)length, "%c%zu",
                               i > 0 ? *separator : '/', chunk[i]);
        if (access(path, F_OK) == 0)
            return true;
    }
    return false;
}

/* In version 2 an array need have no fill value, and GDAL then reads an absent chunk as zeros.
 * Plain integers are left so, since some writers leave out a chunk of counts or flags that is all
 * zeros. */
static void clear_absent_chunks(const struct dc_catalog *catalog,
                                const struct dc_variable *variable, GDALMDArrayH handle,
                                const size_t *start, const size_t *count, double *values)
{
    size_t sizes[DC_MOST_DIMS], last[DC_MOST_DIMS] = {SIZE_MAX}, total = 1;
    int storage = 0, has_fill = FALSE, ndims = variable->ndims;
    (void)GDALMDArrayGetNoDataValueAsDouble(handle, &has_fill);
    if (has_fill || catalog->dataset->zarr->is_version_3 || ndims == 0 ||
        (variable->type != NC_FLOAT && variable->type != NC_DOUBLE &&
         !*GDALMDArrayGetUnit(handle)) ||
        nc_inq_var_chunking(catalog->group, variable->id, &storage, sizes) != NC_NOERR ||
        storage != NC_CHUNKED)
        return;
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%s%s", catalog->dataset->input->path,
                   GDALMDArrayGetFullName(handle));
    for (int i = 0; i < ndims; i++)
        total *= count[i];
    bool present = true;
    for (size_t at = 0; at < total; at++) {
        size_t chunk[DC_MOST_DIMS] = {0}, rest = at;
        if (values[at] != 0)
            continue;
        for (int i = ndims - 1; i >= 0; rest /= count[i--])
            chunk[i] = (start[i] + rest % count[i]) / sizes[i];
        if (memcmp(chunk, last, sizeof last) != 0)
            present = has_chunk(folder, memcpy(last, chunk, sizeof last), ndims);
        values[at] = present ? 0 : NAN;
    }
}

enum dc_status dc_zarr_read(const struct dc_catalog *catalog, const struct dc_variable *variable,
                            const size_t *start, const size_t *count, bool as_doubles, void *values,
                            struct dc_error *error)
{
    const struct dc_zarr *zarr = catalog->dataset->zarr;
    const struct array *array = zarr->arrays;
    while (array->group != catalog->group || array->variable != variable->id)
        array++;
    GUInt64 first[DC_MOST_DIMS];
    for (int i = 0; i < variable->ndims; i++)
        first[i] = start[i];
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_READ, zarr->name);
    GDALExtendedDataTypeH type = as_doubles ? GDALExtendedDataTypeCreate(GDT_Float64)
                                            : GDALMDArrayGetDataType(array->handle);
    bool read = GDALMDArrayRead(array->handle, first, count, NULL, NULL, type, values, NULL, 0);
    GDALExtendedDataTypeRelease(type);
    if (read && as_doubles)
        clear_absent_chunks(catalog, variable, array->handle, start, count, values);
    enum dc_status status = dc_gdal_leave(&scope, dc_gdal_check(&scope, read, error), error);
    if (status == DC_ERROR_INPUT)
        dc_error_set(error,
                     "%s: cannot read the array '%s' (%s). It is probably truncated or damaged: "
                     "download or copy it again",
                     zarr->name, variable->name,
                     scope.failed ? scope.cause : "no reason was given");
    return status;
}

const struct dc_zarr_fault *dc_zarr_faults(const struct dc_zarr *zarr, size_t *count)
{
    *count = zarr ? zarr->fault_count : 0;
    return zarr ? zarr->faults : NULL;
}

#else

enum dc_status dc_zarr_open(struct dc_dataset *dataset, struct dc_error *error)
{
    return refuse(dataset->input->name, NO_DRIVER, error);
}

void dc_zarr_close(struct dc_zarr *zarr)
{
    (void)zarr;
}

enum dc_status dc_zarr_read(const struct dc_catalog *catalog, const struct dc_variable *variable,
                            const size_t *start, const size_t *count, bool as_doubles, void *values,
                            struct dc_error *error)
{
    (void)variable, (void)start, (void)count, (void)as_doubles, (void)values;
    return refuse(catalog->dataset->input->name, NO_DRIVER, error);
}

const struct dc_zarr_fault *dc_zarr_faults(const struct dc_zarr *zarr, size_t *count)
{
    (void)zarr;
    *count = 0;
    return NULL;
}

#endif
