/* Chooses centers for the targets. The steps of a whole job are:
 * dc_targets_add for each curve, dc_cover_solve, dc_map_back for each curve, dc_rank_centers.
 * cover/plain.h does them all for curves that fit in memory. */
#ifndef DC_COVER_COVER_H
#define DC_COVER_COVER_H

#include "base/monitor.h"
#include "cover/targets.h"

/* A piece of a target, between two positions, within `distance` of a center. */
struct dc_match {
    uint32_t center, curve;
    double from, to;
    double distance;
};

struct dc_cover {
    struct dc_curves centers; /* the given ones first; a point is two equal vertices */
    struct dc_match *matches; /* by curve, then from, then center */
    size_t *first_match;      /* of each curve, and last their number */
    size_t lower_bound;       /* 0 unless asked for */
};

/* With options->coverage under 1 it errs on the side of more centers; dc_rank_centers trims them.
 * With a team every rank calls it with the same targets and options, and rank 0 alone gets the
 * cover. Free `cover` whatever the status. */
DC_MUST_CHECK enum dc_status dc_cover_solve(const struct dc_targets *targets,
                                            const struct dc_cover_options *options,
                                            const struct dc_monitor *monitor,
                                            struct dc_cover *cover, struct dc_error *error);

void dc_cover_free(struct dc_cover *cover);

#endif
