/* Chooses centers for the targets. The steps of a whole job are:
 * dc_plan_make, filling its stores, dc_plan_solve, dc_matcher_add for each curve, dc_order_centers.
 * cover/solve/in_memory.h does them all for curves that fit in memory. */
#ifndef DC_COVER_SOLVE_COVER_H
#define DC_COVER_SOLVE_COVER_H

#include "cover/targets.h"

struct dc_cover {
    struct dc_curves centers; /* the given ones first; a point is two equal vertices */
    size_t lower_bound;       /* 0 unless the paper's method was asked for one */
};

/* Runs the method of the options. With options->coverage under 1 it errs on the side of more
 * centers, which dc_order_centers trims. Collective: every rank gets the centers. Free `cover`
 * whatever the status. */
DC_MUST_CHECK enum dc_status dc_cover_solve(const struct dc_target_store *store,
                                            const struct dc_cover_options *options,
                                            const struct dc_monitor *monitor,
                                            struct dc_cover *cover, struct dc_error *error);

void dc_cover_free(struct dc_cover *cover);

/* Gives every rank the centers of rank 0. */
DC_MUST_CHECK enum dc_status dc_centers_share(struct dc_comm *comm, struct dc_curves *centers,
                                              struct dc_error *error);

/* One simplification of the curves, and its cover. */
struct dc_pass {
    struct dc_cover_options options;
    struct dc_target_store store; /* simplified with those options */
    struct dc_cover cover;
};

/* The best effort has a second, finer pass, which starts from the centers of the first. The caller
 * keeps the pass with fewer centers. */
struct dc_plan {
    struct dc_pass passes[2];
    size_t count;
};

/* Makes the passes, with empty stores that have room for this rank's drifters. Free `plan` whatever
 * the status. */
DC_MUST_CHECK enum dc_status dc_plan_make(const struct dc_cover_options *asked, size_t dim,
                                          size_t drifter_count, const struct dc_monitor *monitor,
                                          struct dc_plan *plan, struct dc_error *error);
DC_MUST_CHECK enum dc_status dc_plan_solve(struct dc_plan *plan, const struct dc_monitor *monitor,
                                           struct dc_error *error);

/* The pass with the fewest centers, the earlier of equals. */
static inline size_t dc_plan_best(const struct dc_plan *plan)
{
    return plan->count > 1 &&
           plan->passes[1].cover.centers.count < plan->passes[0].cover.centers.count;
}

/* Makes that pass the only one. */
void dc_plan_keep(struct dc_plan *plan, size_t pass);
void dc_plan_free(struct dc_plan *plan);

#endif
