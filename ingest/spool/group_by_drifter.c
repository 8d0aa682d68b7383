/* Groups fixes by drifter on their way to the spool. */
#include "ingest/spool/spool.h"

#include "base/memory.h"

#include <string.h>

/* The sizes are guesses, and change no result. Input that comes drifter by drifter leaves in
 * batches that fit the processor's cache. */
#define GROUPED_FIXES ((size_t)16 << 10)
/* Interleaved input waits for segments of a good length. Among very many drifters it settles for
 * short ones, since each segment costs a read whenever its drifter is loaded. */
#define GOOD_SEGMENT_FIXES 2048
#define USUAL_FIXES ((size_t)2 << 20)
#define SHORT_SEGMENT_FIXES 16
#define MOST_FIXES ((size_t)16 << 20)

static enum dc_status count_new_fixes(struct dc_fix_batch *batch, size_t drifter_count)
{
    size_t known = batch->size_capacity;
    DC_TRY(DC_RESERVE(batch->sizes, batch->size_capacity, drifter_count));
    memset(batch->sizes + known, 0, (batch->size_capacity - known) * sizeof *batch->sizes);
    DC_TRY(DC_RESERVE(batch->present, batch->present_capacity, drifter_count));
    const struct dc_fix *fixes = batch->fixes;
    for (size_t first = batch->counted, end = first; first < batch->count; first = end) {
        uint32_t drifter = fixes[first].drifter;
        while (end < batch->count && fixes[end].drifter == drifter)
            end++;
        batch->changes += first > 0 && fixes[first - 1].drifter != drifter;
        if (batch->sizes[drifter] == 0)
            batch->present[batch->present_count++] = drifter;
        batch->sizes[drifter] += (uint32_t)(end - first);
    }
    batch->counted = batch->count;
    return DC_OK;
}

static bool is_grouped(const struct dc_fix_batch *batch)
{
    return batch->changes < batch->present_count;
}

static bool is_large_enough(const struct dc_fix_batch *batch)
{
    if (batch->count < GROUPED_FIXES)
        return false;
    size_t mean_segment = batch->count / batch->present_count;
    if (mean_segment >= GOOD_SEGMENT_FIXES || batch->count >= MOST_FIXES)
        return true;
    return mean_segment >= SHORT_SEGMENT_FIXES &&
           (is_grouped(batch) || batch->count >= USUAL_FIXES);
}

enum dc_status dc_fix_batch_reserve(struct dc_fix_batch *batch, struct dc_spool *spool,
                                    struct dc_segment origin, struct dc_error *error)
{
    DC_TRY(count_new_fixes(batch, spool->drifter_count));
    if (is_large_enough(batch))
        DC_TRY(dc_fix_batch_flush(batch, spool, origin, error));
    size_t needed = batch->count + DC_FIX_BATCH_STEP;
    DC_TRY(DC_RESERVE(batch->fixes, batch->capacity, needed));
    DC_TRY(DC_RESERVE(batch->values, batch->value_capacity, needed * origin.value_count));
    return DC_OK;
}

static enum dc_status spool_segment(struct dc_spool *spool, struct dc_segment segment,
                                    const struct dc_fix *fixes, const double *values,
                                    uint32_t count, struct dc_error *error)
{
    unsigned char *bytes = NULL;
    segment.count = count;
    segment.form = (uint8_t)dc_segment_choose_form(fixes, count);
    DC_TRY(dc_spool_add(spool, fixes[0].drifter, segment, &bytes, error));
    dc_segment_encode(&segment, fixes, values, bytes);
    return DC_OK;
}

static enum dc_status flush_grouped(const struct dc_fix_batch *batch, struct dc_spool *spool,
                                    struct dc_segment origin, struct dc_error *error)
{
    for (size_t first = 0; first < batch->count;) {
        uint32_t count = batch->sizes[batch->fixes[first].drifter];
        DC_TRY(spool_segment(spool, origin, batch->fixes + first,
                             batch->values + first * origin.value_count, count, error));
        first += count;
    }
    return DC_OK;
}

/* A counting sort, which keeps each drifter's fixes in their order. */
static enum dc_status flush_interleaved(struct dc_fix_batch *batch, struct dc_spool *spool,
                                        struct dc_segment origin, struct dc_error *error)
{
    DC_TRY(DC_RESERVE(batch->order, batch->order_capacity, batch->count));
    uint32_t *places = batch->sizes;
    uint32_t first = 0;
    for (size_t i = 0; i < batch->present_count; i++) {
        uint32_t count = places[batch->present[i]];
        places[batch->present[i]] = first;
        first += count;
    }
    for (size_t i = 0; i < batch->count; i++)
        batch->order[places[batch->fixes[i].drifter]++] = (uint32_t)i;
    first = 0;
    for (size_t i = 0; i < batch->present_count; i++) {
        uint32_t count = places[batch->present[i]] - first;
        size_t width = origin.value_count;
        DC_TRY(DC_RESERVE(batch->gathered, batch->gathered_capacity, count));
        DC_TRY(DC_RESERVE(batch->gathered_values, batch->gathered_value_capacity, count * width));
        for (size_t fix = 0; fix < count; fix++) {
            size_t from = batch->order[first++];
            batch->gathered[fix] = batch->fixes[from];
            for (size_t k = 0; k < width; k++)
                batch->gathered_values[fix * width + k] = batch->values[from * width + k];
        }
        DC_TRY(spool_segment(spool, origin, batch->gathered, batch->gathered_values, count, error));
    }
    return DC_OK;
}

enum dc_status dc_fix_batch_flush(struct dc_fix_batch *batch, struct dc_spool *spool,
                                  struct dc_segment origin, struct dc_error *error)
{
    DC_TRY(count_new_fixes(batch, spool->drifter_count));
    DC_TRY(is_grouped(batch) ? flush_grouped(batch, spool, origin, error)
                             : flush_interleaved(batch, spool, origin, error));
    dc_fix_batch_clear(batch);
    return DC_OK;
}

void dc_fix_batch_clear(struct dc_fix_batch *batch)
{
    for (size_t i = 0; i < batch->present_count; i++)
        batch->sizes[batch->present[i]] = 0;
    batch->count = batch->counted = batch->changes = batch->present_count = 0;
}

void dc_fix_batch_free(struct dc_fix_batch *batch)
{
    free(batch->fixes);
    free(batch->present);
    free(batch->sizes);
    free(batch->order);
    free(batch->gathered);
    free(batch->values);
    free(batch->gathered_values);
}
