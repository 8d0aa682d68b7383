/* Puts the candidates in the order in which they deserve a place on the map. */
#ifndef DC_COVER_PATHWAYS_GREEDY_H
#define DC_COVER_PATHWAYS_GREEDY_H

#include "cover/pathways/candidates.h"

/* Start from the given centers, and zeros. */
struct dc_distinct_flows {
    struct dc_curves centers;
    double *p_values; /* of each that was added, as dc_fitted_p_value gives it */
    bool *is_branch;  /* likewise: it is a main branch, and passes as one */
    size_t capacity, branch_capacity;
    size_t open_places; /* those that no flow explains */
};

/* Adds every candidate that is distinct from those before it and that options->min_groups follow.
 * Each is tested only on steps that no earlier flow explains, or lines beside a jet would all pass
 * on its strength. */
DC_MUST_CHECK enum dc_status
dc_pathways_greedy(const struct dc_steps *steps, const struct dc_pathway_candidates *candidates,
                   const struct dc_targets *targets, const struct dc_cover_options *options,
                   const struct dc_monitor *monitor, struct dc_distinct_flows *flows,
                   struct dc_error *error);

#endif
