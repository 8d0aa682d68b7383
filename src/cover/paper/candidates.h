/* The paper's candidates (section 4.1): subcurves between extremals a power of two apart, of at
 * most so many edges; backwards inside one edge; and single points. They are far too many to list,
 * so they are handled in bundles, which are halved on demand. */
#ifndef DC_COVER_PAPER_CANDIDATES_H
#define DC_COVER_PAPER_CANDIDATES_H

#include "cover/paper/marks.h"
#include "cover/sets/set_system.h"

/* Read-only once made, so threads share it. */
struct dc_candidates {
    const struct dc_box_tree *index;
    double radius;
    size_t max_edges;
    struct dc_marks extremals;
    uint32_t *vertex_of;   /* of each extremal: the vertex at or before it */
    uint32_t *last_vertex; /* of each vertex: the last that a candidate from its edge may reach */
    double *arc;           /* of each vertex: the length of all edges before it */
};

/* The candidates on one curve that start at extremals first .. last and have one of these levels.
 * At level 0 a candidate is a point; at level ±k it ends 2^(k-1) extremals after or before its
 * start. */
struct dc_bundle {
    uint32_t first, last;
    int16_t low_level, high_level;
};

/* A subcurve, and a bound on its Fréchet distance to each candidate of a bundle. So at a radius
 * wider by `spread` it covers all that they cover. For a single candidate, it is that one. */
struct dc_outline {
    struct dc_place from, to;
    double spread;
};

/* Free `candidates` whatever the status. */
DC_MUST_CHECK enum dc_status dc_candidates_find(struct dc_candidates *candidates,
                                                const struct dc_box_tree *index, double radius,
                                                size_t max_edges, struct dc_loop loop,
                                                struct dc_error *error);
void dc_candidates_free(struct dc_candidates *candidates);

struct dc_bundle dc_bundle_of_curve(const struct dc_candidates *candidates, size_t curve);

static inline bool dc_bundle_is_single(struct dc_bundle bundle)
{
    return bundle.first == bundle.last && bundle.low_level == bundle.high_level;
}

/* Shares out the candidates of a bundle that has more than one. Neither half is empty. */
void dc_bundle_halve(const struct dc_candidates *candidates, struct dc_bundle bundle,
                     struct dc_bundle halves[2]);

struct dc_outline dc_bundle_outline(const struct dc_candidates *candidates,
                                    struct dc_bundle bundle);

/* Appends the outline's subcurve. */
DC_MUST_CHECK enum dc_status dc_outline_add(const struct dc_candidates *candidates,
                                            struct dc_outline outline, struct dc_curves *curves);

/* What one thread needs to find coverages. */
struct dc_outline_sweeper {
    struct dc_sweep sweep;
    struct dc_curves curve;
    struct dc_ranges ranges; /* scratch, as is the next */
    struct dc_span *spans;
    size_t span_capacity;
    char apart[128]; /* keeps the next thread's sweeper off this one's cache lines */
};

/* Allocates one for each thread. */
DC_MUST_CHECK struct dc_outline_sweeper *dc_outline_sweepers_create(const struct dc_box_tree *index,
                                                                    int threads);
void dc_outline_sweepers_free(struct dc_outline_sweeper *sweepers, int threads);

/* Leaves the outline's subcurve in sweeper->curve, and in sweeper->sweep at least what its bundle
 * covers: exactly that for a single candidate. */
DC_MUST_CHECK enum dc_status dc_outline_sweep(struct dc_outline_sweeper *sweeper,
                                              const struct dc_candidates *candidates,
                                              struct dc_outline outline);

#endif
