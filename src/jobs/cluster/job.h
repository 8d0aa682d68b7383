/* `cluster`: from tracks to centers and their subtrajectories. stages.h lists the stages. */
#ifndef DC_JOBS_CLUSTER_JOB_H
#define DC_JOBS_CLUSTER_JOB_H

#include "jobs/cluster_request.h"

void dc_cluster_report_free(struct dc_cluster_report *report);

/* Free `report` whatever the status. */
DC_MUST_CHECK enum dc_status dc_job_cluster(const struct dc_cluster_job *job,
                                            const struct dc_monitor *monitor,
                                            struct dc_cluster_report *report,
                                            struct dc_error *error);

/* The fields of a center that follow from its vertices alone. */
struct dc_center_row dc_center_row_of_shape(const double *vertices_km, size_t vertex_count,
                                            size_t dim, double radius_km);

#endif
