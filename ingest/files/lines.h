/* A stream as lines of UTF-8, in bounded memory. It may be in UTF-8, UTF-16 or UTF-32, with or
 * without a byte-order mark, and its lines may end in LF, CR LF or CR. A line that is not valid
 * UTF-8 is read as Windows-1252, which includes Latin-1. One thread at a time may use a reader. */
#ifndef DC_INGEST_FILES_LINES_H
#define DC_INGEST_FILES_LINES_H

#include "base/monitor.h"
#include "ingest/files/stream.h"

#include <stdint.h>

/* Without a limit, a file with no line ends would be held whole. */
#define DC_LINE_LIMIT_BYTES ((size_t)1 << 20)

struct dc_lines;

struct dc_text_line {
    char *text; /* NULL after the last line. Ends in NUL; yours to change until the next call */
    size_t length;
    uint64_t number; /* from 1 */
    bool ended;      /* false for a last line with no line end, which may have been cut short */
};

/* Borrows `stream`, which must outlive the reader. On failure `*lines` is NULL. */
DC_MUST_CHECK enum dc_status dc_lines_open(struct dc_stream *stream, struct dc_lines **lines,
                                           struct dc_error *error);

/* Accepts NULL. */
void dc_lines_close(struct dc_lines *lines);

/* Empty lines are returned too. A line over the limit, or with a NUL in it, is an error. */
DC_MUST_CHECK enum dc_status dc_lines_next(struct dc_lines *lines, struct dc_text_line *line,
                                           struct dc_error *error);

typedef enum dc_status dc_line_visitor(void *context, struct dc_text_line line,
                                       struct dc_error *error);

/* Opens a file, or "-", and visits all its lines. */
DC_MUST_CHECK enum dc_status dc_lines_visit(const char *path, const struct dc_monitor *monitor,
                                            dc_line_visitor *visit, void *context,
                                            struct dc_error *error);

/* `item` is the visitor's to change. */
typedef enum dc_status dc_item_visitor(void *context, char *item, struct dc_error *error);

/* Reads the file behind an @ argument, which has an item a line. Visits each without the blanks
 * around it, except empty ones and those that start with #. */
DC_MUST_CHECK enum dc_status dc_list_file_read(const char *path, const struct dc_monitor *monitor,
                                               dc_item_visitor *visit, void *context,
                                               struct dc_error *error);

/* Cuts the blanks off the end of `text`, and returns what follows those at its start. */
char *dc_trim_blanks(char *text);

#endif
