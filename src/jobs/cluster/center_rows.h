/* The rows of `centers`. */
#ifndef DC_JOBS_CLUSTER_CENTER_ROWS_H
#define DC_JOBS_CLUSTER_CENTER_ROWS_H

#include "jobs/cluster/solve.h"

/* What the centers' fields need of their subtrajectories. Where those are more than the options'
 * most_held_rows, the busiest centers keep an even sample of theirs. */
struct dc_passages {
    struct dc_center_passages {
        uint64_t seen, stride; /* it keeps one of each `stride` */
        size_t first, count;
    } * centers;
    double *days, *speeds_ms, *ages_days; /* the last may be NULL */
    struct dc_integral *integrals;        /* of each center and carried variable, over all */
    size_t carried_count;
};

/* False: no memory. Free `passages` whatever the result. */
DC_MUST_CHECK enum dc_status dc_passages_start(struct dc_passages *passages,
                                               const struct dc_solution *solution,
                                               size_t carried_count, bool has_ages);

/* Takes each subtrajectory in the order of the rows. */
void dc_passages_add(struct dc_passages *passages, const struct dc_track_row *row,
                     const struct dc_integral *integrals);
void dc_passages_free(struct dc_passages *passages);

/* The fields that follow from the vertices alone. */
struct dc_center_row dc_center_row_of_shape(const double *vertices_km, size_t vertex_count,
                                            size_t dim, double radius_km);

/* One row for each center of dc_order_centers, in its order. The rows point into the solution and
 * the settings. Free `*rows` whatever the status. */
DC_MUST_CHECK enum dc_status dc_center_rows_make(const struct dc_solution *solution,
                                                 const struct dc_settings *settings,
                                                 const struct dc_passages *passages,
                                                 struct dc_center_row **rows,
                                                 struct dc_error *error);

#endif
