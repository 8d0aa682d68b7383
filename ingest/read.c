/* Cuts the inputs into pieces, shares them out among the ranks, and reads this rank's share. */
#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "base/temp_file.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* Older PROJ cannot share its open database with a child, so these are read by one process. */
#define GDAL_EXTENSIONS                                                                            \
    " .gpkg .shp .geojson .json .geojsonl .gpx .kml .fgb .sqlite .parquet .pq .geoparquet "        \
    ".feather .arrow "

/* Both are guesses. Opening a NetCDF-4 file is taken to cost as much as inflating this much. */
#define OPENING_BYTES 200e3
/* Less work than this does not pay for a slice or a process of its own. */
#define LEAST_TASK_BYTES 2e6

struct plan {
    struct dc_input_piece *pieces;
    size_t count;
    size_t capacity;
    double weight;
    bool has_pipe;
    bool uses_gdal;
};

static double weight_of(const struct dc_input *input)
{
    return (double)input->bytes + OPENING_BYTES;
}

static size_t count_tasks(double weight, size_t most)
{
    return (size_t)DC_MAX(1, DC_MIN(weight / LEAST_TASK_BYTES, (double)most));
}

/* A file is sliced only if it is over a quarter of one worker's share. Smaller ones can be shared
 * out evenly as they are. */
static enum dc_status cut_pieces(const struct dc_input_list *files, size_t workers,
                                 struct plan *plan, struct dc_error *error)
{
    double total = 0;
    for (size_t input = 0; input < files->count; input++)
        total += weight_of(&files->items[input]);
    for (size_t input = 0; input < files->count; input++) {
        double weight = weight_of(&files->items[input]);
        size_t slices = 4 * weight * (double)workers > total ? count_tasks(weight, workers) : 1;
        bool can_slice = false;
        if (slices > 1)
            DC_TRY(dc_input_can_slice(&files->items[input], &can_slice, error));
        slices = can_slice ? slices : 1;
        DC_TRY(DC_RESERVE(plan->pieces, plan->capacity, plan->count + slices));
        for (size_t slice = 0; slice < slices; slice++)
            plan->pieces[plan->count++] =
                (struct dc_input_piece){input, slice, slices, weight / (double)slices};
    }
    return DC_OK;
}

/* Each piece in turn goes to the share that has least so far (list scheduling, Graham 1966). */
static enum dc_status keep_share(const struct dc_input_list *files, struct dc_share share,
                                 struct plan *plan)
{
    double *loads = dc_alloc_zero(share.count, sizeof *loads);
    DC_TRY(DC_ALLOCATED(loads));
    size_t kept = 0;
    for (size_t i = 0; i < plan->count; i++) {
        struct dc_input_piece piece = plan->pieces[i];
        bool is_pipe = files->items[piece.input].kind == DC_INPUT_PIPE;
        size_t owner = 0;
        for (size_t other = 1; other < share.count && !is_pipe; other++)
            owner = loads[other] < loads[owner] ? other : owner;
        loads[owner] += piece.weight;
        if (owner == share.index) {
            plan->pieces[kept++] = piece;
            plan->weight += piece.weight;
            plan->has_pipe |= is_pipe;
            plan->uses_gdal |=
                dc_path_has_extension(files->items[piece.input].path, GDAL_EXTENSIONS);
        }
    }
    plan->count = kept;
    free(loads);
    return DC_OK;
}

static enum dc_status read_piece(const struct dc_archive *archive, const struct plan *plan,
                                 size_t number, struct dc_sink *sink, struct dc_error *error)
{
    struct dc_input_piece piece = plan->pieces[number];
    sink->progress_start += sink->progress_width;
    sink->progress_width = plan->has_pipe ? -1 : piece.weight / plan->weight;
    return dc_piece_read(&archive->inputs.files.items[piece.input], piece, sink, error);
}

static enum dc_status read_here(struct dc_archive *archive, const struct plan *plan,
                                struct dc_error *error)
{
    struct dc_sink sink = {.spool = &archive->spool,
                           .notes = &archive->notes,
                           .options = archive->options,
                           .monitor = archive->monitor};
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < plan->count && status == DC_OK; i++)
        status = read_piece(archive, plan, i, &sink, error);
    dc_sink_free(&sink);
    return status;
}

/* NetCDF reads on only one thread of a process, so the work goes to child processes. Each spools
 * its pieces to a temporary file, which the parent then adopts. */

#define MOST_READERS (DC_SPOOL_STORES - 1)
#define POLL_MS 50                         /* within the 0.1 s that a monitor may be kept waiting */
#define PIPE_READ_BYTES ((size_t)64 << 10) /* what a pipe holds on Linux */
#define PROGRESS_PARTS 1e9 /* progress is shared as a whole number, which can be atomic */

/* What one reader tells its parent, besides the bytes that go down its pipe. */
struct reader_report {
    atomic_size_t piece;
    atomic_size_t parts_done;
    bool finished;
    enum dc_status status;
    struct dc_error error;
};

/* This lies in memory that all the processes share. */
struct shared_status {
    atomic_size_t next_piece;
    struct reader_report reports[MOST_READERS];
};

struct reader_process {
    pid_t process;
    struct dc_byte_buffer packed;
};

struct reader_pool {
    struct dc_archive *archive;
    const struct plan *plan;
    pid_t parent;
    struct shared_status *shared;
    struct reader_process readers[MOST_READERS];
    struct pollfd pipes[MOST_READERS];
    size_t count;
};

/* A child's copy of the pool is as it was at the fork, so `count` is the child's own number. */
static struct reader_report *own_report(const struct reader_pool *pool)
{
    return &pool->shared->reports[pool->count];
}

static void report_progress(void *pool, const char *stage, double share)
{
    (void)stage;
    atomic_store(&own_report(pool)->parts_done, (size_t)(share * PROGRESS_PARTS));
}

static bool parent_has_exited(void *pool)
{
    return getppid() != ((const struct reader_pool *)pool)->parent;
}

/* Takes the next piece until none is left. */
static enum dc_status read_as_child(struct reader_pool *pool, struct dc_error *error)
{
    struct dc_archive *archive = pool->archive;
    const struct dc_monitor monitor = {report_progress, NULL, parent_has_exited, pool};
    struct dc_sink sink = {.spool = &archive->spool,
                           .notes = &archive->notes,
                           .options = archive->options,
                           .monitor = &monitor};
    enum dc_status status = DC_OK;
    while (status == DC_OK) {
        size_t next = atomic_fetch_add(&pool->shared->next_piece, 1);
        if (next >= pool->plan->count)
            break;
        atomic_store(&own_report(pool)->piece, next);
        status = read_piece(archive, pool->plan, next, &sink, error);
    }
    dc_sink_free(&sink);
    return status;
}

_Noreturn static void reader_main(struct reader_pool *pool, int file, int pipe_end)
{
    struct reader_report *report = own_report(pool);
    struct dc_archive *archive = pool->archive;
    for (size_t i = 0; i < pool->count; i++)
        (void)close(pool->pipes[i].fd);
    archive->spool.files[0] = file;
    struct dc_byte_buffer packed = {0};
    enum dc_status status = read_as_child(pool, &report->error);
    DC_THEN(status, dc_spool_flush(&archive->spool, &report->error));
    DC_THEN(status, dc_archive_pack_index(archive, (uint8_t)(pool->count + 1), &packed));
    if (status != DC_OK)
        atomic_store(&pool->shared->next_piece, pool->plan->count);
    report->status = status;
    report->finished = status != DC_OK || dc_write_all(pipe_end, packed.bytes, packed.size) == 0;
    _exit(0);
}

/* A failure needs no message, since fewer readers do the same work. */
static enum dc_status start_reader(struct reader_pool *pool)
{
    struct dc_spool *spool = &pool->archive->spool;
    int *file = &spool->files[pool->count + 1];
    int ends[2];
    struct dc_error ignored;
    DC_TRY(dc_temp_create(spool->folder, file, NULL, &ignored));
    if (pipe(ends) != 0)
        return DC_ERROR_INTERNAL;
    pid_t process = fork();
    if (process == 0) {
        (void)close(ends[0]);
        reader_main(pool, *file, ends[1]);
    }
    (void)close(ends[1]);
    if (process < 0) {
        (void)close(ends[0]);
        return DC_ERROR_INTERNAL;
    }
    pool->readers[pool->count].process = process;
    pool->pipes[pool->count++] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    return DC_OK;
}

/* Closes the pipe at its end, which comes when the child has gone. */
static enum dc_status receive(struct pollfd *pipe_end, struct dc_byte_buffer *packed,
                              struct dc_error *error)
{
    void *blank = dc_byte_buffer_extend(packed, PIPE_READ_BYTES);
    DC_TRY(DC_ALLOCATED(blank));
    ssize_t got = read(pipe_end->fd, blank, PIPE_READ_BYTES);
    packed->size -= PIPE_READ_BYTES - (size_t)DC_MAX(got, 0);
    if (got < 0 && errno != EINTR)
        return DC_FAIL(error, DC_ERROR_INTERNAL,
                       "cannot hear from a reading process: %s. Try --threads 1", strerror(errno));
    if (got == 0) {
        (void)close(pipe_end->fd);
        pipe_end->fd = -1;
    }
    return DC_OK;
}

/* Returns the child that has ended with a failure at the earliest piece, or `count` if none has. */
static size_t first_failure(const struct reader_pool *pool)
{
    const struct reader_report *reports = pool->shared->reports;
    size_t first = pool->count;
    for (size_t i = 0; i < pool->count; i++)
        if (pool->pipes[i].fd < 0 && (!reports[i].finished || reports[i].status != DC_OK) &&
            (first == pool->count || reports[i].piece < reports[first].piece))
            first = i;
    return first;
}

/* After a failure, only a child at an earlier piece can change the result. */
static bool is_waiting(const struct reader_pool *pool)
{
    const struct reader_report *reports = pool->shared->reports;
    size_t failed = first_failure(pool);
    for (size_t i = 0; i < pool->count; i++)
        if (pool->pipes[i].fd >= 0 &&
            (failed == pool->count || reports[i].piece < reports[failed].piece))
            return true;
    return false;
}

static enum dc_status supervise(struct reader_pool *pool, struct dc_error *error)
{
    while (is_waiting(pool)) {
        int ready = poll(pool->pipes, pool->count, POLL_MS);
        double share = 0;
        for (size_t i = 0; i < pool->count; i++) {
            if (ready > 0 && pool->pipes[i].revents)
                DC_TRY(receive(&pool->pipes[i], &pool->readers[i].packed, error));
            share += (double)pool->shared->reports[i].parts_done / PROGRESS_PARTS;
        }
        DC_TRY(dc_monitor_progress(pool->archive->monitor, "reading", DC_MIN(share, 1), error));
    }
    size_t failed = first_failure(pool);
    if (failed == pool->count)
        return DC_OK;
    const struct reader_report *report = &pool->shared->reports[failed];
    if (report->finished)
        return DC_FAIL(error, report->status, "%s", dc_error_text(report->status, &report->error));
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: the process that was reading it died. The file may be damaged, or the "
                   "system out of memory: check it with ncdump, or try --threads 1",
                   dc_archive_input_path(pool->archive, pool->plan->pieces[report->piece].input));
}

static void stop_readers(struct reader_pool *pool)
{
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->pipes[i].fd >= 0) {
            (void)kill(pool->readers[i].process, SIGKILL);
            (void)close(pool->pipes[i].fd);
        }
        while (waitpid(pool->readers[i].process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
}

/* The result, or the error, is that of reading the pieces in order in this process. If no child can
 * be started, `*started` stays false and nothing has happened. */
static enum dc_status read_in_children(struct dc_archive *archive, const struct plan *plan,
                                       size_t reader_count, bool *started, struct dc_error *error)
{
    struct reader_pool pool = {.archive = archive, .plan = plan, .parent = getpid()};
    pool.shared =
        mmap(NULL, sizeof *pool.shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pool.shared == MAP_FAILED)
        return DC_OK;
    while (pool.count < reader_count && start_reader(&pool) == DC_OK)
        *started = true;
    enum dc_status status = supervise(&pool, error);
    stop_readers(&pool);
    for (size_t i = 0; i < pool.count; i++) {
        struct dc_byte_buffer *packed = &pool.readers[i].packed;
        DC_THEN(status, dc_archive_unpack(archive, packed->bytes, packed->size, error));
        free(packed->bytes);
    }
    (void)munmap(pool.shared, sizeof *pool.shared);
    return status;
}

enum dc_status dc_archive_read(struct dc_archive *archive, struct dc_share share,
                               struct dc_error *error)
{
    int threads = share.may_fork && share.count == 1 ? archive->options->threads : 1;
    size_t processes = (size_t)DC_MAX(1, DC_MIN(threads, MOST_READERS));
    struct plan plan = {0};
    enum dc_status status =
        cut_pieces(&archive->inputs.files, processes * share.count, &plan, error);
    DC_THEN(status, keep_share(&archive->inputs.files, share, &plan));
    size_t readers = count_tasks(plan.weight, DC_MIN(processes, plan.count));
    bool forked = false;
    if (status == DC_OK && readers > 1 && !plan.has_pipe && !plan.uses_gdal)
        status = read_in_children(archive, &plan, readers, &forked, error);
    if (status == DC_OK && !forked)
        status = read_here(archive, &plan, error);
    free(plan.pieces);
    return status;
}
