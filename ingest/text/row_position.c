#include "ingest/text/row_position.h"

#include "ingest/text/values.h"
#include "time/date_scan.h"

#include <math.h>

/* Well-known text (OGC 06-103r4), perhaps with a height, or with PostGIS's prefix for WGS 84. */
static bool read_point(struct dc_cell cell, enum dc_role role, double *value_deg)
{
    struct dc_scan scan = {cell.text, cell.text + cell.length};
    (void)dc_scan_text(&scan, "SRID=4326;");
    if (!dc_scan_word_among(&scan, "point pointz pointm pointzm"))
        return false;
    dc_scan_blanks(&scan);
    (void)dc_scan_word_among(&scan, "z m zm");
    dc_scan_blanks(&scan);
    *value_deg = NAN;
    if (!dc_scan_text(&scan, "(") || scan.end[-1] != ')')
        return dc_scan_word_among(&scan, "empty");
    const char *at = dc_cell_next(scan.at, scan.end - 1, DC_BLANKS, &cell);
    if (role == DC_ROLE_LAT)
        (void)dc_cell_next(at, scan.end - 1, DC_BLANKS, &cell);
    return dc_cell_number(cell, value_deg) || dc_cell_is_missing(cell);
}

bool dc_row_degrees(const struct dc_columns *columns, const struct dc_rows *rows, enum dc_role role,
                    double *value_deg)
{
    struct dc_cell cell = dc_columns_cell(columns, rows, role);
    if (dc_columns_have(columns, DC_ROLE_POINT))
        return read_point(cell, role, value_deg);
    return dc_cell_degrees(cell, role == DC_ROLE_LAT ? "NS" : "EW", columns->of[role].factor,
                           value_deg);
}

static enum dc_status refuse_cell(const struct dc_columns *columns, const struct dc_rows *rows,
                                  enum dc_role role, const char *problem, struct dc_error *error)
{
    return DC_FAIL_ROW(rows, error, "\"%s\" in the column \"%s\" %s",
                       DC_CELL_SHOWN(dc_columns_cell(columns, rows, role)), columns->of[role].name,
                       problem);
}

/* Beside degrees with a fraction, such a column only repeats them, or holds a minimum. */
static enum dc_status add_minutes(struct dc_columns *columns, const struct dc_rows *rows,
                                  enum dc_role role, double *value_deg, struct dc_error *error)
{
    struct dc_column *degrees = &columns->of[role];
    enum dc_role minutes = role == DC_ROLE_LAT ? DC_ROLE_LAT_MINUTES : DC_ROLE_LON_MINUTES;
    degrees->has_fractions |= *value_deg != floor(*value_deg);
    if (degrees->has_fractions && degrees->has_minutes)
        return refuse_cell(columns, rows, role,
                           "has a fraction, but earlier rows have their minutes in another column. "
                           "Write all rows one way, or rename that column",
                           error);
    double added_deg = 0;
    bool negative = signbit(*value_deg);
    for (enum dc_role part = minutes; part <= minutes + 1 && !degrees->has_fractions; part++) {
        struct dc_cell cell = dc_columns_cell(columns, rows, part);
        double value = NAN;
        if (!dc_columns_have(columns, part))
            continue;
        if (!dc_cell_number(cell, &value) && !dc_cell_is_missing(cell))
            return refuse_cell(columns, rows, part, "is not a number. Correct it", error);
        value *= columns->of[part].factor;
        if (fabs(value) > 60 || (value < 0 && *value_deg * degrees->factor > 0))
            return refuse_cell(columns, rows, part,
                               "cannot be minutes or seconds of the degrees. Correct it, or rename "
                               "the column",
                               error);
        negative = value < 0 ? degrees->factor > 0 : negative;
        added_deg += fabs(value) / (part == minutes ? 60 : 3600);
    }
    degrees->has_minutes |= added_deg > 0;
    *value_deg = (negative ? -1 : 1) * (fabs(*value_deg) + added_deg);
    return DC_OK;
}

enum dc_status dc_row_coordinate(struct dc_columns *columns, const struct dc_rows *rows,
                                 enum dc_role role, double *value_deg, struct dc_error *error)
{
    bool is_lat = role == DC_ROLE_LAT;
    if (!dc_row_degrees(columns, rows, role, value_deg)) {
        *value_deg = NAN;
        return dc_cell_is_missing(dc_columns_cell(columns, rows, role))
                   ? DC_OK
                   : refuse_cell(columns, rows, role,
                                 "is not a number of degrees. Write it as in -12.5, or leave it "
                                 "empty",
                                 error);
    }
    if (dc_columns_have(columns, is_lat ? DC_ROLE_LAT_MINUTES : DC_ROLE_LON_MINUTES) &&
        fabs(*value_deg) <= 360)
        DC_TRY(add_minutes(columns, rows, role, value_deg, error));
    enum dc_role side = is_lat ? DC_ROLE_LAT_HEMISPHERE : DC_ROLE_LON_HEMISPHERE;
    if (!dc_columns_have(columns, side))
        return DC_OK;
    struct dc_cell cell = dc_columns_cell(columns, rows, side);
    if (dc_cell_among(cell, is_lat ? "|s|south|" : "|w|west|"))
        *value_deg = -fabs(*value_deg);
    else if (dc_cell_is_missing(cell))
        *value_deg = NAN;
    else if (!dc_cell_among(cell, is_lat ? "|n|north|" : "|e|east|"))
        return refuse_cell(columns, rows, side,
                           "is not a hemisphere. Write N, S, E or W, or rename the column", error);
    return DC_OK;
}
