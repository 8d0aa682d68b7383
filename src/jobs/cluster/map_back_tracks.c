#include "jobs/cluster/map_back_tracks.h"

#include "base/binary_search.h"
#include "base/memory.h"

struct pass {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_roster *roster;
    const struct dc_cover_options *options;
    const struct dc_match *matches; /* on this rank's drifters, by curve */
    size_t match_count;
    struct dc_stretch *stretches; /* one for each of those */
};

/* The first match on this curve or a later one. */
static size_t first_match_from(const struct pass *pass, size_t curve)
{
    return DC_FIRST_FROM(struct dc_match, curve, pass->matches, pass->match_count, curve);
}

static enum dc_status map_drifter(void *context, size_t index, int thread, struct dc_error *error)
{
    const struct pass *pass = context;
    const struct dc_roster_entry *entry = &pass->roster->entries[index];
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
        DC_TRY(dc_map_back(&pass->roster->targets, curve, worker->points_km,
                           drifter->tracks[track].fix_count, pass->options, pass->matches + first,
                           end - first, pass->stretches + first, error));
        first = end;
    }
    return DC_OK;
}

static enum dc_status map_all(struct pass *pass, struct dc_error *error)
{
    pass->stretches = dc_alloc(pass->match_count, sizeof *pass->stretches);
    if (!pass->stretches)
        return DC_FAIL_MEMORY(error);
    return dc_parallel_for(dc_workers_loop(pass->workers, "mapping back"), pass->roster->count,
                           map_drifter, pass, error);
}

static int owner_of(const struct dc_roster *roster, const struct dc_match *match)
{
    return roster->entries[dc_roster_entry_of(roster, match->curve)].owner;
}

static enum dc_status send_to_owners(const struct pass *whole, struct dc_block *blocks,
                                     struct dc_blocks *received, struct dc_error *error)
{
    struct dc_team *team = whole->reading->team;
    size_t ranks = (size_t)dc_team_size(team);
    struct dc_parcel *parcels = dc_alloc_zero(ranks, sizeof *parcels);
    bool packed = parcels != NULL;
    for (size_t i = 0; packed && i < whole->match_count; i++) {
        const struct dc_match *match = &whole->matches[i];
        packed = dc_pack(&parcels[owner_of(whole->roster, match)], match, sizeof *match);
    }
    for (size_t rank = 0; packed && rank < ranks; rank++)
        blocks[rank] = dc_parcel_block(&parcels[rank]);
    enum dc_status status =
        packed ? dc_team_exchange(team, blocks, received, error) : DC_FAIL_MEMORY(error);
    for (size_t rank = 0; parcels && rank < ranks; rank++)
        free(parcels[rank].bytes);
    free(parcels);
    return status;
}

static enum dc_status map_share(const struct pass *whole, struct dc_block *blocks,
                                struct dc_blocks *mapped, struct dc_error *error)
{
    struct pass share = *whole;
    struct dc_blocks received = {0};
    enum dc_status status = send_to_owners(whole, blocks, &received, error);
    if (status == DC_OK) {
        struct dc_block mine = dc_blocks_of_rank(&received, 0);
        share.matches = mine.bytes;
        share.match_count = mine.size / sizeof *share.matches;
        status = map_all(&share, error);
    }
    dc_blocks_free(&received);
    struct dc_block stretches = {share.stretches, share.match_count * sizeof *share.stretches};
    if (status == DC_OK)
        status = dc_team_gather(whole->reading->team, stretches, mapped, error);
    free(share.stretches);
    return status;
}

/* Each owner kept the order of its matches, so the matches tell whose stretch comes next. */
static enum dc_status interleave(struct pass *whole, const struct dc_blocks *mapped,
                                 struct dc_block *rest, struct dc_error *error)
{
    whole->stretches = dc_alloc(whole->match_count, sizeof *whole->stretches);
    if (!whole->stretches)
        return DC_FAIL_MEMORY(error);
    for (int rank = 0; rank < dc_team_size(whole->reading->team); rank++)
        rest[rank] = dc_blocks_of_rank(mapped, rank);
    for (size_t i = 0; i < whole->match_count; i++) {
        struct dc_block *owners = &rest[owner_of(whole->roster, &whole->matches[i])];
        const struct dc_stretch *stretch = dc_unpack(owners, sizeof *stretch);
        whole->stretches[i] = *stretch;
    }
    return DC_OK;
}

static enum dc_status map_on_owners(struct pass *whole, struct dc_error *error)
{
    struct dc_block *blocks = dc_alloc((size_t)dc_team_size(whole->reading->team), sizeof *blocks);
    if (!blocks)
        return DC_FAIL_MEMORY(error);
    struct dc_blocks mapped = {0};
    enum dc_status status = map_share(whole, blocks, &mapped, error);
    if (status == DC_OK)
        status = interleave(whole, &mapped, blocks, error);
    dc_blocks_free(&mapped);
    free(blocks);
    return status;
}

enum dc_status dc_stretches_make(const struct dc_reading *reading, struct dc_workers *workers,
                                 const struct dc_roster *roster,
                                 const struct dc_cover_options *options,
                                 const struct dc_cover *cover, struct dc_stretches *stretches,
                                 struct dc_error *error)
{
    struct pass pass = {reading, workers, roster, options, cover->matches, 0, NULL};
    if (cover->first_match)
        pass.match_count = cover->first_match[roster->targets.curves.count];
    enum dc_status status =
        dc_team_size(reading->team) == 1 ? map_all(&pass, error) : map_on_owners(&pass, error);
    *stretches = (struct dc_stretches){pass.stretches, pass.match_count};
    return status;
}
