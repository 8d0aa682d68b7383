#include "cover/sets/set_index.h"

#include "base/memory.h"
#include "base/radix_sort.h"

/* Counts the entries of each bucket or, once there is memory for them, fills them in. */
static void list_entries(struct dc_set_index *index, const struct dc_set_system *sets)
{
    for (size_t number = sets->set_count; number-- > 0;) {
        struct dc_set set = dc_sets_get(sets, number);
        for (const struct dc_range *range = set.ranges; range < set.ranges + set.count; range++)
            for (uint32_t first = range->begin, last = 0; first < range->end; first = last + 1) {
                last = DC_MIN(first | (DC_BUCKET - 1), range->end - 1);
                size_t *next = &index->first_entry[first / DC_BUCKET];
                if (index->entries)
                    index->entries[--*next] = (struct dc_set_entry){
                        last % DC_BUCKET, first % DC_BUCKET, number % DC_MOST_INDEXED_SETS};
                else
                    ++*next;
            }
    }
}

enum dc_status dc_set_index_build(struct dc_set_index *index, const struct dc_set_system *sets,
                                  size_t element_count)
{
    size_t buckets = element_count / DC_BUCKET + 1;
    *index = (struct dc_set_index){.first_entry = dc_alloc_zero(buckets + 1, sizeof(size_t))};
    DC_TRY(DC_ALLOCATED(index->first_entry));
    list_entries(index, sets);
    dc_counts_to_ends(index->first_entry, buckets);
    index->entries = dc_alloc(index->first_entry[buckets], sizeof *index->entries);
    if (index->entries)
        list_entries(index, sets);
    return DC_ALLOCATED(index->entries);
}

void dc_set_index_free(struct dc_set_index *index)
{
    free(index->entries);
    free(index->first_entry);
    *index = (struct dc_set_index){0};
}
