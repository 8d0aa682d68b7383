#include "ingest/tracks/normalize.h"

#include "base/decimal.h"
#include "geo/projection.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double dc_time_round(double time_s)
{
    return rint(time_s * 1000) / 1000;
}

double dc_step_km(double from_lon_deg, double from_lat_deg, double to_lon_deg, double to_lat_deg)
{
    double north = sin((to_lat_deg - from_lat_deg) * (DC_RADIANS_PER_DEGREE / 2));
    double east = sin((to_lon_deg - from_lon_deg) * (DC_RADIANS_PER_DEGREE / 2));
    double haversine = north * north + east * east * cos(from_lat_deg * DC_RADIANS_PER_DEGREE) *
                                           cos(to_lat_deg * DC_RADIANS_PER_DEGREE);
    return 2 * DC_MEAN_RADIUS_KM * asin(sqrt(fmin(haversine, 1)));
}

size_t dc_numbers_parse(const char *text, double *numbers, size_t capacity)
{
    for (size_t count = 0; count < capacity; text++) {
        text += strspn(text, " ");
        size_t length = strcspn(text, ", ");
        if (!dc_number_parse(text, length, '.', &numbers[count++]))
            return 0;
        text += length;
        text += strspn(text, " ");
        if (*text != ',')
            return *text ? 0 : count;
    }
    return 0;
}

char *dc_number_format(double value, char text[DC_NUMBER_TEXT_BYTES])
{
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(text, DC_NUMBER_TEXT_BYTES, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    return text;
}
