/* Zarr folders, which NetCDF-C reads from version 4.8 on, and only in part. It takes compressed
 * chunks for plain ones when it lacks the plug-in, ignores Fortran order, and crashes on types
 * that it does not know, so each array's description is looked at here. */
#ifndef DC_INGEST_NETCDF_ZARR_H
#define DC_INGEST_NETCDF_ZARR_H

#include "base/status.h"

/* Fails if the library cannot read the folder, or would misread it. `*root` is the open file, to
 * be closed even after a failure, or -1. */
DC_MUST_CHECK enum dc_status dc_zarr_open(const char *path, int *root, struct dc_error *error);

/* An error that says how to convert the folder. */
DC_MUST_CHECK enum dc_status dc_zarr_refuse(const char *path, const char *reason,
                                            struct dc_error *error);

#endif
