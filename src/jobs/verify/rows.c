/* Holds each row of `subtrajectories` and `uncovered` against the fixes that it names. The rows are
 * read in batches, and the drifters of a batch are checked in parallel. */
#include "jobs/verify/audit.h"

#include "base/memory.h"
#include "base/sort.h"
#include "base/temp_file.h"
#include "cover/geometry/frechet.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* Positions lose their last digits in a Shapefile, and projections differ in theirs by machine. */
static const double ROUNDING_KM = 1e-6;
static const double ROUNDING_S = 1; /* times are stored to the second */

/* The promise lets a distance on a map be this many times the true one. */
static const double MAP_SCALE_ERROR = 1.005;

/* A simplified line is within delta_simp of the track, and moving its ends onto the track can add
 * as much again. Lifting its chords to the surface adds a little more. */
static const double SIMPLIFIED_REACH = 2.1;

struct row_case {
    struct dc_track_row row;
    uint64_t place;                         /* in the order of reading, after the centers */
    const struct dc_audited_center *center; /* NULL: the row has none to be compared with */
};

/* Adds a fault that begins with the row's name. */
static void add_row_fault(struct dc_faults *faults, enum dc_fault_kind kind,
                          const struct row_case *item, const char *what)
{
    const struct dc_track_row *row = &item->row;
    char owner[48] = "uncovered";
    if (row->layer == DC_SUBTRAJECTORIES)
        (void)snprintf(owner, sizeof owner, "center %" PRId64, row->center_id);
    dc_faults_add(faults, kind, item->place, "drifter %s, fixes %.3f to %.3f (%s): %s",
                  row->drifter_id, row->from_fix, row->to_fix, owner, what);
}

static bool lies_on_one_track(const struct dc_drifter *drifter, const struct dc_track_row *row)
{
    size_t low;
    DC_BISECT(low, drifter->track_count, (double)drifter->tracks[low].first_fix <= row->from_fix);
    if (low == 0)
        return false;
    const struct dc_track *track = &drifter->tracks[low - 1];
    return row->from_fix <= row->to_fix &&
           row->to_fix <= (double)(track->first_fix + track->fix_count - 1);
}

static struct dc_track fixes_around(const struct dc_track_row *row)
{
    size_t first = (size_t)row->from_fix;
    return (struct dc_track){first, (size_t)ceil(row->to_fix) - first + 1};
}

/* Leaves the fixes around the piece in the worker's points. */
static enum dc_status cut_piece(struct dc_worker *worker, const struct dc_drifter *drifter,
                                const struct dc_track_row *row, struct dc_curves *piece,
                                struct dc_error *error)
{
    struct dc_track fixes = fixes_around(row);
    double first = (double)fixes.first_fix;
    DC_TRY(dc_worker_project(worker, drifter, fixes, error));
    piece->count = 0;
    return dc_curves_add_piece(piece, worker->points_km, row->from_fix - first,
                               row->to_fix - first);
}

static void check_fields(struct dc_auditor *auditor, const struct dc_drifter *drifter,
                         const struct row_case *item)
{
    const struct dc_track_row *row = &item->row;
    const struct dc_curves *piece = &auditor->piece;
    if (!(fabs(row->start_s - dc_drifter_date_at(drifter, row->from_fix)) <= ROUNDING_S &&
          fabs(row->end_s - dc_drifter_date_at(drifter, row->to_fix)) <= ROUNDING_S))
        add_row_fault(&auditor->faults, DC_FAULT_FIELD, item,
                      "t_start and t_end are not the times of those fixes");
    if (!dc_nearly_equal(row->length_km,
                         dc_curve_length(piece->coords, dc_curves_size(piece, 0), piece->dim)))
        add_row_fault(&auditor->faults, DC_FAULT_FIELD, item,
                      "length_km is not the length of those fixes");
}

static enum dc_status is_within(const struct dc_audit *audit, const struct dc_curves *piece,
                                size_t center, double distance_km, bool *within)
{
    const struct dc_curves *centers = &audit->center_curves;
    return dc_frechet_within(dc_curves_points(centers, center), dc_curves_size(centers, center),
                             piece->coords, dc_curves_size(piece, 0), piece->dim,
                             distance_km + ROUNDING_KM, within);
}

static enum dc_status check_distance(const struct dc_audit *audit, struct dc_auditor *auditor,
                                     const struct row_case *item)
{
    double radius_km = audit->recorded.radius_km;
    size_t center = item->center->curve;
    bool within = false;
    if (item->row.dist_km >= 0)
        DC_TRY(
            is_within(audit, &auditor->piece, center, fmin(item->row.dist_km, radius_km), &within));
    if (within)
        return DC_OK;
    DC_TRY(is_within(audit, &auditor->piece, center, radius_km, &within));
    char what[96];
    (void)snprintf(what, sizeof what, "more than %s%g km from its center",
                   within ? "its dist_km of " : "", within ? item->row.dist_km : radius_km);
    add_row_fault(&auditor->faults, within ? DC_FAULT_FIELD : DC_FAULT_DISTANCE, item, what);
    return DC_OK;
}

static bool has_long_step(const double *points_km, size_t count, size_t dim)
{
    for (size_t i = 0; i + 1 < count; i++)
        if (dc_curve_length(points_km + i * dim, 2, dim) >= DC_LONG_STEP_KM)
            return true;
    return false;
}

static enum dc_status check_drawing(const struct dc_audit *audit, struct dc_auditor *auditor,
                                    const struct row_case *item, bool on_long_step,
                                    struct dc_error *error)
{
    const struct dc_recorded *recorded = &audit->recorded;
    bool simplified = recorded->geometry == DC_GEOMETRY_SIMPLIFIED, near;
    double tolerance_km = dc_drawing_tolerance_km(recorded->radius_km);
    double distance_km = tolerance_km;
    /* Across long steps nothing is promised of a simplified line but its ends. */
    if (simplified)
        distance_km += on_long_step ? INFINITY : SIMPLIFIED_REACH * recorded->delta_simp_km;
    DC_TRY(dc_tracer_follow(&auditor->tracer, item->row.line, error));
    DC_TRY(dc_tracer_compare(&auditor->tracer, auditor->piece.coords,
                             dc_curves_size(&auditor->piece, 0), distance_km, tolerance_km, &near));
    if (!near) {
        add_row_fault(&auditor->faults, DC_FAULT_GEOMETRY, item, "its line is not those fixes");
    } else if (simplified && item->center && isfinite(distance_km)) {
        const struct dc_curves *centers = &audit->center_curves;
        double promise_km = MAP_SCALE_ERROR * recorded->radius_km + tolerance_km;
        DC_TRY(dc_tracer_compare(&auditor->tracer, dc_curves_points(centers, item->center->curve),
                                 dc_curves_size(centers, item->center->curve), promise_km,
                                 promise_km, &near));
        if (!near)
            add_row_fault(&auditor->faults, DC_FAULT_GEOMETRY, item,
                          "its line is farther than the radius from its center");
    }
    return DC_OK;
}

/* `on_track` tells whether the row's positions are those of a piece of one track. */
static enum dc_status check_row(const struct dc_audit *audit, int thread,
                                const struct dc_drifter *drifter, const struct row_case *item,
                                bool *on_track, struct dc_error *error)
{
    struct dc_auditor *auditor = &audit->auditors[thread];
    *on_track = lies_on_one_track(drifter, &item->row);
    if (!*on_track) {
        add_row_fault(&auditor->faults, DC_FAULT_REFERENCE, item,
                      "the input has no track with those fixes");
        return DC_OK;
    }
    struct dc_worker *worker = &audit->workers.each[thread];
    DC_TRY(cut_piece(worker, drifter, &item->row, &auditor->piece, error));
    check_fields(auditor, drifter, item);
    if (item->center)
        DC_TRY(check_distance(audit, auditor, item));
    if (audit->recorded.geometry == DC_GEOMETRY_NONE)
        return DC_OK;
    bool on_long_step =
        has_long_step(worker->points_km, fixes_around(&item->row).fix_count, audit->workers.dim);
    return check_drawing(audit, auditor, item, on_long_step, error);
}

/* This bounds the memory, whatever the size of the result. A drifter is loaded once for each batch
 * that has its rows. */
static const size_t BATCH_BYTES = (size_t)16 << 20;

struct held_row {
    struct row_case item;
    size_t drifter;
    size_t line_at; /* in the batch's `lines` */
    bool on_track;
};

struct batch {
    struct dc_audit *audit;
    struct held_row *rows;
    size_t count, capacity;
    struct dc_byte_buffer lines; /* each as its longitudes and then its latitudes */
};

static int compare_rows(const void *left, const void *right)
{
    const struct held_row *a = left, *b = right;
    return a->drifter != b->drifter ? DC_ORDER(a->drifter, b->drifter)
                                    : DC_ORDER(a->item.place, b->item.place);
}

/* The task of a drifter's first row checks all its rows. */
static enum dc_status check_drifter(void *context, size_t first, int thread, struct dc_error *error)
{
    const struct batch *batch = context;
    const struct dc_audit *audit = batch->audit;
    size_t drifter = batch->rows[first].drifter;
    if (first > 0 && batch->rows[first - 1].drifter == drifter)
        return DC_OK;
    struct dc_drifter_buffer *buffer = &audit->workers.each[thread].buffer;
    DC_TRY(dc_archive_load(audit->reading.archive, drifter, buffer, NULL, error));
    for (size_t i = first; i < batch->count && batch->rows[i].drifter == drifter; i++) {
        struct held_row *held = &batch->rows[i];
        struct dc_line *line = &held->item.row.line;
        if (line->count > 0) {
            line->lon_deg = (const void *)(batch->lines.bytes + held->line_at);
            line->lat_deg = line->lon_deg + line->count;
        }
        DC_TRY(dc_monitor_check(audit->workers.monitor, error));
        DC_TRY(check_row(audit, thread, &buffer->drifter, &held->item, &held->on_track, error));
    }
    return DC_OK;
}

/* The rows are of one drifter, whose record is written anew with them. */
static enum dc_status add_spans(struct dc_audit *audit, const struct held_row *rows, size_t count,
                                struct dc_error *error)
{
    struct dc_byte_buffer *spans = &audit->auditors->spans;
    struct dc_byte_view earlier;
    DC_TRY(dc_records_get(&audit->spans, rows->drifter, 0, &earlier, error));
    spans->size = 0;
    DC_TRY(dc_pack(spans, earlier.bytes, earlier.size));
    for (size_t i = 0; i < count; i++) {
        const struct dc_track_row *row = &rows[i].item.row;
        struct dc_audited_span span = {row->from_fix, row->to_fix, row->layer};
        if (rows[i].on_track)
            DC_TRY(dc_pack(spans, &span, sizeof span));
    }
    DC_TRY(dc_pack(dc_records_draft(&audit->spans, 0), spans->bytes, spans->size));
    return dc_records_put(&audit->spans, rows->drifter, 0, error);
}

static enum dc_status check_batch(struct batch *batch, struct dc_error *error)
{
    struct dc_audit *audit = batch->audit;
    if (batch->count == 0)
        return DC_OK;
    qsort(batch->rows, batch->count, sizeof *batch->rows, compare_rows);
    DC_TRY(dc_parallel_for(dc_workers_loop(&audit->workers, NULL), batch->count, check_drifter,
                           batch, error));
    for (size_t first = 0, end = 0; first < batch->count; first = end) {
        while (end < batch->count && batch->rows[end].drifter == batch->rows[first].drifter)
            end++;
        DC_TRY(add_spans(audit, batch->rows + first, end - first, error));
    }
    batch->count = batch->lines.size = 0;
    return DC_OK;
}

static void join_center(struct dc_audit *audit, struct row_case *item)
{
    struct dc_audited_center *center = dc_audit_find_center(audit, item->row.center_id);
    if (!center) {
        add_row_fault(&audit->faults, DC_FAULT_REFERENCE, item, "there is no such center");
        return;
    }
    center->rows_seen++;
    if (dc_curves_size(&audit->center_curves, center->curve) > 0)
        item->center = center;
}

static enum dc_status take_row(void *context, const struct dc_track_row *row,
                               struct dc_error *error)
{
    struct batch *batch = context;
    struct dc_audit *audit = batch->audit;
    uint64_t seen = audit->row_counts[DC_SUBTRAJECTORIES] + audit->row_counts[DC_UNCOVERED];
    size_t expected = audit->recorded.subtrajectories + audit->recorded.uncovered;
    DC_TRY(dc_monitor_progress(audit->workers.monitor, "checking",
                               seen < expected ? (double)seen / (double)expected : 1, error));
    audit->row_counts[row->layer]++;
    struct held_row held = {.item = {*row, audit->center_curves.count + seen, NULL},
                            .line_at = batch->lines.size};
    if (row->layer == DC_SUBTRAJECTORIES)
        join_center(audit, &held.item);
    if (!dc_archive_find(audit->reading.archive, row->drifter_id, &held.drifter)) {
        add_row_fault(&audit->faults, DC_FAULT_REFERENCE, &held.item,
                      "the input has no such drifter");
        return DC_OK;
    }
    held.item.row.drifter_id = dc_archive_drifter_id(audit->reading.archive, held.drifter);
    size_t bytes = row->line.count * sizeof(double);
    DC_TRY(DC_RESERVE(batch->rows, batch->capacity, batch->count + 1));
    DC_TRY(dc_pack(&batch->lines, row->line.lon_deg, bytes));
    DC_TRY(dc_pack(&batch->lines, row->line.lat_deg, bytes));
    batch->rows[batch->count++] = held;
    bool full = batch->lines.size + batch->count * sizeof held >= BATCH_BYTES;
    return full ? check_batch(batch, error) : DC_OK;
}

enum dc_status dc_audit_rows(struct dc_audit *audit, struct dc_error *error)
{
    struct dc_storage storage = {dc_temp_folder(audit->reading.options->tmpdir), BATCH_BYTES};
    DC_TRY(dc_records_create(&audit->spans, dc_archive_drifter_count(audit->reading.archive),
                             audit->workers.count, storage));
    struct batch batch = {.audit = audit};
    bool with_geometry = audit->recorded.geometry != DC_GEOMETRY_NONE;
    enum dc_status status = dc_result_read_track_rows(audit->reader, DC_SUBTRAJECTORIES,
                                                      with_geometry, take_row, &batch, error);
    DC_THEN(status, dc_result_read_track_rows(audit->reader, DC_UNCOVERED, with_geometry, take_row,
                                              &batch, error));
    DC_THEN(status, check_batch(&batch, error));
    free(batch.rows);
    free(batch.lines.bytes);
    return status;
}
