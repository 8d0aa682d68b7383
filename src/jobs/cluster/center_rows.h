/* The rows of `centers`. */
#ifndef DC_JOBS_CLUSTER_CENTER_ROWS_H
#define DC_JOBS_CLUSTER_CENTER_ROWS_H

#include "jobs/cluster/solve.h"

/* The fields that follow from the vertices alone. */
struct dc_center_row dc_center_row_of_shape(const double *vertices_km, size_t vertex_count,
                                            size_t dim, double radius_km);

/* One row for each center of dc_order_centers, in its order. `durations_s` and `ages_s` are as
 * in dc_row_sink. The rows point into the solution and the settings. Free `*rows` whatever the
 * status. */
DC_MUST_CHECK enum dc_status dc_center_rows_make(const struct dc_solution *solution,
                                                 const struct dc_settings *settings,
                                                 const double *durations_s, const double *ages_s,
                                                 struct dc_center_row **rows,
                                                 struct dc_error *error);

#endif
