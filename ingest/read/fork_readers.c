/* For MAP_ANONYMOUS. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include "ingest/read/fork_readers.h"

#include "base/memory.h"
#include "ingest/spool/temp_file.h"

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

/* What one child tells its parent, besides the parcel that goes down its pipe. */
struct post {
    atomic_size_t piece;
    atomic_size_t parts_done;
    bool finished;
    enum dc_status status;
    struct dc_error error;
};

/* In memory that all the processes share. */
struct board {
    atomic_size_t next_piece;
    struct post posts[DC_MOST_CHILDREN];
};

struct child {
    pid_t process;
    struct dc_byte_buffer packed;
};

struct family {
    struct dc_archive *archive;
    const struct dc_input_piece *pieces;
    size_t piece_count;
    double weight;
    pid_t parent;
    struct board *board;
    struct child children[DC_MOST_CHILDREN];
    struct pollfd pipes[DC_MOST_CHILDREN];
    size_t count;
};

/* A child is number `count` of the family as it was at the fork. */
static struct post *own_post(const struct family *family)
{
    return &family->board->posts[family->count];
}

static void post_progress(void *family, const char *stage, double share)
{
    (void)stage;
    atomic_store(&own_post(family)->parts_done, (size_t)(share * PROGRESS_PARTS));
}

static bool is_orphan(void *family)
{
    return getppid() != ((const struct family *)family)->parent;
}

static enum dc_status read_pieces(struct family *family, struct dc_error *error)
{
    struct dc_archive *archive = family->archive;
    /* OpenMP does not survive a fork. */
    struct dc_input_options options = *archive->options;
    options.threads = 1;
    const struct dc_monitor monitor = {post_progress, NULL, is_orphan, family};
    struct dc_sink sink = {.spool = &archive->spool,
                           .findings = &archive->findings,
                           .options = &options,
                           .monitor = &monitor};
    enum dc_status status = DC_OK;
    while (status == DC_OK) {
        size_t next = atomic_fetch_add(&family->board->next_piece, 1);
        if (next >= family->piece_count)
            break;
        struct dc_input_piece piece = family->pieces[next];
        atomic_store(&own_post(family)->piece, next);
        sink.progress_start += sink.progress_width;
        sink.progress_width = piece.weight / family->weight;
        status = dc_piece_read(&archive->inputs.files.items[piece.input], piece, &sink, error);
    }
    dc_sink_free(&sink);
    return status;
}

_Noreturn static void live_as_child(struct family *family, int file, int pipe_end)
{
    struct post *post = own_post(family);
    struct dc_archive *archive = family->archive;
    for (size_t i = 0; i < family->count; i++)
        (void)close(family->pipes[i].fd);
    archive->spool.files[0] = file;
    struct dc_byte_buffer packed = {0};
    enum dc_status status = read_pieces(family, &post->error);
    if (status == DC_OK)
        status = dc_spool_flush(&archive->spool, &post->error);
    if (status == DC_OK)
        status = dc_archive_pack_index(archive, (uint32_t)family->count + 1, &packed, &post->error);
    if (status != DC_OK)
        atomic_store(&family->board->next_piece, family->piece_count);
    post->status = status;
    post->finished = status != DC_OK || dc_write_all(pipe_end, packed.bytes, packed.size) == 0;
    _exit(0);
}

static bool start_child(struct family *family)
{
    struct dc_spool *spool = &family->archive->spool;
    int *file = &spool->files[family->count + 1];
    int ends[2];
    struct dc_error ignored;
    if (dc_temp_create(spool->folder, file, NULL, &ignored) != DC_OK || pipe(ends) != 0)
        return false;
    pid_t process = fork();
    if (process == 0) {
        (void)close(ends[0]);
        live_as_child(family, *file, ends[1]);
    }
    (void)close(ends[1]);
    if (process < 0) {
        (void)close(ends[0]);
        return false;
    }
    family->children[family->count].process = process;
    family->pipes[family->count++] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    return true;
}

/* Closes the pipe at its end, which comes when the child has gone. */
static enum dc_status receive(struct pollfd *pipe_end, struct dc_byte_buffer *packed,
                              struct dc_error *error)
{
    void *blank = dc_byte_buffer_extend(packed, PIPE_READ_BYTES);
    if (!blank)
        return DC_FAIL_MEMORY(error);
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
static size_t first_failure(const struct family *family)
{
    const struct post *posts = family->board->posts;
    size_t first = family->count;
    for (size_t i = 0; i < family->count; i++)
        if (family->pipes[i].fd < 0 && (!posts[i].finished || posts[i].status != DC_OK) &&
            (first == family->count || posts[i].piece < posts[first].piece))
            first = i;
    return first;
}

/* After a failure, only a child at an earlier piece can change the outcome. */
static bool is_waiting(const struct family *family)
{
    const struct post *posts = family->board->posts;
    size_t failed = first_failure(family);
    for (size_t i = 0; i < family->count; i++)
        if (family->pipes[i].fd >= 0 &&
            (failed == family->count || posts[i].piece < posts[failed].piece))
            return true;
    return false;
}

static enum dc_status supervise(struct family *family, struct dc_error *error)
{
    while (is_waiting(family)) {
        int ready = poll(family->pipes, family->count, POLL_MS);
        double share = 0;
        for (size_t i = 0; i < family->count; i++) {
            if (ready > 0 && family->pipes[i].revents)
                DC_TRY(receive(&family->pipes[i], &family->children[i].packed, error));
            share += (double)family->board->posts[i].parts_done / PROGRESS_PARTS;
        }
        DC_TRY(dc_monitor_progress(family->archive->monitor, "reading", DC_MIN(share, 1), error));
    }
    size_t failed = first_failure(family);
    if (failed == family->count)
        return DC_OK;
    const struct post *post = &family->board->posts[failed];
    if (post->finished)
        return DC_FAIL(error, post->status, "%s", post->error.message);
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: the process that was reading it died. The file may be damaged, or the "
                   "system out of memory: check it with ncdump, or try --threads 1",
                   dc_archive_input_path(family->archive, family->pieces[post->piece].input));
}

static void end_children(struct family *family)
{
    for (size_t i = 0; i < family->count; i++) {
        if (family->pipes[i].fd >= 0) {
            (void)kill(family->children[i].process, SIGKILL);
            (void)close(family->pipes[i].fd);
        }
        while (waitpid(family->children[i].process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
}

enum dc_status dc_children_read(struct dc_archive *archive, const struct dc_input_piece *pieces,
                                size_t piece_count, size_t child_count, bool *started,
                                struct dc_error *error)
{
    struct family family = {
        .archive = archive, .pieces = pieces, .piece_count = piece_count, .parent = getpid()};
    for (size_t i = 0; i < piece_count; i++)
        family.weight += pieces[i].weight;
    *started = false;
    family.board =
        mmap(NULL, sizeof *family.board, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (family.board == MAP_FAILED)
        return DC_OK;
    while (family.count < child_count && start_child(&family))
        *started = true;
    enum dc_status status = supervise(&family, error);
    end_children(&family);
    for (size_t i = 0; i < family.count; i++) {
        struct dc_byte_buffer *packed = &family.children[i].packed;
        if (status == DC_OK)
            status = dc_archive_unpack(archive, packed->bytes, packed->size, error);
        free(packed->bytes);
    }
    (void)munmap(family.board, sizeof *family.board);
    return status;
}
