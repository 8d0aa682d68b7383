#include "export/lines/densify_and_split.h"

#include "base/memory.h"

#include <math.h>

/* Of the radius. The promise allows a map 0.5 %: this much for the center, as much again for the
 * subtrajectory, and the rest for lifting chords to the surface. */
#define DRAWING_TOLERANCE 0.0005
#define MIN_TOLERANCE_KM 1e-5 /* so that an absurd radius cannot ask for endless vertices */
/* Some inverse projections are only approximate. */
#define ROUND_TRIP_TOLERANCE 0.0015
#define MIN_ROUND_TRIP_KM 1e-3
#define EDGE_SAMPLES 16 /* a map need not be convex */
#define METRE_DEG 9e-6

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

static void start_part(struct dc_drawing *drawing, struct dc_position position)
{
    drawing->failed = drawing->failed || dc_polyline_add(&drawing->vertices, position) != DC_OK;
}

static struct dc_position pen_position(const struct dc_drawing *drawing)
{
    return dc_line_at(dc_polyline_view(&drawing->vertices), drawing->vertices.count - 1);
}

static void extend_part(struct dc_drawing *drawing, struct dc_position to)
{
    struct dc_position from = pen_position(drawing);
    if (to.lon_deg != from.lon_deg || to.lat_deg != from.lat_deg)
        start_part(drawing, to);
}

/* A part of one vertex, where a line starts on 180° or only touches it, would be invalid. */
static void end_part(struct dc_drawing *drawing)
{
    size_t start = part_start(drawing, drawing->part_count);
    if (drawing->vertices.count - start < 2)
        drawing->vertices.count = start;
    else if (DC_RESERVE(drawing->part_ends, drawing->part_capacity, drawing->part_count + 1) ==
             DC_OK)
        drawing->part_ends[drawing->part_count++] = drawing->vertices.count;
    else
        drawing->failed = true;
}

static void draw_straight(struct dc_drawing *drawing, struct dc_position to)
{
    if (drawing->failed)
        return;
    struct dc_position from = pen_position(drawing);
    if (fabs(to.lon_deg - from.lon_deg) > 180 && fabs(to.lon_deg) == 180)
        to.lon_deg = -to.lon_deg;
    if (fabs(to.lon_deg - from.lon_deg) > 180) {
        double seam_deg = copysign(180, from.lon_deg);
        double before_deg = fabs(seam_deg - from.lon_deg), after_deg = fabs(seam_deg + to.lon_deg);
        double lat_deg =
            from.lat_deg + (to.lat_deg - from.lat_deg) * before_deg / (before_deg + after_deg);
        extend_part(drawing, (struct dc_position){seam_deg, lat_deg});
        end_part(drawing);
        start_part(drawing, (struct dc_position){-seam_deg, lat_deg});
    }
    if (!drawing->failed)
        extend_part(drawing, to);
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
static void draw_edge(struct dc_drawing *drawing, struct dc_position from, struct dc_position to)
{
    struct dc_position ends[DC_MAX_HALVINGS + 1];
    int halvings[DC_MAX_HALVINGS + 1];
    ends[0] = to;
    halvings[0] = 0;
    for (int top = 0; top >= 0 && !drawing->failed;) {
        if (halvings[top] < DC_MAX_HALVINGS &&
            map_strays(drawing, from, ends[top], &ends[top + 1])) {
            halvings[top + 1] = ++halvings[top];
            top++;
        } else {
            from = ends[top--];
            draw_straight(drawing, from);
        }
    }
}

/* Copies the short steps from vertex `next` on, which are nearly all, and returns where they end.
 */
static size_t draw_short_steps(struct dc_drawing *drawing, struct dc_line line, size_t next)
{
    struct dc_polyline *drawn = &drawing->vertices;
    if (drawing->failed || dc_polyline_reserve(drawn, drawn->count + line.count - next) != DC_OK) {
        drawing->failed = true;
        return line.count;
    }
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
    drawing->vertices.count = drawing->part_count = 0;
    drawing->failed = false;
    struct dc_position first = dc_line_at(line, 0);
    start_part(drawing, first);
    for (size_t i = 1; (i = draw_short_steps(drawing, line, i)) < line.count; i++)
        draw_edge(drawing, dc_line_at(line, i - 1), dc_line_at(line, i));
    end_part(drawing);
    if (drawing->part_count == 0) {
        start_part(drawing, first);
        first.lat_deg -= copysign(METRE_DEG, first.lat_deg);
        start_part(drawing, first);
        end_part(drawing);
    }
    return drawing->failed ? DC_ERROR_MEMORY : DC_OK;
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
