/* The exact matches of the chosen centers. */
#ifndef DC_COVER_MATCHES_H
#define DC_COVER_MATCHES_H

#include "cover/cover.h"
#include "cover/geometry/box_tree.h"

/* Fills the matches of `cover` from its centers: for each stretch that a center covers, the fewest
 * that chain across it. */
DC_MUST_CHECK enum dc_status dc_find_matches(const struct dc_box_tree *index,
                                             const struct dc_cover_options *options,
                                             const struct dc_monitor *monitor,
                                             struct dc_cover *cover, struct dc_error *error);

#endif
