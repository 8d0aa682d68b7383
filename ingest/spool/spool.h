/* Keeps runs of fixes, in memory while they are few and then in a temporary file with no name, and
 * knows each drifter's runs. Functions that take a const spool are thread-safe. */
#ifndef DC_INGEST_SPOOL_SPOOL_H
#define DC_INGEST_SPOOL_SPOOL_H

#include "base/byte_buffer.h"
#include "ingest/spool/fix_codec.h"
#include "ingest/spool/id_table.h"

#define DC_NO_RUN UINT32_MAX
#define DC_SPOOL_MEMORY_BYTES ((size_t)32 << 20)
/* Store 0 is the spool's own. The others are files that child processes wrote. */
#define DC_SPOOL_STORES 33

struct dc_spooled_drifter {
    const char *id;
    uint64_t fix_count;
    uint32_t first_run;
    uint32_t last_run;
};

struct dc_spool {
    const char *folder;
    struct dc_text_table ids;
    struct dc_spooled_drifter *drifters; /* numbered as `ids`, until the archive is sealed */
    size_t drifter_count;
    size_t drifter_capacity;
    struct dc_fix_run *runs;
    size_t run_count;
    size_t run_capacity;
    int files[DC_SPOOL_STORES]; /* owned; -1 for none */
    uint64_t written_bytes;     /* of store 0, which goes on in `tail` */
    struct dc_byte_buffer tail;
};

void dc_spool_init(struct dc_spool *spool, const char *folder);
void dc_spool_free(struct dc_spool *spool);

/* The number of a drifter, which is added if it is new. */
DC_MUST_CHECK enum dc_status dc_spool_drifter(struct dc_spool *spool, const char *id, size_t length,
                                              uint32_t *drifter, struct dc_error *error);

/* Adds a run to store 0, and gives the room for its bytes, to be filled before the next call. */
DC_MUST_CHECK enum dc_status dc_spool_add_run(struct dc_spool *spool, uint32_t drifter,
                                              struct dc_fix_run run, unsigned char **bytes,
                                              struct dc_error *error);

/* Adds a run whose bytes are in its store already. */
DC_MUST_CHECK enum dc_status dc_spool_link_run(struct dc_spool *spool, uint32_t drifter,
                                               struct dc_fix_run run, struct dc_error *error);

/* Moves what store 0 has in memory to its file. */
DC_MUST_CHECK enum dc_status dc_spool_flush(struct dc_spool *spool, struct dc_error *error);

/* Copies dc_run_bytes bytes. */
DC_MUST_CHECK enum dc_status dc_spool_read_run(const struct dc_spool *spool,
                                               const struct dc_fix_run *run, unsigned char *bytes,
                                               struct dc_error *error);

#endif
