/* Follows a center through the free space (Alt and Godau 1995) of all indexed curves, an edge of
 * the center (a row) at a time, visiting only reachable cells. After every row it knows the exact
 * coverage of the center so far. No free space is stored. */
#ifndef DC_COVER_SWEEP_H
#define DC_COVER_SWEEP_H

#include "cover/geometry/box_tree.h"
#include "cover/targets.h"

/* Matching leans inward, so that rounding cannot break the promise. Centers are chosen with a
 * smaller radius still, so that the final matching loses nothing that the choice counted on. */
static inline double dc_match_radius(const struct dc_cover_options *options)
{
    return options->delta_free * (1 - 1e-6);
}

static inline double dc_search_radius(const struct dc_cover_options *options)
{
    return options->delta_free * (1 - 2e-6);
}

/* A place on the indexed curves: a share 0..1 along an edge. */
struct dc_place {
    uint32_t edge;
    double share;
};

struct dc_span {
    struct dc_place from, to;
};

static inline bool dc_place_before(struct dc_place a, struct dc_place b)
{
    return a.edge < b.edge || (a.edge == b.edge && a.share < b.share);
}

/* For qsort: orders places, or spans by their starts. */
int dc_compare_places(const void *left, const void *right);

/* The part of an edge at which a match can end, and the earliest start of such a match. So the
 * piece from the origin to any place from low to high is within the radius of the center. */
struct dc_reach {
    uint32_t edge, origin_edge;
    double origin_share, low, high;
};

static inline struct dc_span dc_reach_span(const struct dc_reach *reach)
{
    return (struct dc_span){{reach->origin_edge, reach->origin_share}, {reach->edge, reach->high}};
}

/* Start from {.index = ..., .radius = ...}; one for each thread. */
struct dc_sweep {
    const struct dc_box_tree *index;
    double radius;
    struct dc_reach *reaches; /* in the order of the edges, and so of the origins */
    size_t count;
    bool has_begun; /* some curve came within the radius of the first point */
    uint64_t work;  /* blocks of cells visited, ever */

    size_t capacity;
    struct dc_reach *next, *side;
    size_t next_capacity, side_capacity;
    struct dc_hits hits;
    bool hits_given; /* matches may start only in `hits`, which the caller has filled */
};

/* Begins a center at this point. Afterwards the sweep has what the point alone covers. */
DC_MUST_CHECK enum dc_status dc_sweep_begin(struct dc_sweep *sweep, const double *point);

/* Extends the center, which so far ends at `from`, to `to`. */
DC_MUST_CHECK enum dc_status dc_sweep_advance(struct dc_sweep *sweep, const double *from,
                                              const double *to);

/* Sweeps a whole center of one or more vertices. */
DC_MUST_CHECK enum dc_status dc_sweep_curve(struct dc_sweep *sweep, const double *points,
                                            size_t count);

/* Does the same for a center whose first vertex dc_sweep_begin has had. */
DC_MUST_CHECK enum dc_status dc_sweep_onward(struct dc_sweep *sweep, const double *points,
                                             size_t count);

/* Gives the next covered span, as long as it goes, in order. Start with *cursor = 0. False after
 * the last. */
static inline bool dc_sweep_next_span(const struct dc_sweep *sweep, size_t *cursor,
                                      struct dc_span *span)
{
    if (*cursor >= sweep->count)
        return false;
    *span = dc_reach_span(&sweep->reaches[(*cursor)++]);
    for (; *cursor < sweep->count; ++*cursor) {
        struct dc_span next = dc_reach_span(&sweep->reaches[*cursor]);
        if (dc_place_before(span->to, next.from))
            break;
        span->to = next.to;
    }
    return true;
}

/* Whether the center matches curves of at least `needed` drifters, and of at least one. */
bool dc_sweep_has_drifters(const struct dc_sweep *sweep, const struct dc_targets *targets,
                           size_t needed);

void dc_sweep_free(struct dc_sweep *sweep);

/* The other way round: one curve is swept by each of the centers that start near it. Visiting curve
 * after curve needs no index of them all, and stays in the processor's cache. */

/* The first points of the centers, in a tree. It must not be moved in memory. Threads may share it.
 */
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

/* Start from {0}, with one for each thread. It must not be moved in memory while a curve is loaded.
 */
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

/* Takes a curve of two or more points. Before a sweep, sweep.hits must say where matches may start:
 * the next two functions do that, or else the caller. */
DC_MUST_CHECK enum dc_status dc_curve_sweep_load(struct dc_curve_sweep *sweep, const double *points,
                                                 size_t count,
                                                 const struct dc_center_starts *starts,
                                                 double radius);

/* Finds the centers that start near the curve. */
DC_MUST_CHECK enum dc_status dc_curve_sweep_find(struct dc_curve_sweep *sweep,
                                                 const struct dc_center_starts *starts);

/* Moves on to the next of those centers, in order, and sets sweep.hits for it. False after the
 * last. */
bool dc_curve_sweep_next(struct dc_curve_sweep *sweep, size_t *center);

void dc_curve_sweep_free(struct dc_curve_sweep *sweep);

#endif
