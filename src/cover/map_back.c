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

static enum dc_status map_positions(const struct dc_targets *targets, size_t curve,
                                    const double *points, const struct dc_cover_options *options,
                                    const struct map *map, struct dc_subtrajectory *subtrajectories,
                                    size_t count)
{
    struct dc_simplifier original = {0};
    DC_TRY(dc_simplifier_load(&original, points, map->count, targets->curves.dim, options->kernel));
    size_t vertex_count = dc_curves_size(&targets->curves, curve);
    const struct dc_target_vertex *vertices = targets->vertices + targets->curves.first[curve];
    map_points(&original, vertices, vertex_count, options->delta_simp, map->position);
    dc_simplifier_free(&original);
    bool all_kept = map->count == 1 || (map->count == vertex_count && vertices[1].point == 1 &&
                                        vertices[0].point == 0);
    for (struct dc_subtrajectory *piece = subtrajectories; piece < subtrajectories + count;
         piece++) {
        piece->from = place_of(map, piece->from, false);
        piece->to = place_of(map, piece->to, true);
        piece->distance += all_kept ? 0 : options->delta_simp;
    }
    return DC_OK;
}

enum dc_status dc_map_back(const struct dc_targets *targets, size_t curve, const double *points,
                           size_t count, size_t dim, const struct dc_cover_options *options,
                           struct dc_subtrajectory *subtrajectories, size_t subtrajectory_count,
                           double *length)
{
    double *storage = dc_alloc(count, 2 * sizeof *storage);
    DC_TRY(DC_ALLOCATED(storage));
    struct map map = {storage, storage + count, count};
    enum dc_status status = !targets || subtrajectory_count == 0
                                ? DC_OK
                                : map_positions(targets, curve, points, options, &map,
                                                subtrajectories, subtrajectory_count);
    map.length[0] = 0;
    for (size_t i = 1; i < count; i++)
        map.length[i] =
            map.length[i - 1] + dc_distance(points + (i - 1) * dim, points + i * dim, dim);
    for (size_t i = 0; i < subtrajectory_count && status == DC_OK; i++) {
        subtrajectories[i].from_length = length_at(&map, subtrajectories[i].from);
        subtrajectories[i].to_length = length_at(&map, subtrajectories[i].to);
    }
    *length = map.length[count - 1];
    free(storage);
    return status;
}
