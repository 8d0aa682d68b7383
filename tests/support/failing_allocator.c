#include "tests/support/failing_allocator.h"

#include "base/allocator.h"

#include <stdatomic.h>
#include <stdlib.h>

static atomic_long countdown = -1;

void *dc_allocator_resize(void *block, size_t bytes)
{
    return atomic_fetch_sub(&countdown, 1) == 0 ? NULL : realloc(block, bytes);
}

void fail_allocation_after(long successes)
{
    atomic_store(&countdown, successes);
}

bool allocation_failed(void)
{
    return atomic_exchange(&countdown, -1) < 0;
}
