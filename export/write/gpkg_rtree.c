/* SQLite keeps an R-tree in three plain tables: the nodes as blobs, the leaf of each row, and the
 * parent of each node. Their layout is part of its file format (see ext/rtree/rtree.c). The tree is
 * packed from the bottom up as by Kamel and Faloutsos (1993), in Morton order for their Hilbert.
 * The leaves are packed a run of rows at a time, so only their boxes stay in memory. */
#include "export/write/gpkg_rtree.h"

#include "base/memory.h"
#include "base/radix_sort.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define NODE_CELLS 51 /* SQLite's limit, for pages of 2,048 bytes or more */
#define CELL_BYTES 24
#define NODE_BYTES (4 + NODE_CELLS * CELL_BYTES)
#define ROOT_NODE 1
#define RUN_ROWS 500000 /* shorter runs would have leaves that overlap more */

struct dc_rtree_entry {
    int64_t id;      /* of a feature or of a node */
    float bounds[4]; /* west, east, south, north */
};

enum table {
    NODES,
    LEAVES,
    PARENTS,
    TABLE_COUNT
};

struct packing {
    sqlite3_stmt *inserts[TABLE_COUNT];
    struct dc_rtree *index;
};

static float round_outward(double value, float direction)
{
    return nextafterf((float)value, direction);
}

enum dc_status dc_rtree_add(struct dc_rtree *index, int64_t feature_id, OGREnvelope box)
{
    struct dc_rtree_level *rows = &index->rows;
    DC_TRY(DC_RESERVE(rows->entries, rows->capacity, rows->count + 1));
    rows->entries[rows->count++] = (struct dc_rtree_entry){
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
                      const struct dc_rtree_entry *entries, struct dc_keyed *cells, size_t count,
                      struct dc_rtree_entry *node)
{
    unsigned char blob[NODE_BYTES] = {0};
    unsigned char *at =
        put_big_endian(put_big_endian(blob, node->id == ROOT_NODE ? height : 0, 2), count, 2);
    memcpy(node->bounds, entries[cells->value].bounds, sizeof node->bounds);
    for (size_t i = 0; i < count; i++) {
        const struct dc_rtree_entry *entry = &entries[cells[i].value];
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
    return dc_sqlite_run(packing->inserts[NODES]);
}

/* `links` hold an entry's id and its node's. SQLite takes them fastest in order. */
static int store_links(sqlite3_stmt *insert, struct dc_keyed *links, size_t count)
{
    int code = SQLITE_OK;
    dc_sort_keyed(links, links + count, count);
    for (size_t i = 0; i < count && code == SQLITE_OK; i++) {
        (void)sqlite3_bind_int64(insert, 1, (int64_t)links[i].key);
        (void)sqlite3_bind_int64(insert, 2, (int64_t)links[i].value);
        code = dc_sqlite_run(insert);
    }
    return code;
}

/* Empties a level into nodes, which it adds to the next. A lone node there at the end is the root.
 */
static int store_level(const struct packing *packing, unsigned height, bool is_last,
                       struct dc_rtree_level *level, struct dc_rtree_level *next)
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
        struct dc_rtree_entry *node = &next->entries[next->count++];
        node->id = is_root ? ROOT_NODE : ROOT_NODE + ++packing->index->node_count;
        code = store_node(packing, height, level->entries, order + first, size, node);
    }
    if (code == SQLITE_OK)
        code = store_links(packing->inserts[height == 0 ? LEAVES : PARENTS], order, count);
    level->count = 0;
    free(order);
    return code;
}

int dc_rtree_store(sqlite3 *database, const char *layer, bool is_last, struct dc_rtree *index)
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
    struct dc_rtree_level *levels[] = {&index->rows, &index->leaves};
    for (unsigned height = 0;
         code == SQLITE_OK && (height == 0 || (is_last && levels[height % 2]->count > 1)); height++)
        code = store_level(&packing, height, is_last, levels[height % 2], levels[1 - height % 2]);
    for (enum table table = 0; table < TABLE_COUNT; table++)
        (void)sqlite3_finalize(packing.inserts[table]);
    return code;
}
