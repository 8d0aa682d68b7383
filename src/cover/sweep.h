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

/* These return false when there is no memory. */

/* The center is this one point. */
DC_MUST_CHECK enum dc_status dc_sweep_begin(struct dc_sweep *sweep, const double *point);

/* The center, which so far ends at `from`, goes on to `to`. */
DC_MUST_CHECK enum dc_status dc_sweep_advance(struct dc_sweep *sweep, const double *from,
                                              const double *to);

/* A whole center of one or more vertices. */
DC_MUST_CHECK enum dc_status dc_sweep_curve(struct dc_sweep *sweep, const double *points,
                                            size_t count);

/* The same, once dc_sweep_begin has had its first. */
DC_MUST_CHECK enum dc_status dc_sweep_onward(struct dc_sweep *sweep, const double *points,
                                             size_t count);

/* The next maximal covered span, in order; start with *cursor = 0. False after the last. */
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

/* Whether the center matches anything, and curves of at least `needed` groups. */
bool dc_sweep_has_groups(const struct dc_sweep *sweep, const struct dc_targets *targets,
                         size_t needed);

void dc_sweep_free(struct dc_sweep *sweep);

#endif
