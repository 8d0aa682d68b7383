/* The second pass over the drifters: each rank finds the subtrajectories of its own. */
#ifndef DC_JOBS_CLUSTER_MATCH_TRACKS_H
#define DC_JOBS_CLUSTER_MATCH_TRACKS_H

#include "cover/matches.h"
#include "jobs/cluster/simplify_tracks.h"

/* `options` are those that the tracks were simplified with, whose points it then drops. Collective:
 * rank 0 alone gets the matches. Free them whatever the status. */
DC_MUST_CHECK enum dc_status dc_match_tracks(const struct dc_reading *reading,
                                             struct dc_workers *workers,
                                             struct dc_simplified *simplified,
                                             const struct dc_cover_options *options,
                                             const struct dc_curves *centers,
                                             struct dc_matches *matches, struct dc_error *error);

#endif
