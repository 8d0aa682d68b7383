#include "export/write/row_batch.h"

#include "base/memory.h"

enum dc_status dc_row_batch_create(const struct dc_result_plan *plan, struct dc_row_batch **batch,
                                   struct dc_error *error)
{
    *batch = dc_alloc_zero(1, sizeof **batch);
    DC_TRY(DC_ALLOCATED(*batch));
    enum dc_status status = dc_drawing_init(&(*batch)->drawing, plan->crs, plan->radius_km, error);
    if (status != DC_OK) {
        dc_row_batch_free(*batch);
        *batch = NULL;
    }
    return status;
}

enum dc_status dc_row_batch_add(struct dc_row_batch *batch, const struct dc_track_row *row)
{
    struct dc_ready_row ready = {.row = *row, .id_at = batch->bytes.size};
    DC_TRY(DC_RESERVE(batch->rows, batch->capacity, batch->count + 1));
    DC_TRY(dc_pack_text(&batch->bytes, row->drifter_id));
    ready.geometry_at = batch->bytes.size;
    if (row->line.count > 0) {
        DC_TRY(dc_draw_line(&batch->drawing, row->line));
        DC_TRY(dc_geometry_encode(&batch->drawing, &batch->bytes));
    }
    ready.geometry_bytes = batch->bytes.size - ready.geometry_at;
    batch->rows[batch->count++] = ready;
    return DC_OK;
}

struct dc_track_row dc_row_batch_get(const struct dc_row_batch *batch, size_t number,
                                     struct dc_byte_view *geometry)
{
    const struct dc_ready_row *ready = &batch->rows[number];
    const unsigned char *bytes = batch->bytes.bytes;
    *geometry = (struct dc_byte_view){ready->geometry_bytes > 0 ? bytes + ready->geometry_at : NULL,
                                      ready->geometry_bytes};
    struct dc_track_row row = ready->row;
    row.drifter_id = (const char *)bytes + ready->id_at;
    return row;
}

void dc_row_batch_free(struct dc_row_batch *batch)
{
    if (!batch)
        return;
    dc_drawing_free(&batch->drawing);
    free(batch->rows);
    free(batch->bytes.bytes);
    free(batch);
}
