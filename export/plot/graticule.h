#ifndef DC_EXPORT_PLOT_GRATICULE_H
#define DC_EXPORT_PLOT_GRATICULE_H

#include "export/plot/frame.h"

enum dc_graticule_part {
    DC_GRATICULE_LINES,  /* these need the frame as the clip */
    DC_GRATICULE_LABELS, /* most of these lie outside it */
};

void dc_graticule_draw(struct dc_canvas *canvas, const struct dc_frame *frame,
                       enum dc_graticule_part part);

#endif
