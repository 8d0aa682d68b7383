#ifndef DC_COVER_PRUNE_H
#define DC_COVER_PRUNE_H

#include "base/monitor.h"
#include "cover/geometry/box_tree.h"

/* Removes, last first, each center whose exact coverage the others have too. The first
 * `given_count` stay. */
DC_MUST_CHECK enum dc_status dc_drop_redundant(const struct dc_box_tree *index, double radius,
                                               size_t given_count, const struct dc_monitor *monitor,
                                               struct dc_curves *centers, struct dc_error *error);

#endif
