/* The regions of --from and --to: boxes, discs, and polygons from a file. */
#ifndef DC_INGEST_JOURNEYS_REGION_H
#define DC_INGEST_JOURNEYS_REGION_H

#include "base/string_set.h"
#include "geo/polygon.h"
#include "geo/sphere.h"

struct dc_region {
    const char *name;
    char *text; /* gives this very region again, and names no file */
    char *file; /* that it was read from, or NULL */
    enum {
        DC_REGION_POLYGON,
        DC_REGION_BOX,
        DC_REGION_DISC
    } shape;
    struct dc_bbox box;
    double lon_deg, lat_deg, radius_km; /* of a disc */
    struct dc_polygon outline;          /* of a box or a disc, only to draw it */
};

/* Start from {0}. No two have one name. */
struct dc_region_list {
    struct dc_region *items;
    size_t count, capacity;
    struct dc_string_set names;
};

/* Adds the regions that the value of `option` stands for. The features of a file are one region if
 * `as_one`, and otherwise a region each. After a failure, only free the list. */
DC_MUST_CHECK enum dc_status dc_region_list_add(struct dc_region_list *regions, const char *option,
                                                const char *value, bool as_one,
                                                struct dc_error *error);

/* Whether dc_region_list_add would open a file. */
bool dc_region_is_file(const char *value);

/* Returns how many bytes of an option's value come before any vertices. */
size_t dc_region_heading_length(const char *value);

/* Thread-safe. */
bool dc_region_contains(const struct dc_region *region, double lon_deg, double lat_deg);

/* Returns a box that holds all that the region does. */
struct dc_bbox dc_region_bounds(const struct dc_region *region);

/* Whether two regions, as of two options, are the same place under any names. */
bool dc_regions_coincide(const struct dc_region *a, const struct dc_region *b);

void dc_region_list_free(struct dc_region_list *regions);

/* region_grid.c finds the few regions of a list that may hold a position. */

/* Cell i reaches from cut i up to, but not including, cut i + 1. */
struct dc_grid_axis {
    double *cuts_deg;
    size_t cell_count;
};

/* Its lines follow the regions' edges, so its cells are small where the regions are many. Threads
 * share it. */
struct dc_region_grid {
    struct dc_grid_axis lon, lat;
    size_t *first;     /* of each cell, row after row, in `regions`; one more ends them */
    uint32_t *regions; /* whose boxes touch the cell, in the order of the list */
};

/* Free the grid whatever the status. */
DC_MUST_CHECK enum dc_status dc_region_grid_build(const struct dc_region_list *list,
                                                  struct dc_region_grid *grid);
void dc_region_grid_free(struct dc_region_grid *grid);

/* Start from {0}, and keep it from fix to fix: most lie in the cell of the one before. */
struct dc_grid_cell {
    size_t column, row;
    const uint32_t *regions, *regions_end;
};

void dc_region_grid_locate(const struct dc_region_grid *grid, double lon_deg, double lat_deg,
                           struct dc_grid_cell *cell);

#endif
