#include "jobs/cluster/write_rows.h"

#include "base/memory.h"
#include "jobs/cluster/drifter_batches.h"
#include "jobs/cluster/subtrajectory_rows.h"

/* Of a window. Several for each thread even out drifters of very different lengths. */
enum {
    BATCH_COUNT = 12
};

struct stream {
    const struct dc_row_sink *sink;
    struct dc_window window;
    struct dc_row_maker *makers; /* for each thread */
    struct dc_stretch_batch *batches[2][BATCH_COUNT];
    size_t filling; /* the set of batches for this window; the other holds the one before */
};

static enum dc_status write_batches(const struct stream *stream, struct dc_error *error)
{
    for (size_t part = 0; part < BATCH_COUNT; part++) {
        struct dc_stretch_batch *batch = stream->batches[1 - stream->filling][part];
        if (batch)
            DC_TRY(dc_result_write_batch(stream->sink->writer, batch, error));
    }
    return DC_OK;
}

static enum dc_status fill_batch(struct stream *stream, size_t part, int thread,
                                 struct dc_error *error)
{
    const struct dc_window *window = &stream->window;
    struct dc_stretch_batch **batch = &stream->batches[stream->filling][part];
    size_t count = window->end - window->first;
    size_t end = window->first + count * (part + 1) / BATCH_COUNT;
    for (size_t entry = window->first + count * part / BATCH_COUNT; entry < end; entry++) {
        if (!*batch)
            DC_TRY(dc_stretch_batch_create(stream->sink->plan, batch, error));
        const struct dc_drifter *drifter;
        DC_TRY(dc_window_drifter(window, entry, thread, &drifter, error));
        DC_TRY(dc_stretch_rows_add(&stream->makers[thread], entry, drifter, *batch, error));
        if (stream->sink->map)
            dc_map_add_drifter(stream->sink->map, drifter);
    }
    return DC_OK;
}

static enum dc_status write_or_fill(void *stream, size_t task, int thread, struct dc_error *error)
{
    return task == 0 ? write_batches(stream, error) : fill_batch(stream, task - 1, thread, error);
}

/* The last window is empty, and its round writes the one before. */
static enum dc_status stream_windows(struct stream *stream, struct dc_error *error)
{
    struct dc_window *window = &stream->window;
    do {
        double share = (double)window->first / (double)DC_MAX(window->roster->count, 1);
        DC_TRY(dc_monitor_progress(window->workers->monitor, "writing", share, error));
        DC_TRY(dc_window_advance(window, error));
        DC_TRY(dc_parallel_for(dc_workers_loop(window->workers, NULL), 1 + BATCH_COUNT,
                               write_or_fill, stream, error));
        stream->filling = 1 - stream->filling;
    } while (window->first < window->end);
    return DC_OK;
}

enum dc_status dc_rows_stream(const struct dc_reading *reading, struct dc_workers *workers,
                              const struct dc_outcome *outcome, const struct dc_row_sink *sink,
                              struct dc_error *error)
{
    struct stream stream = {
        .sink = sink,
        .window = {.reading = reading, .workers = workers, .roster = &outcome->roster},
        .makers = dc_alloc((size_t)workers->count, sizeof *stream.makers),
    };
    if (!stream.makers)
        return DC_FAIL_MEMORY(error);
    for (int w = 0; w < workers->count; w++)
        stream.makers[w] = (struct dc_row_maker){.outcome = outcome,
                                                 .radius_km = sink->plan->radius_km,
                                                 .geometry = sink->geometry,
                                                 .worker = &workers->each[w],
                                                 .durations_s = sink->durations_s};
    enum dc_status status = stream_windows(&stream, error);
    for (size_t part = 0; part < BATCH_COUNT; part++) {
        dc_stretch_batch_free(stream.batches[0][part]);
        dc_stretch_batch_free(stream.batches[1][part]);
    }
    for (int w = 0; w < workers->count; w++)
        free(stream.makers[w].line);
    free(stream.makers);
    dc_window_free(&stream.window);
    return status;
}

enum dc_status dc_rows_serve(const struct dc_reading *reading, struct dc_workers *workers,
                             const struct dc_roster *roster, struct dc_error *error)
{
    struct dc_window window = {.reading = reading, .workers = workers, .roster = roster};
    enum dc_status status = DC_OK;
    while (status == DC_OK && window.end < roster->count)
        status = dc_window_advance(&window, error);
    dc_window_free(&window);
    return status;
}
