/* What points.c shares with arrow.c, whose files GDAL opens too: the dataset, and its points in
 * degrees. */
#ifndef DC_INGEST_FORMATS_POINTS_H
#define DC_INGEST_FORMATS_POINTS_H

#include "gdal/scope.h"
#include "ingest/formats/table.h"

struct dc_gdal_input {
    const struct dc_open_input *input;
    struct dc_gdal_scope scope;
    GDALDatasetH dataset;
    OGRCoordinateTransformationH to_wgs84; /* NULL if the layer is in degrees already */
};

/* Opens the input, through a copy if it is gzipped or a pipe, and calls `read` on it. */
DC_MUST_CHECK enum dc_status dc_gdal_input_read(const struct dc_open_input *input,
                                                enum dc_status (*read)(struct dc_gdal_input *file,
                                                                       struct dc_error *error),
                                                struct dc_error *error);

/* Gives NaN unless the geometry, which may be NULL, is one point on the Earth. */
void dc_gdal_input_place(struct dc_gdal_input *file, OGRGeometryH geometry, double *lon_deg,
                         double *lat_deg);

/* Describes the two columns that hold those degrees. */
void dc_geometry_columns(struct dc_column columns[2]);

#endif
