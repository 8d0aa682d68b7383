/* Numbered records of bytes, which stay in memory while they are few and then go to temporary files
 * with no name. Threads may write different records at once, or read any, but not do both. */
#ifndef DC_BASE_RECORDS_H
#define DC_BASE_RECORDS_H

#include "base/byte_buffer.h"

#include <stdint.h>

struct dc_storage {
    const char *folder; /* NULL: all stays in memory */
    size_t held_bytes;  /* beyond these, the records go to the folder */
};

/* All zeros has no records. */
struct dc_records {
    size_t count;
    struct dc_storage storage;
    struct dc_record_place *places;
    struct dc_shelf *shelves; /* of each thread */
    int shelf_count;
};

/* The records start empty. Free `records` whatever the status. */
DC_MUST_CHECK enum dc_status dc_records_create(struct dc_records *records, size_t count,
                                               int threads, struct dc_storage storage);
void dc_records_free(struct dc_records *records);

/* To write a record, pack it into the thread's draft and then put it. */
struct dc_byte_buffer *dc_records_draft(const struct dc_records *records, int thread);
DC_MUST_CHECK enum dc_status dc_records_put(const struct dc_records *records, size_t record,
                                            int thread, struct dc_error *error);

/* The bytes last until that thread gets another. */
DC_MUST_CHECK enum dc_status dc_records_get(const struct dc_records *records, size_t record,
                                            int thread, struct dc_byte_view *bytes,
                                            struct dc_error *error);

#endif
