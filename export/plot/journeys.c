/* What a map adds for journeys: the regions, where each journey ended, and their key. */
#include "export/plot/parts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MOST_ENDS 2000 /* more would hide the map */
#define KEY_LINE_HEIGHT 18
#define NAME_CHARACTERS 48

static uint32_t tint(uint32_t rgb)
{
    uint32_t pale = 0;
    for (int shift = 0; shift < 24; shift += 8)
        pale |= (255 - (255 - (rgb >> shift & 255)) / 9) << shift;
    return pale;
}

static uint32_t region_rgb(const struct dc_journey_content *content,
                           const struct dc_coloured_destinations *coloured, size_t region)
{
    return region < content->journeys->destination_count ? dc_destination_rgb(coloured, region)
                                                         : DC_ORIGIN_RGB;
}

static struct dc_line ring_line(const struct dc_polygon *outline, size_t ring)
{
    size_t first = outline->rings[ring].first;
    return (struct dc_line){outline->rings[ring].count, outline->lon_deg + first,
                            outline->lat_deg + first};
}

/* The first destination goes last, since it counts where they overlap. */
void dc_draw_region_tints(struct dc_frame_tracer *tracer, const struct dc_journey_content *content)
{
    struct dc_coloured_destinations coloured = dc_destinations_colour(content->journeys);
    for (size_t region = content->region_count; region-- > 0;) {
        const struct dc_polygon *outline = content->regions[region].outline;
        uint32_t rgb = tint(region_rgb(content, &coloured, region));
        for (size_t ring = 0; ring < outline->ring_count; ring++)
            dc_trace(tracer, ring_line(outline, ring), true, dc_paint_plainly,
                     &DC_FILL(outline->rings[ring].is_hole ? DC_WHITE : rgb));
    }
}

/* Where a ring runs to a pole and along it, there is no border to draw. */
static void draw_outline(struct dc_frame_tracer *tracer, struct dc_line ring, struct dc_paint paint)
{
    for (size_t start = 0, end = 0; start < ring.count; start = ++end) {
        while (end < ring.count && fabs(ring.lat_deg[end]) < 90)
            end++;
        if (end - start >= 2)
            dc_trace(tracer,
                     (struct dc_line){end - start, ring.lon_deg + start, ring.lat_deg + start},
                     false, dc_paint_plainly, &paint);
    }
}

struct end_mark {
    enum dc_fate fate;
    uint32_t rgb;
};

static void paint_end(struct dc_canvas *canvas, struct dc_xy *at, size_t count, const void *context)
{
    (void)count;
    const struct end_mark *mark = context;
    if (mark->fate == DC_FATE_ARRIVED)
        dc_canvas_dot(canvas, *at, 3.2, (struct dc_paint){mark->rgb, DC_WHITE, 0.6, 0});
    else if (mark->fate == DC_FATE_EXPIRED)
        dc_canvas_box(canvas, (struct dc_box){at->x - 2.2, at->y - 2.2, 4.4, 4.4},
                      DC_FILL(mark->rgb));
    for (int side = -3; mark->fate == DC_FATE_LOST && side <= 3; side += 6)
        dc_canvas_line(canvas, (struct dc_xy){at->x - 3, at->y - side},
                       (struct dc_xy){at->x + 3, at->y + side}, DC_STROKE(mark->rgb, 1.2));
}

void dc_draw_outlines_and_ends(struct dc_frame_tracer *tracer,
                               const struct dc_journey_content *content)
{
    const struct dc_journeys *journeys = content->journeys;
    struct dc_coloured_destinations coloured = dc_destinations_colour(journeys);
    for (size_t region = 0; region < content->region_count; region++) {
        const struct dc_polygon *outline = content->regions[region].outline;
        for (size_t ring = 0; ring < outline->ring_count; ring++)
            draw_outline(tracer, ring_line(outline, ring),
                         DC_STROKE(region_rgb(content, &coloured, region),
                                   content->region_count > 100 ? 0.4 : 1.4));
    }
    for (size_t i = 0; journeys->items && journeys->count <= MOST_ENDS && i < journeys->count;
         i++) {
        const struct dc_journey *journey = &journeys->items[i];
        struct end_mark mark = {journey->fate,
                                journey->fate == DC_FATE_ARRIVED
                                    ? dc_destination_rgb(&coloured, journey->destination)
                                    : DC_NOT_ARRIVED_RGB};
        if (dc_journey_is_shown(content, journey))
            dc_trace(tracer, (struct dc_line){1, &journey->lon_deg, &journey->lat_deg}, false,
                     paint_end, &mark);
    }
}

/* Writes one line of the key, if there is a canvas, and moves on to the next. */
static void explain_region(struct dc_canvas *canvas, struct dc_xy *at, uint32_t rgb,
                           const struct dc_region_row *region, const char *figures)
{

    if (canvas) {
        dc_canvas_box(canvas, (struct dc_box){at->x, at->y - 5, 28, 10},
                      (struct dc_paint){tint(rgb), rgb, 1.4, 0});
        dc_canvas_print(canvas, (struct dc_xy){at->x + 36, at->y + 4},
                        DC_LABEL_FONT(DC_ANCHOR_START), "%s %s%s",
                        strcmp(region->role, "to") == 0 ? "To" : "From",
                        dc_shortened(region->figures.name, NAME_CHARACTERS, "…").text, figures);
    }
    at->y += KEY_LINE_HEIGHT;
}

static void explain_end(struct dc_canvas *canvas, struct dc_xy *at, enum dc_fate fate, size_t count)
{
    if (canvas && count > 0) {
        paint_end(canvas, &(struct dc_xy){at->x + 14, at->y}, 1,
                  &(struct end_mark){fate, DC_NOT_ARRIVED_RGB});
        dc_canvas_print(canvas, (struct dc_xy){at->x + 36, at->y + 4},
                        DC_LABEL_FONT(DC_ANCHOR_START), "%.0f %s", (double)count,
                        fate == DC_FATE_LOST ? "lost on the way" : "still under way at the limit");
    }
    at->y += count > 0 ? KEY_LINE_HEIGHT : 0;
}

double dc_draw_journey_key(struct dc_canvas *canvas, struct dc_xy at,
                           const struct dc_journey_content *content)
{
    const struct dc_journeys *journeys = content->journeys;
    struct dc_coloured_destinations coloured = dc_destinations_colour(journeys);
    double top = at.y;
    if (content->region_count > journeys->destination_count)
        explain_region(canvas, &at, DC_ORIGIN_RGB, &content->regions[journeys->destination_count],
                       "");
    for (size_t i = 0; i < coloured.count; i++) {
        const struct dc_region_row *region = &content->regions[coloured.numbers[i]];
        const struct dc_destination *to = &region->figures;
        char days[48] = "", share[128] = "", figures[224];
        if (to->arrived > 0)
            (void)snprintf(days, sizeof days, ", in a median of %.*f days", to->days_p50 < 10,
                           to->days_p50);
        if (journeys->has_shares)
            (void)snprintf(share, sizeof share, ". Corrected share %.0f %% (%.0f to %.0f%s)",
                           100 * to->share, 100 * to->share_low, 100 * to->share_high,
                           journeys->origins->is_one_release ? " for this release" : "");
        if (to->est_p50 >= 0)
            (void)snprintf(share + strlen(share), sizeof share - strlen(share),
                           " and median %.*f days", to->est_p50 < 10, to->est_p50);
        (void)snprintf(figures, sizeof figures, ": %.0f arrived%s%s", (double)to->arrived, days,
                       share);
        explain_region(canvas, &at, coloured.rgb[i], region, figures);
    }
    explain_end(canvas, &at, DC_FATE_LOST, journeys->lost);
    explain_end(canvas, &at, DC_FATE_EXPIRED, journeys->expired);
    return at.y - top;
}
