#include "ingest/files/stream.h"

#include "base/memory.h"
#include "base/temp_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* While a pipe is silent, the monitor is asked this often whether to go on. */
#define PATIENCE_MS 100

/* The bytes from `start` to `end` are still to be used. */
struct buffer {
    unsigned char *bytes; /* DC_STREAM_PEEK_BYTES of them */
    size_t start;
    size_t end;
};

struct dc_stream {
    char *name;
    const struct dc_monitor *monitor;
    int descriptor;
    bool is_standard_input;
    bool is_regular;
    bool file_ended;
    uint64_t file_bytes;
    uint64_t bytes_read;
    struct buffer peeked;

    bool is_gzip;
    bool inside_member;
    struct buffer packed;
    z_stream inflater;
};

static enum dc_status fail_with_errno(const struct dc_stream *stream, struct dc_error *error)
{
    if (errno == ENOMEM)
        return DC_ERROR_MEMORY;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: cannot be read: %s. Check the path and its permissions", stream->name,
                   strerror(errno));
}

static enum dc_status read_file(struct dc_stream *stream, unsigned char *bytes, size_t capacity,
                                size_t *size, struct dc_error *error)
{
    *size = 0;
    while (!stream->file_ended) {
        DC_TRY(dc_monitor_check(stream->monitor, error));
        struct pollfd waiting = {.fd = stream->descriptor, .events = POLLIN};
        int ready = stream->is_regular ? 1 : poll(&waiting, 1, PATIENCE_MS);
        if (ready == 0)
            continue;
        ssize_t count = ready < 0 ? -1 : read(stream->descriptor, bytes, capacity);
        if (count > 0) {
            *size = (size_t)count;
            stream->bytes_read += *size;
            break;
        }
        if (count < 0 && errno != EINTR && errno != EAGAIN)
            return fail_with_errno(stream, error);
        stream->file_ended = count == 0;
    }
    return DC_OK;
}

static enum dc_status inflate_some(struct dc_stream *stream, struct dc_error *error)
{
    struct buffer *packed = &stream->packed;
    if (!stream->inside_member) {
        /* Several gzip files may have been joined by cat, and tapes pad them with zeros. */
        while (packed->start < packed->end && packed->bytes[packed->start] == 0)
            packed->start++;
        if (packed->start == packed->end)
            return DC_OK;
        (void)inflateReset(&stream->inflater);
    }
    stream->inflater.next_in = packed->bytes + packed->start;
    stream->inflater.avail_in = (uInt)(packed->end - packed->start);
    int result = inflate(&stream->inflater, Z_NO_FLUSH);
    packed->start = packed->end - stream->inflater.avail_in;
    stream->inside_member = result != Z_STREAM_END;
    if (result == Z_MEM_ERROR)
        return DC_ERROR_MEMORY;
    if (result != Z_OK && result != Z_STREAM_END)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: the gzip data is damaged (%s). Download or copy it again", stream->name,
                       stream->inflater.msg ? stream->inflater.msg : "no detail");
    return DC_OK;
}

static enum dc_status read_inflated(struct dc_stream *stream, unsigned char *bytes, size_t capacity,
                                    size_t *size, struct dc_error *error)
{
    struct buffer *packed = &stream->packed;
    uInt wanted = (uInt)DC_MIN(capacity, UINT_MAX);
    stream->inflater.next_out = bytes;
    stream->inflater.avail_out = wanted;
    *size = 0;
    DC_TRY(dc_monitor_check(stream->monitor, error));
    while (*size == 0) {
        if (packed->start == packed->end) {
            packed->start = 0;
            DC_TRY(read_file(stream, packed->bytes, DC_STREAM_PEEK_BYTES, &packed->end, error));
        }
        if (packed->end == 0 && stream->inside_member)
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: the gzip data is truncated. Download or copy it again",
                           stream->name);
        if (packed->end == 0)
            break;
        DC_TRY(inflate_some(stream, error));
        *size = wanted - stream->inflater.avail_out;
    }
    return DC_OK;
}

static enum dc_status read_fresh(struct dc_stream *stream, unsigned char *bytes, size_t capacity,
                                 size_t *size, struct dc_error *error)
{
    return stream->is_gzip ? read_inflated(stream, bytes, capacity, size, error)
                           : read_file(stream, bytes, capacity, size, error);
}

enum dc_status dc_stream_peek(struct dc_stream *stream, size_t wanted, const unsigned char **bytes,
                              size_t *size, struct dc_error *error)
{
    struct buffer *peeked = &stream->peeked;
    peeked->end -= peeked->start;
    memmove(peeked->bytes, peeked->bytes + peeked->start, peeked->end);
    peeked->start = 0;
    wanted = DC_MIN(wanted, DC_STREAM_PEEK_BYTES);
    for (size_t added = 1; added > 0 && peeked->end < wanted; peeked->end += added)
        DC_TRY(
            read_fresh(stream, peeked->bytes + peeked->end, wanted - peeked->end, &added, error));
    *bytes = peeked->bytes;
    *size = DC_MIN(wanted, peeked->end);
    return DC_OK;
}

void dc_stream_skip(struct dc_stream *stream, size_t size)
{
    stream->peeked.start += size;
}

enum dc_status dc_stream_read(struct dc_stream *stream, void *bytes, size_t capacity, size_t *size,
                              struct dc_error *error)
{
    struct buffer *peeked = &stream->peeked;
    if (peeked->start == peeked->end)
        return read_fresh(stream, bytes, capacity, size, error);
    *size = DC_MIN(capacity, peeked->end - peeked->start);
    memcpy(bytes, peeked->bytes + peeked->start, *size);
    peeked->start += *size;
    return DC_OK;
}

static voidpf allocate_for_zlib(voidpf context, uInt count, uInt item_bytes)
{
    (void)context;
    return dc_alloc(count, item_bytes);
}

static void free_for_zlib(voidpf context, voidpf memory)
{
    (void)context;
    free(memory);
}

static enum dc_status detect_gzip(struct dc_stream *stream, struct dc_error *error)
{
    const unsigned char *magic = NULL;
    size_t size = 0;
    DC_TRY(dc_stream_peek(stream, 2, &magic, &size, error));
    if (size < 2 || magic[0] != 0x1F || magic[1] != 0x8B)
        return DC_OK;
    stream->packed = stream->peeked;
    stream->peeked = (struct buffer){.bytes = dc_alloc(DC_STREAM_PEEK_BYTES, 1)};
    stream->inflater.zalloc = allocate_for_zlib;
    stream->inflater.zfree = free_for_zlib;
    const int gzip_wrapper = 16;
    if (!stream->peeked.bytes || inflateInit2(&stream->inflater, MAX_WBITS + gzip_wrapper) != Z_OK)
        return DC_ERROR_MEMORY;
    stream->is_gzip = true;
    return DC_OK;
}

static enum dc_status start(struct dc_stream *stream, const char *path, struct dc_error *error)
{
    stream->is_standard_input = strcmp(path, "-") == 0;
    stream->name = dc_text_copy(stream->is_standard_input ? "standard input" : path);
    stream->peeked.bytes = dc_alloc(DC_STREAM_PEEK_BYTES, 1);
    DC_TRY(DC_ALLOCATED(stream->name && stream->peeked.bytes));
    /* Without O_NONBLOCK a named pipe would wait for its writer here, where nothing can cancel. */
    stream->descriptor =
        stream->is_standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat facts;
    if (stream->descriptor < 0 || fstat(stream->descriptor, &facts) != 0)
        return fail_with_errno(stream, error);
    stream->is_regular = S_ISREG(facts.st_mode);
    stream->file_bytes = stream->is_regular ? (uint64_t)facts.st_size : 0;
    return detect_gzip(stream, error);
}

enum dc_status dc_stream_open(const char *path, const struct dc_monitor *monitor,
                              struct dc_stream **stream, struct dc_error *error)
{
    *stream = dc_alloc_zero(1, sizeof **stream);
    DC_TRY(DC_ALLOCATED(*stream));
    (*stream)->monitor = monitor;
    (*stream)->descriptor = -1;
    enum dc_status status = start(*stream, path, error);
    if (status != DC_OK) {
        dc_stream_close(*stream);
        *stream = NULL;
    }
    return status;
}

void dc_stream_close(struct dc_stream *stream)
{
    if (!stream)
        return;
    if (stream->is_gzip)
        (void)inflateEnd(&stream->inflater);
    if (stream->descriptor >= 0 && !stream->is_standard_input)
        (void)close(stream->descriptor);
    free(stream->packed.bytes);
    free(stream->peeked.bytes);
    free(stream->name);
    free(stream);
}

const char *dc_stream_name(const struct dc_stream *stream)
{
    return stream->name;
}

bool dc_stream_is_plain_file(const struct dc_stream *stream)
{
    return stream->is_regular && !stream->is_standard_input && !stream->is_gzip;
}

double dc_stream_share(const struct dc_stream *stream)
{
    if (stream->file_bytes == 0)
        return -1;
    return DC_MIN(1.0, (double)stream->bytes_read / (double)stream->file_bytes);
}

enum dc_status dc_stream_save(const char *folder, struct dc_stream *stream,
                              struct dc_byte_view head, char **path, uint64_t *size,
                              struct dc_error *error)
{
    int file = -1;
    *path = NULL;
    DC_TRY(dc_temp_create(folder, &file, path, error));
    enum dc_status status = dc_temp_append(folder, file, head.bytes, head.size, error);
    *size = head.size;
    for (size_t got = 1; status == DC_OK && got > 0; *size += got) {
        unsigned char bytes[DC_STREAM_PEEK_BYTES];
        status = dc_stream_read(stream, bytes, sizeof bytes, &got, error);
        DC_THEN(status, dc_temp_append(folder, file, bytes, got, error));
    }
    (void)close(file);
    return status;
}
