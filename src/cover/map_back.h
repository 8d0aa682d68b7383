/* From matches on a target to subtrajectories of the original curve. */
#ifndef DC_COVER_MAP_BACK_H
#define DC_COVER_MAP_BACK_H

#include "cover/targets.h"

/* A subtrajectory. */
struct dc_subtrajectory {
    uint32_t center, curve;
    double from, to;               /* positions on the original curve */
    double from_length, to_length; /* the same places, as lengths from its start */
    double distance;               /* an upper bound on the Fréchet distance to the center */
};

/* Takes subtrajectories whose positions are on target `curve` to the original `points`, from which
 * it was made with these options, and fills in their lengths and the whole `length`. With no
 * `targets` they are on the original already. False: no memory. */
DC_MUST_CHECK enum dc_status dc_map_back(const struct dc_targets *targets, size_t curve,
                                         const double *points, size_t count, size_t dim,
                                         const struct dc_cover_options *options,
                                         struct dc_subtrajectory *subtrajectories,
                                         size_t subtrajectory_count, double *length);

#endif
