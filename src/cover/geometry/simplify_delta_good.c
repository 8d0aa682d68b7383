#include "cover/geometry/simplify_delta_good.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"

#include <float.h>
#include <math.h>

/* Property (v) is strict, so a shortcut that misses 2Δ only by rounding is taken as well. */
static const double SHORTCUT_DELTAS = 2 * (1 + 1e-9);

/* Property (ii) allows 3Δ, and the algorithm needs 7Δ/3. More gives fewer centers and less keeps
 * more detail, so this is halfway; it was tried on the drifters and the motion capture of
 * docs/paper.md. */
static const double EDGE_DELTAS = 8.0 / 3;

struct rules {
    const struct dc_simplifier *curve;
    double shortest_edge;  /* Δ/3, and never 0: property (i) */
    double shortcut_error; /* 2Δ: property (v) */
    double edge_error;     /* under 3Δ: property (ii) */
};

static bool long_enough(const struct rules *rules, size_t from, size_t to)
{
    const double *points = rules->curve->points;
    size_t dim = rules->curve->lanes.dim;
    return dc_distance(points + from * dim, points + to * dim, dim) >= rules->shortest_edge;
}

/* Removes the last kept points for as long as an edge to `point` can skip them. */
static size_t take_shortcuts(const struct rules *rules, const uint32_t *kept, size_t count,
                             size_t point)
{
    while (count > 1 && dc_edge_fits(rules->curve, kept[count - 2], point, rules->shortcut_error))
        count--;
    return count;
}

size_t dc_simplify_delta_good(const struct dc_simplifier *curve, double delta_simp, uint32_t *kept)
{
    double delta = delta_simp / 3;
    struct rules rules = {curve, fmax(delta / 3, DBL_TRUE_MIN), delta * SHORTCUT_DELTAS,
                          delta * EDGE_DELTAS};
    size_t count = 1;
    kept[0] = 0;
    /* The points from the last kept one up to `point` are within 2Δ + Δ/3 of it, and the one before
     * `point` is within Δ/3. So the first edge that is long enough is allowed. */
    for (size_t point = 1; point < curve->count; point++) {
        if (!long_enough(&rules, kept[count - 1], point))
            continue;
        size_t before;
        do {
            before = count;
            size_t from = kept[count - 1];
            point = dc_far_point(curve, from, point, 2 * (point - from), rules.edge_error,
                                 rules.shortest_edge);
            count = take_shortcuts(&rules, kept, count, point);
        } while (count < before && long_enough(&rules, kept[count - 1], point));
        if (count == before)
            kept[count++] = (uint32_t)point;
    }
    return count;
}
