/* Looks into a GeoPackage or a folder of Shapefiles through GDAL alone. SQL is SQLite's. */
#ifndef DC_TESTS_CLI_LAYERS_H
#define DC_TESTS_CLI_LAYERS_H

#include <gdal.h>
#include <stdbool.h>

/* The functions below call it themselves. */
void prepare_gdal(void);

GDALDatasetH open_layers(const char *path);

/* The first field of the first row, which must exist. Text is valid until the next call. */
const char *query_text(const char *path, const char *sql);
double query_number(const char *path, const char *sql);
long query_count(const char *path, const char *sql);

void change_layers(const char *path, const char *sql);

/* Whether two results have the same centers and stretches, in every field and every vertex. */
bool same_layers(const char *path, const char *other_path);

#endif
