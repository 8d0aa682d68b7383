/* Which column of a table holds what, from its header and its units. */
#ifndef DC_INGEST_TEXT_COLUMNS_H
#define DC_INGEST_TEXT_COLUMNS_H

#include "ingest/read/variable_names.h"
#include "ingest/text/rows.h"
#include "time/cf_units.h"

#define DC_NO_COLUMN SIZE_MAX

struct dc_column {
    size_t index; /* DC_NO_COLUMN if the table has none */
    char name[128];
    char units[128]; /* from the brackets in its name, or from a row of units */

    /* What the units say. */
    double sign;   /* -1 for degrees west or south */
    int zone_s;    /* east of Greenwich, of dates that name no zone */
    bool is_count; /* of `time_units`, where a cell is a number */
    struct dc_time_units time_units;
    const struct dc_time_guess *guess; /* where its first number decided the units, or NULL */
};

struct dc_columns {
    char separator;
    size_t count;
    struct dc_column of[DC_ROLE_POSITION_PART + 1]; /* by role */
    /* Why this header cannot be used, or empty. It counts only once a row of data follows, since
     * a line of prose can name a latitude and a longitude too. */
    struct dc_error objection;
};

static inline bool dc_columns_have(const struct dc_columns *columns, enum dc_role role)
{
    return columns->of[role].index != DC_NO_COLUMN;
}

/* The cell of the present row; empty if there is no such column. */
static inline struct dc_cell dc_columns_cell(const struct dc_columns *columns,
                                             const struct dc_rows *rows, enum dc_role role)
{
    return dc_cells_get(&rows->cells, columns->of[role].index);
}

/* Takes the present line as the header if it names a latitude and a longitude, with any separator.
 * Otherwise `columns` stays as it was. Overwrites the row's cells. */
DC_MUST_CHECK enum dc_status dc_columns_find(struct dc_columns *columns, struct dc_rows *rows,
                                             bool *found, struct dc_error *error);

/* Takes the present row as units. */
void dc_columns_take_units(struct dc_columns *columns, const struct dc_rows *rows);

/* Call it at the first row of data: raises the objection, and interprets the units. */
DC_MUST_CHECK enum dc_status dc_columns_settle(struct dc_columns *columns, struct dc_rows *rows,
                                               struct dc_error *error);

#endif
