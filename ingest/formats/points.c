/* Points in GIS files. Each layer of points is a table, whose columns are a point's coordinates and
 * its fields. */
#include "ingest/formats/formats.h"

#include "base/memory.h"
#include "base/temp_file.h"
#include "gdal/text_buffer.h"
#include "ingest/formats/points.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum dc_status dc_gdal_input_read(const struct dc_open_input *input,
                                  enum dc_status (*read)(struct dc_gdal_input *file,
                                                         struct dc_error *error),
                                  struct dc_error *error)
{
    struct dc_gdal_input file = {.input = input};
    char *copy = NULL;
    uint64_t bytes = 0;
    enum dc_status status =
        dc_stream_is_plain_file(input->stream)
            ? DC_OK
            : dc_stream_save(dc_temp_folder(input->options->tmpdir), input->stream,
                             (struct dc_byte_view){0}, &copy, &bytes, error);
    dc_gdal_enter(&file.scope, DC_GDAL_READ, input->name);
    if (status == DC_OK) {
        status = dc_gdal_open(&file.scope, copy ? copy : input->path, &file.dataset, error);
        *input->verdict = status == DC_ERROR_INPUT ? DC_MAY_BE_TRACKS : DC_FAULTY;
        if (status == DC_ERROR_INPUT && copy)
            dc_error_set(error,
                         "%s cannot be opened as it is, gzipped or in a pipe. Save it unpacked, "
                         "and a Shapefile with its .shx and .dbf",
                         input->name);
    }
    DC_THEN(status, read(&file, error));
    if (file.to_wgs84)
        OCTDestroyCoordinateTransformation(file.to_wgs84);
    dc_gdal_close(&file.dataset);
    if (copy)
        (void)unlink(copy);
    free(copy);
    return dc_gdal_leave(&file.scope, status, error);
}

/* Returns the one point that the geometry is, or NULL. */
static OGRGeometryH point_of(OGRGeometryH geometry)
{
    if (geometry && wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbMultiPoint &&
        OGR_G_GetGeometryCount(geometry) == 1)
        geometry = OGR_G_GetGeometryRef(geometry, 0);
    return geometry && wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPoint &&
                   !OGR_G_IsEmpty(geometry)
               ? geometry
               : NULL;
}

void dc_gdal_input_place(struct dc_gdal_input *file, OGRGeometryH geometry, double *lon_deg,
                         double *lat_deg)
{
    OGRGeometryH point = point_of(geometry);
    double z = 0; /* which a geocentric point needs */
    bool failed_before = file->scope.failed;
    if (point)
        OGR_G_GetPoint(point, 0, lon_deg, lat_deg, &z);
    z = isfinite(z) ? z : 0;
    if (!point || (file->to_wgs84 && !OCTTransform(file->to_wgs84, 1, lon_deg, lat_deg, &z)))
        *lon_deg = *lat_deg = NAN;
    file->scope.failed = failed_before;
}

void dc_geometry_columns(struct dc_column columns[2])
{
    columns[0] = (struct dc_column){
        .name = "longitude", .units = "degrees_east", .is_real = true, .is_geometry = true};
    columns[1] = (struct dc_column){
        .name = "latitude", .units = "degrees_north", .is_real = true, .is_geometry = true};
}

/* GeoJSON, GPX and KML are known by a word within so many bytes of their start. */
#define TELLING_BYTES 4096
/* The size of a batch changes no result. */
#define BATCH_ROWS 256
/* The two coordinates are the first columns. */
#define FIRST_FIELD 2

struct points {
    struct dc_table table; /* first, so that its methods find the rest */
    struct dc_gdal_input *file;
    OGRLayerH layer;
    OGRLayerH gpx_tracks; /* which have the names of the points' tracks; NULL in other files */
    OGRFeatureH gpx_track;
    double *numbers;       /* of the batch, a column after another */
    struct dc_cell *texts; /* likewise */
    struct dc_text_buffer bytes;
    uint64_t features[BATCH_ROWS], feature_count;
};

bool dc_points_sniff(const unsigned char *head, size_t size)
{
    char text[TELLING_BYTES + 1] = "";
    memcpy(text, head, DC_MIN(size, TELLING_BYTES));
    if (strcmp(text, "SQLite format 3") == 0 || memcmp(text, "\0\0\x27\x0A\0\0\0", 8) == 0 ||
        memcmp(text, "fgb\3", 4) == 0)
        return true;
    char first = text[strspn(text, "\xEF\xBB\xBF \t\r\n")];
    return (first == '<' && (strstr(text, "<gpx") || strstr(text, "<kml"))) ||
           (first == '{' && (strstr(text, "\"Feature") || strstr(text, "\"features\"")));
}

static bool has_points(OGRLayerH layer)
{
    OGRwkbGeometryType type = layer ? wkbFlatten(OGR_L_GetGeomType(layer)) : wkbNone;
    if (type != wkbPoint && type != wkbMultiPoint && type != wkbUnknown)
        return false;
    /* A layer with these fields holds the ends of the journeys in a result. */
    if (OGR_L_FindFieldIndex(layer, "fate", TRUE) >= 0 &&
        OGR_L_FindFieldIndex(layer, "t_start", TRUE) >= 0)
        return false;
    bool found = false;
    for (OGRFeatureH feature; !found && (feature = OGR_L_GetNextFeature(layer));) {
        found = point_of(OGR_F_GetGeometryRef(feature)) != NULL;
        OGR_F_Destroy(feature);
    }
    OGR_L_ResetReading(layer);
    return found;
}

bool dc_points_absent(const char *path)
{
    struct dc_gdal_scope scope;
    struct dc_error error;
    GDALDatasetH dataset = NULL;
    dc_gdal_enter(&scope, DC_GDAL_READ, path);
    enum dc_status status = dc_gdal_open(&scope, path, &dataset, &error);
    bool found = false;
    for (int i = 0; status == DC_OK && !found && i < GDALDatasetGetLayerCount(dataset); i++)
        found = has_points(GDALDatasetGetLayer(dataset, i));
    dc_gdal_close(&dataset);
    return dc_gdal_leave(&scope, status, &error) == DC_OK && !found;
}

/* In a GPX file a point has the number of its track, and the track has the name. */
static void add_gpx_track(struct points *points, OGRFeatureH point, int field)
{
    GIntBig track = OGR_F_GetFieldAsInteger64(point, field);
    while (!points->gpx_track || OGR_F_GetFID(points->gpx_track) < track) {
        OGR_F_Destroy(points->gpx_track);
        if (!(points->gpx_track = OGR_L_GetNextFeature(points->gpx_tracks)))
            break;
    }
    OGRFeatureH named = points->gpx_track;
    const char *name =
        named ? OGR_F_GetFieldAsString(named, OGR_F_GetFieldIndex(named, "name")) : "";
    if (*name)
        dc_buffer_print(&points->bytes, "%s", name);
    else
        dc_buffer_print(&points->bytes, "%s:%lld", points->table.input->default_id,
                        (long long)track);
}

/* A text gets only its length here, since the bytes may move while the batch grows. */
static void add_feature(struct points *points, OGRFeatureH feature)
{
    struct dc_table *table = &points->table;
    size_t row = table->rows++;
    points->features[row] = ++points->feature_count;
    dc_gdal_input_place(points->file, OGR_F_GetGeometryRef(feature), &points->numbers[row],
                        &points->numbers[BATCH_ROWS + row]);
    for (size_t i = FIRST_FIELD; i < table->count; i++) {
        int field = (int)(i - FIRST_FIELD);
        size_t before = points->bytes.length;
        if (!table->columns[i].want)
            continue;
        if (!table->columns[i].is_text) {
            points->numbers[i * BATCH_ROWS + row] = OGR_F_IsFieldSetAndNotNull(feature, field)
                                                        ? OGR_F_GetFieldAsDouble(feature, field)
                                                        : NAN;
        } else if (table->columns[i].cf_role[0]) {
            add_gpx_track(points, feature, field);
        } else {
            const char *text = OGR_F_GetFieldAsString(feature, field);
            dc_buffer_add(&points->bytes, text, strlen(text));
        }
        points->texts[i * BATCH_ROWS + row].length = points->bytes.length - before;
    }
}

static enum dc_status next_batch(struct dc_table *table, struct dc_error *error)
{
    struct points *points = (struct points *)table;
    table->rows = points->bytes.length = 0;
    /* Some drivers start again when they are asked for more after the last. */
    for (OGRFeatureH feature; points->layer && table->rows < BATCH_ROWS; OGR_F_Destroy(feature)) {
        if ((feature = OGR_L_GetNextFeature(points->layer)))
            add_feature(points, feature);
        else
            points->layer = NULL;
    }
    if (points->bytes.failed)
        return DC_ERROR_MEMORY;
    const char *at = points->bytes.text ? points->bytes.text : "";
    for (size_t row = 0; row < table->rows; row++)
        for (size_t i = FIRST_FIELD; i < table->count; i++) {
            struct dc_cell *cell = &points->texts[i * BATCH_ROWS + row];
            const char *start = at;
            at += table->columns[i].want ? cell->length : 0;
            *cell = dc_cell_trim(start, at);
        }
    return dc_gdal_check(&points->file->scope, true, error);
}

static void describe(struct points *points)
{
    struct dc_table *table = &points->table;
    dc_geometry_columns(table->columns);
    for (size_t i = FIRST_FIELD; i < table->count; i++) {
        struct dc_column *column = &table->columns[i];
        OGRFieldDefnH field =
            OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(points->layer), (int)(i - FIRST_FIELD));
        const char *name = OGR_Fld_GetNameRef(field);
        dc_column_set_name(column, (struct dc_cell){name, strlen(name)});
        column->is_real = OGR_Fld_GetType(field) == OFTReal;
        column->is_text = !column->is_real;
        if (points->gpx_tracks && strcmp(name, "track_fid") == 0) {
            strcpy(column->name, "track");
            strcpy(column->cf_role, "trajectory_id");
        }
    }
    for (size_t i = 0; i < table->count; i++)
        if (table->columns[i].is_text)
            table->columns[i].texts = points->texts + i * BATCH_ROWS;
        else
            table->columns[i].numbers = points->numbers + i * BATCH_ROWS;
}

static enum dc_status read_layer(struct dc_gdal_input *file, OGRLayerH layer, OGRLayerH gpx_tracks,
                                 bool is_alone, struct dc_error *error)
{
    static const struct dc_table_methods methods = {.next = next_batch};
    const struct dc_open_input *input = file->input;
    size_t count = FIRST_FIELD + (size_t)OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(layer));
    char *name = dc_text_format("%s, layer \"%s\"", input->name, OGR_L_GetName(layer));
    struct points points = {
        .table = {.methods = &methods,
                  .input = input,
                  .name = is_alone ? input->name : name,
                  .part = is_alone ? NULL : OGR_L_GetName(layer),
                  .row_word = "feature",
                  .columns = dc_alloc_zero(count, sizeof(struct dc_column)),
                  .count = count},
        .file = file,
        .layer = layer,
        .gpx_tracks = gpx_tracks,
        .numbers = dc_alloc(count * BATCH_ROWS, sizeof(double)),
        .texts = dc_alloc(count * BATCH_ROWS, sizeof(struct dc_cell)),
    };
    points.table.row_numbers = points.features;
    *input->verdict = DC_FAULTY;
    enum dc_status status =
        DC_ALLOCATED(name && points.table.columns && points.numbers && points.texts);
    DC_THEN(status, dc_gdal_transform_to_wgs84(&file->scope, layer, &file->to_wgs84, error));
    if (status == DC_OK) {
        describe(&points);
        status = input->take(input->taker, &points.table, error);
    }
    OGR_F_Destroy(points.gpx_track);
    free(points.bytes.text);
    free(points.texts);
    free(points.numbers);
    free(points.table.columns);
    free(name);
    return status;
}

static enum dc_status read_layers(struct dc_gdal_input *file, struct dc_error *error)
{
    const struct dc_open_input *input = file->input;
    /* Beside the tracks of a GPX file, its waypoints and routes are plans and landmarks. */
    OGRLayerH gpx_points = GDALDatasetGetLayerByName(file->dataset, "track_points");
    if (strcmp(GDALGetDriverShortName(GDALGetDatasetDriver(file->dataset)), "GPX") == 0 &&
        has_points(gpx_points))
        return read_layer(file, gpx_points, GDALDatasetGetLayerByName(file->dataset, "tracks"),
                          true, error);
    int count = GDALDatasetGetLayerCount(file->dataset);
    bool any_read = false, any_skipped = false;
    struct dc_error reason;
    dc_error_set(&reason,
                 "%s has no points to make tracks of. Give a point for each fix, with its time",
                 input->name);
    for (int i = 0; i < count; i++) {
        OGRLayerH layer = GDALDatasetGetLayer(file->dataset, i);
        if (!has_points(layer))
            continue;
        enum dc_status status = read_layer(file, layer, NULL, count == 1, error);
        any_read |= status == DC_OK;
        if (*input->verdict == DC_FAULTY) {
            DC_TRY(status);
            continue;
        }
        any_skipped = true;
        reason = *error;
        dc_monitor_note(input->monitor, DC_NOTE_WARNING, "skipped %s", reason.message);
    }
    *input->verdict = DC_FAULTY;
    DC_TRY(dc_gdal_check(&file->scope, true, error));
    if (any_read)
        return DC_OK;
    *input->verdict = any_skipped ? DC_MAY_BE_TRACKS : DC_NOT_TRACKS;
    *error = reason;
    return DC_ERROR_INPUT;
}

enum dc_status dc_points_read(const struct dc_open_input *input, struct dc_error *error)
{
    return dc_gdal_input_read(input, read_layers, error);
}
