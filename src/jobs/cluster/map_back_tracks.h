/* The second pass over the drifters: from the cover's matches to subtrajectories of the tracks. */
#ifndef DC_JOBS_CLUSTER_MAP_BACK_TRACKS_H
#define DC_JOBS_CLUSTER_MAP_BACK_TRACKS_H

#include "jobs/cluster/simplify_tracks.h"

struct dc_subtrajectories {
    struct dc_subtrajectory *items; /* by curve */
    size_t count;
};

/* `options` are those that the simplified tracks was made with. Collective: rank 0 alone has the
 * cover and gets the subtrajectories. Free subtrajectories->items whatever the status. */
DC_MUST_CHECK enum dc_status
dc_map_back_tracks(const struct dc_reading *reading, struct dc_workers *workers,
                   const struct dc_simplified *simplified, const struct dc_cover_options *options,
                   const struct dc_cover *cover, struct dc_subtrajectories *subtrajectories,
                   struct dc_error *error);

#endif
