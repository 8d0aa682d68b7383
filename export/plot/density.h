/* How much track passes through each pixel of a frame. Whole numbers are added, so the picture
 * does not depend on the order of the tracks or on the threads. */
#ifndef DC_EXPORT_PLOT_DENSITY_H
#define DC_EXPORT_PLOT_DENSITY_H

#include "export/plot/frame.h"

#include <stdatomic.h>

struct dc_density {
    struct dc_frame frame;
    int columns, rows;
    atomic_uint *cells; /* release them with free */
};

/* False if there is no memory. */
DC_MUST_CHECK enum dc_status dc_density_init(struct dc_density *density, struct dc_frame frame);

/* Threads may call it at once. */
void dc_density_add(struct dc_density *density, struct dc_line track);

/* The frame, turned if it goes right round the Earth so that its sides cut the least track. */
struct dc_frame dc_density_best_frame(const struct dc_density *density);

/* `frame` is the density's own, or the best one. */
void dc_density_draw(const struct dc_density *density, const struct dc_frame *frame,
                     struct dc_canvas *canvas);

#endif
