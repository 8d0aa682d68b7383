/* Sorting numbers, and their quantiles. None may be NaN. */
#ifndef DC_BASE_QUANTILE_H
#define DC_BASE_QUANTILE_H

#include <stddef.h>

void dc_sort_doubles(double *values, size_t count);

/* The value below which lies that share of them, interpolated; NaN if there are none. It reorders
 * the values unless they are sorted, and takes linear time on average. */
double dc_quantile(double *values, size_t count, double share);

#endif
