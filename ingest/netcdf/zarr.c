#include "ingest/netcdf/zarr.h"

#include "base/memory.h"

#include <errno.h>
#include <netcdf.h>
#include <netcdf_meta.h>
#include <string.h>

#ifndef NC_HAS_NCZARR
#define NC_HAS_NCZARR 0
#endif

enum dc_status dc_zarr_refuse(const char *path, const char *reason, struct dc_error *error)
{
    return DC_FAIL(
        error, DC_ERROR_INPUT,
        "%s is a Zarr folder that the installed NetCDF library cannot read (%s). Convert "
        "it: python -c \"import sys, xarray; "
        "xarray.open_zarr(sys.argv[1]).to_netcdf('tracks.nc')\" FOLDER",
        path, reason);
}

enum dc_status dc_zarr_url(const char *path, char **url, struct dc_error *error)
{
    if (!NC_HAS_NCZARR)
        return dc_zarr_refuse(path, "it was built without Zarr", error);
    char *absolute = realpath(path, NULL);
    if (!absolute)
        return errno == ENOMEM ? DC_FAIL_MEMORY(error)
                               : dc_zarr_refuse(path, strerror(errno), error);
    enum dc_status status = DC_OK;
    if (strpbrk(absolute, "#?%[]\\"))
        status = dc_zarr_refuse(path, "its path has one of #?%[]\\ in it", error);
    if (status == DC_OK) {
        *url = dc_text_format("file://%s#mode=zarr,file", absolute);
        status = *url ? DC_OK : DC_FAIL_MEMORY(error);
    }
    free(absolute);
    return status;
}
