/* The styles of the layers `journeys`, `links` and `regions`. */
#include "export/style/qgis_style.h"

#include <cpl_string.h>
#include <string.h>

/* Leaves the symbol and its one layer open, for any symbol inside. */
static void open_symbol(struct dc_text_buffer *qml, const char *type, const char *name,
                        const char *layer, const char *const (*properties)[2])
{
    dc_buffer_print(qml, "<symbol type=\"%s\" name=\"%s\" alpha=\"1\" clip_to_extent=\"%d\">\n",
                    type, name, strcmp(type, "line") != 0);
    dc_qml_open_layer(qml, layer, properties);
}

#define CLOSE_SYMBOL "</layer></symbol>\n"

/* Half an arrow lies on one side of its line, and so apart from the link back. It is straight,
 * since QGIS puts a curved one on the side of its bend. */
static void write_link_symbol(struct dc_text_buffer *qml, const struct dc_link_class *look,
                              int number, bool is_ring)
{
    char name[16], inner[16];
    (void)CPLsnprintf(name, sizeof name, "%d", number);
    (void)CPLsnprintf(inner, sizeof inner, "@%d@0", number);
    struct dc_qml_value width = dc_qml_size(is_ring ? look->width_mm / 2 : 2 * look->width_mm);
    struct dc_qml_value length = dc_qml_size(3.5 + 2 * look->width_mm);
    struct dc_qml_value thickness = dc_qml_size(1.3 + 1.5 * look->width_mm);
    struct dc_qml_value colour = dc_qml_colour(look->rgb, 255);
    if (is_ring) {
        open_symbol(qml, "line", name, "MarkerLine", DC_PROPERTIES({"placement", "firstvertex"}));
        open_symbol(qml, "marker", inner, "SimpleMarker",
                    DC_PROPERTIES({"name", "circle"}, {"color", "0,0,0,0"},
                                  {"outline_color", colour.text}, {"outline_width", width.text},
                                  {"size", length.text}));
    } else {
        open_symbol(qml, "line", name, "ArrowLine",
                    DC_PROPERTIES({"arrow_type", "2"}, {"is_curved", "0"}, {"offset", "0.3"},
                                  {"is_repeated", "0"}, {"arrow_start_width", width.text},
                                  {"arrow_width", width.text}, {"head_length", length.text},
                                  {"head_thickness", thickness.text}));
        open_symbol(qml, "fill", inner, "SimpleFill",
                    DC_PROPERTIES({"color", colour.text}, {"outline_style", "no"}));
    }
    dc_buffer_print(qml, CLOSE_SYMBOL CLOSE_SYMBOL);
}

/* A link from a region to itself is a line of one metre, or under 0.00002°, and is drawn as a ring.
 */
static void write_link_renderer(struct dc_text_buffer *qml)
{
    dc_buffer_print(
        qml, "<renderer-v2 type=\"RuleRenderer\" enableorderby=\"1\">\n<rules key=\"root\">\n");
    for (int i = 0; i < 2 * DC_LINK_CLASSES; i++) {
        bool is_ring = i >= DC_LINK_CLASSES;
        const struct dc_link_class *look = &dc_link_classes[i % DC_LINK_CLASSES];
        double next = (i + 1) % DC_LINK_CLASSES ? look[1].least_share : 2;
        dc_buffer_print(
            qml,
            "<rule key=\"rule%d\" symbol=\"%d\" label=\"%g to %g %%%s\" filter=\"coalesce(share, "
            "0) &gt;= %g AND coalesce(share, 0) &lt; %g AND length($geometry) %s 0.00002\"/>\n",
            i, i, 100 * look->least_share, 100 * fmin(next, 1), is_ring ? " return" : "",
            look->least_share, next, is_ring ? "&lt;" : "&gt;=");
    }
    dc_buffer_print(qml, "</rules>\n<symbols>\n");
    for (int i = 0; i < 2 * DC_LINK_CLASSES; i++)
        write_link_symbol(qml, &dc_link_classes[i % DC_LINK_CLASSES], i, i >= DC_LINK_CLASSES);
    dc_buffer_print(qml, "</symbols>\n<orderby><orderByClause asc=\"1\" "
                         "nullsFirst=\"1\">share</orderByClause></orderby>\n</renderer-v2>\n");
}

/* A user's name is only ever a value to compare with, and never part of an expression. */
struct category {
    const char *prefix, *name; /* both empty: all other features */
    uint32_t rgb;
    const char *marker;
};

static void write_category(struct dc_text_buffer *qml, size_t number, struct category category)
{
    dc_buffer_print(qml, "<category render=\"true\" symbol=\"%d\" value=\"%s", (int)number,
                    category.prefix);
    dc_qml_add_plain_name(qml, category.name, false);
    dc_buffer_print(qml, "\" label=\"%s", *category.prefix ? category.prefix : "to elsewhere");
    dc_qml_add_plain_name(qml, category.name, false);
    dc_buffer_print(qml, "\"/>\n");
}

static void write_symbol(struct dc_text_buffer *qml, size_t number, struct category category,
                         bool is_region)
{
    char name[16];
    (void)CPLsnprintf(name, sizeof name, "%d", (int)number);
    struct dc_qml_value fill = dc_qml_colour(category.rgb, is_region ? 30 : 255),
                        line = dc_qml_colour(category.rgb, 255);
    open_symbol(qml, is_region ? "fill" : "marker", name, is_region ? "SimpleFill" : "SimpleMarker",
                DC_PROPERTIES({"color", fill.text}, {"outline_color", line.text},
                              {"outline_width", "0.4"}, {is_region ? NULL : "size", "1.8"},
                              {"name", category.marker}));
    dc_buffer_print(qml, CLOSE_SYMBOL);
}

/* Where links meet, a label stands off the middle, clear of their heads. */
static void write_region_labels(struct dc_text_buffer *qml, bool has_links)
{
    dc_buffer_print(qml, "<labeling type=\"simple\"><settings>\n"
                         "<text-style isExpression=\"1\" fontSize=\"10\" fieldName=\"");
    dc_buffer_add_xml(qml, "name || coalesce(': ' || round(100 * share) || ' %', '')");
    dc_buffer_print(qml,
                    "\"><text-buffer bufferDraw=\"1\" bufferSize=\"0.8\" "
                    "bufferColor=\"255,255,255,255\"/></text-style>\n"
                    "<placement %s/><rendering drawLabels=\"1\"/>\n"
                    "</settings></labeling>\n",
                    has_links ? "placement=\"0\" dist=\"6\" centroidInside=\"1\""
                              : "placement=\"4\"");
}

void dc_journey_style_write(const struct dc_journey_content *content, enum dc_layer layer,
                            struct dc_text_buffer *qml)
{
    if (layer == DC_LAYER_LINKS) {
        write_link_renderer(qml);
        return;
    }
    const struct dc_journeys *journeys = content->journeys;
    bool is_region = layer == DC_LAYER_REGIONS;
    struct dc_coloured_destinations coloured = dc_destinations_colour(journeys);
    struct category categories[DC_DESTINATION_COLOURS + 3];
    size_t count = 0;
    for (size_t i = 0; i < coloured.count; i++)
        categories[count++] = (struct category){
            "to ", journeys->destinations[coloured.numbers[i]].name, coloured.rgb[i], "circle"};
    const char *others = journeys->connects ? content->regions->role : "";
    categories[count++] = (struct category){others, "", DC_MINOR_DESTINATION_RGB, "circle"};
    if (!is_region) {
        categories[count++] = (struct category){"lost", "", DC_NOT_ARRIVED_RGB, "cross2"};
        categories[count++] = (struct category){"expired", "", DC_NOT_ARRIVED_RGB, "square"};
    } else if (content->region_count > journeys->destination_count) {
        categories[count++] = (struct category){"from", "", DC_ORIGIN_RGB, ""};
    }

    dc_buffer_print(qml, "<renderer-v2 type=\"categorizedSymbol\" attr=\"");
    dc_buffer_add_xml(qml, journeys->connects ? "role"
                           : is_region
                               ? "if(role = 'to', 'to ' || " DC_PLAIN_NAME("name") ", role)"
                               : "if(fate = 'arrived', 'to ' || " DC_PLAIN_NAME("dest") ", fate)");
    dc_buffer_print(qml, "\">\n<categories>\n");
    for (size_t i = 0; i < count; i++)
        write_category(qml, i, categories[i]);
    dc_buffer_print(qml, "</categories>\n<symbols>\n");
    for (size_t i = 0; i < count; i++)
        write_symbol(qml, i, categories[i], is_region);
    dc_buffer_print(qml, "</symbols>\n</renderer-v2>\n");
    if (is_region)
        write_region_labels(qml, journeys->connects);
}
