/* A sample of the targets, thinned by place, so that work on it follows the area and not the
 * density. It is a choice of edges, given as a flag for each vertex. */
#ifndef DC_COVER_SAMPLE_H
#define DC_COVER_SAMPLE_H

#include "cover/geometry/thinning.h"
#include "cover/targets.h"

/* These return false when there is no memory. */

/* Of the chosen edges, leaves those of about `quota` groups in each cell. Free thinning->cells
 * whatever the result. */
DC_MUST_CHECK bool dc_sample_thin(const struct dc_targets *targets,
                                  const struct dc_cover_options *options, double quota,
                                  bool *is_chosen, struct dc_thinning *thinning);

/* Chooses whole curves at random, with about that many edges together. */
void dc_sample_whole(const struct dc_targets *targets, uint64_t seed, size_t edge_count,
                     bool *is_chosen);

/* Replaces `pieces` by the runs of chosen edges. */
DC_MUST_CHECK bool dc_sample_cut(const struct dc_targets *targets, const bool *is_chosen,
                                 struct dc_targets *pieces);

#endif
