/* Longitude and latitude on WGS 84 to the km in which distances are measured, and back. */
#ifndef DC_GEO_PROJECTION_H
#define DC_GEO_PROJECTION_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

#define DC_EQUATOR_RADIUS_KM 6378.137 /* of WGS 84 */
#define DC_RADIANS_PER_DEGREE (3.14159265358979323846 / 180)

/* Only one thread at a time may use a projection, so make one for each. It never uses the network.
 */
struct dc_projection;

/* `crs` is NULL for geocentric coordinates, or any projected CRS that PROJ knows, in any unit of
 * length. Any other CRS is DC_ERROR_USAGE. */
DC_MUST_CHECK enum dc_status
dc_projection_create(const char *crs, struct dc_projection **projection, struct dc_error *error);
void dc_projection_free(struct dc_projection *projection); /* NULL is allowed */

/* Returns how many coordinates a point has: 3 if geocentric, and 2 in a plane. */
size_t dc_projection_dimension(const struct dc_projection *projection);

/* Fills `points_km` with count × dimension interleaved coordinates. A position outside the CRS's
 * domain is DC_ERROR_INPUT, with a message that gives it. */
DC_MUST_CHECK enum dc_status dc_projection_forward(struct dc_projection *projection, size_t count,
                                                   const double *lon_deg, const double *lat_deg,
                                                   double *points_km, struct dc_error *error);

/* Fails with DC_ERROR_INPUT if a step of a line crosses a seam, where the plane cuts the Earth
 * open, as Mercator does at 180°. Such a step would be measured the long way round. */
DC_MUST_CHECK enum dc_status
dc_projection_check_seams(struct dc_projection *projection, size_t count, const double *lon_deg,
                          const double *lat_deg, const double *points_km, struct dc_error *error);

/* Whether a point stands for a place on the Earth that projects back to within `tolerance_km` of
 * it. Beyond the edge of a plane's map it does not. */
bool dc_projection_holds(struct dc_projection *projection, const double *point_km,
                         double tolerance_km);

/* Longitudes come back in -180..180. A geocentric point off the surface is moved onto it along
 * the ray from the Earth's centre, so a chord comes back as a great circle. */
DC_MUST_CHECK enum dc_status dc_projection_inverse(struct dc_projection *projection, size_t count,
                                                   const double *points_km, double *lon_deg,
                                                   double *lat_deg, struct dc_error *error);

/* Returns the version of the PROJ library in use, as "9.1.1". */
const char *dc_proj_version(void);

#endif
