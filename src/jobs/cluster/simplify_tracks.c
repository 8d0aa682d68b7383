#include "jobs/cluster/simplify_tracks.h"

#include "base/memory.h"

#include <string.h>

/* Threads and ranks pack a record for each drifter: this head, the id, and for each track its
 * extent, its number of vertices, their coordinates and their dc_target_vertex. */
struct record_head {
    size_t owner, number, fix_count, track_count;
};

struct record {
    const struct record_head *head;
    const char *id;
    struct dc_block tracks;
};

struct packed_track {
    const struct dc_extent *extent;
    size_t count;
    const double *points;
    const struct dc_target_vertex *vertices;
};

struct records {
    struct record *items;
    size_t count, capacity;
    size_t track_count, vertex_count;
};

struct pass {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_cover_options *options;
    bool summarize;
};

static bool pack_track(struct dc_parcel *parcel, struct dc_extent extent,
                       const struct dc_targets *target)
{
    size_t count = dc_curves_vertex_count(&target->curves);
    return dc_pack(parcel, &extent, sizeof extent) && dc_pack_size(parcel, count) &&
           dc_pack(parcel, target->curves.coords, count * target->curves.dim * sizeof(double)) &&
           dc_pack(parcel, target->vertices, count * sizeof *target->vertices);
}

static struct packed_track unpack_track(struct dc_block *rest, size_t dim)
{
    struct packed_track track;
    track.extent = dc_unpack(rest, sizeof *track.extent);
    track.count = dc_unpack_size(rest);
    track.points = dc_unpack(rest, track.count * dim * sizeof *track.points);
    track.vertices = dc_unpack(rest, track.count * sizeof *track.vertices);
    return track;
}

static enum dc_status simplify_track(const struct pass *pass, struct dc_worker *worker,
                                     struct dc_track track, struct dc_error *error)
{
    DC_TRY(dc_worker_project(worker, &worker->buffer.drifter, track, error));
    DC_TRY(dc_worker_check_seams(worker, &worker->buffer.drifter, track, error));
    size_t dim = pass->workers->dim;
    struct dc_extent extent = {track.fix_count,
                               dc_curve_length(worker->points_km, track.fix_count, dim)};
    struct dc_targets target = {.curves.dim = dim};
    enum dc_status status =
        dc_targets_add(&target, worker->points_km, track.fix_count, 0, pass->options, error);
    if (status == DC_OK && !pack_track(&worker->parcel, extent, &target))
        status = DC_FAIL_MEMORY(error);
    dc_targets_free(&target);
    return status;
}

static enum dc_status simplify_drifter(void *context, size_t number, int thread,
                                       struct dc_error *error)
{
    const struct pass *pass = context;
    struct dc_worker *worker = &pass->workers->each[thread];
    DC_TRY(dc_archive_load(pass->reading->archive, number, &worker->buffer,
                           pass->summarize ? &worker->summary : NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    if (drifter->track_count == 0)
        return DC_OK;
    struct record_head head = {(size_t)dc_team_rank(pass->reading->team), number,
                               drifter->fix_count, drifter->track_count};
    if (!dc_pack(&worker->parcel, &head, sizeof head) ||
        !dc_pack_text(&worker->parcel, drifter->id))
        return DC_FAIL_MEMORY(error);
    for (size_t track = 0; track < drifter->track_count; track++)
        DC_TRY(simplify_track(pass, worker, drifter->tracks[track], error));
    return DC_OK;
}

static bool list_records(struct records *records, struct dc_block rest, size_t dim)
{
    while (rest.size > 0) {
        if (!DC_RESERVE(records->items, records->capacity, records->count + 1))
            return false;
        struct record *record = &records->items[records->count++];
        record->head = dc_unpack(&rest, sizeof *record->head);
        record->id = dc_unpack_text(&rest);
        record->tracks = rest;
        records->track_count += record->head->track_count;
        for (size_t track = 0; track < record->head->track_count; track++)
            records->vertex_count += unpack_track(&rest, dim).count;
    }
    return true;
}

static int compare_ids(const void *a, const void *b)
{
    return dc_id_compare(((const struct record *)a)->id, ((const struct record *)b)->id);
}

static bool enrol(struct dc_roster *roster, struct record record)
{
    struct dc_targets *targets = &roster->targets;
    const struct record_head *head = record.head;
    size_t first_vertex = dc_curves_vertex_count(&targets->curves);
    roster->entries[roster->count] = (struct dc_roster_entry){
        (int)head->owner, head->number, targets->curves.count, head->fix_count};
    for (size_t i = 0; i < head->track_count; i++) {
        struct packed_track track = unpack_track(&record.tracks, targets->curves.dim);
        roster->extents[targets->curves.count] = *track.extent;
        if (!dc_targets_add_simplified(targets, track.points, track.vertices, track.count))
            return false;
    }
    for (size_t v = first_vertex; v < dc_curves_vertex_count(&targets->curves); v++)
        targets->vertices[v].group = (uint32_t)roster->count;
    roster->longest_id_bytes = DC_MAX(roster->longest_id_bytes, strlen(record.id));
    roster->count++;
    return true;
}

/* The order of the ids makes the roster the same whichever thread or rank packed a record. */
static bool enrol_all(struct dc_roster *roster, struct records *records)
{
    struct dc_targets *targets = &roster->targets;
    roster->entries = dc_alloc(records->count + 1, sizeof *roster->entries);
    roster->extents = dc_alloc(records->track_count, sizeof *roster->extents);
    if (!roster->entries || !roster->extents ||
        !DC_RESERVE(targets->vertices, targets->vertex_capacity, records->vertex_count) ||
        !DC_RESERVE(targets->curves.coords, targets->curves.coord_capacity,
                    records->vertex_count * targets->curves.dim))
        return false;
    if (records->count > 1)
        qsort(records->items, records->count, sizeof *records->items, compare_ids);
    for (size_t i = 0; i < records->count; i++)
        if (!enrol(roster, records->items[i]))
            return false;
    roster->entries[roster->count] = (struct dc_roster_entry){.first_curve = records->track_count};
    return true;
}

static enum dc_status collect_records(const struct pass *pass, struct dc_blocks *gathered,
                                      struct records *records, struct dc_error *error)
{
    struct dc_workers *workers = pass->workers;
    struct dc_team *team = pass->reading->team;
    if (dc_team_size(team) == 1) {
        for (int w = 0; w < workers->count; w++)
            if (!list_records(records, dc_parcel_block(&workers->each[w].parcel), workers->dim))
                return DC_FAIL_MEMORY(error);
        return DC_OK;
    }
    const struct dc_parcel *mine = dc_workers_join_parcels(workers);
    if (!mine)
        return DC_FAIL_MEMORY(error);
    DC_TRY(dc_team_all_gather(team, dc_parcel_block(mine), gathered, error));
    dc_workers_free_parcels(workers);
    if (!list_records(records, dc_blocks_joined(gathered, team), workers->dim))
        return DC_FAIL_MEMORY(error);
    return DC_OK;
}

enum dc_status dc_roster_make(const struct dc_reading *reading, struct dc_workers *workers,
                              const struct dc_cover_options *options, bool summarize,
                              struct dc_roster *roster, struct dc_error *error)
{
    *roster = (struct dc_roster){.targets.curves.dim = workers->dim};
    struct pass pass = {reading, workers, options, summarize};
    struct dc_blocks gathered = {0};
    struct records records = {0};
    enum dc_status status =
        dc_parallel_for(dc_workers_loop(workers, "simplifying"),
                        dc_archive_drifter_count(reading->archive), simplify_drifter, &pass, error);
    if (status == DC_OK)
        status = collect_records(&pass, &gathered, &records, error);
    if (status == DC_OK && !enrol_all(roster, &records))
        status = DC_FAIL_MEMORY(error);
    free(records.items);
    dc_blocks_free(&gathered);
    dc_workers_free_parcels(workers);
    return status;
}

void dc_roster_free(struct dc_roster *roster)
{
    free(roster->entries);
    free(roster->extents);
    dc_targets_free(&roster->targets);
    *roster = (struct dc_roster){0};
}
