/* Pictures, as NAME.svg or, in a build with Cairo, NAME.png. They appear with the commit of the
 * staging that they are written to. */
#ifndef DC_EXPORT_PLOT_PLOT_H
#define DC_EXPORT_PLOT_PLOT_H

#include "base/atomic_files.h"
#include "export/rows.h"
#include "geo/drifter.h"
#include "geo/sphere.h"

/* Finds before the long work what would stop the picture later. `basemap` may be NULL. */
DC_MUST_CHECK enum dc_status dc_plot_check(const char *path, const char *basemap, bool overwrite,
                                           struct dc_error *error);

/* Looks for Natural Earth's coastlines where Cartopy, Magics or QGIS puts them. Sets `*path` to the
 * first file that can be read, or to NULL; the caller frees it. With `in_detail` a finer one is
 * preferred. */
DC_MUST_CHECK enum dc_status dc_coastlines_find(bool in_detail, char **path,
                                                struct dc_error *error);

/* The map of a result. Its memory is a few MB, however many tracks are added. */
struct dc_map;

/* `bbox_deg` is the box round the data: west, south, east, north. West > east crosses 180°. Near a
 * pole that box is mostly empty, so the map frames the points of `outline`, if there are any. */
DC_MUST_CHECK enum dc_status dc_map_create(const double bbox_deg[4], struct dc_line outline,
                                           struct dc_map **map);
void dc_map_free(struct dc_map *map); /* NULL is allowed */

/* Draws the tracks in grey; times are not used. Threads may call it at once, in any order. */
void dc_map_add_drifter(struct dc_map *map, const struct dc_drifter *drifter);

struct dc_map_content {
    const struct dc_center_row *centers; /* by center_id */
    size_t center_count;
    const char *crs; /* as for dc_projection_create */
    double radius_km;
    size_t drifter_count;
    const char *basemap;                       /* any vector file, or NULL */
    const char *credit;                        /* the data's citation, or NULL */
    const struct dc_journey_content *journeys; /* or NULL */
    const struct dc_currents *currents;        /* or NULL */
};

DC_MUST_CHECK enum dc_status dc_map_write(const struct dc_map *map,
                                          const struct dc_map_content *content, const char *path,
                                          struct dc_staging *staging, struct dc_error *error);

/* The box round all the regions, which the map of the links shows. */
struct dc_bbox dc_links_plot_box(const struct dc_journey_content *content);

/* Draws the picture of `connect`: the matrix of shares beside a map of the links. `basemap` and
 * `credit` are as in struct dc_map_content. */
DC_MUST_CHECK enum dc_status dc_links_plot_write(const struct dc_journey_content *content,
                                                 const char *basemap, const char *credit,
                                                 const char *path, struct dc_staging *staging,
                                                 struct dc_error *error);

/* One row of a picture of labels: a label for each point of a curve. */
struct dc_band {
    const char *title;      /* as "86_01: true" */
    const uint32_t *labels; /* indexes into the names; any larger number is left blank */
    size_t point_count;
};

struct dc_bands {
    const struct dc_band *rows;
    size_t row_count;
    const char *const *label_names; /* "transition" is drawn in grey */
    size_t label_count;
};

DC_MUST_CHECK enum dc_status dc_bands_write(const struct dc_bands *bands, const char *path,
                                            struct dc_staging *staging, struct dc_error *error);

#endif
