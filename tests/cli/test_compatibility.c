/* Files of format 1, built from the text below and not by today's writers. Every release must read
 * them: when a test here fails, mend the reader and leave the text as it is. */
#include "base/memory.h"
#include "tests/cli/layers.h"
#include "tests/cli/netcdf_file.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

#include <cpl_string.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

BEFORE_EACH(enter_empty_folder)

#define TRACK_ATTRIBUTES "Conventions=CF-1.9\nfeatureType=trajectory\ndriftcover_format_version:"

/* Drifter 7 has a stored end at a step of only six hours, and the other none at one of 99 days. */
static const struct variable_text tracks[] = {
    {"ID", NC_STRING, "traj", "cf_role=trajectory_id", "7 eight"},
    {"rowsize", NC_INT64, "traj", "sample_dimension=obs", "5 4"},
    {"time", NC_INT64, "obs",
     "standard_name=time\nunits=seconds since 1970-01-01 00:00:00\ncalendar=proleptic_gregorian",
     "0 21600 43200 64800 86400 0 21600 43200 8640000"},
    {"longitude", NC_DOUBLE, "obs", "standard_name=longitude\nunits=degrees_east",
     "0 1 2 3 4 50 50 50 50"},
    {"latitude", NC_DOUBLE, "obs", "standard_name=latitude\nunits=degrees_north",
     "0 0 0 0 0 10 10.5 11 11.5"},
    {"drogue_status", NC_BYTE, "obs", "flag_meanings=uncertain lost attached",
     "1 1 1 0 0 -1 -1 -1 -1"},
    {"track_start", NC_BYTE, "obs", "flag_meanings=goes_on starts_after_an_end first_of_drifter",
     "2 0 0 1 0 2 0 0 0"},
    {0},
};

#define RUN_ROWS                                                                                   \
    "format_version,1\ncrs,geocentric\nradius_km,20\ndelta_simp_km,2\ndelta_free_km,18\n"          \
    "max_edges,3\nmethod,fast\neffort,normal\nseed,1\ngeometry,full\nasked_for,partial cover\n"    \
    "max_centers,1\noption_id,7\ncenters,1\nsubtrajectories,1\nuncovered,1\n"                      \
    "covered_fraction,0.6666666666666666\ndrifters,1\ntracks,2\nfixes,5\nlone_fixes,0\n"           \
    "driftcover_version,0.1.0\ninput,tracks.nc\n"

/* A field starts with its type: integer, real, text or date. The last cell may be the geometry. */
static const struct layer_text {
    const char *name, *fields, *rows;
} layers[] = {
    {"centers",
     "icenter_id,tkind,in_edges,rlength_km,rspan_km,in_subtraj,in_drifters,rcover_km,rcum_frac,"
     "rdays,rspeed_ms,tsource_id",
     "1,path,1,222.627678473,222.627678473,1,1,222.636155776,0.666666666666667,0.5,5.153614717,,"
     "\"MULTILINESTRING ((0 0, 1 0, 2 0))\""},
    {"subtrajectories",
     "icenter_id,tdrifter_id,rfrom_fix,rto_fix,dt_start,dt_end,rlength_km,rdist_km",
     "1,7,0,2,1970-01-01T00:00:00Z,1970-01-01T12:00:00Z,222.636155776,2,"
     "\"MULTILINESTRING ((0 0, 1 0, 2 0))\""},
    {"uncovered", "tdrifter_id,rfrom_fix,rto_fix,dt_start,dt_end,rlength_km",
     "7,3,4,1970-01-01T18:00:00Z,1970-01-02T00:00:00Z,111.318077888,"
     "\"MULTILINESTRING ((3 0, 4 0))\""},
    {"vertices", "icenter_id,ivertex,rx_km,ry_km,rz_km",
     "1,0,6378.137,0,0\n1,1,6374.251611271,222.593771199,0"},
    {"run", "tkey,tvalue", RUN_ROWS},
};

static void add_field(OGRLayerH layer, const char *field, bool shapefile)
{
    OGRFieldType type = OFTString;
    if (field[0] == 'i')
        type = OFTInteger64;
    if (field[0] == 'r')
        type = OFTReal;
    if (field[0] == 'd' && !shapefile)
        type = OFTDateTime;
    OGRFieldDefnH definition = OGR_Fld_Create(field + 1, type);
    ck_assert_int_eq(OGR_L_CreateField(layer, definition, FALSE), OGRERR_NONE);
    OGR_Fld_Destroy(definition);
}

static void add_row(OGRLayerH layer, const char *row)
{
    char **cells = CSLTokenizeStringComplex(row, ",", TRUE, TRUE);
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
    int field_count = OGR_F_GetFieldCount(feature);
    for (int field = 0; field < field_count; field++)
        if (*cells[field])
            OGR_F_SetFieldString(feature, field, cells[field]);
    char *shape = cells[field_count];
    OGRGeometryH line = NULL;
    if (shape)
        ck_assert_int_eq(OGR_G_CreateFromWkt(&shape, NULL, &line), OGRERR_NONE);
    if (line)
        ck_assert_int_eq(OGR_F_SetGeometryDirectly(feature, line), OGRERR_NONE);
    ck_assert_int_eq(OGR_L_CreateFeature(layer, feature), OGRERR_NONE);
    OGR_F_Destroy(feature);
    CSLDestroy(cells);
}

static void add_layer(GDALDatasetH result, const struct layer_text *text, bool shapefile)
{
    bool has_lines = strstr(text->rows, "LINESTRING") != NULL;
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    ck_assert_int_eq(OSRImportFromEPSG(crs, 4326), OGRERR_NONE);
    OGRLayerH layer = GDALDatasetCreateLayer(result, text->name, has_lines ? crs : NULL,
                                             has_lines ? wkbMultiLineString : wkbNone, NULL);
    OSRRelease(crs);
    ck_assert_ptr_nonnull(layer);
    char **fields = CSLTokenizeString2(text->fields, ",", 0);
    for (size_t i = 0; fields[i]; i++)
        add_field(layer, fields[i], shapefile);
    CSLDestroy(fields);
    char **rows = CSLTokenizeString2(text->rows, "\n", 0);
    for (size_t i = 0; rows[i]; i++)
        add_row(layer, rows[i]);
    CSLDestroy(rows);
}

/* Returns its path. */
static const char *write_old_result(bool shapefile)
{
    const char *path = shapefile ? "old" : "old.gpkg";
    prepare_gdal();
    GDALDriverH driver = GDALGetDriverByName(shapefile ? "ESRI Shapefile" : "GPKG");
    GDALDatasetH result = GDALCreate(driver, path, 0, 0, 0, GDT_Unknown, NULL);
    ck_assert_ptr_nonnull(result);
    for (size_t i = 0; i < DC_COUNT(layers); i++) {
        if (shapefile && strcmp(layers[i].name, "run") == 0)
            write_file("old/run.csv", "key,value\n" RUN_ROWS);
        else
            add_layer(result, &layers[i], shapefile);
    }
    GDALClose(result);
    write_netcdf("tracks.nc", NC_NETCDF4, TRACK_ATTRIBUTES "1", tracks);
    return path;
}

TEST(a_track_file_of_format_1_keeps_its_ends_and_its_drogues)
{
    write_netcdf("tracks.nc", NC_NETCDF4, TRACK_ATTRIBUTES "1", tracks);
    SUCCEEDS("driftcover info tracks.nc --json --ids 7");
    ck_assert_int_eq(reported_count("tracks"), 2);
    ck_assert_str_eq(reported("time_end"), "\"1970-01-02T00:00:00Z\"");
    SUCCEEDS("driftcover info tracks.nc --json --ids eight");
    ck_assert_int_eq(reported_count("fixes"), 4);
    ck_assert_int_eq(reported_count("lone_fixes"), 0);
    SUCCEEDS("driftcover info tracks.nc --json --ids eight --max-gap 100");
    ck_assert_int_eq(reported_count("lone_fixes"), 1);
    SUCCEEDS("driftcover info tracks.nc --json --drogue off");
    ck_assert_int_eq(reported_count("fixes"), 2);
}

TEST_LOOP(a_result_of_format_1_is_verified_and_hands_on_its_centers, 0, 2)
{
    const char *old = write_old_result(_i);
    SUCCEEDS("driftcover verify %s tracks.nc --json", old);
    ck_assert_double_eq_tol(reported_number("covered_fraction"), 2.0 / 3, 1e-9);
    SUCCEEDS("driftcover cluster tracks.nc -o new.gpkg --centers %s --match-only --json", old);
    ck_assert_double_eq(reported_number("radius_km"), 20);
    ck_assert_int_eq(reported_count("max_edges"), 3);
    ck_assert_int_eq(reported_count("subtrajectories"), 1);
    ck_assert_double_eq(query_number("new.gpkg", "SELECT max(y_km) FROM vertices"), 222.593771199);
}

TEST(a_newer_format_is_refused)
{
    write_netcdf("newer.nc", NC_NETCDF4, TRACK_ATTRIBUTES "1000", tracks);
    FAILS("driftcover info newer.nc");
    ASSERT_HAS(last.err, "1000");
    change_layers(write_old_result(false),
                  "UPDATE run SET value = '1000' WHERE key = 'format_version'");
    FAILS("driftcover verify old.gpkg tracks.nc");
    ASSERT_HAS(last.err, "1000");
    FAILS("driftcover cluster tracks.nc -o new.gpkg --centers old.gpkg");
    ASSERT_HAS(last.err, "1000");
}
