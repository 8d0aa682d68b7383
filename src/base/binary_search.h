#ifndef DC_BASE_BINARY_SEARCH_H
#define DC_BASE_BINARY_SEARCH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Among structs that are sorted by a uint32_t member, the first in which it is `key` or more. */
#define DC_FIRST_FROM(type, member, items, count, key)                                             \
    dc_first_from((items), (count), sizeof(type), offsetof(type, member), (key))

static inline size_t dc_first_from(const void *items, size_t count, size_t item_bytes,
                                   size_t member_offset, size_t key)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        uint32_t member;
        memcpy(&member, (const char *)items + middle * item_bytes + member_offset, sizeof member);
        if (member < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

#endif
