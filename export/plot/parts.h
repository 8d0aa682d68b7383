/* The parts that the maps are made of, each under the name of the file that draws it. */
#ifndef DC_EXPORT_PLOT_PARTS_H
#define DC_EXPORT_PLOT_PARTS_H

#include "export/plot/frame.h"
#include "export/plot/plot.h"
#include "export/style/symbology.h"

static inline bool dc_map_has_currents(const struct dc_map_content *content)
{
    return content->currents && content->currents->count > 0;
}

static inline size_t dc_map_group_count(const struct dc_map_content *content)
{
    return content->currents ? content->currents->group_count : 0;
}

/* map.c */

/* The map's frame. If that goes right round the Earth, it is turned so that its sides cut the least
 * track. */
struct dc_frame dc_map_best_frame(const struct dc_map *map);

/* panel.c */

/* Clips to the tracer's frame, and draws what lies under everything else: the tints of the regions,
 * the land and the graticule. `journeys` and `basemap` may be NULL. */
DC_MUST_CHECK enum dc_status dc_panel_begin(struct dc_frame_tracer *tracer,
                                            const struct dc_journey_content *journeys,
                                            const char *basemap, struct dc_error *error);

/* Draws the border and its labels, and frees the tracer's points. Call it whatever the status of
 * the beginning. */
void dc_panel_end(struct dc_frame_tracer *tracer);

/* flows.c */

#define DC_ALL_GROUPS SIZE_MAX

/* Draws the currents or the centers, and marks those that differ between groups. For one group it
 * draws that group's currents, or else every center with that group's flow. */
DC_MUST_CHECK enum dc_status dc_draw_flows(struct dc_frame_tracer *tracer,
                                           const struct dc_map_content *content, size_t group,
                                           const struct dc_symbology *symbology,
                                           struct dc_error *error);

/* Its context is a struct dc_paint. */
dc_path_painter dc_paint_arrow;

/* The legend draws its samples with these. */
double dc_path_width(const struct dc_symbology *symbology, double share_of_full);
void dc_draw_patch(struct dc_canvas *canvas, const struct dc_symbology *symbology, struct dc_xy at);
#define DC_DIFFERS_PAINT DC_STROKE(DC_DIFFERS_RGB, 9)
#define DC_UNTESTED_DASH 4.0

/* journeys.c */

/* Tints go under the land. Outlines, and the marks where journeys ended, go over the tracks. */
void dc_draw_region_tints(struct dc_frame_tracer *tracer, const struct dc_journey_content *content);
void dc_draw_outlines_and_ends(struct dc_frame_tracer *tracer,
                               const struct dc_journey_content *content);

/* Explains the origin, each coloured destination and the other ends, in a line each. Returns their
 * height. With no canvas it only measures. */
double dc_draw_journey_key(struct dc_canvas *canvas, struct dc_xy at,
                           const struct dc_journey_content *content);

/* legend.c */

/* Draws one class of a scale of colours, with the least value of the class under its left end. */
void dc_draw_class(struct dc_canvas *canvas, struct dc_xy at, double width, uint32_t rgb,
                   double least);

/* The legend goes under a map. It has the key to the symbols, a chart, and the data's credit. */
double dc_legend_height(const struct dc_map_content *content);
void dc_legend_draw(struct dc_canvas *canvas, struct dc_box box,
                    const struct dc_map_content *content, const struct dc_symbology *symbology);

#endif
