#include "export/run_csv.h"

#include <cpl_string.h>
#include <string.h>

static bool needs_apostrophe(const char *text)
{
    /* Text that starts with one gets another, so that reading can always take the first away. */
    return *text && strchr("=+-@\t\r'", *text) && CPLGetValueType(text) == CPL_VALUE_STRING;
}

void dc_csv_add_text(struct dc_text_buffer *csv, const char *text, char end)
{
    dc_buffer_print(csv, "\"%s", needs_apostrophe(text) ? "'" : "");
    for (const char *at = text; *at; at++)
        dc_buffer_add(csv, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    dc_buffer_print(csv, "\"%c", end);
}

void dc_run_csv_add(struct dc_text_buffer *csv, struct dc_run_row row)
{
    if (csv->length == 0)
        dc_buffer_print(csv, "key,value\n");
    dc_csv_add_text(csv, row.key, ',');
    dc_csv_add_text(csv, row.value ? row.value : "", '\n');
}

const char *dc_run_csv_text(const char *cell)
{
    return *cell == '\'' ? cell + 1 : cell;
}
