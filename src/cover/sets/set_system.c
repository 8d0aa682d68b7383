#include "cover/sets/set_system.h"

#include "base/memory.h"
#include "base/sort.h"

#include <string.h>

enum dc_status dc_ranges_copy(struct dc_ranges *ranges, struct dc_set set)
{
    DC_TRY(DC_RESERVE(ranges->items, ranges->capacity, set.count));
    if (set.count > 0)
        memcpy(ranges->items, set.ranges, set.count * sizeof *set.ranges);
    ranges->count = set.count;
    return DC_OK;
}

enum dc_status dc_sets_add(struct dc_set_system *sets, struct dc_set set)
{
    size_t used = sets->set_count ? sets->first_range[sets->set_count] : 0;
    DC_TRY(DC_RESERVE(sets->first_range, sets->first_capacity, sets->set_count + 2));
    DC_TRY(DC_RESERVE(sets->ranges, sets->range_capacity, used + set.count));
    if (set.count > 0)
        memcpy(sets->ranges + used, set.ranges, set.count * sizeof *set.ranges);
    sets->first_range[sets->set_count++] = used;
    sets->first_range[sets->set_count] = used + set.count;
    return DC_OK;
}

enum dc_status dc_set_pack(struct dc_set set, struct dc_byte_buffer *packed)
{
    DC_TRY(dc_pack_size(packed, set.count));
    return dc_pack(packed, set.ranges, set.count * sizeof *set.ranges);
}

struct dc_set dc_set_unpack(struct dc_byte_view *rest)
{
    size_t count = dc_unpack_size(rest);
    return (struct dc_set){dc_unpack(rest, count * sizeof(struct dc_range)), count};
}

enum dc_status dc_set_subtract(struct dc_set set, struct dc_set other, struct dc_ranges *rest)
{
    DC_TRY(DC_RESERVE(rest->items, rest->capacity, set.count + other.count));
    rest->count = 0;
    for (size_t i = 0, j = 0; i < set.count; i++) {
        uint32_t at = set.ranges[i].begin, end = set.ranges[i].end;
        for (; j < other.count && other.ranges[j].begin < end; j++) {
            dc_ranges_push(rest, at, other.ranges[j].begin);
            at = DC_MAX(at, other.ranges[j].end);
            if (at > end)
                break;
        }
        dc_ranges_push(rest, at, end);
    }
    return DC_OK;
}

bool dc_set_contains(struct dc_set outer, struct dc_set inner)
{
    for (size_t i = 0, o = 0; i < inner.count; i++) {
        while (o < outer.count && outer.ranges[o].end < inner.ranges[i].end)
            o++;
        if (o == outer.count || outer.ranges[o].begin > inner.ranges[i].begin)
            return false;
    }
    return true;
}

static void count_set(struct dc_set set, int32_t *depth, int32_t change)
{
    for (size_t i = 0; i < set.count; i++)
        for (uint32_t element = set.ranges[i].begin; element < set.ranges[i].end; element++)
            depth[element] += change;
}

static bool is_needed(struct dc_set set, const int32_t *depth)
{
    for (size_t i = 0; i < set.count; i++)
        for (uint32_t element = set.ranges[i].begin; element < set.ranges[i].end; element++)
            if (depth[element] == 1)
                return true;
    return false;
}

enum dc_status dc_sets_prune(const struct dc_set_system *sets, size_t fixed_count,
                             size_t element_count, bool *keep)
{
    int32_t *depth = dc_alloc_zero(element_count, sizeof *depth);
    DC_TRY(DC_ALLOCATED(depth));
    for (size_t set = 0; set < sets->set_count; set++)
        count_set(dc_sets_get(sets, set), depth, 1);
    for (size_t set = sets->set_count; set-- > 0;) {
        keep[set] = set < fixed_count || is_needed(dc_sets_get(sets, set), depth);
        if (!keep[set])
            count_set(dc_sets_get(sets, set), depth, -1);
    }
    free(depth);
    return DC_OK;
}

void dc_sets_free(struct dc_set_system *sets)
{
    free(sets->first_range);
    free(sets->ranges);
    *sets = (struct dc_set_system){0};
}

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
