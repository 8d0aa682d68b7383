/* A point is inside if the rings wind round it, counted on a ray to the east. A grid makes that
 * quick: only the edges in the point's own cell are tested, and what all others add is known. */
#include "geo/polygon.h"

#include "base/memory.h"
#include "base/sort.h"

#include <math.h>
#include <string.h>

#define MOST_CELLS_PER_EDGE 16 /* on average; long edges make the grid coarser */
#define FIRST_SIDE 12          /* so that most cells of even a plain polygon have no edge */
/* A tenth of a millimetre off the pole, where the rings that are closed along it have no edge. */
#define TOP_LAT_DEG (90 - 1e-9)

static size_t open_ring_start(const struct dc_polygon *polygon)
{
    const struct dc_ring *last =
        polygon->ring_count > 0 ? &polygon->rings[polygon->ring_count - 1] : NULL;
    return last ? last->first + last->count : 0;
}

static enum dc_status append(struct dc_polygon *polygon, double lon_deg, double lat_deg)
{
    DC_TRY(DC_RESERVE(polygon->lon_deg, polygon->lon_capacity, polygon->count + 1));
    DC_TRY(DC_RESERVE(polygon->lat_deg, polygon->lat_capacity, polygon->count + 1));
    polygon->lon_deg[polygon->count] = lon_deg;
    polygon->lat_deg[polygon->count++] = lat_deg;
    return DC_OK;
}

enum dc_status dc_polygon_add(struct dc_polygon *polygon, double lon_deg, double lat_deg)
{
    if (polygon->count == open_ring_start(polygon))
        return append(polygon, lon_deg, lat_deg);
    size_t last = polygon->count - 1;
    lon_deg += 360 * rint((polygon->lon_deg[last] - lon_deg) / 360);
    return (lon_deg == polygon->lon_deg[last] && lat_deg == polygon->lat_deg[last])
               ? DC_OK
               : append(polygon, lon_deg, lat_deg);
}

/* The ring is made to start at its vertex nearest the pole, so that the way there is clear. */
static enum dc_status close_through_pole(struct dc_polygon *polygon, size_t first, double pole_deg)
{
    size_t nearest = first;
    for (size_t i = first; i < polygon->count; i++)
        if (pole_deg * polygon->lat_deg[i] > pole_deg * polygon->lat_deg[nearest])
            nearest = i;
    double turn_deg = copysign(360, polygon->lon_deg[polygon->count - 1] - polygon->lon_deg[first]);
    for (size_t i = first + 1; i <= nearest; i++)
        DC_TRY(append(polygon, polygon->lon_deg[i] + turn_deg, polygon->lat_deg[i]));
    size_t bytes = (polygon->count - nearest) * sizeof(double);
    memmove(polygon->lon_deg + first, polygon->lon_deg + nearest, bytes);
    memmove(polygon->lat_deg + first, polygon->lat_deg + nearest, bytes);
    polygon->count -= nearest - first;
    /* Rounded as the far end is, so that the two sides of the cut meet exactly. */
    polygon->lon_deg[first] = polygon->lon_deg[polygon->count - 1] - turn_deg;
    /* It follows the top of the map in quarters, so that each step still goes the short way round.
     */
    for (int quarters = 4; quarters >= 0; quarters--)
        DC_TRY(append(polygon, polygon->lon_deg[first] + turn_deg * quarters / 4, pole_deg));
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

/* Returns twice the area in square degrees, and negative for a clockwise ring. */
static double ring_area(const struct dc_polygon *polygon, struct dc_ring ring)
{
    const double *lon_deg = polygon->lon_deg + ring.first, *lat_deg = polygon->lat_deg + ring.first;
    double area = 0;
    for (size_t i = 1; i < ring.count; i++)
        area += (lon_deg[i - 1] - lon_deg[i]) * (lat_deg[i - 1] + lat_deg[i] - 2 * lat_deg[0]);
    return area;
}

/* Outer rings run anticlockwise and holes clockwise, so that their windings cancel. */
static void orient(struct dc_polygon *polygon, struct dc_ring ring)
{
    double area = ring_area(polygon, ring);
    if (ring.is_hole ? area > 0 : area < 0) {
        reverse(polygon->lon_deg + ring.first, ring.count);
        reverse(polygon->lat_deg + ring.first, ring.count);
    }
}

enum dc_status dc_polygon_close_ring(struct dc_polygon *polygon, bool is_hole, double inner_lat_deg)
{
    size_t first = open_ring_start(polygon);
    DC_TRY(DC_RESERVE(polygon->rings, polygon->ring_capacity, polygon->ring_count + 1));
    DC_TRY(dc_polygon_add(polygon, polygon->lon_deg[first], polygon->lat_deg[first]));
    if (polygon->lon_deg[polygon->count - 1] != polygon->lon_deg[first])
        DC_TRY(close_through_pole(polygon, first, copysign(90, inner_lat_deg)));
    struct dc_ring ring = {first, polygon->count - first, is_hole};
    orient(polygon, ring);
    polygon->rings[polygon->ring_count++] = ring;
    return DC_OK;
}

/* A greater coordinate never has a lower column or row, so the cells of an edge's ends enclose all
 * of it. */
static size_t column_of(const struct dc_polygon_grid *grid, double lon_deg)
{
    return (size_t)((lon_deg - grid->west_deg) * grid->columns_per_deg);
}

static size_t row_of(const struct dc_polygon_grid *grid, double lat_deg)
{
    return (size_t)((lat_deg - grid->south_deg) * grid->rows_per_deg);
}

static double middle_of_row(const struct dc_polygon_grid *grid, size_t row)
{
    return grid->south_deg + ((double)row + 0.5) / grid->rows_per_deg;
}

enum grid_pass {
    MEASURE,
    COUNT,
    FILL,
};

/* Returns the number of cells that the box of the edge touches. */
static size_t visit_edge(struct dc_polygon *polygon, size_t to, enum grid_pass pass)
{
    struct dc_polygon_grid *grid = &polygon->grid;
    const double *x = polygon->lon_deg + to - 1, *y = polygon->lat_deg + to - 1;
    size_t west = column_of(grid, fmin(x[0], x[1])), east = column_of(grid, fmax(x[0], x[1]));
    size_t south = row_of(grid, fmin(y[0], y[1])), north = row_of(grid, fmax(y[0], y[1]));
    for (size_t row = south; pass != MEASURE && row <= north; row++) {
        size_t start = row * grid->side;
        double middle_deg = middle_of_row(grid, row);
        if (pass == COUNT && west > 0)
            grid->crossings[start + west - 1] += (y[1] > middle_deg) - (y[0] > middle_deg);
        for (size_t cell = start + west; cell <= start + east; cell++) {
            if (pass == COUNT)
                grid->first_edge[cell]++;
            else
                grid->edges[--grid->first_edge[cell]] = to;
        }
    }
    return (east + 1 - west) * (north + 1 - south);
}

static size_t visit_edges(struct dc_polygon *polygon, enum grid_pass pass)
{
    size_t touched = 0;
    for (size_t r = 0; r < polygon->ring_count; r++)
        for (size_t i = 1; i < polygon->rings[r].count; i++)
            touched += visit_edge(polygon, polygon->rings[r].first + i, pass);
    return touched;
}

/* Returns the number of times that an edge touches a cell. */
static size_t fit_grid(struct dc_polygon *polygon)
{
    struct dc_polygon_grid *grid = &polygon->grid;
    grid->west_deg = grid->south_deg = INFINITY;
    grid->east_deg = grid->north_deg = -INFINITY;
    for (size_t i = 0; i < polygon->count; i++) {
        grid->west_deg = fmin(grid->west_deg, polygon->lon_deg[i]);
        grid->east_deg = fmax(grid->east_deg, polygon->lon_deg[i]);
        grid->south_deg = fmin(grid->south_deg, polygon->lat_deg[i]);
        grid->north_deg = fmax(grid->north_deg, polygon->lat_deg[i]);
    }
    for (grid->side = DC_MAX((size_t)sqrt((double)polygon->count), FIRST_SIDE);; grid->side /= 2) {
        /* The far sides of the box fall in the middle of the last cells. */
        double cells = (double)grid->side - 0.5;
        grid->columns_per_deg = cells / fmax(grid->east_deg - grid->west_deg, 1e-6);
        grid->rows_per_deg = cells / fmax(grid->north_deg - grid->south_deg, 1e-6);
        size_t touched = visit_edges(polygon, MEASURE);
        if (touched <= MOST_CELLS_PER_EDGE * polygon->count)
            return touched;
    }
}

enum dc_status dc_polygon_index(struct dc_polygon *polygon)
{
    struct dc_polygon_grid *grid = &polygon->grid;
    size_t touched = fit_grid(polygon), cell_count = grid->side * grid->side;
    grid->crossings = dc_alloc_zero(cell_count, sizeof *grid->crossings);
    grid->first_edge = dc_alloc_zero(cell_count + 1, sizeof *grid->first_edge);
    grid->edges = dc_alloc(touched, sizeof *grid->edges);
    DC_TRY(DC_ALLOCATED(grid->crossings && grid->first_edge && grid->edges));
    (void)visit_edges(polygon, COUNT);
    dc_counts_to_ends(grid->first_edge, cell_count);
    (void)visit_edges(polygon, FILL);
    for (size_t row = 0; row < grid->side; row++)
        for (size_t column = grid->side - 1; column > 0; column--)
            grid->crossings[row * grid->side + column - 1] +=
                grid->crossings[row * grid->side + column];
    return DC_OK;
}

/* Adds the crossing of the edge that ends at vertex `to`. True if the point is on it. */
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

/* Adds the winding number of a point in the box. True if it is on an edge. */
static bool wind(const struct dc_polygon *polygon, double lon_deg, double lat_deg, int *winding)
{
    const struct dc_polygon_grid *grid = &polygon->grid;
    size_t column = column_of(grid, lon_deg), row = row_of(grid, lat_deg);
    size_t cell = row * grid->side + column;
    *winding += grid->crossings[cell];
    for (size_t i = grid->first_edge[cell]; i < grid->first_edge[cell + 1]; i++) {
        size_t to = grid->edges[i];
        if (meet_edge(polygon, to, lon_deg, lat_deg, winding))
            return true;
        /* The edges east of the cell form chains, whose net crossings depend only on their ends.
         * An end between the point and the middle of its row is also one of an edge in the cell. */
        for (size_t end = to - 1; end <= to; end++) {
            double end_deg = polygon->lat_deg[end];
            if (column_of(grid, polygon->lon_deg[end]) > column)
                *winding += (end == to ? -1 : 1) *
                            ((end_deg > lat_deg) - (end_deg > middle_of_row(grid, row)));
        }
    }
    return false;
}

bool dc_polygon_contains(const struct dc_polygon *polygon, double lon_deg, double lat_deg)
{
    const struct dc_polygon_grid *grid = &polygon->grid;
    lat_deg = DC_MAX(-TOP_LAT_DEG, DC_MIN(lat_deg, TOP_LAT_DEG));
    if (lat_deg < grid->south_deg || lat_deg > grid->north_deg)
        return false;
    int winding = 0;
    for (int turns = (int)((grid->west_deg - lon_deg) / 360);; turns++) {
        double turned_deg = lon_deg + 360.0 * turns;
        if (turned_deg > grid->east_deg)
            return winding != 0;
        if (turned_deg >= grid->west_deg && wind(polygon, turned_deg, lat_deg, &winding))
            return true;
    }
}

/* Returns where an edge of an outer ring, or of its holes, first crosses a parallel east of
 * `west_deg`. */
static double next_crossing(const struct dc_polygon *polygon, const struct dc_ring *ring,
                            double lat_deg, double west_deg)
{
    const double *x = polygon->lon_deg, *y = polygon->lat_deg;
    double next_deg = INFINITY;
    do {
        for (size_t i = ring->first + 1; i < ring->first + ring->count; i++) {
            if ((y[i - 1] > lat_deg) == (y[i] > lat_deg))
                continue;
            double lon_deg =
                x[i - 1] + (x[i] - x[i - 1]) * (lat_deg - y[i - 1]) / (y[i] - y[i - 1]);
            next_deg = lon_deg > west_deg ? fmin(next_deg, lon_deg) : next_deg;
        }
    } while (++ring < polygon->rings + polygon->ring_count && ring->is_hole);
    return next_deg;
}

/* It is the middle of the longest stretch inside the ring, on the ring's middle parallel. */
void dc_polygon_inner_point(const struct dc_polygon *polygon, double *lon_deg, double *lat_deg)
{
    const struct dc_ring *ring = polygon->rings;
    double largest = 0, longest_deg = 0, south_deg = 90, north_deg = -90;
    for (size_t r = 0; r < polygon->ring_count; r++) {
        double area = ring_area(polygon, polygon->rings[r]);
        ring = area > largest ? &polygon->rings[r] : ring;
        largest = fmax(largest, area);
    }
    for (size_t i = ring->first; i < ring->first + ring->count; i++) {
        south_deg = fmin(south_deg, polygon->lat_deg[i]);
        north_deg = fmax(north_deg, polygon->lat_deg[i]);
    }
    *lat_deg = (south_deg + north_deg) / 2;
    *lon_deg = polygon->lon_deg[ring->first];
    for (double east_deg = -INFINITY; east_deg < INFINITY;) {
        double west_deg = next_crossing(polygon, ring, *lat_deg, east_deg);
        east_deg = next_crossing(polygon, ring, *lat_deg, west_deg);
        if (east_deg < INFINITY && east_deg - west_deg > longest_deg) {
            longest_deg = east_deg - west_deg;
            *lon_deg = (west_deg + east_deg) / 2;
        }
    }
    *lon_deg = remainder(*lon_deg, 360);
}

void dc_polygon_free(struct dc_polygon *polygon)
{
    free(polygon->lon_deg);
    free(polygon->lat_deg);
    free(polygon->rings);
    free(polygon->grid.crossings);
    free(polygon->grid.first_edge);
    free(polygon->grid.edges);
    *polygon = (struct dc_polygon){0};
}
