#ifndef DC_COVER_PRUNE_H
#define DC_COVER_PRUNE_H

#include "base/monitor.h"
#include "cover/geometry/box_tree.h"
#include "cover/options.h"

/* Removes, last first, each center whose exact coverage the others have too. The given ones, which
 * come first, stay. */
DC_MUST_CHECK enum dc_status dc_drop_redundant(const struct dc_box_tree *index,
                                               const struct dc_cover_options *options,
                                               const struct dc_monitor *monitor,
                                               struct dc_curves *centers, struct dc_error *error);

#endif
