/* From a sample of steps to a map: currents, pathways or given lines, each tested and measured. */
#ifndef DC_FLOW_MAP_H
#define DC_FLOW_MAP_H

#include "base/monitor.h"
#include "cover/targets.h"
#include "flow/steps.h"
#include "geo/current.h"

struct dc_map_request {
    const struct dc_targets *targets;
    const struct dc_cover_options *options;
    double start_s;                 /* of the first period */
    const char *const *group_names; /* by the steps' `group`; NULL if all are of one */
};

struct dc_flow_map {
    struct dc_curves centers;     /* the given ones first */
    struct dc_center_flow *flows; /* of each */
    /* Its group flows are in the order of `centers`, and have no center_id yet. */
    struct dc_currents currents;
    size_t rejected;  /* pathways passed over for lack of evidence */
    size_t untested;  /* lines that were kept without a test */
    bool is_too_thin; /* some group has too few drifters or periods for a test */
    size_t passing_places;

    struct dc_curves lines; /* of the currents, whose pieces point into them */
    const char **group_names;
};

/* Takes a finished sample. Free `map` whatever the status. */
DC_MUST_CHECK enum dc_status dc_flow_map_make(struct dc_steps *sample,
                                              const struct dc_map_request *request,
                                              const struct dc_monitor *monitor,
                                              struct dc_flow_map *map, struct dc_error *error);
void dc_flow_map_free(struct dc_flow_map *map);

#endif
