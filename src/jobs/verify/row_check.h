/* Holds one row of `subtrajectories` or `uncovered` against the fixes that it names. */
#ifndef DC_JOBS_VERIFY_ROW_CHECK_H
#define DC_JOBS_VERIFY_ROW_CHECK_H

#include "jobs/verify/audit.h"

struct dc_row_case {
    struct dc_track_row row;
    uint64_t place;                         /* in the order of reading, after the centers */
    const struct dc_audited_center *center; /* NULL: the row has none to be compared with */
};

/* Adds a fault that begins with the row's name. */
void dc_row_fault(struct dc_faults *faults, enum dc_fault_kind kind, const struct dc_row_case *item,
                  const char *what);

/* `on_track` tells whether the row's positions are those of a piece of one track. */
DC_MUST_CHECK enum dc_status dc_row_check(const struct dc_audit *audit, int thread,
                                          const struct dc_drifter *drifter,
                                          const struct dc_row_case *item, bool *on_track,
                                          struct dc_error *error);

#endif
