/* The centers of --centers: those of an earlier result, or the lines of any vector file. */
#ifndef DC_EXPORT_READ_GIVEN_CENTERS_H
#define DC_EXPORT_READ_GIVEN_CENTERS_H

#include "base/status.h"

#include <stddef.h>

/* The arguments are valid during the call. There are at least two vertices, interleaved as by
 * dc_projection_forward. `source_id` is the feature's center_id, name or feature id. */
typedef enum dc_status dc_given_center_visitor(void *context, const char *source_id,
                                               const double *vertices_km, size_t vertex_count,
                                               struct dc_error *error);

/* Visits each center in the km of `crs` (as for dc_projection_create). A result in the same CRS
 * gives its true vertices, bit for bit. Any other line gets enough vertices to run, to a small
 * share of the radius, where its own CRS draws it. A file with no lines is an error. */
DC_MUST_CHECK enum dc_status dc_given_centers_read(const char *path, const char *crs,
                                                   double radius_km, dc_given_center_visitor *visit,
                                                   void *context, struct dc_error *error);

#endif
