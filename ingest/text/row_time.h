/* The times in a row of a table: in one column or several, as dates or as counts. */
#ifndef DC_INGEST_TEXT_ROW_TIME_H
#define DC_INGEST_TEXT_ROW_TIME_H

#include "ingest/text/columns.h"

struct dc_row_times {
    double fix_s;  /* NaN if it is missing */
    double loss_s; /* of the drogue, as dc_fix_drogue takes it */
    /* In: how to read 01/02/2024, if that is known. Out: as a date of this row has shown it. */
    enum dc_date_order order;
    struct dc_cell ambiguous; /* a date that needs that order, which leaves the times unset */
};

/* The first number in a column with no units decides them, with a warning. */
DC_MUST_CHECK enum dc_status dc_row_times_read(struct dc_columns *columns, struct dc_rows *rows,
                                               struct dc_row_times *times, struct dc_error *error);

/* Midnight of a day given as three numbers, plus the fraction of `day`. NaN if there is no such
 * day. */
double dc_day_from_parts(double year, double month, double day);

#endif
