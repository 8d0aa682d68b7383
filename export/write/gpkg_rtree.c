/* SQLite keeps an R-tree in three plain tables: the nodes as blobs, the leaf of each row, and the
 * parent of each node. Their layout is part of its file format (see ext/rtree/rtree.c). The tree is
 * packed from the bottom up as by Kamel and Faloutsos (1993), in Morton order for their Hilbert. */
#include "export/write/gpkg_rtree.h"

#include "base/memory.h"
#include "base/radix_sort.h"
#include "gdal/text_buffer.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

#define NODE_CELLS 51 /* SQLite's limit, for pages of 2,048 bytes or more */
#define CELL_BYTES 24
#define NODE_BYTES (4 + NODE_CELLS * CELL_BYTES)
#define ROOT_NODE 1

struct dc_rtree_entry {
    int64_t id;      /* of a feature or of a node */
    float bounds[4]; /* west, east, south, north */
    uint64_t order;  /* Morton */
};

struct packing {
    const struct dc_gdal_scope *scope;
    GDALDatasetH dataset;
    const char *layer;
    struct dc_text_buffer sql;
    int64_t last_node;
};

static float round_outward(double value, float direction)
{
    return nextafterf((float)value, direction);
}

bool dc_rtree_add(struct dc_rtree *index, int64_t feature_id, OGRGeometryH geometry)
{
    if (!DC_RESERVE(index->entries, index->capacity, index->count + 1))
        return false;
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    index->entries[index->count++] = (struct dc_rtree_entry){
        .id = feature_id,
        .bounds = {round_outward(box.MinX, -INFINITY), round_outward(box.MaxX, INFINITY),
                   round_outward(box.MinY, -INFINITY), round_outward(box.MaxY, INFINITY)},
        .order = dc_cell_key((double[]){(box.MinX + box.MaxX) / 2, (box.MinY + box.MaxY) / 2}, 2,
                             1.0 / 180),
    };
    return true;
}

static int compare_entries(const void *a, const void *b)
{
    const struct dc_rtree_entry *one = a, *other = b;
    return one->order != other->order ? DC_ORDER(one->order, other->order)
                                      : DC_ORDER(one->id, other->id);
}

static enum dc_status execute_sql(struct packing *packing, struct dc_error *error)
{
    if (packing->sql.failed)
        return DC_FAIL_MEMORY(error);
    packing->sql.length = 0;
    return dc_gdal_execute(packing->scope, packing->dataset, packing->sql.text, error);
}

static GByte *put_big_endian(GByte *at, uint64_t value, int bytes)
{
    while (bytes-- > 0)
        *at++ = (GByte)(value >> (8 * bytes));
    return at;
}

static enum dc_status store_node(struct packing *packing, int64_t node, unsigned height,
                                 const struct dc_rtree_entry *cells, size_t count,
                                 struct dc_error *error)
{
    GByte blob[NODE_BYTES] = {0};
    GByte *at = put_big_endian(put_big_endian(blob, node == ROOT_NODE ? height : 0, 2), count, 2);
    dc_buffer_print(&packing->sql,
                    "INSERT INTO rtree_%s_geom_%s SELECT column1, %lld FROM (VALUES ",
                    packing->layer, height == 0 ? "rowid" : "parent", (long long)node);
    for (size_t i = 0; i < count; i++) {
        uint32_t bits[4];
        memcpy(bits, cells[i].bounds, sizeof bits);
        at = put_big_endian(at, (uint64_t)cells[i].id, 8);
        for (size_t side = 0; side < 4; side++)
            at = put_big_endian(at, bits[side], 4);
        dc_buffer_print(&packing->sql, "(%lld)%s", (long long)cells[i].id,
                        i + 1 < count ? "," : ")");
    }
    DC_TRY(execute_sql(packing, error));
    char *hex = CPLBinaryToHex(NODE_BYTES, blob);
    dc_buffer_print(&packing->sql, "REPLACE INTO rtree_%s_geom_node VALUES (%lld, x'%s')",
                    packing->layer, (long long)node, hex);
    CPLFree(hex);
    return execute_sql(packing, error);
}

static struct dc_rtree_entry enclose(int64_t node, const struct dc_rtree_entry *cells, size_t count)
{
    struct dc_rtree_entry parent = cells[0];
    parent.id = node;
    for (size_t i = 1; i < count; i++) {
        for (size_t low = 0; low < 4; low += 2) {
            parent.bounds[low] = DC_MIN(parent.bounds[low], cells[i].bounds[low]);
            parent.bounds[low + 1] = DC_MAX(parent.bounds[low + 1], cells[i].bounds[low + 1]);
        }
    }
    return parent;
}

/* The nodes of each level take the place of its entries, as the entries of the next. */
static enum dc_status store_tree(struct packing *packing, struct dc_rtree_entry *entries,
                                 size_t count, struct dc_error *error)
{
    qsort(entries, count, sizeof *entries, compare_entries);
    unsigned height = 0;
    for (; count > NODE_CELLS; height++) {
        size_t nodes = (count + NODE_CELLS - 1) / NODE_CELLS;
        for (size_t i = 0; i < nodes; i++) {
            size_t first = i * count / nodes, size = (i + 1) * count / nodes - first;
            DC_TRY(store_node(packing, ++packing->last_node, height, entries + first, size, error));
            entries[i] = enclose(packing->last_node, entries + first, size);
        }
        count = nodes;
    }
    return store_node(packing, ROOT_NODE, height, entries, count, error);
}

/* The virtual table comes first, and then the triggers that refer to it. */
static enum dc_status copy_definitions(struct packing *packing, struct dc_error *error)
{
    dc_buffer_print(&packing->sql,
                    "SELECT replace(sql, 'centers', '%s') FROM sqlite_master WHERE "
                    "name = 'rtree_centers_geom' OR (type = 'trigger' AND name GLOB "
                    "'rtree_centers_geom_*') ORDER BY type",
                    packing->layer);
    if (packing->sql.failed)
        return DC_FAIL_MEMORY(error);
    packing->sql.length = 0;
    OGRLayerH rows = GDALDatasetExecuteSQL(packing->dataset, packing->sql.text, NULL, NULL);
    char **statements = NULL;
    for (OGRFeatureH row; rows && (row = OGR_L_GetNextFeature(rows)) != NULL; OGR_F_Destroy(row))
        statements = CSLAddString(statements, OGR_F_GetFieldAsString(row, 0));
    if (rows)
        GDALDatasetReleaseResultSet(packing->dataset, rows);
    enum dc_status status = dc_gdal_check(packing->scope, statements != NULL, error);
    for (size_t i = 0; status == DC_OK && statements && statements[i]; i++)
        status = dc_gdal_execute(packing->scope, packing->dataset, statements[i], error);
    CSLDestroy(statements);
    DC_TRY(status);
    dc_buffer_print(&packing->sql,
                    "INSERT INTO gpkg_extensions SELECT '%s', column_name, extension_name, "
                    "definition, scope FROM gpkg_extensions WHERE table_name = 'centers' AND "
                    "extension_name = 'gpkg_rtree_index'",
                    packing->layer);
    return execute_sql(packing, error);
}

enum dc_status dc_spatial_index_store(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                                      const char *layer, struct dc_rtree *index,
                                      struct dc_error *error)
{
    if (index->count == 0)
        return DC_OK;
    struct packing packing = {
        .scope = scope, .dataset = dataset, .layer = layer, .last_node = ROOT_NODE};
    enum dc_status status = copy_definitions(&packing, error);
    if (status == DC_OK)
        status = store_tree(&packing, index->entries, index->count, error);
    index->count = 0;
    free(packing.sql.text);
    return status;
}
