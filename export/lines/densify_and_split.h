/* Turns a true line into one that a map can draw: a map goes straight in longitude and latitude,
 * and cannot cross 180°. */
#ifndef DC_EXPORT_LINES_DENSIFY_AND_SPLIT_H
#define DC_EXPORT_LINES_DENSIFY_AND_SPLIT_H

#include "export/lines/polyline.h"

/* For one thread at a time. After a call it holds the drawn line: at least one part, each with two
 * or more different vertices, longitudes in -180..180, and no step of over 180°. */
struct dc_drawing {
    struct dc_polyline vertices; /* of all parts */
    size_t *part_ends;
    size_t part_count, part_capacity;
    struct dc_straightness straightness;
    struct dc_polyline corners; /* of the last center */
    bool failed;
};

/* `crs` says what is straight. Free the drawing whatever the status. */
DC_MUST_CHECK enum dc_status dc_drawing_init(struct dc_drawing *drawing, const char *crs,
                                             double radius_km, struct dc_error *error);
void dc_drawing_free(struct dc_drawing *drawing);

/* The line needs a vertex. If it has no length it becomes a line of one metre. */
DC_MUST_CHECK enum dc_status dc_draw_line(struct dc_drawing *drawing, struct dc_line line);
DC_MUST_CHECK enum dc_status dc_draw_center(struct dc_drawing *drawing,
                                            const struct dc_center_row *center,
                                            struct dc_error *error);

static inline enum dc_status dc_draw_piece(struct dc_drawing *drawing,
                                           const struct dc_current_piece *piece,
                                           struct dc_error *error)
{
    struct dc_center_row line = {.vertex_count = piece->vertex_count,
                                 .vertices_km = piece->vertices_km};
    return dc_draw_center(drawing, &line, error);
}

/* Whether a center stays on the map of its CRS, so that it can be drawn where it truly runs. */
bool dc_center_is_drawable(struct dc_projection *projection, const double *vertices_km,
                           size_t vertex_count, double radius_km);

struct dc_line dc_drawing_part(const struct dc_drawing *drawing, size_t part);

#endif
