/* A box of longitudes and latitudes. */
#ifndef DC_INGEST_TRACKS_BBOX_H
#define DC_INGEST_TRACKS_BBOX_H

#include <stdbool.h>

/* Edges are included, longitudes are in -180..180, and west > east crosses the antimeridian. */
struct dc_bbox {
    double west_deg;
    double south_deg;
    double east_deg;
    double north_deg;
};

/* From a user's west, south, east and north. Returns NULL, or else what was expected of them. */
const char *dc_bbox_make(const double edges_deg[4], struct dc_bbox *box);

bool dc_bbox_contains(const struct dc_bbox *box, double lon_deg, double lat_deg);

#endif
