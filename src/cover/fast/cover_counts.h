/* The state of a local search in one region: which centers cover each element, what would be lost
 * with each center, and the *holes*, which are the elements that none covers. Elements have
 * weights, which grow while they are holes. */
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

struct dc_tally {
    struct dc_element *elements;
    uint32_t *holes;
    uint32_t hole_count;
    uint64_t *losses; /* of each center: the weight that it alone covers */
};

/* All elements are holes. Free it whatever the result. False: no memory. */
DC_MUST_CHECK bool dc_tally_start(struct dc_tally *tally, uint32_t element_count,
                                  size_t center_count, uint32_t first_weight);
void dc_tally_free(struct dc_tally *tally);

/* The center starts or stops covering those elements. */
void dc_tally_add(struct dc_tally *tally, uint32_t center, struct dc_row row);
void dc_tally_remove(struct dc_tally *tally, uint32_t center, struct dc_row row);

/* The weight of those elements of the row that exactly `depth` centers cover. */
uint64_t dc_tally_weigh(const struct dc_tally *tally, struct dc_row row, uint32_t depth);

void dc_tally_raise_holes(struct dc_tally *tally);

#endif
