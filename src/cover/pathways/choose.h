/* Pathways: distinct flows that pass a test. The steps are steps.h, streamlines.h, candidates.h,
 * greedy.h and evidence.h. */
#ifndef DC_COVER_PATHWAYS_CHOOSE_H
#define DC_COVER_PATHWAYS_CHOOSE_H

#include "cover/cover.h"

/* With options->pathways, adds to the given centers in `cover`. Fills its p-values in any case.
 */
DC_MUST_CHECK enum dc_status dc_pathways_choose(const struct dc_targets *targets,
                                                const struct dc_cover_options *options,
                                                const struct dc_monitor *monitor,
                                                struct dc_cover *cover, struct dc_error *error);

#endif
