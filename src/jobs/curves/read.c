#include "jobs/curves/read.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "jobs/curves/records.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Far below where sums of squares overflow. */
static const double LARGEST_COORDINATE = 1e30;

struct reading {
    size_t dim;
    const char *first_path;
    double *coords;
    size_t count, capacity; /* of coordinates */
    size_t headings;
    char decimal_mark; /* 0 until a number has had one */
};

static enum dc_status parse(struct reading *reading, const struct dc_record *record,
                            const char *word, double *value, struct dc_error *error)
{
    size_t length = strlen(word), whole = strcspn(word, ".,");
    if (!reading->decimal_mark)
        reading->decimal_mark = word[whole];
    char mark = reading->decimal_mark == ',' ? ',' : '.';
    if (!dc_number_parse(word, length, mark, value))
        return DC_FAIL(
            error, DC_ERROR_INPUT,
            "%s, line %" PRIu64 ": \"%.40s\" is not a number. Give a point a line, with "
            "every coordinate, one kind of separator and one decimal mark. Start a remark with #",
            record->file, record->line, word);
    if (fabs(*value) > LARGEST_COORDINATE)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s, line %" PRIu64 ": %.40s is beyond the limit of %g. If it marks a "
                       "missing value, remove the line; otherwise rescale the data",
                       record->file, record->line, word, LARGEST_COORDINATE);
    return DC_OK;
}

static enum dc_status take_point(void *context, const struct dc_record *record,
                                 struct dc_error *error)
{
    struct reading *reading = context;
    if (reading->count == 0 && dc_record_is_heading(record)) {
        reading->headings++;
        return DC_OK;
    }
    DC_TRY(DC_RESERVE(reading->coords, reading->capacity, reading->count + record->count));
    for (size_t i = 0; i < record->count; i++)
        DC_TRY(parse(reading, record, record->words[i], &reading->coords[reading->count++], error));
    if (reading->dim == 0)
        reading->dim = record->count;
    if (record->count != reading->dim && reading->count == record->count)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: its points have %zu coordinates, but those of %s have %zu. All curves "
                       "need the same number",
                       record->file, record->count, reading->first_path, reading->dim);
    if (record->count != reading->dim)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s, line %" PRIu64 ": a point has %zu coordinates, but those before it "
                       "have %zu. All points need the same number",
                       record->file, record->line, record->count, reading->dim);
    return DC_OK;
}

/* How pandas heads columns that have no names. With two columns it is too likely to be a point. */
static bool starts_with_column_numbers(const struct reading *reading)
{
    size_t axis = 0;
    while (axis < reading->dim && reading->coords[axis] == (double)axis)
        axis++;
    return axis == reading->dim && axis > 2 && reading->headings == 0;
}

static enum dc_status read_curve(const char *path, const struct dc_monitor *monitor,
                                 struct reading *reading, struct dc_curves *curves,
                                 struct dc_error *error)
{
    DC_TRY(dc_records_read(path, monitor, take_point, reading, error));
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
    struct reading reading = {.dim = curves->dim, .first_path = first_path};
    enum dc_status status = read_curve(path, monitor, &reading, curves, error);
    free(reading.coords);
    return status;
}
