/* Reads the lines of any vector file, in any CRS, as that CRS draws them. They are the coasts of
 * --basemap or the centers of --centers, which may also be those of an earlier result. */
#ifndef DC_EXPORT_READ_VECTOR_LINES_H
#define DC_EXPORT_READ_VECTOR_LINES_H

#include "export/lines.h"

enum dc_line_role {
    DC_OPEN_LINE,
    DC_OUTER_RING,
    DC_HOLE,
};

/* The arguments are valid during the call. `name` is the feature's center_id, name or id. */
typedef enum dc_status dc_line_visitor(void *context, const char *name, enum dc_line_role role,
                                       struct dc_line line, struct dc_error *error);

struct dc_line_request {
    const char *path;
    const char *preferred_layer; /* if the file has a layer of this name, no other is read */
    bool with_polygons;
    struct dc_straightness straightness; /* of the edges that come back */
    dc_line_visitor *visit;              /* NULL: only check that there is a line */
    void *context;
};

/* Parts of a feature that continue one another come back as one line, and each other part as a
 * line of its own. A file with no line is an error. */
DC_MUST_CHECK enum dc_status dc_lines_read(const struct dc_line_request *request,
                                           struct dc_error *error);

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
