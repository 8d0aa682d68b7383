#include "base/records.h"

#include "base/memory.h"
#include "base/temp_file.h"

#include <unistd.h>

/* A write this large makes the cost of the call negligible. */
#define WRITE_BYTES ((size_t)1 << 18)

enum {
    WORD_BYTES = 8 /* what packing pads to */
};

struct dc_record_place {
    uint64_t offset;
    uint32_t words, shelf;
};

/* What one thread has written: a file, which goes on in `tail`. */
struct dc_shelf {
    bool is_open;
    int descriptor;
    uint64_t written_bytes;
    size_t draft_start; /* in the tail */
    struct dc_byte_buffer tail, read;
    char apart[128]; /* keeps the next thread off these cache lines */
};

enum dc_status dc_records_create(struct dc_records *records, size_t count, int threads,
                                 struct dc_storage storage)
{
    *records = (struct dc_records){count, storage, dc_alloc_zero(count, sizeof *records->places),
                                   dc_alloc_zero((size_t)threads, sizeof *records->shelves), 0};
    DC_TRY(DC_ALLOCATED(records->places && records->shelves));
    records->shelf_count = threads;
    return DC_OK;
}

void dc_records_free(struct dc_records *records)
{
    for (int i = 0; i < records->shelf_count; i++) {
        struct dc_shelf *shelf = &records->shelves[i];
        if (shelf->is_open)
            (void)close(shelf->descriptor);
        free(shelf->tail.bytes);
        free(shelf->read.bytes);
    }
    free(records->shelves);
    free(records->places);
    *records = (struct dc_records){0};
}

struct dc_byte_buffer *dc_records_draft(const struct dc_records *records, int thread)
{
    return &records->shelves[thread].tail;
}

/* Records are put in about the order of their numbers, so the last one tells what all will need. */
static enum dc_status flush(const struct dc_records *records, struct dc_shelf *shelf, size_t last,
                            struct dc_error *error)
{
    const char *folder = records->storage.folder;
    if (!shelf->is_open)
        DC_TRY(dc_temp_create(folder, &shelf->descriptor, NULL, error));
    shelf->is_open = true;
    int cause = dc_write_all(shelf->descriptor, shelf->tail.bytes, shelf->tail.size);
    shelf->written_bytes += shelf->tail.size;
    if (cause != 0)
        return dc_temp_fail(folder, "write", cause,
                            (double)shelf->written_bytes * records->shelf_count *
                                (double)records->count / (double)(last + 1),
                            error);
    shelf->tail.size = 0;
    if (shelf->tail.capacity > 4 * WRITE_BYTES) {
        free(shelf->tail.bytes);
        shelf->tail = (struct dc_byte_buffer){0};
    }
    return DC_OK;
}

enum dc_status dc_records_put(const struct dc_records *records, size_t record, int thread,
                              struct dc_error *error)
{
    struct dc_shelf *shelf = &records->shelves[thread];
    size_t words = (shelf->tail.size - shelf->draft_start) / WORD_BYTES;
    if (words != (uint32_t)words)
        return DC_ERROR_MEMORY;
    records->places[record] = (struct dc_record_place){shelf->written_bytes + shelf->draft_start,
                                                       (uint32_t)words, (uint32_t)thread};
    size_t most_bytes = records->storage.held_bytes / (size_t)records->shelf_count;
    if (records->storage.folder &&
        shelf->tail.size > (shelf->is_open ? DC_MIN(WRITE_BYTES, most_bytes) : most_bytes))
        DC_TRY(flush(records, shelf, record, error));
    shelf->draft_start = shelf->tail.size;
    return DC_OK;
}

enum dc_status dc_records_get(const struct dc_records *records, size_t record, int thread,
                              struct dc_byte_view *bytes, struct dc_error *error)
{
    struct dc_record_place place = records->places[record];
    const struct dc_shelf *shelf = &records->shelves[place.shelf];
    *bytes = (struct dc_byte_view){NULL, (size_t)place.words * WORD_BYTES};
    if (place.words == 0)
        return DC_OK;
    if (place.offset >= shelf->written_bytes) {
        bytes->bytes = shelf->tail.bytes + (place.offset - shelf->written_bytes);
        return DC_OK;
    }
    struct dc_byte_buffer *read = &records->shelves[thread].read;
    DC_TRY(DC_RESERVE(read->bytes, read->capacity, bytes->size));
    bytes->bytes = read->bytes;
    return dc_temp_read(records->storage.folder, shelf->descriptor, place.offset, read->bytes,
                        bytes->size, error);
}
