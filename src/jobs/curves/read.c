/* Reads plain curves and their true labels, from text with a point or a label a line. */
#include "jobs/curves/parts.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "ingest/files/cells.h"
#include "ingest/files/lines.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* A line cut into words, which have no quotes or blanks round them. The last is not empty. */
struct row {
    const char *file;
    uint64_t line;
    char **words;
    size_t count, capacity;
    enum dc_status (*take)(void *context, const struct row *row, struct dc_error *error);
    void *context;
};

#define FAIL_IN_ROW(row, error, format, ...)                                                       \
    DC_FAIL((error), DC_ERROR_INPUT, "%s, line %" PRIu64 ": " format, (row)->file, (row)->line,    \
            __VA_ARGS__)

/* Words are separated by semicolons if the line has any, or else by tabs, commas or blanks, in that
 * order. */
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
    char *word = *cursor;
    const char *stop = dc_cell_next(word, end, separator, &cell);
    *cursor = stop < end ? word + (stop - word) + 1 : NULL;
    word[dc_undouble_quotes(memmove(word, cell.text, cell.length), cell.length)] = '\0';
    return word;
}

/* A spreadsheet's error value, such as #N/A, is a damaged point and no comment. */
static bool is_comment(const char *text)
{
    return *text == '#' && !dc_cell_is_missing((struct dc_cell){text, strcspn(text, " ,\t;")});
}

static enum dc_status take_line(void *context, struct dc_text_line line, struct dc_error *error)
{
    struct row *row = context;
    while (line.length > 0 && dc_is_blank(line.text[line.length - 1]))
        line.text[--line.length] = '\0';
    char *start = line.text + strspn(line.text, " \t");
    char separator = find_separator(start);
    row->line = line.number;
    row->count = 0;
    for (char *cursor = is_comment(start) ? NULL : line.text; cursor;) {
        DC_TRY(DC_RESERVE(row->words, row->capacity, row->count + 1));
        row->words[row->count++] = cut_word(&cursor, line.text + line.length, separator);
    }
    while (row->count > 0 && row->words[row->count - 1][0] == '\0')
        row->count--;
    return row->count > 0 ? row->take(row->context, row, error) : DC_OK;
}

/* Passes over empty lines and comments. `row` comes with only `take` and `context`. */
static enum dc_status read_rows(const char *path, const struct dc_monitor *monitor, struct row row,
                                struct dc_error *error)
{
    row.file = strcmp(path, "-") == 0 ? "standard input" : path;
    enum dc_status status = dc_lines_visit(path, monitor, take_line, &row, error);
    free((void *)row.words);
    return status;
}

/* A row before the data is a title or a header if it starts with a word, and has no number as a
 * damaged row of data would. A word for a missing number does not count. */
static bool is_heading(const struct row *row)
{
    static const char UNICODE_MINUS[] = "\xE2\x88\x92";
    const char *word = row->words[0];
    if (dc_cell_is_missing((struct dc_cell){word, strlen(word)}))
        return false;
    for (size_t i = 1; i < row->count; i++)
        if (dc_cell_number((struct dc_cell){row->words[i], strlen(row->words[i])}, &(double){0}))
            return false;
    unsigned char first = (unsigned char)word[0];
    return isalpha(first) ||
           (first >= 0x80 && strncmp(word, UNICODE_MINUS, strlen(UNICODE_MINUS)) != 0);
}

/* This is far below where sums of squares overflow. */
static const double LARGEST_COORDINATE = 1e30;

struct curve_reading {
    size_t dim;
    const char *first_path;
    double *coords;
    size_t count, capacity; /* of coordinates */
    size_t headings;
    char decimal_mark; /* 0 until a number has had one */
};

static enum dc_status parse(struct curve_reading *reading, const struct row *row, const char *word,
                            double *value, struct dc_error *error)
{
    size_t length = strlen(word), whole = strcspn(word, ".,");
    if (!reading->decimal_mark)
        reading->decimal_mark = word[whole];
    char mark = reading->decimal_mark == ',' ? ',' : '.';
    if (!dc_number_parse(word, length, mark, value))
        return FAIL_IN_ROW(
            row, error,
            "\"%.40s\" is not a number. Give a point a line, with "
            "every coordinate, one kind of separator and one decimal mark. Start a remark with #",
            word);
    if (fabs(*value) > LARGEST_COORDINATE)
        return FAIL_IN_ROW(row, error,
                           "%.40s is beyond the limit of %g. If it marks a "
                           "missing value, remove the line; otherwise rescale the data",
                           word, LARGEST_COORDINATE);
    return DC_OK;
}

static enum dc_status take_point(void *context, const struct row *row, struct dc_error *error)
{
    struct curve_reading *reading = context;
    if (reading->count == 0 && is_heading(row)) {
        reading->headings++;
        return DC_OK;
    }
    DC_TRY(DC_RESERVE(reading->coords, reading->capacity, reading->count + row->count));
    for (size_t i = 0; i < row->count; i++)
        DC_TRY(parse(reading, row, row->words[i], &reading->coords[reading->count++], error));
    if (reading->dim == 0)
        reading->dim = row->count;
    if (row->count != reading->dim && reading->count == row->count)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: its points have %zu coordinates, but those of %s have %zu. All curves "
                       "need the same number",
                       row->file, row->count, reading->first_path, reading->dim);
    if (row->count != reading->dim)
        return FAIL_IN_ROW(row, error,
                           "a point has %zu coordinates, but those before it "
                           "have %zu. All points need the same number",
                           row->count, reading->dim);
    return DC_OK;
}

/* That is how pandas heads columns that have no names. With only two columns it is too likely to be
 * a point. */
static bool starts_with_column_numbers(const struct curve_reading *reading)
{
    size_t axis = 0;
    while (axis < reading->dim && reading->coords[axis] == (double)axis)
        axis++;
    return axis == reading->dim && axis > 2 && reading->headings == 0;
}

static enum dc_status read_curve(const char *path, const struct dc_monitor *monitor,
                                 struct curve_reading *reading, struct dc_curves *curves,
                                 struct dc_error *error)
{
    DC_TRY(read_rows(path, monitor, (struct row){.take = take_point, .context = reading}, error));
    if (reading->count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: there are no points. Give a point a line, as numbers separated by "
                       "blanks or commas",
                       path);
    if (reading->headings > 0)
        dc_monitor_note(monitor, DC_NOTE_INFO,
                        "%s: passed over %zu line%s of text before the first point", path,
                        reading->headings, reading->headings == 1 ? "" : "s");
    if (starts_with_column_numbers(reading))
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "%s: the first point is 0, 1, 2, ... If that is a header, start it with #",
                        path);
    curves->dim = reading->dim;
    DC_TRY(dc_curves_add(curves, reading->coords, reading->count / reading->dim));
    return DC_OK;
}

enum dc_status dc_curve_read(const char *path, const char *first_path,
                             const struct dc_monitor *monitor, struct dc_curves *curves,
                             struct dc_error *error)
{
    struct curve_reading reading = {.dim = curves->dim, .first_path = first_path};
    enum dc_status status = read_curve(path, monitor, &reading, curves, error);
    free(reading.coords);
    return status;
}

/* Labels that differ only in case are one. */
static uint32_t find_name(const struct dc_labels *labels, const char *name)
{
    uint32_t label = 0;
    while (label < labels->name_count && strcasecmp(labels->names[label], name) != 0)
        label++;
    return label;
}

static enum dc_status add_name(struct dc_labels *labels, const char *name)
{
    DC_TRY(DC_RESERVE(labels->names, labels->name_capacity, labels->name_count + 1));
    char *copy = dc_text_copy(name);
    if (copy)
        labels->names[labels->name_count++] = copy;
    return DC_ALLOCATED(copy);
}

enum dc_status dc_labels_init(struct dc_labels *labels, size_t point_count)
{
    *labels = (struct dc_labels){.of_point = dc_alloc(point_count, sizeof *labels->of_point),
                                 .point_count = point_count};
    DC_TRY(DC_ALLOCATED(labels->of_point));
    for (size_t point = 0; point < point_count; point++)
        labels->of_point[point] = DC_NO_LABEL;
    return add_name(labels, "transition");
}

void dc_labels_free(struct dc_labels *labels)
{
    for (size_t label = 0; label < labels->name_count; label++)
        free(labels->names[label]);
    free((void *)labels->names);
    free(labels->of_point);
    *labels = (struct dc_labels){0};
}

struct label_reading {
    struct dc_labels *labels;
    uint32_t *of_point; /* of this curve */
    size_t point_count, labelled;
};

static enum dc_status parse_point(const struct label_reading *reading, const struct row *row,
                                  const char *word, size_t *point, struct dc_error *error)
{
    double value = 0;
    if (!dc_number_parse(word, strlen(word), '.', &value) || value != floor(value) || value < 0 ||
        value >= (double)reading->point_count)
        return FAIL_IN_ROW(row, error,
                           "\"%.40s\" is not a point of the curve. Give "
                           "first_frame,last_frame,label, with frames from 0 to %zu",
                           word, reading->point_count - 1);
    *point = (size_t)value;
    return DC_OK;
}

static enum dc_status parse_label(struct dc_labels *labels, const struct row *row, uint32_t *label,
                                  struct dc_error *error)
{
    *label = find_name(labels, row->words[2]);
    if (*label == DC_MAX_LABELS)
        return FAIL_IN_ROW(row, error,
                           "there are more than %d different labels. Check that "
                           "the third column holds the label",
                           DC_MAX_LABELS);
    if (*label == labels->name_count)
        DC_TRY(add_name(labels, row->words[2]));
    return DC_OK;
}

static enum dc_status take_label(void *context, const struct row *row, struct dc_error *error)
{
    struct label_reading *reading = context;
    if (reading->labelled == 0 && is_heading(row))
        return DC_OK;
    if (row->count != 3)
        return FAIL_IN_ROW(row, error,
                           "a row has %zu field%s. Give three: "
                           "first_frame,last_frame,label",
                           row->count, row->count == 1 ? "" : "s");
    size_t first = 0, last = 0;
    uint32_t label = 0;
    DC_TRY(parse_point(reading, row, row->words[0], &first, error));
    DC_TRY(parse_point(reading, row, row->words[1], &last, error));
    DC_TRY(parse_label(reading->labels, row, &label, error));
    if (first > last)
        return FAIL_IN_ROW(row, error, "frame %zu comes after %zu. Give the first one first", first,
                           last);
    for (size_t point = first; point <= last; point++) {
        if (reading->of_point[point] != DC_NO_LABEL)
            return FAIL_IN_ROW(row, error,
                               "frame %zu has a label already. A row includes "
                               "both of its ends, and rows must not overlap",
                               point);
        reading->of_point[point] = label;
    }
    reading->labelled += last - first + 1;
    return DC_OK;
}

enum dc_status dc_labels_read(struct dc_labels *labels, const char *path, size_t first,
                              size_t count, const struct dc_monitor *monitor,
                              struct dc_error *error)
{
    struct label_reading reading = {labels, labels->of_point + first, count, 0};
    DC_TRY(read_rows(path, monitor, (struct row){.take = take_label, .context = &reading}, error));
    if (reading.labelled == 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: there are no labels. Give rows of first_frame,last_frame,label", path);
    if (reading.labelled < count)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "%s: %zu of %zu points have no label, and are left out of the scores", path,
                        count - reading.labelled, count);
    return DC_OK;
}

void dc_labels_note(const struct dc_labels *labels, const struct dc_monitor *monitor)
{
    enum {
        SHOWN = 16
    };
    struct dc_error list = {""};
    for (size_t label = 0; label < DC_MIN(labels->name_count, SHOWN); label++)
        dc_error_set(&list, "%s%s\"%.24s\"", list.message, label ? ", " : "", labels->names[label]);
    dc_monitor_note(monitor, DC_NOTE_INFO, "the labels are %s%s", list.message,
                    labels->name_count > SHOWN ? " and more" : "");
}
