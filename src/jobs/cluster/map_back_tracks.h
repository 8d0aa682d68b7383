/* The second pass over the drifters: from the cover's matches to stretches of the tracks. */
#ifndef DC_JOBS_CLUSTER_MAP_BACK_TRACKS_H
#define DC_JOBS_CLUSTER_MAP_BACK_TRACKS_H

#include "jobs/cluster/simplify_tracks.h"

struct dc_stretches {
    struct dc_stretch *items; /* by curve */
    size_t count;
};

/* `options` are those that the roster was made with. Collective: rank 0 alone has the cover and
 * gets the stretches. Free stretches->items whatever the status. */
DC_MUST_CHECK enum dc_status
dc_stretches_make(const struct dc_reading *reading, struct dc_workers *workers,
                  const struct dc_roster *roster, const struct dc_cover_options *options,
                  const struct dc_cover *cover, struct dc_stretches *stretches,
                  struct dc_error *error);

#endif
