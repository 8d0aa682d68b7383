/* The table layer_styles, in which QGIS looks for the default styles of a GeoPackage. */
#ifndef DC_EXPORT_STYLE_STYLE_TABLE_H
#define DC_EXPORT_STYLE_STYLE_TABLE_H

#include "export/style/qgis_style.h"
#include "gdal/scope.h"

DC_MUST_CHECK enum dc_status dc_style_store(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                                            const struct dc_style *style, struct dc_error *error);

#endif
