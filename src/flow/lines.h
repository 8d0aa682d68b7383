/* Walking along lines, and finding those that run beside a place. */
#ifndef DC_FLOW_LINES_H
#define DC_FLOW_LINES_H

#include "cover/geometry/curves.h"
#include "flow/vector.h"

#include <stdint.h>

/* A view of two or more vertices. */
struct dc_path {
    const double *points;
    size_t count, dim;
};

static inline struct dc_path dc_path_of(const struct dc_curves *curves, size_t curve)
{
    return (struct dc_path){dc_curves_points(curves, curve), dc_curves_size(curves, curve),
                            curves->dim};
}

static inline struct dc_vector dc_path_vertex(struct dc_path line, size_t vertex)
{
    return dc_vector_of(line.points + vertex * line.dim, line.dim);
}

/* At a vertex, from the one before it to the one after. */
struct dc_bearing dc_path_bearing(struct dc_path line, size_t vertex);

/* The middles of one or more equal parts of a line. */
struct dc_stations {
    struct dc_path line;
    double spacing_km;
    size_t count, next, edge;
    double edge_start_km;
};

struct dc_stations dc_stations_along(struct dc_path line, double most_apart_km);
/* False after the last. */
bool dc_stations_next(struct dc_stations *stations, struct dc_bearing *bearing);

/* A place on a line that has been drawn. */
struct dc_waypoint {
    struct dc_bearing bearing;
    size_t line;
    ptrdiff_t place;          /* along that line */
    uint32_t bucket, earlier; /* the waypoint before it in its bucket, plus 1 */
};

/* The waypoints of the lines that have been drawn. Set the first two members, and zero the rest. */
struct dc_drawn {
    size_t dim;
    double reach_km;
    struct dc_waypoint *items;
    size_t count, capacity;
    uint32_t *buckets;
};

DC_MUST_CHECK enum dc_status dc_drawn_add(struct dc_drawn *drawn, struct dc_waypoint waypoint);
/* Takes back all but the first `count`. */
void dc_drawn_undo(struct dc_drawn *drawn, size_t count);
void dc_drawn_free(struct dc_drawn *drawn);

/* The nearest waypoint within reach that runs the same way, or NULL. One of its own line counts
 * only if it is nearer than `own_km` for each place between them, as after a loop. */
const struct dc_waypoint *dc_drawn_beside(const struct dc_drawn *drawn, struct dc_waypoint waypoint,
                                          double own_km);

#endif
