/* What the steps of `verify` share. The steps run in the order in which they are declared. */
#ifndef DC_JOBS_VERIFY_AUDIT_H
#define DC_JOBS_VERIFY_AUDIT_H

#include "base/records.h"
#include "jobs/read_inputs.h"
#include "jobs/run_table.h"
#include "jobs/verify/job.h"
#include "jobs/verify/tracing.h"

/* One thread's count of faults, with the first case of each kind. Start from all zeros. */
struct dc_faults {
    struct dc_fault kinds[DC_FAULT_KIND_COUNT];
    uint64_t first_place[DC_FAULT_KIND_COUNT];
};

/* The first case is the one with the least `place`, whichever thread finds it and when. */
void dc_faults_add(struct dc_faults *faults, enum dc_fault_kind kind, uint64_t place,
                   const char *format, ...) DC_PRINTF(4, 5);

/* Whether a stored number is the true one, but for rounding and the 15 decimals of a Shapefile. */
bool dc_nearly_equal(double stored, double measured);

struct dc_audited_center {
    int64_t id;
    size_t curve;                 /* in the audit's center_curves; it may have no vertices */
    int64_t n_subtraj, rows_seen; /* as stored, and as found */
    int64_t n_passing, n_against; /* as stored; -1 if not */
};

/* A row of either layer, on a track of the input. */
struct dc_audited_span {
    double from_fix, to_fix;
    enum dc_track_layer layer;
};

/* What one worker needs for its checks. */
struct dc_auditor {
    struct dc_faults faults;
    struct dc_tracer tracer;
    struct dc_curves piece;
    struct dc_byte_buffer spans; /* of one drifter */
};

struct dc_audit {
    struct dc_result_reader *reader;
    struct dc_recorded recorded;
    struct dc_reading reading;
    struct dc_workers workers;
    struct dc_auditor *auditors;
    struct dc_faults faults; /* of the calling thread */

    struct dc_audited_center *centers; /* by id */
    size_t center_capacity;
    struct dc_curves center_curves;
    struct dc_records spans; /* of each drifter */
    uint64_t row_counts[2];  /* by enum dc_track_layer */
};

/* Reads the centers, and checks each by itself. */
DC_MUST_CHECK enum dc_status dc_audit_centers(struct dc_audit *audit, struct dc_error *error);

/* Returns NULL if no center has that id. */
struct dc_audited_center *dc_audit_find_center(const struct dc_audit *audit, int64_t id);

/* Checks each row of `subtrajectories` and `uncovered` against its fixes, and lists the spans. */
DC_MUST_CHECK enum dc_status dc_audit_rows(struct dc_audit *audit, struct dc_error *error);

/* Checks that the spans account for every track, and measures the share that is covered. The
 * workers' summaries get each drifter. */
DC_MUST_CHECK enum dc_status dc_audit_coverage(struct dc_audit *audit, double *covered_fraction,
                                               struct dc_error *error);

/* Counts again the drifters that pass each center and that follow it backwards. */
DC_MUST_CHECK enum dc_status dc_audit_counts(struct dc_audit *audit, struct dc_error *error);

/* Checks the layers `journeys` and `regions`, if the result has them. */
DC_MUST_CHECK enum dc_status dc_audit_journeys(struct dc_audit *audit,
                                               const struct dc_journeys *journeys,
                                               struct dc_error *error);

#endif
