/* Small random changes to a center that may let it cover a little more of a curve. */
#ifndef DC_COVER_FAST_NUDGE_H
#define DC_COVER_FAST_NUDGE_H

#include "base/random.h"

#include <stdbool.h>
#include <stddef.h>

struct dc_nudge {
    size_t dim, max_edges;
    double radius;
    const double *goal; /* a point just beyond what the center covers of a curve */
    bool is_rigid;      /* the center may only move as a whole */
    bool at_end;        /* the curve comes to the goal after the covered stretch, not before */
};

/* Changes the `count` points, which have room for one more, and returns their new number. */
size_t dc_nudge_center(const struct dc_nudge *nudge, double *points, size_t count,
                       struct dc_random *random);

#endif
