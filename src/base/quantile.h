/* Quantiles, interpolated linearly (type 7 of Hyndman and Fan 1996, as in R and NumPy). */
#ifndef DC_BASE_QUANTILE_H
#define DC_BASE_QUANTILE_H

#include <stddef.h>

void dc_sort_doubles(double *values, size_t count);

/* Of sorted values; NaN if there are none. `share` is 0.5 for the median. */
double dc_quantile(const double *sorted, size_t count, double share);

#endif
