#include "export/plot/density.h"

#include "base/memory.h"

#include <math.h>

#define CROSSING 64.0 /* what a track adds to a pixel by running through it */
#define TRACK_RGB 0x56616EU
#define GREATEST_OPACITY 0.42
#define SHADES 7       /* few shades look the same and compress far better */
#define CUT_CHOICES 36 /* every 10° */

enum dc_status dc_density_init(struct dc_density *density, struct dc_frame frame)
{
    density->frame = frame;
    density->columns = (int)lround(frame.box.width * DC_PNG_SCALE);
    density->rows = (int)lround(frame.box.height * DC_PNG_SCALE);
    density->cells =
        dc_alloc_zero((size_t)density->columns * (size_t)density->rows, sizeof *density->cells);
    return DC_ALLOCATED(density->cells);
}

static atomic_uint *cell_at(const struct dc_density *density, int column, int row)
{
    return &density->cells[(size_t)row * (size_t)density->columns + (size_t)column];
}

static double amount_at(const struct dc_density *density, int column, int row)
{
    return atomic_load_explicit(cell_at(density, column, row), memory_order_relaxed);
}

/* Shares a length among the four nearest pixels. */
static void deposit(struct dc_density *density, struct dc_xy at, double length)
{
    if (density->frame.is_whole_turn)
        at.x -= density->columns * floor(at.x / density->columns);
    if (!(at.x >= 0 && at.x < density->columns && at.y >= 0 && at.y < density->rows))
        return;
    int column = (int)at.x, row = (int)at.y;
    for (int corner = 0; corner < 4; corner++) {
        int right = corner & 1, down = corner >> 1;
        double share =
            (right ? at.x - column : 1 - (at.x - column)) * (down ? at.y - row : 1 - (at.y - row));
        if (row + down < density->rows)
            atomic_fetch_add_explicit(
                cell_at(density, column + right < density->columns ? column + right : 0,
                        row + down),
                (unsigned)(CROSSING * length * share), memory_order_relaxed);
    }
}

/* In pixels of the density, whose centres are at whole numbers. */
static struct dc_xy locate(const struct dc_density *density, struct dc_position position)
{
    const struct dc_frame *frame = &density->frame;
    if (fabs(position.lon_deg - frame->middle_lon_deg) > 180)
        position.lon_deg += copysign(360, frame->middle_lon_deg);
    struct dc_xy at = dc_frame_place(frame, position);
    return (struct dc_xy){(at.x - frame->box.x) * DC_PNG_SCALE - 0.5,
                          (at.y - frame->box.y) * DC_PNG_SCALE - 0.5};
}

void dc_density_add(struct dc_density *density, struct dc_line track)
{
    double period = dc_frame_period(&density->frame) * DC_PNG_SCALE;
    double longest = 2.0 * density->columns; /* a longer step is not within the frame */
    struct dc_xy from = locate(density, dc_line_at(track, 0));
    deposit(density, from, 1);
    for (size_t i = 1; i < track.count; i++) {
        struct dc_xy to = locate(density, dc_line_at(track, i));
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
            deposit(density, (struct dc_xy){from.x + share * dx, from.y + share * dy},
                    length / pieces);
        }
        from = to;
    }
}

/* The track in each band of longitude round a possible cut. Near a pole little is stretched wide.
 */
static void sum_bands(const struct dc_density *density, double bands[CUT_CHOICES])
{
    const struct dc_frame *frame = &density->frame;
    int spacing = density->columns / CUT_CHOICES;
    for (int row = 0; row < density->rows; row++) {
        double lat_deg = (frame->origin_y - frame->box.y - row / DC_PNG_SCALE) / frame->lat_scale;
        double narrowing = cos(lat_deg * DC_RADIANS_PER_DEGREE);
        for (int column = 0; column < density->columns; column++)
            bands[(column + spacing / 2) / spacing % CUT_CHOICES] +=
                narrowing * narrowing * amount_at(density, column, row);
    }
}

struct dc_frame dc_density_best_frame(const struct dc_density *density)
{
    struct dc_frame frame = density->frame;
    if (!frame.is_whole_turn)
        return frame;
    double bands[CUT_CHOICES] = {0}, least = INFINITY;
    sum_bands(density, bands);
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
static double darkest_amount(const struct dc_density *density)
{
    double total = 0, touched = 0;
    for (int row = 0; row < density->rows; row++) {
        for (int column = 0; column < density->columns; column++) {
            total += amount_at(density, column, row);
            touched += amount_at(density, column, row) > 0;
        }
    }
    double mean = total / fmax(touched, 1);
    return fmax(CROSSING, mean * (2 + 10 * touched / density->columns / density->rows));
}

void dc_density_draw(const struct dc_density *density, const struct dc_frame *frame,
                     struct dc_canvas *canvas)
{
    struct dc_stencil stencil = {dc_alloc((size_t)density->rows, (size_t)density->columns),
                                 density->columns, density->rows, TRACK_RGB};
    if (!stencil.opacity) {
        canvas->failed = true;
        return;
    }
    double turns = (frame->middle_lon_deg - density->frame.middle_lon_deg) / 360;
    int shift = (int)lround((turns + 1) * density->columns);
    double darkest = darkest_amount(density);
    uint8_t *pixel = stencil.opacity;
    for (int row = 0; row < density->rows; row++) {
        for (int column = 0; column < density->columns; column++) {
            double amount = amount_at(density, (column + shift) % density->columns, row);
            int shade = (int)(SHADES * sqrt(DC_MIN(amount / darkest, 1)) + 0.45);
            shade += shade == 0 && amount >= CROSSING / 2;
            *pixel++ = (uint8_t)(255 * GREATEST_OPACITY * shade / SHADES);
        }
    }
    canvas->format->stencil(canvas, frame->box, &stencil);
    free(stencil.opacity);
}
