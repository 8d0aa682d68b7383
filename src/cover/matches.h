/* The subtrajectories of the chosen centers, found one original curve at a time. For each stretch
 * that a center covers, they are the fewest that chain across it. */
#ifndef DC_COVER_MATCHES_H
#define DC_COVER_MATCHES_H

#include "cover/targets.h"

/* A stretch of a curve that is within the radius of a center. */
struct dc_subtrajectory {
    uint32_t center, curve;
    double from, to;               /* positions on the original curve */
    double from_length, to_length; /* the same places, as lengths from its start */
    double distance;               /* an upper bound on the Fréchet distance to the center */
};

/* Takes subtrajectories whose positions are on target `curve` to the original `points`, from which
 * it was made with these options, and fills in their lengths and the whole `length`. With no
 * `targets` they are on the original already. */
DC_MUST_CHECK enum dc_status dc_map_back(const struct dc_targets *targets, size_t curve,
                                         const double *points, size_t count, size_t dim,
                                         const struct dc_cover_options *options,
                                         struct dc_subtrajectory *subtrajectories,
                                         size_t subtrajectory_count, double *length);

/* In a record, each of these is followed by its subtrajectories, by center and then by `from`. */
struct dc_matched_curve {
    size_t point_count, subtrajectory_count;
    uint32_t drifter;
    double length;
};

struct dc_match_totals {
    uint64_t curves, points, subtrajectories;
    double longest; /* of the curves */
};

struct dc_matches {
    struct dc_records records;     /* the curves of each of this rank's drifters */
    struct dc_match_totals totals; /* of all ranks */
    /* If dc_cover_is_tested, for each center: the drifters that come within the radius of its first
     * point, and those that follow it backwards. */
    uint64_t *passing, *against;
};

/* Takes the next curve from what is left of a record. */
static inline const struct dc_subtrajectory *dc_matches_next(struct dc_byte_view *rest,
                                                             struct dc_matched_curve *curve)
{
    *curve = *(const struct dc_matched_curve *)dc_unpack(rest, sizeof *curve);
    return dc_unpack(rest, curve->subtrajectory_count * sizeof(struct dc_subtrajectory));
}

struct dc_matcher;

/* The matcher borrows `centers` and `options`. Free `*matcher` whatever the status. */
DC_MUST_CHECK enum dc_status dc_matcher_create(const struct dc_curves *centers,
                                               const struct dc_cover_options *options,
                                               size_t drifter_count, struct dc_matcher **matcher,
                                               struct dc_error *error);
void dc_matcher_free(struct dc_matcher *matcher);

/* Matches target `curve`, which was made from `points`. Threads may call it at once. One of them
 * takes all the curves of a drifter, one after another, and then ends the drifter. */
DC_MUST_CHECK enum dc_status dc_matcher_add(struct dc_matcher *matcher, int thread,
                                            const struct dc_targets *targets, size_t curve,
                                            const double *points, size_t count);

DC_MUST_CHECK enum dc_status dc_matcher_end_drifter(struct dc_matcher *matcher, int thread,
                                                    size_t record, struct dc_error *error);

/* Moves the records to `matches`, and sums the counts. Collective. Free `matches` whatever the
 * status. */
DC_MUST_CHECK enum dc_status dc_matcher_finish(struct dc_matcher *matcher,
                                               struct dc_matches *matches, struct dc_error *error);
void dc_matches_free(struct dc_matches *matches);

#endif
