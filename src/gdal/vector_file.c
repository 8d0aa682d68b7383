#include "gdal/vector_file.h"

#include <math.h>

const char *dc_feature_text(const struct dc_feature *feature, const char *field)
{
    int column = OGR_F_GetFieldIndex(feature->fields, field);
    const char *text = column >= 0 ? OGR_F_GetFieldAsString(feature->fields, column) : "";
    return *text ? text : NULL;
}

bool dc_feature_locate(const struct dc_feature *feature, struct dc_map_point *point)
{
    double lon_deg = point->x, lat_deg = point->y;
    bool failed_before = feature->scope->failed;
    bool found = !feature->to_wgs84 || OCTTransform(feature->to_wgs84, 1, &lon_deg, &lat_deg, NULL);
    feature->scope->failed = failed_before;
    point->lon_deg = lon_deg;
    /* World maps often overshoot the pole by a rounding error. */
    point->lat_deg = fmax(-90, fmin(lat_deg, 90));
    return found && fabs(lon_deg) <= 540 && fabs(lat_deg) <= 90.001;
}

enum dc_status dc_feature_place(const struct dc_feature *feature, struct dc_map_point *point,
                                struct dc_error *error)
{
    if (dc_feature_locate(feature, point))
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: the point %g, %g of feature %lld is not on the Earth. Save the layer with "
                   "its true CRS; without one it is read as degrees",
                   feature->scope->path, point->x, point->y,
                   (long long)OGR_F_GetFID(feature->fields));
}

enum dc_status dc_feature_vertex(const struct dc_feature *feature, OGRGeometryH line, int index,
                                 struct dc_map_point *point, struct dc_error *error)
{
    *point = (struct dc_map_point){.x = OGR_G_GetX(line, index), .y = OGR_G_GetY(line, index)};
    return dc_feature_place(feature, point, error);
}

struct reading {
    dc_feature_visitor *visit;
    void *context;

    struct dc_feature feature;
};

static enum dc_status visit_feature(struct reading *reading, struct dc_error *error)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(reading->feature.fields);
    if (!geometry)
        return DC_OK;
    OGRGeometryH without_arcs =
        OGR_G_HasCurveGeometry(geometry, FALSE) ? OGR_G_GetLinearGeometry(geometry, 1, NULL) : NULL;
    reading->feature.geometry = without_arcs ? without_arcs : geometry;
    enum dc_status status = reading->visit(reading->context, &reading->feature, error);
    OGR_G_DestroyGeometry(without_arcs);
    return status;
}

static enum dc_status read_layer(struct reading *reading, OGRLayerH layer, struct dc_error *error)
{
    struct dc_feature *feature = &reading->feature;
    enum dc_status status =
        dc_gdal_transform_to_wgs84(feature->scope, layer, &feature->to_wgs84, error);
    while (status == DC_OK && !feature->is_last &&
           (feature->fields = OGR_L_GetNextFeature(layer)) != NULL) {
        status = visit_feature(reading, error);
        OGR_F_Destroy(feature->fields);
    }

    return status;
}

static enum dc_status read_layers(struct reading *reading, GDALDatasetH dataset,
                                  const char *preferred_layer, struct dc_error *error)
{
    OGRLayerH preferred =
        preferred_layer ? GDALDatasetGetLayerByName(dataset, preferred_layer) : NULL;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (layer && (!preferred || layer == preferred) && OGR_L_GetGeomType(layer) != wkbNone)
            DC_TRY(read_layer(reading, layer, error));
    }
    return DC_OK;
}

enum dc_status dc_vector_file_read(const char *path, const char *preferred_layer,
                                   dc_feature_visitor *visit, void *context, struct dc_error *error)
{
    struct dc_gdal_scope scope;
    struct reading reading = {visit, context, {.scope = &scope}};
    GDALDatasetH dataset = NULL;
    dc_gdal_enter(&scope, DC_GDAL_READ, path);
    enum dc_status status = dc_gdal_open(&scope, path, &dataset, error);
    DC_THEN(status, read_layers(&reading, dataset, preferred_layer, error));
    if (reading.feature.to_wgs84)
        OCTDestroyCoordinateTransformation(reading.feature.to_wgs84);
    dc_gdal_close(&dataset);
    return dc_gdal_leave(&scope, status, error);
}
