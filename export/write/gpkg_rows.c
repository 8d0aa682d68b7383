/* Adds the rows of `subtrajectories` and `uncovered` to a GeoPackage with SQLite itself, several
 * times as fast as GDAL does, and packs their spatial indexes. A function that returns an int
 * returns SQLite's code. */
#define _GNU_SOURCE /* NOLINT: for sync_file_range */

#include "export/write/parts.h"

#include "base/memory.h"
#include "base/sort.h"
#include "gdal/text_buffer.h"
#include "time/date.h"

#include <cpl_conv.h>
#include <fcntl.h>
#include <math.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Inserting rows into the spatial index one at a time would take longer than writing the layer.
 * SQLite keeps an R-tree in three plain tables: the nodes as blobs, the leaf of each row, and the
 * parent of each node. Their layout is part of its file format (see ext/rtree/rtree.c). The tree is
 * packed from the bottom up as by Kamel and Faloutsos (1993), in Morton order for their Hilbert.
 * The leaves are packed a run of rows at a time, so only their boxes stay in memory. */

#define NODE_CELLS 51 /* SQLite's limit, for pages of 2,048 bytes or more */
#define CELL_BYTES 24
#define NODE_BYTES (4 + NODE_CELLS * CELL_BYTES)
#define ROOT_NODE 1
#define RUN_ROWS 500000 /* shorter runs would have leaves that overlap more */

struct rtree_entry {
    int64_t id;      /* of a feature or of a node */
    float bounds[4]; /* west, east, south, north */
};

struct rtree_level {
    struct rtree_entry *entries;
    size_t count, capacity;
};

/* Start from {0}, and free the entries of both levels at the end. */
struct rtree {
    struct rtree_level rows, leaves; /* the rows that have no leaf yet */
    int64_t node_count;              /* without the root */
};

enum table {
    NODES,
    LEAVES,
    PARENTS,
    TABLE_COUNT
};

struct packing {
    sqlite3_stmt *inserts[TABLE_COUNT];
    struct rtree *index;
};

/* Runs a statement that gives no rows, and makes it ready to run again. */
static int run_statement(sqlite3_stmt *statement)
{
    (void)sqlite3_step(statement);
    return sqlite3_reset(statement);
}

static float round_outward(double value, float direction)
{
    return nextafterf((float)value, direction);
}

/* Features must come in the order of their ids. */
static enum dc_status rtree_add(struct rtree *index, int64_t feature_id, OGREnvelope box)
{
    struct rtree_level *rows = &index->rows;
    DC_TRY(DC_RESERVE(rows->entries, rows->capacity, rows->count + 1));
    rows->entries[rows->count++] = (struct rtree_entry){
        feature_id,
        {round_outward(box.MinX, -INFINITY), round_outward(box.MaxX, INFINITY),
         round_outward(box.MinY, -INFINITY), round_outward(box.MaxY, INFINITY)}};
    return DC_OK;
}

static unsigned char *put_big_endian(unsigned char *at, uint64_t value, int bytes)
{
    while (bytes-- > 0)
        *at++ = (unsigned char)(value >> (8 * bytes));
    return at;
}

/* Stores a node of the entries that `cells` name, and turns those into links to it. */
static int store_node(const struct packing *packing, unsigned height,
                      const struct rtree_entry *entries, struct dc_keyed *cells, size_t count,
                      struct rtree_entry *node)
{
    unsigned char blob[NODE_BYTES] = {0};
    unsigned char *at =
        put_big_endian(put_big_endian(blob, node->id == ROOT_NODE ? height : 0, 2), count, 2);
    memcpy(node->bounds, entries[cells->value].bounds, sizeof node->bounds);
    for (size_t i = 0; i < count; i++) {
        const struct rtree_entry *entry = &entries[cells[i].value];
        uint32_t bits[4];
        memcpy(bits, entry->bounds, sizeof bits);
        at = put_big_endian(at, (uint64_t)entry->id, 8);
        for (size_t side = 0; side < 4; side++) {
            at = put_big_endian(at, bits[side], 4);
            node->bounds[side] =
                (side % 2 ? fmaxf : fminf)(node->bounds[side], entry->bounds[side]);
        }
        cells[i] = (struct dc_keyed){(uint64_t)entry->id, (size_t)node->id};
    }
    (void)sqlite3_bind_int64(packing->inserts[NODES], 1, node->id);
    (void)sqlite3_bind_blob(packing->inserts[NODES], 2, blob, NODE_BYTES, SQLITE_STATIC);
    return run_statement(packing->inserts[NODES]);
}

/* `links` hold an entry's id and its node's. SQLite takes them fastest in order. */
static int store_links(sqlite3_stmt *insert, struct dc_keyed *links, size_t count)
{
    int code = SQLITE_OK;
    dc_sort_keyed(links, links + count, count);
    for (size_t i = 0; i < count && code == SQLITE_OK; i++) {
        (void)sqlite3_bind_int64(insert, 1, (int64_t)links[i].key);
        (void)sqlite3_bind_int64(insert, 2, (int64_t)links[i].value);
        code = run_statement(insert);
    }
    return code;
}

/* Empties a level into nodes, which it adds to the next. A lone node there at the end is the root.
 */
static int store_level(const struct packing *packing, unsigned height, bool is_last,
                       struct rtree_level *level, struct rtree_level *next)
{
    size_t count = level->count, node_count = (count + NODE_CELLS - 1) / NODE_CELLS;
    bool is_root = is_last && node_count == 1 && next->count == 0;
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    int code = order && DC_RESERVE(next->entries, next->capacity, next->count + node_count) == DC_OK
                   ? SQLITE_OK
                   : SQLITE_NOMEM;
    for (size_t i = 0; i < count && code == SQLITE_OK; i++) {
        const float *bounds = level->entries[i].bounds;
        double middle[] = {(bounds[0] + bounds[1]) / 2, (bounds[2] + bounds[3]) / 2};
        order[i] = (struct dc_keyed){dc_cell_key(middle, 2, 1.0 / 180), i};
    }
    if (code == SQLITE_OK)
        dc_sort_keyed(order, order + count, count);
    for (size_t i = 0; i < node_count && code == SQLITE_OK; i++) {
        size_t first = i * count / node_count, size = (i + 1) * count / node_count - first;
        struct rtree_entry *node = &next->entries[next->count++];
        node->id = is_root ? ROOT_NODE : ROOT_NODE + ++packing->index->node_count;
        code = store_node(packing, height, level->entries, order + first, size, node);
    }
    if (code == SQLITE_OK)
        code = store_links(packing->inserts[height == 0 ? LEAVES : PARENTS], order, count);
    level->count = 0;
    free(order);
    return code;
}

/* Fills the empty index that GDAL gave `layer`. Before the last call it stores only leaves, and
 * only once many rows wait. */
static int rtree_store(sqlite3 *database, const char *layer, bool is_last, struct rtree *index)
{
    static const char *const names[TABLE_COUNT] = {"node", "rowid", "parent"};
    if (is_last ? index->rows.count + index->leaves.count == 0 : index->rows.count < RUN_ROWS)
        return SQLITE_OK;
    struct packing packing = {.index = index};
    int code = SQLITE_OK;
    for (enum table table = 0; table < TABLE_COUNT && code == SQLITE_OK; table++) {
        char sql[100];
        (void)snprintf(sql, sizeof sql, "REPLACE INTO rtree_%s_geom_%s VALUES (?, ?)", layer,
                       names[table]);
        code = sqlite3_prepare_v2(database, sql, -1, &packing.inserts[table], NULL);
    }
    /* From the leaves on, the two lists take turns. */
    struct rtree_level *levels[] = {&index->rows, &index->leaves};
    for (unsigned height = 0;
         code == SQLITE_OK && (height == 0 || (is_last && levels[height % 2]->count > 1)); height++)
        code = store_level(&packing, height, is_last, levels[height % 2], levels[1 - height % 2]);
    for (enum table table = 0; table < TABLE_COUNT; table++)
        (void)sqlite3_finalize(packing.inserts[table]);
    return code;
}

enum {

    /* A statement costs more than a row, and old versions of SQLite allow 999 values in one. */
    ROWS_AT_ONCE = 39,
    TIME_BYTES = sizeof "1970-01-01T00:00:00.000Z" - 1,
    SYNC_BYTES = 32 << 20,
};

struct layer {
    const struct dc_layer_schema *schema;
    sqlite3_stmt *insert_one, *insert_many;
    int64_t count; /* and so the id of the last row */
    struct rtree index;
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

static void put_two_digits(char *text, unsigned value)
{
    text[0] = (char)('0' + value / 10);
    text[1] = (char)('0' + value % 10);
}

static int bind_time(sqlite3_stmt *insert, int place, double time_s, char *text)
{
    struct dc_civil_time time = dc_date_to_civil(floor(time_s + 0.5));
    memcpy(text, "1970-01-01T00:00:00.000Z", TIME_BYTES + 1);
    const int parts[] = {time.month, time.day, time.hour, time.minute, (int)time.second};
    put_two_digits(text, (unsigned)time.year / 100);
    put_two_digits(text + 2, (unsigned)time.year % 100);
    for (size_t part = 0; part < DC_COUNT(parts); part++)
        put_two_digits(text + 5 + 3 * part, (unsigned)parts[part]);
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
    return rtree_add(&layer->index, layer->count, box);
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
        if (count_row(layer, geometry) != DC_OK)
            return SQLITE_NOMEM;
        code = sqlite3_bind_blob64(insert, ++place, geometry.bytes, geometry.size, SQLITE_STATIC);
        for (size_t field = 0; field < layer->schema->field_count && code == SQLITE_OK; field++)
            code =
                bind_field(insert, ++place, &layer->schema->fields[field], &row, times[i][field]);
    }
    return code == SQLITE_OK ? run_statement(insert) : code;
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
        DC_TRY(check(scope, rtree_store(rows->database, layer->schema->name, false, &layer->index),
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
    return code == SQLITE_OK ? rtree_store(database, name, true, &layer->index) : code;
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
