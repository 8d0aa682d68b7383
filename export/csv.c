#include "export/csv.h"

#include "base/decimal.h"
#include "export/schema.h"
#include "gdal/scope.h"

#include <cpl_string.h>
#include <stdlib.h>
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

bool dc_links_csv_is_named(const char *path)
{
    return dc_has_extension(path, "csv");
}

/* Such a name may start with a minus, but has nothing that a spreadsheet could run. */
static bool is_box_or_disc(const char *name)
{
    double numbers[4];
    return dc_numbers_parse(name, numbers, 4) >= 3;
}

static void add_cell(struct dc_text_buffer *csv, const struct dc_field *field, const void *value,
                     char end)
{
    char number[DC_NUMBER_TEXT_BYTES];
    if (dc_field_is_null(field, value))
        dc_buffer_add(csv, &end, 1);
    else if (field->type == DC_FIELD_TEXT && is_box_or_disc(*(const char *const *)value))
        dc_buffer_print(csv, "\"%s\"%c", *(const char *const *)value, end);
    else if (field->type == DC_FIELD_TEXT)
        dc_csv_add_text(csv, *(const char *const *)value, end);
    else if (field->type == DC_FIELD_INTEGER)
        dc_buffer_print(csv, "%lld%c", (long long)*(const int64_t *)value, end);
    else
        dc_buffer_print(csv, "%s%c", dc_number_format(*(const double *)value, number), end);
}

enum dc_status dc_links_csv_write(const struct dc_journeys *journeys, const char *path,
                                  struct dc_staging *staging, struct dc_error *error)
{
    const char *temporary = NULL;
    DC_TRY(dc_staging_add(staging, path, &temporary, error));
    const struct dc_layer_schema *schema = dc_schema(DC_LAYER_LINKS);
    const struct dc_field *last = schema->fields + schema->field_count - 1;
    struct dc_text_buffer csv = {0};
    for (const struct dc_field *field = schema->fields; field <= last; field++)
        dc_buffer_print(&csv, "%s%c", field->name, field < last ? ',' : '\n');
    for (size_t i = 0; i < journeys->link_count; i++)
        for (const struct dc_field *field = schema->fields; field <= last; field++)
            add_cell(&csv, field, (const char *)&journeys->links[i] + field->offset,
                     field < last ? ',' : '\n');
    enum dc_status status = dc_buffer_save(&csv, temporary, path, error);
    free(csv.text);
    return status;
}
