#include "ingest/files/cells.h"

#include "base/decimal.h"

#include <string.h>

static bool is_no_break_space(const char *text)
{
    return text[0] == '\xC2' && text[1] == '\xA0';
}

struct dc_cell dc_cell_trim(const char *text, const char *end)
{
    while (text < end && (dc_is_blank(*text) || (end - text > 1 && is_no_break_space(text))))
        text += dc_is_blank(*text) ? 1 : 2;
    while (text < end && (dc_is_blank(end[-1]) || (end - text > 1 && is_no_break_space(end - 2))))
        end -= dc_is_blank(end[-1]) ? 1 : 2;
    return (struct dc_cell){text, (size_t)(end - text)};
}

static const char *skip_padding(const char *at, const char *end, char separator)
{
    while (at < end && (*at == ' ' || (*at == '\t' && separator != '\t')))
        at++;
    return at;
}

static inline const char *find_separator(const char *at, const char *end, char separator)
{
    if (separator != DC_BLANKS) {
        const char *found = memchr(at, separator, (size_t)(end - at));
        return found ? found : end;
    }
    while (at < end && ((unsigned char)*at > ' ' || !dc_is_blank(*at)))
        at++;
    return at;
}

static const char *find_closing_quote(const char *at, const char *end)
{
    for (;; at += 2) {
        at = memchr(at, '"', (size_t)(end - at));
        if (!at || at + 1 == end || at[1] != '"')
            return at;
    }
}

/* Returns where the cell stops. If its quotes are bad it returns NULL, and says so in `cells`
 * unless that is NULL. */
static const char *cut_quoted(const char *at, const char *end, char separator, struct dc_cell *cell,
                              struct dc_cells *cells)
{
    const char *quote = find_closing_quote(at + 1, end);
    const char *stop = quote ? find_separator(quote + 1, end, separator) : end;
    if (quote && dc_cell_trim(quote + 1, stop).length == 0) {
        *cell = dc_cell_trim(at + 1, quote);
        return stop;
    }
    if (cells) {
        cells->open_quote |= !quote;
        cells->stray_quote = true;
    }
    return NULL;
}

static bool is_printed_ascii(char byte)
{
    return (unsigned char)(byte - '!') <= '~' - '!';
}

/* Returns where the cell stops. */
static inline const char *cut_cell(const char *at, const char *end, char separator,
                                   struct dc_cell *cell, struct dc_cells *cells)
{
    const char *stop = at < end && *at == '"' ? cut_quoted(at, end, separator, cell, cells) : NULL;
    if (stop)
        return stop;
    stop = find_separator(at, end, separator);
    bool is_bare = stop != at && is_printed_ascii(*at) && is_printed_ascii(stop[-1]);
    *cell = is_bare ? (struct dc_cell){at, (size_t)(stop - at)} : dc_cell_trim(at, stop);
    return stop;
}

const char *dc_cell_next(const char *at, const char *end, char separator, struct dc_cell *cell)
{
    return cut_cell(skip_padding(at, end, separator), end, separator, cell, NULL);
}

void dc_cells_split(struct dc_cells *cells, const char *text, size_t length, char separator)
{
    const char *end = text + length;
    cells->count = 0;
    cells->too_many = cells->open_quote = cells->stray_quote = false;
    for (const char *at = text;; at++) {
        at = skip_padding(at, end, separator);
        if (at == end && separator == DC_BLANKS)
            return;
        cells->too_many = cells->count == DC_COLUMN_LIMIT;
        if (cells->too_many)
            return;
        at = cut_cell(at, end, separator, &cells->at[cells->count++], cells);
        if (at == end)
            return;
    }
}

size_t dc_undouble_quotes(char *text, size_t length)
{
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        text[kept++] = text[i];
        i += text[i] == '"' && i + 1 < length && text[i + 1] == '"';
    }
    return kept;
}

bool dc_cells_empty_from(const struct dc_cells *cells, size_t first)
{
    for (size_t i = first; i < cells->count; i++)
        if (cells->at[i].length > 0)
            return false;
    return true;
}

bool dc_cell_among(struct dc_cell cell, const char *words)
{
    char key[32] = "|";
    if (cell.length + 3 > sizeof key || memchr(cell.text, '|', cell.length))
        return false;
    for (size_t i = 0; i < cell.length; i++) {
        int character = (unsigned char)cell.text[i];
        key[i + 1] = (char)(character >= 'A' && character <= 'Z' ? character | 0x20 : character);
    }
    key[cell.length + 1] = '|';
    return strstr(words, key) != NULL;
}

char *dc_cell_copy(struct dc_cell cell, char *text, size_t capacity)
{
    size_t length = cell.length;
    if (length >= capacity)
        for (length = capacity - 1; length > 0 && (cell.text[length] & 0xC0) == 0x80;)
            length--;
    for (size_t i = 0; i < length; i++) {
        int character = (unsigned char)cell.text[i];
        text[i] = (char)(character < ' ' || character == 0x7F ? '?' : character);
    }
    text[length] = '\0';
    return text;
}

bool dc_cell_is_missing(struct dc_cell cell)
{
    return cell.length == 0 ||
           dc_cell_among(cell, "|nan|-nan|nat|na|n/a|<na>|null|none|nil|missing|\\n|-|--|---|.|?|"
                               "inf|-inf|+inf|infinity|-infinity|"
                               "#n/a|#nv|#value!|#div/0!|#ref!|#num!|#name?|#null!|");
}

bool dc_cell_number(struct dc_cell cell, double *value)
{
    return dc_number_parse(cell.text, cell.length, '.', value) ||
           dc_number_parse(cell.text, cell.length, ',', value);
}
