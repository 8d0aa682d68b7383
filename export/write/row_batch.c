#include "export/write/row_batch.h"

#include "base/memory.h"

#include <cpl_error.h>
#include <limits.h>
#include <string.h>

enum dc_status dc_drawing_geometry(const struct dc_drawing *drawing, OGRGeometryH *geometry,
                                   struct dc_error *error)
{
    bool whole = drawing->vertices.count <= INT_MAX;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    *geometry = OGR_G_CreateGeometry(wkbMultiLineString);
    for (size_t i = 0; whole && i < drawing->part_count; i++) {
        struct dc_line line = dc_drawing_part(drawing, i);
        OGRGeometryH part = OGR_G_CreateGeometry(wkbLineString);
        OGR_G_SetPoints(part, (int)line.count, line.lon_deg, sizeof(double), line.lat_deg,
                        sizeof(double), NULL, 0);
        whole = OGR_G_GetPointCount(part) == (int)line.count &&
                OGR_G_AddGeometryDirectly(*geometry, part) == OGRERR_NONE;
        if (!whole)
            OGR_G_DestroyGeometry(part);
    }
    CPLPopErrorHandler();
    if (whole)
        return DC_OK;
    OGR_G_DestroyGeometry(*geometry);
    *geometry = NULL;
    return DC_FAIL_MEMORY(error);
}

enum dc_status dc_row_batch_create(const struct dc_result_plan *plan, struct dc_row_batch **batch,
                                   struct dc_error *error)
{
    *batch = dc_alloc_zero(1, sizeof **batch);
    if (!*batch)
        return DC_FAIL_MEMORY(error);
    enum dc_status status = dc_drawing_init(&(*batch)->drawing, plan->crs, plan->radius_km, error);
    if (status != DC_OK) {
        dc_row_batch_free(*batch);
        *batch = NULL;
    }
    return status;
}

enum dc_status dc_row_batch_add(struct dc_row_batch *batch, const struct dc_track_row *row,
                                struct dc_error *error)
{
    size_t id_bytes = strlen(row->drifter_id) + 1;
    if (!DC_RESERVE(batch->rows, batch->capacity, batch->count + 1) ||
        !DC_RESERVE(batch->ids, batch->id_capacity, batch->id_bytes + id_bytes))
        return DC_FAIL_MEMORY(error);
    struct dc_ready_row ready = {.row = *row, .id_offset = batch->id_bytes};
    if (row->line.count > 0) {
        DC_TRY(dc_draw_line(&batch->drawing, row->line, error));
        DC_TRY(dc_drawing_geometry(&batch->drawing, &ready.geometry, error));
    }
    memcpy(batch->ids + batch->id_bytes, row->drifter_id, id_bytes);
    batch->id_bytes += id_bytes;
    batch->rows[batch->count++] = ready;
    return DC_OK;
}

void dc_row_batch_clear(struct dc_row_batch *batch)
{
    for (size_t i = 0; i < batch->count; i++)
        OGR_G_DestroyGeometry(batch->rows[i].geometry);
    batch->count = batch->id_bytes = 0;
}

void dc_row_batch_free(struct dc_row_batch *batch)
{
    if (!batch)
        return;
    dc_row_batch_clear(batch);
    dc_drawing_free(&batch->drawing);
    free(batch->rows);
    free(batch->ids);
    free(batch);
}
