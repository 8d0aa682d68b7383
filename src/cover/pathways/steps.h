/* The curves as steps of one length. A step ends where its curve first gets that far from its
 * start. So eddies smaller than a step leave no trace, and the steps of a random walk point every
 * way alike, wherever it was released. Where steps are very dense, only those of a sample of the
 * groups are kept. */
#ifndef DC_COVER_PATHWAYS_STEPS_H
#define DC_COVER_PATHWAYS_STEPS_H

#include "cover/geometry/thinning.h"
#include "cover/sets/set_system.h"
#include "cover/sweep.h"

/* It must not move. Read-only once made, so threads share it. */
struct dc_steps {
    struct dc_targets chains; /* a step is an edge; a curve that never makes one has no chain */
    struct dc_box_tree tree;
    struct dc_thinning thinning;
    double radius, length;
};

/* Free `steps` whatever the status. */
DC_MUST_CHECK enum dc_status dc_steps_make(struct dc_steps *steps, const struct dc_targets *targets,
                                           const struct dc_cover_options *options,
                                           struct dc_error *error);
void dc_steps_free(struct dc_steps *steps);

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
DC_MUST_CHECK bool dc_edges_near(const struct dc_box_tree *tree,
                                 const struct dc_target_vertex *vertices, const double *points,
                                 size_t count, double reach, struct dc_nearby *nearby);
void dc_nearby_free(struct dc_nearby *nearby);

#endif
