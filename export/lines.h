/* Turns a true line into one that a map can draw. A map goes straight in longitude and latitude and
 * cannot cross 180°, so a line gets more vertices where the map would stray, and is split at 180°.
 */
#ifndef DC_EXPORT_LINES_H
#define DC_EXPORT_LINES_H

#include "base/byte_buffer.h"
#include "export/rows.h"
#include "geo/projection.h"

#include <ogr_api.h>

struct dc_position {
    double lon_deg, lat_deg;
};

/* A line that grows. Start from {0}. */
struct dc_polyline {
    double *lon_deg, *lat_deg;
    size_t count;
    size_t lon_capacity, lat_capacity;
};

DC_MUST_CHECK enum dc_status dc_polyline_reserve(struct dc_polyline *polyline, size_t count);
DC_MUST_CHECK enum dc_status dc_polyline_add(struct dc_polyline *polyline,
                                             struct dc_position position);
void dc_polyline_free(struct dc_polyline *polyline);

static inline struct dc_line dc_polyline_view(const struct dc_polyline *polyline)
{
    return (struct dc_line){polyline->count, polyline->lon_deg, polyline->lat_deg};
}

static inline struct dc_position dc_line_at(struct dc_line line, size_t vertex)
{
    return (struct dc_position){line.lon_deg[vertex], line.lat_deg[vertex]};
}

/* Whether they are within a tenth of a millimetre of each other. 180° E is 180° W. */
bool dc_same_position(struct dc_position a, struct dc_position b);

/* How closely a curve must follow the straight edge, in km, between its ends. */
struct dc_straightness {
    struct dc_projection *projection; /* borrowed */
    double tolerance_km;
    double short_step_deg2;
};

struct dc_straightness dc_straightness_make(struct dc_projection *projection, double tolerance_km);

/* Whether a step is too short to stray. This quick test passes nearly all steps of real tracks. */
static inline bool dc_step_is_short(const struct dc_straightness *straightness, double east_deg,
                                    double north_deg)
{
    return east_deg * east_deg + north_deg * north_deg <= straightness->short_step_deg2;
}

/* The ends, the middle and the quarters. A curve that is shaped like an S has its middle on the
 * edge. */
#define DC_CURVE_SAMPLES 5

/* Halving 40,000 km this often leaves a few cm, so it also ends the search at a break in a CRS. */
#define DC_MAX_HALVINGS 30

/* Whether a curve, given at even steps from end to end, strays from the edge between its ends.
 * If so, `middle` is halfway along that edge. Outside the CRS's domain nothing strays. */
bool dc_curve_strays(const struct dc_straightness *straightness,
                     const double lon_deg[DC_CURVE_SAMPLES], const double lat_deg[DC_CURVE_SAMPLES],
                     struct dc_position *middle);

/* A drawing serves one thread at a time. After a call it holds the drawn line: at least one part,
 * each with two or more different vertices, longitudes in -180..180, and no step of over 180°. */
struct dc_drawing {
    struct dc_polyline vertices; /* of all parts */
    size_t *part_ends;
    size_t part_count, part_capacity;
    struct dc_straightness straightness;
    struct dc_polyline corners; /* of the last center */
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

/* Appends the drawn line as the bytes that a GeoPackage stores: a header with its box, and a
 * MultiLineString in well-known binary. */
DC_MUST_CHECK enum dc_status dc_geometry_encode(const struct dc_drawing *drawing,
                                                struct dc_byte_buffer *bytes);

OGREnvelope dc_geometry_box(struct dc_byte_view geometry);

/* The caller owns `*ogr`, which is NULL if there are no bytes. */
DC_MUST_CHECK enum dc_status dc_geometry_to_ogr(struct dc_byte_view geometry, OGRGeometryH *ogr);

#endif
