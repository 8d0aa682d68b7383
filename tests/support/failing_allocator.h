/* Replaces the library's allocator in any test program that calls these. */
#ifndef DC_TESTS_FAILING_ALLOCATOR_H
#define DC_TESTS_FAILING_ALLOCATOR_H

#include <stdbool.h>

/* Lets `successes` allocations succeed and fails the next one. */
void fail_allocation_after(long successes);

/* Calls the failure off, and tells whether it had happened. */
bool allocation_failed(void);

#endif
