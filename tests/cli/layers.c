#include "tests/cli/layers.h"

#include "base/memory.h"
#include "base/random.h"
#include "tests/support/runner.h"

#include <cpl_conv.h>
#include <ogr_api.h>

void prepare_gdal(void)
{
    if (GDALGetDriverCount() == 0)
        GDALAllRegister();
    /* The scratch folder may be on a file system without locks. */
    CPLSetConfigOption("SQLITE_USE_OGR_VFS", "YES");
}

static GDALDatasetH open_with(const char *path, unsigned flags)
{
    prepare_gdal();
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR | flags, NULL, NULL, NULL);
    ck_assert_msg(dataset, "GDAL cannot open %s", path);
    return dataset;
}

GDALDatasetH open_layers(const char *path)
{
    return open_with(path, GDAL_OF_READONLY);
}

const char *query_text(const char *path, const char *sql)
{
    static char text[4096];
    GDALDatasetH dataset = open_layers(path);
    OGRLayerH rows = GDALDatasetExecuteSQL(dataset, sql, NULL, "SQLite");
    OGRFeatureH row = rows ? OGR_L_GetNextFeature(rows) : NULL;
    ck_assert_msg(row, "%s: no row for %s", path, sql);
    (void)snprintf(text, sizeof text, "%s", OGR_F_GetFieldAsString(row, 0));
    OGR_F_Destroy(row);
    GDALDatasetReleaseResultSet(dataset, rows);
    GDALClose(dataset);
    return text;
}

double query_number(const char *path, const char *sql)
{
    char *end;
    const char *text = query_text(path, sql);
    double number = strtod(text, &end);
    ck_assert_msg(end != text, "%s: no number for %s", path, sql);
    return number;
}

long query_count(const char *path, const char *sql)
{
    return (long)query_number(path, sql);
}

void change_layers(const char *path, const char *sql)
{
    GDALDatasetH dataset = open_with(path, GDAL_OF_UPDATE);
    CPLErrorReset();
    ck_assert_ptr_null(GDALDatasetExecuteSQL(dataset, sql, NULL, NULL));
    ck_assert_msg(CPLGetLastErrorType() == CE_None, "%s: %s", sql, CPLGetLastErrorMsg());
    GDALClose(dataset);
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    for (; *text; text++)
        hash = dc_hash(hash, (unsigned char)*text);
    return dc_hash(hash, 0);
}

static uint64_t hash_row(uint64_t hash, OGRFeatureH row)
{
    for (int field = 0; field < OGR_F_GetFieldCount(row); field++)
        hash = hash_text(hash, OGR_F_GetFieldAsString(row, field));
    char *shape = NULL;
    if (OGR_F_GetGeometryRef(row) &&
        OGR_G_ExportToWkt(OGR_F_GetGeometryRef(row), &shape) == OGRERR_NONE)
        hash = hash_text(hash, shape);
    CPLFree(shape);
    return hash;
}

static uint64_t hash_layers(const char *path)
{
    static const char *const names[] = {"centers", "vertices", "subtrajectories", "uncovered"};
    GDALDatasetH dataset = open_layers(path);
    ck_assert_ptr_nonnull(GDALDatasetGetLayerByName(dataset, "subtrajectories"));
    uint64_t hash = 0;
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        OGRLayerH layer = GDALDatasetGetLayerByName(dataset, names[i]);
        for (OGRFeatureH row; layer && (row = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(row))
            hash = hash_row(hash, row);
    }
    GDALClose(dataset);
    return hash;
}

bool same_layers(const char *path, const char *other_path)
{
    return hash_layers(path) == hash_layers(other_path);
}
