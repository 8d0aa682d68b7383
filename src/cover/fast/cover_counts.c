#include "cover/fast/cover_counts.h"

#include "base/memory.h"

bool dc_tally_start(struct dc_tally *tally, uint32_t element_count, size_t center_count,
                    uint32_t first_weight)
{
    *tally = (struct dc_tally){
        .elements = dc_alloc(element_count, sizeof *tally->elements),
        .holes = dc_alloc(element_count, sizeof *tally->holes),
        .hole_count = element_count,
        .losses = dc_alloc_zero(center_count, sizeof *tally->losses),
    };
    if (!tally->elements || !tally->holes || !tally->losses)
        return false;
    for (uint32_t element = 0; element < element_count; element++) {
        tally->elements[element] = (struct dc_element){first_weight, 0, element};
        tally->holes[element] = element;
    }
    return true;
}

void dc_tally_free(struct dc_tally *tally)
{
    free(tally->elements);
    free(tally->holes);
    free(tally->losses);
    *tally = (struct dc_tally){0};
}

void dc_tally_add(struct dc_tally *tally, uint32_t center, struct dc_row row)
{
    for (size_t i = 0; i < row.count; i++) {
        for (uint32_t at = row.runs[i].begin; at < row.runs[i].end; at++) {
            struct dc_element *element = &tally->elements[at];
            if (element->depth == 0) {
                uint32_t moved = tally->holes[--tally->hole_count];
                tally->holes[element->link] = moved;
                tally->elements[moved].link = element->link;
                element->link = 0;
                tally->losses[center] += element->weight;
            } else if (element->depth == 1) {
                tally->losses[element->link] -= element->weight;
            }
            element->depth++;
            element->link ^= center;
        }
    }
}

void dc_tally_remove(struct dc_tally *tally, uint32_t center, struct dc_row row)
{
    for (size_t i = 0; i < row.count; i++) {
        for (uint32_t at = row.runs[i].begin; at < row.runs[i].end; at++) {
            struct dc_element *element = &tally->elements[at];
            element->depth--;
            element->link ^= center;
            if (element->depth == 0) {
                element->link = tally->hole_count;
                tally->holes[tally->hole_count++] = at;
                tally->losses[center] -= element->weight;
            } else if (element->depth == 1) {
                tally->losses[element->link] += element->weight;
            }
        }
    }
}

uint64_t dc_tally_weigh(const struct dc_tally *tally, struct dc_row row, uint32_t depth)
{
    uint64_t weight = 0;
    for (size_t i = 0; i < row.count; i++)
        for (uint32_t at = row.runs[i].begin; at < row.runs[i].end; at++)
            weight += tally->elements[at].depth == depth ? tally->elements[at].weight : 0;
    return weight;
}

void dc_tally_raise_holes(struct dc_tally *tally)
{
    for (uint32_t i = 0; i < tally->hole_count; i++)
        tally->elements[tally->holes[i]].weight++;
}
