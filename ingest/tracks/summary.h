/* What was found in the inputs and what was dropped. */
#ifndef DC_INGEST_TRACKS_SUMMARY_H
#define DC_INGEST_TRACKS_SUMMARY_H

#include "geo/drifter.h"
#include "geo/sphere.h"

#include <stdint.h>

#define DC_SUMMARY_BANDS 360

/* Each row that is dropped counts once, under the first of these that applies. */
struct dc_dropped {
    uint64_t no_position;
    uint64_t no_time;
    uint64_t no_id;
    uint64_t flagged;
    uint64_t repeated;
    uint64_t filtered;
};

/* Plain data, so it can be sent between ranks. All zeros is the summary of nothing. The result of
 * merging does not depend on the order. */
struct dc_summary {
    uint64_t drifters; /* with a valid and selected fix */
    uint64_t tracks;
    uint64_t fixes; /* valid and selected */
    uint64_t lone_fixes;
    struct dc_dropped dropped;
    uint64_t conflicts;     /* repeated fixes that lie far from the one that was kept */
    uint64_t long_steps;    /* within tracks, of DC_LONG_STEP_KM or more */
    double longest_step_km; /* on a sphere */
    uint32_t lacking_forms; /* the bits of enum dc_segment_form that some segment lacks */
    double time_start_s;    /* these mean nothing while `fixes` is 0 */
    double time_end_s;
    double south_deg;
    double north_deg;
    /* The box of the fixes in each degree of longitude. dc_summary_bbox finds the shortest arc. */
    struct {
        bool seen;
        struct dc_bbox box;
    } bands[DC_SUMMARY_BANDS];
};

#define DC_REPORT_TEXT_BYTES 256
#define DC_REPORT_TEXTS 16

/* What was taken for the id, the time, the longitude and the latitude of the first input. */
struct dc_column_report {
    struct dc_taken_column {
        char name[DC_REPORT_TEXT_BYTES];    /* empty for none; several are joined by " + " */
        char assumed[DC_REPORT_TEXT_BYTES]; /* the units, and the zone */
        char stored[DC_REPORT_TEXT_BYTES];  /* the first fix as the file has it... */
        char read[DC_REPORT_TEXT_BYTES];    /* ...and as it was read */
    } of[4];
};

/* Those texts in their order. */
static inline char *dc_column_report_text(struct dc_column_report *report, size_t index)
{
    struct dc_taken_column *taken = &report->of[index / 4];
    return (char *[]){taken->name, taken->assumed, taken->stored, taken->read}[index % 4];
}

/* From this length on, a map no longer draws a step close to the chord that was measured. */
#define DC_LONG_STEP_KM 600.0

void dc_dropped_add(struct dc_dropped *dropped, const struct dc_dropped *other);

void dc_summary_add_drifter(struct dc_summary *summary, const struct dc_drifter *drifter);
void dc_summary_merge(struct dc_summary *summary, const struct dc_summary *other);

/* The narrowest box around the fixes, across the antimeridian if need be. */
struct dc_bbox dc_summary_bbox(const struct dc_summary *summary);

#endif
