/* Zarr folders, which NetCDF-C reads from version 4.8 on, and only in part. */
#ifndef DC_INGEST_NETCDF_ZARR_H
#define DC_INGEST_NETCDF_ZARR_H

#include "base/status.h"

/* The local URL by which the library opens the folder; the caller frees it. Fails if the library
 * could not read the folder, or would misread it. */
DC_MUST_CHECK enum dc_status dc_zarr_url(const char *path, char **url, struct dc_error *error);

/* An error that says how to convert the folder. */
DC_MUST_CHECK enum dc_status dc_zarr_refuse(const char *path, const char *reason,
                                            struct dc_error *error);

#endif
