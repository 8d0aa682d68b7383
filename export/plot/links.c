/* The picture of `connect`: the matrix of shares beside a map of the links. */
#include "export/plot/parts.h"

#include "base/memory.h"

#include <math.h>

/* Sizes were chosen by eye. */
#define PAGE_WIDTH 1440
#define MATRIX_AREA ((struct dc_box){200, 104, 480, 480})
#define MAP_AREA ((struct dc_box){752, 104, 640, 480})
#define WIDEST_CELL 80
#define MOST_NAMED 32 /* rows or columns; more are numbered */
#define MOST_ARROWS 600
#define ARC_POINTS 25
#define NUMBER_RADIUS 8
#define PIXELS_PER_MM 2.4
#define UNKNOWN_RGB 0xE4E6E9U

struct dc_bbox dc_links_plot_box(const struct dc_journey_content *content)
{
    /* The Earth is cut at 180° or at 0°, whichever keeps the regions closer together. */
    struct dc_bbox boxes[2] = {{360, 90, -360, -90}, {360, 90, -360, -90}};
    for (size_t region = 0; region < content->region_count; region++) {
        const struct dc_polygon *outline = content->regions[region].outline;
        for (size_t i = 0; i < 2 * outline->count; i++) {
            struct dc_bbox *box = &boxes[i % 2];
            double middle_deg = 180 * (double)(i % 2), lat_deg = outline->lat_deg[i / 2];
            double lon_deg = middle_deg + remainder(outline->lon_deg[i / 2] - middle_deg, 360);
            *box = (struct dc_bbox){fmin(box->west_deg, lon_deg), fmin(box->south_deg, lat_deg),
                                    fmax(box->east_deg, lon_deg), fmax(box->north_deg, lat_deg)};
        }
    }
    struct dc_bbox box =
        boxes[boxes[1].east_deg - boxes[1].west_deg < boxes[0].east_deg - boxes[0].west_deg];
    return (struct dc_bbox){dc_lon_wrap(box.west_deg), box.south_deg, dc_lon_wrap(box.east_deg),
                            box.north_deg};
}

/* The surest go last, and so on top. A large share of a few journeys says little. */
static int compare_links(const void *first, const void *second)
{
    const struct dc_link *a = *(const void *const *)first, *b = *(const void *const *)second;
    double share = fmax(a->to.share_low, 0), other = fmax(b->to.share_low, 0);
    return share != other ? DC_ORDER(share, other) : DC_ORDER(a, b);
}

/* If there are more than `most` rows or columns, only those with round numbers have a label. */
static bool has_label(size_t number, size_t count, size_t most)
{
    return count <= most || number % (size_t)dc_round_step((double)count / 10) == 0;
}

static void draw_rows(struct dc_canvas *canvas, const struct dc_journeys *journeys,
                      struct dc_box box)
{
    double height = box.height / (double)journeys->origin_count;
    for (size_t row = 0; row < journeys->origin_count; row++) {
        const char *name = journeys->origins[row].name;
        struct dc_xy at = {box.x - 6, box.y + height * ((double)row + 0.5) + 4};
        if (journeys->origins[row].started == 0)
            dc_canvas_box(canvas,
                          (struct dc_box){box.x, box.y + height * (double)row, box.width, height},
                          DC_FILL(UNKNOWN_RGB));

        if (journeys->origin_count <= MOST_NAMED)
            dc_canvas_print(canvas, at, DC_LABEL_FONT(DC_ANCHOR_END), "%s  %d",
                            dc_shortened(name, 22, "…").text, (int)row + 1);
        else if (has_label(row + 1, journeys->origin_count, 0))
            dc_canvas_print(canvas, at, DC_LABEL_FONT(DC_ANCHOR_END), "%d", (int)row + 1);
    }
    dc_canvas_print(canvas, (struct dc_xy){box.x - 6, box.y - 6}, DC_HEADING_FONT(DC_ANCHOR_END),
                    "From");
}

static bool has_own_destinations(const struct dc_journey_content *content)
{
    return content->region_count > content->journeys->origin_count;
}

/* Destinations go by number. Those of --to follow the origins'. */
static int number_of(const struct dc_journey_content *content, size_t region)
{
    return (int)((region + content->journeys->origin_count) % content->region_count) + 1;
}

static void draw_cell(struct dc_canvas *canvas, struct dc_box box, const struct dc_destination *to)
{
    dc_canvas_box(canvas, box, DC_FILL(dc_link_class(to->share)->rgb));
    if (box.width < 24 || box.height < 14 || isnan(to->share))
        return;
    bool has_bounds = box.width >= 38 && box.height >= 30;
    struct dc_xy at = {box.x + box.width / 2, box.y + box.height / 2 + (has_bounds ? -1 : 4)};
    struct dc_font font = {11, to->share < 0.1 ? DC_INK : DC_WHITE, DC_ANCHOR_MIDDLE, has_bounds};
    dc_canvas_print(canvas, at, font, to->share < 0.01 ? "<1" : "%.0f", 100 * to->share);
    if (has_bounds)
        dc_canvas_print(canvas, (struct dc_xy){at.x, at.y + 12},
                        (struct dc_font){9, font.rgb, font.anchor, false}, "%.0f–%.0f",
                        floor(100 * to->share_low), ceil(100 * to->share_high));
}

static void draw_matrix(struct dc_canvas *canvas, const struct dc_journey_content *content,
                        const void *const *links, struct dc_box box)
{
    const struct dc_journeys *journeys = content->journeys;
    size_t columns = journeys->destination_count;
    struct dc_xy cell = {box.width / (double)columns, box.height / (double)journeys->origin_count};
    draw_rows(canvas, journeys, box);
    for (size_t column = 0; column < columns; column++)
        if (has_label((size_t)number_of(content, column), columns, 24))
            dc_canvas_print(canvas,
                            (struct dc_xy){box.x + cell.x * ((double)column + 0.5), box.y - 6},
                            DC_LABEL_FONT(DC_ANCHOR_MIDDLE), "%d", number_of(content, column));
    dc_canvas_print(canvas, (struct dc_xy){box.x + box.width / 2, box.y - 24},
                    DC_HEADING_FONT(DC_ANCHOR_MIDDLE), "To");
    for (size_t i = 0; i < journeys->link_count; i++) {
        const struct dc_link *link = links[i];
        struct dc_xy at = {box.x + cell.x * (double)link->destination,
                           box.y + cell.y * (double)link->origin};
        draw_cell(canvas, (struct dc_box){at.x, at.y, fmax(cell.x, 1), fmax(cell.y, 1)}, &link->to);
    }
    dc_canvas_box(canvas, box, DC_STROKE(DC_SOFT_INK, 0.8));
}

struct link_look {
    struct dc_paint paint;
    double ring_radius;
};

/* A link bows to its right, which keeps it apart from the link back. One from a region to itself is
 * a ring. */
static void paint_link(struct dc_canvas *canvas, struct dc_xy *ends, size_t count,
                       const void *context)
{
    const struct link_look *look = context;
    struct dc_xy arc[ARC_POINTS], way = {ends[count - 1].x - ends->x, ends[count - 1].y - ends->y};
    double length = hypot(way.x, way.y), width = look->paint.width;
    bool is_ring = length < 0.01;
    /* The ends keep clear of the regions' numbers and rings. */
    double clear = is_ring ? 0 : fmin(15 / length, 0.15), radius = look->ring_radius + width / 2;
    for (size_t i = 0; i < ARC_POINTS; i++) {
        double step = (double)i / (ARC_POINTS - 1), angle = 360 * step * DC_RADIANS_PER_DEGREE;
        double part = clear + step * (1 - 2 * clear), bow = 0.4 * part * (1 - part);
        arc[i] = is_ring
                     ? (struct dc_xy){ends->x + radius * sin(angle), ends->y + radius * cos(angle)}
                     : (struct dc_xy){ends->x + part * way.x - bow * way.y,
                                      ends->y + part * way.y + bow * way.x};
    }
    (is_ring ? dc_paint_plainly : dc_paint_arrow)(canvas, arc, ARC_POINTS, &look->paint);
}

static void paint_number(struct dc_canvas *canvas, struct dc_xy *at, size_t count,
                         const void *number)
{
    (void)count;
    dc_canvas_dot(canvas, *at, NUMBER_RADIUS, (struct dc_paint){DC_WHITE, DC_SOFT_INK, 0.6, 0});
    dc_canvas_print(canvas, (struct dc_xy){at->x, at->y + 3.5},
                    (struct dc_font){10, DC_INK, DC_ANCHOR_MIDDLE, false}, "%d",
                    *(const int *)number);
}

static enum dc_status draw_map(struct dc_frame_tracer *tracer,
                               const struct dc_journey_content *content, const void *const *links,
                               const char *basemap, struct dc_error *error)
{
    DC_TRY(dc_panel_begin(tracer, content, basemap, error));
    dc_draw_outlines_and_ends(tracer, content);
    size_t count = content->journeys->link_count;
    for (size_t i = count - DC_MIN(count, MOST_ARROWS); i < count; i++) {
        const struct dc_link *link = links[i];
        const struct dc_region_row *from = dc_link_origin(content, link),
                                   *to = &content->regions[link->destination];
        const double lon_deg[] = {from->lon_deg, to->lon_deg},
                     lat_deg[] = {from->lat_deg, to->lat_deg};
        const struct dc_link_class *class = dc_link_class(link->to.share);
        struct link_look look = {
            DC_STROKE(class->rgb, class->width_mm * PIXELS_PER_MM / (count > 100 ? 2 : 1)),
            content->region_count <= MOST_NAMED ? NUMBER_RADIUS : 1.5};
        dc_trace(tracer, (struct dc_line){2, lon_deg, lat_deg}, false, paint_link, &look);
    }
    for (size_t i = 0; content->region_count <= MOST_NAMED && i < content->region_count; i++) {
        const struct dc_region_row *region = &content->regions[i];
        dc_trace(tracer, (struct dc_line){1, &region->lon_deg, &region->lat_deg}, false,
                 paint_number, &(int){number_of(content, i)});
    }
    return DC_OK;
}

/* Lists them below the matrix, in two columns. */
static void name_destinations(struct dc_canvas *canvas, const struct dc_journey_content *content,
                              struct dc_xy at, size_t rows)
{
    for (size_t i = 0; rows > 0 && i < content->journeys->destination_count; i++) {
        const char *name = content->journeys->destinations[i].name;

        dc_canvas_print(canvas,
                        (struct dc_xy){at.x + (i < rows ? 0 : 250), at.y + 15 * (double)(i % rows)},
                        DC_LABEL_FONT(DC_ANCHOR_START), "%d  %s", number_of(content, i),
                        dc_shortened(name, 32, "…").text);
    }
}

static void draw_key(struct dc_canvas *canvas, struct dc_xy at, const struct dc_journeys *journeys)
{
    dc_canvas_print(canvas, at, DC_HEADING_FONT(DC_ANCHOR_START),
                    "Corrected share (%%), with its 95 %% bounds where there is room");
    for (size_t i = 0; i < DC_LINK_CLASSES; i++)
        dc_draw_class(canvas, (struct dc_xy){at.x + 50 * (double)i, at.y + 10}, 50,
                      dc_link_classes[i].rgb, 100 * dc_link_classes[i].least_share);
    dc_canvas_print(canvas, (struct dc_xy){at.x, at.y + 58}, DC_LABEL_FONT(DC_ANCHOR_START),
                    "White: none arrived. Grey row: none started. Ring: from a region to itself.");
    at.y += 73;
    size_t releases = 0;
    for (size_t i = 0; i < journeys->origin_count; i++)
        releases += journeys->origins[i].is_one_release;
    if (releases > 0) {
        dc_canvas_print(canvas, at, DC_LABEL_FONT(DC_ANCHOR_START),
                        "For %d of the origins the bounds hold for this release only.",
                        (int)releases);
        at.y += 15;
    }
    if (journeys->link_count > MOST_ARROWS)
        dc_canvas_print(canvas, at, DC_LABEL_FONT(DC_ANCHOR_START),
                        "The map has the %d links with the highest lower bounds.", MOST_ARROWS);
}

static enum dc_status write_page(const struct dc_journey_content *content, const void *const *links,
                                 const char *basemap, const char *credit, const char *path,
                                 struct dc_staging *staging, struct dc_error *error)
{
    const struct dc_journeys *journeys = content->journeys;
    struct dc_bbox box = dc_links_plot_box(content);
    struct dc_frame frame = dc_frame_fit(
        (double[]){box.west_deg, box.south_deg, box.east_deg, box.north_deg}, MAP_AREA);
    struct dc_box matrix = MATRIX_AREA;
    matrix.width = fmin(matrix.width, WIDEST_CELL * (double)journeys->destination_count);
    matrix.height = fmin(matrix.height, WIDEST_CELL * (double)journeys->origin_count);
    size_t name_rows = has_own_destinations(content) && journeys->destination_count <= MOST_NAMED
                           ? (journeys->destination_count + 1) / 2
                           : 0;
    struct dc_xy names = {matrix.x, matrix.y + matrix.height + 24},
                 key = {frame.box.x, frame.box.y + frame.box.height + 46};
    double bottom = fmax(names.y + 15 * (double)name_rows, key.y + 96);
    struct dc_canvas *canvas = NULL;
    DC_TRY(dc_canvas_create(path, (struct dc_xy){PAGE_WIDTH, bottom + 28}, &canvas, error));

    struct dc_frame_tracer tracer = {.canvas = canvas, .frame = &frame};

    enum dc_status status = draw_map(&tracer, content, links, basemap, error);
    dc_panel_end(&tracer);

    draw_matrix(canvas, content, links, matrix);
    name_destinations(canvas, content, names, name_rows);
    draw_key(canvas, key, journeys);
    dc_canvas_print(canvas, (struct dc_xy){48, 32}, DC_TITLE_FONT,
                    "%.0f link%s from %.0f journey%s", (double)journeys->link_count,
                    journeys->link_count == 1 ? "" : "s", (double)journeys->count,
                    journeys->count == 1 ? "" : "s");
    dc_canvas_print(canvas, (struct dc_xy){48, 52}, DC_SUBTITLE_FONT,
                    "The share of each origin's journeys that reaches each destination first, "
                    "corrected for lost drifters.");

    if (credit)
        dc_canvas_print(canvas, (struct dc_xy){48, bottom + 12}, DC_CREDIT_FONT, "%s",
                        dc_shortened(credit, 220, " …").text);
    return dc_canvas_finish(canvas, status, path, staging, error);
}

enum dc_status dc_links_plot_write(const struct dc_journey_content *content, const char *basemap,
                                   const char *credit, const char *path, struct dc_staging *staging,
                                   struct dc_error *error)
{
    size_t count = content->journeys->link_count;
    const void **links = dc_alloc(count, sizeof *links);
    DC_TRY(DC_ALLOCATED(links));
    for (size_t i = 0; i < count; i++)
        links[i] = &content->journeys->links[i];
    qsort(links, count, sizeof *links, compare_links);
    enum dc_status status = write_page(content, links, basemap, credit, path, staging, error);
    free(links);
    return status;
}
