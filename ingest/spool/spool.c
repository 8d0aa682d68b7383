#include "ingest/spool/spool.h"

#include "base/memory.h"
#include "ingest/spool/temp_file.h"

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
    dc_text_table_free(&spool->ids);
    free(spool->drifters);
    free(spool->runs);
    free(spool->tail.bytes);
}

enum dc_status dc_spool_drifter(struct dc_spool *spool, const char *id, size_t length,
                                uint32_t *drifter, struct dc_error *error)
{
    if (!DC_RESERVE(spool->drifters, spool->drifter_capacity, spool->drifter_count + 1))
        return DC_FAIL_MEMORY(error);
    DC_TRY(dc_text_table_add(&spool->ids, id, length, drifter, error));
    if (*drifter == spool->drifter_count)
        spool->drifters[spool->drifter_count++] =
            (struct dc_spooled_drifter){spool->ids.texts[*drifter], 0, DC_NO_RUN, DC_NO_RUN};
    return DC_OK;
}

enum dc_status dc_spool_link_run(struct dc_spool *spool, uint32_t drifter, struct dc_fix_run run,
                                 struct dc_error *error)
{
    if (spool->run_count == DC_NO_RUN ||
        !DC_RESERVE(spool->runs, spool->run_capacity, spool->run_count + 1))
        return DC_FAIL_MEMORY(error);
    uint32_t number = (uint32_t)spool->run_count++;
    run.next = DC_NO_RUN;
    spool->runs[number] = run;
    struct dc_spooled_drifter *owner = &spool->drifters[drifter];
    if (owner->first_run == DC_NO_RUN)
        owner->first_run = number;
    else
        spool->runs[owner->last_run].next = number;
    owner->last_run = number;
    owner->fix_count += run.count;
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

enum dc_status dc_spool_add_run(struct dc_spool *spool, uint32_t drifter, struct dc_fix_run run,
                                unsigned char **bytes, struct dc_error *error)
{
    if (spool->tail.size >= (spool->files[0] < 0 ? DC_SPOOL_MEMORY_BYTES : WRITE_BYTES))
        DC_TRY(dc_spool_flush(spool, error));
    run.store = 0;
    run.offset = spool->written_bytes + spool->tail.size;
    *bytes = dc_byte_buffer_extend(&spool->tail, dc_run_bytes(&run));
    return *bytes ? dc_spool_link_run(spool, drifter, run, error) : DC_FAIL_MEMORY(error);
}

enum dc_status dc_spool_read_run(const struct dc_spool *spool, const struct dc_fix_run *run,
                                 unsigned char *bytes, struct dc_error *error)
{
    if (run->store != 0 || run->offset < spool->written_bytes)
        return dc_temp_read(spool->folder, spool->files[run->store], run->offset, bytes,
                            dc_run_bytes(run), error);
    memcpy(bytes, spool->tail.bytes + (run->offset - spool->written_bytes), dc_run_bytes(run));
    return DC_OK;
}
