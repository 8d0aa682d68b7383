/* Parquet and Feather, in the batches of GDAL's Arrow stream. The types and buffers are those of
 * "The Arrow C data interface", and the metadata are the attributes. */
#include "ingest/formats/formats.h"

#include "base/byte_buffer.h"
#include "base/decimal.h"
#include "base/memory.h"
#include "ingest/formats/points.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool dc_arrow_sniff(const unsigned char *head, size_t size)
{
    return size >= 8 && (memcmp(head, "PAR1", 4) == 0 || memcmp(head, "ARROW1", 6) == 0);
}

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 6, 0)
#include <cpl_string.h>
#include <ogr_recordbatch.h>

struct field {
    int child; /* of the schema; -1 for a key in the path */
    char type; /* of what is stored, as Arrow names the plain ones */
    double divisor;
    struct dc_cell key; /* its value, for one in the path */
    struct dc_byte_buffer values, spelled;
};

struct arrow {
    struct dc_table table; /* first, so that its methods find the rest */
    struct dc_gdal_input *file;
    struct field *fields; /* one for each column */
    struct ArrowArrayStream stream;
    struct ArrowSchema schema;
    struct ArrowArray batch;
    double rows_read, row_count;
};

/* Finds a key and its value in the metadata. That is the count of the pairs, and then each text as
 * its length and its bytes. */
static bool pair_at(const struct dc_table *table, size_t owner, int number, struct dc_cell pair[2])
{
    const struct arrow *arrow = (const struct arrow *)table;
    const char *at = arrow->schema.metadata;
    int32_t count = 0, length = 0;
    if (owner < table->count)
        at = arrow->fields[owner].child < 0
                 ? NULL
                 : arrow->schema.children[arrow->fields[owner].child]->metadata;
    if (at)
        memcpy(&count, at, sizeof count);
    if (number >= count)
        return false;
    at += sizeof count;
    for (int i = 0; i < 2 * (number + 1); i++, at += sizeof length + (size_t)length) {
        memcpy(&length, at, sizeof length);
        pair[i % 2] = (struct dc_cell){at + sizeof length, (size_t)length};
    }
    return true;
}

static bool attribute_name(const struct dc_table *table, size_t owner, int number,
                           char name[DC_NAME_BYTES])
{
    struct dc_cell pair[2];
    return pair_at(table, owner, number, pair) && dc_cell_copy(pair[0], name, DC_NAME_BYTES);
}

static bool attribute(const struct dc_table *table, size_t owner, const char *name, char *text,
                      size_t capacity)
{
    struct dc_cell pair[2];
    for (int i = 0; pair_at(table, owner, i, pair); i++)
        if (pair[0].length == strlen(name) && memcmp(pair[0].text, name, pair[0].length) == 0)
            return *dc_cell_copy(pair[1], text, capacity) != '\0';
    return false;
}

static bool has_bit(const void *bits, size_t at)
{
    return ((const unsigned char *)bits)[at / 8] >> at % 8 & 1;
}

static bool is_null(const struct ArrowArray *array, size_t at)
{
    return array->null_count != 0 && array->buffers[0] &&
           !has_bit(array->buffers[0], at + (size_t)array->offset);
}

static inline double number_at(const struct ArrowArray *array, char type, size_t at)
{
    const void *data = array->buffers[1];
    at += (size_t)array->offset;
    switch (type) {
    case 'b':
        return has_bit(data, at);
    case 'c':
        return ((const int8_t *)data)[at];
    case 'C':
        return ((const uint8_t *)data)[at];
    case 's':
        return ((const int16_t *)data)[at];
    case 'S':
        return ((const uint16_t *)data)[at];
    case 'i':
        return ((const int32_t *)data)[at];
    case 'I':
        return ((const uint32_t *)data)[at];
    case 'l':
        return (double)((const int64_t *)data)[at];
    case 'L':
        return (double)((const uint64_t *)data)[at];
    case 'd': /* a decimal of 128 bits, before its scale */
        return ((const int64_t *)data)[2 * at + 1] == (((const int64_t *)data)[2 * at] < 0 ? -1 : 0)
                   ? (double)((const int64_t *)data)[2 * at]
                   : (double)((const int64_t *)data)[2 * at + 1] * 0x1p64 +
                         (double)((const uint64_t *)data)[2 * at];
    case 'f':
        return ((const float *)data)[at];
    default:
        return ((const double *)data)[at];
    }
}

/* Returns a text or a geometry. A type with a capital letter has offsets of 64 bits. */
static struct dc_cell bytes_at(const struct ArrowArray *array, char type, size_t at)
{
    if (type == 'v') {
        /* A view has its length, and then the text if it is short, or else where that lies. */
        const int32_t *view = (const int32_t *)array->buffers[1] + 4 * (at + (size_t)array->offset);
        return (struct dc_cell){view[0] <= 12 ? (const char *)(view + 1)
                                              : (const char *)array->buffers[2 + view[2]] + view[3],
                                (size_t)view[0]};
    }
    char offsets = type == 'U' || type == 'Z' ? 'l' : 'i';
    size_t start = (size_t)number_at(array, offsets, at),
           end = (size_t)number_at(array, offsets, at + 1);
    return (struct dc_cell){end > start ? (const char *)array->buffers[2] + start : "",
                            end - start};
}

/* Moves `*at` from a row to the place of its value. Returns NULL if it has none. */
static inline const struct ArrowArray *locate(const struct arrow *arrow, const struct field *field,
                                              size_t *at)
{
    const struct ArrowArray *array = arrow->batch.children[field->child];
    *at += (size_t)arrow->batch.offset;
    if (array->dictionary && !is_null(array, *at)) {
        *at = (size_t)number_at(array, arrow->schema.children[field->child]->format[0], *at);
        array = *at < (size_t)array->dictionary->length ? array->dictionary : NULL;
    }
    return array && !is_null(array, *at) ? array : NULL;
}

/* Fills both columns of a geometry, of which `index` is the first. */
static enum dc_status read_points(struct arrow *arrow, size_t index)
{
    struct dc_table *table = &arrow->table;
    struct field *field = &arrow->fields[index];
    double *numbers = dc_byte_buffer_renew(&field->values, 2 * table->rows * sizeof *numbers);
    for (size_t row = 0, at = 0; numbers && row < table->rows; at = ++row) {
        const struct ArrowArray *array = locate(arrow, field, &at);
        struct dc_cell wkb = array ? bytes_at(array, field->type, at) : (struct dc_cell){"", 0};
        OGRGeometryH geometry = NULL;
        if (wkb.length > 0)
            (void)OGR_G_CreateFromWkbEx(wkb.text, NULL, &geometry, wkb.length);
        dc_gdal_input_place(arrow->file, geometry, &numbers[row], &numbers[table->rows + row]);
        OGR_G_DestroyGeometry(geometry);
    }
    table->columns[index].numbers = numbers;
    table->columns[index + 1].numbers = numbers ? numbers + table->rows : NULL;
    return DC_ALLOCATED(numbers);
}

static enum dc_status read_texts(struct arrow *arrow, size_t index)
{
    struct dc_column *column = &arrow->table.columns[index];
    struct field *field = &arrow->fields[index];
    size_t rows = arrow->table.rows;
    struct dc_cell *texts = dc_byte_buffer_renew(&field->values, rows * sizeof *texts);
    char *digits =
        dc_byte_buffer_renew(&field->spelled, column->is_text ? 1 : rows * DC_NUMBER_TEXT_BYTES);
    for (size_t row = 0, at = 0; texts && digits && row < rows; at = ++row) {
        const struct ArrowArray *array = field->child < 0 ? NULL : locate(arrow, field, &at);
        texts[row] = field->key;
        if (array && column->is_text) {
            texts[row] = bytes_at(array, field->type, at);
            texts[row] = dc_cell_trim(texts[row].text, texts[row].text + texts[row].length);
        } else if (array) {
            long long whole = ((const int64_t *)array->buffers[1])[at + (size_t)array->offset];
            texts[row] = (struct dc_cell){
                digits, (size_t)snprintf(digits, DC_NUMBER_TEXT_BYTES,
                                         field->type == 'l' ? "%lld" : "%llu", whole)};
            digits += DC_NUMBER_TEXT_BYTES;
        }
    }
    column->numbers = NULL;
    column->texts = texts;
    return DC_ALLOCATED(texts && digits);
}

static enum dc_status read_numbers(struct arrow *arrow, size_t index)
{
    struct dc_column *column = &arrow->table.columns[index];
    struct field *field = &arrow->fields[index];
    double *numbers = dc_byte_buffer_renew(&field->values, arrow->table.rows * sizeof *numbers);
    bool is_exact = true;
    for (size_t row = 0, at = 0; numbers && row < arrow->table.rows; at = ++row) {
        const struct ArrowArray *array = locate(arrow, field, &at);
        numbers[row] = array ? number_at(array, field->type, at) / field->divisor : NAN;
        is_exact &= !(fabs(numbers[row]) >= 0x1p53);
    }
    column->numbers = numbers;
    column->texts = NULL;
    DC_TRY(DC_ALLOCATED(numbers));
    return is_exact || column->is_real || !(column->want & DC_EXACTLY) ? DC_OK
                                                                       : read_texts(arrow, index);
}

static enum dc_status next_batch(struct dc_table *table, struct dc_error *error)
{
    struct arrow *arrow = (struct arrow *)table;
    do {
        if (arrow->batch.release)
            arrow->batch.release(&arrow->batch);
        arrow->batch = (struct ArrowArray){0};
        DC_TRY(dc_gdal_check(&arrow->file->scope,
                             arrow->stream.get_next(&arrow->stream, &arrow->batch) == 0, error));
    } while (arrow->batch.release && arrow->batch.length == 0);
    table->rows = arrow->batch.release ? (size_t)arrow->batch.length : 0;
    table->share = arrow->rows_read / arrow->row_count;
    arrow->rows_read += (double)table->rows;
    for (size_t i = 0; table->rows > 0 && i < table->count; i++) {
        const struct dc_column *column = &table->columns[i];
        if (column->is_geometry)
            DC_TRY(read_points(arrow, i++));
        else if (column->want)
            DC_TRY(column->is_text ? read_texts(arrow, i) : read_numbers(arrow, i));
    }
    return dc_gdal_check(&arrow->file->scope, true, error);
}

/* Gives units to a date, a time of day, a timestamp or a duration, all of which are counts. Returns
 * the type of number that it is stored as, or 0 if it is none of these. */
static char describe_time(const char *format, struct dc_column *column)
{
    static const char letters[] = "smunD";
    static const char *const names[] = {"seconds", "milliseconds", "microseconds", "nanoseconds",
                                        "days"};
    const char *unit =
        format[1] && format[2] && strchr("dtsD", format[1]) ? strchr(letters, format[2]) : NULL;
    if (!unit)
        return '\0';
    /* Parcels gives a duration the units "seconds since" its origin, whatever its type counts. */
    char origin[DC_ATTRIBUTE_BYTES] = "";
    const char *since = strstr(column->units, " since ");
    if (format[1] == 'D' && since)
        (void)snprintf(origin, sizeof origin, "%s", since);
    else if (format[1] == 'd' || format[1] == 's')
        (void)snprintf(origin, sizeof origin, " since 1970-01-01%s",
                       format[1] == 's' && format[3] && format[4] ? " 00:00:00 UTC" : "");
    (void)snprintf(column->units, sizeof column->units, "%s%.110s", names[unit - letters], origin);
    return *unit == 'D' || (format[1] == 't' && unit < letters + 2) ? 'i' : 'l';
}

static void describe_child(struct arrow *arrow, int child, const char *geometry)
{
    struct dc_table *table = &arrow->table;
    const struct ArrowSchema *schema = arrow->schema.children[child];
    const char *format = (schema->dictionary ? schema->dictionary : schema)->format;
    struct dc_column *column = &table->columns[table->count];
    struct field *field = &arrow->fields[table->count++];
    *field = (struct field){.child = child, .type = format[0], .divisor = 1, .key = {"", 0}};
    if (strcmp(schema->name, geometry) == 0 && strchr("zZ", format[0])) {
        dc_geometry_columns(column);
        arrow->fields[table->count++] = *field;
        return;
    }
    dc_column_set_name(column, (struct dc_cell){schema->name, strlen(schema->name)});
    dc_column_take_attributes(table, table->count - 1);
    if (format[0] == 't')
        field->type = describe_time(format, column);
    char *end = NULL;
    if (format[0] == 'd')
        field->divisor = pow(10, (double)strtol(format + strcspn(format, ",") + 1, &end, 10));
    if ((end && *end && strcmp(end, ",128") != 0) || (format[0] == 'v' && format[1] != 'u'))
        field->type = '\0';
    column->is_text = strchr("uUzZv", format[0]) != NULL;
    column->is_real = field->type == 'f' || field->type == 'g' || field->type == 'd';
    column->is_single = field->type == 'f';
    if (!field->type || !strchr("bcCsSiIlLfgduUzZv", field->type)) {
        column->reach = DC_NO_ROWS;
        column->fault = "a column that the tracks need is of a type that is not read, such as a "
                        "list. Store it as a float, an integer or text";
    }
}

/* A partitioned folder keeps some columns in the names of its folders, as in "buoy=7/part.parquet".
 */
static void describe_keys(struct arrow *arrow, const char *path)
{
    struct dc_table *table = &arrow->table;
    for (const char *end; (end = strchr(path, '/')); path = end + 1) {
        const char *equals = memchr(path, '=', (size_t)(end - path));
        if (!equals)
            continue;
        struct dc_cell key = {equals + 1, (size_t)(end - equals - 1)};
        key.length = dc_cell_among(key, "|__hive_default_partition__|") ? 0 : key.length;
        table->columns[table->count].is_text = true;
        dc_column_set_name(&table->columns[table->count],
                           (struct dc_cell){path, (size_t)(equals - path)});
        arrow->fields[table->count++] = (struct field){.child = -1, .key = key};
    }
}

static enum dc_status offer(struct arrow *arrow, OGRLayerH layer, const char *path,
                            struct dc_error *error)
{
    struct dc_table *table = &arrow->table;
    char no_numbers[] = "INCLUDE_FID=NO", as_wkb[] = "GEOMETRY_ENCODING=WKB";
    DC_TRY(dc_gdal_check(&arrow->file->scope, layer != NULL, error));
    DC_TRY(dc_gdal_transform_to_wgs84(&arrow->file->scope, layer, &arrow->file->to_wgs84, error));
    arrow->row_count = (double)OGR_L_GetFeatureCount(layer, FALSE);
    DC_TRY(dc_gdal_check(
        &arrow->file->scope,
        OGR_L_GetArrowStream(layer, &arrow->stream, (char *[]){no_numbers, as_wkb, NULL}) &&
            arrow->stream.get_schema(&arrow->stream, &arrow->schema) == 0,
        error));
    size_t most = 2 * (size_t)arrow->schema.n_children + strlen(path) / 2;
    table->columns = dc_alloc_zero(most, sizeof *table->columns);
    arrow->fields = dc_alloc_zero(most, sizeof *arrow->fields);
    DC_TRY(DC_ALLOCATED(table->columns && arrow->fields));
    for (int child = 0; child < arrow->schema.n_children; child++)
        describe_child(arrow, child, OGR_L_GetGeometryColumn(layer));
    describe_keys(arrow, path);
    return table->input->take(table->input->taker, table, error);
}

static enum dc_status read_layer(struct dc_gdal_input *file, struct dc_error *error)
{
    static const struct dc_table_methods methods = {
        .next = next_batch, .attribute = attribute, .attribute_name = attribute_name};
    struct arrow arrow = {
        .table = {.methods = &methods, .input = file->input, .name = file->input->name},
        .file = file};
    char *path = CPLUnescapeString(file->input->path, NULL, CPLES_URL);
    enum dc_status status = offer(&arrow, GDALDatasetGetLayer(file->dataset, 0), path, error);
    for (size_t i = 0; i < arrow.table.count; i++) {
        free(arrow.fields[i].values.bytes);
        free(arrow.fields[i].spelled.bytes);
    }
    if (arrow.batch.release)
        arrow.batch.release(&arrow.batch);
    if (arrow.schema.release)
        arrow.schema.release(&arrow.schema);
    if (arrow.stream.release)
        arrow.stream.release(&arrow.stream);
    free(arrow.fields);
    free(arrow.table.columns);
    CPLFree(path);
    return status;
}
#endif

enum dc_status dc_arrow_read(const struct dc_open_input *input, struct dc_error *error)
{
    const unsigned char *head = NULL;
    size_t size = 0;
    DC_TRY(dc_stream_peek(input->stream, 1, &head, &size, error));
    const char *driver = head[0] == 'P' ? "Parquet" : "Arrow", *last = strrchr(input->path, '/');
    *input->verdict = DC_NOT_TRACKS;
    if (last && (strcmp(last, "/_metadata") == 0 || strcmp(last, "/_common_metadata") == 0))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s only describes the files beside it. Name their folder", input->name);
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_READ, input->name);
    bool has_driver = GDALGetDriverByName(driver) != NULL;
    DC_TRY(dc_gdal_leave(&scope, DC_OK, error));
    *input->verdict = DC_MAY_BE_TRACKS;
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 6, 0)
    if (has_driver) {
        enum dc_status status = dc_gdal_input_read(input, read_layer, error);
        if (status != DC_ERROR_INPUT || !strstr(error->message, " is not a vector file"))
            return status;
        *input->verdict = DC_FAULTY;
        return DC_FAIL(
            error, status,
            "%s is truncated or damaged, or is still being written. Download or copy it again",
            input->name);
    }
#endif
    return DC_FAIL(
        error, DC_ERROR_INPUT,
        "%s is a%s file, and GDAL %s %s. Use a GDAL with that driver (conda-forge's "
        "libgdal-arrow-parquet; see docs/install.md), or the Python package with pyarrow",
        input->name, head[0] == 'P' ? " Parquet" : "n Arrow", GDALVersionInfo("RELEASE_NAME"),
        has_driver ? "is older than 3.6" : "has no driver for it");
}
