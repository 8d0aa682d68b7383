#include "cover/geometry/frechet.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"

#include <math.h>

/* Stands for the earliest reachable place on the side of a cell, where there is none. */
#define UNREACHED INFINITY

struct pair {
    const double *p, *q;
    size_t p_count, q_count, dim;
    double radius;
};

/* The earliest place at or after `earliest` on the edge that is within the radius of `point`. */
static double enter(const struct pair *pair, const double *point, const double *edge,
                    double earliest)
{
    const double *end = edge + pair->dim;
    double length = dc_distance(edge, end, pair->dim);
    if (length == 0)
        return dc_distance(point, edge, pair->dim) <= pair->radius ? earliest : UNREACHED;
    double along = 0, aside_squared = 0;
    for (size_t axis = 0; axis < pair->dim; axis++)
        along += (point[axis] - edge[axis]) * (end[axis] - edge[axis]) / length;
    for (size_t axis = 0; axis < pair->dim; axis++) {
        double aside = point[axis] - edge[axis] - along * (end[axis] - edge[axis]) / length;
        aside_squared += aside * aside;
    }
    if (aside_squared > pair->radius * pair->radius)
        return UNREACHED;
    double reach = sqrt(pair->radius * pair->radius - aside_squared);
    double place = fmax(earliest, (along - reach) / length);
    return place <= fmin(1, (along + reach) / length) ? place : UNREACHED;
}

/* `bottoms` has the earliest start on each edge of p, and is left with the earliest ends. */
static bool last_cell_is_reached(const struct pair *pair, double *bottoms)
{
    size_t dim = pair->dim, columns = pair->p_count - 1;
    bool reached = false;
    for (size_t row = 0; row + 1 < pair->q_count; row++) {
        const double *q_edge = pair->q + row * dim;
        double left = UNREACHED;
        for (size_t column = 0; column < columns; column++) {
            const double *p_edge = pair->p + column * dim;
            double bottom = bottoms[column];
            reached = bottom != UNREACHED || left != UNREACHED;
            if (!reached)
                continue;
            bottoms[column] = enter(pair, q_edge + dim, p_edge, left != UNREACHED ? 0 : bottom);
            left = enter(pair, p_edge + dim, q_edge, bottom != UNREACHED ? 0 : left);
        }
    }
    return reached;
}

static bool all_pairs_within(const struct pair *pair)
{
    for (size_t i = 0; i < pair->p_count; i++)
        for (size_t j = 0; j < pair->q_count; j++)
            if (!(dc_distance(pair->p + i * pair->dim, pair->q + j * pair->dim, pair->dim) <=
                  pair->radius))
                return false;
    return true;
}

enum dc_status dc_frechet_within(const double *p, size_t p_count, const double *q, size_t q_count,
                                 size_t dim, double radius, bool *within)
{
    struct pair pair = {p, q, p_count, q_count, dim, radius};
    if (p_count == 1 || q_count == 1) {
        *within = all_pairs_within(&pair);
        return DC_OK;
    }
    double *bottoms = dc_alloc(p_count - 1, sizeof *bottoms);
    DC_TRY(DC_ALLOCATED(bottoms));
    for (size_t column = 0; column + 1 < p_count; column++)
        bottoms[column] = column == 0 ? 0 : UNREACHED;
    *within = dc_distance(p, q, dim) <= radius &&
              dc_distance(p + (p_count - 1) * dim, q + (q_count - 1) * dim, dim) <= radius &&
              last_cell_is_reached(&pair, bottoms);
    free(bottoms);
    return DC_OK;
}

enum dc_status dc_frechet_piece_within(const double *p, size_t p_count, const double *q,
                                       size_t q_count, size_t dim, double radius, bool *within)
{
    struct pair pair = {p, q, p_count, q_count, dim, radius};
    double *bottoms = dc_alloc(p_count - 1, sizeof *bottoms);
    DC_TRY(DC_ALLOCATED(bottoms));
    for (size_t column = 0; column + 1 < p_count; column++)
        bottoms[column] = enter(&pair, q, p + column * dim, 0);
    (void)last_cell_is_reached(&pair, bottoms);
    *within = false;
    for (size_t column = 0; column + 1 < p_count; column++)
        *within |= bottoms[column] != UNREACHED;
    free(bottoms);
    return DC_OK;
}
