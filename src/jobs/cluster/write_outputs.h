/* The files of a cluster job: the result and the plot. They appear together or not at all. */
#ifndef DC_JOBS_CLUSTER_WRITE_OUTPUTS_H
#define DC_JOBS_CLUSTER_WRITE_OUTPUTS_H

#include "jobs/cluster/solve.h"

/* Finds, before the long work, what would stop the writing or what it would destroy. */
DC_MUST_CHECK enum dc_status dc_outputs_check(const struct dc_cluster_job *job,
                                              const struct dc_archive *archive,
                                              struct dc_error *error);

/* Leaves the files in `staging`, and completes the final matching but for its times. Collective. */
DC_MUST_CHECK enum dc_status
dc_outputs_write(const struct dc_cluster_job *job, const struct dc_reading *reading,
                 struct dc_workers *workers, const struct dc_settings *settings,
                 const struct dc_solution *solution, struct dc_staging *staging,
                 struct dc_cluster_report *report, struct dc_error *error);

#endif
