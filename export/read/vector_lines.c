#include "export/read/vector_lines.h"

#include "base/memory.h"
#include "export/lines.h"
#include "export/read/result_reader.h"
#include "gdal/vector_file.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define LAST_SAMPLE (DC_CURVE_SAMPLES - 1)

struct reading {
    const struct dc_line_request *request;
    const struct dc_feature *feature;
    const char *name; /* of that feature */
    struct dc_polyline line;
    size_t line_count;
};

static bool edge_strays(struct reading *reading, struct dc_map_point from, struct dc_map_point to,
                        struct dc_map_point *middle)
{
    const struct dc_straightness *straightness = &reading->request->straightness;
    if (dc_step_is_short(straightness, to.lon_deg - from.lon_deg, to.lat_deg - from.lat_deg))
        return false;
    double lon_deg[DC_CURVE_SAMPLES], lat_deg[DC_CURVE_SAMPLES];
    for (int i = 0; i <= LAST_SAMPLE; i++) {
        double share = (double)i / LAST_SAMPLE;
        struct dc_map_point sample = i == 0 ? from : to;
        if (i > 0 && i < LAST_SAMPLE) {
            sample.x = from.x + share * (to.x - from.x);
            sample.y = from.y + share * (to.y - from.y);
            if (!dc_feature_locate(reading->feature, &sample))
                return false;
        }
        lon_deg[i] = remainder(sample.lon_deg, 360);
        lat_deg[i] = sample.lat_deg;
        if (2 * i == LAST_SAMPLE)
            *middle = sample;
    }
    /* In a plane, an edge that goes the long way round can be straight. It is halved all the same,
     * or it would pass for a short one across the seam. The extra degree allows for rounding. */
    double turn_deg = 0;
    for (int i = 0; i < LAST_SAMPLE; i++)
        turn_deg += remainder(lon_deg[i + 1] - lon_deg[i], 360);
    if (dc_projection_dimension(straightness->projection) == 2 && fabs(turn_deg) > 181)
        return true;
    struct dc_position on_edge;
    return dc_curve_strays(straightness, lon_deg, lat_deg, &on_edge);
}

static enum dc_status add_vertex(struct reading *reading, struct dc_map_point vertex)
{
    return dc_polyline_add(&reading->line,
                           (struct dc_position){remainder(vertex.lon_deg, 360), vertex.lat_deg});
}

/* Halves the edge until each piece is straight in km too. */
static enum dc_status add_edge(struct reading *reading, struct dc_map_point from,
                               struct dc_map_point to)
{
    struct dc_map_point ends[DC_MAX_HALVINGS + 1];
    size_t top = 0;
    ends[0] = to;
    for (;;) {
        while (top < DC_MAX_HALVINGS && edge_strays(reading, from, ends[top], &ends[top + 1]))
            top++;
        from = ends[top];
        DC_TRY(add_vertex(reading, from));
        if (top-- == 0)
            return DC_OK;
    }
}

static enum dc_status end_line(struct reading *reading, enum dc_line_role role,
                               struct dc_error *error)
{
    struct dc_line line = dc_polyline_view(&reading->line);
    reading->line.count = 0;
    reading->line_count += line.count > 0;
    const struct dc_line_request *request = reading->request;
    if (line.count == 0 || !request->visit)
        return DC_OK;
    return request->visit(request->context, reading->name, role, line, error);
}

static enum dc_status add_part(struct reading *reading, OGRGeometryH part, struct dc_error *error)
{
    if (OGR_G_GetPointCount(part) == 0)
        return DC_OK;
    struct dc_map_point from, to;
    DC_TRY(dc_feature_vertex(reading->feature, part, 0, &from, error));
    struct dc_line before = dc_polyline_view(&reading->line);
    if (before.count == 0 || !dc_same_position(dc_line_at(before, before.count - 1),
                                               (struct dc_position){from.lon_deg, from.lat_deg})) {
        DC_TRY(end_line(reading, DC_OPEN_LINE, error));
        DC_TRY(add_vertex(reading, from));
    }
    for (int i = 1; i < OGR_G_GetPointCount(part); i++, from = to) {
        DC_TRY(dc_feature_vertex(reading->feature, part, i, &to, error));
        DC_TRY(add_edge(reading, from, to));
    }
    return DC_OK;
}

static enum dc_status add_polygon(struct reading *reading, OGRGeometryH polygon,
                                  struct dc_error *error)
{
    DC_TRY(end_line(reading, DC_OPEN_LINE, error));
    for (int i = 0; i < OGR_G_GetGeometryCount(polygon); i++) {
        DC_TRY(add_part(reading, OGR_G_GetGeometryRef(polygon, i), error));
        DC_TRY(end_line(reading, i == 0 ? DC_OUTER_RING : DC_HOLE, error));
    }
    return DC_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits how deep collections nest. */
static enum dc_status add_geometry(struct reading *reading, OGRGeometryH geometry,
                                   struct dc_error *error)
{
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (type == wkbLineString)
        return add_part(reading, geometry, error);
    if (type == wkbPolygon)
        return reading->request->with_polygons ? add_polygon(reading, geometry, error) : DC_OK;
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
        DC_TRY(add_geometry(reading, OGR_G_GetGeometryRef(geometry, i), error));
    return DC_OK;
}

static enum dc_status read_feature(void *context, struct dc_feature *feature,
                                   struct dc_error *error)
{
    struct reading *reading = context;
    char id[32];
    (void)snprintf(id, sizeof id, "%lld", (long long)OGR_F_GetFID(feature->fields));
    const char *name = dc_feature_text(feature, "center_id");
    name = name ? name : dc_feature_text(feature, "name");
    reading->feature = feature;
    reading->name = name ? name : id;
    enum dc_status status = add_geometry(reading, feature->geometry, error);
    DC_THEN(status, end_line(reading, DC_OPEN_LINE, error));
    reading->name = NULL;
    feature->is_last = !reading->request->visit && reading->line_count > 0;
    return status;
}

enum dc_status dc_lines_read(const struct dc_line_request *request, struct dc_error *error)
{
    struct reading reading = {.request = request};
    enum dc_status status =
        dc_vector_file_read(request->path, request->preferred_layer, read_feature, &reading, error);
    dc_polyline_free(&reading.line);
    if (status == DC_OK && reading.line_count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s has no lines%s. Give a layer that has some",
                       request->path, request->with_polygons ? " or polygons" : "");
    return status;
}

/* A given line keeps within this share of the radius of its true course. The share is a guess: a
 * smaller one would cost edges, and so matching time, for nothing that can be seen. The least
 * tolerance keeps an absurd radius from asking for endless vertices. */
#define LINE_TOLERANCE 0.004
#define MIN_TOLERANCE_KM 1e-4

struct giving {
    const char *path;
    struct dc_projection *projection;
    dc_given_center_visitor *visit;
    void *context;
    double *points_km;
    size_t point_capacity;
    size_t center_count;
    /* For an earlier result: */
    struct dc_drawing redrawn;
    bool has_same_crs;
};

static enum dc_status give_line(void *context, const char *name, enum dc_line_role role,
                                struct dc_line line, struct dc_error *error)
{
    (void)role;
    struct giving *giving = context;
    size_t dim = dc_projection_dimension(giving->projection), count = DC_MAX(line.count, 2);
    DC_TRY(DC_RESERVE(giving->points_km, giving->point_capacity, count * dim));
    struct dc_error cause;
    if (dc_projection_forward(giving->projection, line.count, line.lon_deg, line.lat_deg,
                              giving->points_km, &cause) != DC_OK ||
        dc_projection_check_seams(giving->projection, line.count, line.lon_deg, line.lat_deg,
                                  giving->points_km, &cause) != DC_OK)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s, center %s: %s", giving->path, name,
                       cause.message);
    if (line.count == 1)
        memcpy(giving->points_km + dim, giving->points_km, dim * sizeof(double));
    giving->center_count++;
    return giving->visit(giving->context, name, giving->points_km, count, error);
}

/* Whether the geometry still runs through the true vertices, from the first to the last. A user
 * may have moved, turned, shortened or added a center in a GIS, and then means what is drawn. */
static bool is_unedited(const struct dc_drawing *redrawn, struct dc_line drawn)
{
    struct dc_line corners = dc_polyline_view(&redrawn->corners);
    if (drawn.count == 0)
        return true;
    size_t matched = 0;
    for (size_t i = 0; i < drawn.count && (i == 0 || matched > 0); i++)
        while (matched < corners.count &&
               dc_same_position(dc_line_at(drawn, i), dc_line_at(corners, matched)))
            matched++;
    struct dc_line all = dc_polyline_view(&redrawn->vertices);
    return matched == corners.count &&
           dc_same_position(dc_line_at(drawn, drawn.count - 1), dc_line_at(all, all.count - 1));
}

static enum dc_status give_center(void *context, const struct dc_center_row *center,
                                  struct dc_line drawn, struct dc_error *error)
{
    struct giving *giving = context;
    char name[32];
    (void)snprintf(name, sizeof name, "%lld", (long long)center->center_id);
    if (giving->has_same_crs && center->vertex_count >= 2) {
        DC_TRY(dc_draw_center(&giving->redrawn, center, error));
        if (is_unedited(&giving->redrawn, drawn)) {
            giving->center_count++;
            return giving->visit(giving->context, name, center->vertices_km, center->vertex_count,
                                 error);
        }
    }
    return drawn.count > 0 ? give_line(giving, name, DC_OPEN_LINE, drawn, error) : DC_OK;
}

static enum dc_status read_result(struct giving *giving, const char *crs, double radius_km,
                                  struct dc_error *error)
{
    struct dc_result_reader *reader = NULL;
    DC_TRY(dc_result_open(giving->path, &reader, error));
    const char *its_crs = dc_result_crs(reader);
    giving->has_same_crs = crs && its_crs ? strcmp(crs, its_crs) == 0 : crs == its_crs;
    enum dc_status status = dc_drawing_init(&giving->redrawn, crs, radius_km, error);
    DC_THEN(status, dc_result_read_centers(reader, give_center, giving, error));
    dc_drawing_free(&giving->redrawn);
    dc_result_close(reader);
    if (status == DC_OK && giving->center_count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s has no centers. Give a result that has some",
                       giving->path);
    return status;
}

enum dc_status dc_given_centers_read(const char *path, const char *crs, double radius_km,
                                     dc_given_center_visitor *visit, void *context,
                                     struct dc_error *error)
{
    struct giving giving = {.path = path, .visit = visit, .context = context};
    DC_TRY(dc_projection_create(crs, &giving.projection, error));
    double tolerance_km = fmax(LINE_TOLERANCE * radius_km, MIN_TOLERANCE_KM);
    struct dc_line_request request = {
        .path = path,
        .preferred_layer = "centers",
        .straightness = dc_straightness_make(giving.projection, tolerance_km),
        .visit = give_line,
        .context = &giving,
    };
    enum dc_status status = dc_is_result(path) ? read_result(&giving, crs, radius_km, error)
                                               : dc_lines_read(&request, error);
    dc_projection_free(giving.projection);
    free(giving.points_km);
    return status;
}
