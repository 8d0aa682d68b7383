/* Visits the features of a user's vector file, and places their points on the Earth. */
#ifndef DC_GDAL_VECTOR_FILE_H
#define DC_GDAL_VECTOR_FILE_H

#include "gdal/scope.h"

struct dc_feature {
    OGRFeatureH fields;
    OGRGeometryH geometry; /* with no arcs */
    bool is_last;          /* a visitor sets it to end the reading */
    struct dc_gdal_scope *scope;
    OGRCoordinateTransformationH to_wgs84; /* NULL if it is in degrees already */
};

/* A point as the file has it, and where that is. The longitude may pass 180°. */
struct dc_map_point {
    double x, y;
    double lon_deg, lat_deg;
};

typedef enum dc_status dc_feature_visitor(void *context, struct dc_feature *feature,
                                          struct dc_error *error);

/* If the file has a layer named `preferred_layer`, which may be NULL, no other is read. Features
 * with no geometry are passed over. */
DC_MUST_CHECK enum dc_status dc_vector_file_read(const char *path, const char *preferred_layer,
                                                 dc_feature_visitor *visit, void *context,
                                                 struct dc_error *error);

/* Returns NULL if there is no such field, or it is empty. The text is valid until the next call. */
const char *dc_feature_text(const struct dc_feature *feature, const char *field);

/* Fills in the point's degrees from its x and y. False if it is not on the Earth. */
bool dc_feature_locate(const struct dc_feature *feature, struct dc_map_point *point);

/* These two do the same, but fail if it is not. The second takes a vertex of a line or a ring. */
DC_MUST_CHECK enum dc_status dc_feature_place(const struct dc_feature *feature,
                                              struct dc_map_point *point, struct dc_error *error);
DC_MUST_CHECK enum dc_status dc_feature_vertex(const struct dc_feature *feature, OGRGeometryH line,
                                               int index, struct dc_map_point *point,
                                               struct dc_error *error);

#endif
