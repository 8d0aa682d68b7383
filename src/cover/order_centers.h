/* Numbers the centers by the length of the original curves that each adds. */
#ifndef DC_COVER_ORDER_CENTERS_H
#define DC_COVER_ORDER_CENTERS_H

#include "base/monitor.h"
#include "cover/matches.h"

struct dc_ordered_center {
    uint32_t center;       /* its number in the cover */
    double covered_length; /* all that it covers */
    double cumulative_share;
    uint64_t subtrajectories, drifters;
};

#define DC_DROPPED UINT32_MAX

struct dc_center_order {
    struct dc_ordered_center *centers; /* the one that adds most first */
    size_t center_count;
    uint32_t *places;     /* in that list, of each center of the cover; or DC_DROPPED */
    double covered_share; /* exactly 1 when, and only when, there is no gap */
    uint64_t subtrajectory_count, gap_count;
    /* The points of all the subtrajectories and of all the gaps, their ends included. */
    uint64_t subtrajectory_points, gap_points;
};

/* Drops the centers, other than given ones, that come after options->coverage is reached. Beyond
 * options->most_held_rows the order is found on a sample; the lengths and shares are always those
 * of all the curves. Collective. Free `order` whatever the status. */
DC_MUST_CHECK enum dc_status dc_order_centers(const struct dc_matches *matches, size_t center_count,
                                              const struct dc_cover_options *options,
                                              const struct dc_monitor *monitor,
                                              struct dc_center_order *order,
                                              struct dc_error *error);

void dc_center_order_free(struct dc_center_order *order);

/* The rows that a result has for one curve. Start from {0}, and free `items`. */
struct dc_curve_rows {
    /* The subtrajectories by `from`, with their centers' places; then the gaps that they leave. */
    struct dc_subtrajectory *items;
    size_t subtrajectory_count, gap_count, capacity;
};

/* Takes the next curve from what is left of a record of the matches. */
DC_MUST_CHECK enum dc_status dc_curve_rows_next(struct dc_curve_rows *rows,
                                                const struct dc_center_order *order,
                                                struct dc_byte_view *rest);

#endif
