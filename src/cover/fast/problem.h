/* What the steps of the fast method share. */
#ifndef DC_COVER_FAST_PROBLEM_H
#define DC_COVER_FAST_PROBLEM_H

#include "base/monitor.h"
#include "cover/fast/atoms.h"
#include "cover/targets.h"

struct dc_problem {
    const struct dc_targets *targets;
    const struct dc_cover_options *options;
    const struct dc_monitor *monitor;
    struct dc_atoms atoms;
    struct dc_runs given_runs; /* the atoms that the given centers cover */
};

/* Centers, and a row of the atoms that each covers. Start from {.centers.dim = D}. */
struct dc_solution {
    struct dc_curves centers;
    struct dc_table rows;
};

static inline struct dc_sweep dc_problem_sweep(const struct dc_problem *problem)
{
    return (struct dc_sweep){.index = problem->atoms.index,
                             .radius = dc_search_radius(problem->options)};
}

/* False: no memory. */
DC_MUST_CHECK static inline bool
dc_solution_add_from(struct dc_solution *solution, const struct dc_solution *other, size_t center)
{
    return dc_curves_add_from(&solution->centers, &other->centers, center) &&
           dc_table_add(&solution->rows, dc_table_row(&other->rows, center));
}

static inline void dc_solution_free(struct dc_solution *solution)
{
    dc_curves_free(&solution->centers);
    dc_table_free(&solution->rows);
}

#endif
