#include "cover/map_back.h"

#include "base/binary_search.h"
#include "base/memory.h"
#include "cover/geometry/simplify.h"

/* For each point of the original: its position on the target, and its length from the start.
 * Between points both are linear. */
struct map {
    double *position, *length;
    size_t count;
};

static void map_points(const struct dc_simplifier *curve, const struct dc_target_vertex *vertices,
                       size_t vertex_count, double error, double *position)
{
    for (size_t point = 0; point < vertices[0].point; point++)
        position[point] = 0;
    for (size_t edge = 0; edge + 1 < vertex_count; edge++) {
        size_t from = vertices[edge].point, to = vertices[edge + 1].point;
        position[from] = 0;
        dc_edge_map(curve, from, to, error, position);
        for (size_t point = from; point < to; point++)
            position[point] += (double)edge;
    }
    for (size_t point = vertices[vertex_count - 1].point; point < curve->count; point++)
        position[point] = (double)(vertex_count - 1);
}

/* The first place that maps to a position on the target, or the last. */
static double place_of(const struct map *map, double position, bool last)
{
    size_t low;
    DC_BISECT(low, map->count,
              map->position[low] < position || (last && map->position[low] == position));
    if (low == 0 || low == map->count)
        return low == 0 ? 0 : (double)(low - 1);
    const double *around = map->position + low - 1;
    return (double)(low - 1) + (position - around[0]) / (around[1] - around[0]);
}

static double length_at(const struct map *map, double place)
{
    double length = 0;
    dc_curve_point_at(map->length, 1, place, &length);
    return length;
}

enum dc_status dc_map_back(const struct dc_targets *targets, size_t curve, const double *points,
                           size_t count, const struct dc_cover_options *options,
                           const struct dc_match *matches, size_t match_count,
                           struct dc_subtrajectory *subtrajectories, struct dc_error *error)
{
    if (match_count == 0)
        return DC_OK;
    size_t dim = targets->curves.dim, vertex_count = dc_curves_size(&targets->curves, curve);
    struct dc_simplifier original = {0};
    double *storage = dc_alloc(count, 2 * sizeof *storage);
    if (!storage || !dc_simplifier_load(&original, points, count, dim, options->kernel)) {
        free(storage);
        return DC_FAIL_MEMORY(error);
    }
    struct map map = {storage, storage + count, count};
    const struct dc_target_vertex *vertices = targets->vertices + targets->curves.first[curve];
    map_points(&original, vertices, vertex_count, options->delta_simp, map.position);
    map.length[0] = 0;
    for (size_t i = 1; i < count; i++)
        map.length[i] = map.length[i - 1] + dc_curve_length(points + (i - 1) * dim, 2, dim);
    bool all_kept =
        count == 1 || (count == vertex_count && vertices[1].point == 1 && vertices[0].point == 0);
    for (size_t i = 0; i < match_count; i++) {
        double from = place_of(&map, matches[i].from, false);
        double to = place_of(&map, matches[i].to, true);
        subtrajectories[i] = (struct dc_subtrajectory){
            .center = matches[i].center,
            .curve = matches[i].curve,
            .from = from,
            .to = to,
            .from_length = length_at(&map, from),
            .to_length = length_at(&map, to),
            .distance = matches[i].distance + (all_kept ? 0 : options->delta_simp),
        };
    }
    free(storage);
    dc_simplifier_free(&original);
    return DC_OK;
}
