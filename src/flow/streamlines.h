/* What pathways are chosen from: pieces of the lines that follow the mean of the steps. */
#ifndef DC_FLOW_STREAMLINES_H
#define DC_FLOW_STREAMLINES_H

#include "cover/sets/set_system.h"
#include "cover/sweep.h"
#include "flow/evidence.h"

/* streamlines.c */

/* The whole steps of a field, joined into curves that the sweep can match. It must not move. It is
 * read-only once made, so threads share it. */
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
    uint32_t step, drifter;
    bool is_beyond;  /* the nearest point of the line is one of its ends */
    double distance; /* from its start to the line */
    double along;    /* its displacement in the direction of the line's nearest edge */
};

/* Start from {0}; one for each thread. */
struct dc_nearby {
    struct dc_nearby_step *items; /* by step, and so by drifter */
    size_t count, capacity;
    struct dc_hits hits;
    double *box;
    size_t box_capacity;
};

/* The edges of `tree` that start within `reach` of a line of one or more points. `vertices` gives
 * their drifters, or is NULL. */
DC_MUST_CHECK enum dc_status dc_edges_near(const struct dc_box_tree *tree,
                                           const struct dc_target_vertex *vertices,
                                           const double *points, size_t count, double reach,
                                           struct dc_nearby *nearby);
void dc_nearby_free(struct dc_nearby *nearby);

/* Adds lines whose vertices are about a step apart. */
DC_MUST_CHECK enum dc_status dc_streamlines_trace(const struct dc_chains *steps,
                                                  const struct dc_monitor *monitor,
                                                  struct dc_curves *lines, struct dc_error *error);

/* candidates.c */

/* The steps beside one edge of a streamline. */
struct dc_local_flow {
    double steps;     /* their number before thinning, plus 1 */
    double coherence; /* their net displacement along it, as a share of their length */
    struct dc_evidence evidence;
};

struct dc_line_piece {
    size_t first, count; /* edges of the streamlines */
    double length;
};

/* Start from {.lines.dim = D, .curves.dim = D}. */
struct dc_pathway_candidates {
    struct dc_curves lines;
    struct dc_local_flow *flows; /* of each edge of the lines */

    struct dc_curves curves; /* each candidate, with at most options->max_edges */
    struct dc_line_piece *pieces;
    size_t piece_capacity;
    struct dc_set_system followed; /* the steps that lie on a match of each */
};

/* Free `candidates` whatever the status. */
DC_MUST_CHECK enum dc_status
dc_pathway_candidates_find(const struct dc_chains *steps, struct dc_probe *probes,
                           const struct dc_cover_options *options, const struct dc_monitor *monitor,
                           struct dc_pathway_candidates *candidates, struct dc_error *error);
void dc_pathway_candidates_free(struct dc_pathway_candidates *candidates);

#endif
