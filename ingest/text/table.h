/* Tables with a header: ERDDAP's CSV and TSV, and what spreadsheets and scripts save. */
#ifndef DC_INGEST_TEXT_TABLE_H
#define DC_INGEST_TEXT_TABLE_H

#include "ingest/text/columns.h"

/* Whether the present row, cut at the header's separator, has a position or a time in it. */
bool dc_table_has_data(const struct dc_columns *columns, const struct dc_rows *rows);

/* Reads from the present line, which is the first row of data, to the end. */
DC_MUST_CHECK enum dc_status dc_table_read(struct dc_columns *columns, struct dc_rows *rows,
                                           struct dc_error *error);

#endif
