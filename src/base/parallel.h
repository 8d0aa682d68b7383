/* The one parallel loop. No other file starts OpenMP threads. Without OpenMP it runs serially. */
#ifndef DC_BASE_PARALLEL_H
#define DC_BASE_PARALLEL_H

#include "base/monitor.h"

#include <stddef.h>

/* `worker` is below the number of threads, and no two running tasks share it. */
typedef enum dc_status dc_task(void *context, size_t index, int worker, struct dc_error *error);

struct dc_loop {
    int threads;
    const struct dc_monitor *monitor;
    const char *stage; /* NULL: report no progress */
};

/* Runs tasks 0 .. count - 1, starting them in that order. If several fail, the error is that of
 * the lowest index, so it does not depend on the threads. Worker 0 is the calling thread. */
DC_MUST_CHECK enum dc_status dc_parallel_for(struct dc_loop loop, size_t count, dc_task *task,
                                             void *context, struct dc_error *error);

#endif
