/* The paper's method: greedy set cover on the subcurves between extremal points. */
#ifndef DC_COVER_PAPER_METHOD_H
#define DC_COVER_PAPER_METHOD_H

#include "base/monitor.h"
#include "cover/paper/candidates.h"
#include "cover/sets/lower_bound.h"
#include "cover/targets.h"

/* Adds centers to `centers`, which holds the given ones on entry.  There must be a target.
 * Sets `*lower_bound` if options->bound asks for it; that bounds a full cover, whatever else the
 * options ask. */
DC_MUST_CHECK enum dc_status dc_paper_choose(const struct dc_targets *targets,
                                             const struct dc_cover_options *options,
                                             const struct dc_monitor *monitor,
                                             struct dc_curves *centers, size_t *lower_bound,
                                             struct dc_error *error);

/* Lower bounds on the size of a full cover that is made of the candidates. */
DC_MUST_CHECK enum dc_status dc_bound_candidates(const struct dc_candidates *candidates,
                                                 struct dc_loop loop, struct dc_bounds *bounds,
                                                 struct dc_error *error);

/* What is still uncovered of the targets, exactly: a list of open intervals on each edge. */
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
 * whatever the status. */
DC_MUST_CHECK enum dc_status dc_uncovered_init(struct dc_uncovered *uncovered,
                                               const struct dc_targets *targets,
                                               const struct dc_marks *arrangement,
                                               double point_length);
void dc_uncovered_free(struct dc_uncovered *uncovered);

/* The uncovered length in a span, or the number of the arrangement's uncovered intervals there.
 * Safe to call from many threads. */
double dc_uncovered_gain(const struct dc_uncovered *uncovered, struct dc_span span);

/* Takes away what the sweep's center covers. */
DC_MUST_CHECK enum dc_status dc_uncovered_cover(struct dc_uncovered *uncovered,
                                                const struct dc_sweep *sweep);

/* Appends centers, and takes what they cover from `uncovered`, until the options say stop or no
 * candidate that they allow gains anything. */
DC_MUST_CHECK enum dc_status dc_paper_greedy(const struct dc_candidates *candidates,
                                             const struct dc_cover_options *options,
                                             const struct dc_monitor *monitor,
                                             struct dc_uncovered *uncovered,
                                             struct dc_curves *centers, struct dc_error *error);

#endif
