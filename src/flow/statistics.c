#include "flow/statistics.h"

#include "base/memory.h"
#include "base/sort.h"

#include <math.h>

double dc_normal_tail(double z)
{
    return erfc(z / sqrt(2)) / 2;
}

double dc_normal_score(double tail)
{
    double low = -40, high = 40;
    while (high - low > 1e-12)
        *(dc_normal_tail((low + high) / 2) > tail ? &low : &high) = (low + high) / 2;
    return high;
}

/* Wallace's (1959) approximation, which has an inverse in closed form. */
double dc_z_of_t(double t, double freedom)
{
    return copysign(sqrt(freedom * log1p(t * t / freedom)), t) * (8 * freedom + 1) /
           (8 * freedom + 3);
}

double dc_t_of_z(double z, double freedom)
{
    z *= (8 * freedom + 3) / (8 * freedom + 1);
    return copysign(sqrt(freedom * expm1(z * z / freedom)), z);
}

/* Each two degrees of freedom add a term (Abramowitz and Stegun 1964, 26.4.4 and 26.4.5). */
double dc_chi_squared_tail(double chi_squared, size_t freedom)
{
    bool is_odd = freedom % 2;
    double half = chi_squared / 2, tail = is_odd ? erfc(sqrt(half)) : 0;
    double term = exp(-half) * (is_odd ? sqrt(half) / tgamma(1.5) : 1);
    for (size_t k = 2 + (size_t)is_odd; k <= freedom; k += 2) {
        tail += term;
        term *= chi_squared / (double)k;
    }
    return fmin(tail, 1);
}

enum dc_status dc_adjust_p_values(double *p_values, size_t count)
{
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    DC_TRY(DC_ALLOCATED(order));
    size_t tests = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(p_values[i]))
            order[tests++] = (struct dc_keyed){dc_key_of(p_values[i]), i};
    dc_sort_keyed(order, order + tests, tests);
    double least = 1;
    for (size_t rank = tests; rank > 0; rank--) {
        double *p_value = &p_values[order[rank - 1].value];
        *p_value = least = fmin(least, *p_value * (double)tests / (double)rank);
    }
    free(order);
    return DC_OK;
}
