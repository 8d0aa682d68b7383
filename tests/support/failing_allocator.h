/* Replaces the library's allocator in any test program that calls these. */
#ifndef DC_TESTS_FAILING_ALLOCATOR_H
#define DC_TESTS_FAILING_ALLOCATOR_H

#include <stdbool.h>

/* Lets `successes` allocations succeed and fails the next one. */
void fail_allocation_after(long successes);

/* For a loop that repeats a job which is too long to run once for each of its allocations. Fails
 * the next allocation of the job whose chain of calls has not yet failed so many `times` in this
 * test. When none is left the job succeeds, and the test may go on to another job. */
void fail_new_allocation(unsigned times);

/* Calls the failure off, and tells whether it had happened. */
bool allocation_failed(void);

#endif
