/* Tables of text: ERDDAP's CSV and TSV, what spreadsheets and scripts save, and NOAA's buoydata. */
#include "ingest/formats/formats.h"

#include "base/memory.h"
#include "ingest/files/encoding.h"
#include "ingest/formats/text.h"

#include <string.h>

/* These keep a batch within the processor's cache. */
#define BATCH_ROWS 256
#define BATCH_BYTES ((size_t)64 << 10)
/* So many bytes at its start tell a file that is no text. */
#define TELLING_BYTES 32
/* NOAA's id, month, day, year, latitude and longitude always have blanks between them. */
#define BUOYDATA_SURE_FIELDS 6

#define TRUNCATED "the input is truncated in the middle of this row. Download or copy it again"

struct text {
    struct dc_table table; /* first, so that its methods find the rest */
    struct dc_header header;
    bool is_new;    /* the header has had no row of data yet */
    bool has_ended; /* the present row belongs to another table */
    bool warned_of_short_row, warned_of_other_row;
    struct dc_cell *cells; /* of the batch, a column after another */
    char *bytes;           /* into which they point */
    size_t used, capacity;
    uint64_t lines[BATCH_ROWS];
    struct dc_rows rows;
};

/* Returns why an input with these first bytes is no table, or NULL if it may be one. */
static const char *other_format(const unsigned char *head, size_t size, bool *may_be_tracks)
{
    static const struct {
        const char *magic;
        const char *reason;
    } formats[] = {
        {"PK\3\4", "is a zip archive or a spreadsheet. Unpack it, or save the sheet as CSV"},
        {"\xD0\xCF\x11\xE0", "is an office document. Save the sheet as CSV"},
        {"BZh9", "is compressed with bzip2. Pipe it in: bzcat FILE | driftcover ... -"},
        {"\xFD\x37zXZ", "is compressed with xz. Pipe it in: xzcat FILE | driftcover ... -"},
        {"\x28\xB5\x2F\xFD",
         "is compressed with zstd. Pipe it in: zstdcat FILE | driftcover ... -"},
        {"MATLAB 5", "is a MATLAB file. Convert it to CSV or NetCDF"},
        {"MATLAB 7", "is a MATLAB file. Convert it to CSV or NetCDF"},
        {"%PDF", "is a PDF document, not tracks"},
        {"{", "is JSON other than GeoJSON, which is not read. Download or save the tracks as CSV "
              "or NetCDF"},
        {"[{", "is JSON other than GeoJSON, which is not read. Download or save the tracks as CSV "
               "or NetCDF"},
        {"netcdf ",
         "is a NetCDF file printed as text. Use the file itself, or make one with ncgen"},
    };
    for (size_t i = 0; i < DC_COUNT(formats); i++) {
        size_t length = strlen(formats[i].magic);
        *may_be_tracks = formats[i].magic[0] != '%';
        if (size >= length && memcmp(head, formats[i].magic, length) == 0)
            return formats[i].reason;
    }
    *may_be_tracks = false;
    /* A zero further on is damage to a text, which must not be passed over. */
    if (dc_encoding_detect(head, size).unit_bytes == 1 && memchr(head, 0, size))
        return "is neither NetCDF nor text. If it is an archive, unpack it";
    return NULL;
}

static void warn_once(const struct text *text, bool *warned, const struct dc_error *note)
{
    if (!*warned)
        dc_monitor_note(text->rows.input->monitor, DC_NOTE_WARNING, "%s", note->message);
    *warned = true;
}

static enum dc_status check_width(struct text *text, struct dc_error *error)
{
    struct dc_rows *rows = &text->rows;
    size_t count = rows->cells.count, width = text->table.count;
    if (count == width || (count > width && dc_cells_empty_from(&rows->cells, width)))
        return DC_OK;
    if (count < width && !rows->line.ended)
        return DC_FAIL_ROW(rows, error, TRUNCATED);
    if (text->header.is_buoydata) {
        /* Later fields run together where one fills its width, and are then left out. */
        rows->cells.count = BUOYDATA_SURE_FIELDS;
        return count > BUOYDATA_SURE_FIELDS && count < width
                   ? DC_OK
                   : DC_FAIL_ROW(rows, error,
                                 "the row has %zu fields, but the first has %zu. Correct or remove "
                                 "the line, or download the file again",
                                 count, width);
    }
    if (count > width || text->table.separator == DC_BLANKS)
        return DC_FAIL_ROW(rows, error,
                           "the row has %zu cells, but the header has %zu. Put quotes around any "
                           "cell that holds the separator, such as a decimal comma",
                           count, width);
    dc_rows_describe(rows, error,
                     "the row has %zu cells, but the header has %zu. In such rows the last cells "
                     "are taken as empty",
                     count, width);
    warn_once(text, &text->warned_of_short_row, error);
    return DC_OK;
}

/* Copies the present row to the batch, which has room for it. */
static void add_row(struct text *text)
{
    struct dc_table *table = &text->table;
    const struct dc_rows *rows = &text->rows;
    char *copy = memcpy(text->bytes + text->used, rows->line.text, rows->line.length);
    bool has_quotes = memchr(copy, '"', rows->line.length) != NULL;
    const char *line = rows->line.text;
    const struct dc_column *column = table->columns;
    struct dc_cell *kept = text->cells + table->rows;
    for (size_t i = 0, count = table->count; i < count; i++, column++, kept += BATCH_ROWS) {
        if (!column->want)
            continue;
        struct dc_cell cell = dc_cells_get(&rows->cells, i);
        char *start = cell.length > 0 ? copy + (cell.text - line) : copy;
        *kept = (struct dc_cell){start,
                                 has_quotes ? dc_undouble_quotes(start, cell.length) : cell.length};
    }
    text->used += rows->line.length;
    text->lines[table->rows++] = rows->line.number;
    table->ends_abruptly = !rows->line.ended && rows->cells.count == table->count;
}

/* Files that were joined are one table while their columns are the same. */
static bool has_same_header(const struct text *text)
{
    const struct dc_table *own = &text->table, *other = &text->header.table;
    bool same = own->count == other->count && own->separator == other->separator;
    for (size_t i = 0; same && i < own->count; i++)
        same = strcmp(own->columns[i].name, other->columns[i].name) == 0 &&
               strcmp(own->columns[i].units, other->columns[i].units) == 0;
    return same;
}

/* Deals with a row that holds no data: an empty one, the header or units of a file that was joined
 * to this, a total or a footnote. */
static enum dc_status read_other(struct text *text, struct dc_error *error)
{
    struct dc_rows *rows = &text->rows;
    if (dc_cells_empty_from(&rows->cells, 0) ||
        dc_cell_among(rows->cells.at[0], "|*end_data*|```|"))
        return DC_OK;
    bool is_header = false;
    DC_TRY(dc_header_try(&text->header, rows, &is_header, error));
    text->is_new |= is_header;
    if (is_header)
        return DC_OK;
    DC_TRY(dc_rows_split(rows, text->header.table.separator, error));
    /* Cut short within its id, a row looks like a footnote. */
    if (!rows->line.ended && rows->cells.count == 1 && !strchr(rows->line.text, ' '))
        return DC_FAIL_ROW(rows, error, TRUNCATED);
    if (text->is_new) {
        dc_header_take_units(&text->header, &rows->cells);
        return DC_OK;
    }
    if (rows->cells.count != text->table.count || !dc_rows_hold(rows, DC_HOLDS_NOTHING)) {
        dc_rows_describe(
            rows, error,
            "\"%s\" is not a fix. Such rows are dropped, and counted as having no position",
            DC_CELL_SHOWN(((struct dc_cell){rows->line.text, rows->line.length})));
        warn_once(text, &text->warned_of_other_row, error);
        rows->cells.count = 0;
    }
    add_row(text);
    return DC_OK;
}

static enum dc_status read_line(struct text *text, struct dc_error *error)
{
    struct dc_rows *rows = &text->rows;
    const struct dc_header *header = &text->header;
    char first = rows->line.text[0];
    if (first == '#' || first == '%' || first == '`') {
        /* With all its cells the line is a row, whose id may be #12. */
        dc_cells_split(&rows->cells, rows->line.text, rows->line.length, header->table.separator);
        if (rows->cells.count != header->table.count || header->is_buoydata)
            return DC_OK;
    }
    DC_TRY(dc_rows_split(rows, header->table.separator, error));
    if (!header->is_buoydata && !dc_rows_hold(rows, DC_HOLDS_DATA))
        return read_other(text, error);
    text->has_ended = text->is_new && !has_same_header(text);
    if (text->has_ended)
        return DC_OK;
    text->is_new = false;
    DC_TRY(check_width(text, error));
    add_row(text);
    return DC_OK;
}

static enum dc_status next_batch(struct dc_table *table, struct dc_error *error)
{
    struct text *text = (struct text *)table;
    table->rows = text->used = 0;
    while (text->rows.line.text && !text->has_ended && table->rows < BATCH_ROWS &&
           text->used < BATCH_BYTES) {
        DC_TRY(read_line(text, error));
        if (!text->has_ended)
            DC_TRY(dc_rows_next(&text->rows, error));
    }
    table->share = dc_stream_share(table->input->stream);
    return DC_OK;
}

static enum dc_status read_table(struct text *text, struct dc_error *error)
{
    struct dc_table *table = &text->table;
    *table = text->header.table;
    table->row_numbers = text->lines;
    table->columns = dc_alloc_copy(table->columns, table->count, sizeof *table->columns);
    text->cells = dc_alloc(table->count * BATCH_ROWS, sizeof *text->cells);
    text->is_new = text->has_ended = false;
    enum dc_status status = DC_ALLOCATED(table->columns && text->cells);
    for (size_t i = 0; status == DC_OK && i < table->count; i++)
        table->columns[i].texts = text->cells + i * BATCH_ROWS;
    DC_THEN(status, table->input->take(table->input->taker, table, error));
    free(table->columns);
    free(text->cells);
    return status;
}

static enum dc_status read_tables(struct text *text, const struct dc_open_input *input,
                                  struct dc_error *error)
{
    static const struct dc_table_methods methods = {.next = next_batch};
    text->rows.input = input;
    text->header.table = (struct dc_table){
        .methods = &methods, .input = input, .name = input->name, .row_word = "line"};
    DC_TRY(dc_lines_open(input->stream, &text->rows.lines, error));
    DC_TRY(dc_header_search(&text->header, &text->rows, error));
    /* The longest row can follow a batch that is nearly full. Pages that stay unused cost nothing.
     */
    text->bytes = dc_alloc(BATCH_BYTES + DC_UTF8_GROWTH * DC_LINE_LIMIT_BYTES, 1);
    DC_TRY(DC_ALLOCATED(text->bytes));
    do
        DC_TRY(read_table(text, error));
    while (text->has_ended);
    return DC_OK;
}

enum dc_status dc_text_read(const struct dc_open_input *input, struct dc_error *error)
{
    const unsigned char *head = NULL;
    size_t size = 0;
    DC_TRY(dc_stream_peek(input->stream, TELLING_BYTES, &head, &size, error));
    bool may_be_tracks = false;
    const char *reason = other_format(head, size, &may_be_tracks);
    if (reason) {
        *input->verdict = may_be_tracks ? DC_MAY_BE_TRACKS : DC_NOT_TRACKS;
        return DC_FAIL(error, DC_ERROR_INPUT, "%s: %s", input->name, reason);
    }
    struct text *text = dc_alloc_zero(1, sizeof *text);
    DC_TRY(DC_ALLOCATED(text));
    enum dc_status status = read_tables(text, input, error);
    dc_lines_close(text->rows.lines);
    free(text->rows.joined);
    free(text->header.table.columns);
    free(text->header.trial);
    free(text->bytes);
    free(text);
    return status;
}
