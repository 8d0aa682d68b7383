#include "ingest/text/buoydata.h"

#include "ingest/text/row_time.h"
#include "ingest/text/values.h"

#include <math.h>

enum field {
    ID,
    MONTH,
    DAY,
    YEAR,
    LAT,
    LON,
    USED_FIELDS
};

enum {
    INTERPOLATED_FIELDS = 13,
    RAW_FIELDS = 16
};

/* Returns a field that is neither a number nor missing, or USED_FIELDS: the id, or else the last.
 */
static enum field read_numbers(struct dc_rows *rows, double numbers[USED_FIELDS])
{
    dc_cells_split(&rows->cells, rows->line.text, rows->line.length, DC_BLANKS);
    enum field unread = USED_FIELDS;
    for (enum field field = ID; field < USED_FIELDS; field++) {
        struct dc_cell cell = dc_cells_get(&rows->cells, field);
        if (dc_cell_number(cell, &numbers[field]))
            continue;
        numbers[field] = NAN;
        if (field == ID)
            return ID;
        if (!dc_cell_is_missing(cell))
            unread = field;
    }
    return unread;
}

bool dc_buoydata_fits(struct dc_rows *rows)
{
    double numbers[USED_FIELDS] = {0};
    return read_numbers(rows, numbers) == USED_FIELDS &&
           (rows->cells.count == INTERPOLATED_FIELDS || rows->cells.count == RAW_FIELDS) &&
           numbers[YEAR] >= 1900 &&
           !isnan(dc_day_from_parts(numbers[YEAR], numbers[MONTH], numbers[DAY]));
}

static enum dc_status read_row(struct dc_rows *rows, size_t field_count, struct dc_error *error)
{
    static const char *const names[] = {"id", "month", "day", "year", "latitude", "longitude"};
    double numbers[USED_FIELDS] = {0};
    enum field unread = read_numbers(rows, numbers);
    if (rows->cells.count < field_count && !rows->line.ended)
        return DC_FAIL_TRUNCATED_ROW(rows, error);
    /* NOAA's raw files are known to have some garbled dates. */
    if (rows->cells.count == RAW_FIELDS && unread >= MONTH && unread <= YEAR)
        dc_rows_warn(rows, DC_WARN_NOT_A_FIX,
                     "the %s \"%s\" is not a number. Such rows are dropped, and counted as having "
                     "no time",
                     names[unread], DC_CELL_SHOWN(rows->cells.at[unread]));
    else if (unread != USED_FIELDS)
        return DC_FAIL_ROW(rows, error,
                           "the %s \"%s\" is not a number, as in NOAA's buoydata. Correct or "
                           "remove the line",
                           names[unread], DC_CELL_SHOWN(dc_cells_get(&rows->cells, unread)));
    /* Later fields run together where one fills its width, which does no harm. */
    if (rows->cells.count <= USED_FIELDS || rows->cells.count > field_count)
        return DC_FAIL_ROW(rows, error,
                           "the row has %zu fields, but the first has %zu. Correct or remove the "
                           "line, or download the file again",
                           rows->cells.count, field_count);
    struct dc_fix fix = {
        .time_s = dc_day_from_parts(numbers[YEAR], numbers[MONTH], numbers[DAY]),
        .lon_deg = numbers[LON],
        .lat_deg = numbers[LAT],
    };
    DC_TRY(dc_cell_drifter(rows, rows->cells.at[ID], &fix.drifter, error));
    return dc_sink_put(rows->sink, &fix, 1, error);
}

static bool is_comment(const struct dc_rows *rows)
{
    return rows->line.text[0] == '#' || rows->line.text[0] == '`';
}

enum dc_status dc_buoydata_read(struct dc_rows *rows, struct dc_error *error)
{
    size_t field_count = rows->cells.count;
    DC_TRY(dc_sink_declare_drogue(rows->sink, false, error));
    while (rows->line.text) {
        if (!is_comment(rows))
            DC_TRY(read_row(rows, field_count, error));
        DC_TRY(dc_rows_next(rows, error));
    }
    return DC_OK;
}
