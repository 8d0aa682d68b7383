/* The test of a flow along a line, with groups (drifters) as the independent units. */
#ifndef DC_COVER_PATHWAYS_EVIDENCE_H
#define DC_COVER_PATHWAYS_EVIDENCE_H

#include "cover/pathways/steps.h"

/* The evidence for a flow is e = -ln p, where p bounds the chance of so great a displacement along
 * the line if each group were as likely to go the other way. `nearby` has the steps within the
 * radius of it, and is used up. */
double dc_flow_evidence(struct dc_nearby *nearby, double radius);

/* The chance of such evidence for a line of this many radii that was fitted to the same steps. */
double dc_fitted_p_value(double evidence, double length_radii);

/* The most that a p-value times the number of tests may be, if `count` pass in all. */
double dc_false_rate_limit(size_t count, double false_rate);

/* The largest p-value that passes, among `count` and enough others to make `tests` in all; -1 if
 * none does. Sorts them. */
double dc_false_rate_cutoff(double *p_values, size_t count, double tests, double false_rate);

#endif
