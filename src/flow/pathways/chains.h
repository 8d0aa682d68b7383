/* The whole steps of a field, joined into curves that the sweep can match. */
#ifndef DC_FLOW_PATHWAYS_CHAINS_H
#define DC_FLOW_PATHWAYS_CHAINS_H

#include "cover/sets/set_system.h"
#include "cover/sweep.h"
#include "flow/steps.h"

/* It must not move. Read-only once made, so threads share it. */
struct dc_chains {
    struct dc_targets targets; /* a step is an edge */
    struct dc_box_tree tree;
    float *stands_for; /* of each step */
    double radius, length;
};

/* Free `chains` whatever the status. */
DC_MUST_CHECK enum dc_status dc_chains_make(struct dc_chains *chains, const struct dc_steps *sample,
                                            enum dc_kernel_kind kernel, struct dc_error *error);
void dc_chains_free(struct dc_chains *chains);

/* The steps whose middles lie in a span of the chains. */
static inline struct dc_range dc_steps_in_span(struct dc_span span)
{
    return (struct dc_range){span.from.edge + (span.from.share > 0.5),
                             span.to.edge + (span.to.share > 0.5)};
}

/* A step that starts near a line. */
struct dc_nearby_step {
    uint32_t step, group;
    bool is_beyond;  /* the nearest point of the line is one of its ends */
    double distance; /* from its start to the line */
    double along;    /* its displacement in the direction of the line's nearest edge */
};

/* Start from {0}; one for each thread. */
struct dc_nearby {
    struct dc_nearby_step *items; /* by step, and so by group */
    size_t count, capacity;
    struct dc_hits hits;
    double *box;
    size_t box_capacity;
};

/* The edges of `tree` that start within `reach` of a line of one or more points. `vertices` gives
 * their groups, or is NULL. False: no memory. */
DC_MUST_CHECK enum dc_status dc_edges_near(const struct dc_box_tree *tree,
                                           const struct dc_target_vertex *vertices,
                                           const double *points, size_t count, double reach,
                                           struct dc_nearby *nearby);
void dc_nearby_free(struct dc_nearby *nearby);

#endif
