#include "export/result_files.h"

#include "base/memory.h"

#include <string.h>

/* Each list starts with the main file. */
static const char *const *extensions_of(enum dc_result_form form, enum dc_layer layer)
{
    static const char *const geopackage[] = {"", "-wal", "-shm", "-journal", NULL};
    static const char *const shapes[] = {".shp", ".shx", ".dbf", ".prj", ".cpg", ".qml", ".idm",
                                         ".ind", ".qix", ".sbn", ".sbx", ".qpj", NULL};
    static const char *const table[] = {".dbf", ".cpg", ".idm", ".ind", NULL};
    static const char *const text[] = {".csv", NULL};
    if (form == DC_FORM_GEOPACKAGE)
        return geopackage;
    if (layer == DC_LAYER_RUN)
        return text;
    return dc_schema(layer)->shape != DC_SHAPE_NONE ? shapes : table;
}

char *dc_result_file(struct dc_result_files files, enum dc_layer layer, const char *extension)
{
    const char *name = dc_schema(layer)->name;
    if (files.form == DC_FORM_GEOPACKAGE)
        return dc_text_format("%s%s", files.path, extension);
    size_t length = strlen(files.path);
    if (files.form == DC_FORM_FOLDER)
        return dc_text_format("%s%s%s%s", files.path, files.path[length - 1] == '/' ? "" : "/",
                              name, extension);
    int stem = (int)(length - strlen(".shp"));
    if (layer == DC_LAYER_CENTERS || layer == DC_LAYER_LINKS)
        return dc_text_format("%.*s%s", stem, files.path, extension);
    return dc_text_format("%.*s_%s%s", stem, files.path, name, extension);
}

char *dc_result_main_file(struct dc_result_files files, enum dc_layer layer)
{
    return dc_result_file(files, layer, extensions_of(files.form, layer)[0]);
}

enum dc_status dc_result_each_file(struct dc_result_files files, dc_file_visitor *visit,
                                   void *context, struct dc_error *error)
{
    enum dc_layer end = files.form == DC_FORM_GEOPACKAGE ? DC_LAYER_CENTERS + 1 : DC_LAYER_COUNT;
    for (enum dc_layer layer = 0; layer < end; layer++) {
        if (files.form != DC_FORM_GEOPACKAGE && !dc_has_layer(files.layers, layer))
            continue;
        for (const char *const *ending = extensions_of(files.form, layer); *ending; ending++) {
            char *path = dc_result_file(files, layer, *ending);
            DC_TRY(DC_ALLOCATED(path));
            enum dc_status status = visit(context, path, layer, error);
            free(path);
            DC_TRY(status);
        }
    }
    return DC_OK;
}

GDALDatasetH dc_result_create_file(const char *path, bool is_geopackage)
{
    /* Newer GDALs would write version 1.4, which older ones warn about. */
    char version[] = "VERSION=1.2";
    char *options[] = {is_geopackage ? version : NULL, NULL};
    GDALDriverH driver = GDALGetDriverByName(is_geopackage ? "GPKG" : "ESRI Shapefile");
    return GDALCreate(driver, path, 0, 0, 0, GDT_Unknown, options);
}
