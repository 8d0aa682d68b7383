#include "cover/fast/candidate_index.h"

#include "base/memory.h"

#include <string.h>

enum {
    TABOO_QUERIES = 3
};

enum dc_status dc_candidate_index_fill(struct dc_candidate_index *index,
                                       const struct dc_elements *elements,
                                       const struct dc_set_system *sets, const uint32_t *candidates,
                                       size_t count)
{
    size_t bucket_count = elements->count / DC_BUCKET + 1;
    count = DC_MIN(count, DC_MOST_INDEXED_SETS);
    *index = (struct dc_candidate_index){
        .gains = dc_alloc_zero(count, sizeof *index->gains),
        .last_used = dc_alloc_zero(count, sizeof *index->last_used),
        .last_seen = dc_alloc_zero(bucket_count, sizeof *index->last_seen),
        .queries = TABOO_QUERIES,
    };
    struct dc_set_system coverage = {0};
    struct dc_ranges ranges = {0};
    enum dc_status status = DC_ALLOCATED(index->gains && index->last_used && index->last_seen);
    for (size_t i = 0; i < count && status == DC_OK; i++) {
        status = dc_elements_of(elements, dc_sets_get(sets, candidates[i]), &ranges);
        DC_THEN(status, dc_sets_add(&coverage, dc_ranges_set(&ranges)));
    }
    DC_THEN(status, dc_set_index_build(&index->sets, &coverage, elements->count));
    dc_sets_free(&coverage);
    free(ranges.items);
    return status;
}

void dc_candidate_index_free(struct dc_candidate_index *index)
{
    dc_set_index_free(&index->sets);
    free(index->gains);
    free(index->last_used);
    free(index->last_seen);
    *index = (struct dc_candidate_index){0};
}

static void add_gains(struct dc_candidate_index *index, const struct dc_cover_counts *counts,
                      uint32_t element_count, uint32_t bucket)
{
    uint64_t before[DC_BUCKET + 1] = {0}, *gains = index->gains;
    for (uint32_t place = 0; place < DC_MIN(DC_BUCKET, element_count - bucket * DC_BUCKET);
         place++) {
        const struct dc_element *element = &counts->elements[bucket * DC_BUCKET + place];
        before[place + 1] = before[place] + (element->depth == 0 ? element->weight : 0);
    }
    const struct dc_set_entry *entry = index->sets.entries + index->sets.first_entry[bucket];
    const struct dc_set_entry *end = index->sets.entries + index->sets.first_entry[bucket + 1];
    index->work += (size_t)(end - entry) + DC_BUCKET;
    for (; entry < end; entry++)
        gains[entry->set] += before[entry->last + 1] - before[entry->first];
}

uint64_t dc_candidate_index_best(struct dc_candidate_index *index,
                                 const struct dc_cover_counts *counts, uint32_t element_count,
                                 uint32_t hole, uint32_t *candidate)
{
    const struct dc_set_entry *first =
        index->sets.entries + index->sets.first_entry[hole / DC_BUCKET];
    const struct dc_set_entry *end =
        index->sets.entries + index->sets.first_entry[hole / DC_BUCKET + 1];
    /* The gains of all other candidates are left to run on, as nothing reads them. */
    for (const struct dc_set_entry *entry = first; entry < end; entry++)
        index->gains[entry->set] = 0;
    index->queries++;
    for (uint32_t i = 0; i < counts->hole_count; i++) {
        uint32_t bucket = counts->holes[i] / DC_BUCKET;
        if (index->last_seen[bucket] != index->queries)
            add_gains(index, counts, element_count, bucket);
        index->last_seen[bucket] = index->queries;
    }
    index->work += 3 * (size_t)(end - first) + counts->hole_count;
    uint64_t best = 0;
    for (const struct dc_set_entry *entry = first; entry < end; entry++) {
        uint32_t other = entry->set;
        uint64_t gain = index->gains[other];
        if (gain < best || !dc_set_entry_holds(*entry, hole) ||
            index->queries - index->last_used[other] <= TABOO_QUERIES)
            continue;
        if (gain > best || index->last_used[other] < index->last_used[*candidate]) {
            best = gain;
            *candidate = other;
        }
    }
    return best;
}
