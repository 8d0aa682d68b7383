#include "jobs/cluster/write_rows.h"

#include "base/binary_search.h"
#include "base/memory.h"
#include "jobs/cluster/subtrajectory_rows.h"

/* Drifters are taken a window at a time: enough work to share, yet only some MB of geometry. */
static const size_t WINDOW_FIXES = 200000;

/* Of a window. Several for each thread even out drifters of very different lengths. */
enum {
    PART_COUNT = 12
};

/* A packed drifter is this head, its id, its fixes and tracks if there is a map, and its rows. */
struct head {
    size_t number, bytes; /* the latter with the head */
    size_t fix_count, track_count;
};

struct part {
    struct dc_byte_buffer packed; /* its drifters, in order */
    struct dc_row_batch *batch;
};

struct stream {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_roster *roster;
    const struct dc_row_sink *sink;
    size_t carried_count;
    struct dc_row_maker *makers; /* for each thread */
    size_t first, end;           /* the numbers of this window's drifters */
    struct dc_received received;
    struct dc_byte_view *fetched; /* by number - first; empty for those of rank 0 */
    size_t fetched_capacity;
    struct part parts[2][PART_COUNT];
    size_t filling; /* the parts of this window; the others are of the one before */
};

static enum dc_status pack_drifter(const struct stream *stream, size_t own, int thread,
                                   struct dc_byte_buffer *packed, struct dc_error *error)
{
    if (stream->roster->own[own].fix_count == 0)
        return DC_OK;
    struct dc_drifter_buffer *buffer = &stream->workers->each[thread].buffer;
    DC_TRY(dc_archive_load(stream->reading->archive, own, buffer, NULL, error));
    const struct dc_drifter *drifter = &buffer->drifter;
    bool has_map = stream->sink->has_map;
    struct head head = {stream->roster->own[own].number, 0, has_map ? drifter->fix_count : 0,
                        has_map ? drifter->track_count : 0};
    size_t start = packed->size;
    DC_TRY(dc_pack(packed, &head, sizeof head));
    DC_TRY(dc_pack_text(packed, drifter->id));
    DC_TRY(dc_pack(packed, drifter->lon_deg, head.fix_count * sizeof(double)));
    DC_TRY(dc_pack(packed, drifter->lat_deg, head.fix_count * sizeof(double)));
    DC_TRY(dc_pack(packed, drifter->tracks, head.track_count * sizeof *drifter->tracks));
    DC_TRY(dc_track_rows_pack(&stream->makers[thread], own, thread, packed, error));
    ((struct head *)(void *)(packed->bytes + start))->bytes = packed->size - start;
    return DC_OK;
}

/* Takes the next drifter, and returns its rows. */
static struct dc_byte_view unpack_drifter(struct dc_byte_view *all, struct dc_drifter *drifter)
{
    const struct head *head = all->bytes;
    struct dc_byte_view rest = {dc_unpack(all, head->bytes), head->bytes};
    (void)dc_unpack(&rest, sizeof *head);
    *drifter = (struct dc_drifter){.id = dc_unpack_text(&rest),
                                   .fix_count = head->fix_count,
                                   .track_count = head->track_count};
    drifter->lon_deg = dc_unpack(&rest, head->fix_count * sizeof(double));
    drifter->lat_deg = dc_unpack(&rest, head->fix_count * sizeof(double));
    drifter->tracks = dc_unpack(&rest, head->track_count * sizeof *drifter->tracks);
    return rest;
}

static size_t first_own_from(const struct dc_roster *roster, size_t number)
{
    size_t own;
    DC_BISECT(own, roster->own_count, roster->own[own].number < number);
    return own;
}

/* Packs this rank's drifters of a part, and on rank 0 puts those of the others between them. */
static enum dc_status pack_part(void *context, size_t index, int thread, struct dc_error *error)
{
    struct stream *stream = context;
    const struct dc_roster *roster = stream->roster;
    struct dc_byte_buffer *packed = &stream->parts[stream->filling][index].packed;
    size_t count = stream->end - stream->first, at = count * index / PART_COUNT;
    packed->size = 0;
    for (size_t own = first_own_from(roster, stream->first + at);
         at < count * (index + 1) / PART_COUNT; at++) {
        struct dc_byte_view theirs =
            stream->fetched ? stream->fetched[at] : (struct dc_byte_view){0};
        if (own < roster->own_count && roster->own[own].number == stream->first + at)
            DC_TRY(pack_drifter(stream, own++, thread, packed, error));
        else
            DC_TRY(dc_pack(packed, theirs.bytes, theirs.size));
    }
    return DC_OK;
}

static enum dc_status fill_part(struct stream *stream, size_t index, int thread,
                                struct dc_error *error)
{
    DC_TRY(pack_part(stream, index, thread, error));
    struct part *part = &stream->parts[stream->filling][index];
    if (!part->batch && part->packed.size > 0)
        DC_TRY(dc_row_batch_create(stream->sink->plan, &part->batch, error));
    for (struct dc_byte_view all = dc_byte_buffer_view(&part->packed); all.size > 0;) {
        struct dc_drifter drifter;
        struct dc_byte_view rows = unpack_drifter(&all, &drifter);
        for (struct dc_track_row row = {.drifter_id = drifter.id}; rows.size > 0;) {
            (void)dc_track_row_unpack(&rows, stream->carried_count, &row);
            DC_TRY(dc_row_batch_add(part->batch, &row));
        }
        if (stream->sink->map)
            dc_map_add_drifter(stream->sink->map, &drifter);
    }
    return DC_OK;
}

static enum dc_status write_parts(const struct stream *stream, struct dc_error *error)
{
    for (size_t index = 0; index < PART_COUNT; index++) {
        struct dc_row_batch *batch = stream->parts[1 - stream->filling][index].batch;
        if (batch)
            DC_TRY(dc_result_write_batch(stream->sink->writer, batch, error));
    }
    return DC_OK;
}

static void tally_parts(const struct stream *stream)
{
    const struct part *parts = stream->parts[1 - stream->filling];
    struct dc_track_row row = {0};
    for (size_t index = 0; index < PART_COUNT; index++)
        for (struct dc_byte_view all = dc_byte_buffer_view(&parts[index].packed); all.size > 0;) {
            struct dc_drifter drifter;
            for (struct dc_byte_view rows = unpack_drifter(&all, &drifter); rows.size > 0;) {
                const struct dc_integral *integrals =
                    dc_track_row_unpack(&rows, stream->carried_count, &row);
                if (row.layer == DC_SUBTRAJECTORIES)
                    dc_passages_add(stream->sink->passages, &row, integrals);
            }
        }
}

static enum dc_status do_task(void *stream, size_t task, int thread, struct dc_error *error)
{
    if (task != 1)
        return task == 0 ? write_parts(stream, error) : fill_part(stream, task - 2, thread, error);
    tally_parts(stream);
    return DC_OK;
}

/* The other ranks send their drifters of this window to rank 0. */
static enum dc_status fetch(struct stream *stream, struct dc_error *error)
{
    struct dc_comm *comm = stream->reading->comm;
    struct part *parts = stream->parts[stream->filling];
    struct dc_byte_view own = {0};
    if (dc_comm_rank(comm) > 0) {
        DC_TRY(dc_parallel_for(dc_workers_loop(stream->workers, NULL), PART_COUNT, pack_part,
                               stream, error));
        for (size_t index = 1; index < PART_COUNT; index++)
            DC_TRY(dc_pack(&parts->packed, parts[index].packed.bytes, parts[index].packed.size));
        own = dc_byte_buffer_view(&parts->packed);
    }
    dc_received_free(&stream->received);
    DC_TRY(dc_comm_gather(comm, own, &stream->received, error));
    if (dc_comm_rank(comm) > 0)
        return DC_OK;
    size_t count = stream->end - stream->first;
    DC_TRY(DC_RESERVE(stream->fetched, stream->fetched_capacity, count));
    for (size_t at = 0; at < count; at++)
        stream->fetched[at].size = 0;
    for (struct dc_byte_view rest = dc_received_all(&stream->received, comm); rest.size > 0;) {
        const struct head *head = rest.bytes;
        stream->fetched[head->number - stream->first] =
            (struct dc_byte_view){dc_unpack(&rest, head->bytes), head->bytes};
    }
    return DC_OK;
}

/* The window after this one ends where the first rank has its fill, or sooner if all together have
 * too much for rank 0. */
static enum dc_status find_next_end(const struct stream *stream, size_t *end,
                                    struct dc_error *error)
{
    const struct dc_roster *roster = stream->roster;
    size_t first = first_own_from(roster, stream->end), own = first;
    *end = stream->end;
    for (size_t fixes = 0; own < roster->own_count && fixes < WINDOW_FIXES; own++)
        fixes += roster->own[own].fix_count + (size_t)1;
    uint64_t left = own < roster->own_count ? roster->count - roster->own[own].number : 0;
    DC_TRY(dc_comm_most(stream->reading->comm, &left, error));
    size_t count = roster->count - (size_t)left - stream->end;
    for (uint64_t fixes = UINT64_MAX; count > 0 && fixes > 2 * WINDOW_FIXES;) {
        *end = stream->end + count;
        fixes = 0;
        for (own = first; own < roster->own_count && roster->own[own].number < *end; own++)
            fixes += roster->own[own].fix_count;
        DC_TRY(dc_comm_sum(stream->reading->comm, &fixes, 1, error));
        count /= 2;
    }
    return DC_OK;
}

/* The next window is agreed on before rank 0 starts on this one, so that the others can go ahead.
 * The last has no drifters, and writes those of the one before. */
static enum dc_status stream_windows(struct stream *stream, struct dc_error *error)
{
    struct dc_comm *comm = stream->reading->comm;
    size_t next_end = 0;
    DC_TRY(find_next_end(stream, &next_end, error));
    do {
        stream->first = stream->end;
        stream->end = next_end;
        double share = (double)stream->first / (double)DC_MAX(stream->roster->count, 1);
        DC_TRY(dc_monitor_progress(stream->workers->monitor, "writing", share, error));
        if (dc_comm_size(comm) > 1)
            DC_TRY(fetch(stream, error));
        DC_TRY(find_next_end(stream, &next_end, error));
        if (dc_comm_rank(comm) > 0)
            continue;
        DC_TRY(dc_parallel_for(dc_workers_loop(stream->workers, NULL), 2 + PART_COUNT, do_task,
                               stream, error));
        stream->filling = 1 - stream->filling;
    } while (stream->first < stream->end);
    return DC_OK;
}

enum dc_status dc_rows_stream(const struct dc_reading *reading, struct dc_workers *workers,
                              const struct dc_solution *solution, const struct dc_row_sink *sink,
                              struct dc_error *error)
{
    struct stream stream = {
        .reading = reading,
        .workers = workers,
        .roster = &solution->roster,
        .sink = sink,
        .carried_count = dc_archive_carried_count(reading->archive),
        .makers = dc_alloc((size_t)workers->count, sizeof *stream.makers),
    };
    DC_TRY(DC_ALLOCATED(stream.makers));
    for (int w = 0; w < workers->count; w++)
        stream.makers[w] = (struct dc_row_maker){.solution = solution,
                                                 .geometry = sink->geometry,
                                                 .carried_count = stream.carried_count,
                                                 .worker = &workers->each[w]};
    enum dc_status status = stream_windows(&stream, error);
    for (size_t index = 0; index < 2 * (size_t)PART_COUNT; index++) {
        struct part *part = &stream.parts[index % 2][index / 2];
        dc_row_batch_free(part->batch);
        free(part->packed.bytes);
    }
    for (int w = 0; w < workers->count; w++)
        free(stream.makers[w].rows.items);
    free(stream.makers);
    free(stream.fetched);
    dc_received_free(&stream.received);
    return status;
}
