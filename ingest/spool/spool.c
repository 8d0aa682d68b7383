#include "ingest/spool/spool.h"

#include "base/memory.h"
#include "base/temp_file.h"

#include <string.h>
#include <unistd.h>

/* Once the spool has a file, it writes this much at a time. The size changes no result. */
#define WRITE_BYTES ((size_t)1 << 20)

void dc_spool_init(struct dc_spool *spool, const char *folder)
{
    *spool = (struct dc_spool){.folder = folder};
    for (size_t store = 0; store < DC_SPOOL_STORES; store++)
        spool->files[store] = -1;
}

void dc_spool_free(struct dc_spool *spool)
{
    for (size_t store = 0; store < DC_SPOOL_STORES; store++)
        if (spool->files[store] >= 0)
            (void)close(spool->files[store]);
    dc_string_set_free(&spool->ids);
    free(spool->drifters);
    free(spool->tail.bytes);
}

enum dc_status dc_spool_drifter(struct dc_spool *spool, const char *id, size_t length,
                                uint32_t *drifter)
{
    DC_TRY(DC_RESERVE(spool->drifters, spool->drifter_capacity, spool->drifter_count + 1));
    DC_TRY(dc_string_set_add(&spool->ids, id, length, drifter));
    if (*drifter == spool->drifter_count)
        spool->drifters[spool->drifter_count++] =
            (struct dc_spooled_drifter){.id = spool->ids.texts[*drifter]};
    return DC_OK;
}

enum dc_status dc_spool_flush(struct dc_spool *spool, struct dc_error *error)
{
    struct dc_byte_buffer *tail = &spool->tail;
    if (spool->files[0] < 0)
        DC_TRY(dc_temp_create(spool->folder, &spool->files[0], NULL, error));
    DC_TRY(dc_temp_append(spool->folder, spool->files[0], tail->bytes, tail->size, error));
    spool->written_bytes += tail->size;
    tail->size = 0;
    if (tail->capacity > 4 * WRITE_BYTES) {
        free(tail->bytes);
        *tail = (struct dc_byte_buffer){0};
    }
    return DC_OK;
}

static size_t stored_bytes(const struct dc_segment *segment)
{
    return dc_segment_bytes(segment) + segment->link_count * sizeof *segment;
}

enum dc_status dc_spool_add(struct dc_spool *spool, uint32_t drifter, struct dc_segment segment,
                            unsigned char **bytes, struct dc_error *error)
{
    struct dc_spooled_drifter *owner = &spool->drifters[drifter];
    if (spool->tail.size >= (spool->files[0] < 0 ? DC_SPOOL_MEMORY_BYTES : WRITE_BYTES))
        DC_TRY(dc_spool_flush(spool, error));
    segment.store = 0;
    segment.offset = dc_spool_size(spool);
    /* A segment with no fixes is a join, whose first link the caller fills in. */
    segment.link_count = (uint8_t)((segment.count == 0) + dc_spooled_has_fixes(owner));
    size_t size = stored_bytes(&segment);
    DC_TRY(DC_ALLOCATED(*bytes = dc_byte_buffer_extend(&spool->tail, size)));
    if (dc_spooled_has_fixes(owner))
        memcpy(*bytes + size - sizeof segment, &owner->latest, sizeof segment);
    owner->latest = segment;
    return DC_OK;
}

enum dc_status dc_spool_adopt(struct dc_spool *spool, uint32_t drifter, struct dc_segment segment,
                              struct dc_error *error)
{
    unsigned char *link = (unsigned char *)&spool->drifters[drifter].latest;
    if (dc_spooled_has_fixes(&spool->drifters[drifter]))
        DC_TRY(dc_spool_add(spool, drifter, (struct dc_segment){0}, &link, error));
    memcpy(link, &segment, sizeof segment);
    return DC_OK;
}

static enum dc_status read_store(const struct dc_spool *spool, size_t store, uint64_t offset,
                                 void *bytes, size_t size, struct dc_error *error)
{
    if (store != 0 || offset < spool->written_bytes)
        return dc_temp_read(spool->folder, spool->files[store], offset, bytes, size, error);
    memcpy(bytes, spool->tail.bytes + (offset - spool->written_bytes), size);
    return DC_OK;
}

enum dc_status dc_spool_take_back(struct dc_spool *spool, uint64_t size, struct dc_error *error)
{
    for (size_t i = 0; size < dc_spool_size(spool) && i < spool->drifter_count; i++) {
        struct dc_segment *latest = &spool->drifters[i].latest;
        while (latest->count > 0 && latest->offset >= size) {
            struct dc_segment before = {0};
            if (latest->link_count > 0)
                DC_TRY(read_store(spool, 0, latest->offset + dc_segment_bytes(latest), &before,
                                  sizeof before, error));
            *latest = before;
        }
    }
    return DC_OK;
}

/* The segments of one slice lie in one store, in the order in which they were read. */
static int compare_segments(const void *first, const void *second)
{
    const struct dc_segment *a = first, *b = second;
    if (a->input != b->input)
        return DC_ORDER(a->input, b->input);
    return a->slice != b->slice ? DC_ORDER(a->slice, b->slice) : DC_ORDER(a->offset, b->offset);
}

enum dc_status dc_spool_gather(const struct dc_spool *spool, size_t drifter,
                               struct dc_gathered *gathered, struct dc_error *error)
{
    gathered->count = gathered->fix_count = gathered->bytes.size = 0;
    DC_TRY(DC_RESERVE(gathered->items, gathered->capacity, 1));
    gathered->items[0].segment = spool->drifters[drifter].latest;
    /* The items from `next` up to `end` are links that are still to be followed. */
    for (size_t next = 0, end = dc_spooled_has_fixes(&spool->drifters[drifter]); next < end;
         next++) {
        struct dc_segment segment = gathered->items[next].segment;
        size_t place = gathered->bytes.size, size = stored_bytes(&segment);
        unsigned char *bytes = dc_byte_buffer_extend(&gathered->bytes, size);
        DC_TRY(DC_ALLOCATED(bytes));
        DC_TRY(read_store(spool, segment.store, segment.offset, bytes, size, error));
        DC_TRY(DC_RESERVE(gathered->items, gathered->capacity, end + segment.link_count));
        for (; segment.link_count > 0; segment.link_count--) {
            struct dc_segment *link = &gathered->items[end++].segment;
            memcpy(link, bytes + size - segment.link_count * sizeof *link, sizeof *link);
            /* To a child process, its own file was store 0. */
            link->store = segment.store > 0 ? segment.store : link->store;
        }
        if (segment.count > 0)
            gathered->items[gathered->count++] = (struct dc_gathered_segment){segment, place};
        gathered->fix_count += segment.count;
    }
    if (gathered->count > 1)
        qsort(gathered->items, gathered->count, sizeof *gathered->items, compare_segments);
    return DC_OK;
}

void dc_gathered_free(struct dc_gathered *gathered)
{
    free(gathered->items);
    free(gathered->bytes.bytes);
}
