/* Pathways: short, distinct flows that pass the test, in the order in which they deserve a place on
 * the map. They are chosen among the candidates of streamlines.h. */
#ifndef DC_FLOW_PATHWAYS_H
#define DC_FLOW_PATHWAYS_H

#include "cover/targets.h"
#include "flow/evidence.h"

struct dc_pathways {
    struct dc_curves lines;
    size_t tested;   /* the first so many */
    size_t rejected; /* would have had a place, but for the test */
};

/* Finds as many as options->max_centers leaves room for beside the given centers. There is a probe
 * for each thread. Free `pathways->lines` whatever the status. */
DC_MUST_CHECK enum dc_status dc_pathways_choose(struct dc_probe *probes, const struct dc_test *test,
                                                const struct dc_targets *targets,
                                                const struct dc_cover_options *options,
                                                const struct dc_monitor *monitor,
                                                struct dc_pathways *pathways,
                                                struct dc_error *error);

#endif
