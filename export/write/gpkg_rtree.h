/* The R-tree of a GeoPackage layer, packed in one pass. Before version 3.8, GDAL inserts the rows
 * one at a time, which takes longer than writing the layer. */
#ifndef DC_EXPORT_WRITE_GPKG_RTREE_H
#define DC_EXPORT_WRITE_GPKG_RTREE_H

#include "gdal/scope.h"

#include <stdint.h>

#define DC_GDAL_PACKS_INDEXES (GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0))

/* Start from {0}, and free `entries` at the end. */
struct dc_rtree {
    struct dc_rtree_entry *entries;
    size_t count, capacity;
};

/* False if there is no memory. */
DC_MUST_CHECK bool dc_rtree_add(struct dc_rtree *index, int64_t feature_id, OGRGeometryH geometry);

/* Gives `layer` the index, and the same triggers to keep it up as GDAL gave the layer `centers`.
 * This uses the entries up. */
DC_MUST_CHECK enum dc_status dc_spatial_index_store(const struct dc_gdal_scope *scope,
                                                    GDALDatasetH dataset, const char *layer,
                                                    struct dc_rtree *index, struct dc_error *error);

#endif
