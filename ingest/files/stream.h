/* The bytes of a file, a pipe or standard input, inflated if they are gzipped, read once and in
 * order. One thread at a time may use a stream. Every message names it. */
#ifndef DC_INGEST_FILES_STREAM_H
#define DC_INGEST_FILES_STREAM_H

#include "base/byte_buffer.h"
#include "base/monitor.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The size of its buffers, and so the most that a format can be told by. */
#define DC_STREAM_PEEK_BYTES ((size_t)64 << 10)

struct dc_stream;

/* "-" is standard input. Waiting for a pipe can be cancelled through `monitor`, which must outlive
 * the stream. On failure `*stream` is NULL. */
DC_MUST_CHECK enum dc_status dc_stream_open(const char *path, const struct dc_monitor *monitor,
                                            struct dc_stream **stream, struct dc_error *error);

/* Accepts NULL. */
void dc_stream_close(struct dc_stream *stream);

/* Shows the next `wanted` bytes, up to DC_STREAM_PEEK_BYTES, without consuming them. There are
 * fewer only at the end. They are valid until the next peek or read. */
DC_MUST_CHECK enum dc_status dc_stream_peek(struct dc_stream *stream, size_t wanted,
                                            const unsigned char **bytes, size_t *size,
                                            struct dc_error *error);

/* Consumes bytes that the last peek gave. */
void dc_stream_skip(struct dc_stream *stream, size_t size);

/* Reads some bytes; `*size` is 0 only at the end. Gzip that is cut short or damaged is an error. */
DC_MUST_CHECK enum dc_status dc_stream_read(struct dc_stream *stream, void *bytes, size_t capacity,
                                            size_t *size, struct dc_error *error);

/* Saves `head` and the rest of the stream as a temporary file, for a library that needs a file.
 * Whatever the status, the caller unlinks and frees `*path` unless it is NULL. */
DC_MUST_CHECK enum dc_status dc_stream_save(const char *folder, struct dc_stream *stream,
                                            struct dc_byte_view head, char **path, uint64_t *size,
                                            struct dc_error *error);

/* Returns what messages call it: the path, or "standard input". */
const char *dc_stream_name(const struct dc_stream *stream);

/* Whether opening the path again gives the same bytes: a regular file, named, and not gzipped. */
bool dc_stream_is_plain_file(const struct dc_stream *stream);

/* The share of the file that has been read, or -1 for a pipe. */
double dc_stream_share(const struct dc_stream *stream);

#endif
