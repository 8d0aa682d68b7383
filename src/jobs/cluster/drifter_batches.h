/* Lets rank 0 visit all the drifters in order, a few at a time, whichever ranks own them. */
#ifndef DC_JOBS_CLUSTER_DRIFTER_BATCHES_H
#define DC_JOBS_CLUSTER_DRIFTER_BATCHES_H

#include "jobs/cluster/simplify_tracks.h"

/* Consecutive drifters of the simplified tracks. Start from the first three members, and zeros. */
struct dc_drifter_batch {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_simplified *simplified;
    size_t first, end;
    struct dc_received received;
    struct dc_drifter *fetched; /* by entry - first; views into `received` */
    size_t fetched_capacity;
};

/* Moves on to the next entries, of which there are none once first is end. Collective. */
DC_MUST_CHECK enum dc_status dc_drifter_batch_advance(struct dc_drifter_batch *drifters,
                                                      struct dc_error *error);

/* On rank 0, from any thread. The drifter lasts until that thread's next call. */
DC_MUST_CHECK enum dc_status dc_drifter_batch_drifter(const struct dc_drifter_batch *drifters,
                                                      size_t entry, int thread,
                                                      const struct dc_drifter **drifter,
                                                      struct dc_error *error);

void dc_drifter_batch_free(struct dc_drifter_batch *drifters);

#endif
