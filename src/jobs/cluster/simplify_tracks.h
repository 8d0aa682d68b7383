/* The first pass over the drifters: what stays in memory of every track, on every rank. */
#ifndef DC_JOBS_CLUSTER_SIMPLIFY_TRACKS_H
#define DC_JOBS_CLUSTER_SIMPLIFY_TRACKS_H

#include "cover/order_centers.h"
#include "jobs/read_inputs.h"

/* A drifter that has tracks. They are the curves from its first_curve to the next entry's. */
struct dc_roster_entry {
    int owner;     /* the rank that has its fixes */
    size_t number; /* in that rank's archive */
    size_t first_curve;
    size_t fix_count;
};

struct dc_roster {
    struct dc_roster_entry *entries; /* in the order of the ids; one more ends the curves */
    size_t count;
    size_t longest_id_bytes;
    struct dc_targets targets; /* a curve's group is its drifter's entry */
    struct dc_extent *extents; /* of each curve */
};

/* Loads, projects and simplifies every track. With `summarize` the workers' summaries get each
 * drifter. Collective. Free `roster` whatever the status. */
DC_MUST_CHECK enum dc_status dc_roster_make(const struct dc_reading *reading,
                                            struct dc_workers *workers,
                                            const struct dc_cover_options *options, bool summarize,
                                            struct dc_roster *roster, struct dc_error *error);
void dc_roster_free(struct dc_roster *roster);

static inline size_t dc_roster_entry_of(const struct dc_roster *roster, size_t curve)
{
    return roster->targets.vertices[roster->targets.curves.first[curve]].group;
}

#endif
