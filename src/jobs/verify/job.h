/* `verify`: holds a result against the original fixes, with none of the cover's fast code. */
#ifndef DC_JOBS_VERIFY_JOB_H
#define DC_JOBS_VERIFY_JOB_H

#include "jobs/inputs.h"

enum dc_fault_kind {
    DC_FAULT_INPUT,
    DC_FAULT_COUNT,
    DC_FAULT_CENTER,
    DC_FAULT_EDGES,
    DC_FAULT_REFERENCE,
    DC_FAULT_DISTANCE,
    DC_FAULT_FIELD,
    DC_FAULT_GEOMETRY,
    DC_FAULT_GAP,
    DC_FAULT_SHARE,
    DC_FAULT_KIND_COUNT,
};

/* A few words on each kind, as "farther than the radius". */
extern const char *const dc_fault_names[DC_FAULT_KIND_COUNT];

struct dc_fault {
    uint64_t count;
    char first[512]; /* names the first case and what is wrong with it; may hold users' text */
};

struct dc_verify_report {
    struct dc_input_report input;
    double radius_km;
    size_t max_edges, centers;
    uint64_t subtrajectories;
    double covered_fraction; /* as measured */
    uint64_t fault_count;    /* 0: the result keeps its promise */
    struct dc_fault faults[DC_FAULT_KIND_COUNT];
};

/* The input options are those recorded in the result, except where `inputs` has its own. Finding
 * faults is DC_OK. Free report->input. */
DC_MUST_CHECK enum dc_status dc_job_verify(const char *result, const struct dc_inputs *inputs,
                                           const struct dc_monitor *monitor,
                                           struct dc_verify_report *report, struct dc_error *error);

#endif
