/* The extremal points of the free space (section 3.1 of the paper), and the arrangement of the
 * coverages that they lead to (section 3.2). Either fails early if its marks would not fit in
 * memory. Free the marks whatever the status. */
#ifndef DC_COVER_PAPER_EXTREMAL_H
#define DC_COVER_PAPER_EXTREMAL_H

#include "cover/paper/marks.h"

/* The heights of the left and right extremal points of every cell, for all pairs of curves. Their
 * number fits 32 bits. */
DC_MUST_CHECK enum dc_status dc_extremals_find(const struct dc_box_tree *index, double radius,
                                               struct dc_loop loop, struct dc_marks *extremals,
                                               struct dc_error *error);

/* Every place at which the coverage of a subcurve between two extremals can start or end. */
DC_MUST_CHECK enum dc_status dc_arrangement_find(const struct dc_box_tree *index,
                                                 const struct dc_marks *extremals, double radius,
                                                 struct dc_loop loop, struct dc_marks *arrangement,
                                                 struct dc_error *error);

#endif
