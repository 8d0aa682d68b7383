/* The kernels, written once. A file that includes this has defined KERNELS (the name of the pair),
 * TARGET (function attributes), WIDTH, the type `vector` of WIDTH doubles with C's arithmetic
 * operators, and load, store, splat, root, greater, lesser, unless_negative and at_most, which
 * gives a bit for each lane. */

#define INLINE TARGET __attribute__((always_inline)) static inline

/* `foot` is the point's place on the edge's line and `aside` its squared distance from that line.
 * Measuring that distance directly, not as a difference of squares, keeps it exact when the edge
 * is far longer than the radius. */
INLINE unsigned finish(vector foot, vector aside, vector inverse_length, double radius_squared,
                       struct dc_intervals *free, size_t lane)
{
    vector slack = splat(radius_squared) - aside;
    vector reach = root(greater(slack, splat(0)) * inverse_length);
    vector low = greater(foot - reach, splat(0));
    vector high = unless_negative(slack, lesser(foot + reach, splat(1)), splat(-1));
    store(free->low + lane, low);
    store(free->high + lane, high);
    return (unsigned)at_most(low, high) << lane;
}

INLINE vector invert(vector length_squared)
{
    return splat(1) / greater(length_squared, splat(DC_LEAST_SQUARED_LENGTH));
}

/* One point for all lanes if `step` is 0; else a point a lane, with its axes `step` apart. */
struct operand {
    const double *coords;
    size_t step;
};

INLINE vector axis_of(struct operand operand, bool shared, size_t axis, size_t lane)
{
    return shared ? splat(operand.coords[axis]) : load(operand.coords + axis * operand.step + lane);
}

INLINE unsigned across_points(struct operand point, struct operand from, struct operand to,
                              bool one_point, size_t dim, size_t count, double radius_squared,
                              struct dc_intervals *free)
{
    unsigned found = 0;
    for (size_t lane = 0; lane < count; lane += WIDTH) {
        vector length = splat(0), along = splat(0), aside = splat(0);
#pragma GCC unroll 3
        for (size_t axis = 0; axis < dim; axis++) {
            vector start = axis_of(from, !one_point, axis, lane);
            vector edge = axis_of(to, !one_point, axis, lane) - start;
            length += edge * edge;
            along += (axis_of(point, one_point, axis, lane) - start) * edge;
        }
        vector inverse_length = invert(length), foot = along * inverse_length;
#pragma GCC unroll 3
        for (size_t axis = 0; axis < dim; axis++) {
            vector start = axis_of(from, !one_point, axis, lane);
            vector edge = axis_of(to, !one_point, axis, lane) - start;
            vector off = axis_of(point, one_point, axis, lane) - start - foot * edge;
            aside += off * off;
        }
        found |= finish(foot, aside, inverse_length, radius_squared, free, lane);
    }
    return found & ((1U << count) - 1);
}

/* A constant dimension lets the compiler unroll the axes. */
INLINE unsigned by_dimension(struct operand point, struct operand from, struct operand to,
                             bool one_point, size_t dim, size_t count, double radius_squared,
                             struct dc_intervals *free)
{
    if (dim == 3)
        return across_points(point, from, to, one_point, 3, count, radius_squared, free);
    if (dim == 2)
        return across_points(point, from, to, one_point, 2, count, radius_squared, free);
    return across_points(point, from, to, one_point, dim, count, radius_squared, free);
}

TARGET static unsigned narrow_point_on_edges(const double *point, const struct dc_lanes *lanes,
                                             size_t first, size_t count, double radius_squared,
                                             struct dc_intervals *free)
{
    struct operand from = {lanes->coords + first, lanes->axis_step};
    struct operand to = {from.coords + 1, from.step};
    return by_dimension((struct operand){point, 0}, from, to, true, lanes->dim, count,
                        radius_squared, free);
}

TARGET static unsigned narrow_points_on_edge(const double *from, const double *to,
                                             const struct dc_lanes *lanes, size_t first,
                                             size_t count, double radius_squared,
                                             struct dc_intervals *free)
{
    struct operand points = {lanes->coords + first, lanes->axis_step};
    return by_dimension(points, (struct operand){from, 0}, (struct operand){to, 0}, false,
                        lanes->dim, count, radius_squared, free);
}

/* The sum over the axes of off * edge, or of off * off, where off = point - from - foot * edge.
 * It keeps DC_LANES partial sums whatever the WIDTH, so that all kernels round alike. */
INLINE double along_axes(const double *point, const double *from, const double *to, double foot,
                         bool squared, size_t dim)
{
    vector sums[DC_LANES / WIDTH];
    for (size_t part = 0; part < DC_LANES / WIDTH; part++)
        sums[part] = splat(0);
    size_t axis = 0;
    for (; axis + DC_LANES <= dim; axis += DC_LANES) {
        for (size_t part = 0; part < DC_LANES / WIDTH; part++) {
            size_t at = axis + part * WIDTH;
            vector edge = load(to + at) - load(from + at);
            vector off = load(point + at) - load(from + at) - splat(foot) * edge;
            sums[part] += off * (squared ? off : edge);
        }
    }
    double rest = 0, partial[DC_LANES];
    for (; axis < dim; axis++) {
        double edge = to[axis] - from[axis], off = point[axis] - from[axis] - foot * edge;
        rest += off * (squared ? off : edge);
    }
    for (size_t part = 0; part < DC_LANES / WIDTH; part++)
        store(partial + part * WIDTH, sums[part]);
    return ((partial[0] + partial[4]) + (partial[2] + partial[6])) +
           ((partial[1] + partial[5]) + (partial[3] + partial[7])) + rest;
}

/* Each operand moves on by its step from one lane to the next. */
INLINE unsigned across_axes(struct operand point, struct operand from, struct operand to,
                            size_t dim, size_t count, double radius_squared,
                            struct dc_intervals *free)
{
    double foot[DC_LANES] = {0}, aside[DC_LANES] = {0}, inverse_length[DC_LANES] = {0};
    double length = 0;
    for (size_t lane = 0; lane < count; lane++) {
        const double *p = point.coords + lane * point.step;
        const double *a = from.coords + lane * from.step, *b = to.coords + lane * to.step;
        if (lane == 0 || from.step != 0)
            length = along_axes(b, a, b, 0, true, dim);
        inverse_length[lane] =
            1 / (length > DC_LEAST_SQUARED_LENGTH ? length : DC_LEAST_SQUARED_LENGTH);
        foot[lane] = along_axes(p, a, b, 0, false, dim) * inverse_length[lane];
        aside[lane] = along_axes(p, a, b, foot[lane], true, dim);
    }
    unsigned found = 0;
    for (size_t lane = 0; lane < count; lane += WIDTH)
        found |= finish(load(foot + lane), load(aside + lane), load(inverse_length + lane),
                        radius_squared, free, lane);
    return found & ((1U << count) - 1);
}

TARGET static unsigned wide_point_on_edges(const double *point, const struct dc_lanes *lanes,
                                           size_t first, size_t count, double radius_squared,
                                           struct dc_intervals *free)
{
    struct operand from = {lanes->coords + first * lanes->dim, lanes->dim};
    struct operand to = {from.coords + lanes->dim, lanes->dim};
    return across_axes((struct operand){point, 0}, from, to, lanes->dim, count, radius_squared,
                       free);
}

TARGET static unsigned wide_points_on_edge(const double *from, const double *to,
                                           const struct dc_lanes *lanes, size_t first, size_t count,
                                           double radius_squared, struct dc_intervals *free)
{
    struct operand points = {lanes->coords + first * lanes->dim, lanes->dim};
    return across_axes(points, (struct operand){from, 0}, (struct operand){to, 0}, lanes->dim,
                       count, radius_squared, free);
}

TARGET static unsigned boxes_near(const double *boxes, const double *low, const double *high,
                                  size_t dim, double radius_squared)
{
    unsigned found = 0;
    for (size_t lane = 0; lane < DC_LANES; lane += WIDTH) {
        vector squared = splat(0);
        for (size_t axis = 0; axis < dim; axis++) {
            const double *lows = boxes + 2 * axis * DC_LANES + lane;
            vector gap =
                greater(load(lows) - splat(high[axis]), splat(low[axis]) - load(lows + DC_LANES));
            gap = greater(gap, splat(0));
            squared += gap * gap;
        }
        found |= (unsigned)at_most(squared, splat(radius_squared)) << lane;
    }
    return found;
}

const struct dc_kernel KERNELS[2] = {
    {narrow_point_on_edges, narrow_points_on_edge, boxes_near},
    {wide_point_on_edges, wide_points_on_edge, boxes_near},
};
