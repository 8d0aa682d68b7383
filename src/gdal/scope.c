#include "gdal/scope.h"

#include "base/memory.h"

#include <cpl_conv.h>
#include <cpl_error.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const struct {
    const char *name, *value;
    bool only_for_writing;
} OPTIONS[] = {
    /* A local file can name a remote CRS or schema. With a proxy of no known scheme, curl gives up
     * before it opens a socket. */
    {"GDAL_HTTP_PROXY", "offline://none", false},
    {"GDAL_HTTPS_PROXY", "offline://none", false},
    {"GML_DOWNLOAD_WFS_SCHEMA", "NO", false},
    {"GML_DOWNLOAD_SCHEMA", "NO", false},
    {"OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO", false},
    {"GDAL_PAM_ENABLED", "NO", false},
    /* A region is one line of a run table, however many vertices it has. */
    {"OGR_CSV_MAX_LINE_SIZE", "-1", false},
    /* This file layer takes no locks, which Lustre and NFS may not have. */
    {"SQLITE_USE_OGR_VFS", "YES", true},
    /* With that layer, GDAL 3.6 corrupts a large spatial index that it builds on another thread. */
    {"OGR_GPKG_ALLOW_THREADED_RTREE", "NO", true},
    {"OGR_SQLITE_JOURNAL", "OFF", true},
    {"OGR_SQLITE_SYNCHRONOUS", "OFF", true},
    {"OGR_SQLITE_PRAGMA", "page_size=16384,temp_store=MEMORY", true},
};

/* Formats that hold their own data. VRT and the drivers of services can point anywhere. */
static const char *const LOCAL_DRIVERS[] = {
    "GPKG", "ESRI Shapefile", "GeoJSON", "GeoJSONSeq", "TopoJSON", "ESRIJSON",    "FlatGeobuf",
    "KML",  "LIBKML",         "GPX",     "GML",        "SQLite",   "OpenFileGDB", "MapInfo File",
    "CSV",  "OGR_GMT",        "DXF",     "DGN",        "S57",      "Parquet",     "Arrow",
    NULL,
};

static void CPL_STDCALL keep_failure(CPLErr level, CPLErrorNum number, const char *message)
{
    struct dc_gdal_scope *scope = CPLGetErrorHandlerUserData();
    if (level < CE_Failure || scope->failed)
        return;
    scope->failed = true;
    scope->out_of_memory = number == CPLE_OutOfMemory;
    /* SQLite's reason comes last, after a statement that can run to many lines. */
    const char *reason = strstr(message, ") failed: ");
    (void)snprintf(scope->cause, sizeof scope->cause, "%s",
                   reason ? reason + strlen(") failed: ") : message);
    for (char *at = scope->cause; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
}

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 2, 0)
#include <cpl_http.h>

/* Unlike the proxy, this also holds for hosts that the environment exempts from proxies. */
static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_context, CPLHTTPFetchWriteFunc write,
                                   void *write_context, void *context)
{
    (void)url, (void)options, (void)progress, (void)progress_context;
    (void)write, (void)write_context, (void)context;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("driftcover does not use the network");
    return result;
}
#define START_REFUSING_FETCHES() (void)CPLHTTPPushFetchCallback(refuse_fetch, NULL)
#define STOP_REFUSING_FETCHES() (void)CPLHTTPPopFetchCallback()
#else
#define START_REFUSING_FETCHES() (void)0
#define STOP_REFUSING_FETCHES() (void)0
#endif

void dc_gdal_enter(struct dc_gdal_scope *scope, enum dc_gdal_use use, const char *path)
{
    *scope = (struct dc_gdal_scope){.path = path, .use = use};
    CPLPushErrorHandlerEx(keep_failure, scope);
    START_REFUSING_FETCHES();
    for (size_t i = 0; i < DC_COUNT(OPTIONS); i++) {
        if ((OPTIONS[i].only_for_writing && use != DC_GDAL_WRITE) ||
            CPLGetThreadLocalConfigOption(OPTIONS[i].name, NULL))
            continue;
        CPLSetThreadLocalConfigOption(OPTIONS[i].name, OPTIONS[i].value);
        scope->options_set |= 1U << i;
    }
    if (!GDALGetDriverByName("GPKG"))
        GDALAllRegister();
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 4, 0)
    if (use == DC_GDAL_READ && OSRGetPROJEnableNetwork())
        OSRSetPROJEnableNetwork(0);
#endif
    scope->failed = false; /* a plugin that does not load is no fault of this file */
}

enum dc_status dc_gdal_leave(struct dc_gdal_scope *scope, enum dc_status status,
                             struct dc_error *error)
{
    for (size_t i = 0; i < DC_COUNT(OPTIONS); i++)
        if (scope->options_set & (1U << i))
            CPLSetThreadLocalConfigOption(OPTIONS[i].name, NULL);
    STOP_REFUSING_FETCHES();
    CPLPopErrorHandler();
    return status == DC_OK ? dc_gdal_check(scope, true, error) : status;
}

enum dc_status dc_gdal_check(const struct dc_gdal_scope *scope, bool succeeded,
                             struct dc_error *error)
{
    if (succeeded && !scope->failed)
        return DC_OK;
    if (scope->failed && scope->out_of_memory)
        return DC_ERROR_MEMORY;
    if (scope->use == DC_GDAL_WRITE)
        return DC_FAIL(error, DC_ERROR_OUTPUT,
                       "%s: cannot write it: %s. If the disk or your quota is full, free some "
                       "space or use --geometry simplified",
                       scope->path, scope->failed ? scope->cause : "it came out incomplete");
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: cannot read it: %s. Check that it is whole, and that ogrinfo opens it",
                   scope->path, scope->failed ? scope->cause : "GDAL gave no reason");
}

static GDALDatasetH open_local(const char *name)
{
    const char *const csv_options[] = {"HEADERS=YES", NULL};
    return GDALOpenEx(name, GDAL_OF_VECTOR | GDAL_OF_READONLY, LOCAL_DRIVERS,
                      dc_has_extension(name, "csv") ? csv_options : NULL, NULL);
}

static GDALDatasetH open_without_locks(const char *name)
{
    CPLSetThreadLocalConfigOption("SQLITE_USE_OGR_VFS", "YES");
    GDALDatasetH dataset = open_local(name);
    CPLSetThreadLocalConfigOption("SQLITE_USE_OGR_VFS", NULL);
    return dataset;
}

enum dc_status dc_gdal_open(struct dc_gdal_scope *scope, const char *path, GDALDatasetH *dataset,
                            struct dc_error *error)
{
    if (strstr(path, "://") || strncmp(path, "/vsi", 4) == 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: only files on this machine are read. Download it first", path);
    struct stat info;
    if (stat(path, &info) != 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s: cannot read it: %s. Check the name", path,
                       strerror(errno));
    if (!S_ISREG(info.st_mode) && !S_ISDIR(info.st_mode))
        return DC_FAIL(error, DC_ERROR_INPUT, "%s is a device or a pipe. Save it as a file", path);
    /* With "./" in front, no name can pass for one of GDAL's connection strings. */
    char *name = dc_text_format("%s%s%s", dc_has_extension(path, "zip") ? "/vsizip/" : "",
                                path[0] == '/' ? "" : "./", path);
    DC_TRY(DC_ALLOCATED(name));
    *dataset = open_local(name);
    /* Locks are tried first, since only with them are the edits of a running QGIS seen. */
    if (!*dataset && dc_has_extension(path, "gpkg"))
        *dataset = open_without_locks(name);
    free(name);
    if (*dataset)
        scope->failed = false;
    else if (!scope->failed)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s is not a vector file that holds its own data. Save it as a GeoPackage, "
                       "Shapefile or GeoJSON",
                       path);
    return dc_gdal_check(scope, true, error);
}

enum dc_status dc_gdal_execute(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                               const char *statement, struct dc_error *error)
{
    OGRLayerH rows = GDALDatasetExecuteSQL(dataset, statement, NULL, NULL);
    if (rows)
        GDALDatasetReleaseResultSet(dataset, rows);
    return dc_gdal_check(scope, true, error);
}

void dc_gdal_close(GDALDatasetH *dataset)
{
    if (*dataset)
        (void)GDALClose(*dataset);
    *dataset = NULL;
}

void dc_gdal_abandon(GDALDatasetH *datasets, size_t count)
{
    CPLPushErrorHandler(CPLQuietErrorHandler);
    for (size_t i = 0; i < count; i++)
        dc_gdal_close(&datasets[i]);
    CPLPopErrorHandler();
}

enum dc_status dc_gdal_wgs84(OGRSpatialReferenceH *wgs84, struct dc_error *error)
{
    *wgs84 = OSRNewSpatialReference(NULL);
    if (OSRImportFromEPSG(*wgs84, 4326) == OGRERR_NONE) {
        OSRSetAxisMappingStrategy(*wgs84, OAMS_TRADITIONAL_GIS_ORDER);
        return DC_OK;
    }
    OSRRelease(*wgs84);
    *wgs84 = NULL;
    return DC_FAIL(error, DC_ERROR_OUTPUT,
                   "GDAL cannot look up EPSG:4326, since PROJ finds no proj.db of its own version. "
                   "%s",
                   getenv("PROJ_DATA") || getenv("PROJ_LIB")
                       ? "Unset PROJ_DATA and PROJ_LIB, which name another"
                       : "Set PROJ_DATA and PROJ_LIB to the folder that holds it");
}

enum dc_status dc_gdal_transform_to_wgs84(const struct dc_gdal_scope *scope, OGRLayerH layer,
                                          OGRCoordinateTransformationH *transform,
                                          struct dc_error *error)
{
    OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(layer), wgs84 = NULL;
    if (*transform)
        OCTDestroyCoordinateTransformation(*transform);
    *transform = NULL;
    if (!crs || OSRIsLocal(crs))
        return DC_OK;
    DC_TRY(dc_gdal_wgs84(&wgs84, error));
    bool same = OSRIsSame(crs, wgs84);
    if (!same)
        *transform = OCTNewCoordinateTransformation(crs, wgs84);
    OSRRelease(wgs84);
    return dc_gdal_check(scope, same || *transform, error);
}

bool dc_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}
