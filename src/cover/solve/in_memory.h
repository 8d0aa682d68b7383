/* The whole job for curves that are in memory. */
#ifndef DC_COVER_SOLVE_IN_MEMORY_H
#define DC_COVER_SOLVE_IN_MEMORY_H

#include "base/monitor.h"
#include "cover/order_centers.h"

struct dc_clustering {
    struct dc_curves centers; /* in the order of dc_order_centers */
    struct dc_center_order order;
    struct dc_subtrajectory *subtrajectories;
    size_t subtrajectory_count;
    size_t lower_bound;
};

/* Each curve has one or more finite points and is a drifter of its own. Free `clustering` whatever
 * the status. */
DC_MUST_CHECK enum dc_status dc_cluster_in_memory(const struct dc_curves *curves,
                                                  const struct dc_cover_options *options,
                                                  const struct dc_monitor *monitor,
                                                  struct dc_clustering *clustering,
                                                  struct dc_error *error);

void dc_clustering_free(struct dc_clustering *clustering);

#endif
