#include "jobs/curves/records.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "ingest/files/cells.h"
#include "ingest/files/lines.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

struct splitter {
    struct dc_record record;
    size_t capacity;
};

static char find_separator(const char *text)
{
    static const char SEPARATORS[] = " ,\t;";
    size_t best = 0;
    bool quoted = false;
    for (text += strcspn(text, "\",\t;"); *text; text += 1 + strcspn(text + 1, "\",\t;")) {
        if (*text == '"')
            quoted = !quoted;
        else if (!quoted)
            best = DC_MAX(best, (size_t)(strchr(SEPARATORS, *text) - SEPARATORS));
    }
    return SEPARATORS[best];
}

/* Ends the word at `*cursor` in place, and moves on to the next, or to NULL after the last. */
static char *cut_word(char **cursor, const char *end, char separator)
{
    struct dc_cell cell;
    char *word = *cursor, *to = word;
    const char *stop = dc_cell_next(word, end, separator, &cell);
    *cursor = stop < end ? word + (stop - word) + 1 : NULL;
    for (const char *from = cell.text; from < cell.text + cell.length; from++) {
        from += from[0] == '"' && from[1] == '"';
        *to++ = *from;
    }
    *to = '\0';
    return word;
}

/* A spreadsheet's error value, such as #N/A, is a damaged point and no comment. */
static bool is_comment(const char *text)
{
    static const char *const ERRORS[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < DC_COUNT(ERRORS); i++)
        if (strncmp(text, ERRORS[i], strlen(ERRORS[i])) == 0)
            return false;
    return *text == '#';
}

static enum dc_status split(struct splitter *splitter, struct dc_text_line line)
{
    struct dc_record *record = &splitter->record;
    while (line.length > 0 && dc_is_blank(line.text[line.length - 1]))
        line.text[--line.length] = '\0';
    char *start = line.text + strspn(line.text, " \t");
    record->line = line.number;
    char separator = find_separator(start);
    record->count = 0;
    for (char *cursor = is_comment(start) ? NULL : line.text; cursor;) {
        DC_TRY(DC_RESERVE(record->words, splitter->capacity, record->count + 1));
        record->words[record->count++] = cut_word(&cursor, line.text + line.length, separator);
    }
    while (record->count > 0 && record->words[record->count - 1][0] == '\0')
        record->count--;
    return DC_OK;
}

static enum dc_status take_all(struct dc_lines *lines, struct splitter *splitter,
                               dc_record_taker *take, void *context, struct dc_error *error)
{
    for (;;) {
        struct dc_text_line line;
        DC_TRY(dc_lines_next(lines, &line, error));
        if (!line.text)
            return DC_OK;
        DC_TRY(split(splitter, line));
        if (splitter->record.count > 0)
            DC_TRY(take(context, &splitter->record, error));
    }
}

enum dc_status dc_records_read(const char *path, const struct dc_monitor *monitor,
                               dc_record_taker *take, void *context, struct dc_error *error)
{
    struct dc_stream *stream = NULL;
    DC_TRY(dc_stream_open(path, monitor, &stream, error));
    struct splitter splitter = {.record.file = dc_stream_name(stream)};
    struct dc_lines *lines = NULL;
    enum dc_status status = dc_lines_open(stream, &lines, error);
    if (status == DC_OK)
        status = take_all(lines, &splitter, take, context, error);
    free((void *)splitter.record.words);
    dc_lines_close(lines);
    dc_stream_close(stream);
    return status;
}

bool dc_record_is_heading(const struct dc_record *record)
{
    static const char *const MISSING[] = {"nan", "na", "n/a", "null", "none", "inf", "infinity"};
    static const char UNICODE_MINUS[] = "\xE2\x88\x92";
    const char *word = record->words[0];
    for (size_t i = 0; i < DC_COUNT(MISSING); i++)
        if (strcasecmp(word, MISSING[i]) == 0)
            return false;
    for (size_t i = 1; i < record->count; i++) {
        double value = 0;
        const char *other = record->words[i];
        if (dc_number_parse(other, strlen(other), strchr(other, ',') ? ',' : '.', &value))
            return false;
    }
    unsigned char first = (unsigned char)word[0];
    return isalpha(first) ||
           (first >= 0x80 && strncmp(word, UNICODE_MINUS, strlen(UNICODE_MINUS)) != 0);
}
