/* How a result is stored: which files make it up, and how their features hold its rows. */
#ifndef DC_EXPORT_STORAGE_H
#define DC_EXPORT_STORAGE_H

#include "export/schema.h"
#include "gdal/scope.h"

enum dc_result_form {
    DC_FORM_GEOPACKAGE,
    DC_FORM_FOLDER,    /* centers.shp, subtrajectories.shp, ... inside it */
    DC_FORM_SHAPEFILE, /* NAME.shp, NAME_subtrajectories.shp, ... */
};

struct dc_result_files {
    enum dc_result_form form;
    const char *path;
    unsigned layers;
};

/* Allocates the name of the file that GDAL opens for the layer. */
DC_MUST_CHECK char *dc_result_main_file(struct dc_result_files files, enum dc_layer layer);

/* Creates an empty GeoPackage or Shapefile, within a dc_gdal_scope. Returns NULL as GDAL does. */
GDALDatasetH dc_result_create_file(const char *path, bool is_geopackage);

typedef enum dc_status dc_file_visitor(void *context, const char *path, enum dc_layer layer,
                                       struct dc_error *error);

/* Visits all that writing the result replaces. That includes the indexes and journals that other
 * programs add, which would be wrong for the new files. */
DC_MUST_CHECK enum dc_status dc_result_each_file(struct dc_result_files files,
                                                 dc_file_visitor *visit, void *context,
                                                 struct dc_error *error);

/* Whether a closed SQLite file, such as a GeoPackage, has the length that its header gives. A
 * commit writes the header first, so this finds any write after it that ran out of space. */
bool dc_sqlite_file_is_whole(const char *path);

/* One layer in GDAL, which turns rows into features and back. Every call on it needs a
 * dc_gdal_scope. Start from {0}. The dataset owns the handle, and must outlive the layer. */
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
 * Tells whether there was one. If GDAL failed to read it, dc_gdal_leave says so. */
bool dc_ogr_layer_read_row(struct dc_ogr_layer *layer, void *row);

void dc_ogr_layer_close(struct dc_ogr_layer *layer);

#endif
