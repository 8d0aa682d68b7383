/* Points with a time in GeoPackage, Shapefile, GeoJSON, GPX and the like, in any CRS. Each layer is
 * read as a table, whose columns are a point's longitude, its latitude and its fields. */
#ifndef DC_INGEST_GIS_POINTS_H
#define DC_INGEST_GIS_POINTS_H

#include "ingest/read/reader.h"

#define DC_POINTS_EXTENSIONS " .gpkg .shp .geojson .json .geojsonl .gpx .kml .fgb .sqlite "

dc_reader_sniff dc_points_sniff;
DC_MUST_CHECK dc_reader_read dc_points_read;

/* Whether the file is sound, and either has no points or is part of a result. */
bool dc_points_absent(const char *path);

#endif
