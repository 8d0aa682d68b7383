/* Arrays with checked sizes. NULL means that there is no memory. Release everything with free. */
#ifndef DC_BASE_MEMORY_H
#define DC_BASE_MEMORY_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

/* All memory comes through this call, which is as realloc with bytes > 0. Tests link their own,
 * which can fail on demand. */
void *dc_allocator_resize(void *block, size_t bytes);

/* A count of 0 is allowed and gives a block. */
DC_MUST_CHECK void *dc_alloc(size_t count, size_t item_bytes);
DC_MUST_CHECK void *dc_alloc_zero(size_t count, size_t item_bytes);
DC_MUST_CHECK void *dc_alloc_copy(const void *items, size_t count, size_t item_bytes);
DC_MUST_CHECK char *dc_text_copy(const char *text);
DC_MUST_CHECK char *dc_text_format(const char *format, ...) DC_PRINTF(1, 2);

/* Returns the array, moved if it grew. On failure it and `capacity` are as they were. */
DC_MUST_CHECK void *dc_grow(void *items, size_t *capacity, size_t needed, size_t item_bytes);

/* Makes room for `needed` items in a growing array, and has the value of a status. The arguments
 * must have no side effects. */
#define DC_RESERVE(items, capacity, needed)                                                        \
    DC_ALLOCATED(((items) != NULL && (size_t)(needed) <= (capacity)) ||                            \
                 ((items) = dc_grow((items), &(capacity), (needed), sizeof *(items)),              \
                  (items) != NULL && (size_t)(needed) <= (capacity)))

#define DC_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define DC_MIN(a, b) ((a) < (b) ? (a) : (b))
#define DC_MAX(a, b) ((a) > (b) ? (a) : (b))
/* -1, 0 or 1, for comparison functions. */
#define DC_ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#endif
