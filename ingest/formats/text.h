/* The parts of the text format: text_rows.c reads its rows, text_header.c searches for its header
 * among the titles, and text.c makes tables of them. */
#ifndef DC_INGEST_FORMATS_TEXT_H
#define DC_INGEST_FORMATS_TEXT_H

#include "ingest/files/lines.h"
#include "ingest/formats/table.h"

/* The rows are the lines that are not blank, joined where a quote runs on. Set `input` and `lines`,
 * and leave the rest zero. The owner frees `joined`. */
struct dc_rows {
    const struct dc_open_input *input;
    struct dc_lines *lines;
    struct dc_text_line line; /* a row of several lines has the number of its first */
    char *joined;
    size_t joined_capacity;
    struct dc_cells cells;
};

/* Moves to the next line that is not blank. `line.text` is NULL at the end. A report of failure
 * from ERDDAP, which it can send after some of the data, is an error. */
DC_MUST_CHECK enum dc_status dc_rows_next(struct dc_rows *rows, struct dc_error *error);

/* Fills `cells`, reading more lines while a quote is open. */
DC_MUST_CHECK enum dc_status dc_rows_split(struct dc_rows *rows, char separator,
                                           struct dc_error *error);

/* Puts the input's name and the line's number before the text. */
void dc_rows_describe(const struct dc_rows *rows, struct dc_error *error, const char *format, ...)
    DC_PRINTF(3, 4);

#define DC_FAIL_ROW(rows, error, ...)                                                              \
    (dc_rows_describe((rows), (error), __VA_ARGS__), DC_ERROR_INPUT)

#define DC_FAIL_COLUMN_LIMIT(rows, error)                                                          \
    DC_FAIL_ROW(                                                                                   \
        (rows), (error),                                                                           \
        "there are more columns than the limit of %d. Keep only the id, time and position",        \
        DC_COLUMN_LIMIT)

struct dc_header {
    struct dc_table table; /* its columns and separator; none until one is found */
    size_t capacity;
    enum dc_header_fit fit;
    bool given;              /* by --columns */
    bool is_buoydata;        /* NOAA's files have no header, and are known by their rows */
    struct dc_column *trial; /* the columns of a line that is being tried */
    size_t trial_capacity;
};

/* Reads up to the first row of data. Set the table's methods, input and name first. */
DC_MUST_CHECK enum dc_status dc_header_search(struct dc_header *header, struct dc_rows *rows,
                                              struct dc_error *error);

/* Takes the present line as the header if it fits, with any separator. Overwrites the cells. */
DC_MUST_CHECK enum dc_status dc_header_try(struct dc_header *header, struct dc_rows *rows,
                                           bool *found, struct dc_error *error);

/* Takes the cells as the row of units below the header. */
void dc_header_take_units(struct dc_header *header, const struct dc_cells *cells);

static inline bool dc_rows_hold(const struct dc_rows *rows, enum dc_question question)
{
    return rows->input->ask(rows->input->taker, &rows->cells, question);
}

#endif
