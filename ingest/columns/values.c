/* The values in the present row of a table, and messages about that row. */
#include "ingest/columns/roles.h"

#include "base/memory.h"

#include <inttypes.h>
#include <string.h>

DC_PRINTF(3, 0)
static void describe(const struct dc_roles *roles, struct dc_error *error, const char *format,
                     va_list arguments)
{
    const struct dc_table *table = roles->table;
    dc_error_vset(error, format, arguments);
    if (table->row_word && roles->row < table->rows)
        dc_error_set(error, "%s %" PRIu64 ": %s", table->row_word, table->row_numbers[roles->row],
                     error->message);
    dc_error_set(error, "%s: %s", table->name, error->message);
}

void dc_roles_describe(const struct dc_roles *roles, struct dc_error *error, const char *format,
                       ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(roles, error, format, arguments);
    va_end(arguments);
}

void dc_roles_warn(struct dc_roles *roles, enum dc_warning warning, const char *format, ...)
{
    if (roles->warned & warning)
        return;
    roles->warned |= warning;
    struct dc_error note;
    va_list arguments;
    va_start(arguments, format);
    describe(roles, &note, format, arguments);
    va_end(arguments);
    dc_monitor_note(roles->table->input->monitor, DC_NOTE_WARNING, "%s", note.message);
}

struct dc_cell dc_roles_cell(struct dc_roles *roles, const struct dc_column *column)
{
    double number = 0;
    if (column && column->texts)
        return column->texts[dc_place_of(roles, column, roles->row)];
    if (!dc_roles_number(roles, column, &number))
        return (struct dc_cell){"", 0};
    if (fabs(number) >= 0x1p63 || number != floor(number))
        return (struct dc_cell){roles->spelled, strlen(dc_number_format(number, roles->spelled))};
    /* An id may change with every row, and this is several times as quick as snprintf. */
    char *end = roles->spelled + sizeof roles->spelled, *at = end;
    for (uint64_t rest = (uint64_t)fabs(number); rest > 0 || at == end; rest /= 10)
        *--at = (char)('0' + rest % 10);
    if (number < 0)
        *--at = '-';
    return (struct dc_cell){at, (size_t)(end - at)};
}

bool dc_roles_quantity(struct dc_roles *roles, const struct dc_column *column, double *value)
{
    if (dc_roles_number(roles, column, value))
        return true;
    struct dc_cell cell = dc_roles_cell(roles, column);
    *value = dc_cell_among(cell, "|true|t|yes|y|on|drogued|attached|")  ? 1
             : dc_cell_among(cell, "|false|f|no|n|off|undrogued|lost|") ? 0
                                                                        : NAN;
    return !isnan(*value) || dc_cell_is_missing(cell);
}

/* A row of nines is a code, unless the numbers before it have come at least half as far from 0.
 * docs/inputs.md states this rule. */
bool dc_source_is_code(struct dc_source *source, double value, double least_whole_code)
{
    double size = fabs(value);
    if (!(size < 1e30))
        return true;
    if (size < 1e8 && (value < 2 * source->least || value > 2 * source->most) &&
        !source->column->has_fill)
        for (int32_t power = 100; power <= 100000000 && power - 1 <= size; power *= 10) {
            double gap = power - size, slack = source->column->is_single ? power * 1e-7 : 1e-6;
            if (gap == 1 ? size >= (value < 0 ? 999 : least_whole_code)
                         : gap > 0 && (value < 0 || power > 100) &&
                               (fabs(gap - 0.1) < slack || fabs(gap - 0.01) < slack ||
                                fabs(gap - 0.001) < slack))
                return true;
        }
    source->least = DC_MIN(source->least, value);
    source->most = DC_MAX(source->most, value);
    return false;
}

enum dc_status dc_values_read(struct dc_roles *roles, size_t first, size_t count, double *values,
                              struct dc_error *error)
{
    for (size_t k = 0; k < roles->value_count; k++) {
        struct dc_source *source = &roles->values[k];
        for (size_t i = 0; source->column && i < count; i++) {
            double *value = &values[i * roles->value_count + k];
            roles->row = first + i;
            if (!dc_roles_quantity(roles, source->column, value))
                return DC_REFUSE(roles, error,
                                 "\"%s\" in the column \"%s\" is not a number. Only numbers can be "
                                 "carried, or be in a range",
                                 DC_CELL_SHOWN(dc_roles_cell(roles, source->column)),
                                 source->column->name);
            *value = dc_source_is_code(source, *value, 9999) ? NAN : *value;
        }
    }
    return DC_OK;
}
