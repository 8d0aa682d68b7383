#include "export/style/style_table.h"

#include "base/memory.h"
#include "export/ogr_layer.h"

#include <math.h>

struct style_row {
    const char *blank; /* QGIS finds no style whose schema is null */
    const char *layer, *geometry_column, *qml, *description;
    int64_t is_default;
    double update_s;
};

#define STYLE(member) offsetof(struct style_row, member)

static const struct dc_field STYLE_FIELDS[] = {
    {"f_table_catalog", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"f_table_schema", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"f_table_name", NULL, STYLE(layer), DC_FIELD_TEXT, 0},
    {"f_geometry_column", NULL, STYLE(geometry_column), DC_FIELD_TEXT, 0},
    {"styleName", NULL, STYLE(layer), DC_FIELD_TEXT, 0},
    {"styleQML", NULL, STYLE(qml), DC_FIELD_TEXT, 0},
    {"styleSLD", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"useAsDefault", NULL, STYLE(is_default), DC_FIELD_INTEGER, 0},
    {"description", NULL, STYLE(description), DC_FIELD_TEXT, 0},
    {"owner", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"ui", NULL, STYLE(blank), DC_FIELD_TEXT, 0},
    {"update_time", NULL, STYLE(update_s), DC_FIELD_TIME, 0},
};

static const struct dc_layer_schema STYLE_SCHEMA = {
    "layer_styles", "Default styles for QGIS", DC_SHAPE_NONE,
    STYLE_FIELDS,   DC_COUNT(STYLE_FIELDS),    0};

static enum dc_status store_one(const struct dc_gdal_scope *scope, struct dc_ogr_layer *ogr,
                                const struct dc_style *style, enum dc_layer layer,
                                struct dc_error *error)
{
    const struct dc_layer_schema *schema = dc_schema(layer);
    struct dc_text_buffer qml = {0};
    dc_style_write(style, layer, &qml);
    struct style_row row = {.blank = "",
                            .layer = schema->name,
                            .geometry_column = schema->shape != DC_SHAPE_NONE ? "geom" : "",
                            .qml = qml.text,
                            .description = schema->description,
                            .is_default = 1,
                            .update_s = NAN};
    enum dc_status status = DC_OK;
    if (qml.failed)
        status = DC_ERROR_MEMORY;
    else
        status = dc_ogr_layer_write(scope, ogr, &row, NULL, error);
    free(qml.text);
    return status;
}

enum dc_status dc_style_store(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                              const struct dc_style *style, struct dc_error *error)
{
    struct dc_ogr_layer ogr;
    enum dc_status status = dc_ogr_layer_create(scope, dataset, &STYLE_SCHEMA,
                                                (struct dc_ogr_layer_options){0}, &ogr, error);
    for (enum dc_layer layer = 0; layer < DC_LAYER_COUNT && status == DC_OK; layer++)
        if (dc_has_layer(style->layers, layer))
            status = store_one(scope, &ogr, style, layer, error);
    dc_ogr_layer_close(&ogr);
    return status;
}
