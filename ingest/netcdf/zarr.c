#include "ingest/netcdf/zarr.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <netcdf_meta.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#ifndef NC_HAS_NCZARR
#define NC_HAS_NCZARR 0
#endif

#if defined(NC_HAS_MULTIFILTERS) && NC_HAS_MULTIFILTERS
#include <netcdf_filter.h>
#endif

#define DESCRIPTION_BYTES 4096

enum dc_status dc_zarr_refuse(const char *path, const char *reason, struct dc_error *error)
{
    return DC_FAIL(
        error, DC_ERROR_INPUT,
        "%s is a Zarr folder that the installed NetCDF library cannot read (%s). Convert "
        "it: python -c \"import sys, xarray; "
        "xarray.open_zarr(sys.argv[1]).to_netcdf('tracks.nc')\" FOLDER",
        path, reason);
}

/* False if the folder's entry `name` has no such file. */
static bool read_description(DIR *folder, const char *name, const char *file_name,
                             char text[DESCRIPTION_BYTES])
{
    char path[NC_MAX_NAME + 32];
    (void)snprintf(path, sizeof path, "%.*s/%s", NC_MAX_NAME, name, file_name);
    int file = openat(dirfd(folder), path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t size = read(file, text, DESCRIPTION_BYTES - 1);
    (void)close(file);
    text[DC_MAX(size, 0)] = '\0';
    return true;
}

/* The text from the value of a JSON key on. */
static const char *value_of(const char *json, const char *quoted_key)
{
    const char *key = strstr(json, quoted_key);
    const char *after = key ? key + strlen(quoted_key) : "null";
    return after + strspn(after, ": \t\r\n");
}

static bool has_plain_numbers(const char *json)
{
    const char *type = value_of(json, "\"dtype\"");
    const char *filters = value_of(json, "\"filters\"");
    return strnlen(type, 5) == 5 && strchr("iuf", type[2]) && strchr("1248", type[3]) &&
           type[4] == '"' && strncmp(type + 2, "f2", 2) != 0 &&
           strncmp(value_of(json, "\"order\""), "\"C\"", 3) == 0 &&
           (*filters == 'n' || strncmp(filters, "[]", 2) == 0);
}

static bool can_inflate(int root, const char *name)
{
    size_t filters = 0;
    int variable = 0;
    if (nc_inq_varid(root, name, &variable) != NC_NOERR)
        return false;
#if defined(NC_HAS_MULTIFILTERS) && NC_HAS_MULTIFILTERS
    (void)nc_inq_var_filter_ids(root, variable, &filters, NULL);
#endif
    return filters > 0;
}

/* What is wrong with an entry of the folder, or NULL. `root` is -1 before the library has it. */
static const char *find_flaw(DIR *folder, const char *name, int root)
{
    char json[DESCRIPTION_BYTES];
    if (strcmp(name, "zarr.json") == 0)
        return "is of Zarr version 3";
    if (name[0] == '.')
        return NULL;
    if (read_description(folder, name, ".zgroup", json))
        return "is a group";
    if (!read_description(folder, name, ".zarray", json))
        return NULL;
    if (!has_plain_numbers(json))
        return "is not an array of plain numbers in C order";
    bool compressed = *value_of(json, "\"compressor\"") != 'n';
    return root >= 0 && compressed && !can_inflate(root, name)
               ? "is compressed, and there is no plug-in for that in HDF5_PLUGIN_PATH"
               : NULL;
}

static enum dc_status check_entries(const char *path, int root, struct dc_error *error)
{
    DIR *folder = opendir(path);
    if (!folder)
        return dc_zarr_refuse(path, strerror(errno), error);
    const char *flaw = NULL;
    for (const struct dirent *entry; !flaw && (entry = readdir(folder));) {
        flaw = find_flaw(folder, entry->d_name, root);
        if (flaw)
            dc_error_set(error, "'%s' %s", entry->d_name, flaw);
    }
    (void)closedir(folder);
    return flaw ? dc_zarr_refuse(path, error->message, error) : DC_OK;
}

static enum dc_status open_url(const char *path, const char *absolute, int *root,
                               struct dc_error *error)
{
    if (strpbrk(absolute, "#?%[]\\"))
        return dc_zarr_refuse(path, "its path has one of #?%[]\\ in it", error);
    char *url = dc_text_format("file://%s#mode=zarr,file", absolute);
    if (!url)
        return DC_FAIL_MEMORY(error);
    int opened = -1;
    int code = nc_open(url, NC_NOWRITE, &opened);
    free(url);
    if (code != NC_NOERR)
        return dc_zarr_refuse(path, nc_strerror(code), error);
    *root = opened;
    return DC_OK;
}

enum dc_status dc_zarr_open(const char *path, int *root, struct dc_error *error)
{
    *root = -1;
    if (!NC_HAS_NCZARR)
        return dc_zarr_refuse(path, "it was built without Zarr", error);
    DC_TRY(check_entries(path, -1, error));
    char *absolute = realpath(path, NULL);
    if (!absolute)
        return dc_zarr_refuse(path, strerror(errno), error);
    enum dc_status status = open_url(path, absolute, root, error);
    free(absolute);
    return status == DC_OK ? check_entries(path, *root, error) : status;
}
