/* Keeps segments of fixes by drifter: in memory while they are few, and then in a temporary file
 * with no name. Functions that take a const spool are thread-safe.
 *
 * An input that comes by time step gives each drifter many segments, so their index is in the file
 * too. Memory has only each drifter's latest segment, whose bytes are followed by a link: the
 * description of the segment before. A segment with no fixes and two links joins two such
 * chains. */
#ifndef DC_INGEST_SPOOL_SPOOL_H
#define DC_INGEST_SPOOL_SPOOL_H

#include "base/byte_buffer.h"
#include "base/string_set.h"
#include "ingest/spool/fix_codec.h"

#define DC_SPOOL_MEMORY_BYTES ((size_t)32 << 20) /* a guess at what any machine can spare */
/* Store 0 is the spool's own. The others are files that child processes wrote. */
#define DC_SPOOL_STORES 33

struct dc_spooled_drifter {
    const char *id;
    struct dc_segment latest; /* all zeros if it has no fix */
};

static inline bool dc_spooled_has_fixes(const struct dc_spooled_drifter *drifter)
{
    return drifter->latest.count > 0 || drifter->latest.link_count > 0;
}

struct dc_spool {
    const char *folder;
    struct dc_string_set ids;
    struct dc_spooled_drifter *drifters; /* numbered as `ids`, until the archive is sealed */
    size_t drifter_count;
    size_t drifter_capacity;
    int files[DC_SPOOL_STORES]; /* owned; -1 for none */
    uint64_t written_bytes;     /* of store 0, which goes on in `tail` */
    struct dc_byte_buffer tail;
};

void dc_spool_init(struct dc_spool *spool, const char *folder);
void dc_spool_free(struct dc_spool *spool);

/* Finds the number of a drifter, which is added if it is new. */
DC_MUST_CHECK enum dc_status dc_spool_drifter(struct dc_spool *spool, const char *id, size_t length,
                                              uint32_t *drifter);

/* Adds a segment to store 0. The caller fills `*bytes` before the next call. */
DC_MUST_CHECK enum dc_status dc_spool_add(struct dc_spool *spool, uint32_t drifter,
                                          struct dc_segment segment, unsigned char **bytes,
                                          struct dc_error *error);

/* Adds a segment that is in its store already, and all that it links to. */
DC_MUST_CHECK enum dc_status dc_spool_adopt(struct dc_spool *spool, uint32_t drifter,
                                            struct dc_segment segment, struct dc_error *error);

/* The bytes in store 0 so far. */
static inline uint64_t dc_spool_size(const struct dc_spool *spool)
{
    return spool->written_bytes + spool->tail.size;
}

/* Takes back what dc_spool_add has added since the spool had that size. The bytes stay, unused.
 * It does not follow joins, so nothing may have been adopted yet. */
DC_MUST_CHECK enum dc_status dc_spool_take_back(struct dc_spool *spool, uint64_t size,
                                                struct dc_error *error);

/* Moves what store 0 has in memory to its file. */
DC_MUST_CHECK enum dc_status dc_spool_flush(struct dc_spool *spool, struct dc_error *error);

/* All the segments of one drifter, in the order in which they were read. Start from all zeros. */
struct dc_gathered {
    struct dc_gathered_segment {
        struct dc_segment segment; /* with no links */
        size_t place;              /* of its bytes */
    } * items;
    size_t count, capacity;
    size_t fix_count;
    struct dc_byte_buffer bytes;
};

/* Replaces what `gathered` held. */
DC_MUST_CHECK enum dc_status dc_spool_gather(const struct dc_spool *spool, size_t drifter,
                                             struct dc_gathered *gathered, struct dc_error *error);
void dc_gathered_free(struct dc_gathered *gathered);

/* group_by_drifter.c holds valid fixes on their way to the spool, and groups them by drifter a
 * batch at a time, so that segments stay long even when drifters are interleaved. All zeros is an
 * empty batch. */

/* The most fixes that may be added between two calls of dc_fix_batch_reserve. */
#define DC_FIX_BATCH_STEP 4096

struct dc_fix_batch {
    struct dc_fix *fixes; /* the caller appends to these */
    size_t count;
    size_t capacity;
    double *values; /* and to these, as many for each fix as the segments are to have */
    size_t value_capacity;

    size_t counted;    /* the next fields describe only this many of the fixes */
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

/* Makes room for DC_FIX_BATCH_STEP more fixes, first flushing the batch if it is large enough.
 * `origin` gives the segments their input, slice and count of values. */
DC_MUST_CHECK enum dc_status dc_fix_batch_reserve(struct dc_fix_batch *batch,
                                                  struct dc_spool *spool, struct dc_segment origin,
                                                  struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_fix_batch_flush(struct dc_fix_batch *batch, struct dc_spool *spool,
                                                struct dc_segment origin, struct dc_error *error);

void dc_fix_batch_clear(struct dc_fix_batch *batch);
void dc_fix_batch_free(struct dc_fix_batch *batch);

#endif
