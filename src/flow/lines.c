#include "flow/lines.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"

/* Lines run the same way if they are within 60° of one another. */
static const double SAME_WAY_COSINE = 0.5;

enum {
    BUCKETS = 1 << 16, /* about as many as a map of the world has waypoints */
    /* A given line may be very long for the radius, and the time must not follow that. */
    MOST_STATIONS = 10000
};

struct dc_bearing dc_path_bearing(struct dc_path line, size_t vertex)
{
    struct dc_vector before = dc_path_vertex(line, vertex - (vertex > 0)),
                     after = dc_path_vertex(line, DC_MIN(vertex + 1, line.count - 1));
    return dc_bearing_at(dc_path_vertex(line, vertex), dc_minus(after, before), line.dim);
}

struct dc_stations dc_stations_along(struct dc_path line, double most_apart_km)
{
    double length_km = dc_curve_length(line.points, line.count, line.dim);
    double count = fmin(fmax(ceil(length_km / most_apart_km), 1), MOST_STATIONS);
    return (struct dc_stations){line, length_km / count, (size_t)count, 0, 0, 0};
}

bool dc_stations_next(struct dc_stations *stations, struct dc_bearing *bearing)
{
    if (stations->next == stations->count)
        return false;
    double km = ((double)stations->next++ + 0.5) * stations->spacing_km;
    for (;; stations->edge++) {
        struct dc_vector a = dc_path_vertex(stations->line, stations->edge),
                         b = dc_path_vertex(stations->line, stations->edge + 1);
        double length_km = dc_apart(a, b), into_km = km - stations->edge_start_km;
        if (into_km <= length_km || stations->edge + 2 == stations->line.count) {
            *bearing = dc_bearing_at(dc_between(a, b, length_km > 0 ? into_km / length_km : 0),
                                     dc_minus(b, a), stations->line.dim);
            return true;
        }
        stations->edge_start_km += length_km;
    }
}

/* Cells are twice the reach wide, so the corners of a box round a place find all that matter. */
static uint32_t bucket_of(const struct dc_drawn *drawn, struct dc_vector point)
{
    uint64_t key =
        dc_cell_key((double[]){point.x, point.y, point.z}, drawn->dim, 2 * drawn->reach_km);
    return (uint32_t)(dc_hash(0, key) % BUCKETS);
}

enum dc_status dc_drawn_add(struct dc_drawn *drawn, struct dc_waypoint waypoint)
{
    if (!drawn->buckets)
        drawn->buckets = dc_alloc_zero(BUCKETS, sizeof *drawn->buckets);
    DC_TRY(DC_ALLOCATED(drawn->buckets));
    DC_TRY(DC_RESERVE(drawn->items, drawn->capacity, drawn->count + 1));
    waypoint.bucket = bucket_of(drawn, waypoint.bearing.point);
    waypoint.earlier = drawn->buckets[waypoint.bucket];
    drawn->items[drawn->count++] = waypoint;
    drawn->buckets[waypoint.bucket] = (uint32_t)drawn->count;
    return DC_OK;
}

void dc_drawn_undo(struct dc_drawn *drawn, size_t count)
{
    for (; drawn->count > count; drawn->count--)
        drawn->buckets[drawn->items[drawn->count - 1].bucket] =
            drawn->items[drawn->count - 1].earlier;
}

void dc_drawn_free(struct dc_drawn *drawn)
{
    free(drawn->items);
    free(drawn->buckets);
}

const struct dc_waypoint *dc_drawn_beside(const struct dc_drawn *drawn, struct dc_waypoint waypoint,
                                          double own_km)
{
    const struct dc_waypoint *nearest = NULL;
    double least_km = drawn->reach_km;
    for (unsigned corner = 0; drawn->count > 0 && corner < 1U << drawn->dim; corner++) {
        struct dc_vector way = {corner & 1 ? 1 : -1, corner & 2 ? 1 : -1, corner & 4 ? 1 : -1};
        uint32_t next =
            drawn->buckets[bucket_of(drawn, dc_plus(waypoint.bearing.point, drawn->reach_km, way))];
        for (const struct dc_waypoint *other; next > 0; next = other->earlier) {
            other = &drawn->items[next - 1];
            double km = dc_apart(other->bearing.point, waypoint.bearing.point);
            if (km < least_km &&
                dc_dot(other->bearing.ahead, waypoint.bearing.ahead) > SAME_WAY_COSINE &&
                (other->line != waypoint.line ||
                 km < own_km * (double)labs(other->place - waypoint.place))) {
                least_km = km;
                nearest = other;
            }
        }
    }
    return nearest;
}
