/* Text has titles and footnotes around its table, and only the roles can tell which line is what.
 * So the text format asks here. */
#include "ingest/columns/fixes.h"

#include <string.h>

enum dc_header_fit dc_taker_fit(void *context, struct dc_table *table, bool may_guess)
{
    struct dc_taker *taker = context;
    struct dc_roles roles;
    struct dc_error unused;
    /* A guess needs a time too, or any table with an x and a y would be a broken one of tracks. */
    if (dc_roles_choose(&roles, table, may_guess, &unused) != DC_OK ||
        !dc_roles_have(&roles, DC_ROLE_LAT) || (roles.guessed && !dc_roles_have_time(&roles)))
        return DC_NO_HEADER;
    for (size_t role = 0; role < DC_ROLE_COUNT; role++)
        taker->places[role] =
            roles.of[role].column ? (size_t)(roles.of[role].column - table->columns) : DC_NO_COLUMN;
    taker->is_point = dc_roles_have(&roles, DC_ROLE_POINT);
    if (!dc_roles_have_time(&roles))
        return DC_HEADER_LACKS_TIME;
    taker->time_has_units = dc_roles_first_of_time(&roles)->column->units[0];
    return roles.guessed                ? DC_HEADER_GUESSED
           : roles.objection.message[0] ? DC_HEADER_FAULTY
                                        : DC_HEADER_PLAIN;
}

static bool starts_with_digit(struct dc_cell cell)
{
    return cell.length > 0 && cell.text[0] >= '0' && cell.text[0] <= '9';
}

bool dc_taker_answer(void *context, const struct dc_cells *cells, enum dc_question question)
{
    const struct dc_taker *taker = context;
#define CELL(role) dc_cells_get(cells, taker->places[DC_ROLE_##role])
#define IS_DEGREES(role)                                                                           \
    dc_cell_degrees(CELL(role), DC_ROLE_##role, taker->is_point, 1, &(double){0})
    bool found = false;
    switch (question) {
    case DC_HOLDS_DATA:
        /* An id alone is not enough, since its units in ERDDAP's second row can be "1". */
        return starts_with_digit(CELL(TIME)) || starts_with_digit(CELL(DATE)) ||
               starts_with_digit(CELL(YEAR)) || IS_DEGREES(LAT) || IS_DEGREES(LON) ||
               (starts_with_digit(CELL(ID)) && dc_cell_is_missing(CELL(LAT)));
    case DC_HOLDS_POSITION:
        return (IS_DEGREES(LAT) || dc_cell_is_missing(CELL(LAT))) &&
               (IS_DEGREES(LON) || dc_cell_is_missing(CELL(LON)));
    case DC_HOLDS_TIME:
        return starts_with_digit(CELL(YEAR)) ||
               (strpbrk(DC_CELL_SHOWN(CELL(DATE)), "0123456789") && CELL(DATE).length > 4) ||
               (strpbrk(DC_CELL_SHOWN(CELL(TIME)), "0123456789") &&
                (CELL(TIME).length > 4 || taker->time_has_units));
    case DC_HOLDS_NOTHING:
        return dc_cell_is_missing(CELL(LAT)) && dc_cell_is_missing(CELL(TIME)) &&
               dc_cell_is_missing(CELL(DATE));
    default:
        for (size_t i = 0; i < cells->count; i++)
            for (enum dc_role role = DC_ROLE_ID; role <= DC_ROLE_LAT; role++)
                found |= dc_name_priority(role, DC_CELL_SHOWN(cells->at[i])) > 0;
        return found;
    }
}
