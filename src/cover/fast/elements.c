/* The bookkeeping of the search in one region: its elements, the centers that cover each, and the
 * candidates that could. */
#include "cover/fast/search.h"

#include "base/memory.h"
#include "cover/sets/bits.h"

/* For 64 atoms: which of them are elements, and the number of the first of those, if there is one.
 */
struct dc_element_word {
    uint64_t bits;
    uint32_t first;
};

static enum dc_status list_atoms(struct dc_elements *elements, const struct dc_keyed *words,
                                 size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct dc_element_word *word = &elements->words[words[i].key];
        DC_TRY(DC_RESERVE(elements->atoms, elements->atom_capacity, (size_t)elements->count + 64));
        word->first = elements->count;
        for (uint64_t bits = word->bits; bits != 0; bits &= bits - 1)
            elements->atoms[elements->count++] = (uint32_t)words[i].key * 64 + dc_bits_lowest(bits);
    }
    return DC_OK;
}

enum dc_status dc_elements_load(struct dc_elements *elements, const struct dc_problem *problem,
                                const struct dc_regions *regions, size_t region)
{
    if (!elements->words)
        elements->words =
            dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof *elements->words);
    DC_TRY(DC_ALLOCATED(elements->words));
    while (elements->count > 0)
        elements->words[elements->atoms[--elements->count] / 64].bits = 0;
    struct dc_keyed *used = NULL; /* the words that have an element */
    size_t count = 0, capacity = 0;
    enum dc_status status = DC_OK;
    for (size_t i = regions->first_center[region]; i < regions->first_center[region + 1]; i++) {
        struct dc_set set = dc_sets_get(&problem->selection.coverage, regions->centers[i].value);
        for (const struct dc_range *range = set.ranges;
             range < set.ranges + set.count && status == DC_OK; range++) {
            status = DC_RESERVE(used, capacity, 2 * (count + (range->end - range->begin) / 64 + 2));
            for (uint32_t atom = range->begin; atom < range->end && status == DC_OK; atom++) {
                if (regions->owner[atom] != region)
                    continue;
                if (elements->words[atom / 64].bits == 0)
                    used[count++].key = atom / 64;
                elements->words[atom / 64].bits |= 1ULL << atom % 64;
            }
        }
    }
    if (status == DC_OK && count > 0)
        dc_sort_keyed(used, used + count, count);
    DC_THEN(status, list_atoms(elements, used, count));
    free(used);
    return status;
}

enum dc_status dc_elements_of(const struct dc_elements *elements, struct dc_set atoms,
                              struct dc_ranges *ranges)
{
    DC_TRY(DC_RESERVE(ranges->items, ranges->capacity, atoms.count));
    ranges->count = 0;
    for (size_t i = 0; i < atoms.count; i++) {
        DC_EACH_WORD (at, atoms.ranges[i]) {
            const struct dc_element_word *word = &elements->words[at];
            uint64_t inside = word->bits & dc_range_mask(atoms.ranges[i], at);
            if (inside == 0)
                continue;
            uint32_t begin = word->first + dc_bits_count(word->bits & (inside - 1) & ~inside);
            dc_ranges_push(ranges, begin, begin + dc_bits_count(inside));
        }
    }
    return DC_OK;
}

void dc_elements_free(struct dc_elements *elements)
{
    free(elements->atoms);
    free(elements->words);
    *elements = (struct dc_elements){0};
}

enum dc_status dc_cover_counts_start(struct dc_cover_counts *counts, uint32_t element_count,
                                     size_t center_count, uint32_t first_weight)
{
    *counts = (struct dc_cover_counts){
        .elements = dc_alloc(element_count, sizeof *counts->elements),
        .holes = dc_alloc(element_count, sizeof *counts->holes),
        .element_count = element_count,
        .hole_count = element_count,
        .losses = dc_alloc_zero(center_count, sizeof *counts->losses),
    };
    DC_TRY(DC_ALLOCATED(counts->elements && counts->holes && counts->losses));
    for (uint32_t element = 0; element < element_count; element++) {
        counts->elements[element] = (struct dc_element){first_weight, 0, element};
        counts->holes[element] = element;
    }
    return DC_OK;
}

void dc_cover_counts_free(struct dc_cover_counts *counts)
{
    free(counts->elements);
    free(counts->holes);
    free(counts->losses);
    *counts = (struct dc_cover_counts){0};
}

/* The ranges of a set lie far apart in memory, so they are fetched this far ahead. */
enum {
    RANGES_AHEAD = 4
};

static struct dc_range fetch_range(const struct dc_element *elements, struct dc_set set, size_t i)
{
    __builtin_prefetch(elements + set.ranges[DC_MIN(i + RANGES_AHEAD, set.count - 1)].begin);
    return set.ranges[i];
}

void dc_cover_counts_add(struct dc_cover_counts *counts, uint32_t center, struct dc_set set)
{
    struct dc_element *elements = counts->elements;
    uint32_t hole_count = counts->hole_count;
    uint64_t gained = 0;
    for (size_t i = 0; i < set.count; i++) {
        struct dc_range range = fetch_range(elements, set, i);
        for (struct dc_element *element = elements + range.begin; element < elements + range.end;
             element++) {
            if (element->depth == 0) {
                uint32_t moved = counts->holes[--hole_count];
                counts->holes[element->link] = moved;
                elements[moved].link = element->link;
                element->link = 0;
                gained += element->weight;
            } else if (element->depth == 1) {
                counts->losses[element->link] -= element->weight;
            }
            element->depth++;
            element->link ^= center;
        }
    }
    counts->hole_count = hole_count;
    counts->losses[center] += gained;
}

void dc_cover_counts_remove(struct dc_cover_counts *counts, uint32_t center, struct dc_set set)
{
    struct dc_element *elements = counts->elements;
    uint32_t hole_count = counts->hole_count;
    uint64_t lost = 0;
    for (size_t i = 0; i < set.count; i++) {
        struct dc_range range = fetch_range(elements, set, i);
        for (uint32_t at = range.begin; at < range.end; at++) {
            struct dc_element *element = &elements[at];
            element->depth--;
            element->link ^= center;
            if (element->depth == 0) {
                element->link = hole_count;
                counts->holes[hole_count++] = at;
                lost += element->weight;
            } else if (element->depth == 1) {
                counts->losses[element->link] += element->weight;
            }
        }
    }
    counts->hole_count = hole_count;
    counts->losses[center] -= lost;
}

uint64_t dc_cover_counts_weigh(const struct dc_cover_counts *counts, struct dc_set set,
                               uint32_t depth)
{
    uint64_t weight = 0;
    for (size_t i = 0; i < set.count; i++)
        for (uint32_t at = set.ranges[i].begin; at < set.ranges[i].end; at++)
            weight += counts->elements[at].depth == depth ? counts->elements[at].weight : 0;
    return weight;
}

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

/* Adds the weight of a bucket's holes to the gains of the candidates that cover them. */
static void add_gains(struct dc_candidate_index *index, const struct dc_cover_counts *counts,
                      uint32_t bucket)
{
    uint64_t before[DC_BUCKET + 1] = {0}, *gains = index->gains;
    for (uint32_t place = 0; place < DC_MIN(DC_BUCKET, counts->element_count - bucket * DC_BUCKET);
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
                                 const struct dc_cover_counts *counts, uint32_t hole,
                                 uint32_t *candidate)
{
    const struct dc_set_entry *first =
        index->sets.entries + index->sets.first_entry[hole / DC_BUCKET];
    const struct dc_set_entry *end =
        index->sets.entries + index->sets.first_entry[hole / DC_BUCKET + 1];
    /* Only the candidates in this bucket are compared, so the gains of the others need no reset. */
    for (const struct dc_set_entry *entry = first; entry < end; entry++)
        index->gains[entry->set] = 0;
    index->queries++;
    for (uint32_t i = 0; i < counts->hole_count; i++) {
        uint32_t bucket = counts->holes[i] / DC_BUCKET;
        if (index->last_seen[bucket] != index->queries)
            add_gains(index, counts, bucket);
        index->last_seen[bucket] = index->queries;
    }
    index->work += 3 * (size_t)(end - first) + counts->hole_count;
    uint64_t best = 0;
    for (const struct dc_set_entry *entry = first; entry < end; entry++) {
        uint32_t other = entry->set;
        uint64_t gain = index->gains[other];
        if (gain < best || !dc_set_entry_holds(*entry, hole))
            continue;
        if (gain > best || index->last_used[other] < index->last_used[*candidate]) {
            best = gain;
            *candidate = other;
        }
    }
    if (best > 0)
        index->last_used[*candidate] = index->queries;
    return best;
}
