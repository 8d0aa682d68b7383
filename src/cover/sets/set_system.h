/* A set system: sets of numbered elements, each kept as ranges. */
#ifndef DC_COVER_SETS_SET_SYSTEM_H
#define DC_COVER_SETS_SET_SYSTEM_H

#include "base/byte_buffer.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The elements begin .. end - 1. A set's ranges are in order, not empty, and do not touch. */
struct dc_range {
    uint32_t begin, end;
};

/* Start from {0}. */
struct dc_ranges {
    struct dc_range *items;
    size_t count, capacity;
};

/* A view of one set. */
struct dc_set {
    const struct dc_range *ranges;
    size_t count;
};

/* Start from {0}. */
struct dc_set_system {
    size_t set_count;
    size_t *first_range; /* set_count + 1, once there is a set */
    struct dc_range *ranges;
    size_t first_capacity, range_capacity;
};

static inline struct dc_set dc_ranges_set(const struct dc_ranges *ranges)
{
    return (struct dc_set){ranges->items, ranges->count};
}

/* Adds a range that begins no earlier than the last; the caller has made room. */
static inline void dc_ranges_push(struct dc_ranges *ranges, uint32_t begin, uint32_t end)
{
    if (begin >= end)
        return;
    if (ranges->count == 0 || ranges->items[ranges->count - 1].end < begin)
        ranges->items[ranges->count++] = (struct dc_range){begin, end};
    else if (ranges->items[ranges->count - 1].end < end)
        ranges->items[ranges->count - 1].end = end;
}

static inline struct dc_set dc_sets_get(const struct dc_set_system *sets, size_t set)
{
    return (struct dc_set){sets->ranges + sets->first_range[set],
                           sets->first_range[set + 1] - sets->first_range[set]};
}

DC_MUST_CHECK enum dc_status dc_ranges_copy(struct dc_ranges *ranges, struct dc_set set);
DC_MUST_CHECK enum dc_status dc_sets_add(struct dc_set_system *sets, struct dc_set set);

DC_MUST_CHECK enum dc_status dc_set_pack(struct dc_set set, struct dc_byte_buffer *packed);
struct dc_set dc_set_unpack(struct dc_byte_view *rest);
/* The elements of `set` that are not in `other`. */
DC_MUST_CHECK enum dc_status dc_set_subtract(struct dc_set set, struct dc_set other,
                                             struct dc_ranges *rest);

bool dc_set_contains(struct dc_set outer, struct dc_set inner);

/* Sets keep[i] for each of the sets, dropping from the last to set `fixed_count` those whose
 * elements all lie in other kept sets. */
DC_MUST_CHECK enum dc_status dc_sets_prune(const struct dc_set_system *sets, size_t fixed_count,
                                           size_t element_count, bool *keep);

void dc_sets_free(struct dc_set_system *sets);

/* The widths of the fields of an entry follow from these. */
enum {
    DC_BUCKET = 16,
    DC_MOST_INDEXED_SETS = 1 << 24
};

/* A range of a set within one bucket, from its first place there to its last. */
struct dc_set_entry {
    uint32_t last : 4, first : 4, set : 24;
};

/* Finds the sets that hold an element. A bucket of consecutive elements shares one list. */
struct dc_set_index {
    struct dc_set_entry *entries; /* by bucket, then by set */
    size_t *first_entry;          /* of each bucket */
};

/* Indexes at most DC_MOST_INDEXED_SETS sets. Free `index` whatever the status. */
DC_MUST_CHECK enum dc_status dc_set_index_build(struct dc_set_index *index,
                                                const struct dc_set_system *sets,
                                                size_t element_count);
void dc_set_index_free(struct dc_set_index *index);

/* The entry must be one of the element's bucket. */
static inline bool dc_set_entry_holds(struct dc_set_entry entry, size_t element)
{
    return entry.first <= element % DC_BUCKET && element % DC_BUCKET <= entry.last;
}

#endif
