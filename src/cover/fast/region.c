#include "cover/fast/region.h"

#include "base/memory.h"
#include "base/radix_sort.h"
#include "cover/sets/bits.h"

#include <math.h>
#include <string.h>

#define NO_REGION UINT32_MAX

enum {
    /* Fewer centers are not worth splitting for a second thread. */
    SINGLE_REGION_CENTERS = 48,
    /* A candidate goes to the owners of this many of its atoms. */
    PROBES = 4,
};

static const double *middle_vertex(const struct dc_curves *centers, size_t center)
{
    return dc_curves_vertex(centers, (centers->first[center] + centers->first[center + 1]) / 2);
}

/* Sorts along the line through two far centers, so that borders differ from round to round. */
static void sort_across(const struct dc_curves *centers, struct dc_keyed *items,
                        struct dc_keyed *spare, size_t count, struct dc_random *random)
{
    const double *ends[2] = {NULL, NULL};
    double longest = -1;
    for (int attempt = 0; attempt < 4; attempt++) {
        const double *a = middle_vertex(centers, items[dc_random_next(random) % count].value);
        const double *b = middle_vertex(centers, items[dc_random_next(random) % count].value);
        double length = dc_distance(a, b, centers->dim);
        if (!ends[0] || length > longest) {
            longest = length;
            ends[0] = a;
            ends[1] = b;
        }
    }
    for (size_t i = 0; i < count; i++) {
        const double *point = middle_vertex(centers, items[i].value);
        double along = 0;
        for (size_t axis = 0; axis < centers->dim; axis++)
            along += point[axis] * (ends[1][axis] - ends[0][axis]);
        items[i].key = dc_key_of(along);
    }
    dc_sort_keyed(items, spare, count);
}

static void split_centers(const struct dc_curves *centers, struct dc_random *random,
                          struct dc_regions *regions)
{
    size_t *first = regions->first_center;
    for (size_t center = 0; center < centers->count; center++)
        regions->centers[center].value = center;
    for (size_t region = 0; region <= regions->count; region++)
        first[region] = centers->count * region / regions->count;
    for (size_t width = regions->count; width > 1; width /= 2)
        for (size_t region = 0; region < regions->count; region += width)
            sort_across(centers, regions->centers + first[region],
                        regions->centers + centers->count, first[region + width] - first[region],
                        random);
}

static void own(uint32_t *owner, struct dc_set set, uint32_t region)
{
    for (size_t i = 0; i < set.count; i++)
        for (uint32_t atom = set.ranges[i].begin; atom < set.ranges[i].end; atom++)
            owner[atom] = region;
}

/* Fills `found` with distinct regions and returns their number. */
static size_t probe(const uint32_t *owner, struct dc_set set, uint32_t found[PROBES])
{
    size_t count = 0;
    for (size_t i = 0; i < PROBES; i++) {
        struct dc_range range = set.ranges[(set.count - 1) * i / (PROBES - 1)];
        uint32_t region = owner[range.begin + (range.end - range.begin) * (2 * i + 1) / 2 / PROBES];
        size_t same = 0;
        while (same < count && found[same] != region)
            same++;
        if (same == count && region != NO_REGION)
            found[count++] = region;
    }
    return count;
}

static enum dc_status assign_candidates(const struct dc_set_system *sets,
                                        struct dc_regions *regions)
{
    size_t *first = regions->first_candidate;
    uint32_t found[PROBES];
    for (size_t set = 0; set < sets->set_count; set++)
        for (size_t i = probe(regions->owner, dc_sets_get(sets, set), found); i-- > 0;)
            first[found[i]]++;
    dc_counts_to_ends(first, regions->count);
    regions->candidates = dc_alloc(first[regions->count], sizeof *regions->candidates);
    DC_TRY(DC_ALLOCATED(regions->candidates));
    for (size_t set = sets->set_count; set-- > 0;)
        for (size_t i = probe(regions->owner, dc_sets_get(sets, set), found); i-- > 0;)
            regions->candidates[--first[found[i]]] = (uint32_t)set;
    return DC_OK;
}

enum dc_status dc_regions_split(const struct dc_problem *problem,
                                const struct dc_selection *selection,
                                const struct dc_set_system *candidates, size_t most_centers,
                                struct dc_random *random, struct dc_regions *regions)
{
    size_t center_count = selection->centers.count;
    size_t count = center_count > SINGLE_REGION_CENTERS ? 2 : 1;
    while (count * most_centers < center_count)
        count *= 2;
    *regions = (struct dc_regions){
        .count = count,
        .centers = dc_alloc(2 * center_count, sizeof *regions->centers),
        .first_center = dc_alloc(count + 1, sizeof *regions->first_center),
        .owner = dc_alloc(problem->atoms.count, sizeof *regions->owner),
        .first_candidate = dc_alloc_zero(count + 1, sizeof *regions->first_candidate),
    };
    DC_TRY(DC_ALLOCATED(regions->centers && regions->first_center && regions->owner &&
                        regions->first_candidate));
    split_centers(&selection->centers, random, regions);
    memset(regions->owner, 0xFF, problem->atoms.count * sizeof *regions->owner);
    for (uint32_t region = 0; region < count; region++)
        for (size_t i = regions->first_center[region]; i < regions->first_center[region + 1]; i++)
            own(regions->owner, dc_sets_get(&selection->coverage, regions->centers[i].value),
                region);
    own(regions->owner, dc_ranges_set(&problem->given_ranges), NO_REGION);
    return assign_candidates(candidates, regions);
}

void dc_regions_free(struct dc_regions *regions)
{
    free(regions->centers);
    free(regions->first_center);
    free(regions->owner);
    free(regions->candidates);
    free(regions->first_candidate);
    *regions = (struct dc_regions){0};
}

/* 64 atoms: which are elements, and the number of the first of those, if there is one. */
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
                                const struct dc_selection *selection,
                                const struct dc_regions *regions, size_t region)
{
    if (!elements->words)
        elements->words =
            dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof *elements->words);
    DC_TRY(DC_ALLOCATED(elements->words));
    while (elements->count > 0)
        elements->words[elements->atoms[--elements->count] / 64].bits = 0;
    struct dc_keyed *used = NULL;
    size_t count = 0, capacity = 0;
    enum dc_status status = DC_OK;
    for (size_t i = regions->first_center[region]; i < regions->first_center[region + 1]; i++) {
        struct dc_set set = dc_sets_get(&selection->coverage, regions->centers[i].value);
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
