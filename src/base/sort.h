/* Putting things in order and finding them there: sorting, bisection, quantiles, and keys that keep
 * near things near. */
#ifndef DC_BASE_SORT_H
#define DC_BASE_SORT_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct dc_keyed {
    uint64_t key;
    size_t value;
};

/* A key that sorts as the number does, and back. */
static inline uint64_t dc_key_of(double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits >> 63 ? ~bits : bits | 1ULL << 63;
}

static inline double dc_number_of(uint64_t key)
{
    uint64_t bits = key >> 63 ? key ^ 1ULL << 63 : ~key;
    double number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* Items with equal keys keep their order. `spare` has room for as many items. */
void dc_sort_keyed(struct dc_keyed *items, struct dc_keyed *spare, size_t count);

/* The middle step of a counting sort. `first` holds the number of items with each key, and a 0.
 * Put the items, last first, at --first[key]; that leaves where each key starts, and the total. */
static inline void dc_counts_to_ends(size_t *first, size_t key_count)
{
    for (size_t key = 0; key < key_count; key++)
        first[key + 1] += first[key];
}

enum {
    DC_CELL_KEY_BITS = 48
};

/* The grid cell of a point. In up to three dimensions the keys are in Morton order, and cells
 * 65,536 apart share one; in more they are a hash. */
uint64_t dc_cell_key(const double *point, size_t dim, double cell_size);

/* None of the values may be NaN, here or in dc_quantile. */
void dc_sort_doubles(double *values, size_t count);

/* The value below which lies that share of them, interpolated; NaN if there are none. It reorders
 * the values unless they are sorted, and takes linear time on average. */
double dc_quantile(double *values, size_t count, double share);

/* Sets the size_t variable `at` to the first of 0 .. count - 1 for which `is_before`, an expression
 * in `at`, is false; to `count` if there is none. Those for which it is true must come first. */
#define DC_BISECT(at, count, is_before)                                                            \
    do {                                                                                           \
        size_t low_ = 0;                                                                           \
        for (size_t high_ = (count); low_ < high_;) {                                              \
            (at) = low_ + (high_ - low_) / 2;                                                      \
            if (is_before)                                                                         \
                low_ = (at) + 1;                                                                   \
            else                                                                                   \
                high_ = (at);                                                                      \
        }                                                                                          \
        (at) = low_;                                                                               \
    } while (0)

#endif
