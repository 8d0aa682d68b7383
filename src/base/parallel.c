#include "base/parallel.h"

#include <stdatomic.h>

#ifdef _OPENMP
#include <omp.h>
#endif

struct run {
    struct dc_loop loop;
    size_t count;
    dc_task *task;
    void *context;
    atomic_size_t next;
    size_t failed_index;
    enum dc_status status;
    struct dc_error *error;
};

static void record_failure(struct run *run, size_t index, enum dc_status status,
                           const struct dc_error *error)
{
    atomic_store(&run->next, run->count);
#ifdef _OPENMP
#pragma omp critical(dc_parallel_failure)
#endif
    if (index < run->failed_index) {
        run->failed_index = index;
        run->status = status;
        *run->error = *error;
    }
}

static void work(struct run *run, int worker)
{
    struct dc_error error;
    for (size_t index; (index = atomic_fetch_add(&run->next, 1)) < run->count;) {
        double share = (double)index / (double)run->count;
        enum dc_status status =
            worker == 0 && run->loop.stage
                ? dc_monitor_progress(run->loop.monitor, run->loop.stage, share, &error)
                : dc_monitor_check(run->loop.monitor, &error);
        if (status == DC_OK)
            status = run->task(run->context, index, worker, &error);
        if (status != DC_OK)
            record_failure(run, index, status, &error);
    }
}

enum dc_status dc_parallel_for(struct dc_loop loop, size_t count, dc_task *task, void *context,
                               struct dc_error *error)
{
    struct run run = {loop, count, task, context, 0, count, DC_OK, error};
#ifdef _OPENMP
    if (loop.threads > 1 && count > 1) {
#pragma omp parallel num_threads(loop.threads)
        work(&run, omp_get_thread_num());
        return run.status;
    }
#endif
    work(&run, 0);
    return run.status;
}
