/* The `run` table as CSV, which goes beside Shapefiles because they cut text. */
#ifndef DC_EXPORT_RUN_CSV_H
#define DC_EXPORT_RUN_CSV_H

#include "export/rows.h"
#include "gdal/text_buffer.h"

/* Adds a quoted cell, and `end` after it. One that a spreadsheet would run as a formula gets an
 * apostrophe in front. */
void dc_csv_add_text(struct dc_text_buffer *csv, const char *text, char end);

void dc_run_csv_add(struct dc_text_buffer *csv, struct dc_run_row row);

/* The text of a cell without that apostrophe. */
const char *dc_run_csv_text(const char *cell);

#endif
