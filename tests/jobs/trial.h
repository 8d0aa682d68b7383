/* A cluster job on made-up tracks in the scratch folder. */
#ifndef DC_TESTS_JOBS_TRIAL_H
#define DC_TESTS_JOBS_TRIAL_H

#include "jobs/cluster/job.h"
#include "jobs/info_ingest_simulate.h"
#include "jobs/verify/job.h"

#define TRIAL_PATH_BYTES 1024

struct walks {
    int drifters, fixes;
    double step_deg;
    int files; /* each drifter's fixes are dealt to all of them */
};

/* It points into itself, so it must not move. */
struct trial {
    char input[TRIAL_PATH_BYTES], output[TRIAL_PATH_BYTES];
    const char *arguments[1];
    struct dc_input_options options;
    struct dc_cluster_job job;
    struct dc_cluster_report report;
};

/* Writes random walks near 180°, 50°N, as CSV files in the folder "tracks". Every third has a gap,
 * and after them come a buoy at rest and a lone fix. The job makes "out/result.gpkg", with a radius
 * of ten steps. */
void prepare_trial(struct trial *trial, struct walks walks);

/* These assert that the job ran. */
void run_trial(struct trial *trial);
struct dc_verify_report verify_trial(const struct trial *trial);

void assert_no_fault(const struct trial *trial);

/* A hash of every center and row. */
uint64_t digest_of(const char *result);

#endif
