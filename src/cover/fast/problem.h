/* What the steps of the fast method share. */
#ifndef DC_COVER_FAST_PROBLEM_H
#define DC_COVER_FAST_PROBLEM_H

#include "base/monitor.h"
#include "cover/fast/atoms.h"
#include "cover/sample.h"
#include "cover/targets.h"

struct dc_problem {
    const struct dc_targets *targets;
    const struct dc_cover_options *options;
    const struct dc_monitor *monitor;
    struct dc_atoms atoms;
    struct dc_ranges given_ranges;       /* the atoms that the given centers cover */
    const struct dc_target_store *store; /* the same targets; NULL if these are only a sample */
    const struct dc_thinning *thinning;  /* what left the others out; or NULL */
    double search_share;                 /* of the work that the effort allows */
};

/* A path that suits a sample seldom suits the other curves there, but a point covers all that comes
 * near it. So where the sample leaves curves out, centers are mostly points, and keep their shape
 * in the search. */
static inline bool dc_problem_is_thinned(const struct dc_problem *problem, const double *point)
{
    return problem->thinning && dc_thinning_factor(problem->thinning, point) > 1.5;
}

/* Centers, and the set of atoms that each covers. Start from {.centers.dim = D}. */
struct dc_selection {
    struct dc_curves centers;
    struct dc_set_system coverage;
};

static inline struct dc_sweep dc_problem_sweep(const struct dc_problem *problem)
{
    return (struct dc_sweep){.index = problem->atoms.index,
                             .radius = dc_search_radius(problem->options)};
}

DC_MUST_CHECK static inline enum dc_status dc_selection_add_from(struct dc_selection *selection,
                                                                 const struct dc_selection *other,
                                                                 size_t center)
{
    DC_TRY(dc_curves_add_from(&selection->centers, &other->centers, center));
    return dc_sets_add(&selection->coverage, dc_sets_get(&other->coverage, center));
}

static inline void dc_selection_free(struct dc_selection *selection)
{
    dc_curves_free(&selection->centers);
    dc_sets_free(&selection->coverage);
}

#endif
