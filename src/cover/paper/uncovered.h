/* What is still uncovered of the targets, exactly: a list of open intervals on each edge. */
#ifndef DC_COVER_PAPER_UNCOVERED_H
#define DC_COVER_PAPER_UNCOVERED_H

#include "cover/paper/marks.h"
#include "cover/targets.h"

struct dc_uncovered {
    const struct dc_targets *targets;
    const struct dc_marks *arrangement; /* NULL: gains are lengths */
    double *lengths;                    /* of each edge */
    uint32_t *first_hole;               /* of each edge; 0 if it has none */
    struct dc_hole *holes;
    size_t hole_count, hole_capacity;
    size_t open_edges;                 /* those with a hole */
    double total_weight, whole_weight; /* of all edges, and of those covered whole */
};

/* Nothing is covered yet. A target that is a point counts as `point_length` long. Free `uncovered`
 * in any case. */
DC_MUST_CHECK enum dc_status dc_uncovered_init(struct dc_uncovered *uncovered,
                                               const struct dc_targets *targets,
                                               const struct dc_marks *arrangement,
                                               double point_length);
void dc_uncovered_free(struct dc_uncovered *uncovered);

/* The uncovered length in a span, or the number of the arrangement's uncovered intervals there.
 * Safe to call from many threads. */
double dc_uncovered_gain(const struct dc_uncovered *uncovered, struct dc_span span);

DC_MUST_CHECK enum dc_status dc_uncovered_cover(struct dc_uncovered *uncovered,
                                                const struct dc_sweep *sweep);

#endif
