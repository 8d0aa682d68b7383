/* The one call through which all memory is obtained. */
#ifndef DC_BASE_ALLOCATOR_H
#define DC_BASE_ALLOCATOR_H

#include <stddef.h>

/* As realloc, with bytes > 0. Tests link their own, which can fail on demand. */
void *dc_allocator_resize(void *block, size_t bytes);

#endif
