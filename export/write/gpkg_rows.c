#define _GNU_SOURCE /* NOLINT: for sync_file_range */

#include "export/write/gpkg_rows.h"

#include "base/memory.h"
#include "export/schema.h"
#include "export/write/gpkg_rtree.h"
#include "gdal/text_buffer.h"
#include "time/date.h"

#include <cpl_conv.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum {
    ROWS_AT_ONCE = 39, /* a statement costs more than a row; old SQLites allow 999 values in one */
    TIME_BYTES = sizeof "1970-01-01T00:00:00.000Z" - 1,
    SYNC_BYTES = 32 << 20,
};

struct layer {
    const struct dc_layer_schema *schema;
    sqlite3_stmt *insert_one, *insert_many;
    int64_t count; /* and so the id of the last row */
    struct dc_rtree index;
    OGREnvelope extent;
};

struct dc_gpkg_rows {
    sqlite3 *database;
    char *folder;
    int descriptor;
    size_t unsynced_bytes;
    struct layer layers[2]; /* by enum dc_track_layer */
};

static enum dc_status check(const struct dc_gdal_scope *scope, int code, struct dc_error *error)
{
    if (code == SQLITE_NOMEM)
        return DC_ERROR_MEMORY;
    if (code != SQLITE_OK)
        CPLError(CE_Failure, CPLE_FileIO, "%s", sqlite3_errstr(code));
    return dc_gdal_check(scope, code == SQLITE_OK, error);
}

/* Takes over `sql`, which comes from sqlite3_mprintf. */
static int execute(sqlite3 *database, char *sql)
{
    int code = sql ? sqlite3_exec(database, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(sql);
    return code;
}

static int prepare_insert(sqlite3 *database, const struct dc_layer_schema *schema, int row_count,
                          sqlite3_stmt **insert)
{
    struct dc_text_buffer sql = {0};
    dc_buffer_print(&sql, "INSERT INTO %s (geom", schema->name);
    for (size_t field = 0; field < schema->field_count; field++) {
        char name[2 * sizeof *((struct dc_schemas *)NULL)->mean_names];
        dc_buffer_print(&sql, ", \"%s\"",
                        sqlite3_snprintf(sizeof name, name, "%w", schema->fields[field].name));
    }
    for (int row = 0; row < row_count; row++)
        for (size_t value = 0; value <= schema->field_count; value++)
            dc_buffer_print(&sql, "%s?", value > 0 ? "," : row > 0 ? "), (" : ") VALUES (");
    dc_buffer_print(&sql, ")");
    int code = sql.failed ? SQLITE_NOMEM : sqlite3_prepare_v2(database, sql.text, -1, insert, NULL);
    free(sql.text);
    return code;
}

static int open_database(struct dc_gpkg_rows *rows, const char *file,
                         const struct dc_schemas *schemas)
{
    /* With "./" in front, no name can pass for a URI. */
    char *name = dc_text_format("%s%s", file[0] == '/' ? "" : "./", file);
    if (!name)
        return SQLITE_NOMEM;
    rows->descriptor = open(name, O_RDONLY | O_CLOEXEC);
    /* This file layer takes no locks, which Lustre and NFS may not have. */
    int code = sqlite3_open_v2(name, &rows->database, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX,
                               "unix-none");
    strrchr(name, '/')[1] = '\0';
    rows->folder = name;
    if (code == SQLITE_OK)
        code = sqlite3_db_config(rows->database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
#ifdef SQLITE_DBCONFIG_DEFENSIVE
    /* It would forbid filling the tables of the spatial index. */
    if (code == SQLITE_OK)
        (void)sqlite3_db_config(rows->database, SQLITE_DBCONFIG_DEFENSIVE, 0, NULL);
#endif
    if (code == SQLITE_OK)
        code = sqlite3_exec(rows->database, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF",
                            NULL, NULL, NULL);
    for (enum dc_track_layer kind = DC_SUBTRAJECTORIES; kind <= DC_UNCOVERED; kind++) {
        struct layer *layer = &rows->layers[kind];
        layer->schema = &schemas->layers[dc_layer_of(kind)];
        layer->extent = (OGREnvelope){INFINITY, -INFINITY, INFINITY, -INFINITY};
        if (code == SQLITE_OK)
            code = prepare_insert(rows->database, layer->schema, 1, &layer->insert_one);
        if (code == SQLITE_OK)
            code = prepare_insert(rows->database, layer->schema, ROWS_AT_ONCE, &layer->insert_many);
    }
    return code;
}

enum dc_status dc_gpkg_rows_open(const struct dc_gdal_scope *scope, const char *file,
                                 const struct dc_schemas *schemas, struct dc_gpkg_rows **rows,
                                 struct dc_error *error)
{
    *rows = dc_alloc_zero(1, sizeof **rows);
    DC_TRY(DC_ALLOCATED(*rows));
    (*rows)->descriptor = -1;
    return check(scope, open_database(*rows, file, schemas), error);
}

static void put_digits(char *text, int value, int count)
{
    for (; count > 0; value /= 10)
        text[--count] = (char)('0' + value % 10);
}

static int bind_time(sqlite3_stmt *insert, int place, double time_s, char *text)
{
    struct dc_civil_time time = dc_date_to_civil(floor(time_s + 0.5));
    memcpy(text, "1970-01-01T00:00:00.000Z", TIME_BYTES + 1);
    const int parts[] = {time.month, time.day, time.hour, time.minute, (int)time.second};
    put_digits(text, time.year, 4);
    for (size_t part = 0; part < DC_COUNT(parts); part++)
        put_digits(text + 5 + 3 * part, parts[part], 2);
    return sqlite3_bind_text(insert, place, text, TIME_BYTES, SQLITE_STATIC);
}

/* `text` has room for a time, and lasts until the statement has run. */
static int bind_field(sqlite3_stmt *insert, int place, const struct dc_field *field,
                      const struct dc_track_row *row, char *text)
{
    const void *value = (const char *)row + field->offset;
    if (dc_field_is_null(field, value))
        return sqlite3_bind_null(insert, place);
    if (field->type == DC_FIELD_INTEGER)
        return sqlite3_bind_int64(insert, place, *(const int64_t *)value);
    if (field->type == DC_FIELD_REAL)
        return sqlite3_bind_double(insert, place, *(const double *)value);
    if (field->type == DC_FIELD_TIME)
        return bind_time(insert, place, *(const double *)value, text);
    return sqlite3_bind_text(insert, place, *(const char *const *)value, -1, SQLITE_STATIC);
}

static enum dc_status count_row(struct layer *layer, struct dc_byte_view geometry)
{
    layer->count++;
    if (geometry.size == 0)
        return DC_OK;
    OGREnvelope box = dc_geometry_box(geometry), all = layer->extent;
    layer->extent = (OGREnvelope){fmin(all.MinX, box.MinX), fmax(all.MaxX, box.MaxX),
                                  fmin(all.MinY, box.MinY), fmax(all.MaxY, box.MaxY)};
    return dc_rtree_add(&layer->index, layer->count, box);
}

/* Takes one row, or ROWS_AT_ONCE. */
static int insert_rows(struct layer *layer, const struct dc_row_batch *batch, const size_t *numbers,
                       size_t count)
{
    sqlite3_stmt *insert = count == 1 ? layer->insert_one : layer->insert_many;
    char times[ROWS_AT_ONCE][DC_MAX_FIELDS][TIME_BYTES + 1];
    int place = 0, code = SQLITE_OK;
    for (size_t i = 0; i < count && code == SQLITE_OK; i++) {
        struct dc_byte_view geometry;
        struct dc_track_row row = dc_row_batch_get(batch, numbers[i], &geometry);
        code =
            count_row(layer, geometry) == DC_OK
                ? sqlite3_bind_blob64(insert, ++place, geometry.bytes, geometry.size, SQLITE_STATIC)
                : SQLITE_NOMEM;
        for (size_t field = 0; field < layer->schema->field_count && code == SQLITE_OK; field++)
            code =
                bind_field(insert, ++place, &layer->schema->fields[field], &row, times[i][field]);
    }
    return code == SQLITE_OK ? dc_sqlite_run(insert) : code;
}

static int add_layer_rows(struct layer *layer, enum dc_track_layer kind,
                          const struct dc_row_batch *batch)
{
    size_t numbers[ROWS_AT_ONCE], count = 0;
    int code = SQLITE_OK;
    for (size_t i = 0; i < batch->count && code == SQLITE_OK; i++) {
        numbers[count] = i;
        count += batch->rows[i].row.layer == kind;
        if (count == ROWS_AT_ONCE) {
            code = insert_rows(layer, batch, numbers, count);
            count = 0;
        }
    }
    for (size_t i = 0; i < count && code == SQLITE_OK; i++)
        code = insert_rows(layer, batch, numbers + i, 1);
    return code;
}

static int begin(sqlite3 *database)
{
    return sqlite3_get_autocommit(database) ? sqlite3_exec(database, "BEGIN", NULL, NULL, NULL)
                                            : SQLITE_OK;
}

/* On Linux the file goes to the disk meanwhile, so the final sync has little to wait for. */
static void start_syncing(struct dc_gpkg_rows *rows, size_t added_bytes)
{
    rows->unsynced_bytes += added_bytes;
    if (rows->unsynced_bytes < SYNC_BYTES)
        return;
    rows->unsynced_bytes = 0;
#ifdef SYNC_FILE_RANGE_WRITE
    (void)sync_file_range(rows->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

enum dc_status dc_gpkg_rows_add(const struct dc_gdal_scope *scope, struct dc_gpkg_rows *rows,
                                const struct dc_row_batch *batch, struct dc_error *error)
{
    DC_TRY(check(scope, begin(rows->database), error));
    for (enum dc_track_layer kind = DC_SUBTRAJECTORIES; kind <= DC_UNCOVERED; kind++) {
        struct layer *layer = &rows->layers[kind];
        DC_TRY(check(scope, add_layer_rows(layer, kind, batch), error));
        DC_TRY(check(scope,
                     dc_rtree_store(rows->database, layer->schema->name, false, &layer->index),
                     error));
    }
    start_syncing(rows, batch->bytes.size + batch->count * sizeof *batch->rows);
    return DC_OK;
}

enum dc_status dc_gpkg_rows_flush(const struct dc_gdal_scope *scope, struct dc_gpkg_rows *rows,
                                  struct dc_error *error)
{
    if (sqlite3_get_autocommit(rows->database))
        return DC_OK;
    return check(scope, sqlite3_exec(rows->database, "COMMIT", NULL, NULL, NULL), error);
}

static int finish_layer(sqlite3 *database, struct layer *layer)
{
    const char *name = layer->schema->name;
    int code = execute(database, sqlite3_mprintf("UPDATE gpkg_ogr_contents SET feature_count = "
                                                 "%lld WHERE table_name = %Q",
                                                 (long long)layer->count, name));
    if (code != SQLITE_OK || layer->extent.MinX > layer->extent.MaxX)
        return code;
    OGREnvelope box = layer->extent;
    code = execute(database, sqlite3_mprintf("UPDATE gpkg_contents SET min_x = %!.18g, max_x = "
                                             "%!.18g, min_y = %!.18g, max_y = %!.18g WHERE "
                                             "table_name = %Q",
                                             box.MinX, box.MaxX, box.MinY, box.MaxY, name));
    return code == SQLITE_OK ? dc_rtree_store(database, name, true, &layer->index) : code;
}

enum dc_status dc_gpkg_rows_finish(const struct dc_gdal_scope *scope, struct dc_gpkg_rows *rows,
                                   const char *sql, struct dc_error *error)
{
    /* A large sort is four times as fast in files as in memory. They have no names, and lie beside
     * the result. */
    int code = execute(rows->database,
                       sqlite3_mprintf("PRAGMA temp_store = FILE; PRAGMA temp_store_directory = "
                                       "%Q; BEGIN; %s",
                                       rows->folder, sql));
    for (size_t kind = 0; kind < DC_COUNT(rows->layers) && code == SQLITE_OK; kind++)
        code = finish_layer(rows->database, &rows->layers[kind]);
    DC_TRY(check(scope, code, error));
    return dc_gpkg_rows_flush(scope, rows, error);
}

void dc_gpkg_rows_free(struct dc_gpkg_rows *rows)
{
    if (!rows)
        return;
    for (size_t kind = 0; kind < DC_COUNT(rows->layers); kind++) {
        (void)sqlite3_finalize(rows->layers[kind].insert_one);
        (void)sqlite3_finalize(rows->layers[kind].insert_many);
        free(rows->layers[kind].index.rows.entries);
        free(rows->layers[kind].index.leaves.entries);
    }
    /* That folder is set for the whole process. */
    if (rows->database)
        (void)sqlite3_exec(rows->database, "PRAGMA temp_store_directory = ''", NULL, NULL, NULL);
    (void)sqlite3_close(rows->database);
    if (rows->descriptor >= 0)
        (void)close(rows->descriptor);
    free(rows->folder);
    free(rows);
}
