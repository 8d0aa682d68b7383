/* What the parts of the local search share. The centers are split into *regions*, and each atom is
 * owned by the region of one center that covers it. Whatever covers a region's own atoms can
 * replace its centers, so regions are searched in parallel. */
#ifndef DC_COVER_FAST_SEARCH_H
#define DC_COVER_FAST_SEARCH_H

#include "cover/fast/problem.h"

struct dc_regions {
    size_t count;
    struct dc_keyed *centers; /* `value` is the center; a region after another */
    size_t *first_center;
    uint32_t *owner;      /* of each atom */
    uint32_t *candidates; /* those that are likely to be of use, a region after another */
    size_t *first_candidate;
};

struct dc_round {
    const struct dc_problem *problem;
    struct dc_regions regions;
    uint64_t seed;
    double work; /* for all regions together; a unit is about one visit to an element */
};

/* A region's own atoms, numbered from 0 as its *elements*. Start from {0}. It can be loaded again
 * for another region. */
struct dc_elements {
    uint32_t count;
    uint32_t *atoms; /* of each element */
    size_t atom_capacity;
    struct dc_element_word *words;
};

/* Fills `improved` with no more centers than the region had. They cover all of its elements. */
DC_MUST_CHECK enum dc_status dc_search_region(const struct dc_round *round, size_t region,
                                              const struct dc_elements *elements,
                                              struct dc_selection *improved,
                                              struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_elements_load(struct dc_elements *elements,
                                              const struct dc_problem *problem,
                                              const struct dc_regions *regions, size_t region);

/* Replaces `ranges` by the elements among a set of atoms. */
DC_MUST_CHECK enum dc_status dc_elements_of(const struct dc_elements *elements, struct dc_set atoms,
                                            struct dc_ranges *ranges);

void dc_elements_free(struct dc_elements *elements);

struct dc_element {
    uint32_t weight; /* it may change only while the element is a hole */
    uint32_t depth;  /* the number of centers that cover it */
    /* For a hole, its place in the list of holes. Otherwise the exclusive or of its centers'
     * numbers, which is the center itself where there is only one. */
    uint32_t link;
};

/* Running counts of what the centers cover. A *hole* is an element that none covers. */
struct dc_cover_counts {
    struct dc_element *elements;
    uint32_t *holes;
    uint32_t element_count, hole_count;
    uint64_t *losses; /* of each center: the weight that it alone covers */
};

/* All elements start as holes. Free `counts` whatever the status. */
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

/* A region's candidates, indexed by the elements that they cover. */
struct dc_candidate_index {
    struct dc_set_index sets; /* numbered by their place in the region's list */
    uint64_t *gains;
    uint32_t *last_used; /* of each candidate, as the number of a query */
    uint32_t *last_seen; /* of each bucket, likewise */
    uint32_t queries;
    uint64_t work; /* entries visited */
};

/* Indexes the `count` listed ones of `sets`. Free `index` whatever the status. */
DC_MUST_CHECK enum dc_status dc_candidate_index_fill(struct dc_candidate_index *index,
                                                     const struct dc_elements *elements,
                                                     const struct dc_set_system *sets,
                                                     const uint32_t *candidates, size_t count);
void dc_candidate_index_free(struct dc_candidate_index *index);

/* Of the candidates that cover `hole`, finds the one that covers the most weight of holes, and
 * returns that weight, or 0 if there is none. Of equals it takes the one that it found longest ago,
 * which saves 2 % of the centers on the real drifters. */
uint64_t dc_candidate_index_best(struct dc_candidate_index *index,
                                 const struct dc_cover_counts *counts, uint32_t hole,
                                 uint32_t *candidate);

#endif
