#include "ingest/spool/id_table.h"

#include "base/memory.h"
#include "base/random.h"

#include <string.h>

static uint64_t hash_text(const char *text, size_t length)
{
    uint64_t hash = length;
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, text + at, DC_MIN(sizeof word, length - at));
        hash = dc_hash(hash, word);
    }
    return hash;
}

/* The slot that holds the text, or else the free one where it belongs. */
static uint32_t *find_slot(const struct dc_text_table *table, const char *text, size_t length)
{
    for (size_t at = (size_t)hash_text(text, length);; at++) {
        uint32_t *slot = &table->slots[at & (table->slot_count - 1)];
        if (*slot == 0)
            return slot;
        const char *held = table->texts[*slot - 1];
        if (strncmp(held, text, length) == 0 && held[length] == '\0')
            return slot;
    }
}

static bool add_slots(struct dc_text_table *table)
{
    size_t slot_count = DC_MAX(2 * table->slot_count, 64);
    uint32_t *slots = table->count < INT32_MAX ? dc_alloc_zero(slot_count, sizeof *slots) : NULL;
    if (!slots)
        return false;
    free(table->slots);
    table->slots = slots;
    table->slot_count = slot_count;
    for (size_t i = 0; i < table->count; i++)
        *find_slot(table, table->texts[i], strlen(table->texts[i])) = (uint32_t)i + 1;
    return true;
}

enum dc_status dc_text_table_add(struct dc_text_table *table, const char *text, size_t length,
                                 uint32_t *number, struct dc_error *error)
{
    if (2 * table->count >= table->slot_count && !add_slots(table))
        return DC_FAIL_MEMORY(error);
    uint32_t *slot = find_slot(table, text, length);
    if (*slot == 0) {
        if (!DC_RESERVE(table->texts, table->capacity, table->count + 1))
            return DC_FAIL_MEMORY(error);
        char *copy = dc_alloc_zero(length + 1, 1);
        if (!copy)
            return DC_FAIL_MEMORY(error);
        table->texts[table->count++] = memcpy(copy, text, length);
        *slot = (uint32_t)table->count;
    }
    *number = *slot - 1;
    return DC_OK;
}

void dc_text_table_free(struct dc_text_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->texts[i]);
    free(table->texts);
    free(table->slots);
    *table = (struct dc_text_table){0};
}
