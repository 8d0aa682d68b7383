/* A region's candidates, filed by the elements that they cover, to find the best one for a hole. */
#ifndef DC_COVER_FAST_CANDIDATE_INDEX_H
#define DC_COVER_FAST_CANDIDATE_INDEX_H

#include "cover/fast/cover_counts.h"
#include "cover/fast/region.h"

struct dc_shelf {
    size_t count;        /* of candidates, which are numbered by their place in the region's list */
    uint32_t *entries;   /* a candidate and a run of it within one bucket of elements */
    size_t *first_entry; /* of each bucket */
    uint64_t *gains;
    uint32_t *last_used; /* of each candidate, in queries */
    uint32_t *last_seen; /* of each bucket */
    uint32_t queries;
    uint64_t work; /* entries visited */
};

/* Free it whatever the result. False: no memory. */
DC_MUST_CHECK bool dc_shelf_fill(struct dc_shelf *shelf, const struct dc_elements *elements,
                                 const struct dc_table *table, const uint32_t *candidates,
                                 size_t count);
void dc_shelf_free(struct dc_shelf *shelf);

/* Of the candidates that cover `hole`, the one that covers the most weight of holes, and that
 * weight; 0 if there is none. One that has just been used is passed over. */
uint64_t dc_shelf_best(struct dc_shelf *shelf, const struct dc_tally *tally, uint32_t element_count,
                       uint32_t hole, uint32_t *candidate);

static inline void dc_shelf_use(struct dc_shelf *shelf, uint32_t candidate)
{
    shelf->last_used[candidate] = shelf->queries;
}

#endif
