/* The position in a row of a table: in two columns, in their parts, or as a point in one. */
#ifndef DC_INGEST_TEXT_ROW_POSITION_H
#define DC_INGEST_TEXT_ROW_POSITION_H

#include "ingest/text/columns.h"

/* What the column of DC_ROLE_LAT or DC_ROLE_LON says by itself. False if it is no number. */
bool dc_row_degrees(const struct dc_columns *columns, const struct dc_rows *rows, enum dc_role role,
                    double *value_deg);

/* With the minutes, seconds and hemisphere that other columns hold. NaN if it is missing. */
DC_MUST_CHECK enum dc_status dc_row_coordinate(struct dc_columns *columns,
                                               const struct dc_rows *rows, enum dc_role role,
                                               double *value_deg, struct dc_error *error);

#endif
