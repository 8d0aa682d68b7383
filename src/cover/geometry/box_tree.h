/* The curves made ready for sweeps: in the kernels' layout, under a tree of bounding boxes that is
 * packed in Morton order (after Kamel and Faloutsos 1993). */
#ifndef DC_COVER_GEOMETRY_BOX_TREE_H
#define DC_COVER_GEOMETRY_BOX_TREE_H

#include "base/sort.h"
#include "cover/geometry/curves.h"
#include "cover/geometry/kernel.h"

/* Enough for 2^31 blocks, with eight children to a node. */
enum {
    DC_BOX_TREE_LEVELS = 12
};

/* Read-only once built, so threads share it. */
struct dc_box_tree {
    const struct dc_curves *curves;
    const struct dc_kernel *kernel;
    struct dc_lanes lanes;
    bool *ends_curve;        /* of each vertex */
    struct dc_keyed *blocks; /* the leaves */
    double *boxes; /* of the children of each node, as a kernel reads them; a level after another */
    size_t level_first[DC_BOX_TREE_LEVELS + 1]; /* in nodes */
    size_t level_count;
};

/* Blocks of up to DC_LANES edges of one curve, in the order of the edges: `key` is the first edge
 * and `value` their number. Start from {0}; one for each thread. */
struct dc_hits {
    struct dc_keyed *blocks;
    size_t count, capacity;
};

/* The curves, each of two or more vertices, must outlive the index. Free it whatever the status. */
DC_MUST_CHECK enum dc_status dc_box_tree_build(struct dc_box_tree *index,
                                               const struct dc_curves *curves,
                                               enum dc_kernel_kind kernel, struct dc_error *error);
void dc_box_tree_free(struct dc_box_tree *index);

/* Fills `box` with the lowest and the highest corner round one or more points. */
void dc_box_enclose(double *box, const double *points, size_t count, size_t dim);

/* Finds at least every edge within `radius` of the box with corners `low` and `high`, which may be
 * one point. */
DC_MUST_CHECK enum dc_status dc_box_tree_near(const struct dc_box_tree *index, const double *low,
                                              const double *high, double radius,
                                              struct dc_hits *hits);

#endif
