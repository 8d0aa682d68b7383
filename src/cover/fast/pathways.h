/* What makes centers look like the routes of a flow (options->pathways): they are smooth, they
 * prefer curves that get somewhere, and they do not draw one busy route again and again. */
#ifndef DC_COVER_FAST_PATHWAYS_H
#define DC_COVER_FAST_PATHWAYS_H

#include "cover/fast/problem.h"

/* Replaces `smooth` by one curve: a target without its wiggles and small loops. False: no
 * memory. */
DC_MUST_CHECK bool dc_pathway_smooth(const struct dc_problem *problem, size_t curve,
                                     struct dc_curves *smooth);

/* Whether a route from `first` stops being one with its step `from` - `to`, which makes it `length`
 * long: it turns back from the step before, or has gone far round. */
bool dc_pathway_strays(const double *first, const double *before, const double *from,
                       const double *to, size_t dim, double length, double radius);

/* Scales the weight of each atom by how straight its curve runs there. */
void dc_pathway_weigh(const struct dc_problem *problem, float *weights);

/* Darkens the shades of the atoms that run beside a center, in its direction. Many curves follow
 * only a part of it, or pass just outside its radius: it does not cover them, but it shows them.
 * False: no memory. */
DC_MUST_CHECK bool dc_pathway_shade(const struct dc_problem *problem, const double *center,
                                    size_t count, float *shades);

#endif
