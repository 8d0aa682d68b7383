/* The parts of the writer, each under the name of its file. */
#ifndef DC_EXPORT_WRITE_PARTS_H
#define DC_EXPORT_WRITE_PARTS_H

#include "export/lines.h"
#include "export/storage.h"
#include "export/style/qgis_style.h"
#include "export/write/result_writer.h"

/* result_writer.c */

struct dc_ready_row {
    struct dc_track_row row; /* its pointers are not valid */
    size_t id_at, geometry_at, geometry_bytes;
};

/* Rows of tracks wait in a batch, since writing many at once is far quicker. All zeros is empty. */
struct dc_row_batch {
    struct dc_ready_row *rows;
    size_t count, capacity;
    struct dc_byte_buffer bytes; /* ids and geometries */
};

/* `geometry` is empty if the row has none. */
static inline struct dc_track_row dc_row_batch_get(const struct dc_row_batch *batch, size_t number,
                                                   struct dc_byte_view *geometry)
{
    const struct dc_ready_row *ready = &batch->rows[number];
    const unsigned char *bytes = batch->bytes.bytes;
    *geometry = (struct dc_byte_view){ready->geometry_bytes > 0 ? bytes + ready->geometry_at : NULL,
                                      ready->geometry_bytes};
    struct dc_track_row row = ready->row;
    row.drifter_id = (const char *)bytes + ready->id_at;
    return row;
}

/* result_target.c */

/* Tells which files the user's choice of output stands for. */
DC_MUST_CHECK enum dc_status dc_target_files(struct dc_result_target target,
                                             struct dc_result_files *files, struct dc_error *error);

/* Refuses Shapefiles that the plan would take past the format's limits. */
DC_MUST_CHECK enum dc_status dc_target_check_size(struct dc_result_files files,
                                                  const struct dc_result_plan *plan,
                                                  struct dc_error *error);

/* layer_rows.c */

/* These fill `centers` and `vertices`; `currents`, `junctions` and `groups`; and `regions` with
 * `journeys` or `links`. `layers` is indexed by enum dc_layer. */
DC_MUST_CHECK enum dc_status dc_center_layers_write(const struct dc_gdal_scope *scope,
                                                    struct dc_ogr_layer *layers,
                                                    struct dc_drawing *drawing,
                                                    const struct dc_center_row *center,
                                                    struct dc_error *error);
DC_MUST_CHECK enum dc_status dc_current_layers_write(const struct dc_gdal_scope *scope,
                                                     struct dc_ogr_layer *layers,
                                                     struct dc_drawing *drawing,
                                                     const struct dc_currents *currents,
                                                     struct dc_error *error);
DC_MUST_CHECK enum dc_status dc_journey_layers_write(struct dc_gdal_scope *scope,
                                                     struct dc_ogr_layer *layers,
                                                     struct dc_drawing *drawing,
                                                     const struct dc_journey_content *content,
                                                     struct dc_error *error);

/* Makes the table layer_styles, in which QGIS looks for the default styles of a GeoPackage. */
DC_MUST_CHECK enum dc_status dc_style_store(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                                            const struct dc_style *style, struct dc_error *error);

/* gpkg_rows.c */

/* SQLite cannot open a file whose absolute name is longer than this, but GDAL can write to one. */
#define DC_GPKG_PATH_BYTES 500

/* Adds rows of tracks to a GeoPackage, in a build with HAVE_SQLITE. GDAL has made the layers, and
 * must not have the file open between the first batch and a flush. */
struct dc_gpkg_rows;

/* A failure of SQLite goes to the scope, as one of GDAL does. Free `*rows` whatever the status. */
DC_MUST_CHECK enum dc_status dc_gpkg_rows_open(const struct dc_gdal_scope *scope, const char *file,
                                               const struct dc_schemas *schemas,
                                               struct dc_gpkg_rows **rows, struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_gpkg_rows_add(const struct dc_gdal_scope *scope,
                                              struct dc_gpkg_rows *rows,
                                              const struct dc_row_batch *batch,
                                              struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_gpkg_rows_flush(const struct dc_gdal_scope *scope,
                                                struct dc_gpkg_rows *rows, struct dc_error *error);

/* Runs `sql`, adds the counts, extents and spatial indexes that GDAL would have kept up, and
 * flushes. */
DC_MUST_CHECK enum dc_status dc_gpkg_rows_finish(const struct dc_gdal_scope *scope,
                                                 struct dc_gpkg_rows *rows, const char *sql,
                                                 struct dc_error *error);

void dc_gpkg_rows_free(struct dc_gpkg_rows *rows); /* NULL is allowed */

#endif
