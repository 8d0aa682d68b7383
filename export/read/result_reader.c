#include "export/read/result_reader.h"

#include "base/memory.h"
#include "base/sort.h"
#include "export/csv.h"
#include "export/lines.h"
#include "export/storage.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

struct dc_result_reader {
    char *path;
    char *folder; /* if `path` is the centers.shp of a folder of Shapefiles */
    struct dc_result_files files;
    GDALDatasetH datasets[DC_LAYER_COUNT]; /* a GeoPackage has only the first */
    struct dc_run_row *run;
    size_t run_count, run_capacity;
};

static enum dc_status open_layer(struct dc_gdal_scope *scope, struct dc_result_reader *reader,
                                 enum dc_layer layer, struct dc_ogr_layer *ogr,
                                 struct dc_error *error)
{
    bool is_geopackage = reader->files.form == DC_FORM_GEOPACKAGE;
    GDALDatasetH *dataset = &reader->datasets[is_geopackage ? 0 : layer];
    if (!*dataset) {
        char *path = dc_result_main_file(reader->files, layer);
        DC_TRY(DC_ALLOCATED(path));
        enum dc_status status = dc_gdal_open(scope, path, dataset, error);
        free(path);
        DC_TRY(status);
    }
    const struct dc_layer_schema *schema = dc_schema(layer);
    OGRLayerH found = is_geopackage ? GDALDatasetGetLayerByName(*dataset, schema->name)
                                    : GDALDatasetGetLayer(*dataset, 0);
    return dc_ogr_layer_open(scope, found, schema, ogr, error);
}

static enum dc_status find_files(struct dc_result_reader *reader, const char *path)
{
    reader->path = dc_text_copy(path);
    DC_TRY(DC_ALLOCATED(reader->path));
    struct stat info;
    reader->files = (struct dc_result_files){.form = DC_FORM_GEOPACKAGE, .path = reader->path};
    if (stat(path, &info) == 0 && S_ISDIR(info.st_mode))
        reader->files.form = DC_FORM_FOLDER;
    else if (dc_has_extension(path, "shp"))
        reader->files.form = DC_FORM_SHAPEFILE;
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    if (strcmp(name, "centers.shp") != 0)
        return DC_OK;
    /* A centers.shp with no centers_run.csv beside it stands for the folder that it lies in. */
    char *own_run = dc_result_main_file(reader->files, DC_LAYER_RUN);
    reader->folder = dc_text_format("%.*s.", (int)(name - path), path);
    enum dc_status status = DC_ALLOCATED(own_run && reader->folder);
    if (status == DC_OK && stat(own_run, &info) != 0)
        reader->files = (struct dc_result_files){.form = DC_FORM_FOLDER, .path = reader->folder};
    free(own_run);
    return status;
}

static enum dc_status keep_run_row(struct dc_result_reader *reader, struct dc_run_row row)
{
    DC_TRY(DC_RESERVE(reader->run, reader->run_capacity, reader->run_count + 1));
    const char *value = row.value ? row.value : "";
    struct dc_run_row *kept = &reader->run[reader->run_count++];
    kept->key = dc_text_copy(row.key ? row.key : "");
    kept->value =
        dc_text_copy(reader->files.form == DC_FORM_GEOPACKAGE ? value : dc_run_csv_text(value));
    return DC_ALLOCATED(kept->key && kept->value);
}

static enum dc_status read_run(struct dc_gdal_scope *scope, struct dc_result_reader *reader,
                               struct dc_error *error)
{
    struct dc_ogr_layer ogr;
    DC_TRY(open_layer(scope, reader, DC_LAYER_RUN, &ogr, error));
    enum dc_status status = DC_OK;
    for (struct dc_run_row row; status == DC_OK && dc_ogr_layer_read_row(&ogr, &row);)
        status = keep_run_row(reader, row);
    dc_ogr_layer_close(&ogr);
    DC_TRY(status);
    if (!dc_result_value(reader, DC_RUN_FORMAT_VERSION))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: its run table has no " DC_RUN_FORMAT_VERSION
                       ". Give a whole result of driftcover cluster",
                       reader->path);
    return DC_OK;
}

/* Close the reader whatever the status. */
static enum dc_status open_any_version(const char *path, struct dc_result_reader **reader,
                                       struct dc_error *error)
{
    *reader = dc_alloc_zero(1, sizeof **reader);
    DC_TRY(DC_ALLOCATED(*reader));
    DC_TRY(find_files(*reader, path));
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_READ, (*reader)->path);
    return dc_gdal_leave(&scope, read_run(&scope, *reader, error), error);
}

bool dc_is_result(const char *path)
{
    struct dc_result_reader *reader = NULL;
    struct dc_error ignored;
    /* Without memory it may be one, and opening it will say so; taking it for plain lines would
     * change the answer silently. */
    enum dc_status status = open_any_version(path, &reader, &ignored);
    dc_result_close(reader);
    return status == DC_OK || status == DC_ERROR_MEMORY;
}

static enum dc_status check_version(const struct dc_result_reader *reader, struct dc_error *error)
{
    const char *text = dc_result_value(reader, DC_RUN_FORMAT_VERSION);
    char *end = NULL;
    long version = strtol(text, &end, 10);
    if (*end || version < 1 || version > DC_RESULT_FORMAT_VERSION)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s has format version %.20s, and this driftcover reads up to version %d. "
                       "Install a newer driftcover",
                       reader->path, text, DC_RESULT_FORMAT_VERSION);
    return DC_OK;
}

enum dc_status dc_result_open(const char *path, struct dc_result_reader **reader,
                              struct dc_error *error)
{
    enum dc_status status = open_any_version(path, reader, error);
    DC_THEN(status, check_version(*reader, error));
    if (status != DC_OK) {
        dc_result_close(*reader);
        *reader = NULL;
    }
    return status;
}

void dc_result_close(struct dc_result_reader *reader)
{
    if (!reader)
        return;
    dc_gdal_abandon(reader->datasets, DC_LAYER_COUNT);
    for (size_t i = 0; i < reader->run_count; i++) {
        free((char *)reader->run[i].key);
        free((char *)reader->run[i].value);
    }
    free(reader->run);
    free(reader->folder);
    free(reader->path);
    free(reader);
}

const struct dc_run_row *dc_result_run(const struct dc_result_reader *reader, size_t *count)
{
    *count = reader->run_count;
    return reader->run;
}

const char *dc_result_value(const struct dc_result_reader *reader, const char *key)
{
    for (size_t i = 0; i < reader->run_count; i++)
        if (strcmp(reader->run[i].key, key) == 0)
            return reader->run[i].value;
    return NULL;
}

const char *dc_result_crs(const struct dc_result_reader *reader)
{
    const char *crs = dc_result_value(reader, DC_RUN_CRS);
    return crs && strcmp(crs, DC_CRS_GEOCENTRIC) != 0 ? crs : NULL;
}

static enum dc_status join_parts(OGRFeatureH feature, struct dc_polyline *line)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    int parts = geometry ? OGR_G_GetGeometryCount(geometry) : 0;
    line->count = 0;
    for (int i = 0; geometry && i < DC_MAX(parts, 1); i++) {
        OGRGeometryH part = parts > 0 ? OGR_G_GetGeometryRef(geometry, i) : geometry;
        size_t count = (size_t)OGR_G_GetPointCount(part);
        if (count == 0)
            continue;
        /* Each later part starts where the one before ended, but on the other side of 180°. */
        struct dc_position start = {OGR_G_GetX(part, 0), OGR_G_GetY(part, 0)};
        if (line->count > 0 &&
            dc_same_position(dc_line_at(dc_polyline_view(line), line->count - 1), start))
            line->count--;
        DC_TRY(dc_polyline_reserve(line, line->count + count));
        (void)OGR_G_GetPoints(part, line->lon_deg + line->count, sizeof(double),
                              line->lat_deg + line->count, sizeof(double), NULL, 0);
        line->count += count;
    }
    return DC_OK;
}

/* The `vertices` layer, by center and then by vertex. */
struct vertices {
    struct dc_vertex_row *rows;
    size_t count, capacity;
    size_t dim;
    double *points_km;
};

static int compare_vertices(const void *a, const void *b)
{
    const struct dc_vertex_row *one = a, *other = b;
    return one->center_id != other->center_id ? DC_ORDER(one->center_id, other->center_id)
                                              : DC_ORDER(one->vertex, other->vertex);
}

static enum dc_status read_vertices(struct dc_gdal_scope *scope, struct dc_result_reader *reader,
                                    struct vertices *vertices, struct dc_error *error)
{
    struct dc_ogr_layer ogr;
    DC_TRY(open_layer(scope, reader, DC_LAYER_VERTICES, &ogr, error));
    enum dc_status status = DC_RESERVE(vertices->rows, vertices->capacity, 1);
    while (status == DC_OK && dc_ogr_layer_read_row(&ogr, &vertices->rows[vertices->count])) {
        vertices->count++;
        status = DC_RESERVE(vertices->rows, vertices->capacity, vertices->count + 1);
    }
    dc_ogr_layer_close(&ogr);
    DC_TRY(status);
    vertices->points_km = dc_alloc(vertices->count, vertices->dim * sizeof(double));
    DC_TRY(DC_ALLOCATED(vertices->points_km));
    qsort(vertices->rows, vertices->count, sizeof *vertices->rows, compare_vertices);
    for (size_t i = 0; i < vertices->count * vertices->dim; i++) {
        const struct dc_vertex_row *row = &vertices->rows[i / vertices->dim];
        vertices->points_km[i] = row->point_km[i % vertices->dim];
        if (!isfinite(vertices->points_km[i]))
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: a vertex of center %lld lacks a coordinate. Give a whole result of "
                           "driftcover cluster",
                           reader->path, (long long)row->center_id);
    }
    return dc_gdal_check(scope, true, error);
}

static void attach_vertices(const struct vertices *vertices, struct dc_center_row *center)
{
    size_t first;
    DC_BISECT(first, vertices->count, vertices->rows[first].center_id < center->center_id);
    center->vertices_km = vertices->points_km + first * vertices->dim;
    center->vertex_count = 0;
    for (size_t i = first; i < vertices->count && vertices->rows[i].center_id == center->center_id;
         i++)
        center->vertex_count++;
}

enum dc_status dc_result_read_centers(struct dc_result_reader *reader, dc_center_visitor *visit,
                                      void *context, struct dc_error *error)
{
    struct vertices vertices = {.dim = dc_result_crs(reader) ? 2 : 3};
    struct dc_ogr_layer ogr = {0};
    struct dc_polyline drawn = {0};
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_READ, reader->path);
    enum dc_status status = read_vertices(&scope, reader, &vertices, error);
    DC_THEN(status, open_layer(&scope, reader, DC_LAYER_CENTERS, &ogr, error));
    for (struct dc_center_row row; status == DC_OK && dc_ogr_layer_read_row(&ogr, &row);) {
        attach_vertices(&vertices, &row);
        status = join_parts(ogr.feature, &drawn);
        DC_THEN(status, visit(context, &row, dc_polyline_view(&drawn), error));
    }
    dc_ogr_layer_close(&ogr);
    dc_polyline_free(&drawn);
    free(vertices.rows);
    free(vertices.points_km);
    return dc_gdal_leave(&scope, status, error);
}

enum dc_status dc_result_read_track_rows(struct dc_result_reader *reader, enum dc_track_layer layer,
                                         bool with_geometry, dc_track_row_visitor *visit,
                                         void *context, struct dc_error *error)
{
    struct dc_ogr_layer ogr = {0};
    struct dc_polyline line = {0};
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_READ, reader->path);
    enum dc_status status = open_layer(&scope, reader, dc_layer_of(layer), &ogr, error);
    const char *unwanted[] = {with_geometry ? NULL : "OGR_GEOMETRY", NULL};
    if (status == DC_OK)
        (void)OGR_L_SetIgnoredFields(ogr.handle, unwanted);
    struct dc_track_row row = {.layer = layer, .dist_km = NAN};
    while (status == DC_OK && dc_ogr_layer_read_row(&ogr, &row)) {
        if (with_geometry)
            status = join_parts(ogr.feature, &line);
        row.line = dc_polyline_view(&line);
        row.drifter_id = row.drifter_id ? row.drifter_id : "";
        DC_THEN(status, visit(context, &row, error));
    }
    dc_ogr_layer_close(&ogr);
    dc_polyline_free(&line);
    return dc_gdal_leave(&scope, status, error);
}

enum dc_status
dc_result_read_journeys(struct dc_result_reader *reader,
                        void (*visit_journey)(void *context, const struct dc_journey_row *row),
                        void (*visit_region)(void *context, const struct dc_region_row *row),
                        void *context, struct dc_error *error)
{
    struct dc_ogr_layer ogr = {0};
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_READ, reader->path);
    enum dc_status status = open_layer(&scope, reader, DC_LAYER_JOURNEYS, &ogr, error);
    for (struct dc_journey_row row; status == DC_OK && dc_ogr_layer_read_row(&ogr, &row);) {
        OGRGeometryH point = OGR_F_GetGeometryRef(ogr.feature);
        row.lon_deg = point ? OGR_G_GetX(point, 0) : NAN;
        row.lat_deg = point ? OGR_G_GetY(point, 0) : NAN;
        visit_journey(context, &row);
    }
    DC_THEN(status, open_layer(&scope, reader, DC_LAYER_REGIONS, &ogr, error));
    for (struct dc_region_row row = {0}; status == DC_OK && dc_ogr_layer_read_row(&ogr, &row);)
        visit_region(context, &row);
    return dc_gdal_leave(&scope, status, error);
}
