/* What the user's choice of output means, and whether it can be written. */
#include "export/write/parts.h"

#include "base/memory.h"
#include "export/read/result_reader.h"

#include <string.h>

#define SHAPEFILE_LIMIT_BYTES 2147483647.0

/* An earlier result's layers must go with it, but a user's own regions.shp must stay. */
static enum dc_status add_earlier_layers(struct dc_result_files *files, struct dc_error *error)
{
    static const struct {
        const char *run_key;
        unsigned layers;
    } SETS[] = {{"centers", DC_COVER_LAYERS},
                {DC_RUN_CURRENTS, DC_CURRENT_LAYERS},
                {DC_RUN_BY, 1U << DC_LAYER_GROUPS},
                {DC_RUN_JOURNEYS, DC_JOURNEY_LAYERS},
                {DC_RUN_LINKS, DC_LINK_LAYERS}};
    if (files->form == DC_FORM_GEOPACKAGE)
        return DC_OK;
    struct dc_result_reader *earlier = NULL;
    enum dc_status status = dc_result_open(files->path, &earlier, error);
    /* NAME.shp holds the centers or the links, and the new result has that file already. */
    unsigned spared =
        files->form == DC_FORM_SHAPEFILE ? 1U << DC_LAYER_CENTERS | 1U << DC_LAYER_LINKS : 0;
    for (size_t i = 0; earlier && i < DC_COUNT(SETS); i++)
        if (dc_result_value(earlier, SETS[i].run_key))
            files->layers |= SETS[i].layers & ~spared;
    dc_result_close(earlier);
    return status == DC_ERROR_MEMORY ? status : DC_OK;
}

enum dc_status dc_target_files(struct dc_result_target target, struct dc_result_files *files,
                               struct dc_error *error)
{
    const char *path = target.path;
    *files = (struct dc_result_files){DC_FORM_FOLDER, path, dc_target_layers(target)};
    if (!*path)
        return DC_FAIL(error, DC_ERROR_USAGE, "the output has no name. Give -o NAME.gpkg");
    if (strstr(path, "://") || strncmp(path, "/vsi", 4) == 0)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "%s: results are written only to files on this machine. Give -o NAME.gpkg",
                       path);
    if (dc_has_extension(path, "gpkg"))
        files->form = DC_FORM_GEOPACKAGE;
    if (dc_has_extension(path, "shp"))
        files->form = DC_FORM_SHAPEFILE;
    if (files->form == DC_FORM_SHAPEFILE && strcmp(strrchr(path, '.'), ".shp") != 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "%s: write the ending .shp in lower case", path);
    const char *backslash = strrchr(path, '\\');
    if (files->form == DC_FORM_SHAPEFILE && backslash && !strchr(backslash, '/'))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "%s: GDAL takes a backslash in a Shapefile's name for a slash. Leave it out",
                       path);
    if (files->form == DC_FORM_FOLDER && target.format != DC_FORMAT_SHAPEFILE)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "%s: the name does not tell the format. End it in .gpkg or .shp, or add "
                       "--format shapefile for a folder of Shapefiles",
                       path);
    if (target.format != DC_FORMAT_BY_NAME &&
        (target.format == DC_FORMAT_GEOPACKAGE) != (files->form == DC_FORM_GEOPACKAGE))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "%s: the name and --format disagree. Change the name, or leave --format out",
                       path);
    return add_earlier_layers(files, error);
}

static enum dc_status stage_file(void *staging, const char *path, enum dc_layer layer,
                                 struct dc_error *error)
{
    (void)layer;
    const char *temporary = NULL;
    return dc_staging_add(staging, path, &temporary, error);
}

static enum dc_status check_libraries(struct dc_result_files files, struct dc_error *error)
{
    const char *driver = files.form == DC_FORM_GEOPACKAGE ? "GPKG" : "ESRI Shapefile";
    if (!GDALGetDriverByName(driver))
        return DC_FAIL(error, DC_ERROR_OUTPUT,
                       "%s: this GDAL has no %s driver. Choose the other format, or another GDAL",
                       files.path, driver);
    OGRSpatialReferenceH wgs84 = NULL;
    DC_TRY(dc_gdal_wgs84(&wgs84, error));
    OSRRelease(wgs84);
    return DC_OK;
}

enum dc_status dc_result_check(struct dc_result_target target, bool overwrite,
                               struct dc_error *error)
{
    struct dc_result_files files;
    DC_TRY(dc_target_files(target, &files, error));
    struct dc_staging trial = {.overwrite = overwrite};
    enum dc_status status =
        files.form == DC_FORM_FOLDER ? dc_staging_make_folder(&trial, files.path, error) : DC_OK;
    DC_THEN(status, dc_result_each_file(files, stage_file, &trial, error));
    dc_staging_discard(&trial);
    DC_TRY(status);
    struct dc_gdal_scope scope;
    dc_gdal_enter(&scope, DC_GDAL_WRITE, files.path);
    return dc_gdal_leave(&scope, check_libraries(files, error), error);
}

struct inputs {
    const char *const *paths;
    size_t count;
};

static enum dc_status check_not_input(void *context, const char *path, enum dc_layer layer,
                                      struct dc_error *error)
{
    (void)layer;
    const struct inputs *inputs = context;
    bool exists = dc_same_file(path, path);
    for (size_t i = 0; exists && i < inputs->count; i++)
        if (dc_same_file(path, inputs->paths[i]))
            return DC_FAIL(error, DC_ERROR_OUTPUT,
                           "%s is an input, and the output would replace it. Choose another output",
                           inputs->paths[i]);
    return DC_OK;
}

enum dc_status dc_result_check_inputs(struct dc_result_target target, const char *const *inputs,
                                      size_t count, struct dc_error *error)
{
    struct dc_result_files files;
    DC_TRY(dc_target_files(target, &files, error));
    return dc_result_each_file(files, check_not_input, &(struct inputs){inputs, count}, error);
}

static enum dc_status check_layer_size(const char *path, const struct dc_result_plan *plan,
                                       enum dc_track_layer layer, struct dc_error *error)
{
    struct dc_schemas schemas;
    dc_schemas_make(&schemas, plan->carried, plan->carried_count, true);
    const struct dc_layer_schema *schema = &schemas.layers[dc_layer_of(layer)];
    double rows = (double)plan->rows[layer], row_bytes = 1;
    for (size_t i = 0; i < schema->field_count; i++)
        row_bytes += dc_shapefile_field_width(&schema->fields[i], plan->longest_id_bytes);
    /* In a .shp, a line of one part takes 56 bytes and 16 for each vertex. */
    double table_bytes = rows * row_bytes;
    double shape_bytes = rows * 56 + (double)plan->vertices[layer] * 16;
    if (DC_MAX(table_bytes, shape_bytes) <= SHAPEFILE_LIMIT_BYTES)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_OUTPUT,
                   "%s: the layer %s would take %.1f GB, and a Shapefile holds 2 GB. Write a "
                   "GeoPackage with -o NAME.gpkg%s",
                   path, schema->name, DC_MAX(table_bytes, shape_bytes) / 1e9,
                   table_bytes > SHAPEFILE_LIMIT_BYTES ? ""
                                                       : ", or use --geometry simplified or none");
}

enum dc_status dc_target_check_size(struct dc_result_files files, const struct dc_result_plan *plan,
                                    struct dc_error *error)
{
    if (files.form == DC_FORM_GEOPACKAGE)
        return DC_OK;
    DC_TRY(check_layer_size(files.path, plan, DC_SUBTRAJECTORIES, error));
    return check_layer_size(files.path, plan, DC_UNCOVERED, error);
}
