/* The one form that times and longitudes take, so that equal values from any file are equal. */
#ifndef DC_INGEST_TRACKS_NORMALIZE_H
#define DC_INGEST_TRACKS_NORMALIZE_H

#include <stddef.h>

#define DC_NUMBER_TEXT_BYTES 32
#define DC_MEAN_RADIUS_KM 6371.0088 /* the mean of the three half axes of WGS 84 */

/* From -360..360 into -180..180. Exact, so a float stays a float. */
static inline double dc_lon_wrap(double lon_deg)
{
    if (lon_deg > 180)
        return lon_deg - 360;
    return lon_deg < -180 ? lon_deg + 360 : lon_deg;
}

/* To the millisecond. */
double dc_time_round(double time_s);

/* Along a great circle of the mean Earth, by the haversine formula (Sinnott 1984). */
double dc_step_km(double from_lon_deg, double from_lat_deg, double to_lon_deg, double to_lat_deg);

/* Returns how many numbers there are between the commas, or 0 if that fails. */
size_t dc_numbers_parse(const char *text, double *numbers, size_t capacity);

/* With a point, and as few of 15 to 17 digits as read back exactly. Returns `text`. */
char *dc_number_format(double value, char text[DC_NUMBER_TEXT_BYTES]);

#endif
