/* Sweeps one curve by each of the centers that start near it. Visiting curve after curve needs no
 * index of them all, and stays in the processor's cache. */
#ifndef DC_COVER_CURVE_SWEEP_H
#define DC_COVER_CURVE_SWEEP_H

#include "cover/sweep.h"

/* It must not move. Read-only once made, so threads share it. */
struct dc_center_starts {
    struct dc_curves points; /* the first of each center, twice */
    struct dc_box_tree tree;
};

/* Free `starts` whatever the status. */
DC_MUST_CHECK enum dc_status dc_center_starts_make(struct dc_center_starts *starts,
                                                   const struct dc_curves *centers,
                                                   enum dc_kernel_kind kernel,
                                                   struct dc_error *error);
void dc_center_starts_free(struct dc_center_starts *starts);

/* Start from {0}; one for each thread. It must not move while a curve is loaded. */
struct dc_curve_sweep {
    struct dc_sweep sweep; /* its edges are numbered from the curve's first */
    struct dc_curves curve;
    struct dc_box_tree index; /* with no boxes */
    struct dc_hits near;
    struct dc_keyed *pairs; /* a center, and the first edge of a block near its start */
    size_t pair_count, pair_capacity, next_pair;
    double *box;
    size_t box_capacity;
};

/* These return false when there is no memory. */

/* Takes a curve of two or more points. The caller fills in sweep.hits. */
DC_MUST_CHECK enum dc_status dc_curve_sweep_load(struct dc_curve_sweep *sweep, const double *points,
                                                 size_t count,
                                                 const struct dc_center_starts *starts,
                                                 double radius);

/* Finds the centers for dc_curve_sweep_next. */
DC_MUST_CHECK enum dc_status dc_curve_sweep_find(struct dc_curve_sweep *sweep,
                                                 const struct dc_center_starts *starts);

/* Moves on to the next of those, in order, and sets sweep.hits for it. False after the last. */
bool dc_curve_sweep_next(struct dc_curve_sweep *sweep, size_t *center);

void dc_curve_sweep_free(struct dc_curve_sweep *sweep);

#endif
