/* A point is inside if the rings wind round it, counted on a ray to the east. A tree of boxes round
 * runs of edges makes that quick: a run that lies wholly east of the point crosses the ray, on
 * balance, as a line between its ends would. */
#include "geo/polygon.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

#define LEAF_EDGES 8
/* A tenth of a millimetre off the pole, where the rings that are closed along it have no edge. */
#define TOP_LAT_DEG (90 - 1e-9)

struct run_end {
    size_t vertex, ring_start;
};

/* Nodes are in preorder. A leaf stays within one ring. */
struct dc_polygon_node {
    double west_deg, south_deg, east_deg, north_deg;
    struct run_end from, to;
    size_t size; /* in nodes, with all below it */
};

static size_t open_ring_start(const struct dc_polygon *polygon)
{
    const struct dc_ring *last =
        polygon->ring_count > 0 ? &polygon->rings[polygon->ring_count - 1] : NULL;
    return last ? last->first + last->count : 0;
}

static bool append(struct dc_polygon *polygon, double lon_deg, double lat_deg)
{
    if (!DC_RESERVE(polygon->lon_deg, polygon->lon_capacity, polygon->count + 1) ||
        !DC_RESERVE(polygon->lat_deg, polygon->lat_capacity, polygon->count + 1))
        return false;
    polygon->lon_deg[polygon->count] = lon_deg;
    polygon->lat_deg[polygon->count++] = lat_deg;
    return true;
}

bool dc_polygon_add(struct dc_polygon *polygon, double lon_deg, double lat_deg)
{
    if (polygon->count == open_ring_start(polygon))
        return append(polygon, lon_deg, lat_deg);
    size_t last = polygon->count - 1;
    lon_deg += 360 * rint((polygon->lon_deg[last] - lon_deg) / 360);
    return (lon_deg == polygon->lon_deg[last] && lat_deg == polygon->lat_deg[last]) ||
           append(polygon, lon_deg, lat_deg);
}

/* The ring is made to start at its vertex nearest the pole, so that the way there is clear. */
static bool close_through_pole(struct dc_polygon *polygon, size_t first, double pole_deg)
{
    size_t nearest = first;
    for (size_t i = first; i < polygon->count; i++)
        if (pole_deg * polygon->lat_deg[i] > pole_deg * polygon->lat_deg[nearest])
            nearest = i;
    double turn_deg = copysign(360, polygon->lon_deg[polygon->count - 1] - polygon->lon_deg[first]);
    for (size_t i = first + 1; i <= nearest; i++)
        if (!append(polygon, polygon->lon_deg[i] + turn_deg, polygon->lat_deg[i]))
            return false;
    size_t bytes = (polygon->count - nearest) * sizeof(double);
    memmove(polygon->lon_deg + first, polygon->lon_deg + nearest, bytes);
    memmove(polygon->lat_deg + first, polygon->lat_deg + nearest, bytes);
    polygon->count -= nearest - first;
    /* In steps that still go the short way round. */
    for (int quarters = 4; quarters >= 0; quarters--)
        if (!append(polygon, polygon->lon_deg[first] + turn_deg * quarters / 4, pole_deg))
            return false;
    return append(polygon, polygon->lon_deg[first], polygon->lat_deg[first]);
}

static void reverse(double *values, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        double value = values[i];
        values[i] = values[count - 1 - i];
        values[count - 1 - i] = value;
    }
}

/* Outer rings run anticlockwise and holes clockwise, so that their windings cancel. */
static void orient(struct dc_polygon *polygon, struct dc_ring ring)
{
    double *lon_deg = polygon->lon_deg + ring.first, *lat_deg = polygon->lat_deg + ring.first;
    double area = 0;
    for (size_t i = 1; i < ring.count; i++)
        area += (lon_deg[i - 1] - lon_deg[i]) * (lat_deg[i - 1] + lat_deg[i] - 2 * lat_deg[0]);
    if (ring.is_hole ? area > 0 : area < 0) {
        reverse(lon_deg, ring.count);
        reverse(lat_deg, ring.count);
    }
}

bool dc_polygon_close_ring(struct dc_polygon *polygon, bool is_hole, double inner_lat_deg)
{
    size_t first = open_ring_start(polygon);
    if (!DC_RESERVE(polygon->rings, polygon->ring_capacity, polygon->ring_count + 1) ||
        !dc_polygon_add(polygon, polygon->lon_deg[first], polygon->lat_deg[first]))
        return false;
    if (polygon->lon_deg[polygon->count - 1] != polygon->lon_deg[first] &&
        !close_through_pole(polygon, first, copysign(90, inner_lat_deg)))
        return false;
    struct dc_ring ring = {first, polygon->count - first, is_hole};
    orient(polygon, ring);
    polygon->rings[polygon->ring_count++] = ring;
    return true;
}

static struct dc_polygon_node join(struct dc_polygon_node a, struct dc_polygon_node b, size_t size)
{
    return (struct dc_polygon_node){fmin(a.west_deg, b.west_deg),
                                    fmin(a.south_deg, b.south_deg),
                                    fmax(a.east_deg, b.east_deg),
                                    fmax(a.north_deg, b.north_deg),
                                    a.from,
                                    b.to,
                                    size};
}

static struct dc_polygon_node node_at(const struct dc_polygon *polygon, struct run_end at)
{
    double lon_deg = polygon->lon_deg[at.vertex], lat_deg = polygon->lat_deg[at.vertex];
    return (struct dc_polygon_node){lon_deg, lat_deg, lon_deg, lat_deg, at, at, 1};
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the count. */
static void build_tree(struct dc_polygon_node *nodes, const struct dc_polygon_node *leaves,
                       size_t count)
{
    if (count == 1) {
        *nodes = *leaves;
        return;
    }
    size_t half = count / 2;
    build_tree(nodes + 1, leaves, half);
    build_tree(nodes + 2 * half, leaves + half, count - half);
    *nodes = join(nodes[1], nodes[2 * half], 2 * count - 1);
}

bool dc_polygon_index(struct dc_polygon *polygon)
{
    size_t most = polygon->count / LEAF_EDGES + polygon->ring_count, count = 0;
    struct dc_polygon_node *leaves = dc_alloc(most, sizeof *leaves);
    polygon->nodes = leaves ? dc_alloc(2 * most, sizeof *polygon->nodes) : NULL;
    for (size_t r = 0; polygon->nodes && r < polygon->ring_count; r++) {
        struct dc_ring ring = polygon->rings[r];
        for (size_t i = 0; i < ring.count; i++) {
            struct dc_polygon_node at =
                node_at(polygon, (struct run_end){ring.first + i, ring.first});
            if (i > 0)
                leaves[count - 1] = join(leaves[count - 1], at, 1);
            if (i % LEAF_EDGES == 0)
                leaves[count++] = at;
        }
    }
    if (count > 0)
        build_tree(polygon->nodes, leaves, count);
    free(leaves);
    return count > 0;
}

/* The net crossings of a parallel, northward, from the start of a ring up to one of its vertices.
 * For a whole ring that is 0, so the rings within a run need no visit. */
static int crossings_up_to(const struct dc_polygon *polygon, struct run_end end, double lat_deg)
{
    return (polygon->lat_deg[end.vertex] > lat_deg) - (polygon->lat_deg[end.ring_start] > lat_deg);
}

/* Adds the crossings of the edge that ends at vertex `to`. True if the point is on it. */
static bool meet_edge(const struct dc_polygon *polygon, size_t to, double lon_deg, double lat_deg,
                      int *winding)
{
    double ax = polygon->lon_deg[to - 1] - lon_deg, ay = polygon->lat_deg[to - 1] - lat_deg;
    double bx = polygon->lon_deg[to] - lon_deg, by = polygon->lat_deg[to] - lat_deg;
    double side = ax * by - ay * bx;
    int northward = (by > 0) - (ay > 0);
    if (side * northward > 0)
        *winding += northward;
    /* A meridian to the pole may be only where a ring round it was cut. */
    return side == 0 && ax * bx + ay * by <= 0 && fabs(polygon->lat_deg[to - 1]) < 90 &&
           fabs(polygon->lat_deg[to]) < 90;
}

static bool wind(const struct dc_polygon *polygon, double lon_deg, double lat_deg, int *winding)
{
    const struct dc_polygon_node *node = polygon->nodes, *end = node + node->size;
    while (node < end) {
        if (lat_deg < node->south_deg || lat_deg > node->north_deg || lon_deg > node->east_deg) {
            node += node->size;
        } else if (lon_deg < node->west_deg) {
            *winding += crossings_up_to(polygon, node->to, lat_deg) -
                        crossings_up_to(polygon, node->from, lat_deg);
            node += node->size;
        } else {
            for (size_t to = node->from.vertex + 1; node->size == 1 && to <= node->to.vertex; to++)
                if (meet_edge(polygon, to, lon_deg, lat_deg, winding))
                    return true;
            node++;
        }
    }
    return false;
}

bool dc_polygon_contains(const struct dc_polygon *polygon, double lon_deg, double lat_deg)
{
    const struct dc_polygon_node *all = polygon->nodes;
    lat_deg = DC_MAX(-TOP_LAT_DEG, DC_MIN(lat_deg, TOP_LAT_DEG));
    if (lat_deg < all->south_deg || lat_deg > all->north_deg)
        return false;
    int winding = 0;
    for (int turns = (int)((all->west_deg - lon_deg) / 360);
         lon_deg + 360.0 * turns <= all->east_deg; turns++)
        if (wind(polygon, lon_deg + 360.0 * turns, lat_deg, &winding))
            return true;
    return winding != 0;
}

void dc_polygon_free(struct dc_polygon *polygon)
{
    free(polygon->lon_deg);
    free(polygon->lat_deg);
    free(polygon->rings);
    free(polygon->nodes);
    *polygon = (struct dc_polygon){0};
}
