/* Checks the id column of a table against the motion, since names cannot settle it. Rows that are
 * wrongly grouped zigzag between drifters, and the right column makes those steps go away.
 *
 * It keeps a bounded sample of the rows, the same for the same table, so it works on pipes. */
#ifndef DC_INGEST_COLUMNS_ID_CHECK_H
#define DC_INGEST_COLUMNS_ID_CHECK_H

#include "ingest/columns/grouping.h"
#include "ingest/columns/sink.h"
#include "ingest/formats/table.h"

#define DC_ID_CHECK_COLUMNS 128

struct dc_id_check {
    /* The columns that could be the id. */
    char names[DC_ID_CHECK_COLUMNS][DC_COLUMN_NAME_BYTES];
    size_t column_count;
    size_t chosen;    /* by its name, or DC_NO_COLUMN */
    size_t rival;     /* one whose name is as good, or DC_NO_COLUMN */
    bool month_first; /* which of each row's two times counts; the caller sets it last */

    struct dc_sampled_row *rows;
    uint32_t *keys;
    size_t count, row_capacity, key_capacity;
    uint64_t seen;
    uint64_t mask; /* one row in mask + 1 is kept */
    struct dc_fix last;
};

void dc_id_check_init(struct dc_id_check *check);

/* Before the first row. Returns false if there are too many columns for this one. */
bool dc_id_check_add_column(struct dc_id_check *check, const char *name, bool chosen, bool rival);

/* Offers a row. If it is taken, `*keys` is where to put a key for each column: equal for equal
 * values, and 0 for a missing one. Otherwise it is NULL. `month_first_s` differs from the fix's
 * time only while the order of days and months is unknown. */
DC_MUST_CHECK enum dc_status dc_id_check_add(struct dc_id_check *check, const struct dc_fix *fix,
                                             double month_first_s, uint32_t **keys);

/* The keys tell numbers with a fraction, which are measurements and no ids. */
uint32_t dc_id_check_key(const char *text, size_t length);
uint32_t dc_id_check_number_key(double number);

/* Warns if the grouping is in doubt, and fails if it is plainly wrong. Where another plainly fits,
 * it also sets the sink's `suggested_id`. */
DC_MUST_CHECK enum dc_status dc_id_check_finish(struct dc_id_check *check, const char *name,
                                                struct dc_sink *sink, struct dc_error *error);

void dc_id_check_free(struct dc_id_check *check);

#endif
