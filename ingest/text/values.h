/* What a cell says, as people and spreadsheets write it. */
#ifndef DC_INGEST_TEXT_VALUES_H
#define DC_INGEST_TEXT_VALUES_H

#include "ingest/text/rows.h"

/* Empty, NaN, n/a, #VALUE! and the like. */
bool dc_cell_is_missing(struct dc_cell cell);

/* With a decimal point or a decimal comma. */
bool dc_cell_number(struct dc_cell cell, double *value);

/* -12.5, 12,5 S, W12.5 or 12°30'00"S. `letters` are those of the positive and the negative
 * hemisphere, "NS" or "EW". A value with no letter is multiplied by `sign`. */
bool dc_cell_degrees(struct dc_cell cell, const char letters[2], double sign, double *value_deg);

/* DC_FIX_DROGUE_ON for true, yes, 1 and the like, DC_FIX_DROGUE_OFF for their opposites. */
uint32_t dc_cell_drogue_status(struct dc_cell cell);

/* The drifter that a cell of the present row names. 7702986.0 and ="7702986" are 7702986. Warns of
 * an id that a spreadsheet has rounded. */
DC_MUST_CHECK enum dc_status dc_cell_drifter(struct dc_rows *rows, struct dc_cell cell,
                                             uint32_t *drifter, struct dc_error *error);

#endif
