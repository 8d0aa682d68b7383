#include "jobs/cluster/map_back_tracks.h"

#include "base/binary_search.h"
#include "base/memory.h"

struct pass {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_simplified *simplified;
    const struct dc_cover_options *options;
    const struct dc_match *matches; /* on this rank's drifters, by curve */
    size_t match_count;
    struct dc_subtrajectory *subtrajectories; /* one for each of those */
};

/* The first match on this curve or a later one. */
static size_t first_match_from(const struct pass *pass, size_t curve)
{
    size_t match;
    DC_BISECT(match, pass->match_count, pass->matches[match].curve < curve);
    return match;
}

static enum dc_status map_drifter(void *context, size_t index, int thread, struct dc_error *error)
{
    const struct pass *pass = context;
    const struct dc_simplified_drifter *entry = &pass->simplified->drifters[index];
    size_t first = first_match_from(pass, entry->first_curve);
    if (first == first_match_from(pass, entry[1].first_curve))
        return DC_OK;
    struct dc_worker *worker = &pass->workers->each[thread];
    DC_TRY(dc_archive_load(pass->reading->archive, entry->number, &worker->buffer, NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    for (size_t track = 0; track < drifter->track_count; track++) {
        size_t curve = entry->first_curve + track;
        size_t end = first_match_from(pass, curve + 1);
        if (first == end)
            continue;
        DC_TRY(dc_worker_project(worker, drifter, drifter->tracks[track], error));
        DC_TRY(dc_map_back(&pass->simplified->targets, curve, worker->points_km,
                           drifter->tracks[track].fix_count, pass->options, pass->matches + first,
                           end - first, pass->subtrajectories + first, error));
        first = end;
    }
    return DC_OK;
}

static enum dc_status map_all(struct pass *pass, struct dc_error *error)
{
    pass->subtrajectories = dc_alloc(pass->match_count, sizeof *pass->subtrajectories);
    if (!pass->subtrajectories)
        return DC_FAIL_MEMORY(error);
    return dc_parallel_for(dc_workers_loop(pass->workers, "mapping back"), pass->simplified->count,
                           map_drifter, pass, error);
}

static int owner_of(const struct dc_simplified *simplified, const struct dc_match *match)
{
    return simplified->drifters[dc_drifter_of_curve(simplified, match->curve)].owner;
}

static enum dc_status send_to_owners(const struct pass *whole, struct dc_byte_view *blocks,
                                     struct dc_received *received, struct dc_error *error)
{
    struct dc_comm *comm = whole->reading->comm;
    size_t ranks = (size_t)dc_comm_size(comm);
    struct dc_byte_buffer *outgoing = dc_alloc_zero(ranks, sizeof *outgoing);
    bool ok = outgoing != NULL;
    for (size_t i = 0; ok && i < whole->match_count; i++) {
        const struct dc_match *match = &whole->matches[i];
        ok = dc_pack(&outgoing[owner_of(whole->simplified, match)], match, sizeof *match);
    }
    for (size_t rank = 0; ok && rank < ranks; rank++)
        blocks[rank] = dc_byte_buffer_view(&outgoing[rank]);
    enum dc_status status =
        ok ? dc_comm_exchange(comm, blocks, received, error) : DC_FAIL_MEMORY(error);
    for (size_t rank = 0; outgoing && rank < ranks; rank++)
        free(outgoing[rank].bytes);
    free(outgoing);
    return status;
}

static enum dc_status map_share(const struct pass *whole, struct dc_byte_view *blocks,
                                struct dc_received *mapped, struct dc_error *error)
{
    struct pass share = *whole;
    struct dc_received received = {0};
    enum dc_status status = send_to_owners(whole, blocks, &received, error);
    if (status == DC_OK) {
        struct dc_byte_view mine = dc_received_from(&received, 0);
        share.matches = mine.bytes;
        share.match_count = mine.size / sizeof *share.matches;
        status = map_all(&share, error);
    }
    dc_received_free(&received);
    struct dc_byte_view subtrajectories = {share.subtrajectories,
                                           share.match_count * sizeof *share.subtrajectories};
    if (status == DC_OK)
        status = dc_comm_gather(whole->reading->comm, subtrajectories, mapped, error);
    free(share.subtrajectories);
    return status;
}

/* Each owner kept the order of its matches, so the matches tell whose subtrajectory comes next. */
static enum dc_status interleave(struct pass *whole, const struct dc_received *mapped,
                                 struct dc_byte_view *rest, struct dc_error *error)
{
    whole->subtrajectories = dc_alloc(whole->match_count, sizeof *whole->subtrajectories);
    if (!whole->subtrajectories)
        return DC_FAIL_MEMORY(error);
    for (int rank = 0; rank < dc_comm_size(whole->reading->comm); rank++)
        rest[rank] = dc_received_from(mapped, rank);
    for (size_t i = 0; i < whole->match_count; i++) {
        struct dc_byte_view *owners = &rest[owner_of(whole->simplified, &whole->matches[i])];
        const struct dc_subtrajectory *subtrajectory = dc_unpack(owners, sizeof *subtrajectory);
        whole->subtrajectories[i] = *subtrajectory;
    }
    return DC_OK;
}

static enum dc_status map_on_owners(struct pass *whole, struct dc_error *error)
{
    struct dc_byte_view *blocks =
        dc_alloc((size_t)dc_comm_size(whole->reading->comm), sizeof *blocks);
    if (!blocks)
        return DC_FAIL_MEMORY(error);
    struct dc_received mapped = {0};
    enum dc_status status = map_share(whole, blocks, &mapped, error);
    if (status == DC_OK)
        status = interleave(whole, &mapped, blocks, error);
    dc_received_free(&mapped);
    free(blocks);
    return status;
}

enum dc_status dc_map_back_tracks(const struct dc_reading *reading, struct dc_workers *workers,
                                  const struct dc_simplified *simplified,
                                  const struct dc_cover_options *options,
                                  const struct dc_cover *cover,
                                  struct dc_subtrajectories *subtrajectories,
                                  struct dc_error *error)
{
    struct pass pass = {reading, workers, simplified, options, cover->matches, 0, NULL};
    if (cover->first_match)
        pass.match_count = cover->first_match[simplified->targets.curves.count];
    enum dc_status status =
        dc_comm_size(reading->comm) == 1 ? map_all(&pass, error) : map_on_owners(&pass, error);
    *subtrajectories = (struct dc_subtrajectories){pass.subtrajectories, pass.match_count};
    return status;
}
