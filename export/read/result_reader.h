/* Reads a result back: a GeoPackage, a folder of Shapefiles, or the NAME.shp of its centers. */
#ifndef DC_EXPORT_READ_RESULT_READER_H
#define DC_EXPORT_READ_RESULT_READER_H

#include "base/status.h"
#include "export/schema.h"

/* One thread at a time may use a reader. What it returns lasts until it is closed. */
struct dc_result_reader;

/* Whether `path` has a result's `run` table, as opposed to being some other line layer. */
bool dc_is_result(const char *path);

/* Refuses what is not a result, and a result of a newer format. */
DC_MUST_CHECK enum dc_status dc_result_open(const char *path, struct dc_result_reader **reader,
                                            struct dc_error *error);
void dc_result_close(struct dc_result_reader *reader); /* NULL is allowed */

/* The `run` table in the order written. */
const struct dc_run_row *dc_result_run(const struct dc_result_reader *reader, size_t *count);

/* The first value of a key, or NULL. */
const char *dc_result_value(const struct dc_result_reader *reader, const char *key);

/* The CRS as dc_projection_create takes it, which is NULL if geocentric. */
const char *dc_result_crs(const struct dc_result_reader *reader);

/* Visitors get the rows in the order stored, valid during the call; any status but DC_OK ends the
 * reading. Lines have their parts joined again. `drawn` is the center's geometry, and a center
 * that `vertices` lacks has a vertex_count of 0. */
typedef enum dc_status dc_center_visitor(void *context, const struct dc_center_row *center,
                                         struct dc_line drawn, struct dc_error *error);
typedef enum dc_status dc_track_row_visitor(void *context, const struct dc_track_row *row,
                                            struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_result_read_centers(struct dc_result_reader *reader,
                                                    dc_center_visitor *visit, void *context,
                                                    struct dc_error *error);

/* Reading is quicker without the geometry, and each line is then empty. */
DC_MUST_CHECK enum dc_status dc_result_read_track_rows(struct dc_result_reader *reader,
                                                       enum dc_track_layer layer,
                                                       bool with_geometry,
                                                       dc_track_row_visitor *visit, void *context,
                                                       struct dc_error *error);

/* The result's `run` table must have DC_RUN_JOURNEYS. */
DC_MUST_CHECK enum dc_status
dc_result_read_journeys(struct dc_result_reader *reader,
                        void (*visit_journey)(void *context, const struct dc_journey_row *row),
                        void (*visit_region)(void *context, const struct dc_region_row *row),
                        void *context, struct dc_error *error);

#endif
