#include "base/allocator.h"

#include <stdlib.h>

#ifdef __GNUC__
__attribute__((weak))
#endif
void *
dc_allocator_resize(void *block, size_t bytes)
{
    return realloc(block, bytes);
}
