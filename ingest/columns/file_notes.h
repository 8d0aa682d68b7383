/* What each input has shown besides its fixes. Notes and counts from several processes can be
 * merged in any order. They are told to the user only after that, so they do not depend on the
 * processes. */
#ifndef DC_INGEST_COLUMNS_FILE_NOTES_H
#define DC_INGEST_COLUMNS_FILE_NOTES_H

#include "ingest/files/inputs.h"
#include "ingest/options/input_options.h"
#include "ingest/tracks/summary.h"
#include "time/cf_units.h"

struct dc_row_counts {
    struct dc_dropped dropped;
    uint64_t in_degrees;       /* rows with a position on the Earth */
    uint64_t beyond_degrees;   /* rows with one that is neither that nor a fill value */
    uint64_t wrapped;          /* of those in degrees: with a longitude beyond 360 */
    uint64_t wrapped_too_fast; /* of those: absurdly far from the drifter's last such */
    uint64_t drogue_known;     /* 0 if the input has no drogue status */
    uint64_t calendars;        /* a bit for each that its times are on */
};

enum dc_file_note_kind {
    DC_FILE_FAULT,       /* nothing is taken from the input... */
    DC_FILE_PASSED_OVER, /* ...and likewise */
    DC_FILE_WARNING,
    DC_FILE_INFO,
    DC_FILE_CITATION,
    DC_FILE_COLUMNS, /* the lines of a dc_column_report */
    DC_FILE_UNITS,   /* plus the number of a kept variable */
};

struct dc_file_note {
    size_t input;
    unsigned kind;
    char *text;
};

struct dc_file_notes {
    size_t input_count;
    struct dc_row_counts *counts;
    struct dc_file_note *items;
    size_t count;
    size_t capacity;

    /* dc_file_notes_finish fills the rest, with texts that are those of the items. For each input,
     * `left_out` says why nothing is taken from it, or is NULL. */
    const struct dc_file_note **left_out;
    const char **citations;
    size_t citation_count;
    const char *units[DC_MOST_CARRIED + 1];
    const char *columns;        /* of the first input that is taken, or NULL */
    enum dc_calendar calendar;  /* a model's only if all inputs share it */
    struct dc_row_counts total; /* of the inputs that are taken */
};

/* Free `notes` even after a failure. */
DC_MUST_CHECK enum dc_status dc_file_notes_init(struct dc_file_notes *notes, size_t input_count);
void dc_file_notes_free(struct dc_file_notes *notes);

DC_MUST_CHECK enum dc_status dc_file_notes_add(struct dc_file_notes *notes, size_t input,
                                               unsigned kind, const char *text);

/* Takes back all but the first `count` notes. */
void dc_file_notes_truncate(struct dc_file_notes *notes, size_t count);

void dc_row_counts_merge(struct dc_row_counts *counts, const struct dc_row_counts *other);

/* Fails if most positions of a whole input cannot be degrees. */
DC_MUST_CHECK enum dc_status dc_row_counts_check(const struct dc_row_counts *counts,
                                                 const char *name, struct dc_error *error);

/* Call it once all notes are in. It checks each input, fills the last fields and tells the user. */
DC_MUST_CHECK enum dc_status dc_file_notes_finish(struct dc_file_notes *notes,
                                                  const struct dc_input_list *files,
                                                  const struct dc_input_options *options,
                                                  const struct dc_monitor *monitor,
                                                  struct dc_error *error);

#endif
