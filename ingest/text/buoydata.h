/* NOAA's buoydata files: no header, and rows that begin with the id, month, fractional day, year,
 * latitude and longitude. */
#ifndef DC_INGEST_TEXT_BUOYDATA_H
#define DC_INGEST_TEXT_BUOYDATA_H

#include "ingest/text/rows.h"

/* Whether the present line is such a row. Overwrites the row's cells. */
bool dc_buoydata_fits(struct dc_rows *rows);

/* Reads from the present line, which must fit, to the end. */
DC_MUST_CHECK enum dc_status dc_buoydata_read(struct dc_rows *rows, struct dc_error *error);

#endif
