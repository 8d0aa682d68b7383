#include "ranks/team.h"

#include "base/memory.h"

#include <string.h>

struct verdict {
    int rank; /* the team's size if nobody is known to have failed */
    enum dc_status status;
    struct dc_error error;
};

static void swap_at(const struct dc_team *team, int step, struct dc_block out, void *in,
                    size_t in_size)
{
    team->swap(team->context, (team->rank + step) % team->size, out,
               (team->rank + team->size - step) % team->size, in, in_size);
}

/* Each round doubles the number of ranks that this one has heard from. */
static void settle(struct dc_team *team, enum dc_status status, const struct dc_error *error)
{
    struct verdict lowest = {.rank = team->size};
    if (status != DC_OK)
        lowest = (struct verdict){team->rank, status, *error};
    for (int step = 1; step < team->size; step *= 2) {
        struct verdict heard;
        swap_at(team, step, (struct dc_block){&lowest, sizeof lowest}, &heard, sizeof heard);
        if (heard.rank < lowest.rank)
            lowest = heard;
    }
    team->failure = lowest.status;
    team->failure_error = lowest.error;
}

enum dc_status dc_team_agree(struct dc_team *team, enum dc_status status, struct dc_error *error)
{
    if (dc_team_size(team) == 1)
        return status;
    if (team->failure == DC_OK)
        settle(team, status, error);
    if (team->failure == DC_OK)
        return status;
    *error = team->failure_error;
    return team->failure;
}

/* Leaves where each rank's bytes will start. */
static void exchange_sizes(const struct dc_team *team, const struct dc_block *out, size_t *first)
{
    int rank = dc_team_rank(team), size = dc_team_size(team);
    first[rank + 1] = out[rank].size;
    for (int step = 1; step < size; step++) {
        struct dc_block announced = {&out[(rank + step) % size].size, sizeof(size_t)};
        swap_at(team, step, announced, &first[(rank + size - step) % size + 1], sizeof(size_t));
    }
    for (int r = 0; r < size; r++)
        first[r + 1] += first[r];
}

enum dc_status dc_team_exchange(struct dc_team *team, const struct dc_block *out,
                                struct dc_blocks *received, struct dc_error *error)
{
    int rank = dc_team_rank(team), size = dc_team_size(team);
    size_t *first = dc_alloc_zero((size_t)size + 1, sizeof *first);
    *received = (struct dc_blocks){.first = first};
    if (!first)
        return DC_FAIL_MEMORY(error);
    DC_TRY(dc_team_agree(team, DC_OK, error));
    exchange_sizes(team, out, first);

    received->bytes = dc_alloc(first[size], 1);
    if (!received->bytes)
        return DC_FAIL_MEMORY(error);
    DC_TRY(dc_team_agree(team, DC_OK, error));
    if (out[rank].size > 0)
        memcpy(received->bytes + first[rank], out[rank].bytes, out[rank].size);
    for (int step = 1; step < size; step++) {
        int from = (rank + size - step) % size;
        swap_at(team, step, out[(rank + step) % size], received->bytes + first[from],
                first[from + 1] - first[from]);
    }
    return DC_OK;
}

static enum dc_status send_to_first(struct dc_team *team, int receivers, struct dc_block mine,
                                    struct dc_blocks *received, struct dc_error *error)
{
    *received = (struct dc_blocks){0};
    struct dc_block *out = dc_alloc_zero((size_t)dc_team_size(team), sizeof *out);
    if (!out)
        return DC_FAIL_MEMORY(error);
    for (int r = 0; r < receivers; r++)
        out[r] = mine;
    enum dc_status status = dc_team_exchange(team, out, received, error);
    free(out);
    return status;
}

enum dc_status dc_team_all_gather(struct dc_team *team, struct dc_block mine,
                                  struct dc_blocks *received, struct dc_error *error)
{
    return send_to_first(team, dc_team_size(team), mine, received, error);
}

enum dc_status dc_team_gather(struct dc_team *team, struct dc_block mine,
                              struct dc_blocks *received, struct dc_error *error)
{
    return send_to_first(team, 1, mine, received, error);
}

void dc_blocks_free(struct dc_blocks *blocks)
{
    free(blocks->bytes);
    free(blocks->first);
    *blocks = (struct dc_blocks){0};
}
