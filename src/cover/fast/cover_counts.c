#include "cover/fast/cover_counts.h"

#include "base/memory.h"

enum dc_status dc_cover_counts_start(struct dc_cover_counts *counts, uint32_t element_count,
                                     size_t center_count, uint32_t first_weight)
{
    *counts = (struct dc_cover_counts){
        .elements = dc_alloc(element_count, sizeof *counts->elements),
        .holes = dc_alloc(element_count, sizeof *counts->holes),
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

void dc_cover_counts_add(struct dc_cover_counts *counts, uint32_t center, struct dc_set set)
{
    for (size_t i = 0; i < set.count; i++) {
        for (uint32_t at = set.ranges[i].begin; at < set.ranges[i].end; at++) {
            struct dc_element *element = &counts->elements[at];
            if (element->depth == 0) {
                uint32_t moved = counts->holes[--counts->hole_count];
                counts->holes[element->link] = moved;
                counts->elements[moved].link = element->link;
                element->link = 0;
                counts->losses[center] += element->weight;
            } else if (element->depth == 1) {
                counts->losses[element->link] -= element->weight;
            }
            element->depth++;
            element->link ^= center;
        }
    }
}

void dc_cover_counts_remove(struct dc_cover_counts *counts, uint32_t center, struct dc_set set)
{
    for (size_t i = 0; i < set.count; i++) {
        for (uint32_t at = set.ranges[i].begin; at < set.ranges[i].end; at++) {
            struct dc_element *element = &counts->elements[at];
            element->depth--;
            element->link ^= center;
            if (element->depth == 0) {
                element->link = counts->hole_count;
                counts->holes[counts->hole_count++] = at;
                counts->losses[center] -= element->weight;
            } else if (element->depth == 1) {
                counts->losses[element->link] += element->weight;
            }
        }
    }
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
