#include "export/read/vector_lines.h"

#include "base/memory.h"
#include "gdal/scope.h"

#include <math.h>
#include <stdio.h>

#define LAST_SAMPLE (DC_CURVE_SAMPLES - 1)

struct reading {
    const struct dc_line_request *request;
    struct dc_gdal_scope scope;
    OGRSpatialReferenceH wgs84;
    OGRCoordinateTransformationH to_wgs84; /* of this layer; NULL if it is in degrees already */
    const char *name;                      /* of this feature */
    struct dc_polyline line;
    size_t line_count;
};

/* A point as the file has it, and where that is. */
struct vertex {
    double x, y;
    struct dc_position position;
};

static bool locate(struct reading *reading, double x, double y, struct vertex *vertex)
{
    double lon_deg = x, lat_deg = y;
    bool failed_before = reading->scope.failed;
    bool found = !reading->to_wgs84 || OCTTransform(reading->to_wgs84, 1, &lon_deg, &lat_deg, NULL);
    reading->scope.failed = failed_before;
    /* World maps often overshoot the pole by a rounding error. */
    *vertex = (struct vertex){x, y, {lon_deg, fmax(-90, fmin(lat_deg, 90))}};
    return found && fabs(lon_deg) <= 540 && fabs(lat_deg) <= 90.001;
}

static bool edge_strays(struct reading *reading, struct vertex from, struct vertex to,
                        struct vertex *middle)
{
    const struct dc_straightness *straightness = &reading->request->straightness;
    if (dc_step_is_short(straightness, to.position.lon_deg - from.position.lon_deg,
                         to.position.lat_deg - from.position.lat_deg))
        return false;
    double lon_deg[DC_CURVE_SAMPLES], lat_deg[DC_CURVE_SAMPLES];
    for (int i = 0; i <= LAST_SAMPLE; i++) {
        double share = (double)i / LAST_SAMPLE;
        struct vertex sample = i == 0 ? from : to;
        if (i > 0 && i < LAST_SAMPLE &&
            !locate(reading, from.x + share * (to.x - from.x), from.y + share * (to.y - from.y),
                    &sample))
            return false;
        lon_deg[i] = remainder(sample.position.lon_deg, 360);
        lat_deg[i] = sample.position.lat_deg;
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

static bool add_vertex(struct reading *reading, struct vertex vertex)
{
    vertex.position.lon_deg = remainder(vertex.position.lon_deg, 360);
    return dc_polyline_add(&reading->line, vertex.position);
}

/* Halves the edge until each piece is straight in km too. False if there is no memory. */
static bool add_edge(struct reading *reading, struct vertex from, struct vertex to)
{
    struct vertex ends[DC_MAX_HALVINGS + 1];
    size_t top = 0;
    ends[0] = to;
    for (;;) {
        while (top < DC_MAX_HALVINGS && edge_strays(reading, from, ends[top], &ends[top + 1]))
            top++;
        from = ends[top];
        if (!add_vertex(reading, from))
            return false;
        if (top-- == 0)
            return true;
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

static enum dc_status read_vertex(struct reading *reading, OGRGeometryH part, int index,
                                  struct vertex *vertex, struct dc_error *error)
{
    if (locate(reading, OGR_G_GetX(part, index), OGR_G_GetY(part, index), vertex))
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: the point %g, %g of feature %s is not on the Earth. Save the layer with "
                   "its true CRS; without one it is read as degrees",
                   reading->request->path, vertex->x, vertex->y, reading->name);
}

static enum dc_status add_part(struct reading *reading, OGRGeometryH part, struct dc_error *error)
{
    if (OGR_G_GetPointCount(part) == 0)
        return DC_OK;
    struct vertex from, to;
    DC_TRY(read_vertex(reading, part, 0, &from, error));
    struct dc_line before = dc_polyline_view(&reading->line);
    if (before.count == 0 ||
        !dc_same_position(dc_line_at(before, before.count - 1), from.position)) {
        DC_TRY(end_line(reading, DC_OPEN_LINE, error));
        if (!add_vertex(reading, from))
            return DC_FAIL_MEMORY(error);
    }
    for (int i = 1; i < OGR_G_GetPointCount(part); i++, from = to) {
        DC_TRY(read_vertex(reading, part, i, &to, error));
        if (!add_edge(reading, from, to))
            return DC_FAIL_MEMORY(error);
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

static const char *name_of(OGRFeatureH feature)
{
    static const char *const fields[] = {"center_id", "name"};
    for (size_t i = 0; i < DC_COUNT(fields); i++) {
        int column = OGR_F_GetFieldIndex(feature, fields[i]);
        if (column >= 0 && *OGR_F_GetFieldAsString(feature, column))
            return OGR_F_GetFieldAsString(feature, column);
    }
    return NULL;
}

static enum dc_status read_feature(struct reading *reading, OGRFeatureH feature,
                                   struct dc_error *error)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    if (!geometry)
        return DC_OK;
    char id[32];
    (void)snprintf(id, sizeof id, "%lld", (long long)OGR_F_GetFID(feature));
    reading->name = name_of(feature) ? name_of(feature) : id;
    OGRGeometryH without_arcs =
        OGR_G_HasCurveGeometry(geometry, FALSE) ? OGR_G_GetLinearGeometry(geometry, 1, NULL) : NULL;
    enum dc_status status = add_geometry(reading, without_arcs ? without_arcs : geometry, error);
    if (status == DC_OK)
        status = end_line(reading, DC_OPEN_LINE, error);
    OGR_G_DestroyGeometry(without_arcs);
    reading->name = NULL;
    return status;
}

static bool has_seen_enough(const struct reading *reading)
{
    return !reading->request->visit && reading->line_count > 0;
}

static enum dc_status read_layer(struct reading *reading, OGRLayerH layer, struct dc_error *error)
{
    OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(layer);
    reading->to_wgs84 = NULL;
    if (crs && !OSRIsLocal(crs) && !OSRIsSame(crs, reading->wgs84)) {
        reading->to_wgs84 = OCTNewCoordinateTransformation(crs, reading->wgs84);
        DC_TRY(dc_gdal_check(&reading->scope, reading->to_wgs84 != NULL, error));
    }
    enum dc_status status = DC_OK;
    OGRFeatureH feature = NULL;
    while (status == DC_OK && !has_seen_enough(reading) &&
           (feature = OGR_L_GetNextFeature(layer)) != NULL) {
        status = read_feature(reading, feature, error);
        OGR_F_Destroy(feature);
    }
    if (reading->to_wgs84)
        OCTDestroyCoordinateTransformation(reading->to_wgs84);
    return status;
}

static enum dc_status read_layers(struct reading *reading, GDALDatasetH dataset,
                                  struct dc_error *error)
{
    const struct dc_line_request *request = reading->request;
    OGRLayerH preferred = request->preferred_layer
                              ? GDALDatasetGetLayerByName(dataset, request->preferred_layer)
                              : NULL;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (layer && (!preferred || layer == preferred) && OGR_L_GetGeomType(layer) != wkbNone)
            DC_TRY(read_layer(reading, layer, error));
    }
    DC_TRY(dc_gdal_check(&reading->scope, true, error));
    if (reading->line_count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s has no lines%s. Give a layer that has some",
                       request->path, request->with_polygons ? " or polygons" : "");
    return DC_OK;
}

enum dc_status dc_lines_read(const struct dc_line_request *request, struct dc_error *error)
{
    struct reading reading = {.request = request};
    GDALDatasetH dataset = NULL;
    dc_gdal_enter(&reading.scope, DC_GDAL_READ, request->path);
    enum dc_status status = dc_gdal_open(&reading.scope, request->path, &dataset, error);
    if (status == DC_OK)
        status = dc_gdal_wgs84(&reading.wgs84, error);
    if (status == DC_OK) {
        status = read_layers(&reading, dataset, error);
        OSRRelease(reading.wgs84);
    }
    dc_gdal_close(&dataset);
    dc_polyline_free(&reading.line);
    return dc_gdal_leave(&reading.scope, status, error);
}
