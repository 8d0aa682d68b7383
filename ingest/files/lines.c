#include "ingest/files/lines.h"

#include "base/memory.h"
#include "ingest/files/encoding.h"

#include <inttypes.h>
#include <string.h>

#define READ_BYTES DC_STREAM_PEEK_BYTES

/* The encoding is told from this many bytes: 64 characters, even of UTF-32. */
#define SAMPLE_BYTES 256

struct dc_lines {
    struct dc_stream *stream;
    struct dc_encoding encoding;
    uint64_t number;
    bool ended;
    bool after_return; /* the last line ended in CR, so an LF that comes next belongs to it */

    char *text; /* what is unread lies from `start` to `end`, and a NUL follows it */
    size_t capacity;
    size_t start;
    size_t end;
    bool is_ascii;

    char *recoded;
    size_t recoded_capacity;
};

enum dc_status dc_lines_open(struct dc_stream *stream, struct dc_lines **lines,
                             struct dc_error *error)
{
    *lines = NULL;
    const unsigned char *sample = NULL;
    size_t size = 0;
    DC_TRY(dc_stream_peek(stream, SAMPLE_BYTES, &sample, &size, error));
    struct dc_lines reader = {
        .stream = stream,
        .encoding = dc_encoding_detect(sample, size),
        .text = dc_text_copy(""),
    };
    *lines = reader.text ? dc_alloc_copy(&reader, 1, sizeof reader) : NULL;
    if (*lines)
        return DC_OK;
    free(reader.text);
    return DC_ERROR_MEMORY;
}

void dc_lines_close(struct dc_lines *lines)
{
    if (!lines)
        return;
    free(lines->text);
    free(lines->recoded);
    free(lines);
}

static enum dc_status read_wide(struct dc_lines *lines, size_t *added, struct dc_error *error)
{
    const unsigned char *bytes = NULL;
    size_t size = 0;
    size_t used = 0;
    DC_TRY(dc_stream_peek(lines->stream, READ_BYTES, &bytes, &size, error));
    char *blank = lines->text + lines->end;
    *added = dc_wide_to_utf8(lines->encoding, bytes, size, &used, blank);
    if (size > 0 && used == 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: is truncated in the middle of a character. Download or copy it again",
                       dc_stream_name(lines->stream));
    dc_stream_skip(lines->stream, used);
    return DC_OK;
}

static enum dc_status refill(struct dc_lines *lines, struct dc_error *error)
{
    lines->end -= lines->start;
    memmove(lines->text, lines->text + lines->start, lines->end + 1);
    lines->start = 0;
    DC_TRY(DC_RESERVE(lines->text, lines->capacity, lines->end + DC_UTF8_GROWTH * READ_BYTES + 1));
    size_t added = 0;
    if (lines->encoding.unit_bytes > 1)
        DC_TRY(read_wide(lines, &added, error));
    else
        DC_TRY(dc_stream_read(lines->stream, lines->text + lines->end, READ_BYTES, &added, error));
    lines->is_ascii =
        (lines->is_ascii || lines->end == 0) && dc_is_ascii(lines->text + lines->end, added);
    lines->ended = added == 0;
    lines->end += added;
    lines->text[lines->end] = '\0';
    return DC_OK;
}

/* Reads on until the line at `start` is whole. */
static enum dc_status find_line_end(struct dc_lines *lines, size_t *length, struct dc_error *error)
{
    *length = 0;
    for (;;) {
        if (lines->after_return && lines->start < lines->end) {
            lines->start += lines->text[lines->start] == '\n';
            lines->after_return = false;
        }
        *length += strcspn(lines->text + lines->start + *length, "\r\n");
        if (*length > DC_LINE_LIMIT_BYTES)
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: line %" PRIu64 " is longer than the limit of %zu bytes. Check "
                           "that this is a table of text, with a row on each line",
                           dc_stream_name(lines->stream), lines->number + 1, DC_LINE_LIMIT_BYTES);
        if (lines->start + *length < lines->end || lines->ended)
            return DC_OK;
        DC_TRY(refill(lines, error));
    }
}

static enum dc_status make_utf8(struct dc_lines *lines, struct dc_text_line *line)
{
    /* Files that were joined have a byte-order mark in the middle too. */
    while (strncmp(line->text, "\xEF\xBB\xBF", 3) == 0) {
        line->text += 3;
        line->length -= 3;
    }
    if (dc_is_utf8(line->text, line->length))
        return DC_OK;
    DC_TRY(DC_RESERVE(lines->recoded, lines->recoded_capacity, DC_UTF8_GROWTH * line->length + 1));
    line->length = dc_latin_to_utf8(line->text, line->length, lines->recoded);
    line->text = lines->recoded;
    line->text[line->length] = '\0';
    return DC_OK;
}

enum dc_status dc_lines_next(struct dc_lines *lines, struct dc_text_line *line,
                             struct dc_error *error)
{
    *line = (struct dc_text_line){.number = lines->number};
    size_t length = 0;
    DC_TRY(find_line_end(lines, &length, error));
    char *text = lines->text + lines->start;
    bool ended = lines->start + length < lines->end;
    if (ended && text[length] == '\0')
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: line %" PRIu64 " holds a zero byte, so this is not text, or it is "
                       "damaged. Download or copy it again",
                       dc_stream_name(lines->stream), lines->number + 1);
    lines->start += length + ended;
    lines->after_return = text[length] == '\r';
    /* DOS programs mark the end of a file with Ctrl-Z. */
    if (!ended && length > 0 && text[length - 1] == '\x1A')
        length--;
    if (!ended && length == 0)
        return DC_OK;
    text[length] = '\0';
    *line = (struct dc_text_line){text, length, ++lines->number, ended};
    return lines->is_ascii ? DC_OK : make_utf8(lines, line);
}

char *dc_trim_blanks(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\r\n", text[length - 1]))
        text[--length] = '\0';
    return text + strspn(text, " \t\r\n");
}

enum dc_status dc_lines_visit(const char *path, const struct dc_monitor *monitor,
                              dc_line_visitor *visit, void *context, struct dc_error *error)
{
    struct dc_stream *stream = NULL;
    struct dc_lines *lines = NULL;
    struct dc_text_line line = {0};
    enum dc_status status = dc_stream_open(path, monitor, &stream, error);
    DC_THEN(status, dc_lines_open(stream, &lines, error));
    while (DC_THEN(status, dc_lines_next(lines, &line, error)) == DC_OK && line.text)
        status = visit(context, line, error);
    dc_lines_close(lines);
    dc_stream_close(stream);
    return status;
}

struct list_reading {
    dc_item_visitor *visit;
    void *context;
};

static enum dc_status visit_item(void *context, struct dc_text_line line, struct dc_error *error)
{
    const struct list_reading *reading = context;
    char *item = dc_trim_blanks(line.text);
    return *item && *item != '#' ? reading->visit(reading->context, item, error) : DC_OK;
}

enum dc_status dc_list_file_read(const char *path, const struct dc_monitor *monitor,
                                 dc_item_visitor *visit, void *context, struct dc_error *error)
{
    return dc_lines_visit(path, monitor, visit_item, &(struct list_reading){visit, context}, error);
}
