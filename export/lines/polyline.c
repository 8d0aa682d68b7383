#include "export/lines/polyline.h"

#include "base/memory.h"

#include <math.h>

enum dc_status dc_polyline_reserve(struct dc_polyline *polyline, size_t count)
{
    DC_TRY(DC_RESERVE(polyline->lon_deg, polyline->lon_capacity, count));
    return DC_RESERVE(polyline->lat_deg, polyline->lat_capacity, count);
}

enum dc_status dc_polyline_add(struct dc_polyline *polyline, struct dc_position position)
{
    DC_TRY(dc_polyline_reserve(polyline, polyline->count + 1));
    polyline->lon_deg[polyline->count] = position.lon_deg;
    polyline->lat_deg[polyline->count++] = position.lat_deg;
    return DC_OK;
}

void dc_polyline_free(struct dc_polyline *polyline)
{
    free(polyline->lon_deg);
    free(polyline->lat_deg);
    *polyline = (struct dc_polyline){0};
}

bool dc_same_position(struct dc_position a, struct dc_position b)
{
    return fabs(a.lat_deg - b.lat_deg) < 1e-9 && fabs(remainder(a.lon_deg - b.lon_deg, 360)) < 1e-9;
}

struct dc_straightness dc_straightness_make(struct dc_projection *projection, double tolerance_km)
{
    /* A line that is straight in longitude and latitude, with a step of s radians, has a second
     * derivative of at most 1.5 s² Earth radii, and so lies within an eighth of that of its chord.
     * A plane bends and magnifies it too: Mercator by 33 times at 80°. */
    double bend = dc_projection_dimension(projection) == 3 ? 1.5 : 64;
    double step_rad2 = 8 * tolerance_km / (bend * DC_EQUATOR_RADIUS_KM);
    return (struct dc_straightness){
        .projection = projection,
        .tolerance_km = tolerance_km,
        .short_step_deg2 = step_rad2 / (DC_RADIANS_PER_DEGREE * DC_RADIANS_PER_DEGREE),
    };
}

bool dc_curve_strays(const struct dc_straightness *straightness,
                     const double lon_deg[DC_CURVE_SAMPLES], const double lat_deg[DC_CURVE_SAMPLES],
                     struct dc_position *middle)
{
    enum {
        LAST = DC_CURVE_SAMPLES - 1
    };
    struct dc_projection *projection = straightness->projection;
    size_t dim = dc_projection_dimension(projection);
    double points_km[3 * DC_CURVE_SAMPLES], middle_km[3], worst_km2 = 0;
    struct dc_error ignored;
    if (dc_projection_forward(projection, DC_CURVE_SAMPLES, lon_deg, lat_deg, points_km,
                              &ignored) != DC_OK)
        return false;
    const double *end_km = points_km + LAST * dim;
    for (size_t sample = 1; sample < LAST; sample++) {
        double distance_km2 = 0;
        for (size_t k = 0; k < dim; k++) {
            double on_edge_km = points_km[k] + (end_km[k] - points_km[k]) * (double)sample / LAST;
            double gap_km = points_km[sample * dim + k] - on_edge_km;
            distance_km2 += gap_km * gap_km;
        }
        worst_km2 = fmax(worst_km2, distance_km2);
    }
    if (worst_km2 <= straightness->tolerance_km * straightness->tolerance_km)
        return false;
    for (size_t k = 0; k < dim; k++)
        middle_km[k] = (points_km[k] + end_km[k]) / 2;
    return dc_projection_inverse(projection, 1, middle_km, &middle->lon_deg, &middle->lat_deg,
                                 &ignored) == DC_OK;
}
