/* What the centers' exact matches tell: which centers are needless, and what none covers. */
#ifndef DC_COVER_PRUNE_H
#define DC_COVER_PRUNE_H

#include "base/monitor.h"
#include "cover/options.h"

/* Removes, last first, each center whose coverage of `curves` the others have too. The given ones,
 * which come first, stay. Unless `has_hole` is NULL, it gets for each edge whether a part of it is
 * uncovered. Collective: the ranks share the work, and all get the result. */
DC_MUST_CHECK enum dc_status dc_drop_redundant(const struct dc_curves *curves,
                                               const struct dc_cover_options *options,
                                               const struct dc_monitor *monitor,
                                               struct dc_curves *centers, bool *has_hole,
                                               struct dc_error *error);

#endif
