/* What the centers' exact matches tell: which centers are needless, and what none covers. Both
 * functions are collective. */
#ifndef DC_COVER_PRUNE_H
#define DC_COVER_PRUNE_H

#include "cover/targets.h"

/* Removes, last first, each center whose coverage of the targets the others have too. The given
 * ones, which come first, stay. */
DC_MUST_CHECK enum dc_status dc_drop_redundant(const struct dc_target_store *store,
                                               const struct dc_cover_options *options,
                                               const struct dc_monitor *monitor,
                                               struct dc_curves *centers, struct dc_error *error);

/* Replaces `holes`, which may be `store`, by the sections of `section_edges` edges of which a part
 * is uncovered. The edges in them that are covered lose their weight. */
DC_MUST_CHECK enum dc_status dc_holes_find(const struct dc_target_store *store,
                                           const struct dc_cover_options *options,
                                           const struct dc_monitor *monitor,
                                           const struct dc_curves *centers, size_t section_edges,
                                           struct dc_target_store *holes, struct dc_error *error);

#endif
