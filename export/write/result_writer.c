#include "config.h"

#include "export/write/parts.h"

#include "base/memory.h"
#include "export/csv.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* A batch of this size still fits the processor's cache. */
#define BATCH_BYTES ((size_t)1 << 19)

/* With fewer rows of tracks than this, their style draws them more strongly. */
#define FEW_TRACK_ROWS 1000

struct dc_result_writer {
    char *path;
    enum dc_result_form form;
    bool uses_sqlite;
    struct dc_staging *staging;
    /* These are by layer. A GeoPackage is one file and one dataset, which count as those of the
     * centers. */
    const char *main_files[DC_LAYER_COUNT], *style_files[DC_LAYER_COUNT];
    const char *projection_files[DC_LAYER_COUNT], *encoding_files[DC_LAYER_COUNT];
    GDALDatasetH datasets[DC_LAYER_COUNT];
    struct dc_ogr_layer layers[DC_LAYER_COUNT];
    struct dc_gpkg_rows *rows; /* NULL if GDAL writes those too */
    struct dc_row_batch batch;

    struct dc_text_buffer run_csv;
    struct dc_drawing drawing;
    struct dc_schemas schemas;
    struct dc_style style;
};

static bool is_geopackage(const struct dc_result_writer *writer)
{
    return writer->form == DC_FORM_GEOPACKAGE;
}

static enum dc_status stage_file(void *context, const char *path, enum dc_layer layer,
                                 struct dc_error *error)
{
    struct dc_result_writer *writer = context;
    const char *temporary = NULL;
    DC_TRY(dc_staging_add(writer->staging, path, &temporary, error));
    if (!writer->main_files[layer])
        writer->main_files[layer] = temporary;
    if (dc_has_extension(path, "qml"))
        writer->style_files[layer] = temporary;
    if (dc_has_extension(path, "prj"))
        writer->projection_files[layer] = temporary;
    if (dc_has_extension(path, "cpg"))
        writer->encoding_files[layer] = temporary;
    return DC_OK;
}

static struct dc_ogr_layer_options layer_options(const struct dc_result_writer *writer,
                                                 const struct dc_result_plan *plan,
                                                 enum dc_layer layer)
{
    /* Links are many and cross one another, so an index costs much and finds little. */
    struct dc_ogr_layer_options options = {
        .is_shapefile = !is_geopackage(writer),
        .spatial_index = dc_schema(layer)->shape != DC_SHAPE_NONE && layer != DC_LAYER_LINKS};
    for (enum dc_track_layer kind = DC_SUBTRAJECTORIES; kind <= DC_UNCOVERED; kind++) {
        if (layer == dc_layer_of(kind)) {
            options.text_bytes = plan->longest_id_bytes;
            options.spatial_index = plan->vertices[kind] > 0;
        }
    }
    return options;
}

static enum dc_status create_layers(const struct dc_gdal_scope *scope,
                                    struct dc_result_writer *writer,
                                    const struct dc_result_plan *plan, struct dc_error *error)
{

    GDALDatasetH dataset = NULL;
    enum dc_layer end = is_geopackage(writer) ? DC_LAYER_COUNT : DC_LAYER_RUN;
    for (enum dc_layer layer = 0; layer < end; layer++) {
        if (!dc_has_layer(writer->style.layers, layer))
            continue;
        if (!dataset || !is_geopackage(writer)) {
            enum dc_layer file = is_geopackage(writer) ? DC_LAYER_CENTERS : layer;
            dataset = dc_result_create_file(writer->main_files[file], is_geopackage(writer));
            writer->datasets[file] = dataset;
            DC_TRY(dc_gdal_check(scope, dataset != NULL, error));
        }
        DC_TRY(dc_ogr_layer_create(scope, dataset, &writer->schemas.layers[layer],
                                   layer_options(writer, plan, layer), &writer->layers[layer],
                                   error));
    }
    if (!is_geopackage(writer))
        return DC_OK;
    return dc_gdal_check(scope, GDALDatasetStartTransaction(dataset, FALSE) == OGRERR_NONE, error);
}

static void close_all(struct dc_result_writer *writer)
{
    for (enum dc_layer layer = 0; layer < DC_LAYER_COUNT; layer++)
        dc_ogr_layer_close(&writer->layers[layer]);
    for (enum dc_layer layer = 0; layer < DC_LAYER_COUNT; layer++)
        dc_gdal_close(&writer->datasets[layer]);
}

static enum dc_status close_geopackage(const struct dc_gdal_scope *scope,
                                       struct dc_result_writer *writer, struct dc_error *error)
{
    GDALDatasetH dataset = writer->datasets[DC_LAYER_CENTERS];
    if (!dataset)
        return DC_OK;
    DC_TRY(dc_gdal_check(scope, GDALDatasetCommitTransaction(dataset) == OGRERR_NONE, error));
    close_all(writer);
    /* GDAL writes as it closes, and its newer versions do not report a failure there. */
    return dc_gdal_check(scope, dc_sqlite_file_is_whole(writer->main_files[DC_LAYER_CENTERS]),
                         error);
}

static enum dc_status flush_batch(const struct dc_gdal_scope *scope,
                                  struct dc_result_writer *writer, struct dc_error *error)
{
    const struct dc_row_batch full = writer->batch, *batch = &full;
    writer->batch.count = writer->batch.bytes.size = 0;
    if (batch->count == 0)
        return DC_OK;
#ifdef HAVE_SQLITE
    if (writer->uses_sqlite && strlen(writer->main_files[DC_LAYER_CENTERS]) < DC_GPKG_PATH_BYTES) {
        DC_TRY(close_geopackage(scope, writer, error));
        if (!writer->rows)
            DC_TRY(dc_gpkg_rows_open(scope, writer->main_files[DC_LAYER_CENTERS], &writer->schemas,
                                     &writer->rows, error));
        return dc_gpkg_rows_add(scope, writer->rows, batch, error);
    }
#endif
    for (size_t i = 0; i < batch->count; i++) {
        struct dc_byte_view bytes;
        struct dc_track_row row = dc_row_batch_get(batch, i, &bytes);
        OGRGeometryH geometry = NULL;
        DC_TRY(dc_geometry_to_ogr(bytes, &geometry));
        DC_TRY(dc_ogr_layer_write(scope, &writer->layers[dc_layer_of(row.layer)], &row, geometry,
                                  error));
    }
    return DC_OK;
}

/* Enters the scope, and gives a GeoPackage back to GDAL if SQLite has it. Rows that wait are
 * written first, since a GeoPackage lists its layers in the order of their first rows, and that
 * order must not depend on whether a batch happened to fill. */
static enum dc_status enter_gdal(struct dc_gdal_scope *scope, struct dc_result_writer *writer,
                                 struct dc_error *error)
{
    dc_gdal_enter(scope, DC_GDAL_WRITE, writer->path);
    DC_TRY(flush_batch(scope, writer, error));
    GDALDatasetH *dataset = &writer->datasets[DC_LAYER_CENTERS];
    if (!writer->rows || *dataset)
        return DC_OK;
#ifdef HAVE_SQLITE
    DC_TRY(dc_gpkg_rows_flush(scope, writer->rows, error));
#endif
    *dataset = GDALOpenEx(writer->main_files[DC_LAYER_CENTERS], GDAL_OF_VECTOR | GDAL_OF_UPDATE,
                          (const char *const[]){"GPKG", NULL}, NULL, NULL);
    DC_TRY(dc_gdal_check(scope, *dataset != NULL, error));
    for (size_t kind = 0; kind < DC_LAYER_COUNT; kind++) {
        struct dc_ogr_layer *layer = &writer->layers[kind];
        if (!layer->schema)
            continue;
        DC_TRY(dc_ogr_layer_attach(scope, GDALDatasetGetLayerByName(*dataset, layer->schema->name),
                                   layer, error));
        /* GDAL keeps a layer's count in the file only once it knows it. */
        if (kind != DC_LAYER_SUBTRAJECTORIES && kind != DC_LAYER_UNCOVERED)
            (void)OGR_L_GetFeatureCount(layer->handle, TRUE);
    }
    return dc_gdal_check(scope, GDALDatasetStartTransaction(*dataset, FALSE) == OGRERR_NONE, error);
}

static enum dc_status set_up(struct dc_result_writer *writer, struct dc_result_files files,
                             const struct dc_result_plan *plan, struct dc_error *error)
{
    writer->form = files.form;
    writer->uses_sqlite = is_geopackage(writer) && !plan->gdal_alone;
    dc_schemas_make(&writer->schemas, plan->carried, plan->carried_count, !is_geopackage(writer));
    writer->style.schemas = &writer->schemas;
    writer->style.radius_km = plan->radius_km;
    writer->style.has_few_subtrajectories =
        plan->rows[DC_SUBTRAJECTORIES] + plan->rows[DC_UNCOVERED] < FEW_TRACK_ROWS;
    writer->style.times_are_text = !is_geopackage(writer);
    writer->path = dc_text_copy(files.path);
    DC_TRY(DC_ALLOCATED(writer->path));
    DC_TRY(dc_symbology_fit(NULL, 0, NULL, false, &writer->style.symbology));
    DC_TRY(dc_drawing_init(&writer->drawing, plan->crs, plan->radius_km, error));
    if (files.form == DC_FORM_FOLDER)
        DC_TRY(dc_staging_make_folder(writer->staging, files.path, error));
    DC_TRY(dc_result_each_file(files, stage_file, writer, error));

    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_WRITE, writer->path);
    DC_TRY(dc_gdal_leave(&scope, create_layers(&scope, writer, plan, error), error));

    char version[16];
    (void)snprintf(version, sizeof version, "%d", DC_RESULT_FORMAT_VERSION);
    DC_TRY(dc_result_write_run(writer, (struct dc_run_row){DC_RUN_FORMAT_VERSION, version}, error));
    for (size_t k = 0; k < plan->carried_count; k++)
        DC_TRY(dc_result_write_run(
            writer,
            (struct dc_run_row){writer->schemas.mean_names[k], writer->schemas.mean_aliases[k]},
            error));
    const char *crs = plan->crs ? plan->crs : DC_CRS_GEOCENTRIC;
    return dc_result_write_run(writer, (struct dc_run_row){DC_RUN_CRS, crs}, error);
}

enum dc_status dc_result_writer_create(struct dc_result_target target,
                                       const struct dc_result_plan *plan,
                                       struct dc_staging *staging, struct dc_result_writer **writer,
                                       struct dc_error *error)
{
    *writer = NULL;
    struct dc_result_files files;
    DC_TRY(dc_target_files(target, &files, error));
    DC_TRY(dc_target_check_size(files, plan, error));
    struct dc_result_writer *made = dc_alloc_zero(1, sizeof *made);
    DC_TRY(DC_ALLOCATED(made));
    made->staging = staging;
    made->style.layers = dc_target_layers(target);
    enum dc_status status = set_up(made, files, plan, error);
    if (status == DC_OK)
        *writer = made;
    else
        dc_result_writer_free(made);
    return status;
}

enum dc_status dc_result_write_centers(struct dc_result_writer *writer,
                                       const struct dc_center_row *centers, size_t count,
                                       struct dc_error *error)
{
    DC_TRY(dc_symbology_fit(centers, count, writer->style.currents,
                            dc_has_layer(writer->style.layers, DC_LAYER_JOURNEYS),
                            &writer->style.symbology));
    struct dc_gdal_scope scope;
    enum dc_status status = enter_gdal(&scope, writer, error);
    for (size_t i = 0; i < count; i++)
        DC_THEN(status, dc_center_layers_write(&scope, writer->layers, &writer->drawing,
                                               &centers[i], error));
    return dc_gdal_leave(&scope, status, error);
}

enum dc_status dc_result_write_currents(struct dc_result_writer *writer,
                                        const struct dc_currents *currents, struct dc_error *error)
{
    writer->style.currents = currents;
    struct dc_gdal_scope scope;
    enum dc_status status = enter_gdal(&scope, writer, error);
    DC_THEN(status,
            dc_current_layers_write(&scope, writer->layers, &writer->drawing, currents, error));
    return dc_gdal_leave(&scope, status, error);
}

enum dc_status dc_result_write_journeys(struct dc_result_writer *writer,
                                        const struct dc_journey_content *content,
                                        struct dc_error *error)
{
    writer->style.journeys = content;
    struct dc_gdal_scope scope;
    enum dc_status status = enter_gdal(&scope, writer, error);
    DC_THEN(status,
            dc_journey_layers_write(&scope, writer->layers, &writer->drawing, content, error));
    return dc_gdal_leave(&scope, status, error);
}

enum dc_status dc_result_write_run(struct dc_result_writer *writer, struct dc_run_row row,
                                   struct dc_error *error)
{
    if (!is_geopackage(writer)) {
        dc_run_csv_add(&writer->run_csv, row);
        return writer->run_csv.failed ? DC_ERROR_MEMORY : DC_OK;
    }
    struct dc_gdal_scope scope;
    enum dc_status status = enter_gdal(&scope, writer, error);
    DC_THEN(status, dc_ogr_layer_write(&scope, &writer->layers[DC_LAYER_RUN], &row, NULL, error));
    return dc_gdal_leave(&scope, status, error);
}

enum dc_status dc_result_write_track_row(struct dc_result_writer *writer,
                                         const struct dc_track_row *row,
                                         struct dc_byte_view geometry, struct dc_error *error)
{
    struct dc_row_batch *batch = &writer->batch;
    size_t id_at = batch->bytes.size;
    DC_TRY(DC_RESERVE(batch->rows, batch->capacity, batch->count + 1));
    DC_TRY(dc_pack_text(&batch->bytes, row->drifter_id));
    batch->rows[batch->count++] =
        (struct dc_ready_row){*row, id_at, batch->bytes.size, geometry.size};
    DC_TRY(dc_pack(&batch->bytes, geometry.bytes, geometry.size));
    if (batch->count * sizeof *batch->rows + batch->bytes.size < BATCH_BYTES)
        return DC_OK;
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_WRITE, writer->path);
    return dc_gdal_leave(&scope, flush_batch(&scope, writer, error), error);
}

static enum dc_status finish_geopackage(const struct dc_gdal_scope *scope,
                                        struct dc_result_writer *writer, struct dc_error *error)
{
    const char *index = "CREATE INDEX subtrajectories_center_id ON subtrajectories (center_id)";
    GDALDatasetH dataset = writer->datasets[DC_LAYER_CENTERS];
    DC_TRY(dc_style_store(scope, dataset, &writer->style, error));
#ifdef HAVE_SQLITE
    if (writer->rows) {
        DC_TRY(close_geopackage(scope, writer, error));
        return dc_gpkg_rows_finish(scope, writer->rows, index, error);
    }
#endif
    if (dc_has_layer(writer->style.layers, DC_LAYER_SUBTRAJECTORIES))
        DC_TRY(dc_gdal_execute(scope, dataset, index, error));
    return close_geopackage(scope, writer, error);
}

static bool has_content(const char *path)
{
    struct stat info;
    return !path || (stat(path, &info) == 0 && info.st_size > 0);
}

/* GDAL does not notice when a Shapefile's last buffer fails to reach the disk. */
static enum dc_status check_complete(struct dc_gdal_scope *scope,
                                     const struct dc_result_writer *writer, enum dc_layer layer,
                                     struct dc_error *error)
{
    GDALDatasetH dataset = NULL;
    struct dc_error ignored;
    enum dc_status status = dc_gdal_open(scope, writer->main_files[layer], &dataset, &ignored);
    if (status == DC_ERROR_MEMORY)
        return status;
    OGRLayerH written = status == DC_OK ? GDALDatasetGetLayer(dataset, 0) : NULL;
    int64_t rows = writer->layers[layer].rows_written;
    OGRFeatureH last = written && rows > 0 ? OGR_L_GetFeature(written, rows - 1) : NULL;
    bool complete =
        written && OGR_L_GetFeatureCount(written, TRUE) == rows && (rows == 0 || last) &&
        OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(written)) ==
            (int)writer->schemas.layers[layer].field_count &&
        has_content(writer->projection_files[layer]) && has_content(writer->encoding_files[layer]);
    if (last)
        OGR_F_Destroy(last);
    dc_gdal_close(&dataset);
    return dc_gdal_check(scope, complete, error);
}

static enum dc_status save_style(const struct dc_result_writer *writer, enum dc_layer layer,
                                 struct dc_error *error)
{
    struct dc_text_buffer qml = {0};
    dc_style_write(&writer->style, layer, &qml);
    enum dc_status status = dc_buffer_save(&qml, writer->style_files[layer], writer->path, error);
    free(qml.text);
    return status;
}

static enum dc_status finish_shapefiles(struct dc_gdal_scope *scope,
                                        struct dc_result_writer *writer, struct dc_error *error)
{
    close_all(writer);
    DC_TRY(dc_gdal_check(scope, true, error));
    for (enum dc_layer layer = 0; layer < DC_LAYER_RUN; layer++) {
        if (!dc_has_layer(writer->style.layers, layer))
            continue;
        DC_TRY(check_complete(scope, writer, layer, error));
        if (writer->style_files[layer])
            DC_TRY(save_style(writer, layer, error));
    }
    return dc_buffer_save(&writer->run_csv, writer->main_files[DC_LAYER_RUN], writer->path, error);
}

enum dc_status dc_result_writer_finish(struct dc_result_writer *writer, struct dc_error *error)
{

    struct dc_gdal_scope scope;
    enum dc_status status = enter_gdal(&scope, writer, error);
    DC_THEN(status, is_geopackage(writer) ? finish_geopackage(&scope, writer, error)
                                          : finish_shapefiles(&scope, writer, error));
    return dc_gdal_leave(&scope, status, error);
}

void dc_result_writer_free(struct dc_result_writer *writer)
{
    if (!writer)
        return;
    for (enum dc_layer layer = 0; layer < DC_LAYER_COUNT; layer++)
        dc_ogr_layer_close(&writer->layers[layer]);
    dc_gdal_abandon(writer->datasets, DC_LAYER_COUNT);
    dc_drawing_free(&writer->drawing);
#ifdef HAVE_SQLITE
    dc_gpkg_rows_free(writer->rows);
#endif
    free(writer->batch.rows);
    free(writer->batch.bytes.bytes);

    free(writer->run_csv.text);
    free(writer->path);
    free(writer);
}

const char *dc_gdal_version(void)
{
    return GDALVersionInfo("RELEASE_NAME");
}
