/* The ordered parallel map, across ranks: each rank makes some of the results, and takes them all.
 * They travel in waves, so that few of them wait in memory at a time. */
#ifndef DC_COVER_RANKS_MAP_H
#define DC_COVER_RANKS_MAP_H

#include "base/parallel.h"

struct dc_comm;

struct dc_ranks_map {
    struct dc_comm *comm;
    struct dc_loop loop;
    dc_make *make; /* packs its result */
    /* Gets any number of whole results, one after another. It must change nothing that `make`
     * reads. */
    enum dc_status (*take)(void *context, struct dc_byte_view made);
    void *context;
};

/* All ranks know the same `count` tasks, and share them. Results are taken in the order of the
 * tasks. Collective. */
DC_MUST_CHECK enum dc_status dc_map_shared(struct dc_ranks_map map, size_t count,
                                           struct dc_error *error);

/* Each rank has `count` tasks of its own, so the order of the results depends on the ranks.
 * Collective. */
DC_MUST_CHECK enum dc_status dc_map_own(struct dc_ranks_map map, size_t count,
                                        struct dc_error *error);

#endif
