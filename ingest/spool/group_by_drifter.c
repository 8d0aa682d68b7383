#include "ingest/spool/group_by_drifter.h"

#include "base/memory.h"

#include <string.h>

/* Input that comes drifter by drifter leaves in blocks that fit the processor's cache. */
#define GROUPED_FIXES ((size_t)16 << 10)
/* Interleaved input waits for runs of a good length. Among very many drifters it settles for
 * short ones, which still keep the index far smaller than the fixes. */
#define GOOD_RUN_FIXES 2048
#define USUAL_FIXES ((size_t)2 << 20)
#define SHORT_RUN_FIXES 16
#define MOST_FIXES ((size_t)16 << 20)

static enum dc_status count_new_fixes(struct dc_fix_block *block, size_t drifter_count,
                                      struct dc_error *error)
{
    size_t known = block->size_capacity;
    if (!DC_RESERVE(block->sizes, block->size_capacity, drifter_count))
        return DC_FAIL_MEMORY(error);
    memset(block->sizes + known, 0, (block->size_capacity - known) * sizeof *block->sizes);
    if (!DC_RESERVE(block->present, block->present_capacity, drifter_count))
        return DC_FAIL_MEMORY(error);
    const struct dc_fix *fixes = block->fixes;
    for (size_t first = block->counted, end = first; first < block->count; first = end) {
        uint32_t drifter = fixes[first].drifter;
        while (end < block->count && fixes[end].drifter == drifter)
            end++;
        block->changes += first > 0 && fixes[first - 1].drifter != drifter;
        if (block->sizes[drifter] == 0)
            block->present[block->present_count++] = drifter;
        block->sizes[drifter] += (uint32_t)(end - first);
    }
    block->counted = block->count;
    return DC_OK;
}

static bool is_grouped(const struct dc_fix_block *block)
{
    return block->changes < block->present_count;
}

static bool is_large_enough(const struct dc_fix_block *block)
{
    if (block->count < GROUPED_FIXES)
        return false;
    size_t mean_run = block->count / block->present_count;
    if (mean_run >= GOOD_RUN_FIXES || block->count >= MOST_FIXES)
        return true;
    return mean_run >= SHORT_RUN_FIXES && (is_grouped(block) || block->count >= USUAL_FIXES);
}

enum dc_status dc_block_reserve(struct dc_fix_block *block, struct dc_spool *spool,
                                struct dc_fix_run origin, struct dc_error *error)
{
    DC_TRY(count_new_fixes(block, spool->drifter_count, error));
    if (is_large_enough(block))
        DC_TRY(dc_block_flush(block, spool, origin, error));
    if (!DC_RESERVE(block->fixes, block->capacity, block->count + DC_BLOCK_STEP))
        return DC_FAIL_MEMORY(error);
    return DC_OK;
}

static enum dc_status spool_run(struct dc_spool *spool, struct dc_fix_run run,
                                const struct dc_fix *fixes, uint32_t count, struct dc_error *error)
{
    unsigned char *bytes = NULL;
    run.count = count;
    run.form = dc_run_choose_form(fixes, count);
    DC_TRY(dc_spool_add_run(spool, fixes[0].drifter, run, &bytes, error));
    dc_run_encode(&run, fixes, bytes);
    return DC_OK;
}

static enum dc_status flush_grouped(const struct dc_fix_block *block, struct dc_spool *spool,
                                    struct dc_fix_run origin, struct dc_error *error)
{
    for (size_t first = 0; first < block->count;) {
        uint32_t count = block->sizes[block->fixes[first].drifter];
        DC_TRY(spool_run(spool, origin, block->fixes + first, count, error));
        first += count;
    }
    return DC_OK;
}

/* A counting sort, which keeps each drifter's fixes in their order. */
static enum dc_status flush_interleaved(struct dc_fix_block *block, struct dc_spool *spool,
                                        struct dc_fix_run origin, struct dc_error *error)
{
    if (!DC_RESERVE(block->order, block->order_capacity, block->count))
        return DC_FAIL_MEMORY(error);
    uint32_t *places = block->sizes;
    uint32_t first = 0;
    for (size_t i = 0; i < block->present_count; i++) {
        uint32_t count = places[block->present[i]];
        places[block->present[i]] = first;
        first += count;
    }
    for (size_t i = 0; i < block->count; i++)
        block->order[places[block->fixes[i].drifter]++] = (uint32_t)i;
    first = 0;
    for (size_t i = 0; i < block->present_count; i++) {
        uint32_t count = places[block->present[i]] - first;
        if (!DC_RESERVE(block->gathered, block->gathered_capacity, count))
            return DC_FAIL_MEMORY(error);
        for (size_t fix = 0; fix < count; fix++)
            block->gathered[fix] = block->fixes[block->order[first++]];
        DC_TRY(spool_run(spool, origin, block->gathered, count, error));
    }
    return DC_OK;
}

enum dc_status dc_block_flush(struct dc_fix_block *block, struct dc_spool *spool,
                              struct dc_fix_run origin, struct dc_error *error)
{
    DC_TRY(count_new_fixes(block, spool->drifter_count, error));
    DC_TRY(is_grouped(block) ? flush_grouped(block, spool, origin, error)
                             : flush_interleaved(block, spool, origin, error));
    dc_block_clear(block);
    return DC_OK;
}

void dc_block_clear(struct dc_fix_block *block)
{
    for (size_t i = 0; i < block->present_count; i++)
        block->sizes[block->present[i]] = 0;
    block->count = block->counted = block->changes = block->present_count = 0;
}

void dc_block_free(struct dc_fix_block *block)
{
    free(block->fixes);
    free(block->present);
    free(block->sizes);
    free(block->order);
    free(block->gathered);
}
