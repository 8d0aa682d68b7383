/* Reads the lines of any vector file, in any CRS, as that CRS draws them. */
#ifndef DC_EXPORT_READ_VECTOR_LINES_H
#define DC_EXPORT_READ_VECTOR_LINES_H

#include "export/lines/polyline.h"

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

#endif
