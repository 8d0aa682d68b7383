/* The rows of a text input. */
#include "ingest/formats/text.h"

#include "base/memory.h"

#include <inttypes.h>
#include <string.h>

/* A quote that stays open for so many lines is taken for a mistake. */
#define ROW_LIMIT_LINES 200

/* "Error {" is followed by a line with a code and one with a message. */
static enum dc_status fail_with_server_error(struct dc_rows *rows, struct dc_error *error)
{
    char message[400] = "";
    for (int i = 0; i < 2; i++) {
        struct dc_text_line line;
        DC_TRY(dc_lines_next(rows->lines, &line, error));
        if (line.text)
            dc_cell_copy(dc_cell_trim(line.text, line.text + line.length), message, sizeof message);
    }
    return DC_FAIL_ROW(rows, error,
                       "the server sent an error in place of the data (%s). Correct the query or "
                       "ask for less, and download it again",
                       message);
}

enum dc_status dc_rows_next(struct dc_rows *rows, struct dc_error *error)
{
    rows->cells.count = 0; /* they pointed into the line before */
    struct dc_text_line *line = &rows->line;
    do {
        DC_TRY(dc_lines_next(rows->lines, line, error));
        if (!line->text)
            return DC_OK;
    } while (dc_cell_trim(line->text, line->text + line->length).length == 0);
    if (line->length == strlen("Error {") && strcmp(line->text, "Error {") == 0)
        return fail_with_server_error(rows, error);
    return DC_OK;
}

static enum dc_status join_next_line(struct dc_rows *rows, bool *joined, struct dc_error *error)
{
    struct dc_text_line *row = &rows->line;
    if (row->text != rows->joined) {
        DC_TRY(DC_RESERVE(rows->joined, rows->joined_capacity, row->length + 1));
        row->text = memcpy(rows->joined, row->text, row->length + 1);
    }
    struct dc_text_line next;
    DC_TRY(dc_lines_next(rows->lines, &next, error));
    size_t length = row->length + 1 + next.length;
    *joined =
        next.text && length <= DC_LINE_LIMIT_BYTES && next.number - row->number < ROW_LIMIT_LINES;
    if (!*joined)
        return DC_OK;
    DC_TRY(DC_RESERVE(rows->joined, rows->joined_capacity, length + 1));
    rows->joined[row->length] = '\n';
    memcpy(rows->joined + row->length + 1, next.text, next.length + 1);
    *row = (struct dc_text_line){rows->joined, length, row->number, next.ended};
    return DC_OK;
}

enum dc_status dc_rows_split(struct dc_rows *rows, char separator, struct dc_error *error)
{
    struct dc_cells *cells = &rows->cells;
    dc_cells_split(cells, rows->line.text, rows->line.length, separator);
    while (cells->open_quote) {
        bool joined = false;
        DC_TRY(join_next_line(rows, &joined, error));
        dc_cells_split(cells, rows->line.text, rows->line.length, separator);
        /* A quote that was left open by mistake must not swallow the rows after it. */
        if (!joined || (cells->stray_quote && !cells->open_quote))
            return DC_FAIL_ROW(rows, error,
                               "a quote is opened and not closed. Close or remove it; if the input "
                               "is truncated, download or copy it again");
    }
    return cells->too_many ? DC_FAIL_COLUMN_LIMIT(rows, error) : DC_OK;
}

void dc_rows_describe(const struct dc_rows *rows, struct dc_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(error, format, arguments);
    va_end(arguments);
    dc_error_set(error, "%s: line %" PRIu64 ": %s", rows->input->name, rows->line.number,
                 error->message);
}
