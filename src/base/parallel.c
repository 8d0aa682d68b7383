#include "base/parallel.h"

#include "base/memory.h"

#include <stdatomic.h>
#include <stdint.h>

#ifdef _OPENMP
#include <omp.h>
#endif

/* A map runs in waves, each of which is taken while the next is made. A wave ends at so many bytes
 * for each thread that waiting for its last result costs little. It is never smaller than what the
 * writer of NetCDF files deflates at once, or the other threads would wait for that. */
#define WAVE_BYTES_PER_THREAD ((size_t)1 << 20)
#define LEAST_WAVE_BYTES ((size_t)6 << 20)

/* A worker's results lie in the order of their indexes, each behind such a head. */
struct head {
    size_t index, size;
};

struct results {
    struct dc_byte_buffer making, made;
    size_t taken_bytes;
    char apart[128]; /* keeps the next thread off these cache lines */
};

struct shared {
    struct dc_loop loop;
    size_t count;
    dc_task *task; /* NULL in a map */
    dc_make *make;
    dc_take *take;
    void *context;
    struct results *results; /* of each worker */
    size_t taken, made;      /* the indexes from `taken` up to `made` wait to be taken */
    atomic_size_t next, wave_bytes;
    size_t failed_index;
    enum dc_status status;
    struct dc_error *error;
};

static void record_failure(struct shared *shared, size_t index, enum dc_status status,
                           const struct dc_error *error)
{
    atomic_store(&shared->next, shared->count);
#ifdef _OPENMP
#pragma omp critical(dc_parallel_failure)
#endif
    if (index < shared->failed_index) {
        shared->failed_index = index;
        shared->status = status;
        *shared->error = *error;
    }
}

static enum dc_status report(const struct shared *shared, int worker, size_t index,
                             struct dc_error *error)
{
    struct dc_loop loop = shared->loop;
    return worker == 0 && loop.stage
               ? dc_monitor_progress(loop.monitor, loop.stage,
                                     (double)index / (double)shared->count, error)
               : dc_monitor_check(loop.monitor, error);
}

static enum dc_status make_result(struct shared *shared, size_t index, int worker,
                                  struct dc_error *error)
{
    struct dc_byte_buffer *making = &shared->results[worker].making;
    size_t start = making->size;
    DC_TRY(DC_ALLOCATED(dc_pack_blank(making, sizeof(struct head))));
    DC_TRY(shared->make(shared->context, index, worker, making, error));
    *(struct head *)(void *)(making->bytes + start) =
        (struct head){index, making->size - start - sizeof(struct head)};
    DC_TRY(dc_pack_padding(making));
    atomic_fetch_add(&shared->wave_bytes, making->size - start);
    return DC_OK;
}

static enum dc_status take_wave(struct shared *shared, struct dc_error *error)
{
    for (int worker = 0; shared->taken < shared->made;
         worker = (worker + 1) % shared->loop.threads) {
        struct results *results = &shared->results[worker];
        while (results->taken_bytes < results->made.size) {
            const struct head *head = (const void *)(results->made.bytes + results->taken_bytes);
            if (head->index != shared->taken)
                break;
            DC_TRY(report(shared, 0, DC_MIN(atomic_load(&shared->next), shared->count), error));
            DC_TRY(shared->take(shared->context, shared->taken,
                                (struct dc_byte_view){head + 1, head->size}, error));
            results->taken_bytes += sizeof *head + (head->size + 7) / 8 * 8;
            shared->taken++;
        }
    }
    return DC_OK;
}

static void work(struct shared *shared, int worker)
{
    struct dc_error error;
    enum dc_status status = worker == 0 ? take_wave(shared, &error) : DC_OK;
    size_t index = worker == 0 ? shared->taken : 0, threads = (size_t)shared->loop.threads;
    size_t most_bytes = threads > 1 ? DC_MAX(WAVE_BYTES_PER_THREAD * threads, LEAST_WAVE_BYTES)
                                    : WAVE_BYTES_PER_THREAD;
    while (status == DC_OK && atomic_load(&shared->wave_bytes) < most_bytes &&
           (index = atomic_fetch_add(&shared->next, 1)) < shared->count) {
        status = report(shared, worker, index, &error);
        DC_THEN(status, shared->task ? shared->task(shared->context, index, worker, &error)
                                     : make_result(shared, index, worker, &error));
    }
    if (status != DC_OK)
        record_failure(shared, index, status, &error);
}

static enum dc_status work_on_all_threads(struct shared *shared)
{
    /* The other threads may do all the tasks, so the stage is reported before they start. */
    if (shared->count > 0)
        DC_TRY(report(shared, 0, shared->made, shared->error));
    shared->failed_index = SIZE_MAX;
#ifdef _OPENMP
    if (shared->loop.threads > 1 && shared->count > 1) {
#pragma omp parallel num_threads(shared->loop.threads)
        work(shared, omp_get_thread_num());
        return shared->status;
    }
#endif
    work(shared, 0);
    return shared->status;
}

enum dc_status dc_parallel_for(struct dc_loop loop, size_t count, dc_task *task, void *context,
                               struct dc_error *error)
{
    loop.threads = DC_MAX(loop.threads, 1);
    return work_on_all_threads(&(struct shared){
        .loop = loop, .count = count, .task = task, .context = context, .error = error});
}

enum dc_status dc_parallel_map(struct dc_loop loop, size_t count, dc_make *make, dc_take *take,
                               void *context, struct dc_error *error)
{
    loop.threads = DC_MAX(loop.threads, 1);
    struct results *all = dc_alloc_zero((size_t)loop.threads, sizeof *all);
    DC_TRY(DC_ALLOCATED(all));
    struct shared shared = {.loop = loop,
                            .count = count,
                            .make = make,
                            .take = take,
                            .context = context,
                            .results = all,
                            .error = error};
    enum dc_status status = DC_OK;
    while (status == DC_OK && shared.taken < count) {
        status = work_on_all_threads(&shared);
        shared.made = DC_MIN(atomic_load(&shared.next), count);
        atomic_store(&shared.wave_bytes, 0);
        for (struct results *own = all; own < all + loop.threads; own++)
            *own = (struct results){.making = {own->made.bytes, 0, own->made.capacity},
                                    .made = own->making};
    }
    for (struct results *own = all; own < all + loop.threads; own++) {
        free(own->making.bytes);
        free(own->made.bytes);
    }
    free(all);
    return status;
}
