/* The one place that turns a table into fixes. */
#ifndef DC_INGEST_COLUMNS_FIXES_H
#define DC_INGEST_COLUMNS_FIXES_H

#include "ingest/columns/roles.h"

/* Takes the tables of one input. A taker of another kind may start with one, to share the answers
 * about text. */
struct dc_taker {
    struct dc_sink *sink;
    struct dc_table_part part; /* of each table that can be sliced */
    uint64_t rows_before;      /* in earlier tables */

    /* These describe the last header that fitted. */
    size_t places[DC_ROLE_COUNT];
    bool is_point, time_has_units;
};

/* Makes the taker that of the input, with the fixes going to its sink. */
void dc_taker_attach(struct dc_taker *taker, struct dc_open_input *input);

/* These are the input's `fit` and `ask`. */
enum dc_header_fit dc_taker_fit(void *context, struct dc_table *table, bool may_guess);
bool dc_taker_answer(void *context, const struct dc_cells *cells, enum dc_question question);

#endif
