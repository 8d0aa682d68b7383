/* Takes the rows of one input after another, in their order. It drops and counts those with no id,
 * time or position, knows the usual codes for none (-999, 999.999, -1e34), brings longitudes into
 * -180..180, and rounds times to the millisecond. One thread at a time uses a sink. */
#ifndef DC_INGEST_COLUMNS_SINK_H
#define DC_INGEST_COLUMNS_SINK_H

#include "ingest/columns/file_notes.h"
#include "ingest/formats/table.h"
#include "ingest/spool/spool.h"

#include <math.h>

/* A longer text is more likely a remark than an id. docs/inputs.md states the limit. */
#define DC_ID_LIMIT_BYTES 250
/* A longitude may run on past 360, but not for 300 times round the Earth. */
#define DC_MOST_LON_DEG 1e5

/* Whether the fix has a position that can be degrees. False for NaN. */
static inline bool dc_fix_is_placed(const struct dc_fix *fix)
{
    return fabs(fix->lat_deg) <= 90 && fabs(fix->lon_deg) < DC_MOST_LON_DEG;
}

/* This value of --id-var names no column, and says that all rows are one drifter. */
#define DC_NO_ID_NAME "-"

struct dc_sink {
    /* Set these four, and leave the rest zero. */
    struct dc_spool *spool;
    struct dc_file_notes *notes;
    const struct dc_input_options *options;
    const struct dc_monitor *monitor;

    /* The part of all the reading that the present input makes up; negative if unknown. */
    double progress_start;
    double progress_width;

    const char *name;
    char id_suffix[24]; /* "@2", with the option `by_input` */
    struct dc_segment origin;
    struct dc_row_counts counts;
    enum dc_verdict verdict;
    /* Set before failing if the input should be read with this --id-var. */
    char suggested_id[DC_NAME_BYTES];
    bool has_reported, has_ended_one; /* only the columns of the first input are told */
    bool out_of_memory;
    struct dc_monitor reader_monitor; /* keeps the notes about an input among the notes */

    struct dc_fix_batch batch;
    size_t free_slots;           /* in the batch */
    struct dc_fix *last_wrapped; /* of each drifter; all zeros if it has none */
    size_t wrapped_capacity;
};

void dc_sink_begin(struct dc_sink *sink, const struct dc_input *input, size_t number, size_t slice);

/* Call it after an input has been read. It hands the last fixes to the spool and the counts to the
 * notes. */
DC_MUST_CHECK enum dc_status dc_sink_end(struct dc_sink *sink, struct dc_error *error);
void dc_sink_free(struct dc_sink *sink);

/* Finds the number that stands for an id, which needs no final NUL. An empty id gives
 * DC_NO_DRIFTER, and one over the limit is an error. */
DC_MUST_CHECK enum dc_status dc_sink_drifter(struct dc_sink *sink, const char *id, size_t length,
                                             uint32_t *drifter, struct dc_error *error);

/* `values` has those of dc_input_options_variable, for one fix after another. */
DC_MUST_CHECK enum dc_status dc_sink_put(struct dc_sink *sink, const struct dc_fix *fixes,
                                         const double *values, size_t count,
                                         struct dc_error *error);

/* Adds a note about the present input. */
DC_MUST_CHECK static inline enum dc_status dc_sink_note(struct dc_sink *sink, unsigned kind,
                                                        const char *text)
{
    return dc_file_notes_add(sink->notes, sink->origin.input, kind, text);
}

/* Reports the share of this input that has been read (negative: unknown), and fails if the work is
 * cancelled. */
DC_MUST_CHECK enum dc_status dc_sink_progress(struct dc_sink *sink, double share,
                                              struct dc_error *error);

#endif
