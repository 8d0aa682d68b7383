/* From matches on a target to subtrajectories of the original curve. */
#ifndef DC_COVER_MAP_BACK_H
#define DC_COVER_MAP_BACK_H

#include "cover/cover.h"

/* A subtrajectory. */
struct dc_subtrajectory {
    uint32_t center, curve;
    double from, to;               /* positions on the original curve */
    double from_length, to_length; /* the same places, as lengths from its start */
    double distance;               /* an upper bound on the Fréchet distance to the center */
};

/* Fills a subtrajectory for each of `match_count` matches, all on target `curve`. `points` and
 * `options` are those that the target was made from. Safe to call from many threads. */
DC_MUST_CHECK enum dc_status
dc_map_back(const struct dc_targets *targets, size_t curve, const double *points, size_t count,
            const struct dc_cover_options *options, const struct dc_match *matches,
            size_t match_count, struct dc_subtrajectory *subtrajectories, struct dc_error *error);

#endif
