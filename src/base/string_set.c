/* Open addressing with linear probing (Knuth, TAOCP 6.4), kept at most half full. */
#include "base/string_set.h"

#include "base/memory.h"
#include "base/random.h"

#include <string.h>

/* The slot that holds the text, or else the free one where it belongs. */
static uint32_t *find_slot(const struct dc_string_set *set, const char *text, size_t length)
{
    for (size_t at = (size_t)dc_hash_text(0, text, length);; at++) {
        uint32_t *slot = &set->slots[at & (set->slot_count - 1)];
        if (*slot == 0)
            return slot;
        const char *held = set->texts[*slot - 1];
        if (strncmp(held, text, length) == 0 && held[length] == '\0')
            return slot;
    }
}

static enum dc_status add_slots(struct dc_string_set *set)
{
    size_t slot_count = DC_MAX(2 * set->slot_count, 64);
    uint32_t *slots = set->count < INT32_MAX ? dc_alloc_zero(slot_count, sizeof *slots) : NULL;
    DC_TRY(DC_ALLOCATED(slots));
    free(set->slots);
    set->slots = slots;
    set->slot_count = slot_count;
    for (size_t i = 0; i < set->count; i++)
        *find_slot(set, set->texts[i], strlen(set->texts[i])) = (uint32_t)i + 1;
    return DC_OK;
}

enum dc_status dc_string_set_add(struct dc_string_set *set, const char *text, size_t length,
                                 uint32_t *number)
{
    if (2 * set->count >= set->slot_count)
        DC_TRY(add_slots(set));
    uint32_t *slot = find_slot(set, text, length);
    if (*slot == 0) {
        DC_TRY(DC_RESERVE(set->texts, set->capacity, set->count + 1));
        char *copy = dc_alloc_zero(length + 1, 1);
        DC_TRY(DC_ALLOCATED(copy));
        set->texts[set->count++] = memcpy(copy, text, length);
        *slot = (uint32_t)set->count;
    }
    *number = *slot - 1;
    return DC_OK;
}

void dc_string_set_free(struct dc_string_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        free(set->texts[i]);
    free(set->texts);
    free(set->slots);
    *set = (struct dc_string_set){0};
}
