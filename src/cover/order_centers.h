/* Numbers the centers by the length of the original curves that each adds. */
#ifndef DC_COVER_ORDER_CENTERS_H
#define DC_COVER_ORDER_CENTERS_H

#include "cover/map_back.h"

/* The size of an original curve. */
struct dc_extent {
    size_t point_count;
    double length; /* as dc_curve_length gives it */
};

/* A piece of an original curve that lies on no subtrajectory. */
struct dc_gap {
    uint32_t curve;
    double from, to;
    double length;
};

struct dc_ordered_center {
    uint32_t center;       /* its number in the cover */
    double covered_length; /* all that it covers */
    double cumulative_share;
};

struct dc_center_order {
    struct dc_ordered_center *centers; /* the one that adds most first */
    size_t center_count;
    double covered_share; /* exactly 1 when, and only when, there is no gap */
    struct dc_gap *gaps;  /* by curve, then from */
    size_t gap_count;
};

/* Takes the subtrajectories of all curves, in the order of dc_matches. Drops the centers, other
 * than given ones, that come after options->coverage is reached, and their subtrajectories. In the
 * subtrajectories that stay, `center` becomes an index into order->centers; they end up ordered by
 * curve, from and center. Free `order` whatever the status. */
DC_MUST_CHECK enum dc_status dc_order_centers(struct dc_subtrajectory *subtrajectories,
                                              size_t *subtrajectory_count, size_t center_count,
                                              const struct dc_extent *curves, size_t curve_count,
                                              const struct dc_cover_options *options,
                                              struct dc_center_order *order,
                                              struct dc_error *error);

void dc_center_order_free(struct dc_center_order *order);

#endif
