/* Counts the groups that follow a center, up to a limit. It stops there and has no index of the
 * edges, so dense targets cost it little. They are a sample (cover/sample.h): up to
 * options->min_drifters the count is of groups that were seen, and beyond that an estimate. */
#ifndef DC_FLOW_PATHWAYS_FOLLOWERS_H
#define DC_FLOW_PATHWAYS_FOLLOWERS_H

#include "cover/sweep.h"
#include "cover/targets.h"

/* Set the first two members. */
struct dc_followers {
    const struct dc_targets *targets;
    const struct dc_cover_options *options;
    double *boxes; /* of each curve */
    struct dc_curve_sweep sweep;
};

DC_MUST_CHECK enum dc_status dc_followers_count(struct dc_followers *followers,
                                                const struct dc_curves *centers, size_t center,
                                                size_t most, size_t *count, struct dc_error *error);
void dc_followers_free(struct dc_followers *followers);

#endif
