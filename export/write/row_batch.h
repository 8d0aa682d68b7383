/* Rows of tracks that wait in the writer, since writing many at once is far quicker. */
#ifndef DC_EXPORT_WRITE_ROW_BATCH_H
#define DC_EXPORT_WRITE_ROW_BATCH_H

#include "base/byte_buffer.h"
#include "base/memory.h"
#include "export/rows.h"

struct dc_ready_row {
    struct dc_track_row row; /* its pointers are not valid */
    size_t id_at, geometry_at, geometry_bytes;
};

/* All zeros is empty. Free `rows` and `bytes.bytes`. */
struct dc_row_batch {
    struct dc_ready_row *rows;
    size_t count, capacity;
    struct dc_byte_buffer bytes; /* ids and geometries */
};

DC_MUST_CHECK static inline enum dc_status dc_row_batch_add(struct dc_row_batch *batch,
                                                            const struct dc_track_row *row,
                                                            struct dc_byte_view geometry)
{
    size_t id_at = batch->bytes.size;
    DC_TRY(DC_RESERVE(batch->rows, batch->capacity, batch->count + 1));
    DC_TRY(dc_pack_text(&batch->bytes, row->drifter_id));
    batch->rows[batch->count++] =
        (struct dc_ready_row){*row, id_at, batch->bytes.size, geometry.size};
    return dc_pack(&batch->bytes, geometry.bytes, geometry.size);
}

/* A batch of this size still fits the processor's cache. */
static inline bool dc_row_batch_is_full(const struct dc_row_batch *batch)
{
    return batch->count * sizeof *batch->rows + batch->bytes.size >= (size_t)1 << 19;
}

/* `geometry` is empty if the row has none. */
static inline struct dc_track_row dc_row_batch_get(const struct dc_row_batch *batch, size_t number,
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

#endif
