#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "ingest/files/temp_file.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define POLL_MS 50
#define PIPE_READ_BYTES ((size_t)64 << 10)
#define PROGRESS_PARTS 1e9

/* What one reader tells its parent, besides the bytes that go down its pipe. */
struct reader_report {
    atomic_size_t piece;
    atomic_size_t parts_done;
    bool finished;
    enum dc_status status;
    struct dc_error error;
};

/* In memory that all the processes share. */
struct shared_status {
    atomic_size_t next_piece;
    struct reader_report reports[DC_MOST_READERS];
};

struct reader_process {
    pid_t process;
    struct dc_byte_buffer packed;
};

struct reader_pool {
    struct dc_archive *archive;
    const struct dc_input_piece *pieces;
    size_t piece_count;
    double weight;
    pid_t parent;
    struct shared_status *shared;
    struct reader_process readers[DC_MOST_READERS];
    struct pollfd pipes[DC_MOST_READERS];
    size_t count;
};

/* A reader is number `count` of the pool as it was at the fork. */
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

static enum dc_status read_pieces(struct reader_pool *pool, struct dc_error *error)
{
    struct dc_archive *archive = pool->archive;
    /* OpenMP does not survive a fork. */
    struct dc_input_options options = *archive->options;
    options.threads = 1;
    const struct dc_monitor monitor = {report_progress, NULL, parent_has_exited, pool};
    struct dc_sink sink = {.spool = &archive->spool,
                           .notes = &archive->notes,
                           .options = &options,
                           .monitor = &monitor};
    enum dc_status status = DC_OK;
    while (status == DC_OK) {
        size_t next = atomic_fetch_add(&pool->shared->next_piece, 1);
        if (next >= pool->piece_count)
            break;
        struct dc_input_piece piece = pool->pieces[next];
        atomic_store(&own_report(pool)->piece, next);
        sink.progress_start += sink.progress_width;
        sink.progress_width = piece.weight / pool->weight;
        status = dc_piece_read(&archive->inputs.files.items[piece.input], piece, &sink, error);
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
    enum dc_status status = read_pieces(pool, &report->error);
    if (status == DC_OK)
        status = dc_spool_flush(&archive->spool, &report->error);
    if (status == DC_OK)
        status = dc_archive_pack_index(archive, (uint32_t)pool->count + 1, &packed);
    if (status != DC_OK)
        atomic_store(&pool->shared->next_piece, pool->piece_count);
    report->status = status;
    report->finished = status != DC_OK || dc_write_all(pipe_end, packed.bytes, packed.size) == 0;
    _exit(0);
}

static bool start_reader(struct reader_pool *pool)
{
    struct dc_spool *spool = &pool->archive->spool;
    int *file = &spool->files[pool->count + 1];
    int ends[2];
    struct dc_error ignored;
    if (dc_temp_create(spool->folder, file, NULL, &ignored) != DC_OK || pipe(ends) != 0)
        return false;
    pid_t process = fork();
    if (process == 0) {
        (void)close(ends[0]);
        reader_main(pool, *file, ends[1]);
    }
    (void)close(ends[1]);
    if (process < 0) {
        (void)close(ends[0]);
        return false;
    }
    pool->readers[pool->count].process = process;
    pool->pipes[pool->count++] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    return true;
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

/* Of the children that have gone, the one that failed at the earliest piece, or `count`. */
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
                   dc_archive_input_path(pool->archive, pool->pieces[report->piece].input));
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

enum dc_status dc_fork_readers(struct dc_archive *archive, const struct dc_input_piece *pieces,
                               size_t piece_count, size_t reader_count, bool *started,
                               struct dc_error *error)
{
    struct reader_pool pool = {
        .archive = archive, .pieces = pieces, .piece_count = piece_count, .parent = getpid()};
    for (size_t i = 0; i < piece_count; i++)
        pool.weight += pieces[i].weight;
    *started = false;
    pool.shared =
        mmap(NULL, sizeof *pool.shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pool.shared == MAP_FAILED)
        return DC_OK;
    while (pool.count < reader_count && start_reader(&pool))
        *started = true;
    enum dc_status status = supervise(&pool, error);
    stop_readers(&pool);
    for (size_t i = 0; i < pool.count; i++) {
        struct dc_byte_buffer *packed = &pool.readers[i].packed;
        if (status == DC_OK)
            status = dc_archive_unpack(archive, packed->bytes, packed->size, error);
        free(packed->bytes);
    }
    (void)munmap(pool.shared, sizeof *pool.shared);
    return status;
}
