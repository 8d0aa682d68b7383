/* Every use of GDAL happens inside a scope, on one thread. There GDAL prints nothing and cannot
 * reach the network, and its first failure is kept: many are reported in no other way. */
#ifndef DC_GDAL_SCOPE_H
#define DC_GDAL_SCOPE_H

#include "base/status.h"

#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <stdbool.h>

enum dc_gdal_use {
    DC_GDAL_READ,
    DC_GDAL_WRITE, /* to private files, so without locks or journals */
};

struct dc_gdal_scope {
    const char *path; /* what messages call the file */
    enum dc_gdal_use use;
    bool failed, out_of_memory;
    char cause[512];
    unsigned options_set; /* a bit for each option to take back */
};

void dc_gdal_enter(struct dc_gdal_scope *scope, enum dc_gdal_use use, const char *path);

/* Returns `status`, or if that is DC_OK any failure that GDAL reported. */
DC_MUST_CHECK enum dc_status dc_gdal_leave(struct dc_gdal_scope *scope, enum dc_status status,
                                           struct dc_error *error);

/* Fails if `succeeded` is false or GDAL has reported a failure. */
DC_MUST_CHECK enum dc_status dc_gdal_check(const struct dc_gdal_scope *scope, bool succeeded,
                                           struct dc_error *error);

/* Opens a vector file or folder on this machine for reading. Close it with dc_gdal_close. */
DC_MUST_CHECK enum dc_status dc_gdal_open(struct dc_gdal_scope *scope, const char *path,
                                          GDALDatasetH *dataset, struct dc_error *error);

/* Runs SQL that gives no rows. No text of a user's may be part of it. */
DC_MUST_CHECK enum dc_status dc_gdal_execute(const struct dc_gdal_scope *scope,
                                             GDALDatasetH dataset, const char *statement,
                                             struct dc_error *error);

/* Closes a dataset, which may be NULL, and sets the handle to NULL. */
void dc_gdal_close(GDALDatasetH *dataset);

/* Closes datasets whose failures no longer matter. This call alone needs no scope. */
void dc_gdal_abandon(GDALDatasetH *datasets, size_t count);

/* Makes EPSG:4326 with longitude first. Release it with OSRRelease. */
DC_MUST_CHECK enum dc_status dc_gdal_wgs84(OGRSpatialReferenceH *wgs84, struct dc_error *error);

/* Replaces `*transform`, which may be NULL, by one from the layer's CRS to that. It becomes NULL if
 * the layer has that CRS or none. The caller destroys the last one. */
DC_MUST_CHECK enum dc_status dc_gdal_transform_to_wgs84(const struct dc_gdal_scope *scope,
                                                        OGRLayerH layer,
                                                        OGRCoordinateTransformationH *transform,
                                                        struct dc_error *error);

bool dc_has_extension(const char *path, const char *extension); /* as "gpkg", in any case */

#endif
