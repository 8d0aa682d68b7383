/* Made-up drifters in gyres, jets and eddies, for demonstrations and benchmarks. */
#ifndef DC_SIMULATE_SIMULATE_H
#define DC_SIMULATE_SIMULATE_H

#include "base/monitor.h"

#include <stddef.h>
#include <stdint.h>

struct dc_simulation {
    size_t drifters;
    double days;       /* that each drifter lives */
    double step_hours; /* between fixes */
    uint64_t seed;
    int threads;      /* at least 1; the file does not depend on it */
    const char *name; /* of the output, for messages; NULL: its path */
};

#define DC_SIMULATION_DEFAULTS                                                                     \
    ((struct dc_simulation){                                                                       \
        .drifters = 1000, .days = 365, .step_hours = 6, .seed = 1, .threads = 1})

/* Fails with DC_ERROR_USAGE if --drifters, --days or --step-hours is out of range. */
DC_MUST_CHECK enum dc_status dc_simulation_check(const struct dc_simulation *simulation,
                                                 struct dc_error *error);

/* Counts the fixes of all drifters together. The simulation must have passed the check. */
uint64_t dc_simulation_fix_count(const struct dc_simulation *simulation);

/* Checks the simulation and streams it to a contiguous ragged file that is marked as simulated.
 * `path` is written in place: the caller stages it, and removes it after a failure. */
DC_MUST_CHECK enum dc_status dc_simulate(const struct dc_simulation *simulation, const char *path,
                                         const struct dc_monitor *monitor, struct dc_error *error);

#endif
