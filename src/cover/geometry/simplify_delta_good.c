#include "cover/geometry/simplify_delta_good.h"

#include "base/memory.h"

/* Property (v) is strict, so a shortcut that misses 2Δ only by rounding is taken as well. */
static const double SHORTCUT_DELTAS = 2 * (1 + 1e-9);

/* Property (ii) allows 3Δ, and the algorithm needs 7Δ/3. More gives fewer centers and less keeps
 * more detail, so this is halfway. */
static const double EDGE_DELTAS = 8.0 / 3;

struct rules {
    const struct dc_simplifier *curve;
    double shortest_edge;  /* Δ/3: property (i) */
    double shortcut_error; /* 2Δ: property (v) */
    double edge_error;     /* under 3Δ: property (ii) */
};

static bool long_enough(const struct rules *rules, size_t from, size_t to)
{
    const double *points = rules->curve->points;
    size_t dim = rules->curve->lanes.dim;
    double length = dc_distance(points + from * dim, points + to * dim, dim);
    return length >= rules->shortest_edge && length > 0;
}

static bool allowed(const struct rules *rules, size_t from, size_t to)
{
    return long_enough(rules, from, to) && dc_edge_fits(rules->curve, from, to, rules->edge_error);
}

/* Stretches an allowed edge by doubling and bisection. */
static size_t stretch(const struct rules *rules, size_t from, size_t good)
{
    size_t last = rules->curve->count - 1, bad = last + 1;
    while (bad - good > 1) {
        size_t to = bad > last ? DC_MIN(2 * good - from, last) : good + (bad - good) / 2;
        if (allowed(rules, from, to))
            good = to;
        else
            bad = to;
    }
    return good;
}

/* Removes the last kept points for as long as an edge to `point` can skip them. */
static size_t take_shortcuts(const struct rules *rules, const uint32_t *kept, size_t count,
                             size_t point)
{
    while (count > 1 && dc_edge_fits(rules->curve, kept[count - 2], point, rules->shortcut_error))
        count--;
    return count;
}

size_t dc_simplify_good(const struct dc_simplifier *curve, double delta_simp, uint32_t *kept)
{
    double delta = delta_simp / 3;
    struct rules rules = {curve, delta / 3, delta * SHORTCUT_DELTAS, delta * EDGE_DELTAS};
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
            point = stretch(&rules, kept[count - 1], point);
            count = take_shortcuts(&rules, kept, count, point);
        } while (count < before && long_enough(&rules, kept[count - 1], point));
        if (count == before)
            kept[count++] = (uint32_t)point;
    }
    return count;
}
