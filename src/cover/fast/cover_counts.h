/* The state of a local search in one region: which centers cover each element, what would be lost
 * with each center, and the *holes*, which are the elements that none covers. Elements have
 * weights, which may change while they are holes. */
#ifndef DC_COVER_FAST_COVER_COUNTS_H
#define DC_COVER_FAST_COVER_COUNTS_H

#include "cover/sets/set_system.h"

struct dc_element {
    uint32_t weight;
    uint32_t depth; /* the centers that cover it */
    /* For a hole, its place in the list of holes. Otherwise the exclusive or of its centers'
     * numbers, which is the center itself where there is only one. */
    uint32_t link;
};

struct dc_cover_counts {
    struct dc_element *elements;
    uint32_t *holes;
    uint32_t hole_count;
    uint64_t *losses; /* of each center: the weight that it alone covers */
};

/* All elements are holes. Free it whatever the result. */
DC_MUST_CHECK enum dc_status dc_cover_counts_start(struct dc_cover_counts *counts,
                                                   uint32_t element_count, size_t center_count,
                                                   uint32_t first_weight);
void dc_cover_counts_free(struct dc_cover_counts *counts);

/* The center starts or stops covering those elements. */
void dc_cover_counts_add(struct dc_cover_counts *counts, uint32_t center, struct dc_set set);
void dc_cover_counts_remove(struct dc_cover_counts *counts, uint32_t center, struct dc_set set);

/* The weight of those elements of the set that exactly `depth` centers cover. */
uint64_t dc_cover_counts_weigh(const struct dc_cover_counts *counts, struct dc_set set,
                               uint32_t depth);

#endif
