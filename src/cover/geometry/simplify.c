#include "cover/geometry/simplify.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"

#include <float.h>
#include <math.h>

enum dc_status dc_simplifier_load(struct dc_simplifier *curve, const double *points, size_t count,
                                  size_t dim, enum dc_kernel_kind kernel)
{
    curve->points = points;
    curve->count = count;
    curve->kernel = dc_kernel_find(kernel, dim);
    return dc_lanes_load(&curve->lanes, points, count, dim);
}

void dc_simplifier_free(struct dc_simplifier *curve)
{
    dc_lanes_free(&curve->lanes);
}

/* The free intervals of the next points from `first` on the edge; returns their number. */
static size_t free_on_edge(const struct dc_simplifier *curve, size_t from, size_t to, size_t first,
                           double error, struct dc_intervals *free)
{
    size_t dim = curve->lanes.dim, count = DC_MIN(DC_LANES, to - first);
    (void)curve->kernel->points_on_edge(curve->points + from * dim, curve->points + to * dim,
                                        &curve->lanes, first, count, error * error, free);
    return count;
}

bool dc_edge_fits(const struct dc_simplifier *curve, size_t from, size_t to, double error)
{
    double reached = 0;
    bool fits = true;
    for (size_t first = from + 1; first < to && fits; first += DC_LANES) {
        struct dc_intervals free;
        size_t count = free_on_edge(curve, from, to, first, error, &free);
        for (size_t lane = 0; lane < count; lane++) {
            reached = DC_MAX(reached, free.low[lane]);
            fits &= reached <= free.high[lane];
        }
    }
    return fits;
}

void dc_edge_map(const struct dc_simplifier *curve, size_t from, size_t to, double error,
                 double *shares)
{
    double reached = 0;
    for (size_t first = from + 1; first < to; first += DC_LANES) {
        struct dc_intervals free;
        size_t count = free_on_edge(curve, from, to, first, error, &free);
        for (size_t lane = 0; lane < count; lane++) {
            reached = DC_MAX(reached, free.low[lane]);
            shares[first + lane] = DC_MIN(reached, 1);
        }
    }
}

/* Finds a far point to which an edge from `from` fits and is at least `shortest` long. The point
 * `good` is known to be one. It doubles `step`, which must lead beyond that, and then bisects. */
static size_t far_point(const struct dc_simplifier *curve, size_t from, size_t good, size_t step,
                        double error, double shortest)
{
    size_t last = curve->count - 1, bad = last + 1, dim = curve->lanes.dim;
    for (; bad - good > 1; step *= 2) {
        size_t to = bad > last ? DC_MIN(from + step, last) : good + (bad - good) / 2;
        if ((shortest == 0 ||
             dc_distance(curve->points + from * dim, curve->points + to * dim, dim) >= shortest) &&
            dc_edge_fits(curve, from, to, error))
            good = to;
        else
            bad = to;
    }
    return good;
}

size_t dc_simplify(const struct dc_simplifier *curve, double error, uint32_t *kept)
{
    size_t count = 1;
    kept[0] = 0;
    for (size_t at = 0, step = 0; at + 1 < curve->count; at += step) {
        step = far_point(curve, at, at + 1, DC_MAX(step, 2), error, 0) - at;
        kept[count++] = (uint32_t)(at + step);
    }
    if (count == 1)
        kept[count++] = 0;
    return count;
}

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
            point = far_point(curve, from, point, 2 * (point - from), rules.edge_error,
                              rules.shortest_edge);
            count = take_shortcuts(&rules, kept, count, point);
        } while (count < before && long_enough(&rules, kept[count - 1], point));
        if (count == before)
            kept[count++] = (uint32_t)point;
    }
    return count;
}
