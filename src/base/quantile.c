#include "base/quantile.h"

#include "base/memory.h"
#include "base/random.h"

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

/* Moves the value of that rank to its place, with none greater before it and none less after it.
 * This is quickselect, with pivots by a hash so that no usual order makes it slow. */
static void select_rank(double *values, ptrdiff_t count, ptrdiff_t rank)
{
    for (ptrdiff_t low = 0, high = count - 1; low < high;) {
        double pivot = values[low + (ptrdiff_t)(dc_hash((uint64_t)low, (uint64_t)high) %
                                                (uint64_t)(high - low + 1))];
        ptrdiff_t left = low, right = high;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (pivot < values[right])
                right--;
            if (left <= right) {
                double swapped = values[left];
                values[left++] = values[right];
                values[right--] = swapped;
            }
        }
        low = right < rank ? left : low;
        high = rank < left ? right : high;
    }
}

double dc_quantile(double *values, size_t count, double share)
{
    if (count == 0)
        return NAN;
    double place = share * (double)(count - 1), part = place - floor(place);
    size_t rank = (size_t)place;
    select_rank(values, (ptrdiff_t)count, (ptrdiff_t)rank);
    double next = values[rank + (part > 0)];
    for (size_t i = rank + 2; part > 0 && i < count; i++)
        next = DC_MIN(next, values[i]);
    return (1 - part) * values[rank] + part * next;
}
