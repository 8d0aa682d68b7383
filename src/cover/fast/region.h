/* A part of the cover that can be improved by itself. The centers are split into regions, and each
 * atom is owned by the region of one center that covers it. Whatever covers a region's own atoms
 * can replace its centers, so regions run in parallel. */
#ifndef DC_COVER_FAST_REGION_H
#define DC_COVER_FAST_REGION_H

#include "base/random.h"
#include "cover/fast/candidates.h"

struct dc_regions {
    size_t count;
    struct dc_keyed *centers; /* `value` is the center; a region after another */
    size_t *first_center;
    uint32_t *owner;      /* of each atom */
    uint32_t *candidates; /* those that are likely to be of use, a region after another */
    size_t *first_candidate;
};

/* Free `regions` whatever the result. */
DC_MUST_CHECK enum dc_status dc_regions_split(const struct dc_problem *problem,
                                              const struct dc_selection *selection,
                                              const struct dc_set_system *candidates,
                                              size_t most_centers, struct dc_random *random,
                                              struct dc_regions *regions);
void dc_regions_free(struct dc_regions *regions);

/* A region's own atoms, numbered from 0 as its *elements*. Start from {0}; it can be loaded again.
 */
struct dc_elements {
    uint32_t count;
    uint32_t *atoms; /* of each element */
    size_t atom_capacity;
    struct dc_element_word *words;
};

DC_MUST_CHECK enum dc_status dc_elements_load(struct dc_elements *elements,
                                              const struct dc_problem *problem,
                                              const struct dc_selection *selection,
                                              const struct dc_regions *regions, size_t region);

/* The elements among a set of atoms. */
DC_MUST_CHECK enum dc_status dc_elements_of(const struct dc_elements *elements, struct dc_set atoms,
                                            struct dc_ranges *ranges);

void dc_elements_free(struct dc_elements *elements);

#endif
