/* The pieces of guides from which centers are chosen, and the atoms that each covers. */
#ifndef DC_COVER_FAST_CANDIDATES_H
#define DC_COVER_FAST_CANDIDATES_H

#include "cover/fast/starts.h"

/* Two positions, counted from a vertex of the guides. */
struct dc_piece {
    size_t vertex;
    double from, to;
};

/* Start from {.guides.curves.dim = D}. */
struct dc_piece_candidates {
    struct dc_guides guides;
    struct dc_set_system sets;
    struct dc_piece *pieces; /* of each set */
    size_t piece_capacity;
};

/* Unless options->min_span or min_drifters rule some out, the candidates, the given centers and the
 * sets of `covered`, which may be NULL, cover every atom. The ranks share the work, and each rank
 * gets all the candidates. */
DC_MUST_CHECK enum dc_status dc_piece_candidates_find(const struct dc_problem *problem,
                                                      const struct dc_set_system *covered,
                                                      struct dc_piece_candidates *candidates,
                                                      struct dc_error *error);

DC_MUST_CHECK enum dc_status
dc_piece_candidates_add_curve(const struct dc_piece_candidates *candidates, size_t candidate,
                              struct dc_curves *curves);

void dc_piece_candidates_free(struct dc_piece_candidates *candidates);

#endif
