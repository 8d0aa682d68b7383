/* The inside of an archive, for the files that implement archive.h. */
#ifndef DC_INGEST_ARCHIVE_PARTS_H
#define DC_INGEST_ARCHIVE_PARTS_H

#include "ingest/archive.h"
#include "ingest/columns/fixes.h"

struct dc_archive {
    const struct dc_input_options *options;
    const struct dc_monitor *monitor;
    struct dc_found_inputs inputs;
    struct dc_spool spool;
    struct dc_file_notes notes;
    struct dc_track *journeys; /* of each drifter, once they are found; else NULL */
};

/* Packs the notes and every drifter of a child process. Its segments stay in its file, which the
 * parent knows as `store`. */
DC_MUST_CHECK enum dc_status dc_archive_pack_index(const struct dc_archive *archive, uint8_t store,
                                                   struct dc_byte_buffer *packed);

/* read_input.c */

/* What one process reads in one go. */
struct dc_input_piece {
    size_t input;
    size_t slice;
    size_t slice_count;
    double weight; /* about its cost, in bytes */
};

/* Reads a piece into the sink. An input that is passed over or skipped becomes a note, and is no
 * failure. */
DC_MUST_CHECK enum dc_status dc_piece_read(const struct dc_input *input,
                                           struct dc_input_piece piece, struct dc_sink *sink,
                                           struct dc_error *error);

/* Hands the tables of an input to the taker that `opened` has, with its options and monitor. */
DC_MUST_CHECK enum dc_status dc_input_visit(const struct dc_input *input,
                                            struct dc_open_input opened, struct dc_error *error);

/* Tells whether the input's format can read a part of it alone. That is false if it cannot be
 * opened. */
DC_MUST_CHECK enum dc_status dc_input_can_slice(const struct dc_input *input, bool *can_slice,
                                                struct dc_error *error);

#endif
