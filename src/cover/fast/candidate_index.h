/* A region's candidates, indexed by the elements that they cover, to find the best one for a hole.
 */
#ifndef DC_COVER_FAST_CANDIDATE_INDEX_H
#define DC_COVER_FAST_CANDIDATE_INDEX_H

#include "cover/fast/cover_counts.h"
#include "cover/fast/region.h"
#include "cover/sets/set_system.h"

struct dc_candidate_index {
    struct dc_set_index sets; /* numbered by their place in the region's list */
    uint64_t *gains;
    uint32_t *last_used; /* of each candidate, in queries */
    uint32_t *last_seen; /* of each bucket */
    uint32_t queries;
    uint64_t work; /* entries visited */
};

/* Free it whatever the result. */
DC_MUST_CHECK enum dc_status dc_candidate_index_fill(struct dc_candidate_index *index,
                                                     const struct dc_elements *elements,
                                                     const struct dc_set_system *sets,
                                                     const uint32_t *candidates, size_t count);
void dc_candidate_index_free(struct dc_candidate_index *index);

/* Of the candidates that cover `hole`, the one that covers the most weight of holes, and that
 * weight; 0 if there is none. One that has just been used is passed over. */
uint64_t dc_candidate_index_best(struct dc_candidate_index *index,
                                 const struct dc_cover_counts *counts, uint32_t element_count,
                                 uint32_t hole, uint32_t *candidate);

static inline void dc_candidate_index_use(struct dc_candidate_index *index, uint32_t candidate)
{
    index->last_used[candidate] = index->queries;
}

#endif
