/* Keeps segments of fixes, in memory while they are few and then in a temporary file with no name,
 * and knows each drifter's segments. Functions that take a const spool are thread-safe. */
#ifndef DC_INGEST_SPOOL_SPOOL_H
#define DC_INGEST_SPOOL_SPOOL_H

#include "base/byte_buffer.h"
#include "ingest/files/string_set.h"
#include "ingest/spool/fix_codec.h"

#define DC_NO_SEGMENT UINT32_MAX
#define DC_SPOOL_MEMORY_BYTES ((size_t)32 << 20) /* a guess at what any machine can spare */
/* Store 0 is the spool's own. The others are files that child processes wrote. */
#define DC_SPOOL_STORES 33

struct dc_spooled_drifter {
    const char *id;
    uint64_t fix_count;
    uint32_t first_segment;
    uint32_t last_segment;
};

struct dc_spool {
    const char *folder;
    struct dc_string_set ids;
    struct dc_spooled_drifter *drifters; /* numbered as `ids`, until the archive is sealed */
    size_t drifter_count;
    size_t drifter_capacity;
    struct dc_segment *segments;
    size_t segment_count;
    size_t segment_capacity;
    int files[DC_SPOOL_STORES]; /* owned; -1 for none */
    uint64_t written_bytes;     /* of store 0, which goes on in `tail` */
    struct dc_byte_buffer tail;
};

void dc_spool_init(struct dc_spool *spool, const char *folder);
void dc_spool_free(struct dc_spool *spool);

/* The number of a drifter, which is added if it is new. */
DC_MUST_CHECK enum dc_status dc_spool_drifter(struct dc_spool *spool, const char *id, size_t length,
                                              uint32_t *drifter);

/* Adds a segment to store 0, and gives the place for its bytes, to be filled before the next call.
 */
DC_MUST_CHECK enum dc_status dc_spool_add(struct dc_spool *spool, uint32_t drifter,
                                          struct dc_segment segment, unsigned char **bytes,
                                          struct dc_error *error);

/* Adds a segment whose bytes are in its store already. */
DC_MUST_CHECK enum dc_status dc_spool_add_stored(struct dc_spool *spool, uint32_t drifter,
                                                 struct dc_segment segment);

/* Takes back all but the first `count` segments. Their bytes stay, unused. */
void dc_spool_truncate(struct dc_spool *spool, size_t count);

/* Moves what store 0 has in memory to its file. */
DC_MUST_CHECK enum dc_status dc_spool_flush(struct dc_spool *spool, struct dc_error *error);

/* Copies dc_segment_bytes bytes. */
DC_MUST_CHECK enum dc_status dc_spool_read(const struct dc_spool *spool,
                                           const struct dc_segment *segment, unsigned char *bytes,
                                           struct dc_error *error);

/* Holds valid fixes on their way to the spool, and groups them by drifter a batch at a time, so
 * that segments stay long even when drifters are interleaved. All zeros is an empty batch. */

/* The most fixes that may be added between two calls of dc_fix_batch_reserve. */
#define DC_FIX_BATCH_STEP 4096

struct dc_fix_batch {
    struct dc_fix *fixes; /* the caller appends to these */
    size_t count;
    size_t capacity;
    double *values; /* and to these, as many for each fix as the segments are to have */
    size_t value_capacity;

    size_t counted;    /* how many of the fixes the next fields know of */
    size_t changes;    /* of the drifter, from one fix to the next */
    uint32_t *present; /* drifters, in the order of their first fix */
    size_t present_count;
    size_t present_capacity;
    uint32_t *sizes; /* for each drifter of the spool, 0 unless present */
    size_t size_capacity;
    uint32_t *order;
    size_t order_capacity;
    struct dc_fix *gathered;
    size_t gathered_capacity;
    double *gathered_values;
    size_t gathered_value_capacity;
};

/* Reserves DC_FIX_BATCH_STEP more fixes, first flushing the batch if it is large enough.
 * `origin` gives the segments their input, slice and count of values. */
DC_MUST_CHECK enum dc_status dc_fix_batch_reserve(struct dc_fix_batch *batch,
                                                  struct dc_spool *spool, struct dc_segment origin,
                                                  struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_fix_batch_flush(struct dc_fix_batch *batch, struct dc_spool *spool,
                                                struct dc_segment origin, struct dc_error *error);

void dc_fix_batch_clear(struct dc_fix_batch *batch);
void dc_fix_batch_free(struct dc_fix_batch *batch);

#endif
