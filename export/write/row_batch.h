/* The inside of a batch, for the writer. */
#ifndef DC_EXPORT_WRITE_ROW_BATCH_H
#define DC_EXPORT_WRITE_ROW_BATCH_H

#include "export/lines/densify_and_split.h"
#include "export/write/result_writer.h"

#include <ogr_api.h>

struct dc_ready_row {
    struct dc_track_row row; /* its pointers are not valid */
    size_t id_offset;
    OGRGeometryH geometry; /* or NULL; whoever takes it leaves NULL */
};

struct dc_row_batch {
    struct dc_drawing drawing;
    struct dc_ready_row *rows;
    size_t count, capacity;
    char *ids;
    size_t id_bytes, id_capacity;
};

void dc_row_batch_clear(struct dc_row_batch *batch);

/* The drawn line as a MultiLineString, which the caller owns. */
DC_MUST_CHECK enum dc_status dc_drawing_geometry(const struct dc_drawing *drawing,
                                                 OGRGeometryH *geometry, struct dc_error *error);

#endif
