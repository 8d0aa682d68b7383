/* The inside of a batch, for the writer. */
#ifndef DC_EXPORT_WRITE_ROW_BATCH_H
#define DC_EXPORT_WRITE_ROW_BATCH_H

#include "export/write/gpkg_geometry.h"
#include "export/write/result_writer.h"

struct dc_ready_row {
    struct dc_track_row row; /* its pointers are not valid */
    size_t id_at, geometry_at, geometry_bytes;
};

struct dc_row_batch {
    struct dc_drawing drawing;
    struct dc_ready_row *rows;
    size_t count, capacity;
    struct dc_byte_buffer bytes; /* ids and geometries */
};

/* `geometry` is empty if the row has none. */
struct dc_track_row dc_row_batch_get(const struct dc_row_batch *batch, size_t number,
                                     struct dc_byte_view *geometry);

#endif
