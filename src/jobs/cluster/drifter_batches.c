#include "jobs/cluster/drifter_batches.h"

#include "base/memory.h"

/* Enough work to share among threads, yet only some MB of geometry. */
static const size_t WINDOW_FIXES = 200000;

static bool pack_drifter(struct dc_parcel *parcel, size_t entry, const struct dc_drifter *drifter)
{
    size_t bytes = drifter->fix_count * sizeof(double);
    return dc_pack_size(parcel, entry) && dc_pack_text(parcel, drifter->id) &&
           dc_pack_size(parcel, drifter->fix_count) && dc_pack(parcel, drifter->time_s, bytes) &&
           dc_pack(parcel, drifter->lon_deg, bytes) && dc_pack(parcel, drifter->lat_deg, bytes) &&
           dc_pack_size(parcel, drifter->track_count) &&
           dc_pack(parcel, drifter->tracks, drifter->track_count * sizeof *drifter->tracks);
}

static void unpack_drifter(struct dc_window *window, struct dc_block *rest)
{
    struct dc_drifter *drifter = &window->fetched[dc_unpack_size(rest) - window->first];
    drifter->id = dc_unpack_text(rest);
    drifter->fix_count = dc_unpack_size(rest);
    size_t bytes = drifter->fix_count * sizeof(double);
    drifter->time_s = dc_unpack(rest, bytes);
    drifter->lon_deg = dc_unpack(rest, bytes);
    drifter->lat_deg = dc_unpack(rest, bytes);
    drifter->track_count = dc_unpack_size(rest);
    drifter->tracks = dc_unpack(rest, drifter->track_count * sizeof *drifter->tracks);
}

static enum dc_status pack_if_own(void *context, size_t index, int thread, struct dc_error *error)
{
    const struct dc_window *window = context;
    size_t entry = window->first + index;
    if (window->roster->entries[entry].owner != dc_team_rank(window->reading->team))
        return DC_OK;
    const struct dc_drifter *drifter;
    DC_TRY(dc_window_drifter(window, entry, thread, &drifter, error));
    if (!pack_drifter(&window->workers->each[thread].parcel, entry, drifter))
        return DC_FAIL_MEMORY(error);
    return DC_OK;
}

static enum dc_status fetch(struct dc_window *window, struct dc_error *error)
{
    struct dc_team *team = window->reading->team;
    size_t count = window->end - window->first;
    if (dc_team_rank(team) > 0)
        DC_TRY(dc_parallel_for(dc_workers_loop(window->workers, NULL), count, pack_if_own, window,
                               error));
    struct dc_parcel *mine = dc_workers_join_parcels(window->workers);
    if (!mine || !DC_RESERVE(window->fetched, window->fetched_capacity, count))
        return DC_FAIL_MEMORY(error);
    dc_blocks_free(&window->received);
    DC_TRY(dc_team_gather(team, dc_parcel_block(mine), &window->received, error));
    mine->size = 0;
    for (struct dc_block rest = dc_blocks_joined(&window->received, team); rest.size > 0;)
        unpack_drifter(window, &rest);
    return DC_OK;
}

enum dc_status dc_window_advance(struct dc_window *window, struct dc_error *error)
{
    const struct dc_roster *roster = window->roster;
    window->first = window->end;
    for (size_t fixes = 0; window->end < roster->count && fixes < WINDOW_FIXES; window->end++)
        fixes += roster->entries[window->end].fix_count;
    if (window->first == window->end || dc_team_size(window->reading->team) == 1)
        return DC_OK;
    return fetch(window, error);
}

enum dc_status dc_window_drifter(const struct dc_window *window, size_t entry, int thread,
                                 const struct dc_drifter **drifter, struct dc_error *error)
{
    const struct dc_roster_entry *enrolled = &window->roster->entries[entry];
    if (enrolled->owner != dc_team_rank(window->reading->team)) {
        *drifter = &window->fetched[entry - window->first];
        return DC_OK;
    }
    struct dc_drifter_buffer *buffer = &window->workers->each[thread].buffer;
    *drifter = &buffer->drifter;
    return dc_archive_load(window->reading->archive, enrolled->number, buffer, NULL, error);
}

void dc_window_free(struct dc_window *window)
{
    dc_blocks_free(&window->received);
    free(window->fetched);
    window->fetched = NULL;
}
