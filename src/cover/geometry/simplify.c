#include "cover/geometry/simplify.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"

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

size_t dc_far_point(const struct dc_simplifier *curve, size_t from, size_t good, size_t step,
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
        step = dc_far_point(curve, at, at + 1, DC_MAX(step, 2), error, 0) - at;
        kept[count++] = (uint32_t)(at + step);
    }
    if (count == 1)
        kept[count++] = 0;
    return count;
}
