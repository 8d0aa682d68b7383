/* A made-up ocean: steady gyres with western boundary currents, equatorial and circumpolar jets,
 * and eddies that drift west. It is a likeness of the real one, and no model of it. */
#ifndef DC_SIMULATE_OCEAN_H
#define DC_SIMULATE_OCEAN_H

#include "base/random.h"

#include <stdbool.h>

struct dc_ocean;

/* Longitudes are in -180..180. */
struct dc_sea_place {
    double lon_deg;
    double lat_deg;
};

/* In m/s. */
struct dc_velocity {
    double east;
    double north;
};

/* The seed draws the eddies. NULL means no memory; release it with free. The other functions only
 * read it, so threads may share it. */
struct dc_ocean *dc_ocean_create(uint64_t seed);

bool dc_ocean_is_water(const struct dc_ocean *ocean, struct dc_sea_place place);

/* `age_s` is the time since the simulation began, and is not negative. */
struct dc_velocity dc_ocean_velocity(const struct dc_ocean *ocean, struct dc_sea_place place,
                                     double age_s);

/* Where `seconds` at that velocity lead. */
struct dc_sea_place dc_ocean_move(const struct dc_ocean *ocean, struct dc_sea_place from,
                                  struct dc_velocity velocity, double seconds);

#endif
