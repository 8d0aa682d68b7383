/* The rows of `subtrajectories` and `uncovered`. They are made ready on all threads and ranks, and
 * travel as packed bytes to the one thread that writes. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"
#include "base/sort.h"
#include "export/lines.h"

#include <math.h>

/* Ranks send their rows a window of drifters at a time. So many fixes are enough work to share, yet
 * give only some MB of geometry. */
static const size_t WINDOW_FIXES = 200000;

/* A packed drifter is this head, its id, its fixes and tracks if there is a plot, and its rows. */
struct head {
    size_t number, bytes; /* the bytes include the head */
    size_t fix_count, track_count;
};

/* The integral of each carried variable follows it, and then its geometry. */
struct packed_row {
    uint32_t center_id; /* 0 in `uncovered` */
    uint32_t geometry_bytes;
    double from_fix, to_fix, start_s, end_s, age_s, duration_s, length_km, dist_km;
};

/* What one thread needs to make rows. */
struct maker {
    struct dc_worker *worker;
    struct dc_targets targets; /* of the present drifter, for --geometry simplified */
    struct dc_curve_rows rows;
    struct dc_polyline line;
    struct dc_drawing drawing;
    char apart[128]; /* keeps the next thread off these cache lines */
};

struct stream {
    const struct dc_clustering *clustering;
    struct dc_row_sink *sink;
    size_t carried_count;
    struct maker *makers;
    size_t first, end;            /* the numbers of this window's drifters */
    struct dc_byte_buffer outbox; /* on the other ranks: what is to go to rank 0 */
    struct dc_received received;
    struct dc_byte_view *fetched; /* by number - first; empty for the drifters of rank 0 */
    size_t fetched_capacity;
};

/* The vertices that lie strictly between a piece's ends: fixes, or those of any `targets`. */
struct interior {
    const struct dc_target_vertex *kept; /* NULL: every fix */
    size_t first, count;
};

static struct interior interior_of(const struct dc_targets *targets,
                                   const struct dc_subtrajectory *piece)
{
    struct interior interior = {.first = (size_t)piece->from + 1};
    size_t end = (size_t)ceil(piece->to);
    if (targets->curves.count > 0) {
        size_t size = dc_curves_size(&targets->curves, piece->curve);
        interior.kept = targets->vertices + targets->curves.first[piece->curve];
        DC_BISECT(interior.first, size, interior.kept[interior.first].point <= piece->from);
        DC_BISECT(end, size, interior.kept[end].point < piece->to);
    }
    interior.count = end > interior.first ? end - interior.first : 0;
    return interior;
}

/* Between two fixes, a position lies on the straight line on which distances were measured. */
static enum dc_status locate(struct dc_worker *worker, const struct dc_drifter *drifter,
                             double position, double *lon_deg, double *lat_deg,
                             struct dc_error *error)
{
    size_t fix = (size_t)position;
    if ((double)fix == position) {
        *lon_deg = drifter->lon_deg[fix];
        *lat_deg = drifter->lat_deg[fix];
        return DC_OK;
    }
    DC_TRY(dc_worker_project(worker, drifter, (struct dc_track){fix, 2}, error));
    double point_km[3];
    dc_curve_point_at(worker->points_km, dc_projection_dimension(worker->projection),
                      position - (double)fix, point_km);
    return dc_projection_inverse(worker->projection, 1, point_km, lon_deg, lat_deg, error);
}

static enum dc_status pack_geometry(struct maker *maker, const struct dc_subtrajectory *piece,
                                    const struct packed_row *row, struct dc_byte_buffer *packed,
                                    struct dc_error *error)
{
    const struct dc_drifter *drifter = &maker->worker->buffer.drifter;
    struct interior interior = interior_of(&maker->targets, piece);
    size_t last = interior.count + 1;
    DC_TRY(dc_polyline_reserve(&maker->line, last + 1));
    double *lon_deg = maker->line.lon_deg, *lat_deg = maker->line.lat_deg;
    for (size_t i = 0; i < interior.count; i++) {
        size_t at = interior.first + i;
        size_t fix = drifter->tracks[piece->curve].first_fix +
                     (interior.kept ? interior.kept[at].point : at);
        lon_deg[i + 1] = drifter->lon_deg[fix];
        lat_deg[i + 1] = drifter->lat_deg[fix];
    }
    DC_TRY(locate(maker->worker, drifter, row->from_fix, lon_deg, lat_deg, error));
    DC_TRY(locate(maker->worker, drifter, row->to_fix, lon_deg + last, lat_deg + last, error));
    DC_TRY(dc_draw_line(&maker->drawing, (struct dc_line){last + 1, lon_deg, lat_deg}));
    return dc_geometry_encode(&maker->drawing, packed);
}

static enum dc_status pack_row(const struct stream *stream, struct maker *maker,
                               const struct dc_subtrajectory *piece, bool is_gap,
                               struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_drifter *drifter = &maker->worker->buffer.drifter;
    size_t first_fix = drifter->tracks[piece->curve].first_fix, start = packed->size;
    struct packed_row row = {
        .center_id = is_gap ? 0 : piece->center + 1,
        .from_fix = (double)first_fix + piece->from,
        .to_fix = (double)first_fix + piece->to,
        .length_km = piece->to_length - piece->from_length,
        /* The two parts of the radius can add up to a last digit more than it. */
        .dist_km = DC_MIN(piece->distance, stream->clustering->settings.radius_km),
    };
    row.start_s = dc_drifter_date_at(drifter, row.from_fix);
    row.end_s = dc_drifter_date_at(drifter, row.to_fix);
    row.age_s = dc_drifter_age_at(drifter, row.from_fix);
    row.duration_s = dc_drifter_age_at(drifter, row.to_fix) - row.age_s;
    struct packed_row *place =
        dc_pack_blank(packed, sizeof row + stream->carried_count * sizeof(struct dc_integral));
    DC_TRY(DC_ALLOCATED(place));
    struct dc_integral *integrals = (void *)(place + 1);
    for (size_t k = 0; k < stream->carried_count; k++)
        integrals[k] = is_gap ? (struct dc_integral){0, 0}
                              : dc_integrate(drifter, k, row.from_fix, row.to_fix);
    if (stream->clustering->job->geometry != DC_GEOMETRY_NONE) {
        size_t before = packed->size;
        DC_TRY(pack_geometry(maker, piece, &row, packed, error));
        if (packed->size - before > UINT32_MAX)
            return DC_ERROR_MEMORY;
        row.geometry_bytes = (uint32_t)(packed->size - before);
        DC_TRY(dc_pack_padding(packed));
    }
    memcpy(packed->bytes + start, &row, sizeof row);
    return DC_OK;
}

static enum dc_status pack_rows(const struct stream *stream, size_t own, int thread,
                                struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_clustering *clustering = stream->clustering;
    struct maker *maker = &stream->makers[thread];
    struct dc_curve_rows *rows = &maker->rows;
    struct dc_byte_view rest;
    if (clustering->job->geometry == DC_GEOMETRY_SIMPLIFIED)
        DC_TRY(dc_target_store_get(&clustering->plan.passes->store, own, thread, &maker->targets,
                                   error));
    DC_TRY(dc_records_get(&clustering->matches.records, own, thread, &rest, error));
    for (uint32_t track = 0; rest.size > 0; track++) {
        DC_TRY(dc_curve_rows_next(rows, &clustering->order, &rest));
        for (size_t i = 0; i < rows->subtrajectory_count + rows->gap_count; i++) {
            rows->items[i].curve = track;
            DC_TRY(pack_row(stream, maker, &rows->items[i], i >= rows->subtrajectory_count, packed,
                            error));
        }
    }
    return DC_OK;
}

static enum dc_status pack_drifter(const struct stream *stream, size_t own, int thread,
                                   struct dc_byte_buffer *packed, struct dc_error *error)
{
    const struct dc_clustering *clustering = stream->clustering;
    struct dc_drifter_buffer *buffer = &stream->makers[thread].worker->buffer;
    DC_TRY(dc_archive_load(clustering->reading.archive, own, buffer, NULL, error));
    const struct dc_drifter *drifter = &buffer->drifter;
    bool has_plot = clustering->job->plot != NULL;
    struct head head = {clustering->roster.own[own].number, 0, has_plot ? drifter->fix_count : 0,
                        has_plot ? drifter->track_count : 0};
    size_t start = packed->size;
    DC_TRY(dc_pack(packed, &head, sizeof head));
    DC_TRY(dc_pack_text(packed, drifter->id));
    DC_TRY(dc_pack(packed, drifter->lon_deg, head.fix_count * sizeof(double)));
    DC_TRY(dc_pack(packed, drifter->lat_deg, head.fix_count * sizeof(double)));
    DC_TRY(dc_pack(packed, drifter->tracks, head.track_count * sizeof *drifter->tracks));
    DC_TRY(pack_rows(stream, own, thread, packed, error));
    ((struct head *)(void *)(packed->bytes + start))->bytes = packed->size - start;
    return DC_OK;
}

/* Takes all but the rows from the front of `rest`. */
static struct dc_drifter unpack_drifter(struct dc_byte_view *rest)
{
    const struct head *head = dc_unpack(rest, sizeof *head);
    struct dc_drifter drifter = {
        .id = dc_unpack_text(rest), .fix_count = head->fix_count, .track_count = head->track_count};
    drifter.lon_deg = dc_unpack(rest, head->fix_count * sizeof(double));
    drifter.lat_deg = dc_unpack(rest, head->fix_count * sizeof(double));
    drifter.tracks = dc_unpack(rest, head->track_count * sizeof *drifter.tracks);
    return drifter;
}

static size_t first_own_from(const struct dc_roster *roster, size_t number)
{
    size_t own;
    DC_BISECT(own, roster->own_count, roster->own[own].number < number);
    return own;
}

/* The bytes of a drifter of this window: those that another rank sent, or else `made`. */
static struct dc_byte_view bytes_of(const struct stream *stream, size_t index,
                                    struct dc_byte_view made)
{
    return made.size == 0 && stream->fetched ? stream->fetched[index] : made;
}

static enum dc_status make_drifter(void *context, size_t index, int thread,
                                   struct dc_byte_buffer *made, struct dc_error *error)
{
    const struct stream *stream = context;
    const struct dc_roster *roster = &stream->clustering->roster;
    size_t own = first_own_from(roster, stream->first + index), start = made->size;
    if (own < roster->own_count && roster->own[own].number == stream->first + index &&
        roster->own[own].fix_count > 0)
        DC_TRY(pack_drifter(stream, own, thread, made, error));
    struct dc_byte_view rest =
        bytes_of(stream, index, (struct dc_byte_view){made->bytes + start, made->size - start});
    if (stream->sink->map && rest.size > 0) {
        struct dc_drifter drifter = unpack_drifter(&rest);
        dc_map_add_drifter(stream->sink->map, &drifter);
    }
    return DC_OK;
}

static enum dc_status write_drifter(void *context, size_t index, struct dc_byte_view made,
                                    struct dc_error *error)
{
    struct stream *stream = context;
    struct dc_byte_view rest = bytes_of(stream, index, made);
    if (rest.size == 0)
        return DC_OK;
    for (struct dc_track_row row = {.drifter_id = unpack_drifter(&rest).id}; rest.size > 0;) {
        const struct packed_row *packed = dc_unpack(&rest, sizeof *packed);
        const struct dc_integral *integrals =
            dc_unpack(&rest, stream->carried_count * sizeof *integrals);
        struct dc_byte_view geometry = {dc_unpack(&rest, packed->geometry_bytes),
                                        packed->geometry_bytes};
        row.layer = packed->center_id ? DC_SUBTRAJECTORIES : DC_UNCOVERED;
        row.center_id = packed->center_id;
        row.from_fix = packed->from_fix;
        row.to_fix = packed->to_fix;
        row.start_s = packed->start_s;
        row.end_s = packed->end_s;
        row.age_s = packed->age_s;
        row.duration_s = packed->duration_s;
        row.length_km = packed->length_km;
        row.dist_km = packed->dist_km;
        for (size_t k = 0; k < stream->carried_count; k++)
            row.means[k] = dc_integral_mean(integrals[k]);
        if (row.layer == DC_SUBTRAJECTORIES)
            dc_passages_add(&stream->sink->passages, &row, integrals);
        DC_TRY(dc_result_write_track_row(stream->sink->writer, &row, geometry, error));
    }
    return DC_OK;
}

static enum dc_status post_drifter(void *context, size_t index, struct dc_byte_view made,
                                   struct dc_error *error)
{
    (void)index, (void)error;
    return dc_pack(&((struct stream *)context)->outbox, made.bytes, made.size);
}

/* The other ranks send their drifters of this window to rank 0. */
static enum dc_status fetch(struct stream *stream, struct dc_error *error)
{
    struct dc_comm *comm = stream->clustering->comm;
    size_t count = stream->end - stream->first;
    stream->outbox.size = 0;
    if (dc_comm_rank(comm) > 0)
        DC_TRY(dc_parallel_map(dc_workers_loop(&stream->clustering->workers, NULL), count,
                               make_drifter, post_drifter, stream, error));
    dc_received_free(&stream->received);
    DC_TRY(dc_comm_gather(comm, dc_byte_buffer_view(&stream->outbox), &stream->received, error));
    if (dc_comm_rank(comm) > 0)
        return DC_OK;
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
    const struct dc_roster *roster = &stream->clustering->roster;
    size_t first = first_own_from(roster, stream->end), own = first;
    *end = stream->end;
    for (size_t fixes = 0; own < roster->own_count && fixes < WINDOW_FIXES; own++)
        fixes += roster->own[own].fix_count + (size_t)1;
    uint64_t left = own < roster->own_count ? roster->count - roster->own[own].number : 0;
    DC_TRY(dc_comm_most(stream->clustering->comm, &left, error));
    size_t count = roster->count - (size_t)left - stream->end;
    for (uint64_t fixes = UINT64_MAX; count > 0 && fixes > 2 * WINDOW_FIXES;) {
        *end = stream->end + count;
        fixes = 0;
        for (own = first; own < roster->own_count && roster->own[own].number < *end; own++)
            fixes += roster->own[own].fix_count;
        DC_TRY(dc_comm_sum(stream->clustering->comm, &fixes, 1, error));
        count /= 2;
    }
    return DC_OK;
}

/* The next window is agreed on before rank 0 starts on this one, so that the others can go ahead.
 * One process needs no windows. */
static enum dc_status stream_windows(struct stream *stream, struct dc_error *error)
{
    const struct dc_clustering *clustering = stream->clustering;
    size_t count = clustering->roster.count, next_end = 0;
    if (dc_comm_size(clustering->comm) == 1)
        return dc_parallel_map(dc_workers_loop(&clustering->workers, "writing"), count,
                               make_drifter, write_drifter, stream, error);
    DC_TRY(find_next_end(stream, &next_end, error));
    while (stream->end < count) {
        stream->first = stream->end;
        stream->end = next_end;
        DC_TRY(dc_monitor_progress(clustering->monitor, "writing",
                                   (double)stream->first / (double)count, error));
        DC_TRY(fetch(stream, error));
        DC_TRY(find_next_end(stream, &next_end, error));
        if (dc_comm_rank(clustering->comm) == 0)
            DC_TRY(dc_parallel_map(dc_workers_loop(&clustering->workers, NULL),
                                   stream->end - stream->first, make_drifter, write_drifter, stream,
                                   error));
    }
    return DC_OK;
}

enum dc_status dc_track_rows_write(const struct dc_clustering *clustering, struct dc_row_sink *sink,
                                   struct dc_error *error)
{
    const struct dc_workers *workers = &clustering->workers;
    struct maker *makers = dc_alloc_zero((size_t)workers->count, sizeof *makers);
    DC_TRY(DC_ALLOCATED(makers));
    enum dc_status status = DC_OK;
    for (int thread = 0; thread < workers->count; thread++) {
        makers[thread].worker = &workers->each[thread];
        if (clustering->job->geometry != DC_GEOMETRY_NONE)
            DC_THEN(status, dc_drawing_init(&makers[thread].drawing, workers->crs,
                                            clustering->settings.radius_km, error));
    }
    struct stream stream = {clustering, sink, dc_archive_carried_count(clustering->reading.archive),
                            .makers = makers};
    DC_THEN(status, stream_windows(&stream, error));
    for (struct maker *maker = makers; maker < makers + workers->count; maker++) {
        free(maker->rows.items);
        dc_polyline_free(&maker->line);
        dc_drawing_free(&maker->drawing);
    }
    free(makers);
    free(stream.outbox.bytes);
    free(stream.fetched);
    dc_received_free(&stream.received);
    return status;
}

void dc_track_rows_count(const struct dc_clustering *clustering, struct dc_result_plan *plan)
{
    const struct dc_center_order *order = &clustering->order;
    enum dc_geometry geometry = clustering->job->geometry;
    plan->rows[DC_SUBTRAJECTORIES] = order->subtrajectory_count;
    plan->rows[DC_UNCOVERED] = order->gap_count;
    const uint64_t points[] = {
        [DC_SUBTRAJECTORIES] = order->subtrajectory_points, [DC_UNCOVERED] = order->gap_points};
    double share = geometry == DC_GEOMETRY_FULL ? 1 : clustering->kept_share;
    for (size_t layer = 0; geometry != DC_GEOMETRY_NONE && layer < DC_COUNT(points); layer++) {
        uint64_t ends = 2 * plan->rows[layer];
        plan->vertices[layer] =
            ends + (uint64_t)(share * (double)(points[layer] - DC_MIN(ends, points[layer])));
    }
}
