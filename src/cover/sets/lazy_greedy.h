/* Greedy set cover (Chvátal 1979), evaluated lazily (Minoux 1978). A gain can only fall, so an old
 * one is an upper bound, and only the candidates that come to the top are looked at again. */
#ifndef DC_COVER_SETS_LAZY_GREEDY_H
#define DC_COVER_SETS_LAZY_GREEDY_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

struct dc_heap_entry {
    double gain;
    size_t candidate;
};

/* Start from {0}, and free `heap`. While count > 0, heap[0] has the greatest bound. */
struct dc_greedy {
    struct dc_heap_entry *heap;
    size_t count, capacity;
};

/* What the candidate would add now. */
typedef double dc_gain_of(void *context, size_t candidate);

/* `gain` is the candidate's gain or more. */
DC_MUST_CHECK enum dc_status dc_greedy_push(struct dc_greedy *greedy, size_t candidate,
                                            double gain);

/* Removes the entry with the greatest bound; there must be one. */
struct dc_heap_entry dc_greedy_pop(struct dc_greedy *greedy);

/* Removes the candidate that gains most, the lowest of equals. False once none gains anything. */
bool dc_greedy_next(struct dc_greedy *greedy, dc_gain_of *gain_of, void *context,
                    struct dc_heap_entry *best);

#endif
