/* Reads the rows a heap at a time, and checks each heap in parallel, a drifter a task. */
#include "base/memory.h"
#include "base/temp_file.h"
#include "jobs/verify/row_check.h"

static const size_t HEAP_BYTES = (size_t)16 << 20;

struct held_row {
    struct dc_row_case item;
    size_t drifter;
    size_t line_at; /* in the heap's `lines` */
    bool on_track;
};

struct heap {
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
    const struct heap *heap = context;
    const struct dc_audit *audit = heap->audit;
    size_t drifter = heap->rows[first].drifter;
    if (first > 0 && heap->rows[first - 1].drifter == drifter)
        return DC_OK;
    struct dc_drifter_buffer *buffer = &audit->workers.each[thread].buffer;
    DC_TRY(dc_archive_load(audit->reading.archive, drifter, buffer, NULL, error));
    for (size_t i = first; i < heap->count && heap->rows[i].drifter == drifter; i++) {
        struct held_row *held = &heap->rows[i];
        struct dc_line *line = &held->item.row.line;
        if (line->count > 0) {
            line->lon_deg = (const void *)(heap->lines.bytes + held->line_at);
            line->lat_deg = line->lon_deg + line->count;
        }
        DC_TRY(dc_monitor_check(audit->workers.monitor, error));
        DC_TRY(dc_row_check(audit, thread, &buffer->drifter, &held->item, &held->on_track, error));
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
    enum dc_status status = dc_pack(spans, earlier.bytes, earlier.size);
    for (size_t i = 0; status == DC_OK && i < count; i++) {
        const struct dc_track_row *row = &rows[i].item.row;
        struct dc_audited_span span = {row->from_fix, row->to_fix, row->layer};
        status = !rows[i].on_track ? DC_OK : dc_pack(spans, &span, sizeof span);
    }
    DC_TRY(status);
    DC_TRY(dc_pack(dc_records_draft(&audit->spans, 0), spans->bytes, spans->size));
    return dc_records_put(&audit->spans, rows->drifter, 0, error);
}

static enum dc_status check_heap(struct heap *heap, struct dc_error *error)
{
    struct dc_audit *audit = heap->audit;
    if (heap->count == 0)
        return DC_OK;
    qsort(heap->rows, heap->count, sizeof *heap->rows, compare_rows);
    DC_TRY(dc_parallel_for(dc_workers_loop(&audit->workers, NULL), heap->count, check_drifter, heap,
                           error));
    for (size_t first = 0, end = 0; first < heap->count; first = end) {
        while (end < heap->count && heap->rows[end].drifter == heap->rows[first].drifter)
            end++;
        DC_TRY(add_spans(audit, heap->rows + first, end - first, error));
    }
    heap->count = heap->lines.size = 0;
    return DC_OK;
}

static void join_center(struct dc_audit *audit, struct dc_row_case *item)
{
    struct dc_audited_center *center = dc_audit_find_center(audit, item->row.center_id);
    if (!center) {
        dc_row_fault(&audit->faults, DC_FAULT_REFERENCE, item, "there is no such center");
        return;
    }
    center->rows_seen++;
    if (dc_curves_size(&audit->center_curves, center->curve) > 0)
        item->center = center;
}

static enum dc_status take_row(void *context, const struct dc_track_row *row,
                               struct dc_error *error)
{
    struct heap *heap = context;
    struct dc_audit *audit = heap->audit;
    uint64_t seen = audit->row_counts[DC_SUBTRAJECTORIES] + audit->row_counts[DC_UNCOVERED];
    size_t expected = audit->recorded.subtrajectories + audit->recorded.uncovered;
    DC_TRY(dc_monitor_progress(audit->workers.monitor, "checking",
                               seen < expected ? (double)seen / (double)expected : 1, error));
    audit->row_counts[row->layer]++;
    struct held_row held = {.item = {*row, audit->center_curves.count + seen, NULL},
                            .line_at = heap->lines.size};
    if (row->layer == DC_SUBTRAJECTORIES)
        join_center(audit, &held.item);
    if (!dc_archive_find(audit->reading.archive, row->drifter_id, &held.drifter)) {
        dc_row_fault(&audit->faults, DC_FAULT_REFERENCE, &held.item,
                     "the input has no such drifter");
        return DC_OK;
    }
    held.item.row.drifter_id = dc_archive_drifter_id(audit->reading.archive, held.drifter);
    size_t bytes = row->line.count * sizeof(double);
    DC_TRY(DC_RESERVE(heap->rows, heap->capacity, heap->count + 1));
    DC_TRY(dc_pack(&heap->lines, row->line.lon_deg, bytes));
    DC_TRY(dc_pack(&heap->lines, row->line.lat_deg, bytes));
    heap->rows[heap->count++] = held;
    bool full = heap->lines.size + heap->count * sizeof held >= HEAP_BYTES;
    return full ? check_heap(heap, error) : DC_OK;
}

enum dc_status dc_audit_rows(struct dc_audit *audit, struct dc_error *error)
{
    struct dc_storage storage = {dc_temp_folder(audit->reading.options->tmpdir), HEAP_BYTES};
    DC_TRY(dc_records_create(&audit->spans, dc_archive_drifter_count(audit->reading.archive),
                             audit->workers.count, storage));
    struct heap heap = {.audit = audit};
    bool with_geometry = audit->recorded.geometry != DC_GEOMETRY_NONE;
    enum dc_status status = dc_result_read_track_rows(audit->reader, DC_SUBTRAJECTORIES,
                                                      with_geometry, take_row, &heap, error);
    if (status == DC_OK)
        status = dc_result_read_track_rows(audit->reader, DC_UNCOVERED, with_geometry, take_row,
                                           &heap, error);
    if (status == DC_OK)
        status = check_heap(&heap, error);
    free(heap.rows);
    free(heap.lines.bytes);
    return status;
}
