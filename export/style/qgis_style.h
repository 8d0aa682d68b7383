/* The default style of each layer, as QGIS's QML. */
#ifndef DC_EXPORT_STYLE_QGIS_STYLE_H
#define DC_EXPORT_STYLE_QGIS_STYLE_H

#include "export/schema.h"
#include "export/style/symbology.h"
#include "gdal/text_buffer.h"

struct dc_style {
    unsigned layers; /* that the result has */
    const struct dc_schemas *schemas;
    const struct dc_currents *currents; /* or NULL */
    struct dc_symbology symbology;
    double radius_km;
    bool has_few_subtrajectories;              /* which can then be drawn more strongly */
    bool times_are_text;                       /* as in a Shapefile */
    const struct dc_journey_content *journeys; /* or NULL */
};

void dc_style_write(const struct dc_style *style, enum dc_layer layer, struct dc_text_buffer *qml);

/* The rest is shared by the files that write the styles. */

/* Writes the renderer and the labels of `journeys`, `links` or `regions`. */
void dc_journey_style_write(const struct dc_journey_content *content, enum dc_layer layer,
                            struct dc_text_buffer *qml);

/* A Shapefile drops the blanks round a name, and XML cannot hold some characters. So a style
 * compares plain names, which have no such blanks and have ? for those characters. This expression
 * makes a field plain. */
#define DC_PLAIN_NAME(field)                                                                       \
    "regexp_replace(regexp_replace(coalesce(" field                                                \
    ", ''), '[\\\\x01-\\\\x1f\\\\x{fffd}-\\\\x{ffff}]', '?'), '^ +| +$', '')"

/* Adds a plain name as XML. In an expression, the caller puts it between quotes. */
void dc_qml_add_plain_name(struct dc_text_buffer *qml, const char *name, bool is_in_expression);

/* Starts a layer of a symbol, such as a "SimpleLine". Its properties are pairs of a name and a
 * value, which end at the first NULL name. */
void dc_qml_open_layer(struct dc_text_buffer *qml, const char *class,
                       const char *const (*properties)[2]);
#define DC_PROPERTIES(...) ((const char *const[][2]){__VA_ARGS__, {NULL, NULL}})

/* The value of a property. */
struct dc_qml_value {
    char text[32];
};

struct dc_qml_value dc_qml_colour(uint32_t rgb, int opacity);
struct dc_qml_value dc_qml_size(double size_mm);

#endif
