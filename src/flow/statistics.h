/* The distributions and procedures of the textbooks. */
#ifndef DC_FLOW_STATISTICS_H
#define DC_FLOW_STATISTICS_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* 95 % of a normal distribution lies within this many standard deviations. */
#define DC_Z_95 1.959964

/* The chance that a normal z-score is at least this, and its inverse. */
double dc_normal_tail(double z);
double dc_normal_score(double tail);

/* The z-score that is as rare as Student's t, and its inverse. The freedom is 1 or more. */
double dc_z_of_t(double t, double freedom);
double dc_t_of_z(double z, double freedom);

double dc_chi_squared_tail(double chi_squared, size_t freedom);

/* Raises each p-value to the least false discovery rate at which it passes among them all
 * (Benjamini and Hochberg 1995). Those that are NaN take no part. */
DC_MUST_CHECK enum dc_status dc_adjust_p_values(double *p_values, size_t count);

#endif
