#include "ingest/journeys/polygon_file.h"

#include "base/memory.h"
#include "gdal/vector_file.h"
#include "geo/projection.h"

#include <cpl_string.h>
#include <math.h>

/* An edge is halved until it is short enough to tell which way round the Earth it goes, and its
 * middle is within about a metre of the straight line in degrees. Below the shortest length, what
 * looks like a bend is the rounding of the CRS's inverse. */
#define LONGEST_EDGE_DEG 2.0
#define SHORTEST_EDGE_DEG 1e-3
#define STRAY_DEG 1e-5
#define MAX_HALVINGS 24 /* ends the search at a pole, where longitude jumps */

struct reading {
    dc_polygon_provider *provide;
    void *context;
    const struct dc_feature *feature;
    struct dc_polygon *polygon; /* of this feature; NULL until it has a ring */
};

static bool needs_halving(struct dc_map_point from, struct dc_map_point middle,
                          struct dc_map_point to)
{
    double east_deg[] = {remainder(middle.lon_deg - from.lon_deg, 360),
                         remainder(to.lon_deg - middle.lon_deg, 360)};
    double north_deg[] = {middle.lat_deg - from.lat_deg, to.lat_deg - middle.lat_deg};
    double length_deg = hypot(east_deg[0], north_deg[0]) + hypot(east_deg[1], north_deg[1]);
    double bend_deg =
        hypot((east_deg[0] - east_deg[1]) * cos(middle.lat_deg * DC_RADIANS_PER_DEGREE),
              north_deg[0] - north_deg[1]);
    return length_deg > LONGEST_EDGE_DEG ||
           (length_deg > SHORTEST_EDGE_DEG && bend_deg / 2 > STRAY_DEG);
}

/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_HALVINGS deep. */
static enum dc_status add_edge(const struct reading *reading, struct dc_map_point from,
                               struct dc_map_point to, int halvings, struct dc_error *error)
{
    struct dc_map_point middle = {.x = (from.x + to.x) / 2, .y = (from.y + to.y) / 2};
    DC_TRY(dc_feature_place(reading->feature, &middle, error));
    if (halvings < MAX_HALVINGS && needs_halving(from, middle, to)) {
        DC_TRY(add_edge(reading, from, middle, halvings + 1, error));
        return add_edge(reading, middle, to, halvings + 1, error);
    }
    return dc_polygon_add(reading->polygon, to.lon_deg, to.lat_deg);
}

static enum dc_status add_ring(struct reading *reading, OGRGeometryH ring, bool is_hole,
                               struct dc_error *error)
{
    const struct dc_feature *feature = reading->feature;
    int count = OGR_G_GetPointCount(ring);
    struct dc_map_point from, to;
    DC_TRY(dc_feature_vertex(feature, ring, 0, &from, error));
    if (!reading->polygon)
        reading->polygon = reading->provide(reading->context, dc_feature_text(feature, "name"));
    DC_TRY(DC_ALLOCATED(reading->polygon));
    DC_TRY(dc_polygon_add(reading->polygon, from.lon_deg, from.lat_deg));
    for (int i = 1; i <= count; i++, from = to) {
        DC_TRY(dc_feature_vertex(feature, ring, i % count, &to, error));
        DC_TRY(add_edge(reading, from, to, 0, error));
    }
    OGREnvelope box;
    OGR_G_GetEnvelope(ring, &box);
    struct dc_map_point inner = {.x = (box.MinX + box.MaxX) / 2, .y = (box.MinY + box.MaxY) / 2};
    double inner_lat_deg = dc_feature_locate(feature, &inner) ? inner.lat_deg : from.lat_deg;
    return dc_polygon_close_ring(reading->polygon, is_hole, inner_lat_deg);
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits how deep collections nest. */
static enum dc_status add_geometry(struct reading *reading, OGRGeometryH geometry,
                                   struct dc_error *error)
{
    bool is_polygon = wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon;
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
        if (!is_polygon)
            DC_TRY(add_geometry(reading, part, error));
        else if (OGR_G_GetPointCount(part) >= 3)
            DC_TRY(add_ring(reading, part, i > 0, error));
        else if (i == 0)
            break;
    }
    return DC_OK;
}

static enum dc_status add_feature(void *context, struct dc_feature *feature, struct dc_error *error)
{
    struct reading *reading = context;
    reading->feature = feature;
    reading->polygon = NULL;
    const char *name = dc_feature_text(feature, "name");
    if (name && !CPLIsUTF8(name, -1))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: the name '%.200s' is in an unknown code page. Save the layer as UTF-8",
                       feature->scope->path, name);
    return add_geometry(reading, feature->geometry, error);
}

enum dc_status dc_polygon_file_read(const char *path, dc_polygon_provider *provide, void *context,
                                    struct dc_error *error)
{
    struct reading reading = {.provide = provide, .context = context};
    return dc_vector_file_read(path, NULL, add_feature, &reading, error);
}
