#include "export/lines.h"

#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* The promise allows a map to stray by 0.5 % of the radius. The drawing of a center takes this
 * share, that of a subtrajectory as much again, and the rest is for lifting chords to the surface.
 */
#define DRAWING_TOLERANCE 0.0005
#define MIN_TOLERANCE_KM 1e-5 /* so that an absurd radius cannot ask for endless vertices */
/* Some inverse projections are only approximate, so a point may come back this far from where it
 * was, as a share of the radius. */
#define ROUND_TRIP_TOLERANCE 0.0015
#define MIN_ROUND_TRIP_KM 1e-3
#define EDGE_SAMPLES 16 /* a map need not be convex, so an edge may leave it between its ends */
#define METRE_DEG 9e-6

enum dc_status dc_polyline_reserve(struct dc_polyline *polyline, size_t count)
{
    DC_TRY(DC_RESERVE(polyline->lon_deg, polyline->lon_capacity, count));
    return DC_RESERVE(polyline->lat_deg, polyline->lat_capacity, count);
}

enum dc_status dc_polyline_add(struct dc_polyline *polyline, struct dc_position position)
{
    DC_TRY(dc_polyline_reserve(polyline, polyline->count + 1));
    polyline->lon_deg[polyline->count] = position.lon_deg;
    polyline->lat_deg[polyline->count++] = position.lat_deg;
    return DC_OK;
}

void dc_polyline_free(struct dc_polyline *polyline)
{
    free(polyline->lon_deg);
    free(polyline->lat_deg);
    *polyline = (struct dc_polyline){0};
}

bool dc_same_position(struct dc_position a, struct dc_position b)
{
    return fabs(a.lat_deg - b.lat_deg) < 1e-9 && fabs(remainder(a.lon_deg - b.lon_deg, 360)) < 1e-9;
}

struct dc_straightness dc_straightness_make(struct dc_projection *projection, double tolerance_km)
{
    /* A line that is straight in longitude and latitude, with a step of s radians, has a second
     * derivative of at most 1.5 s² Earth radii, and so lies within an eighth of that of its chord.
     * A plane bends and magnifies it too: Mercator by 33 times at 80°. */
    double bend = dc_projection_dimension(projection) == 3 ? 1.5 : 64;
    double step_rad2 = 8 * tolerance_km / (bend * DC_EQUATOR_RADIUS_KM);
    return (struct dc_straightness){
        .projection = projection,
        .tolerance_km = tolerance_km,
        .short_step_deg2 = step_rad2 / (DC_RADIANS_PER_DEGREE * DC_RADIANS_PER_DEGREE),
    };
}

bool dc_curve_strays(const struct dc_straightness *straightness,
                     const double lon_deg[DC_CURVE_SAMPLES], const double lat_deg[DC_CURVE_SAMPLES],
                     struct dc_position *middle)
{
    enum {
        LAST = DC_CURVE_SAMPLES - 1
    };
    struct dc_projection *projection = straightness->projection;
    size_t dim = dc_projection_dimension(projection);
    double points_km[3 * DC_CURVE_SAMPLES], middle_km[3], worst_km2 = 0;
    struct dc_error ignored;
    if (dc_projection_forward(projection, DC_CURVE_SAMPLES, lon_deg, lat_deg, points_km,
                              &ignored) != DC_OK)
        return false;
    const double *end_km = points_km + LAST * dim;
    for (size_t sample = 1; sample < LAST; sample++) {
        double distance_km2 = 0;
        for (size_t k = 0; k < dim; k++) {
            double on_edge_km = points_km[k] + (end_km[k] - points_km[k]) * (double)sample / LAST;
            double gap_km = points_km[sample * dim + k] - on_edge_km;
            distance_km2 += gap_km * gap_km;
        }
        worst_km2 = fmax(worst_km2, distance_km2);
    }
    if (worst_km2 <= straightness->tolerance_km * straightness->tolerance_km)
        return false;
    for (size_t k = 0; k < dim; k++)
        middle_km[k] = (points_km[k] + end_km[k]) / 2;
    return dc_projection_inverse(projection, 1, middle_km, &middle->lon_deg, &middle->lat_deg,
                                 &ignored) == DC_OK;
}

enum dc_status dc_drawing_init(struct dc_drawing *drawing, const char *crs, double radius_km,
                               struct dc_error *error)
{
    *drawing = (struct dc_drawing){0};
    struct dc_projection *projection = NULL;
    DC_TRY(dc_projection_create(crs, &projection, error));
    drawing->straightness =
        dc_straightness_make(projection, fmax(DRAWING_TOLERANCE * radius_km, MIN_TOLERANCE_KM));
    return DC_OK;
}

void dc_drawing_free(struct dc_drawing *drawing)
{
    dc_projection_free(drawing->straightness.projection);
    dc_polyline_free(&drawing->vertices);
    dc_polyline_free(&drawing->corners);
    free(drawing->part_ends);
    *drawing = (struct dc_drawing){0};
}

static size_t part_start(const struct dc_drawing *drawing, size_t part)
{
    return part == 0 ? 0 : drawing->part_ends[part - 1];
}

struct dc_line dc_drawing_part(const struct dc_drawing *drawing, size_t part)
{
    size_t start = part_start(drawing, part);
    return (struct dc_line){drawing->part_ends[part] - start, drawing->vertices.lon_deg + start,
                            drawing->vertices.lat_deg + start};
}

static struct dc_position pen_position(const struct dc_drawing *drawing)
{
    return dc_line_at(dc_polyline_view(&drawing->vertices), drawing->vertices.count - 1);
}

static enum dc_status extend_part(struct dc_drawing *drawing, struct dc_position to)
{
    struct dc_position from = pen_position(drawing);
    bool moves = to.lon_deg != from.lon_deg || to.lat_deg != from.lat_deg;
    return moves ? dc_polyline_add(&drawing->vertices, to) : DC_OK;
}

/* A part of one vertex, where a line starts on 180° or only touches it, would be invalid, and is
 * dropped. */
static enum dc_status end_part(struct dc_drawing *drawing)
{
    size_t start = part_start(drawing, drawing->part_count);
    DC_TRY(DC_RESERVE(drawing->part_ends, drawing->part_capacity, drawing->part_count + 1));
    if (drawing->vertices.count - start < 2)
        drawing->vertices.count = start;
    else
        drawing->part_ends[drawing->part_count++] = drawing->vertices.count;
    return DC_OK;
}

static enum dc_status draw_straight(struct dc_drawing *drawing, struct dc_position to)
{
    struct dc_position from = pen_position(drawing);
    if (fabs(to.lon_deg - from.lon_deg) > 180 && fabs(to.lon_deg) == 180)
        to.lon_deg = -to.lon_deg;
    if (fabs(to.lon_deg - from.lon_deg) > 180) {
        double seam_deg = copysign(180, from.lon_deg);
        double before_deg = fabs(seam_deg - from.lon_deg), after_deg = fabs(seam_deg + to.lon_deg);
        double lat_deg =
            from.lat_deg + (to.lat_deg - from.lat_deg) * before_deg / (before_deg + after_deg);
        DC_TRY(extend_part(drawing, (struct dc_position){seam_deg, lat_deg}));
        DC_TRY(end_part(drawing));
        DC_TRY(dc_polyline_add(&drawing->vertices, (struct dc_position){-seam_deg, lat_deg}));
    }
    return extend_part(drawing, to);
}

static bool map_strays(const struct dc_drawing *drawing, struct dc_position from,
                       struct dc_position to, struct dc_position *middle)
{
    double east_deg = to.lon_deg - from.lon_deg, north_deg = to.lat_deg - from.lat_deg;
    if (dc_step_is_short(&drawing->straightness, east_deg, north_deg))
        return false;
    east_deg = remainder(east_deg, 360);
    double lon_deg[DC_CURVE_SAMPLES], lat_deg[DC_CURVE_SAMPLES];
    for (int i = 0; i < DC_CURVE_SAMPLES; i++) {
        double share = (double)i / (DC_CURVE_SAMPLES - 1);
        lon_deg[i] = i == DC_CURVE_SAMPLES - 1 ? to.lon_deg : from.lon_deg + share * east_deg;
        lat_deg[i] = i == DC_CURVE_SAMPLES - 1 ? to.lat_deg : from.lat_deg + share * north_deg;
    }
    return dc_curve_strays(&drawing->straightness, lon_deg, lat_deg, middle);
}

/* Halves the edge until a map follows each piece. The stack holds the ends still to be reached. */
static enum dc_status draw_edge(struct dc_drawing *drawing, struct dc_position from,
                                struct dc_position to)
{
    struct dc_position ends[DC_MAX_HALVINGS + 1];
    int halvings[DC_MAX_HALVINGS + 1];
    ends[0] = to;
    halvings[0] = 0;
    for (int top = 0; top >= 0;) {
        if (halvings[top] < DC_MAX_HALVINGS &&
            map_strays(drawing, from, ends[top], &ends[top + 1])) {
            halvings[top + 1] = ++halvings[top];
            top++;
        } else {
            from = ends[top--];
            DC_TRY(draw_straight(drawing, from));
        }
    }
    return DC_OK;
}

/* Copies the steps from vertex `next` on for as long as they are short, which nearly all are.
 * Returns the first vertex that is left. There must be room for the rest of the line. */
static size_t draw_short_steps(struct dc_drawing *drawing, struct dc_line line, size_t next)
{
    struct dc_polyline *drawn = &drawing->vertices;
    struct dc_straightness straightness = drawing->straightness;
    straightness.short_step_deg2 = fmin(straightness.short_step_deg2, 180 * 180);
    size_t count = drawn->count;
    for (struct dc_position from = pen_position(drawing); next < line.count; next++) {
        struct dc_position to = dc_line_at(line, next);
        if (!dc_step_is_short(&straightness, to.lon_deg - from.lon_deg, to.lat_deg - from.lat_deg))
            break;
        drawn->lon_deg[count] = to.lon_deg;
        drawn->lat_deg[count] = to.lat_deg;
        count += to.lon_deg != from.lon_deg || to.lat_deg != from.lat_deg;
        from = to;
    }
    drawn->count = count;
    return next;
}

enum dc_status dc_draw_line(struct dc_drawing *drawing, struct dc_line line)
{
    struct dc_polyline *drawn = &drawing->vertices;
    drawn->count = drawing->part_count = 0;
    struct dc_position first = dc_line_at(line, 0);
    DC_TRY(dc_polyline_add(drawn, first));
    for (size_t i = 1; i < line.count; i++) {
        DC_TRY(dc_polyline_reserve(drawn, drawn->count + line.count - i));
        i = draw_short_steps(drawing, line, i);
        if (i < line.count)
            DC_TRY(draw_edge(drawing, dc_line_at(line, i - 1), dc_line_at(line, i)));
    }
    DC_TRY(end_part(drawing));
    if (drawing->part_count > 0)
        return DC_OK;
    DC_TRY(dc_polyline_add(drawn, first));
    first.lat_deg -= copysign(METRE_DEG, first.lat_deg);
    DC_TRY(dc_polyline_add(drawn, first));
    return end_part(drawing);
}

enum dc_status dc_draw_center(struct dc_drawing *drawing, const struct dc_center_row *center,
                              struct dc_error *error)
{
    struct dc_polyline *corners = &drawing->corners;
    DC_TRY(dc_polyline_reserve(corners, center->vertex_count));
    corners->count = center->vertex_count;
    DC_TRY(dc_projection_inverse(drawing->straightness.projection, corners->count,
                                 center->vertices_km, corners->lon_deg, corners->lat_deg, error));
    return dc_draw_line(drawing, dc_polyline_view(corners));
}

bool dc_center_is_drawable(struct dc_projection *projection, const double *vertices_km,
                           size_t vertex_count, double radius_km)
{
    if (dc_projection_dimension(projection) == 3)
        return true;
    double tolerance_km = fmax(ROUND_TRIP_TOLERANCE * radius_km, MIN_ROUND_TRIP_KM);
    for (size_t sample = 0; sample <= (vertex_count - 1) * EDGE_SAMPLES; sample++) {
        const double *from_km = vertices_km + 2 * (sample / EDGE_SAMPLES);
        double share = (double)(sample % EDGE_SAMPLES) / EDGE_SAMPLES;
        double point_km[2] = {from_km[0], from_km[1]};
        for (size_t k = 0; share > 0 && k < 2; k++)
            point_km[k] += share * (from_km[2 + k] - from_km[k]);
        if (!dc_projection_holds(projection, point_km, tolerance_km))
            return false;
    }
    return true;
}

/* From clause 2.1.3 of OGC 12-128, the GeoPackage standard. */
enum {
    BOX_AT = 8,
    HEADER_BYTES = BOX_AT + sizeof(OGREnvelope),
    PART_HEAD_BYTES = 9,
    HAS_BOX = 2, /* a flag; the lowest bit says that the numbers are little-endian */
    WGS_84 = 4326,
};

static unsigned char *put(unsigned char *at, const void *value, size_t size)
{
    return (unsigned char *)memcpy(at, value, size) + size;
}

static unsigned char *put_head(unsigned char *at, OGRwkbGeometryType type, size_t count)
{
    *at = CPL_IS_LSB;
    return put(at + 1, (uint32_t[]){type, (uint32_t)count}, PART_HEAD_BYTES - 1);
}

enum dc_status dc_geometry_encode(const struct dc_drawing *drawing, struct dc_byte_buffer *bytes)
{
    size_t size = HEADER_BYTES + (drawing->part_count + 1) * PART_HEAD_BYTES +
                  drawing->vertices.count * 2 * sizeof(double);
    unsigned char *header = size <= INT_MAX ? dc_byte_buffer_extend(bytes, size) : NULL;
    DC_TRY(DC_ALLOCATED(header));
    OGREnvelope box = {180, -180, 90, -90};
    unsigned char *at = put_head(header + HEADER_BYTES, wkbMultiLineString, drawing->part_count);
    for (size_t part = 0; part < drawing->part_count; part++) {
        struct dc_line line = dc_drawing_part(drawing, part);
        at = put_head(at, wkbLineString, line.count);
        for (size_t i = 0; i < line.count; i++) {
            double x = line.lon_deg[i], y = line.lat_deg[i];
            at = put(put(at, &x, sizeof x), &y, sizeof y);
            box = (OGREnvelope){DC_MIN(box.MinX, x), DC_MAX(box.MaxX, x), DC_MIN(box.MinY, y),
                                DC_MAX(box.MaxY, y)};
        }
    }
    at = put(header, (unsigned char[]){'G', 'P', 0, HAS_BOX | CPL_IS_LSB}, 4);
    (void)put(put(at, &(int32_t){WGS_84}, 4), &box, sizeof box);
    return DC_OK;
}

OGREnvelope dc_geometry_box(struct dc_byte_view geometry)
{
    OGREnvelope box;
    memcpy(&box, (const unsigned char *)geometry.bytes + BOX_AT, sizeof box);
    return box;
}

enum dc_status dc_geometry_to_ogr(struct dc_byte_view geometry, OGRGeometryH *ogr)
{
    *ogr = NULL;
    if (geometry.size > 0 &&
        OGR_G_CreateFromWkb((const unsigned char *)geometry.bytes + HEADER_BYTES, NULL, ogr,
                            (int)geometry.size - HEADER_BYTES) != OGRERR_NONE)
        return DC_ERROR_MEMORY;
    return DC_OK;
}
