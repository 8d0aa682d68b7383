/* The subtrajectories of the chosen centers, found one original curve at a time. For each stretch
 * that a center covers, they are the fewest that chain across it. */
#ifndef DC_COVER_MATCHES_H
#define DC_COVER_MATCHES_H

#include "cover/map_back.h"

/* Numbers of groups, for a center that is tested. */
struct dc_center_counts {
    size_t passing; /* come within the radius of its first point */
    size_t against; /* follow it backwards */
};

struct dc_matches {
    struct dc_subtrajectory *items; /* by curve, then center, then from */
    size_t count;
    struct dc_center_counts *counts; /* of each center; NULL unless dc_cover_is_tested */
};

struct dc_matcher;

/* It borrows both. Free `*matcher` whatever the status. */
DC_MUST_CHECK enum dc_status dc_matcher_create(const struct dc_curves *centers,
                                               const struct dc_cover_options *options,
                                               struct dc_matcher **matcher, struct dc_error *error);
void dc_matcher_free(struct dc_matcher *matcher);

/* `points` are those that target `curve` was made from. Threads may call it at once. One of them
 * takes all the curves of a group, one after another. */
DC_MUST_CHECK enum dc_status dc_matcher_add(struct dc_matcher *matcher, int thread,
                                            const struct dc_targets *targets, size_t curve,
                                            const double *points, size_t count,
                                            struct dc_error *error);

/* Collective: rank 0 gets what all ranks found. Free `matches` whatever the status. */
DC_MUST_CHECK enum dc_status dc_matcher_finish(struct dc_matcher *matcher, size_t curve_count,
                                               struct dc_matches *matches, struct dc_error *error);
void dc_matches_free(struct dc_matches *matches);

#endif
