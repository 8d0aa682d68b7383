#include "export/style/qgis_style.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <cpl_string.h>
#include <string.h>

/* Sizes and colours were chosen by eye. */
#define FULL_WIDTH_MM 1.1
#define ARROW_BASE_MM 1.6 /* an arrowhead's size is this, plus ARROW_WIDTHS of its line */
#define ARROW_WIDTHS 2.2
#define LEGEND_RGB 0x505050U

/* GDAL's snprintf writes a decimal point in every locale. */
#define SET_TEXT(text, ...) (void)CPLsnprintf((text), sizeof(text), __VA_ARGS__)

struct symbol {
    enum {
        PLAIN_LINE,
        ARROW,
        DOT
    } shape;
    uint32_t rgb;
    double size_mm;
    const char *size_expression, *colour_expression; /* or NULL */
    const char *head_condition; /* or NULL, for an arrowhead on every feature */
    bool is_dashed;
};

/* A line of the legend, and the features that it draws. */
struct rule {
    char label[96], filter[200];
    struct symbol symbol;
};

struct rules {
    /* Each class and the unknown one, tested and untested; one for differences, one for patches,
     * and three for widths. */
    struct rule items[2 * (DC_MAX_CLASSES + 1) + 5];
    size_t count;
    char width_expression[160], head_condition[160];
    const struct dc_currents *groups; /* or NULL: each of these has all the rules under its name */
    const char *order;                /* or NULL: the field whose lowest value goes on top */
};

/* QGIS reads <prop> up to version 3.16, and <Option> from then on. */
void dc_qml_open_layer(struct dc_text_buffer *qml, const char *class,
                       const char *const (*properties)[2])
{
    dc_buffer_print(qml, "<layer class=\"%s\" enabled=\"1\" pass=\"0\" locked=\"0\">\n", class);
    dc_buffer_print(qml, "<Option type=\"Map\">");
    for (size_t i = 0; properties[i][0]; i++)
        dc_buffer_print(qml, "<Option type=\"QString\" name=\"%s\" value=\"%s\"/>",
                        properties[i][0], properties[i][1]);
    dc_buffer_print(qml, "</Option>\n");
    for (size_t i = 0; properties[i][0]; i++)
        dc_buffer_print(qml, "<prop k=\"%s\" v=\"%s\"/>", properties[i][0], properties[i][1]);
}

struct dc_qml_value dc_qml_colour(uint32_t rgb, int opacity)
{
    struct dc_qml_value colour;
    SET_TEXT(colour.text, "%d,%d,%d,%d", (int)(rgb >> 16), (int)(rgb >> 8 & 255), (int)(rgb & 255),
             opacity);
    return colour;
}

struct dc_qml_value dc_qml_size(double size_mm)
{
    struct dc_qml_value size;
    SET_TEXT(size.text, "%.3g", size_mm);
    return size;
}

void dc_qml_add_plain_name(struct dc_text_buffer *qml, const char *name, bool is_in_expression)
{
    name += strspn(name, " ");
    while (name[strspn(name, " ")]) {
        uint32_t code;
        char character[5] = "?";
        size_t length = dc_utf8_decode(name, SIZE_MAX, &code);
        if (length > 0 && code >= ' ' && (code < 0xFFFD || code > 0xFFFF))
            memcpy(character, name, length);
        if (is_in_expression && (*character == '\'' || *character == '\\'))
            character[1] = *character;
        dc_buffer_add_xml(qml, character);
        name += DC_MAX(length, 1);
    }
}

static void write_expression(struct dc_text_buffer *qml, const char *property,
                             const char *expression)
{
    dc_buffer_print(qml,
                    "<data_defined_properties><Option type=\"Map\">"
                    "<Option type=\"Map\" name=\"properties\"><Option type=\"Map\" name=\"%s\">"
                    "<Option type=\"bool\" name=\"active\" value=\"true\"/>"
                    "<Option type=\"int\" name=\"type\" value=\"3\"/>"
                    "<Option type=\"QString\" name=\"expression\" value=\"",
                    property);
    dc_buffer_add_xml(qml, expression);
    dc_buffer_print(qml, "\"/></Option></Option>"
                         "<Option type=\"QString\" name=\"type\" value=\"collection\"/>"
                         "</Option></data_defined_properties>\n");
}

static void write_line(struct dc_text_buffer *qml, const struct symbol *symbol, const char *colour)
{
    struct dc_qml_value width = dc_qml_size(symbol->size_mm);
    dc_qml_open_layer(
        qml, "SimpleLine",
        DC_PROPERTIES({"line_color", colour}, {"line_width", width.text}, {"line_width_unit", "MM"},
                      {"use_custom_dash", symbol->is_dashed ? "1" : "0"}, {"customdash", "1;0.8"},
                      {"capstyle", symbol->is_dashed ? "flat" : "round"}, {"joinstyle", "round"}));
    if (symbol->size_expression)
        write_expression(qml, "outlineWidth", symbol->size_expression);
    else if (symbol->colour_expression)
        write_expression(qml, "outlineColor", symbol->colour_expression);
    dc_buffer_print(qml, "</layer>\n");
}

static void write_marker(struct dc_text_buffer *qml, size_t number, const struct symbol *symbol,
                         const char *colour)
{
    bool is_dot = symbol->shape == DOT;
    struct dc_qml_value size =
        dc_qml_size(is_dot ? symbol->size_mm : ARROW_BASE_MM + ARROW_WIDTHS * symbol->size_mm);
    dc_qml_open_layer(qml, "MarkerLine",
                      DC_PROPERTIES({"placement", is_dot ? "centralpoint" : "lastvertex"},
                                    {"rotate", is_dot ? "0" : "1"}, {"average_angle_length", "3"}));
    dc_buffer_print(qml, "<symbol type=\"marker\" name=\"@%d@%d\" alpha=\"1\">\n", (int)number,
                    is_dot ? 0 : 1);
    dc_qml_open_layer(qml, "SimpleMarker",
                      DC_PROPERTIES({"name", is_dot ? "circle" : "filled_arrowhead"},
                                    {"offset", is_dot ? "0,0" : "0.8,0"}, {"color", colour},
                                    {"outline_color", is_dot ? "255,255,255,255" : colour},
                                    {"outline_width", is_dot ? "0.15" : "0.1"},
                                    {"joinstyle", "round"}, {"size", size.text},
                                    {"size_unit", "MM"}));
    if (symbol->size_expression) {
        char expression[256];
        SET_TEXT(expression, "%g + %g * (%s)", ARROW_BASE_MM, ARROW_WIDTHS,
                 symbol->size_expression);
        write_expression(qml, "size", expression);
    } else if (symbol->head_condition) {
        write_expression(qml, "enabled", symbol->head_condition);
    }
    dc_buffer_print(qml, "</layer></symbol></layer>\n");
}

static void write_symbol(struct dc_text_buffer *qml, size_t number, const struct symbol *symbol)
{
    struct dc_qml_value colour = dc_qml_colour(symbol->rgb, 255);
    /* Clipping would put an arrowhead wherever a path leaves the view. */
    dc_buffer_print(qml, "<symbol type=\"line\" name=\"%d\" alpha=\"1\" clip_to_extent=\"%d\">\n",
                    (int)number, symbol->shape == PLAIN_LINE);
    if (symbol->shape != DOT)
        write_line(qml, symbol, colour.text);
    if (symbol->shape != PLAIN_LINE)
        write_marker(qml, number, symbol, colour.text);
    dc_buffer_print(qml, "</symbol>\n");
}

static void write_rules(struct dc_text_buffer *qml, const struct rules *rules, size_t first)
{
    for (size_t i = 0; i < rules->count; i++) {
        dc_buffer_print(qml, "<rule key=\"rule%d\" symbol=\"%d\" label=\"", (int)(first + i),
                        (int)(first + i));
        dc_buffer_add_xml(qml, rules->items[i].label);
        dc_buffer_print(qml, "\" filter=\"");
        dc_buffer_add_xml(qml, rules->items[i].filter);
        dc_buffer_print(qml, "\"/>\n");
    }
}

static void write_renderer(struct dc_text_buffer *qml, const struct rules *rules)
{
    size_t groups = rules->groups ? rules->groups->group_count : 0;
    dc_buffer_print(qml,
                    "<renderer-v2 type=\"RuleRenderer\" symbollevels=\"0\" enableorderby=\"%d\">\n"
                    "<rules key=\"root\">\n",
                    rules->order != NULL);
    if (groups == 0)
        write_rules(qml, rules, 0);
    for (size_t group = 0; group < groups; group++) {
        dc_buffer_print(qml, "<rule key=\"group%d\" label=\"", (int)group);
        dc_qml_add_plain_name(qml, rules->groups->group_names[group], false);
        dc_buffer_print(qml, "\" filter=\"");
        dc_buffer_add_xml(qml, DC_PLAIN_NAME("group_name") " = '");
        dc_qml_add_plain_name(qml, rules->groups->group_names[group], true);
        dc_buffer_print(qml, "'\">\n");
        write_rules(qml, rules, group * rules->count);
        dc_buffer_print(qml, "</rule>\n");
    }
    dc_buffer_print(qml, "</rules>\n<symbols>\n");
    for (size_t i = 0; i < DC_MAX(groups, 1) * rules->count; i++)
        write_symbol(qml, i, &rules->items[i % rules->count].symbol);
    dc_buffer_print(qml, "</symbols>\n");
    if (rules->order)
        dc_buffer_print(qml,
                        "<orderby><orderByClause asc=\"0\" nullsFirst=\"1\">%s"
                        "</orderByClause></orderby>\n",
                        rules->order);
    dc_buffer_print(qml, "</renderer-v2>\n");
}

static struct rule *add_rule(struct rules *rules, struct symbol symbol)
{
    struct rule *rule = &rules->items[rules->count++];
    *rule = (struct rule){.symbol = symbol};
    return rule;
}

#define IS_PATH "coalesce(kind, '') <> 'patch'" /* true too of a line that the user adds */

/* `condition` ends in " AND ", or is empty. The class after the last is that of no value. */
static void describe_class(struct rule *rule, const struct dc_symbology *symbology, size_t number,
                           const char *condition)
{
    static const struct {
        const char *field, *word, *unit, *more;
    } measures[] = {[DC_BY_DRIFT] = {"drift_ms", "Drift", "m/s", "faster"},
                    [DC_BY_AGE] = {"age_days", "Age", "days", "more"},
                    [DC_BY_FLOW] = {"flow_ms", "Flow", "m/s", "faster"}};
    const char *field = measures[symbology->by].field, *word = measures[symbology->by].word,
               *unit = measures[symbology->by].unit,
               *mark = rule->symbol.is_dashed ? ", untested" : "";
    double low =
        number == 0 || number == symbology->class_count ? 0 : symbology->breaks[number - 1];
    if (number == symbology->class_count) {
        SET_TEXT(rule->label, "%s unknown%s", word, mark);
        SET_TEXT(rule->filter, "%s%s IS NULL", condition, field);
    } else if (number + 1 == symbology->class_count) {
        SET_TEXT(rule->label, "%s %g %s or %s%s", word, low, unit, measures[symbology->by].more,
                 mark);
        SET_TEXT(rule->filter, "%s%s >= %g", condition, field, low);
    } else if (number == 0 && symbology->by == DC_BY_FLOW) {
        SET_TEXT(rule->label, "%s under %g %s%s", word, symbology->breaks[0], unit, mark);
        SET_TEXT(rule->filter, "%s%s < %g", condition, field, symbology->breaks[0]);
    } else {
        double high = symbology->breaks[number];
        SET_TEXT(rule->label, "%s %g to %g %s%s", word, low, high, unit, mark);
        SET_TEXT(rule->filter, "%s%s >= %g AND %s < %g", condition, field, low, field, high);
    }
}

static void add_class_rules(struct rules *rules, const struct dc_symbology *symbology,
                            struct symbol symbol, const char *condition)
{
    for (int untested = symbology->has_untested && !symbology->has_tested;
         untested <= symbology->has_untested; untested++) {
        char both[96];
        SET_TEXT(both, "%s%s", condition,
                 !symbology->has_untested ? ""
                 : untested               ? "untested = 1 AND "
                                          : "coalesce(untested, 0) = 0 AND ");
        symbol.is_dashed = untested;
        for (size_t i = 0; i <= symbology->class_count; i++) {
            double value = i == symbology->class_count ? NAN
                           : i == 0                    ? 0
                                                       : symbology->breaks[i - 1];
            symbol.rgb = i == symbology->class_count ? DC_UNKNOWN_RGB : symbology->class_rgb[i];
            if (symbology->by == DC_BY_FLOW)
                symbol.size_mm = FULL_WIDTH_MM * dc_symbology_weight(symbology) *
                                 dc_symbology_width(symbology, value, 0);
            describe_class(add_rule(rules, symbol), symbology, i, both);
        }
    }
}

/* The pieces have consecutive ids. Putting a head on every so many gives one for each 25 mm of the
 * map. */
static void add_current_rules(struct rules *rules, const struct dc_style *style)
{
    SET_TEXT(rules->head_condition, "$id %% max(round(coalesce(@map_scale, 0) / %.3g), 1) = 0",
             style->radius_km * 1e6 / 25);
    add_class_rules(rules, &style->symbology,
                    (struct symbol){ARROW, .size_mm = 0.6, .head_condition = rules->head_condition},
                    "");
    rules->groups = style->currents;
    rules->order = "current_id";
}

/* Beside currents, the centers lie on the same lines, and need no arrowheads of their own. */
static void add_center_rules(struct rules *rules, const struct dc_style *style)
{
    const struct dc_symbology *symbology = &style->symbology;
    double full_mm = FULL_WIDTH_MM * dc_symbology_weight(symbology);
    struct symbol path = {dc_has_layer(style->layers, DC_LAYER_CURRENTS) ? PLAIN_LINE : ARROW,
                          .size_mm = 0.6};
    struct rule *rule = NULL;
    if (dc_has_layer(style->layers, DC_LAYER_GROUPS)) {
        rule = add_rule(rules, (struct symbol){.rgb = DC_DIFFERS_RGB, .size_mm = 3});
        SET_TEXT(rule->label, "The flow differs between the groups");
        SET_TEXT(rule->filter, "differs = 1");
    }
    if (symbology->by != DC_BY_FLOW) {
        SET_TEXT(rules->width_expression,
                 "%.3g + %.3g * sqrt(min(coalesce(n_drifters, 0) / %d, 1))",
                 full_mm * DC_LEAST_WIDTH, full_mm * (1 - DC_LEAST_WIDTH),
                 (int)symbology->widest_drifters);
        path.size_expression = rules->width_expression;
    }
    rules->order = "center_id";
    /* A group that is switched off must not show through here. */
    if (dc_has_layer(style->layers, DC_LAYER_GROUPS) && path.shape == PLAIN_LINE) {
        SET_TEXT(add_rule(rules, (struct symbol){.rgb = DC_FAINT_RGB, .size_mm = 0.15})->label,
                 "Center");
        return;
    }
    add_class_rules(rules, symbology, path, IS_PATH " AND ");
    rule = add_rule(rules, (struct symbol){.shape = DOT, .rgb = DC_PATCH_RGB, .size_mm = 1.6});
    SET_TEXT(rule->label, "Patch, under %.4g km across", style->radius_km);
    SET_TEXT(rule->filter, "kind = 'patch'");
    /* QGIS has no legend for a line's computed width, so these rules draw nothing but explain it.
     */
    for (size_t i = 0; i < symbology->sample_count; i++) {
        int64_t drifters = symbology->sample_drifters[i];
        double width_mm = full_mm * dc_symbology_width(symbology, 0, drifters);
        rule = add_rule(rules, (struct symbol){.rgb = LEGEND_RGB, .size_mm = width_mm});
        SET_TEXT(rule->label, "Width: %d drifter%s%s", (int)drifters, drifters == 1 ? "" : "s",
                 drifters >= symbology->widest_drifters ? " or more" : "");
        SET_TEXT(rule->filter, "1 = 0");
    }
}

static void add_track_rule(struct rules *rules, const struct dc_style *style, enum dc_layer layer)
{
    double width_mm = style->has_few_subtrajectories ? 0.24 : 0.15;
    struct rule *rule = add_rule(rules, (struct symbol){.rgb = 0x808080, .size_mm = width_mm});
    if (layer == DC_LAYER_UNCOVERED) {
        SET_TEXT(rule->label, "Track that no center covers");
        return;
    }
    SET_TEXT(rule->label, "Track, coloured by its center");
    /* Steps of the golden angle keep the hues of consecutive centers apart. */
    rule->symbol.colour_expression = "color_hsl((center_id * 137.508) % 360, 55, 50)";
}

static void write_time(struct dc_text_buffer *qml, const struct dc_style *style)
{
    /* Mode 2 takes the start and the end from fields, mode 4 from expressions. The slider compares
     * clock times without a zone, so the final Z would shift them by the user's offset. */
    dc_buffer_print(qml,
                    "<temporal enabled=\"1\" mode=\"%d\" startField=\"t_start\" endField=\"t_end\" "
                    "startExpression=\"to_datetime(left(t_start, 19))\" "
                    "endExpression=\"to_datetime(left(t_end, 19))\" "
                    "accumulate=\"0\" limitMode=\"1\"/>\n",
                    style->times_are_text ? 4 : 2);
}

static void write_aliases(struct dc_text_buffer *qml, const struct dc_layer_schema *schema)
{
    dc_buffer_print(qml, "<aliases>\n");
    for (size_t i = 0; i < schema->field_count; i++) {
        dc_buffer_print(qml, "<alias index=\"%d\" field=\"", (int)i);
        dc_qml_add_plain_name(qml, schema->fields[i].name, false);
        dc_buffer_print(qml, "\" name=\"");
        dc_qml_add_plain_name(qml, schema->fields[i].alias, false);
        dc_buffer_print(qml, "\"/>\n");
    }
    dc_buffer_print(qml, "</aliases>\n");
}

/* QGIS fills in each [% expression %]. `||` gives null if a part is null, and concat skips that. */
#define FLOW_TIP                                                                                   \
    "[% concat('Flow ' || round(flow_ms, 3) || ' m/s', ' (' || round(flow_low, 3) || ' to ' || "   \
    "round(flow_high, 3) || ')', if(untested = 1, ', untested', '')) %]<br>"

static const char CURRENT_TIP[] =
    "<mapTip><![CDATA[<b>Current [% current_id %]</b>, at [% round(km, 1) %] km<br>" FLOW_TIP
    "[% concat(round(width_km, 1) || ' km wide<br>') %]"
    "[% n_drifters %] drifters in [% n_periods %] periods]]></mapTip>\n";

static const char JUNCTION_STYLE[] =
    "<mapTip><![CDATA[<b>Current [% from_id %] [% if(kind = 'fork', 'forks into', 'joins') %] "
    "current [% to_id %]</b><br>[% concat(round(100 * share) || ' % take the branch', ' (' || "
    "round(100 * share_low) || ' to ' || round(100 * share_high) || ')') %]]]></mapTip>\n"
    "<renderer-v2 type=\"singleSymbol\"><symbols><symbol type=\"marker\" name=\"0\" alpha=\"1\">\n";

static const char CENTER_TIP[] =
    "<mapTip><![CDATA[<b>Center [% center_id %]</b><br>"
    "[% concat(n_drifters, ' drifters follow it', ', of ' || n_passing || ' that pass its start', "
    "'; ' || n_against || ' go against it') %]<br>"
    "[% concat(round(length_km), ' km', ' in ' || round(days, 1) || ' days (80 % take ' || "
    "round(days_p10, 1) || ' to ' || round(days_p90, 1) || ')', "
    "': ' || round(drift_ms, 3) || ' m/s') %]<br>" FLOW_TIP
    "[% concat(if(p_value < 0.0001, 'p under 0.0001', 'p = ' || format_number(p_value, 4))) %]"
    "]]></mapTip>\n";

void dc_style_write(const struct dc_style *style, enum dc_layer layer, struct dc_text_buffer *qml)
{
    const struct dc_layer_schema *schema = &style->schemas->layers[layer];
    struct rules rules = {.count = 0};
    /* Simplifying for speed would turn a center's arrowhead and drop the shortest patches. */
    dc_buffer_print(qml,
                    "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
                    "<qgis version=\"3.22.0\" simplifyDrawingHints=\"%d\" simplifyDrawingTol=\"1\" "
                    "labelsEnabled=\"%d\" "
                    "styleCategories=\"Symbology|Labeling|Fields|Rendering|Temporal|MapTips\">\n",
                    layer != DC_LAYER_CENTERS && layer != DC_LAYER_CURRENTS &&
                        layer != DC_LAYER_LINKS,
                    layer == DC_LAYER_REGIONS);
    if (layer == DC_LAYER_CENTERS) {
        add_center_rules(&rules, style);
        write_renderer(qml, &rules);
        dc_buffer_print(qml, "%s", CENTER_TIP);
    } else if (layer == DC_LAYER_CURRENTS) {
        add_current_rules(&rules, style);
        write_renderer(qml, &rules);
        dc_buffer_print(qml, "%s", CURRENT_TIP);
    } else if (layer == DC_LAYER_JUNCTIONS) {
        dc_buffer_print(qml, "%s", JUNCTION_STYLE);
        dc_qml_open_layer(qml, "SimpleMarker",
                          DC_PROPERTIES({"color", "255,255,255,255"},
                                        {"outline_color", "80,80,80,255"}, {"size", "1.2"}));
        dc_buffer_print(qml, "</layer></symbol></symbols></renderer-v2>\n");
    } else if (dc_layer_is_of_journeys(layer)) {
        dc_journey_style_write(style->journeys, layer, qml);
    } else if (schema->shape == DC_SHAPE_LINES) {
        add_track_rule(&rules, style, layer);
        write_renderer(qml, &rules);
        write_time(qml, style);
        dc_buffer_print(qml, "<layerOpacity>%g</layerOpacity>\n",
                        (layer == DC_LAYER_UNCOVERED ? 0.18 : 0.4) +
                            (style->has_few_subtrajectories ? 0.15 : 0));
    }
    write_aliases(qml, schema);
    dc_buffer_print(qml, "<layerGeometryType>%d</layerGeometryType>\n</qgis>\n",
                    (int)schema->shape);
}
