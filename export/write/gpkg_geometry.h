/* A drawn line as the bytes that a GeoPackage stores (OGC 12-128, clause 2.1.3): a header with its
 * box, and a MultiLineString in well-known binary. */
#ifndef DC_EXPORT_WRITE_GPKG_GEOMETRY_H
#define DC_EXPORT_WRITE_GPKG_GEOMETRY_H

#include "base/byte_buffer.h"
#include "export/lines/densify_and_split.h"

#include <ogr_api.h>

/* Appends it to `bytes`. False: no memory. */
DC_MUST_CHECK enum dc_status dc_geometry_encode(const struct dc_drawing *drawing,
                                                struct dc_byte_buffer *bytes);

OGREnvelope dc_geometry_box(struct dc_byte_view geometry);

/* The caller owns `*ogr`, which is NULL if there are no bytes. */
DC_MUST_CHECK enum dc_status dc_geometry_to_ogr(struct dc_byte_view geometry, OGRGeometryH *ogr);

#endif
