/* A segment is some fixes of one drifter from one input, in that input's order, as the spool stores
 * them: in the fewest bytes that lose nothing. Evenly spaced float positions take 8 bytes a fix. */
#ifndef DC_INGEST_SPOOL_FIX_CODEC_H
#define DC_INGEST_SPOOL_FIX_CODEC_H

#include "ingest/read/reader.h"

enum dc_segment_form {
    DC_SEGMENT_EVEN_TIMES = 1,  /* stored as the first and the step */
    DC_SEGMENT_WHOLE_TIMES = 2, /* whole seconds; unless even, stored as the first and offsets */
    DC_SEGMENT_FLOATS = 4,
    DC_SEGMENT_SAME_FLAGS = 8,
};

struct dc_segment {
    uint64_t offset; /* in its store */
    uint32_t count;
    uint32_t input;
    uint32_t slice;
    uint32_t next; /* of the same drifter */
    uint32_t store;
    uint32_t form;
};

struct dc_fix_arrays {
    double *time_s;
    double *lon_deg;
    double *lat_deg;
    uint8_t *flags;
};

/* For at least one valid fix. */
uint32_t dc_segment_choose_form(const struct dc_fix *fixes, size_t count);

/* These use only the segment's count and form. `bytes` needs no alignment. */
size_t dc_segment_bytes(const struct dc_segment *segment);
void dc_segment_encode(const struct dc_segment *segment, const struct dc_fix *fixes,
                       unsigned char *bytes);
void dc_segment_decode(const struct dc_segment *segment, const unsigned char *bytes,
                       struct dc_fix_arrays to);

#endif
