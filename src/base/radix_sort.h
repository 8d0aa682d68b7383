/* Sorting by whole-number keys, and keys that keep near things near. */
#ifndef DC_BASE_RADIX_SORT_H
#define DC_BASE_RADIX_SORT_H

#include <stddef.h>
#include <stdint.h>

struct dc_keyed {
    uint64_t key;
    size_t value;
};

/* Stable. `spare` has room for as many items. */
void dc_sort_keyed(struct dc_keyed *items, struct dc_keyed *spare, size_t count);

enum {
    DC_CELL_KEY_BITS = 48
};

/* The grid cell of a point. In up to three dimensions the keys are in Morton order, and cells
 * 65,536 apart share one; in more they are a hash. */
uint64_t dc_cell_key(const double *point, size_t dim, double cell_size);

#endif
