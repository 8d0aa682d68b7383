#include "tests/support/failing_allocator.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unwind.h>

static atomic_bool armed;
static atomic_long count, first_to_fail;
static unsigned most_times; /* 0 if the chain of calls does not matter */

static _Unwind_Reason_Code hash_caller(struct _Unwind_Context *frame, void *hash)
{
    *(uint64_t *)hash = dc_hash(*(uint64_t *)hash, _Unwind_GetIP(frame));
    return _URC_NO_REASON;
}

/* Counts the allocations by their chain of calls. Two chains seldom share a place in the table. */
static unsigned earlier_times(void)
{
    static atomic_uint times[1 << 20];
    uint64_t chain = 0;
    (void)_Unwind_Backtrace(hash_caller, &chain);
    return times[chain % (1 << 20)]++;
}

void *dc_allocator_resize(void *block, size_t bytes)
{
    long number = armed ? count++ : -1;
    if (number < first_to_fail || (most_times > 0 && earlier_times() >= most_times) ||
        !atomic_exchange(&armed, false))
        return realloc(block, bytes);
    first_to_fail = number + 1;
    return NULL;
}

void fail_new_allocation(unsigned times)
{
    most_times = times;
    count = 0;
    armed = true;
}

void fail_allocation_after(long successes)
{
    first_to_fail = successes;
    fail_new_allocation(0);
}

bool allocation_failed(void)
{
    bool failed = !atomic_exchange(&armed, false);
    if (!failed)
        first_to_fail = 0;
    return failed;
}
