/* An area as rings whose edges are straight in longitude and latitude. Longitudes run on past 180°
 * where a ring crosses it, and a ring round a pole is closed along the top of the map. */
#ifndef DC_GEO_POLYGON_H
#define DC_GEO_POLYGON_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* Its last vertex is its first. A hole belongs to the outer ring before it. */
struct dc_ring {
    size_t first, count;
    bool is_hole;
};

/* A square of cells over the polygon's box, row after row. */
struct dc_polygon_grid {
    double west_deg, south_deg, east_deg, north_deg;
    double columns_per_deg, rows_per_deg;
    size_t side;
    int *crossings;     /* of the middle of its row, net northward, by the edges east of the cell */
    size_t *first_edge; /* of the cell, in `edges`; one more ends them */
    size_t *edges;      /* whose boxes touch the cell, each as its last vertex */
};

/* Start from {0}. */
struct dc_polygon {
    double *lon_deg, *lat_deg;
    size_t count, lon_capacity, lat_capacity;
    struct dc_ring *rings;
    size_t ring_count, ring_capacity;
    struct dc_polygon_grid grid;
};

/* Adds a vertex to the open ring, the short way round from the one before. */
DC_MUST_CHECK enum dc_status dc_polygon_add(struct dc_polygon *polygon, double lon_deg,
                                            double lat_deg);

/* Ends the ring, which needs a vertex. If it went round the Earth, it holds the pole on the side of
 * the equator that `inner_lat_deg` is on. */
DC_MUST_CHECK enum dc_status dc_polygon_close_ring(struct dc_polygon *polygon, bool is_hole,
                                                   double inner_lat_deg);

/* Call it after the last ring, of which there must be one. */
DC_MUST_CHECK enum dc_status dc_polygon_index(struct dc_polygon *polygon);

/* A point on an edge is inside. Thread-safe. */
bool dc_polygon_contains(const struct dc_polygon *polygon, double lon_deg, double lat_deg);

/* Finds a point well inside, near the middle of the largest ring. It needs no index. */
void dc_polygon_inner_point(const struct dc_polygon *polygon, double *lon_deg, double *lat_deg);

void dc_polygon_free(struct dc_polygon *polygon);

#endif
