#include "base/quantile.h"

#include "base/memory.h"

#include <math.h>

static int compare_doubles(const void *a, const void *b)
{
    return DC_ORDER(*(const double *)a, *(const double *)b);
}

void dc_sort_doubles(double *values, size_t count)
{
    if (count > 1)
        qsort(values, count, sizeof *values, compare_doubles);
}

double dc_quantile(const double *sorted, size_t count, double share)
{
    if (count == 0)
        return NAN;
    double place = share * (double)(count - 1), part = place - floor(place);
    return (1 - part) * sorted[(size_t)place] + part * sorted[(size_t)ceil(place)];
}
