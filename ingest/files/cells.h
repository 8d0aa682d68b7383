/* A row of text cut into cells, quoted as in RFC 4180. */
#ifndef DC_INGEST_FILES_CELLS_H
#define DC_INGEST_FILES_CELLS_H

#include <stdbool.h>
#include <stddef.h>

/* A row's cells have an array of this size. docs/text-inputs.md states the limit. */
#define DC_COLUMN_LIMIT 4096

/* This separator stands for any number of spaces and tabs. */
#define DC_BLANKS ' '
/* The separators, in the order in which they are tried. */
#define DC_SEPARATORS "\t;,| "

static inline bool dc_is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

/* Part of the row, without its quotes or the blanks around it. Inner quotes are still doubled. */
struct dc_cell {
    const char *text;
    size_t length;
};

struct dc_cells {
    size_t count;
    bool too_many;    /* there are more than the limit */
    bool open_quote;  /* the row ends inside quotes, and may go on in the next line */
    bool stray_quote; /* a cell starts with a quote and ends without one, so it keeps it */
    struct dc_cell at[DC_COLUMN_LIMIT];
};

void dc_cells_split(struct dc_cells *cells, const char *text, size_t length, char separator);

/* Cuts the one cell that starts at `at`, for rows of any width. Returns the separator after it, or
 * `end`. */
const char *dc_cell_next(const char *at, const char *end, char separator, struct dc_cell *cell);

/* Beyond the last cell, all are empty. */
static inline struct dc_cell dc_cells_get(const struct dc_cells *cells, size_t index)
{
    return index < cells->count ? cells->at[index] : (struct dc_cell){"", 0};
}

/* Whether the cells from `first` on are all empty. */
bool dc_cells_empty_from(const struct dc_cells *cells, size_t first);

struct dc_cell dc_cell_trim(const char *text, const char *end);

/* Makes each pair of quotes one, in place. Returns the new length. */
size_t dc_undouble_quotes(char *text, size_t length);

/* Whether it is one of `words`, in any case. They have a | on both sides, as in "|yes|no|". */
bool dc_cell_among(struct dc_cell cell, const char *words);

/* Whether it is empty, NaN, n/a, #VALUE! or the like. */
bool dc_cell_is_missing(struct dc_cell cell);

/* Reads a number with a decimal point or a decimal comma. False if it is none. */
bool dc_cell_number(struct dc_cell cell, double *value);

/* Copies as many whole characters as fit, with ? for control codes. Returns `text`. */
char *dc_cell_copy(struct dc_cell cell, char *text, size_t capacity);

/* The start of a cell, for a message. It is valid to the end of the enclosing block. */
#define DC_CELL_SHOWN(cell) dc_cell_copy((cell), (char[64]){0}, 64)

#endif
