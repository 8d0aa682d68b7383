/* Local search in one region, with weights on the elements (after Gao, Yao, Weise and Li 2015):
 * remove a center, then try to close the holes by swapping centers for candidates and by nudging
 * their vertices. */
#ifndef DC_COVER_FAST_SEARCH_REGION_H
#define DC_COVER_FAST_SEARCH_REGION_H

#include "cover/fast/region.h"

struct dc_round {
    const struct dc_problem *problem;
    const struct dc_piece_candidates *candidates;
    const struct dc_selection *selection;
    struct dc_regions regions;
    uint64_t seed;
    double work;           /* for all regions together; a unit is about one visit to an element */
    uint32_t first_weight; /* a hole gains 1 a step, so a larger one makes a more patient search */
};

/* Fills `improved` with no more centers than the region had. They cover all of its elements. */
DC_MUST_CHECK enum dc_status dc_search_region(const struct dc_round *round, size_t region,
                                              const struct dc_elements *elements,
                                              struct dc_selection *improved,
                                              struct dc_error *error);

#endif
