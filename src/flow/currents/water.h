/* The smoothed flow at a place, and the way from there to the axis of its current. */
#ifndef DC_FLOW_CURRENTS_WATER_H
#define DC_FLOW_CURRENTS_WATER_H

#include "flow/field.h"

struct dc_water {
    struct dc_bearing bearing;
    double kernel_km, speed, heading_error;
    double aside_km; /* how far to the left the line should go */
    bool is_sea;     /* drifters went by on all sides */
};

/* It smooths with the kernel that `water` has, and leaves there one that better suits the drifters
 * that it met. False: no memory. */
DC_MUST_CHECK enum dc_status dc_water_at(struct dc_probe *probe, struct dc_vector point,
                                         struct dc_water *water);

static inline double dc_clamp(double value, double most)
{
    return fmax(-most, fmin(value, most));
}

#endif
