/* One input seen as the user sees it, so that an answer for each fix can be handed back in the
 * shape of their own data. Its rows are numbered as by the option `number_rows`. */
#ifndef DC_INGEST_ROWS_H
#define DC_INGEST_ROWS_H

#include "ingest/archive.h"

/* Packs the names of the columns that reading needs, as texts. It reads no fix, so large variables
 * need not have been written yet. The archive has one input, and need only be open. */
DC_MUST_CHECK enum dc_status dc_rows_list_columns(const struct dc_archive *archive,
                                                  struct dc_byte_buffer *names,
                                                  struct dc_error *error);

struct dc_row_labels {
    int32_t *of; /* the rows after these have 0 */
    size_t count, capacity;
    uint64_t row_count; /* known once they are written */
};

/* Makes room for at least so many, with 0 in the new ones. False if there is no memory. */
DC_MUST_CHECK enum dc_status dc_row_labels_extend(struct dc_row_labels *labels, size_t count);

/* Reads the input again. If `name` ends in .nc, or the input is NetCDF or Zarr and `name` does not
 * end in .csv, writes the one variable `center_id` in the shape of the positions. Otherwise writes
 * the table as CSV, with that as its last column. Messages use `name` for `path`. */
DC_MUST_CHECK enum dc_status dc_rows_write_labels(const struct dc_archive *archive,
                                                  struct dc_row_labels *labels, const char *path,
                                                  const char *name, struct dc_error *error);

/* Fails unless the archive has one input that can be read twice. */
DC_MUST_CHECK enum dc_status dc_rows_check_input(const struct dc_archive *archive,
                                                 struct dc_error *error);

#endif
