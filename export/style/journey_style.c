#include "export/style/journey_style.h"

#include "export/style/qgis_style.h"

#include <cpl_string.h>

/* From the palette of Okabe and Ito, which stays distinct under colour blindness. */
static const uint32_t PALETTE_RGB[DC_DESTINATION_COLOURS] = {0x009E73, 0x0072B2, 0xD55E00,
                                                             0xCC79A7, 0x56B4E9, 0xE69F00};

struct dc_coloured_destinations dc_destinations_colour(const struct dc_journeys *journeys)
{
    const struct dc_destination *to = journeys->destinations;
    struct dc_coloured_destinations coloured = {0};
    for (size_t d = 0; d < journeys->destination_count; d++) {
        size_t ahead = 0;
        for (size_t i = 0; i < journeys->destination_count && ahead < DC_DESTINATION_COLOURS; i++)
            ahead += to[i].arrived > to[d].arrived || (to[i].arrived == to[d].arrived && i < d);
        if (ahead < DC_DESTINATION_COLOURS) {
            coloured.rgb[coloured.count] = PALETTE_RGB[coloured.count];
            coloured.numbers[coloured.count++] = d;
        }
    }
    return coloured;
}

uint32_t dc_destination_rgb(const struct dc_coloured_destinations *coloured, size_t destination)
{
    for (size_t i = 0; i < coloured->count; i++)
        if (coloured->numbers[i] == destination)
            return coloured->rgb[i];
    return DC_MINOR_DESTINATION_RGB;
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
    dc_buffer_add_xml(qml, category.name);
    dc_buffer_print(qml, "\" label=\"%s", *category.prefix ? category.prefix : "to elsewhere");
    dc_buffer_add_xml(qml, category.name);
    dc_buffer_print(qml, "\"/>\n");
}

static void write_symbol(struct dc_text_buffer *qml, size_t number, struct category category,
                         bool is_region)
{
    char line[32], fill[32];
    for (int i = 0; i < 2; i++)
        (void)CPLsnprintf(i ? fill : line, sizeof line, "%d,%d,%d,%d", (int)(category.rgb >> 16),
                          (int)(category.rgb >> 8 & 255), (int)(category.rgb & 255),
                          i && is_region ? 30 : 255);
    dc_buffer_print(qml,
                    "<symbol type=\"%s\" name=\"%d\" alpha=\"1\">\n"
                    "<layer class=\"%s\" enabled=\"1\" pass=\"0\" locked=\"0\">\n",
                    is_region ? "fill" : "marker", (int)number,
                    is_region ? "SimpleFill" : "SimpleMarker");
    dc_style_write_properties(qml, (const char *const[][2]){{"color", fill},
                                                            {"outline_color", line},
                                                            {"outline_width", "0.4"},
                                                            {is_region ? NULL : "size", "1.8"},
                                                            {"name", category.marker},
                                                            {NULL, NULL}});
    dc_buffer_print(qml, "</layer></symbol>\n");
}

static void write_region_labels(struct dc_text_buffer *qml)
{
    dc_buffer_print(qml, "<labeling type=\"simple\"><settings>\n"
                         "<text-style isExpression=\"1\" fontSize=\"10\" fieldName=\"");
    dc_buffer_add_xml(qml, "name || coalesce(': ' || round(100 * share) || ' %', '')");
    dc_buffer_print(qml, "\"><text-buffer bufferDraw=\"1\" bufferSize=\"0.8\" "
                         "bufferColor=\"255,255,255,255\"/></text-style>\n"
                         "<placement placement=\"4\"/><rendering drawLabels=\"1\"/>\n"
                         "</settings></labeling>\n");
}

void dc_journey_style_write(const struct dc_journey_content *content, enum dc_layer layer,
                            struct dc_text_buffer *qml)
{
    const struct dc_journeys *journeys = content->journeys;
    bool is_region = layer == DC_LAYER_REGIONS;
    struct dc_coloured_destinations coloured = dc_destinations_colour(journeys);
    struct category categories[DC_DESTINATION_COLOURS + 3];
    size_t count = 0;
    for (size_t i = 0; i < coloured.count; i++)
        categories[count++] = (struct category){
            "to ", journeys->destinations[coloured.numbers[i]].name, coloured.rgb[i], "circle"};
    categories[count++] = (struct category){"", "", DC_MINOR_DESTINATION_RGB, "circle"};
    if (!is_region) {
        categories[count++] = (struct category){"lost", "", DC_NOT_ARRIVED_RGB, "cross2"};
        categories[count++] = (struct category){"expired", "", DC_NOT_ARRIVED_RGB, "square"};
    } else if (content->region_count > journeys->destination_count) {
        categories[count++] = (struct category){"from", "", DC_ORIGIN_RGB, ""};
    }

    dc_buffer_print(qml, "<renderer-v2 type=\"categorizedSymbol\" attr=\"");
    dc_buffer_add_xml(qml, is_region ? "if(role = 'to', 'to ' || name, role)"
                                     : "if(fate = 'arrived', 'to ' || dest, fate)");
    dc_buffer_print(qml, "\">\n<categories>\n");
    for (size_t i = 0; i < count; i++)
        write_category(qml, i, categories[i]);
    dc_buffer_print(qml, "</categories>\n<symbols>\n");
    for (size_t i = 0; i < count; i++)
        write_symbol(qml, i, categories[i], is_region);
    dc_buffer_print(qml, "</symbols>\n</renderer-v2>\n");
    if (is_region)
        write_region_labels(qml);
}
