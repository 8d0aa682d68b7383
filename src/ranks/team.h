/* Several processes that run one job. A NULL team is one process, and so is a team of one.
 *
 * The calls that return a status are collective: every rank makes the same ones in the same order,
 * from the thread that made the team. A rank that fails just returns. Its next call, at the latest
 * the dc_team_agree that ends the job, meets whichever call the others have reached, and that call
 * and all later ones then fail on every rank with the same status and message. */
#ifndef DC_RANKS_TEAM_H
#define DC_RANKS_TEAM_H

#include "base/status.h"

#include <stddef.h>

/* Bytes to send, of any size. */
struct dc_block {
    const void *bytes;
    size_t size;
};

/* Bytes received: those of rank r run from first[r] to first[r + 1], with no padding between. */
struct dc_blocks {
    unsigned char *bytes;
    size_t *first;
};

/* A transport fills in the first four members and zeroes the rest. */
struct dc_team {
    int rank, size;
    /* Sends `out` to one rank while it receives exactly `in_size` bytes from another. */
    void (*swap)(void *context, int to, struct dc_block out, int from, void *in, size_t in_size);
    void *context;

    enum dc_status failure; /* once agreed on */
    struct dc_error failure_error;
};

static inline int dc_team_rank(const struct dc_team *team)
{
    return team ? team->rank : 0;
}

static inline int dc_team_size(const struct dc_team *team)
{
    return team ? team->size : 1;
}

/* DC_OK if every rank passes that; otherwise the status and message of the lowest failing rank. */
DC_MUST_CHECK enum dc_status dc_team_agree(struct dc_team *team, enum dc_status status,
                                           struct dc_error *error);

/* Free `received` after each of these, whatever the status. */

/* Sends out[r] to each rank r, this one included. */
DC_MUST_CHECK enum dc_status dc_team_exchange(struct dc_team *team, const struct dc_block *out,
                                              struct dc_blocks *received, struct dc_error *error);

/* Every rank receives every rank's block. */
DC_MUST_CHECK enum dc_status dc_team_all_gather(struct dc_team *team, struct dc_block mine,
                                                struct dc_blocks *received, struct dc_error *error);

/* Rank 0 receives every rank's block, and the others empty ones. */
DC_MUST_CHECK enum dc_status dc_team_gather(struct dc_team *team, struct dc_block mine,
                                            struct dc_blocks *received, struct dc_error *error);

static inline struct dc_block dc_blocks_of_rank(const struct dc_blocks *blocks, int rank)
{
    return (struct dc_block){blocks->bytes + blocks->first[rank],
                             blocks->first[rank + 1] - blocks->first[rank]};
}

void dc_blocks_free(struct dc_blocks *blocks);

#endif
