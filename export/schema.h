/* The layers and fields of a result. Stored results depend on these names: only add to them. */
#ifndef DC_EXPORT_SCHEMA_H
#define DC_EXPORT_SCHEMA_H

#include "export/rows.h"

#include <math.h>

#define DC_RESULT_FORMAT_VERSION 1

/* The keys of the `run` table that the writer and the reader need. The others are in
 * src/jobs/summary_keys.c. */
#define DC_RUN_FORMAT_VERSION "format_version"
#define DC_RUN_CRS "crs"
#define DC_CRS_GEOCENTRIC "geocentric"
/* Each of these is there only if the result has the layers that go with it. */
#define DC_RUN_CURRENTS "currents"
#define DC_RUN_BY "by"
#define DC_RUN_JOURNEYS "journeys"
#define DC_RUN_LINKS "links"
/* An older result lacks this one, and its bounds do not allow for the periods in which journeys
 * started. */
#define DC_RUN_JOURNEY_PERIODS "journeys_periods"

enum dc_layer {
    DC_LAYER_CENTERS,
    DC_LAYER_SUBTRAJECTORIES,
    DC_LAYER_UNCOVERED,
    DC_LAYER_CURRENTS,
    DC_LAYER_JUNCTIONS,
    DC_LAYER_GROUPS,
    DC_LAYER_JOURNEYS,
    DC_LAYER_LINKS,
    DC_LAYER_REGIONS,
    DC_LAYER_VERTICES,
    DC_LAYER_RUN,
    DC_LAYER_COUNT,
};

/* A set of layers has a bit for each. A result of `connect` has DC_LINK_LAYERS. One of `cluster`
 * has DC_COVER_LAYERS, and may have more. */
enum {
    DC_COVER_LAYERS = 1 << DC_LAYER_CENTERS | 1 << DC_LAYER_SUBTRAJECTORIES |
                      1 << DC_LAYER_UNCOVERED | 1 << DC_LAYER_VERTICES | 1 << DC_LAYER_RUN,
    DC_CURRENT_LAYERS = 1 << DC_LAYER_CURRENTS | 1 << DC_LAYER_JUNCTIONS,
    DC_JOURNEY_LAYERS = 1 << DC_LAYER_JOURNEYS | 1 << DC_LAYER_REGIONS,
    DC_LINK_LAYERS = 1 << DC_LAYER_LINKS | 1 << DC_LAYER_REGIONS | 1 << DC_LAYER_RUN,
};

static inline bool dc_has_layer(unsigned layers, enum dc_layer layer)
{
    return layers >> layer & 1;
}

enum dc_field_type {
    DC_FIELD_INTEGER, /* int64_t; -1 is null */
    DC_FIELD_REAL,    /* double; NaN is null */
    DC_FIELD_TIME,    /* double, in seconds since 1970 */
    DC_FIELD_TEXT,    /* const char *; NULL is null */
    DC_FIELD_KIND,    /* bool, stored as "patch" or "path" */
};

struct dc_field {
    const char *name, *alias;
    size_t offset; /* in the layer's row */
    enum dc_field_type type;
    int decimals; /* that a Shapefile keeps of a real */
};

/* Room for the fields of the widest layer, `centers`. */
#define DC_MAX_FIELDS (28 + DC_MOST_CARRIED)

/* The numbers are those of QGIS. */
enum dc_shape {
    DC_SHAPE_POINT = 0,
    DC_SHAPE_LINES = 1,
    DC_SHAPE_POLYGONS = 2,
    DC_SHAPE_NONE = 4,
};

struct dc_layer_schema {
    const char *name;
    const char *description;
    enum dc_shape shape;
    const struct dc_field *fields;
    size_t field_count;
    size_t later_count; /* the last fields, which an older result lacks: they read as null */
};

struct dc_vertex_row {
    int64_t center_id, vertex;
    double point_km[3]; /* z is NaN in a plane */
};

const struct dc_layer_schema *dc_schema(enum dc_layer layer);

#define DC_SHAPEFILE_TEXT_BYTES 254

/* The bytes that a field takes in each row of a Shapefile. `text_bytes` is 0 if unknown. */
int dc_shapefile_field_width(const struct dc_field *field, size_t text_bytes);

struct dc_carried {
    const char *name, *units; /* the units may be "" */
};

/* The schemas of one result, in which some layers end in a field mean_NAME for each carried
 * variable. It points into itself, so it must not move. */
struct dc_schemas {
    struct dc_layer_schema layers[DC_LAYER_COUNT];
    struct dc_field fields[DC_LAYER_COUNT][DC_MAX_FIELDS];
    char mean_names[DC_MOST_CARRIED][64], mean_aliases[DC_MOST_CARRIED][160];
};

void dc_schemas_make(struct dc_schemas *schemas, const struct dc_carried *carried, size_t count,
                     bool is_shapefile);

static inline bool dc_field_is_null(const struct dc_field *field, const void *value)
{
    if (field->type == DC_FIELD_REAL || field->type == DC_FIELD_TIME)
        return !isfinite(*(const double *)value);
    if (field->type == DC_FIELD_INTEGER)
        return *(const int64_t *)value == -1;
    return field->type == DC_FIELD_TEXT && *(const char *const *)value == NULL;
}

static inline bool dc_layer_is_of_journeys(enum dc_layer layer)
{
    return layer == DC_LAYER_JOURNEYS || layer == DC_LAYER_LINKS || layer == DC_LAYER_REGIONS;
}

static inline enum dc_layer dc_layer_of(enum dc_track_layer layer)
{
    return layer == DC_UNCOVERED ? DC_LAYER_UNCOVERED : DC_LAYER_SUBTRAJECTORIES;
}

#endif
