/* The map of a result: the grey of its tracks, and the page that holds its panels and its legend.
 */
#include "export/plot/parts.h"

#include "base/decimal.h"
#include "base/memory.h"

#include <math.h>
#include <stdatomic.h>

/* The width is a multiple of 144, so that in a PNG each 10° of a whole turn is whole pixels. */
#define MAP_AREA ((struct dc_box){64, 76, 1152, 720})
#define LEGEND_GAP 36
#define PANEL_GAP 64 /* for the labels of the graticule, and a title */

#define CROSSING 64.0 /* what a track adds to a pixel by running through it */
#define TRACK_RGB 0x56616EU
#define GREATEST_OPACITY 0.42
#define SHADES 7       /* few shades look the same and compress far better */
#define CUT_CHOICES 36 /* every 10° */

/* Each cell holds how much track passes through one pixel. Whole numbers are added, so the picture
 * does not depend on the order of the tracks or on the threads. */
struct dc_map {
    struct dc_frame frame;
    int columns, rows;
    atomic_uint cells[];
};

enum dc_status dc_map_create(const double bbox_deg[4], struct dc_line outline, struct dc_map **map)
{
    struct dc_frame frame = dc_frame_tighten(dc_frame_fit(bbox_deg, MAP_AREA), MAP_AREA, outline);
    int columns = (int)lround(frame.box.width * DC_PNG_SCALE);
    int rows = (int)lround(frame.box.height * DC_PNG_SCALE);
    *map = dc_alloc_zero(1, sizeof **map + (size_t)columns * (size_t)rows * sizeof(atomic_uint));
    DC_TRY(DC_ALLOCATED(*map));
    (*map)->frame = frame;
    (*map)->columns = columns;
    (*map)->rows = rows;
    return DC_OK;
}

void dc_map_free(struct dc_map *map)
{
    free(map);
}

static size_t cell_at(const struct dc_map *map, int column, int row)
{
    return (size_t)row * (size_t)map->columns + (size_t)column;
}

static double amount_at(const struct dc_map *map, int column, int row)
{
    return atomic_load_explicit(&map->cells[cell_at(map, column, row)], memory_order_relaxed);
}

/* Shares a length among the four nearest pixels. */
static void deposit(struct dc_map *map, struct dc_xy at, double length)
{
    if (map->frame.is_whole_turn)
        at.x -= map->columns * floor(at.x / map->columns);
    if (!(at.x >= 0 && at.x < map->columns && at.y >= 0 && at.y < map->rows))
        return;
    int column = (int)at.x, row = (int)at.y;
    for (int corner = 0; corner < 4; corner++) {
        int right = corner & 1, down = corner >> 1;
        double share =
            (right ? at.x - column : 1 - (at.x - column)) * (down ? at.y - row : 1 - (at.y - row));
        if (row + down < map->rows)
            atomic_fetch_add_explicit(
                &map->cells[cell_at(map, column + right < map->columns ? column + right : 0,
                                    row + down)],
                (unsigned)(CROSSING * length * share), memory_order_relaxed);
    }
}

/* Places a position among the cells, whose centres are at whole numbers. */
static struct dc_xy locate(const struct dc_map *map, struct dc_position position)
{
    const struct dc_frame *frame = &map->frame;
    if (fabs(position.lon_deg - frame->middle_lon_deg) > 180)
        position.lon_deg += copysign(360, frame->middle_lon_deg);
    struct dc_xy at = dc_frame_place(frame, position);
    return (struct dc_xy){(at.x - frame->box.x) * DC_PNG_SCALE - 0.5,
                          (at.y - frame->box.y) * DC_PNG_SCALE - 0.5};
}

static void add_track(struct dc_map *map, struct dc_line track)
{
    double period = dc_frame_period(&map->frame) * DC_PNG_SCALE;
    double longest = 2.0 * map->columns; /* a longer step is not within the frame */
    struct dc_xy from = locate(map, dc_line_at(track, 0));
    deposit(map, from, 1);
    for (size_t i = 1; i < track.count; i++) {
        struct dc_xy to = locate(map, dc_line_at(track, i));
        double dx = to.x - from.x, dy = to.y - from.y;
        if (period > 0 && fabs(dx) > period / 2)
            dx -= copysign(period, dx);
        /* Most steps are far shorter than a pixel, and are drawn several at a time. */
        if (dx * dx + dy * dy < 0.5)
            continue;
        double length = sqrt(dx * dx + dy * dy);
        int pieces = length < longest ? (int)length + 1 : 0;
        for (int piece = 0; piece < pieces; piece++) {
            double share = (piece + 0.5) / pieces;
            deposit(map, (struct dc_xy){from.x + share * dx, from.y + share * dy}, length / pieces);
        }
        from = to;
    }
}

void dc_map_add_drifter(struct dc_map *map, const struct dc_drifter *drifter)
{
    for (size_t i = 0; i < drifter->track_count; i++) {
        struct dc_track track = drifter->tracks[i];
        add_track(map, (struct dc_line){track.fix_count, drifter->lon_deg + track.first_fix,
                                        drifter->lat_deg + track.first_fix});
    }
}

/* Sums the track in the band of longitude round each possible cut. The map stretches what is near a
 * pole, so that counts less. */
static void sum_bands(const struct dc_map *map, double bands[CUT_CHOICES])
{
    const struct dc_frame *frame = &map->frame;
    int spacing = map->columns / CUT_CHOICES;
    for (int row = 0; row < map->rows; row++) {
        double lat_deg = (frame->origin_y - frame->box.y - row / DC_PNG_SCALE) / frame->lat_scale;
        double narrowing = cos(lat_deg * DC_RADIANS_PER_DEGREE);
        for (int column = 0; column < map->columns; column++)
            bands[(column + spacing / 2) / spacing % CUT_CHOICES] +=
                narrowing * narrowing * amount_at(map, column, row);
    }
}

struct dc_frame dc_map_best_frame(const struct dc_map *map)
{
    struct dc_frame frame = map->frame;
    if (!frame.is_whole_turn)
        return frame;
    double bands[CUT_CHOICES] = {0}, least = INFINITY;
    sum_bands(map, bands);
    for (int cut = 0; cut < CUT_CHOICES; cut++) {
        /* Track near the cut counts most. The rest counts a little, to bring it to the middle. */
        double cost = 0;
        for (int band = 0; band < CUT_CHOICES; band++)
            cost += bands[band] / (0.3 + fabs(remainder(band - cut, CUT_CHOICES)));
        if (cost < least) {
            least = cost;
            frame.middle_lon_deg = remainder(cut * 360.0 / CUT_CHOICES, 360);
        }
    }
    return frame;
}

/* The amount that is drawn darkest. Among few tracks a single one should be plain to see. */
static double darkest_amount(const struct dc_map *map)
{
    double total = 0, touched = 0;
    for (int row = 0; row < map->rows; row++) {
        for (int column = 0; column < map->columns; column++) {
            total += amount_at(map, column, row);
            touched += amount_at(map, column, row) > 0;
        }
    }
    double mean = total / fmax(touched, 1);
    return fmax(CROSSING, mean * (2 + 10 * touched / map->columns / map->rows));
}

/* `frame` is the map's own, or the best one. */
static void draw_tracks(const struct dc_map *map, const struct dc_frame *frame,
                        struct dc_canvas *canvas)
{
    struct dc_stencil stencil = {dc_alloc((size_t)map->rows, (size_t)map->columns), map->columns,
                                 map->rows, TRACK_RGB};
    if (!stencil.opacity) {
        canvas->failed = true;
        return;
    }
    double turns = (frame->middle_lon_deg - map->frame.middle_lon_deg) / 360;
    int shift = (int)lround((turns + 1) * map->columns);
    double darkest = darkest_amount(map);
    uint8_t *pixel = stencil.opacity;
    for (int row = 0; row < map->rows; row++) {
        for (int column = 0; column < map->columns; column++) {
            double amount = amount_at(map, (column + shift) % map->columns, row);
            int shade = (int)(SHADES * sqrt(DC_MIN(amount / darkest, 1)) + 0.45);
            shade += shade == 0 && amount >= CROSSING / 2;
            *pixel++ = (uint8_t)(255 * GREATEST_OPACITY * shade / SHADES);
        }
    }
    canvas->format->stencil(canvas, frame->box, &stencil);
    free(stencil.opacity);
}

static void draw_title(struct dc_canvas *canvas, const struct dc_map_content *content,
                       const struct dc_symbology *symbology)
{
    bool has_currents = dc_map_has_currents(content);
    size_t count = has_currents ? content->currents->count : content->center_count;
    bool is_untested = symbology->has_untested && !symbology->has_tested;
    double share =
        content->center_count > 0 ? content->centers[content->center_count - 1].cum_frac : 0;
    dc_canvas_print(canvas, (struct dc_xy){MAP_AREA.x, 32}, DC_TITLE_FONT,
                    "%.0f %s%s for the %s of %.0f drifter%s", (double)count,
                    is_untested    ? "untested line"
                    : has_currents ? "current"
                                   : "center",
                    count == 1 ? "" : "s", content->journeys ? "journeys" : "tracks",
                    (double)content->drifter_count, content->drifter_count == 1 ? "" : "s");
    dc_canvas_print(canvas, (struct dc_xy){MAP_AREA.x, 52}, DC_SUBTITLE_FONT,
                    "%.*f %% of the track length follows a center to within %.4g km. Arrows point "
                    "downstream.",
                    share < 1, dc_percent(share), content->radius_km);
}

/* The grey tracks are those of all groups together, so a group's panel goes without. */
static enum dc_status draw_inside(struct dc_frame_tracer *tracer, const struct dc_map *map,
                                  const struct dc_map_content *content, size_t group,
                                  const struct dc_symbology *symbology, struct dc_error *error)
{
    DC_TRY(dc_panel_begin(tracer, content->journeys, content->basemap, error));
    if (group == DC_ALL_GROUPS)
        draw_tracks(map, tracer->frame, tracer->canvas);
    if (content->journeys)
        dc_draw_outlines_and_ends(tracer, content->journeys);
    return dc_draw_flows(tracer, content, group, symbology, error);
}

/* Gives the frame of one of `count` panels, which share the width of the whole map. */
static struct dc_frame panel_frame(struct dc_frame whole, size_t panel, size_t count)
{
    double flatness = whole.box.width / whole.box.height;
    size_t columns =
        (size_t)fmin(fmax(round(sqrt((double)count * 1.8 / flatness) + 0.15), 1), (double)count);
    size_t row = panel / columns;
    double width = (whole.box.width + PANEL_GAP) / (double)columns - PANEL_GAP;
    double scale = width / whole.box.width;
    struct dc_frame frame = whole;
    frame.box = (struct dc_box){whole.box.x + (double)(panel % columns) * (width + PANEL_GAP),
                                whole.box.y + (count > 1 ? 14 : 0) +
                                    (double)row * (scale * whole.box.height + PANEL_GAP),
                                width, scale * whole.box.height};
    frame.origin_y = frame.box.y + scale * (whole.origin_y - whole.box.y);
    frame.lat_scale *= scale;
    frame.lon_scale *= scale;
    return frame;
}

enum dc_status dc_map_write(const struct dc_map *map, const struct dc_map_content *content,
                            const char *path, struct dc_staging *staging, struct dc_error *error)
{
    struct dc_symbology symbology;
    DC_TRY(dc_symbology_fit(content->centers, content->center_count, content->currents,
                            content->journeys != NULL, &symbology));
    size_t groups = dc_map_group_count(content), panels = DC_MAX(groups, 1);
    struct dc_frame whole = dc_map_best_frame(map);
    struct dc_box last = panel_frame(whole, panels - 1, panels).box;
    struct dc_box legend = {whole.box.x, last.y + last.height + LEGEND_GAP, whole.box.width,
                            dc_legend_height(content)};
    struct dc_xy page = {2 * legend.x + legend.width, legend.y + legend.height};
    struct dc_canvas *canvas = NULL;
    DC_TRY(dc_canvas_create(path, page, &canvas, error));

    enum dc_status status = DC_OK;
    for (size_t panel = 0; panel < panels && status == DC_OK; panel++) {
        struct dc_frame frame = panel_frame(whole, panel, panels);
        struct dc_frame_tracer tracer = {.canvas = canvas, .frame = &frame};

        status =
            draw_inside(&tracer, map, content, groups ? panel : DC_ALL_GROUPS, &symbology, error);
        dc_panel_end(&tracer);
        if (groups > 0)
            dc_canvas_print(canvas,
                            (struct dc_xy){frame.box.x, frame.box.y - (frame.pole ? 19 : 7)},
                            (struct dc_font){13, DC_INK, DC_ANCHOR_START, true}, "%s",
                            content->currents->group_names[panel]);
    }
    draw_title(canvas, content, &symbology);
    dc_legend_draw(canvas, legend, content, &symbology);
    return dc_canvas_finish(canvas, status, path, staging, error);
}
