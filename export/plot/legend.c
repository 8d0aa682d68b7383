/* What goes under a map: the key to its symbols, a chart, and the data's credit. */
#include "export/plot/parts.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

#define HEIGHT 172
#define SCATTER_SIZE 220
#define CURVE_WIDTH 400
#define CURVE_POINTS 400
#define CURVE_RGB 0x1B068DU

void dc_draw_class(struct dc_canvas *canvas, struct dc_xy at, double width, uint32_t rgb,
                   double least)
{
    dc_canvas_box(canvas, (struct dc_box){at.x, at.y, width, 13}, DC_FILL(rgb));
    dc_canvas_print(canvas, (struct dc_xy){at.x, at.y + 28}, DC_LABEL_FONT(DC_ANCHOR_MIDDLE), "%g",
                    least);
}

static void draw_classes(struct dc_canvas *canvas, struct dc_xy at,
                         const struct dc_symbology *symbology)
{
    static const char *const headings[] = {[DC_BY_DRIFT] =
                                               "Drift: path length over median travel time (m/s)",
                                           [DC_BY_AGE] = "Median age on entering the path (days)",
                                           [DC_BY_FLOW] = "Mean flow along the line (m/s)"};
    dc_canvas_print(canvas, at, DC_HEADING_FONT(DC_ANCHOR_START), "%s", headings[symbology->by]);
    double width = 330 / (double)symbology->class_count;
    for (size_t i = 0; i < symbology->class_count; i++)
        dc_draw_class(canvas, (struct dc_xy){at.x + (double)i * width, at.y + 11}, width,
                      symbology->class_rgb[i], i == 0 ? 0 : symbology->breaks[i - 1]);
}

/* Writes the words beside a symbol at `at`, and moves on to the next line. */
static void explain(struct dc_canvas *canvas, struct dc_xy *at, const char *words)
{
    dc_canvas_print(canvas, (struct dc_xy){at->x + 36, at->y + 4}, DC_LABEL_FONT(DC_ANCHOR_START),
                    "%s", words);
    at->y += 18;
}

static void draw_sample(struct dc_canvas *canvas, struct dc_xy at, struct dc_paint paint)
{
    dc_canvas_line(canvas, at, (struct dc_xy){at.x + 28, at.y}, paint);
}

static void draw_widths(struct dc_canvas *canvas, struct dc_xy at,
                        const struct dc_symbology *symbology)
{
    dc_canvas_print(canvas, at, DC_HEADING_FONT(DC_ANCHOR_START), "Drifters on the path");
    for (size_t i = 0; i < symbology->sample_count; i++) {
        at.y += 18;
        int64_t drifters = symbology->sample_drifters[i];
        draw_sample(canvas, at,
                    DC_STROKE(DC_INK, dc_path_width(symbology,
                                                    dc_symbology_width(symbology, 0, drifters))));
        dc_canvas_print(canvas, (struct dc_xy){at.x + 36, at.y + 4}, DC_LABEL_FONT(DC_ANCHOR_START),
                        "%d%s", (int)drifters,
                        drifters >= symbology->widest_drifters ? " or more" : "");
    }
}

/* Returns where the next line goes. */
static struct dc_xy draw_other_symbols(struct dc_canvas *canvas, struct dc_xy at,
                                       const struct dc_symbology *symbology,
                                       const struct dc_map_content *content)
{
    if (dc_map_group_count(content) == 0) {
        draw_sample(canvas, at, DC_STROKE(DC_FAINT_RGB, 1));
        explain(canvas, &at, "Tracks, darker where there are more");
    }
    if (symbology->has_differing) {
        draw_sample(canvas, at, DC_DIFFERS_PAINT);
        explain(canvas, &at, "The flow differs between the groups");
    }
    if (symbology->has_untested) {
        draw_sample(canvas, at, (struct dc_paint){DC_NO_PAINT, DC_INK, 1.5, DC_UNTESTED_DASH});
        explain(canvas, &at, "Untested: where these drifters went, and no evidence of a current");
    }
    if (symbology->patch_count > 0 && !dc_map_has_currents(content)) {
        dc_draw_patch(canvas, symbology, (struct dc_xy){at.x + 14, at.y});
        explain(canvas, &at, "Patch: a center less than the radius across");
    }
    if (symbology->has_unknown) {
        draw_sample(canvas, at, DC_STROKE(DC_UNKNOWN_RGB, 1.5));
        explain(canvas, &at,
                symbology->by == DC_BY_AGE    ? "Path of unknown age"
                : symbology->by == DC_BY_FLOW ? "Too few drifters to tell the flow"
                                              : "Path of unknown drift");
    }
    return at;
}

/* A chart of shares, from 0 to `top_share`, against a number from 0 to `most`. */
struct chart {
    struct dc_box box;
    double most, top_share;
};

static struct dc_xy chart_point(struct chart chart, double number, double share)
{
    return (struct dc_xy){chart.box.x + chart.box.width * number / chart.most,
                          chart.box.y + chart.box.height * (1 - share / chart.top_share)};
}

static struct chart draw_axes(struct dc_canvas *canvas, struct dc_xy at, double share, double most,
                              double least_step)
{
    struct dc_box box = {at.x + 44, at.y + 15, CURVE_WIDTH - 44, 88};
    double percent_shown = fmin(fmax(100 * share, 0.01), 100);
    double percent_step = dc_round_step(percent_shown / 5);
    double top_percent = percent_step * ceil(percent_shown / percent_step);
    double right = box.x + box.width, bottom = box.y + box.height;
    for (long i = 0; i <= lround(top_percent / percent_step); i++) {
        double percent = (double)i * percent_step, y = bottom - box.height * percent / top_percent;
        dc_canvas_line(canvas, (struct dc_xy){box.x, y}, (struct dc_xy){right, y},
                       DC_STROKE(i == 0 ? DC_SOFT_INK : DC_RULE_RGB, 0.7));
        dc_canvas_print(canvas, (struct dc_xy){box.x - 6, y + 4}, DC_LABEL_FONT(DC_ANCHOR_END),
                        "%g %%", percent);
    }
    double step = dc_round_step(fmax(most / 7, least_step));
    for (int i = 0; i * step <= most; i++) {
        double x = box.x + box.width * i * step / most;
        dc_canvas_line(canvas, (struct dc_xy){x, bottom}, (struct dc_xy){x, bottom + 4},
                       DC_STROKE(DC_SOFT_INK, 0.7));
        dc_canvas_print(canvas, (struct dc_xy){x, bottom + 16}, DC_LABEL_FONT(DC_ANCHOR_MIDDLE),
                        "%.10g", i * step);
    }
    return (struct chart){box, most, top_percent / 100};
}

static void draw_coverage(struct dc_canvas *canvas, struct dc_xy at,
                          const struct dc_map_content *content)
{
    size_t count = content->center_count, steps = DC_MIN(count, CURVE_POINTS);
    dc_canvas_print(canvas, at, DC_HEADING_FONT(DC_ANCHOR_START),
                    "Track length covered, by number of centers");
    struct chart chart =
        draw_axes(canvas, at, content->centers[count - 1].cum_frac, (double)count, 1);
    struct dc_xy points[CURVE_POINTS + 1] = {chart_point(chart, 0, 0)};
    for (size_t i = 1; i <= steps; i++) {
        size_t centers = i * count / steps;
        points[i] =
            chart_point(chart, (double)centers, fmax(content->centers[centers - 1].cum_frac, 0));
    }
    canvas->format->path(canvas, points, steps + 1, DC_STROKE(CURVE_RGB, 1.8));
    dc_canvas_dot(canvas, points[steps], 3, DC_FILL(CURVE_RGB));
}

/* The age of the last arrival, or 0 if there are no shares to draw. */
static double last_arrival_days(const struct dc_journeys *journeys)
{
    for (size_t i = journeys->has_shares ? journeys->count : 0; i-- > 0;)
        if (dc_outcome_is_arrival(&journeys->outcomes[i]))
            return journeys->outcomes[i].days;
    return 0;
}

static void draw_arrivals(struct dc_canvas *canvas, struct dc_xy at,
                          const struct dc_journeys *journeys, double last_days)
{
    struct dc_coloured_destinations coloured = dc_destinations_colour(journeys);
    double greatest = 0;
    for (size_t d = 0; d < coloured.count; d++)
        greatest = fmax(greatest, journeys->destinations[coloured.numbers[d]].share);
    dc_canvas_print(canvas, at, DC_HEADING_FONT(DC_ANCHOR_START),
                    "Corrected share arrived, by days under way");
    struct chart chart = draw_axes(canvas, at, greatest, last_days, 0);
    for (size_t d = coloured.count; d-- > 0;) {
        struct dc_xy points[CURVE_POINTS + 1];
        const struct dc_outcome *next = journeys->outcomes, *end = next + journeys->count;
        double share = 0;
        for (size_t i = 0; i <= CURVE_POINTS; i++) {
            double days = last_days * ((double)i / CURVE_POINTS);
            for (; next < end && next->days <= days; next++)
                share += next->end == coloured.numbers[d] ? next->weight : 0;
            points[i] = chart_point(chart, days, share);
        }
        canvas->format->path(canvas, points, CURVE_POINTS + 1, DC_STROKE(coloured.rgb[d], 1.8));
    }
}

/* Each center's flow in the second group against that in the first, with their bounds. */
static void draw_scatter(struct dc_canvas *canvas, struct dc_xy at,
                         const struct dc_map_content *content)
{
    const struct dc_group_flow *flows = content->currents->group_flows;
    double least = 0, most = 1e-6;
    for (size_t i = 0; i < 2 * content->center_count; i++) {
        least = fmin(least, flows[i].flow.flow_ms);
        most = fmax(most, flows[i].flow.flow_ms);
    }
    double step = dc_round_step((most - least) / 5);
    long first = lround(floor(1.1 * least / step)), last = lround(ceil(1.1 * most / step));
    double scale = SCATTER_SIZE / (step * (double)(last - first));
    struct dc_box box = {at.x + 44, at.y + 15, SCATTER_SIZE, SCATTER_SIZE};
    double right = box.x + box.width, bottom = box.y + box.height;
    struct dc_xy zero = {box.x - (double)first * step * scale,
                         bottom + (double)first * step * scale};
    dc_canvas_print(canvas, at, DC_HEADING_FONT(DC_ANCHOR_START), "Flow (m/s): %.36s",
                    flows[1].group_name);
    dc_canvas_print(canvas, (struct dc_xy){box.x, bottom + 33}, DC_HEADING_FONT(DC_ANCHOR_START),
                    "against %.36s", flows[0].group_name);
    for (long i = first; i <= last; i++) {
        double value = (double)i * step, x = zero.x + value * scale, y = zero.y - value * scale;
        struct dc_paint rule = DC_STROKE(i == 0 ? DC_SOFT_INK : DC_RULE_RGB, 0.7);
        dc_canvas_line(canvas, (struct dc_xy){x, box.y}, (struct dc_xy){x, bottom}, rule);
        dc_canvas_line(canvas, (struct dc_xy){box.x, y}, (struct dc_xy){right, y}, rule);
        dc_canvas_print(canvas, (struct dc_xy){x, bottom + 15}, DC_LABEL_FONT(DC_ANCHOR_MIDDLE),
                        "%g", value);
        dc_canvas_print(canvas, (struct dc_xy){box.x - 6, y + 4}, DC_LABEL_FONT(DC_ANCHOR_END),
                        "%g", value);
    }
    dc_canvas_line(canvas, (struct dc_xy){box.x, bottom}, (struct dc_xy){right, box.y},
                   DC_STROKE(DC_SOFT_INK, 0.7));
    canvas->format->clip(canvas, box);
    for (size_t i = 0; i < content->center_count; i++) {
        const struct dc_flow *a = &flows[2 * i].flow, *b = &flows[2 * i + 1].flow;
        if (!isfinite(a->flow_low + b->flow_low))
            continue;
        struct dc_xy dot = {zero.x + a->flow_ms * scale, zero.y - b->flow_ms * scale};
        bool differs = content->centers[i].flow.differs == 1;
        struct dc_paint bar = DC_STROKE(differs ? DC_PATCH_RGB : DC_FAINT_RGB, 0.6);
        double across = fmin((a->flow_high - a->flow_ms) * scale, SCATTER_SIZE),
               up = fmin((b->flow_high - b->flow_ms) * scale, SCATTER_SIZE);
        dc_canvas_line(canvas, (struct dc_xy){dot.x - across, dot.y},
                       (struct dc_xy){dot.x + across, dot.y}, bar);
        dc_canvas_line(canvas, (struct dc_xy){dot.x, dot.y - up}, (struct dc_xy){dot.x, dot.y + up},
                       bar);
        dc_canvas_dot(canvas, dot, 2.2, DC_FILL(differs ? DC_PATCH_RGB : DC_SOFT_INK));
    }
    canvas->format->unclip(canvas);
}

/* It takes two lines at most, since the whole citation is in the result's `run` table. */
static void draw_credit(struct dc_canvas *canvas, struct dc_xy at, double width, const char *text)
{
    const struct dc_font font = DC_CREDIT_FONT;
    size_t fitting = (size_t)(width / dc_text_width("n", font.size));
    for (int line = 0; line < 2 && *text; line++) {
        size_t length = strnlen(text, fitting);
        while (length > fitting / 2 && text[length] && text[length] != ' ')
            length--;
        dc_canvas_print(canvas, at, font, "%.*s%s", (int)length, text,
                        line == 1 && text[length] ? " …" : "");
        text += length + (text[length] == ' ');
        at.y += 12;
    }
}

double dc_legend_height(const struct dc_map_content *content)
{
    return HEIGHT + (dc_map_group_count(content) == 2 ? SCATTER_SIZE - 70 : 0) +
           (content->journeys ? dc_draw_journey_key(NULL, (struct dc_xy){0, 0}, content->journeys)
                              : 0);
}

void dc_legend_draw(struct dc_canvas *canvas, struct dc_box box,
                    const struct dc_map_content *content, const struct dc_symbology *symbology)
{
    double y = box.y + 12;
    if (symbology->path_count > 0)
        draw_classes(canvas, (struct dc_xy){box.x, y}, symbology);
    if (symbology->path_count > 0 && symbology->by != DC_BY_FLOW)
        draw_widths(canvas, (struct dc_xy){box.x + 430, y}, symbology);
    struct dc_xy below = draw_other_symbols(
        canvas, (struct dc_xy){box.x, symbology->path_count > 0 ? y + 68 : y}, symbology, content);
    struct dc_xy chart_at = {box.x + box.width - CURVE_WIDTH, y};
    double last_days = content->journeys ? last_arrival_days(content->journeys->journeys) : 0;
    if (dc_map_group_count(content) == 2 && content->center_count > 0)
        draw_scatter(canvas, chart_at, content);
    else if (content->journeys && last_days > 0)
        draw_arrivals(canvas, chart_at, content->journeys->journeys, last_days);
    else if (content->center_count > 0 && !dc_map_has_currents(content))
        draw_coverage(canvas, chart_at, content);
    if (content->journeys)
        (void)dc_draw_journey_key(canvas, below, content->journeys);
    if (content->credit)
        draw_credit(canvas, (struct dc_xy){box.x, box.y + box.height - 20}, box.width,
                    content->credit);
}
