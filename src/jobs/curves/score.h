/* Labels found from a cover, as in section 4.3 of Conradi and Driemel, arXiv 2308.14865. A center
 * takes the true label of more than half the points that it covers, and is ignored if there is
 * none. A point with exactly one such label gets it; any other is a transition. Points with no true
 * label count nowhere. */
#ifndef DC_JOBS_CURVES_SCORE_H
#define DC_JOBS_CURVES_SCORE_H

#include "cover/solve/in_memory.h"
#include "jobs/curves/job.h"
#include "jobs/curves/labels.h"

/* These return false when there is no memory. `found` holds a label a point. */

DC_MUST_CHECK enum dc_status dc_label_by_cover(const struct dc_labels *truth,
                                               const struct dc_curves *curves,
                                               const struct dc_clustering *clustering,
                                               uint32_t *found);

/* The same rule, with equal slices of all the points in place of centers. */
DC_MUST_CHECK enum dc_status dc_label_by_slices(const struct dc_labels *truth, size_t slice_count,
                                                uint32_t *found);

/* The means are over the labels that are true or found somewhere; a share of nothing is 0. */
DC_MUST_CHECK enum dc_status dc_labels_score(const struct dc_labels *truth, const uint32_t *found,
                                             struct dc_label_scores *scores);

#endif
