/* Numbers texts from 0 in the order in which they first come. All zeros is an empty set. */
#ifndef DC_BASE_STRING_SET_H
#define DC_BASE_STRING_SET_H

#include "base/status.h"

#include <stddef.h>
#include <stdint.h>

struct dc_string_set {
    char **texts; /* each stays where it is until the set is freed */
    size_t count;
    size_t capacity;
    uint32_t *slots; /* a text's number plus 1, or 0 */
    size_t slot_count;
};

/* Finds the number of a text, which is added if it is new. It holds no NUL, and needs no final
 * one. */
DC_MUST_CHECK enum dc_status dc_string_set_add(struct dc_string_set *set, const char *text,
                                               size_t length, uint32_t *number);

void dc_string_set_free(struct dc_string_set *set);

#endif
