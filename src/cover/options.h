/* What a caller can ask of the cover. Distances are in the units of the curves. */
#ifndef DC_COVER_OPTIONS_H
#define DC_COVER_OPTIONS_H

#include "base/records.h"
#include "cover/geometry/curves.h"
#include "cover/geometry/kernel.h"

#include <stdbool.h>
#include <stdint.h>

struct dc_comm;

enum dc_method {
    DC_METHOD_FAST,
    DC_METHOD_PAPER,
};

enum dc_effort {
    DC_EFFORT_QUICK,
    DC_EFFORT_NORMAL,
    DC_EFFORT_BEST,
};

/* What the paper method's greedy counts. */
enum dc_gain {
    DC_GAIN_LENGTH,
    DC_GAIN_INTERVALS,
};

struct dc_cover_options {
    /* The radius is the sum of the error of the simplification, 0 or more, and the distance that is
     * left for matching, which is positive. */
    double delta_simp, delta_free;
    bool split_is_own; /* the method chose the two parts, and may choose again */
    size_t max_edges;
    enum dc_method method;
    enum dc_effort effort;
    enum dc_gain gain;

    size_t max_centers; /* given ones count, but are never dropped; 0: no limit */
    double coverage;    /* stop at this share; 1: a full cover */
    double min_span;
    size_t min_drifters; /* a center must cover curves of this many drifters */
    /* With either of these, the centers are chosen by src/flow, and the cover only matches them. */
    bool pathways, currents;
    double false_rate; /* the share of those that may be due to chance; 1: keep all */
    /* A pathway that this many drifters follow is a main branch, and is kept as untested if it
     * fails the test. 0: there are none. */
    size_t branch_drifters;
    bool is_selected_by_end; /* all such curves lead there, so they are no evidence of a flow */

    const struct dc_curves *given; /* centers to keep, each of two or more vertices; or NULL */
    bool match_only;
    const struct dc_curves *warm_start; /* centers of the pass before; or NULL */
    bool bound;
    size_t least_saved_edges; /* a sample is used if it saves this many edges, and half of all */
    size_t most_held_rows;    /* with more subtrajectories, centers are ordered on a sample */

    /* Of these, only the seed has an effect on the result. */
    uint64_t seed;
    int threads;
    struct dc_storage storage; /* for what grows with the input */
    enum dc_kernel_kind kernel;
    struct dc_comm *comm; /* NULL: one process */
};

/* Sets everything but the radius. */
struct dc_cover_options dc_cover_defaults(void);

/* Sets the two parts of a radius, as suits options->method. */
void dc_cover_split(struct dc_cover_options *options, double radius);

/* Gives currents and pathways their least span, and pathways their least number of drifters, where
 * the user has not. Call it once the radius is set. */
void dc_cover_suit_flows(struct dc_cover_options *options, size_t drifter_count);

/* Whether each center is tested as a flow. It is then matched to the original curves, with the
 * whole radius, so that its counts are exact. */
static inline bool dc_cover_is_tested(const struct dc_cover_options *options)
{
    return options->pathways || options->currents || options->match_only;
}

static inline size_t dc_given_count(const struct dc_cover_options *options)
{
    return options->given ? options->given->count : 0;
}

/* Whether a curve needs a least span, or a least number of drifters, to be a center. */
static inline bool dc_cover_limits_centers(const struct dc_cover_options *options)
{
    return options->min_span > 0 || options->min_drifters > 1;
}

/* Whether the options may leave something uncovered. */
bool dc_cover_may_be_partial(const struct dc_cover_options *options);

/* DC_ERROR_USAGE for a value out of range, or a kernel that this processor lacks. */
DC_MUST_CHECK enum dc_status dc_cover_check(const struct dc_cover_options *options,
                                            struct dc_error *error);

/* Whether the best effort covers a second, finer simplification; if so, fills in its options. */
bool dc_cover_finer_pass(const struct dc_cover_options *asked, struct dc_cover_options *finer);

#endif
