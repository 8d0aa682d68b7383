#include "base/parallel.h"

#include <stdatomic.h>

#ifdef _OPENMP
#include <omp.h>
#endif

struct shared {
    struct dc_loop loop;
    size_t count;
    dc_task *task;
    void *context;
    atomic_size_t next;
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

static void work(struct shared *shared, int worker)
{
    struct dc_error error;
    for (size_t index; (index = atomic_fetch_add(&shared->next, 1)) < shared->count;) {
        double share = (double)index / (double)shared->count;
        enum dc_status status =
            worker == 0 && shared->loop.stage
                ? dc_monitor_progress(shared->loop.monitor, shared->loop.stage, share, &error)
                : dc_monitor_check(shared->loop.monitor, &error);
        if (status == DC_OK)
            status = shared->task(shared->context, index, worker, &error);
        if (status != DC_OK)
            record_failure(shared, index, status, &error);
    }
}

enum dc_status dc_parallel_for(struct dc_loop loop, size_t count, dc_task *task, void *context,
                               struct dc_error *error)
{
    struct shared shared = {loop, count, task, context, 0, count, DC_OK, error};
#ifdef _OPENMP
    if (loop.threads > 1 && count > 1) {
#pragma omp parallel num_threads(loop.threads)
        work(&shared, omp_get_thread_num());
        return shared.status;
    }
#endif
    work(&shared, 0);
    return shared.status;
}
