/* Finds the few regions of a list that may hold a position. */
#ifndef DC_INGEST_JOURNEYS_REGION_GRID_H
#define DC_INGEST_JOURNEYS_REGION_GRID_H

#include "ingest/journeys/region.h"

#include <stdint.h>

/* Cell i reaches from cut i up to, but not including, cut i + 1. */
struct dc_grid_axis {
    double *cuts_deg;
    size_t cell_count;
};

/* Its lines follow the regions' edges, so it is fine where they are many. Threads share it. */
struct dc_region_grid {
    struct dc_grid_axis lon, lat;
    size_t *first;     /* of each cell, row after row, in `regions`; one more ends them */
    uint32_t *regions; /* whose boxes touch the cell, in the order of the list */
};

/* False if there is no memory. Free the grid either way. */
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
