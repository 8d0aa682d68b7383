/* The guides, coarse simplifications whose pieces become centers, and the places on them at which
 * a candidate may start. Taking only a few starts from each grid cell makes the cost linear. */
#ifndef DC_COVER_FAST_STARTS_H
#define DC_COVER_FAST_STARTS_H

#include "cover/fast/problem.h"

/* Each guide edge is cut into equal parts. Candidates start and end between parts. */
struct dc_start {
    uint32_t edge, part;
};

struct dc_start_list {
    struct dc_start *items;
    size_t count, capacity;
};

struct dc_guide_edge {
    struct dc_range atoms; /* of the piece of target that it stands for */
    uint32_t parts;        /* 0 at the last vertex of a guide */
};

/* Start from {.curves.dim = D}. */
struct dc_guides {
    struct dc_curves curves;
    struct dc_guide_edge *edges;
    size_t edge_capacity;
    struct dc_keyed *pool; /* the starts not yet drawn, by cell and then by a seeded hash */
    size_t pool_count;
    size_t quota; /* starts a cell in the next draw */
};

DC_MUST_CHECK enum dc_status dc_guides_make(const struct dc_problem *problem,
                                            struct dc_guides *guides, struct dc_error *error);

/* Replaces `starts` by a few from each cell, twice as many as the time before, on guide edges
 * that stand for atoms not in `covered_bits`. */
DC_MUST_CHECK enum dc_status dc_guides_draw(struct dc_guides *guides, const uint64_t *covered_bits,
                                            struct dc_start_list *starts);

/* Replaces `starts` by ones that are sure to cover the remaining atoms: pieces of the targets
 * themselves become guides. */
DC_MUST_CHECK enum dc_status dc_guides_draw_last(const struct dc_problem *problem,
                                                 struct dc_guides *guides,
                                                 const uint64_t *covered_bits,
                                                 struct dc_start_list *starts);

void dc_guides_free(struct dc_guides *guides);

#endif
