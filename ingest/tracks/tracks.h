/* Turns a drifter's fixes into tracks: drops false positions, applies the filters, and splits at
 * gaps. */
#ifndef DC_INGEST_TRACKS_TRACKS_H
#define DC_INGEST_TRACKS_TRACKS_H

#include "ingest/options/input_options.h"
#include "ingest/spool/fix_codec.h"

/* A receiver with no position reports 0, 0, a pole or the longitude 181, and a longitude beyond 360
 * may be a garbled one. Drops such fixes of one drifter, which are in time order, where the track
 * leaps to them and goes on as if it had not. Returns how many are left. */
size_t dc_drop_false_positions(struct dc_fix_arrays fixes, size_t count);

struct dc_filtered_fixes {
    struct dc_fix_arrays fixes; /* valid, at strictly increasing times */
    size_t fix_count;
    /* The times from which durations come: those of the fixes, or else their last value. */
    double *clock_s;
    struct dc_track *tracks; /* owned, and reused */
    size_t track_count;
    size_t track_capacity;
};

/* Moves the selected fixes to the front, lowers `fix_count` to match, and lists the tracks. No
 * fix is left with DC_FIX_DROGUE_AT_LOSS. The filter by id is the caller's. */
DC_MUST_CHECK enum dc_status dc_filter_and_split(struct dc_filtered_fixes *filtered,
                                                 const struct dc_input_options *options);

/* After that, this drops all but `count` fixes, which lie within one track. */
void dc_keep_only(struct dc_filtered_fixes *filtered, size_t first, size_t count);

#endif
