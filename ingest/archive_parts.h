/* The inside of an archive, for the files that implement archive.h. */
#ifndef DC_INGEST_ARCHIVE_PARTS_H
#define DC_INGEST_ARCHIVE_PARTS_H

#include "ingest/archive.h"
#include "ingest/columns/file_notes.h"
#include "ingest/read_input.h"
#include "ingest/spool/spool.h"

struct dc_archive {
    const struct dc_input_options *options;
    const struct dc_monitor *monitor;
    struct dc_found_inputs inputs;
    struct dc_spool spool;
    struct dc_file_notes notes;
    struct dc_journey *journeys; /* of each drifter, once they are found; else NULL */
};

/* Packs the notes and every drifter of a child process. Its segments stay in its file, which the
 * parent knows as `store`. */
DC_MUST_CHECK enum dc_status dc_archive_pack_index(const struct dc_archive *archive, uint32_t store,
                                                   struct dc_byte_buffer *packed);

/* Reading in child processes, since NetCDF runs on one thread a process. Each child takes the next
 * piece until none is left, and spools it to a temporary file that the parent then adopts. */

#define DC_MOST_READERS (DC_SPOOL_STORES - 1)

/* The result, or the error, is that of reading the pieces in order in this process. If no child
 * can be started, `*started` is false and nothing has happened. */
DC_MUST_CHECK enum dc_status dc_fork_readers(struct dc_archive *archive,
                                             const struct dc_input_piece *pieces,
                                             size_t piece_count, size_t reader_count, bool *started,
                                             struct dc_error *error);

#endif
