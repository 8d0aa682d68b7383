/* Adds the rows of `subtrajectories` and `uncovered` to a GeoPackage with SQLite itself, several
 * times as fast as GDAL does. GDAL has made the layers, and must not have the file open between
 * the first batch and a flush. Only in a build with HAVE_SQLITE. */
#ifndef DC_EXPORT_WRITE_GPKG_ROWS_H
#define DC_EXPORT_WRITE_GPKG_ROWS_H

#include "export/schema.h"
#include "export/write/gpkg_geometry.h"
#include "export/write/row_batch.h"
#include "gdal/scope.h"

/* SQLite opens no longer absolute name, but GDAL can write to one. */
#define DC_GPKG_PATH_BYTES 500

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
