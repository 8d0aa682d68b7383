/* The one binary search. */
#ifndef DC_BASE_BINARY_SEARCH_H
#define DC_BASE_BINARY_SEARCH_H

#include <stddef.h>

/* Sets the size_t variable `at` to the first of 0 .. count - 1 for which `is_before`, an expression
 * in `at`, is false; to `count` if there is none. Those for which it is true must come first. */
#define DC_BISECT(at, count, is_before)                                                            \
    do {                                                                                           \
        size_t low_ = 0;                                                                           \
        for (size_t high_ = (count); low_ < high_;) {                                              \
            (at) = low_ + (high_ - low_) / 2;                                                      \
            if (is_before)                                                                         \
                low_ = (at) + 1;                                                                   \
            else                                                                                   \
                high_ = (at);                                                                      \
        }                                                                                          \
        (at) = low_;                                                                               \
    } while (0)

#endif
