#include "cover/ranks_map.h"

#include "base/memory.h"
#include "ranks/comm.h"

/* Ranks must agree on the waves, whatever their threads. */
enum {
    SHARED_WAVE_TASKS = 128, /* of one rank: a few for each thread of a large node */
    OWN_WAVES = 16           /* so only a sixteenth of the results is held twice */
};

struct wave {
    struct dc_ranks_map map;
    size_t first;
    struct dc_byte_buffer made;
};

static enum dc_status make(void *context, size_t index, int worker, struct dc_byte_buffer *made,
                           struct dc_error *error)
{
    const struct wave *wave = context;
    return wave->map.make(wave->map.context, wave->first + index, worker, made, error);
}

/* One process takes each result at once. Ranks collect theirs until the wave is exchanged. */
static enum dc_status keep(void *context, size_t index, struct dc_byte_view made,
                           struct dc_error *error)
{
    (void)index;
    (void)error;
    struct wave *wave = context;
    return dc_comm_size(wave->map.comm) == 1 ? wave->map.take(wave->map.context, made)
                                             : dc_pack(&wave->made, made.bytes, made.size);
}

/* Cuts the tasks into `slices`. This rank makes slice `first`, and then every `step`th. */
static enum dc_status map_slices(struct dc_ranks_map map, size_t count, size_t slices, size_t first,
                                 size_t step, struct dc_error *error)
{
    struct wave wave = {.map = map};
    if (dc_comm_size(map.comm) == 1)
        return dc_parallel_map(map.loop, count, make, keep, &wave, error);
    struct dc_loop unreported = {map.loop.threads, map.loop.monitor, NULL};
    enum dc_status status = DC_OK;
    for (size_t slice = first; status == DC_OK && slice < slices; slice += step) {
        struct dc_received all = {0};
        wave.first = count * slice / slices;
        wave.made.size = 0;
        if (map.loop.stage)
            status = dc_monitor_progress(map.loop.monitor, map.loop.stage,
                                         (double)slice / (double)slices, error);
        DC_THEN(status, dc_parallel_map(unreported, count * (slice + 1) / slices - wave.first, make,
                                        keep, &wave, error));
        DC_THEN(status, dc_comm_all_gather(map.comm, dc_byte_buffer_view(&wave.made), &all, error));
        DC_THEN(status, map.take(map.context, dc_received_all(&all, map.comm)));
        dc_received_free(&all);
    }
    free(wave.made.bytes);
    return status;
}

enum dc_status dc_map_shared(struct dc_ranks_map map, size_t count, struct dc_error *error)
{
    size_t ranks = (size_t)dc_comm_size(map.comm), waves = count / ranks / SHARED_WAVE_TASKS + 1;
    return map_slices(map, count, waves * ranks, (size_t)dc_comm_rank(map.comm), ranks, error);
}

enum dc_status dc_map_own(struct dc_ranks_map map, size_t count, struct dc_error *error)
{
    return map_slices(map, count, OWN_WAVES, 0, 1, error);
}
