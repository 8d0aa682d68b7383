/* Writes a result, with its QGIS styles, as a GeoPackage or as Shapefiles. The order of calls:
 * dc_result_check before the long work; dc_result_writer_create; rows of any layers in any order;
 * dc_result_writer_finish; dc_result_writer_free; then dc_staging_commit or dc_staging_discard. */
#ifndef DC_EXPORT_WRITE_RESULT_WRITER_H
#define DC_EXPORT_WRITE_RESULT_WRITER_H

#include "base/atomic_files.h"
#include "base/byte_buffer.h"
#include "export/rows.h"
#include "export/schema.h"

enum dc_result_format {
    DC_FORMAT_BY_NAME, /* NAME.gpkg or NAME.shp; any other name is wrong usage */
    DC_FORMAT_GEOPACKAGE,
    DC_FORMAT_SHAPEFILE, /* NAME.shp, or else a folder */
};

struct dc_result_target {
    const char *path;
    enum dc_result_format format;
    unsigned layers; /* a set, as in schema.h; 0: those of a cover */
};

static inline unsigned dc_target_layers(struct dc_result_target target)
{
    return target.layers ? target.layers : DC_COVER_LAYERS;
}

/* Finds now what would stop the writing later: the name, an earlier result, the folder, GDAL's
 * drivers and PROJ's database. */
DC_MUST_CHECK enum dc_status dc_result_check(struct dc_result_target target, bool overwrite,
                                             struct dc_error *error);

/* Fails if writing the result would replace one of these files. */
DC_MUST_CHECK enum dc_status dc_result_check_inputs(struct dc_result_target target,
                                                    const char *const *inputs, size_t count,
                                                    struct dc_error *error);

struct dc_result_plan {
    const char *crs; /* as for dc_projection_create */
    double radius_km;
    /* These are by enum dc_track_layer, and serve to refuse a Shapefile that would be too large.
     * Estimates will do. With no vertices in either layer, their features have no geometry. */
    uint64_t rows[2], vertices[2];
    size_t longest_id_bytes; /* of a drifter; 0 if unknown, which makes Shapefiles larger */
    struct dc_carried carried[DC_MOST_CARRIED];
    size_t carried_count;
    bool gdal_alone; /* as in a build without SQLite; for the tests */
};

/* One thread at a time may use a writer, and it need not always be the same one. */
struct dc_result_writer;

/* `staging` must outlive the writer. The `run` rows "format_version" and "crs", and one for each
 * field mean_NAME, are written here. */
DC_MUST_CHECK enum dc_status dc_result_writer_create(struct dc_result_target target,
                                                     const struct dc_result_plan *plan,
                                                     struct dc_staging *staging,
                                                     struct dc_result_writer **writer,
                                                     struct dc_error *error);

/* Fills `centers` and `vertices`, and scales the styles to them. It takes all the centers in one
 * call. */
DC_MUST_CHECK enum dc_status dc_result_write_centers(struct dc_result_writer *writer,
                                                     const struct dc_center_row *centers,
                                                     size_t count, struct dc_error *error);

/* Fills those of `currents`, `junctions` and `groups` that the result has. Call it before writing
 * the centers. `currents` must last until the writer has finished. */
DC_MUST_CHECK enum dc_status dc_result_write_currents(struct dc_result_writer *writer,
                                                      const struct dc_currents *currents,
                                                      struct dc_error *error);

/* Fills `regions`, and `journeys` or `links`. `content` must last until the writer has finished. */
DC_MUST_CHECK enum dc_status dc_result_write_journeys(struct dc_result_writer *writer,
                                                      const struct dc_journey_content *content,
                                                      struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_result_write_run(struct dc_result_writer *writer,
                                                 struct dc_run_row row, struct dc_error *error);

/* `geometry` is from dc_geometry_encode, or empty; the row's own line is not used. Rows are copied,
 * and written many at a time. */
DC_MUST_CHECK enum dc_status dc_result_write_track_row(struct dc_result_writer *writer,
                                                       const struct dc_track_row *row,
                                                       struct dc_byte_view geometry,
                                                       struct dc_error *error);

/* Adds the styles and indexes, and closes the files. They are then ready for the commit. */
DC_MUST_CHECK enum dc_status dc_result_writer_finish(struct dc_result_writer *writer,
                                                     struct dc_error *error);
void dc_result_writer_free(struct dc_result_writer *writer); /* NULL is allowed */

/* Gives the version of the GDAL library in use, such as "3.6.2". */
const char *dc_gdal_version(void);

#endif
