/* Rough continents, to give the simulated currents their basins. */
#ifndef DC_SIMULATE_COAST_H
#define DC_SIMULATE_COAST_H

#include <stdbool.h>

/* Right to a few hundred km. Small islands are sea; inland seas and the Arctic are land. */
bool dc_coast_is_land(double lon_deg, double lat_deg);

#endif
