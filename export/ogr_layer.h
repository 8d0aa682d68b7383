/* One layer in GDAL: turns rows into features and back. Every call needs a dc_gdal_scope. */
#ifndef DC_EXPORT_OGR_LAYER_H
#define DC_EXPORT_OGR_LAYER_H

#include "export/schema.h"
#include "gdal/scope.h"

/* Start from {0}. The dataset owns the handle, and must outlive the layer. */
struct dc_ogr_layer {
    const struct dc_layer_schema *schema;
    OGRLayerH handle;
    OGRFeatureH feature;
    bool is_shapefile;
    int64_t rows_written;
    int columns[DC_MAX_FIELDS]; /* when reading: where each field is */
};

struct dc_ogr_layer_options {
    bool is_shapefile;
    bool spatial_index;
    size_t text_bytes; /* the longest text, or 0 if unknown */
};

DC_MUST_CHECK enum dc_status
dc_ogr_layer_create(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                    const struct dc_layer_schema *schema, struct dc_ogr_layer_options options,
                    struct dc_ogr_layer *layer, struct dc_error *error);

/* Goes on writing a layer that was closed, through a new handle. */
DC_MUST_CHECK enum dc_status dc_ogr_layer_attach(const struct dc_gdal_scope *scope,
                                                 OGRLayerH handle, struct dc_ogr_layer *layer,
                                                 struct dc_error *error);

/* `row` is of the type that the schema describes. Takes over `geometry`, which may be NULL. */
DC_MUST_CHECK enum dc_status dc_ogr_layer_write(const struct dc_gdal_scope *scope,
                                                struct dc_ogr_layer *layer, const void *row,
                                                OGRGeometryH geometry, struct dc_error *error);

/* Starts reading a layer, which must have all the schema's fields. */
DC_MUST_CHECK enum dc_status dc_ogr_layer_open(const struct dc_gdal_scope *scope, OGRLayerH handle,
                                               const struct dc_layer_schema *schema,
                                               struct dc_ogr_layer *layer, struct dc_error *error);

/* Fills `row` from the next feature, which stays in `layer->feature` and owns the row's text.
 * False at the end, and on a failure, which the scope then has. */
bool dc_ogr_layer_read_row(struct dc_ogr_layer *layer, void *row);

void dc_ogr_layer_close(struct dc_ogr_layer *layer);

#endif
