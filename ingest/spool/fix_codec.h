/* A segment is some fixes of one drifter from one input, in that input's order, as the spool stores
 * them: in the fewest bytes that lose nothing. Evenly spaced float positions take 8 bytes a fix. */
#ifndef DC_INGEST_SPOOL_FIX_CODEC_H
#define DC_INGEST_SPOOL_FIX_CODEC_H

#include "geo/drifter.h"

#include <stdbool.h>
#include <stdint.h>

#define DC_NO_DRIFTER UINT32_MAX

struct dc_fix {
    double time_s; /* since 1970-01-01 UTC. In all three, NaN is missing */
    double lon_deg;
    double lat_deg;
    uint32_t drifter; /* its number in the spool */
    uint32_t flags;
};

enum dc_segment_form {
    DC_SEGMENT_EVEN_TIMES = 1,  /* stored as the first and the step */
    DC_SEGMENT_WHOLE_TIMES = 2, /* whole seconds; unless even, stored as the first and offsets */
    DC_SEGMENT_FLOATS = 4,
    DC_SEGMENT_SAME_FLAGS = 8,
};

struct dc_segment {
    uint64_t offset; /* in its store */
    uint32_t count;  /* of fixes */
    uint32_t input, slice;
    uint8_t store;
    uint8_t form;        /* bits of enum dc_segment_form */
    uint8_t value_count; /* of each fix */
    uint8_t link_count;  /* see spool.h */
};

struct dc_fix_arrays {
    double *time_s;
    double *lon_deg;
    double *lat_deg;
    uint8_t *flags;
    double *values; /* value k of fix i is at k * stride + i */
    size_t value_count, stride;
};

static inline void dc_fix_copy(struct dc_fix_arrays to, size_t place, struct dc_fix_arrays from,
                               size_t fix)
{
    to.time_s[place] = from.time_s[fix];
    to.lon_deg[place] = from.lon_deg[fix];
    to.lat_deg[place] = from.lat_deg[fix];
    to.flags[place] = from.flags[fix];
    for (size_t k = 0; k < to.value_count; k++)
        to.values[k * to.stride + place] = from.values[k * from.stride + fix];
}

/* Returns the most compact form that holds the fixes exactly. There must be at least one. */
uint32_t dc_segment_choose_form(const struct dc_fix *fixes, size_t count);

/* These use only the segment's counts and form, and `bytes` needs no alignment. To encode, `values`
 * has those of one fix after those of another. Decoding fills `to` from the place `first` on. */
size_t dc_segment_bytes(const struct dc_segment *segment);
void dc_segment_encode(const struct dc_segment *segment, const struct dc_fix *fixes,
                       const double *values, unsigned char *bytes);
void dc_segment_decode(const struct dc_segment *segment, const unsigned char *bytes,
                       struct dc_fix_arrays to, size_t first);

#endif
