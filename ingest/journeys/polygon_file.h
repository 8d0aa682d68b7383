/* Reads the polygons of any vector file, in any CRS, as that CRS draws them. */
#ifndef DC_INGEST_JOURNEYS_POLYGON_FILE_H
#define DC_INGEST_JOURNEYS_POLYGON_FILE_H

#include "geo/polygon.h"

/* Asked once for each feature that has a ring: where its rings go, or NULL if there is no memory.
 * `name` is the feature's field of that name, or NULL. */
typedef struct dc_polygon *dc_polygon_provider(void *context, const char *name);

DC_MUST_CHECK enum dc_status dc_polygon_file_read(const char *path, dc_polygon_provider *provide,
                                                  void *context, struct dc_error *error);

#endif
