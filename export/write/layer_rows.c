/* Makes the features of the layers that GDAL always fills: the centers, the currents, the journeys
 * and the styles. */
#include "export/write/parts.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

static OGRGeometryH make_point(double lon_deg, double lat_deg)
{
    OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
    OGR_G_SetPoint_2D(point, 0, lon_deg, lat_deg);
    return point;
}

/* Writes a row with the line that was drawn last. */
static enum dc_status write_line(const struct dc_gdal_scope *scope, struct dc_ogr_layer *layer,
                                 const struct dc_drawing *drawing, const void *row,
                                 struct dc_error *error)
{
    struct dc_byte_buffer bytes = {0};
    OGRGeometryH line = NULL;
    enum dc_status status = dc_geometry_encode(drawing, &bytes);
    DC_THEN(status, dc_geometry_to_ogr(dc_byte_buffer_view(&bytes), &line));
    free(bytes.bytes);
    DC_TRY(status);
    return dc_ogr_layer_write(scope, layer, row, line, error);
}

enum dc_status dc_center_layers_write(const struct dc_gdal_scope *scope,
                                      struct dc_ogr_layer *layers, struct dc_drawing *drawing,
                                      const struct dc_center_row *center, struct dc_error *error)
{
    DC_TRY(dc_draw_center(drawing, center, error));
    DC_TRY(write_line(scope, &layers[DC_LAYER_CENTERS], drawing, center, error));
    size_t dim = dc_projection_dimension(drawing->straightness.projection);
    for (size_t i = 0; i < center->vertex_count; i++) {
        struct dc_vertex_row row = {center->center_id, (int64_t)i, {0, 0, NAN}};
        memcpy(row.point_km, center->vertices_km + i * dim, dim * sizeof(double));
        DC_TRY(dc_ogr_layer_write(scope, &layers[DC_LAYER_VERTICES], &row, NULL, error));
    }
    return DC_OK;
}

enum dc_status dc_current_layers_write(const struct dc_gdal_scope *scope,
                                       struct dc_ogr_layer *layers, struct dc_drawing *drawing,
                                       const struct dc_currents *currents, struct dc_error *error)
{
    for (size_t i = 0; i < currents->piece_count; i++) {
        DC_TRY(dc_draw_piece(drawing, &currents->pieces[i], error));
        DC_TRY(write_line(scope, &layers[DC_LAYER_CURRENTS], drawing, &currents->pieces[i], error));
    }
    for (size_t i = 0; i < currents->junction_count; i++) {
        const struct dc_junction *junction = &currents->junctions[i];
        double lon_deg, lat_deg;
        DC_TRY(dc_projection_inverse(drawing->straightness.projection, 1, junction->point_km,
                                     &lon_deg, &lat_deg, error));

        DC_TRY(dc_ogr_layer_write(scope, &layers[DC_LAYER_JUNCTIONS], junction,
                                  make_point(lon_deg, lat_deg), error));
    }
    for (size_t i = 0; i < currents->group_flow_count; i++)
        DC_TRY(dc_ogr_layer_write(scope, &layers[DC_LAYER_GROUPS], &currents->group_flows[i], NULL,
                                  error));
    return DC_OK;
}

/* Makes one polygon of the rings from `first` up to `end`, moved east. */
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

/* Takes over `geometry`, and keeps its polygons. Tells whether there was a geometry. */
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

/* Cuts what those rings hold at 180°, and moves the pieces onto the map. Returns NULL if GEOS
 * cannot. */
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

/* Does the same for an outer ring and its holes. */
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
    return write_line(scope, layer, drawing, link, error);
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

        DC_TRY(dc_ogr_layer_write(scope, &layers[DC_LAYER_JOURNEYS], &row,
                                  make_point(row.lon_deg, row.lat_deg), error));
    }
    return DC_OK;
}

struct style_row {
    const char *blank; /* QGIS finds no style whose schema is null */
    const char *layer, *geometry_column, *qml, *description;
    int64_t is_default;
    double update_s;
};

#define STYLE(member) offsetof(struct style_row, member)

static const struct dc_field STYLE_FIELDS[] = {
    {"f_table_catalog", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"f_table_schema", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"f_table_name", NULL, STYLE(layer), DC_FIELD_TEXT, 0},
    {"f_geometry_column", NULL, STYLE(geometry_column), DC_FIELD_TEXT, 0},
    {"styleName", NULL, STYLE(layer), DC_FIELD_TEXT, 0},
    {"styleQML", NULL, STYLE(qml), DC_FIELD_TEXT, 0},
    {"styleSLD", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"useAsDefault", NULL, STYLE(is_default), DC_FIELD_INTEGER, 0},
    {"description", NULL, STYLE(description), DC_FIELD_TEXT, 0},
    {"owner", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"ui", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"update_time", NULL, STYLE(update_s), DC_FIELD_TIME, 0},
};

static const struct dc_layer_schema STYLE_SCHEMA = {
    "layer_styles", "Default styles for QGIS", DC_SHAPE_NONE,
    STYLE_FIELDS,   DC_COUNT(STYLE_FIELDS),    0};

static enum dc_status store_one(const struct dc_gdal_scope *scope, struct dc_ogr_layer *ogr,
                                const struct dc_style *style, enum dc_layer layer,
                                struct dc_error *error)
{
    const struct dc_layer_schema *schema = dc_schema(layer);
    struct dc_text_buffer qml = {0};
    dc_style_write(style, layer, &qml);
    struct style_row row = {.blank = "",
                            .layer = schema->name,
                            .geometry_column = schema->shape != DC_SHAPE_NONE ? "geom" : "",
                            .qml = qml.text,
                            .description = schema->description,
                            .is_default = 1,
                            .update_s = NAN};
    enum dc_status status =
        qml.failed ? DC_ERROR_MEMORY : dc_ogr_layer_write(scope, ogr, &row, NULL, error);
    free(qml.text);
    return status;
}

enum dc_status dc_style_store(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                              const struct dc_style *style, struct dc_error *error)
{
    struct dc_ogr_layer ogr;
    enum dc_status status = dc_ogr_layer_create(scope, dataset, &STYLE_SCHEMA,
                                                (struct dc_ogr_layer_options){0}, &ogr, error);
    for (enum dc_layer layer = 0; layer < DC_LAYER_COUNT && status == DC_OK; layer++)
        if (dc_has_layer(style->layers, layer))
            status = store_one(scope, &ogr, style, layer, error);
    dc_ogr_layer_close(&ogr);
    return status;
}
