#include "export/read/vector_lines.h"

#include "base/memory.h"
#include "gdal/vector_file.h"

#include <math.h>
#include <stdio.h>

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
    /* In a plane, an edge the long way round can be straight. Whole, it would pass for a short one
     * across the seam. */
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

/* Halves the edge until each piece is straight in km too. False if there is no memory. */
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
    if (status == DC_OK)
        status = end_line(reading, DC_OPEN_LINE, error);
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
