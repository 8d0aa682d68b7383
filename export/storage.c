#include "export/storage.h"

#include "base/memory.h"
#include "time/date.h"

#include <cpl_string.h>
#include <math.h>
#include <stdio.h>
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

static char *file_name(struct dc_result_files files, enum dc_layer layer, const char *extension)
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
    return file_name(files, layer, extensions_of(files.form, layer)[0]);
}

enum dc_status dc_result_each_file(struct dc_result_files files, dc_file_visitor *visit,
                                   void *context, struct dc_error *error)
{
    enum dc_layer end = files.form == DC_FORM_GEOPACKAGE ? DC_LAYER_CENTERS + 1 : DC_LAYER_COUNT;
    for (enum dc_layer layer = 0; layer < end; layer++) {
        if (files.form != DC_FORM_GEOPACKAGE && !dc_has_layer(files.layers, layer))
            continue;
        for (const char *const *ending = extensions_of(files.form, layer); *ending; ending++) {
            char *path = file_name(files, layer, *ending);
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

/* From "Database File Format" at sqlite.org. */
enum {
    PAGE_SIZE_AT = 16,
    PAGE_COUNT_AT = 28,
    HEADER_BYTES = 100
};

static int64_t big_endian(const unsigned char *bytes, size_t count)
{
    int64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value * 256 + bytes[i];
    return value;
}

bool dc_sqlite_file_is_whole(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    unsigned char header[HEADER_BYTES];
    bool whole = fread(header, sizeof header, 1, file) == 1 && fseeko(file, 0, SEEK_END) == 0;
    if (whole) {
        int64_t page_bytes = big_endian(header + PAGE_SIZE_AT, 2);
        if (page_bytes == 1) /* the one size that two bytes cannot hold */
            page_bytes = 65536;
        whole = ftello(file) == page_bytes * big_endian(header + PAGE_COUNT_AT, 4);
    }
    (void)fclose(file);
    return whole;
}

/* GDAL counts a time zone in quarters of an hour, and calls UTC this. */
#define OGR_UTC 100

static OGRFieldType type_of(const struct dc_field *field, bool is_shapefile)
{
    if (field->type == DC_FIELD_INTEGER)
        return OFTInteger;
    if (field->type == DC_FIELD_REAL)
        return OFTReal;
    /* A Shapefile's dates have no time of day. */
    return field->type == DC_FIELD_TIME && !is_shapefile ? OFTDateTime : OFTString;
}

static bool create_field(OGRLayerH handle, const struct dc_field *field,
                         struct dc_ogr_layer_options options)
{
    OGRFieldDefnH definition = OGR_Fld_Create(field->name, type_of(field, options.is_shapefile));
    if (options.is_shapefile) {
        OGR_Fld_SetWidth(definition, dc_shapefile_field_width(field, options.text_bytes));
        OGR_Fld_SetPrecision(definition, field->decimals);
    }
    bool created = OGR_L_CreateField(handle, definition, FALSE) == OGRERR_NONE;
    OGR_Fld_Destroy(definition);
    return created;
}

static char **layer_options(const struct dc_layer_schema *schema,
                            struct dc_ogr_layer_options options)
{
    if (options.is_shapefile)
        return CSLAddString(CSLAddString(NULL, "ENCODING=UTF-8"), "2GB_LIMIT=YES");
    char **list = CSLAddNameValue(NULL, "DESCRIPTION", schema->description);
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0)
    /* GeoPackage 1.2 requires the milliseconds, which newer GDALs leave out of whole seconds. */
    list = CSLAddNameValue(list, "DATETIME_PRECISION", "MILLISECOND");
#endif
    return CSLAddNameValue(list, "SPATIAL_INDEX", options.spatial_index ? "YES" : "NO");
}

enum dc_status dc_ogr_layer_create(const struct dc_gdal_scope *scope, GDALDatasetH dataset,
                                   const struct dc_layer_schema *schema,
                                   struct dc_ogr_layer_options options, struct dc_ogr_layer *layer,
                                   struct dc_error *error)
{
    *layer = (struct dc_ogr_layer){.schema = schema, .is_shapefile = options.is_shapefile};
    static const OGRwkbGeometryType types[] = {[DC_SHAPE_POINT] = wkbPoint,
                                               [DC_SHAPE_LINES] = wkbMultiLineString,
                                               [DC_SHAPE_POLYGONS] = wkbMultiPolygon,
                                               [DC_SHAPE_NONE] = wkbNone};
    OGRSpatialReferenceH wgs84 = NULL;
    if (schema->shape != DC_SHAPE_NONE)
        DC_TRY(dc_gdal_wgs84(&wgs84, error));
    char **list = layer_options(schema, options);
    layer->handle =
        GDALDatasetCreateLayer(dataset, schema->name, wgs84, types[schema->shape], list);
    CSLDestroy(list);
    if (wgs84)
        OSRRelease(wgs84);
    DC_TRY(dc_gdal_check(scope, layer->handle != NULL, error));
    for (size_t i = 0; i < schema->field_count; i++)
        DC_TRY(
            dc_gdal_check(scope, create_field(layer->handle, &schema->fields[i], options), error));
    return dc_ogr_layer_attach(scope, layer->handle, layer, error);
}

enum dc_status dc_ogr_layer_attach(const struct dc_gdal_scope *scope, OGRLayerH handle,
                                   struct dc_ogr_layer *layer, struct dc_error *error)
{
    DC_TRY(dc_gdal_check(scope, handle != NULL, error));
    layer->handle = handle;
    layer->feature = OGR_F_Create(OGR_L_GetLayerDefn(handle));
    return DC_ALLOCATED(layer->feature);
}

static void set_time(const struct dc_ogr_layer *layer, int column, double time_s)
{
    if (layer->is_shapefile) {
        char text[DC_DATE_TEXT_BYTES];
        OGR_F_SetFieldString(layer->feature, column, dc_date_format(time_s, text));
        return;
    }
    struct dc_civil_time time = dc_date_to_civil(floor(time_s + 0.5));
    OGR_F_SetFieldDateTimeEx(layer->feature, column, time.year, time.month, time.day, time.hour,
                             time.minute, (float)time.second, OGR_UTC);
}

static enum dc_status set_field(const struct dc_gdal_scope *scope, const struct dc_ogr_layer *layer,
                                int column, const void *row, struct dc_error *error)
{
    const struct dc_field *field = &layer->schema->fields[column];
    const void *value = (const char *)row + field->offset;
    if (dc_field_is_null(field, value)) {
        OGR_F_SetFieldNull(layer->feature, column);
    } else if (field->type == DC_FIELD_INTEGER) {
        OGR_F_SetFieldInteger64(layer->feature, column, *(const int64_t *)value);
    } else if (field->type == DC_FIELD_REAL) {
        OGR_F_SetFieldDouble(layer->feature, column, *(const double *)value);
    } else if (field->type == DC_FIELD_TIME) {
        set_time(layer, column, *(const double *)value);
    } else if (field->type == DC_FIELD_KIND) {
        OGR_F_SetFieldString(layer->feature, column, *(const bool *)value ? "patch" : "path");
    } else {
        const char *text = *(const char *const *)value;
        if (layer->is_shapefile && strlen(text) > DC_SHAPEFILE_TEXT_BYTES)
            return DC_FAIL(error, DC_ERROR_OUTPUT,
                           "%s: a %s has %zu bytes, and a Shapefile would cut it at %d. Write a "
                           "GeoPackage with -o NAME.gpkg",
                           scope->path, field->name, strlen(text), DC_SHAPEFILE_TEXT_BYTES);
        OGR_F_SetFieldString(layer->feature, column, text);
    }
    return DC_OK;
}

enum dc_status dc_ogr_layer_write(const struct dc_gdal_scope *scope, struct dc_ogr_layer *layer,
                                  const void *row, OGRGeometryH geometry, struct dc_error *error)
{
    if (layer->schema->shape != DC_SHAPE_NONE)
        (void)OGR_F_SetGeometryDirectly(layer->feature, geometry);
    for (size_t i = 0; i < layer->schema->field_count; i++)
        DC_TRY(set_field(scope, layer, (int)i, row, error));
    (void)OGR_F_SetFID(layer->feature, OGRNullFID);
    layer->rows_written++;
    return dc_gdal_check(scope, OGR_L_CreateFeature(layer->handle, layer->feature) == OGRERR_NONE,
                         error);
}

enum dc_status dc_ogr_layer_open(const struct dc_gdal_scope *scope, OGRLayerH handle,
                                 const struct dc_layer_schema *schema, struct dc_ogr_layer *layer,
                                 struct dc_error *error)
{
    *layer = (struct dc_ogr_layer){.schema = schema, .handle = handle};
    if (!handle)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s has no layer '%s'. Give a whole result of driftcover cluster",
                       scope->path, schema->name);
    for (size_t i = 0; i < schema->field_count; i++) {
        layer->columns[i] =
            OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(handle), schema->fields[i].name);
        if (layer->columns[i] < 0 && i + schema->later_count < schema->field_count)
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s: the layer '%s' has no field '%s'. Give a whole result of "
                           "driftcover cluster",
                           scope->path, schema->name, schema->fields[i].name);
    }
    OGR_L_ResetReading(handle);
    return DC_OK;
}

static double get_time_s(OGRFeatureH feature, int column)
{
    struct dc_civil_time time = {0};
    float second = 0;
    int zone = 0;
    if (OGR_F_GetFieldAsDateTimeEx(feature, column, &time.year, &time.month, &time.day, &time.hour,
                                   &time.minute, &second, &zone)) {
        time.second = second;
        double offset_s = zone > 1 ? (zone - OGR_UTC) * 900.0 : 0; /* in quarters of an hour */
        return time.month >= 1 && time.month <= 12 ? dc_date_from_civil(time) - offset_s : NAN;
    }
    const char *text = OGR_F_GetFieldAsString(feature, column);
    struct dc_date date;
    bool parsed = dc_date_parse(text, strlen(text), DC_DATE_ORDER_UNKNOWN, &date) == DC_DATE_OK;
    return parsed ? date.time_s : NAN;
}

static void get_field(OGRFeatureH feature, int column, const struct dc_field *field, void *row)
{
    void *value = (char *)row + field->offset;
    bool is_set = column >= 0 && OGR_F_IsFieldSetAndNotNull(feature, column);
    if (field->type == DC_FIELD_INTEGER)
        *(int64_t *)value = is_set ? OGR_F_GetFieldAsInteger64(feature, column) : -1;
    else if (field->type == DC_FIELD_REAL)
        *(double *)value = is_set ? OGR_F_GetFieldAsDouble(feature, column) : NAN;
    else if (field->type == DC_FIELD_TIME)
        *(double *)value = is_set ? get_time_s(feature, column) : NAN;
    else if (field->type == DC_FIELD_KIND)
        *(bool *)value = strcmp(OGR_F_GetFieldAsString(feature, column), "patch") == 0;
    else
        *(const char **)value = is_set ? OGR_F_GetFieldAsString(feature, column) : NULL;
}

bool dc_ogr_layer_read_row(struct dc_ogr_layer *layer, void *row)
{
    dc_ogr_layer_close(layer);
    layer->feature = OGR_L_GetNextFeature(layer->handle);
    /* Text goes last: GDAL may reuse a feature's text buffer when it converts another field. */
    for (int texts = 0; layer->feature && texts <= 1; texts++)
        for (size_t i = 0; i < layer->schema->field_count; i++)
            if ((layer->schema->fields[i].type == DC_FIELD_TEXT) == texts)
                get_field(layer->feature, layer->columns[i], &layer->schema->fields[i], row);
    return layer->feature != NULL;
}

void dc_ogr_layer_close(struct dc_ogr_layer *layer)
{
    if (layer->feature)
        OGR_F_Destroy(layer->feature);
    layer->feature = NULL;
}
