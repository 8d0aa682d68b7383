/* One input seen as the user sees it, so that an answer for each fix can be handed back in the
 * shape of their own data. Its rows are numbered as by the option `number_rows`. */
#ifndef DC_INGEST_ROWS_H
#define DC_INGEST_ROWS_H

#include "ingest/archive.h"

/* Packs the names of the columns that reading needs, as texts. It reads no fix, so large variables
 * need not have been written yet. The archive has one input, and need only be open. */
DC_MUST_CHECK enum dc_status dc_archive_list_columns(const struct dc_archive *archive,
                                                     struct dc_byte_buffer *names,
                                                     struct dc_error *error);

/* A number for each row, which starts as 0. Pages of them are held in memory, each in the slot that
 * its number gives it, and go to a temporary file when another page needs the slot. */
struct dc_row_labels {
    const char *folder;
    struct dc_label_page **slots, *last_used; /* a slot is NULL until it is needed */
    size_t slot_count;
    int file;
    uint64_t file_pages; /* the file is open unless this is 0 */
    uint64_t labelled;   /* the rows whose label is not 0 */
    uint64_t row_count;  /* known once they are written */
};

/* These take up to 32 MiB. The count is a prime, so that pages at even steps do not meet in one
 * slot. */
#define DC_LABEL_SLOTS 16381

/* Free `labels` whatever the status. */
DC_MUST_CHECK enum dc_status dc_row_labels_create(struct dc_row_labels *labels, const char *folder,
                                                  size_t slot_count);
void dc_row_labels_free(struct dc_row_labels *labels);

/* Gives the row this label, which is above 0, unless it has a lower one. */
DC_MUST_CHECK enum dc_status dc_row_labels_offer(struct dc_row_labels *labels, uint64_t row,
                                                 int32_t label, struct dc_error *error);
DC_MUST_CHECK enum dc_status dc_row_labels_get(struct dc_row_labels *labels, uint64_t row,
                                               int32_t *label, struct dc_error *error);

/* Reads the input again. If `name` ends in .nc, or the input is NetCDF or Zarr and `name` does not
 * end in .csv, writes the one variable `center_id` in the shape of the positions. Otherwise writes
 * the table as CSV, with that as its last column. Messages use `name` for `path`. */
DC_MUST_CHECK enum dc_status dc_archive_write_labels(const struct dc_archive *archive,
                                                     struct dc_row_labels *labels, const char *path,
                                                     const char *name, struct dc_error *error);

/* Fails unless the archive has one input that can be read twice. */
DC_MUST_CHECK enum dc_status dc_archive_need_one_file(const struct dc_archive *archive,
                                                      struct dc_error *error);

#endif
