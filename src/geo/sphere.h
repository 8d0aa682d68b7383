/* Longitudes, distances and boxes on a round Earth. */
#ifndef DC_GEO_SPHERE_H
#define DC_GEO_SPHERE_H

#include <stdbool.h>

#define DC_MEAN_RADIUS_KM 6371.0088 /* the mean of the three half axes of WGS 84 */

/* Brings -360..360 into -180..180. It is exact, so a float stays a float. */
static inline double dc_lon_wrap(double lon_deg)
{
    if (lon_deg > 180)
        return lon_deg - 360;
    return lon_deg < -180 ? lon_deg + 360 : lon_deg;
}

/* Measures along a great circle of the mean Earth, by the haversine formula (Sinnott 1984). */
double dc_step_km(double from_lon_deg, double from_lat_deg, double to_lon_deg, double to_lat_deg);

/* Edges are included, longitudes are in -180..180, and west > east crosses the antimeridian. */
struct dc_bbox {
    double west_deg;
    double south_deg;
    double east_deg;
    double north_deg;
};

/* Makes a box from a user's west, south, east and north. Returns NULL, or else the words for what
 * was expected of them. */
const char *dc_bbox_make(const double edges_deg[4], struct dc_bbox *box);

bool dc_bbox_contains(const struct dc_bbox *box, double lon_deg, double lat_deg);

#endif
