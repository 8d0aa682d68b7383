#include "ingest/spool/spool.h"

#include "base/memory.h"
#include "ingest/files/temp_file.h"

#include <string.h>
#include <unistd.h>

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
    free(spool->segments);
    free(spool->tail.bytes);
}

enum dc_status dc_spool_drifter(struct dc_spool *spool, const char *id, size_t length,
                                uint32_t *drifter)
{
    DC_TRY(DC_RESERVE(spool->drifters, spool->drifter_capacity, spool->drifter_count + 1));
    DC_TRY(dc_string_set_add(&spool->ids, id, length, drifter));
    if (*drifter == spool->drifter_count)
        spool->drifters[spool->drifter_count++] = (struct dc_spooled_drifter){
            spool->ids.texts[*drifter], 0, DC_NO_SEGMENT, DC_NO_SEGMENT};
    return DC_OK;
}

enum dc_status dc_spool_add_stored(struct dc_spool *spool, uint32_t drifter,
                                   struct dc_segment segment)
{
    if (spool->segment_count == DC_NO_SEGMENT)
        return DC_ERROR_MEMORY;
    DC_TRY(DC_RESERVE(spool->segments, spool->segment_capacity, spool->segment_count + 1));
    uint32_t number = (uint32_t)spool->segment_count++;
    segment.next = DC_NO_SEGMENT;
    spool->segments[number] = segment;
    struct dc_spooled_drifter *owner = &spool->drifters[drifter];
    if (owner->first_segment == DC_NO_SEGMENT)
        owner->first_segment = number;
    else
        spool->segments[owner->last_segment].next = number;
    owner->last_segment = number;
    owner->fix_count += segment.count;
    return DC_OK;
}

void dc_spool_truncate(struct dc_spool *spool, size_t count)
{
    for (size_t i = 0; i < spool->drifter_count; i++) {
        struct dc_spooled_drifter *drifter = &spool->drifters[i];
        uint32_t *next = &drifter->first_segment;
        for (drifter->fix_count = 0; *next < count; next = &spool->segments[*next].next) {
            drifter->last_segment = *next;
            drifter->fix_count += spool->segments[*next].count;
        }
        *next = DC_NO_SEGMENT;
    }
    spool->segment_count = count;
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

enum dc_status dc_spool_add(struct dc_spool *spool, uint32_t drifter, struct dc_segment segment,
                            unsigned char **bytes, struct dc_error *error)
{
    if (spool->tail.size >= (spool->files[0] < 0 ? DC_SPOOL_MEMORY_BYTES : WRITE_BYTES))
        DC_TRY(dc_spool_flush(spool, error));
    segment.store = 0;
    segment.offset = spool->written_bytes + spool->tail.size;
    *bytes = dc_byte_buffer_extend(&spool->tail, dc_segment_bytes(&segment));
    return *bytes ? dc_spool_add_stored(spool, drifter, segment) : DC_ERROR_MEMORY;
}

enum dc_status dc_spool_read(const struct dc_spool *spool, const struct dc_segment *segment,
                             unsigned char *bytes, struct dc_error *error)
{
    if (segment->store != 0 || segment->offset < spool->written_bytes)
        return dc_temp_read(spool->folder, spool->files[segment->store], segment->offset, bytes,
                            dc_segment_bytes(segment), error);
    memcpy(bytes, spool->tail.bytes + (segment->offset - spool->written_bytes),
           dc_segment_bytes(segment));
    return DC_OK;
}
