/* Finds the header of a table of text, which titles and comments may surround. */
#include "ingest/formats/text.h"

#include "base/memory.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Every line is tried as a header, so the search must give up somewhere in a file that has none. */
#define TITLE_LIMIT_LINES 5000
/* A line that is followed by more rows than this before any data was prose, and no header. */
#define UNITS_LIMIT_ROWS 5
/* The two kinds of NOAA's buoydata have these many fields. */
#define INTERPOLATED_FIELDS 13
#define RAW_FIELDS 16

/* Makes the cells the header, if they fit. */
static enum dc_status offer(struct dc_header *header, const struct dc_rows *rows, char separator,
                            bool may_guess, bool *found)
{
    struct dc_table *table = &header->table;
    const struct dc_table before = *table;
    DC_TRY(DC_RESERVE(header->trial, header->trial_capacity, rows->cells.count));
    table->columns = header->trial;
    table->count = rows->cells.count;
    table->separator = separator;
    for (size_t i = 0; i < table->count; i++) {
        table->columns[i] = (struct dc_column){.is_text = true};
        dc_column_set_name(&table->columns[i], rows->cells.at[i]);
    }
    enum dc_header_fit fit = rows->input->fit(rows->input->taker, table, may_guess);
    *found = fit != DC_NO_HEADER;
    if (!*found) {
        *table = before;
        return DC_OK;
    }
    size_t capacity = header->capacity;
    header->fit = fit;
    header->capacity = header->trial_capacity;
    header->trial = before.columns;
    header->trial_capacity = capacity;
    return DC_OK;
}

/* Between blanks, the units in "lat (deg N)" are no columns. */
static void join_units(struct dc_cells *cells)
{
    size_t kept = 0;
    bool open = false;
    for (size_t i = 0; i < cells->count; i++) {
        struct dc_cell cell = cells->at[i];
        bool opens = cell.length > 0 && strchr("([", cell.text[0]);
        if (kept > 0 && (open || opens))
            cells->at[kept - 1].length =
                (size_t)(cell.text - cells->at[kept - 1].text) + cell.length;
        else
            cells->at[kept++] = cell;
        open = (open || opens) && !(cell.length > 0 && strchr(")]", cell.text[cell.length - 1]));
    }
    cells->count = kept;
}

/* NumPy and MATLAB write the header as a comment, and people may put "Columns:" first. */
static size_t header_start(const char *line)
{
    size_t start = strspn(line, "#%");
    if (start == 0)
        return 0;
    size_t word = start + strspn(line + start, " ");
    size_t end = word + strcspn(line + word, " ,;\t:");
    return line[end] == ':' ? end + 1 : start;
}

/* A line with no word cannot be a header. Asking this first spares a file of numbers much
 * searching. */
static bool has_word(const char *line)
{
    for (; *line; line++)
        if ((unsigned char)*line > '@' && *line != 'e' && *line != 'E')
            return true;
    return false;
}

enum dc_status dc_header_try(struct dc_header *header, struct dc_rows *rows, bool *found,
                             struct dc_error *error)
{
    size_t start = header_start(rows->line.text), count = strlen(DC_SEPARATORS);
    /* The second round allows guesses. Below a good header, a line that needs them only describes
     * the columns. */
    size_t tries = header->fit == DC_HEADER_PLAIN ? count : 2 * count;
    *found = false;
    for (size_t i = 0; i < tries && !*found && !header->given; i++) {
        char separator = DC_SEPARATORS[i % count];
        dc_cells_split(&rows->cells, rows->line.text + start, rows->line.length - start, separator);
        if (rows->cells.too_many && separator != DC_BLANKS)
            return DC_FAIL_COLUMN_LIMIT(rows, error);
        if (separator == DC_BLANKS)
            join_units(&rows->cells);
        else if (rows->cells.open_quote && dc_rows_hold(rows, DC_HOLDS_HEADING))
            DC_TRY(dc_rows_split(rows, separator, error)); /* as for "Latitude\n(deg)" */
        if (rows->cells.count > 1 && has_word(rows->line.text))
            DC_TRY(offer(header, rows, separator, i >= count, found));
    }
    return DC_OK;
}

void dc_header_take_units(struct dc_header *header, const struct dc_cells *cells)
{
    for (size_t i = 0; i < header->table.count; i++) {
        struct dc_cell cell = dc_cells_get(cells, i);
        if (cell.length > 1 && strchr("([", cell.text[0]))
            cell = dc_cell_trim(cell.text + 1, cell.text + cell.length - 1);
        if (!dc_cell_is_missing(cell))
            dc_cell_copy(cell, header->table.columns[i].units, DC_ATTRIBUTE_BYTES);
    }
}

/* `names` have commas between them, and a dash for a column with none. */
static enum dc_status take_names(struct dc_header *header, struct dc_rows *rows, const char *names,
                                 struct dc_error *error)
{
    dc_cells_split(&rows->cells, names, strlen(names), ',');
    for (size_t i = 0; i < rows->cells.count; i++)
        if (dc_cell_among(rows->cells.at[i], "|-|"))
            rows->cells.at[i].length = 0;
    DC_TRY(offer(header, rows, ',', true, &header->given));
    if (header->given && header->fit != DC_HEADER_LACKS_TIME)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_USAGE,
                   "--columns '%.200s': expected a time, a latitude and a longitude among them, as "
                   "in id,date,time,-,lat,lon",
                   names);
}

/* Adds columns with no name, for rows that are wider than --columns. */
static enum dc_status widen(struct dc_header *header, size_t count)
{
    struct dc_table *table = &header->table;
    if (count <= table->count)
        return DC_OK;
    DC_TRY(DC_RESERVE(table->columns, header->capacity, count));
    while (table->count < count)
        table->columns[table->count++] = (struct dc_column){.is_text = true};
    (void)table->input->fit(table->input->taker, table, true);
    return DC_OK;
}

struct search {
    struct dc_header *header;
    struct dc_rows *rows;
    bool has_header;
    int rows_below_header;
    uint64_t numbers_line; /* the first that was passed over although it is a row of numbers */
    uint64_t unfit_line;   /* the first below a guessed header that has a time but no position */
    uint64_t lines, numeric_lines;
    char above_numbers[400]; /* the line above the first numeric one */
};

static void split(struct dc_rows *rows, char separator)
{
    dc_cells_split(&rows->cells, rows->line.text, rows->line.length, separator);
}

static bool is_first_row(const struct search *search, char separator)
{
    const struct dc_header *header = search->header;
    const struct dc_rows *rows = search->rows;
    double unused = 0;
    if (rows->cells.count < 2 || !dc_rows_hold(rows, DC_HOLDS_DATA) ||
        (separator == DC_BLANKS && rows->cells.count < header->table.count))
        return false;
    if (header->given || header->fit == DC_HEADER_GUESSED)
        return dc_rows_hold(rows, DC_HOLDS_POSITION) &&
               (!header->given || dc_rows_hold(rows, DC_HOLDS_TIME));
    /* Any sentence has words between blanks, so such a row must hold more than a date. */
    return separator != DC_BLANKS || dc_rows_hold(rows, DC_HOLDS_POSITION) ||
           dc_cell_number(rows->cells.at[rows->cells.count - 1], &unused);
}

/* A header in a comment or in --columns need not have the separator of the rows. --columns may
 * leave out the last ones, except between blanks, where a date and its time could shift the rest.
 */
static bool fits_some_separator(const struct search *search)
{
    struct dc_table *table = &search->header->table;
    struct dc_rows *rows = search->rows;
    for (const char *at = DC_SEPARATORS; *at && !strchr("#%", rows->line.text[0]); at++) {
        split(rows, *at);
        bool wider = search->header->given && *at != DC_BLANKS && rows->cells.count > table->count;
        if ((rows->cells.count == table->count || wider) && is_first_row(search, *at) &&
            dc_rows_hold(rows, DC_HOLDS_POSITION)) {
            table->separator = *at;
            return true;
        }
    }
    return false;
}

/* Whether the present line, below a header, starts the data. */
static enum dc_status try_first_row(struct search *search, bool *found, struct dc_error *error)
{
    struct dc_header *header = search->header;
    struct dc_rows *rows = search->rows;
    char separator = header->table.separator;
    split(rows, separator);
    if (rows->cells.open_quote && !header->given && separator != DC_BLANKS)
        DC_TRY(dc_rows_split(rows, separator, error));
    bool may_be_unfit = header->fit == DC_HEADER_GUESSED && !header->given &&
                        rows->cells.count == header->table.count &&
                        dc_rows_hold(rows, DC_HOLDS_DATA);
    *found = (!header->given && is_first_row(search, separator)) || fits_some_separator(search);
    if (!*found && may_be_unfit && search->unfit_line == 0)
        search->unfit_line = rows->line.number;
    if (*found && search->unfit_line > 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: line %" PRIu64
                       ": the position is not in degrees, as that of line %" PRIu64
                       " is. Correct it, or leave it empty",
                       rows->input->name, search->unfit_line, rows->line.number);
    return *found && header->given ? widen(header, rows->cells.count) : DC_OK;
}

/* NOAA's rows begin with the id, month, fractional day, year, latitude and longitude. */
static enum dc_status try_buoydata(struct search *search, bool *found, struct dc_error *error)
{
    struct dc_rows *rows = search->rows;
    struct dc_header *header = search->header;
    split(rows, DC_BLANKS);
    double numbers[6] = {0}, unused = 0;
    size_t count = rows->cells.count, numeric = 0, leading = 0;
    for (size_t i = 0; i < count; i++) {
        bool is_number = dc_cell_number(rows->cells.at[i], i < 6 ? &numbers[i] : &unused);
        numeric += is_number;
        leading += i < 6 && (is_number || (i > 3 && dc_cell_is_missing(rows->cells.at[i])));
    }
    *found = leading == 6 && (count == INTERPOLATED_FIELDS || count == RAW_FIELDS) &&
             numbers[3] >= 1900 && !isnan(dc_day_from_parts(numbers[3], numbers[1], numbers[2]));
    if (!*found && search->numbers_line == 0 && numeric > 5 && 2 * numeric > count)
        search->numbers_line = rows->line.number;
    if (!*found)
        return DC_OK;
    if (search->numbers_line > 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: line %" PRIu64 " is not a row of NOAA's buoydata, as line %" PRIu64
                       " is. Correct or remove it",
                       rows->input->name, search->numbers_line, rows->line.number);
    header->is_buoydata = header->table.has_bad_dates = true;
    DC_TRY(take_names(header, rows,
                      count == RAW_FIELDS ? "id,month,day,year,latitude,longitude"
                                          : "id,month,day,year,latitude,longitude,sst "
                                            "(degree_C),ve (cm/s),vn (cm/s),speed (cm/s)",
                      error));
    strcpy(header->table.columns[0].cf_role, "trajectory_id");
    header->table.separator = DC_BLANKS;
    return widen(header, count);
}

/* Whether it has two numbers with decimals, as a position would, and is not mostly words. */
static bool is_numeric(struct dc_text_line line)
{
    size_t digits = 0, decimals = 0;
    char mark = strchr(line.text, '.') ? '.' : ',';
    for (size_t i = 0; i < line.length; i++) {
        bool is_digit = isdigit((unsigned char)line.text[i]);
        digits += is_digit;
        decimals +=
            is_digit && line.text[i + 1] == mark && isdigit((unsigned char)line.text[i + 2]);
    }
    return decimals >= 2 && 6 * digits >= line.length;
}

/* Deals with a line above the data, which may be a header, its units, or neither. */
static enum dc_status take_title(struct search *search, struct dc_error *error)
{
    struct dc_rows *rows = search->rows;
    bool is_header = false;
    search->lines++;
    search->numeric_lines += is_numeric(rows->line);
    if (search->numeric_lines == 0)
        dc_cell_copy((struct dc_cell){rows->line.text, rows->line.length}, search->above_numbers,
                     sizeof search->above_numbers);
    DC_TRY(dc_header_try(search->header, rows, &is_header, error));
    if (is_header) {
        search->has_header = true;
        search->rows_below_header = 0;
        search->unfit_line = 0;
    } else if (search->has_header && !search->header->given) {
        split(rows, search->header->table.separator);
        dc_header_take_units(search->header, &rows->cells);
        if (!dc_cells_empty_from(&rows->cells, 0) && !strchr("#%", rows->line.text[0]))
            search->has_header = ++search->rows_below_header <= UNITS_LIMIT_ROWS;
    }
    return DC_OK;
}

static enum dc_status refuse(const struct search *search, struct dc_error *error)
{
    const struct dc_table *table = &search->header->table;
    uint64_t numeric = search->numeric_lines;
    *table->input->verdict =
        numeric >= 10 || 3 * numeric > search->lines ? DC_MAY_BE_TRACKS : DC_NOT_TRACKS;
    if (search->header->given)
        dc_error_set(error,
                     "no row has the %zu columns of --columns, with a time and a position in their "
                     "places. Name each column, with - for one to ignore",
                     table->count);
    else if (search->unfit_line > 0)
        dc_error_set(error,
                     "line %" PRIu64 ": the position is not in degrees. Write it as in -12.5, or "
                     "name other columns with --lat-var and --lon-var",
                     search->unfit_line);
    else if (search->has_header && table->separator != DC_BLANKS && numeric == 0)
        dc_error_set(error, "has a header but no rows of data. Export or download it again");
    else
        dc_error_set(error,
                     "is not NetCDF, NOAA's buoydata, or a table whose header names a latitude and "
                     "a longitude. If it is a table, give it a header, name its columns with "
                     "--lat-var, --lon-var and --time-var, or all in order with --columns%s%s",
                     numeric > 0 && search->above_numbers[0] ? ". The line above its numbers is: "
                                                             : "",
                     numeric > 0 ? search->above_numbers : "");
    return DC_FAIL(error, DC_ERROR_INPUT, "%s: %s", table->name, error->message);
}

enum dc_status dc_header_search(struct dc_header *header, struct dc_rows *rows,
                                struct dc_error *error)
{
    const char *given = rows->input->options->columns;
    struct search search = {.header = header, .rows = rows, .has_header = given != NULL};
    if (given)
        DC_TRY(take_names(header, rows, given, error));
    DC_TRY(dc_rows_next(rows, error));
    while (rows->line.text && rows->line.number <= TITLE_LIMIT_LINES + 1) {
        bool found = false;
        if (search.has_header)
            DC_TRY(try_first_row(&search, &found, error));
        if (!found && !given)
            DC_TRY(try_buoydata(&search, &found, error));
        if (found)
            return DC_OK;
        DC_TRY(take_title(&search, error));
        DC_TRY(dc_rows_next(rows, error));
    }
    return refuse(&search, error);
}
