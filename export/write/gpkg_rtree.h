/* The R-tree of a GeoPackage layer, packed in one pass. Inserting the rows one at a time would take
 * longer than writing the layer. */
#ifndef DC_EXPORT_WRITE_GPKG_RTREE_H
#define DC_EXPORT_WRITE_GPKG_RTREE_H

#include "base/status.h"

#include <ogr_core.h>
#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

struct dc_rtree_level {
    struct dc_rtree_entry *entries;
    size_t count, capacity;
};

/* Start from {0}, and free the entries of both levels at the end. */
struct dc_rtree {
    struct dc_rtree_level rows, leaves; /* the rows that have no leaf yet */
    int64_t node_count;                 /* without the root */
};

/* Features come in the order of their ids. False if there is no memory. */
DC_MUST_CHECK enum dc_status dc_rtree_add(struct dc_rtree *index, int64_t feature_id,
                                          OGREnvelope box);

/* Fills the empty index that GDAL gave `layer`. Before the last call it stores only leaves, and
 * only once many rows wait. Returns SQLite's code. */
DC_MUST_CHECK int dc_rtree_store(sqlite3 *database, const char *layer, bool is_last,
                                 struct dc_rtree *index);

/* Runs a statement that gives no rows, and makes it ready to run again. */
static inline int dc_sqlite_run(sqlite3_stmt *statement)
{
    (void)sqlite3_step(statement);
    return sqlite3_reset(statement);
}

#endif
