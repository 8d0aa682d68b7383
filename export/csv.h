/* The tables that are written as CSV. */
#ifndef DC_EXPORT_CSV_H
#define DC_EXPORT_CSV_H

#include "base/atomic_files.h"
#include "export/rows.h"
#include "gdal/text_buffer.h"

/* Adds a quoted cell, and `end` after it. One that a spreadsheet would run as a formula gets an
 * apostrophe in front. */
void dc_csv_add_text(struct dc_text_buffer *csv, const char *text, char end);

/* Adds a row of the `run` table, which goes beside Shapefiles as CSV because they would cut its
 * text. */
void dc_run_csv_add(struct dc_text_buffer *csv, struct dc_run_row row);

/* Gives the text of such a cell without the apostrophe. */
const char *dc_run_csv_text(const char *cell);

bool dc_links_csv_is_named(const char *path);

/* Writes the layer `links` as a plain table, for planning tools. */
DC_MUST_CHECK enum dc_status dc_links_csv_write(const struct dc_journeys *journeys,
                                                const char *path, struct dc_staging *staging,
                                                struct dc_error *error);

#endif
