/* Finds the sets that hold an element. A bucket of consecutive elements shares one list. */
#ifndef DC_COVER_SETS_SET_INDEX_H
#define DC_COVER_SETS_SET_INDEX_H

#include "cover/sets/set_system.h"

enum {
    DC_BUCKET = 16,
    DC_MOST_INDEXED_SETS = 1 << 24
};

/* A range of a set within one bucket, from its first place there to its last. */
struct dc_set_entry {
    uint32_t last : 4, first : 4, set : 24;
};

struct dc_set_index {
    struct dc_set_entry *entries; /* by bucket, then by set */
    size_t *first_entry;          /* of each bucket */
};

/* Of at most DC_MOST_INDEXED_SETS. Free it whatever the result. False: no memory. */
DC_MUST_CHECK enum dc_status dc_set_index_build(struct dc_set_index *index,
                                                const struct dc_set_system *sets,
                                                size_t element_count);
void dc_set_index_free(struct dc_set_index *index);

/* For an entry in the element's bucket. */
static inline bool dc_set_entry_holds(struct dc_set_entry entry, size_t element)
{
    return entry.first <= element % DC_BUCKET && element % DC_BUCKET <= entry.last;
}

#endif
