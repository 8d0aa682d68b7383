/* Sorting by whole-number keys, and keys that keep near things near. */
#ifndef DC_BASE_RADIX_SORT_H
#define DC_BASE_RADIX_SORT_H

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

/* Stable. `spare` has room for as many items. */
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

#endif
