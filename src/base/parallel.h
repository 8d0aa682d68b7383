/* The parallel loop, and the ordered map built on it. No other file starts OpenMP threads. Without
 * OpenMP they run serially. */
#ifndef DC_BASE_PARALLEL_H
#define DC_BASE_PARALLEL_H

#include "base/byte_buffer.h"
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

/* Appends the result for `index` to `made`, which holds earlier results too. */
typedef enum dc_status dc_make(void *context, size_t index, int worker, struct dc_byte_buffer *made,
                               struct dc_error *error);
/* `made` is aligned to 8 bytes, may be empty, and lasts for this call only. */
typedef enum dc_status dc_take(void *context, size_t index, struct dc_byte_view made,
                               struct dc_error *error);

/* Makes results 0 .. count - 1 in parallel, and takes them in that order on the calling thread.
 * About 12 MB of them wait at a time, or 2 MB for each thread if that is more. Later ones are made
 * meanwhile, so `take` must change nothing that `make` reads. Once a `make` has failed, some
 * earlier results may never be taken. */
DC_MUST_CHECK enum dc_status dc_parallel_map(struct dc_loop loop, size_t count, dc_make *make,
                                             dc_take *take, void *context, struct dc_error *error);

#endif
