/* A count of faults that keeps the first case of each kind, whichever thread found it. */
#ifndef DC_JOBS_VERIFY_FAULTS_H
#define DC_JOBS_VERIFY_FAULTS_H

#include "jobs/verify/job.h"

/* For one thread. Start from all zeros. */
struct dc_faults {
    struct dc_fault kinds[DC_FAULT_KIND_COUNT];
    uint64_t first_place[DC_FAULT_KIND_COUNT];
};

/* The first case is that with the least `place`. */
void dc_faults_add(struct dc_faults *faults, enum dc_fault_kind kind, uint64_t place,
                   const char *format, ...) DC_PRINTF(4, 5);

void dc_faults_merge(struct dc_faults *faults, const struct dc_faults *other);

/* Whether a stored number is the true one, but for rounding and the 15 decimals of a Shapefile. */
bool dc_nearly_equal(double stored, double measured);

#endif
