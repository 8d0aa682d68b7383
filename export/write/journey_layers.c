#include "export/write/journey_layers.h"

#include "export/write/gpkg_geometry.h"

#include <math.h>
#include <stdlib.h>

/* Rings first to end - 1 as one polygon, moved east. */
static OGRGeometryH make_part(const struct dc_polygon *outline, size_t first, size_t end,
                              double east_deg)
{
    OGRGeometryH part = OGR_G_CreateGeometry(wkbPolygon);
    for (const struct dc_ring *ring = outline->rings + first; ring < outline->rings + end; ring++) {
        OGRGeometryH line = OGR_G_CreateGeometry(wkbLinearRing);
        for (size_t i = ring->first; i < ring->first + ring->count; i++)
            OGR_G_AddPoint_2D(line, outline->lon_deg[i] + east_deg, outline->lat_deg[i]);
        (void)OGR_G_AddGeometryDirectly(part, line);
    }
    return part;
}

/* Takes over `geometry`, and keeps its polygons. False if it is NULL. */
static bool add_polygons(OGRGeometryH parts, OGRGeometryH geometry)
{
    if (!geometry)
        return false;
    bool is_one = OGR_G_GetGeometryType(geometry) == wkbPolygon;
    for (int i = 0; i < (is_one ? 1 : OGR_G_GetGeometryCount(geometry)); i++) {
        OGRGeometryH part = is_one ? geometry : OGR_G_GetGeometryRef(geometry, i);
        if (OGR_G_GetGeometryType(part) == wkbPolygon && !OGR_G_IsEmpty(part))
            (void)OGR_G_AddGeometry(parts, part);
    }
    OGR_G_DestroyGeometry(geometry);
    return true;
}

static OGREnvelope envelope_of(const struct dc_polygon *outline, size_t first, size_t end)
{
    OGRGeometryH part = make_part(outline, first, end, 0);
    OGREnvelope box;
    OGR_G_GetEnvelope(part, &box);
    OGR_G_DestroyGeometry(part);
    return box;
}

/* What those rings hold, cut at 180° and moved onto the map. NULL if GEOS cannot. */
static OGRGeometryH fold_rings(const struct dc_polygon *outline, size_t first, size_t end)
{
    double corner_lons_deg[] = {-180, 180, 180, -180, -180};
    double corner_lats_deg[] = {-90, -90, 90, 90, -90};
    struct dc_ring edge = {.count = 5};
    struct dc_polygon map = {
        .lon_deg = corner_lons_deg, .lat_deg = corner_lats_deg, .rings = &edge};
    OGRGeometryH frame = make_part(&map, 0, 1, 0), pieces = OGR_G_CreateGeometry(wkbMultiPolygon);
    bool ok = true;
    for (size_t ring = first; ok && ring < end; ring++) {
        OGREnvelope box = envelope_of(outline, ring, ring + 1);
        for (long turns = lround(box.MinX / 360); ok && turns <= lround(box.MaxX / 360); turns++) {
            OGRGeometryH moved = make_part(outline, ring, ring + 1, -360 * (double)turns);
            ok = add_polygons(pieces, OGR_G_Intersection(moved, frame));
            OGR_G_DestroyGeometry(moved);
        }
    }
    OGRGeometryH folded = ok && !OGR_G_IsEmpty(pieces) ? OGR_G_UnionCascaded(pieces) : NULL;
    OGR_G_DestroyGeometry(frame);
    OGR_G_DestroyGeometry(pieces);
    return folded;
}

/* An outer ring and its holes. */
static OGRGeometryH fold_part(const struct dc_polygon *outline, size_t first, size_t end)
{
    OGRGeometryH outer = fold_rings(outline, first, first + 1);
    if (!outer || end == first + 1)
        return outer;
    OGRGeometryH holes = fold_rings(outline, first + 1, end);
    OGRGeometryH part = holes ? OGR_G_Difference(outer, holes) : NULL;
    OGR_G_DestroyGeometry(outer);
    OGR_G_DestroyGeometry(holes);
    return part;
}

/* Cutting and merging need GEOS and rings that do not cross themselves. Without either, the rings
 * are written as they are: the layer only shows a region, and the `run` table defines it. */
static OGRGeometryH draw_region(struct dc_gdal_scope *scope, const struct dc_polygon *outline)
{
    bool failed_before = scope->failed;
    OGRGeometryH parts = OGR_G_CreateGeometry(wkbMultiPolygon);
    for (size_t first = 0, end = 1; first < outline->ring_count; first = end++) {
        while (end < outline->ring_count && outline->rings[end].is_hole)
            end++;
        OGREnvelope box = envelope_of(outline, first, end);
        bool is_on_map = box.MinX >= -180 && box.MaxX <= 180;
        if (is_on_map || !add_polygons(parts, fold_part(outline, first, end)))
            (void)OGR_G_AddGeometryDirectly(parts, make_part(outline, first, end, 0));
    }
    OGRGeometryH merged = OGR_G_GetGeometryCount(parts) > 1 && !OGR_G_IsValid(parts)
                              ? OGR_G_UnionCascaded(parts)
                              : NULL;
    if (merged) {
        OGR_G_Empty(parts);
        (void)add_polygons(parts, merged);
    }
    scope->failed = failed_before;
    return parts;
}

static enum dc_status write_link(const struct dc_gdal_scope *scope, struct dc_ogr_layer *layer,
                                 struct dc_drawing *drawing,
                                 const struct dc_journey_content *content,
                                 const struct dc_link *link, struct dc_error *error)
{
    const struct dc_region_row *from = dc_link_origin(content, link),
                               *to = &content->regions[link->destination];
    const double lon_deg[] = {from->lon_deg, to->lon_deg}, lat_deg[] = {from->lat_deg, to->lat_deg};
    DC_TRY(dc_draw_line(drawing, (struct dc_line){2, lon_deg, lat_deg}));
    struct dc_byte_buffer bytes = {0};
    OGRGeometryH line = NULL;
    enum dc_status status = dc_geometry_encode(drawing, &bytes) == DC_OK
                                ? dc_geometry_to_ogr(dc_byte_buffer_view(&bytes), &line)
                                : DC_ERROR_MEMORY;
    free(bytes.bytes);
    DC_TRY(status);
    return dc_ogr_layer_write(scope, layer, link, line, error);
}

enum dc_status dc_journey_layers_write(struct dc_gdal_scope *scope, struct dc_ogr_layer *layers,
                                       struct dc_drawing *drawing,
                                       const struct dc_journey_content *content,
                                       struct dc_error *error)
{
    for (size_t i = 0; i < content->region_count; i++) {
        const struct dc_region_row *row = &content->regions[i];
        DC_TRY(dc_ogr_layer_write(scope, &layers[DC_LAYER_REGIONS], row,
                                  draw_region(scope, row->outline), error));
    }
    for (size_t i = 0; layers[DC_LAYER_LINKS].schema && i < content->journeys->link_count; i++)
        DC_TRY(write_link(scope, &layers[DC_LAYER_LINKS], drawing, content,
                          &content->journeys->links[i], error));
    for (size_t i = 0; layers[DC_LAYER_JOURNEYS].schema && i < content->journeys->count; i++) {
        const struct dc_journey *journey = &content->journeys->items[i];
        if (!dc_journey_is_shown(content, journey))
            continue;
        struct dc_journey_row row = dc_journey_row_of(content->journeys, journey);
        OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
        OGR_G_SetPoint_2D(point, 0, row.lon_deg, row.lat_deg);
        DC_TRY(dc_ogr_layer_write(scope, &layers[DC_LAYER_JOURNEYS], &row, point, error));
    }
    return DC_OK;
}
