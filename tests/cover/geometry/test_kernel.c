#include "tests/cover/fixtures.h"

#include "cover/geometry/kernel.h"

#include <math.h>

static const size_t dims[] = {1, 2, 3, 5, 15, 16, 19, 93};

/* The interval holds those places on the edge that are within the radius, and no others. */
static void assert_interval(const double *point, const double *edge, size_t dim, double radius,
                            double low, double high)
{
    double place[93];
    bool right = true;
    for (int step = 0; step <= 50; step++) {
        double share = step / 50.0;
        dc_curve_point_at(edge, dim, share, place);
        right &= (dc_distance(point, place, dim) <= radius) == (low <= share && share <= high);
    }
    ck_assert(right);
}

static void compute(enum dc_kernel_kind kind, const struct dc_lanes *lanes, const double *edge,
                    size_t count, double radius, struct dc_intervals free[2])
{
    const struct dc_kernel *kernel = dc_kernel_find(kind, lanes->dim);
    unsigned masks[] = {kernel->point_on_edges(edge, lanes, 0, count, radius * radius, &free[0]),
                        kernel->points_on_edge(edge, edge + lanes->dim, lanes, 0, count,
                                               radius * radius, &free[1])};
    for (size_t way = 0; way < 2; way++) {
        unsigned not_empty = 0;
        for (size_t i = 0; i < count; i++)
            not_empty |= (unsigned)(free[way].low[i] <= free[way].high[i]) << i;
        ck_assert_uint_eq(masks[way], not_empty);
    }
}

TEST_CASES(kernels_find_the_true_intervals_and_agree_to_the_bit, dims)
{
    struct dc_random random = {(uint64_t)_i};
    size_t dim = dims[_i], not_empty = 0;
    struct dc_curves walks = random_walks(&random, dim, 200, 12, 1);
    struct dc_lanes lanes = {0};
    for (size_t curve = 1; curve < walks.count; curve++) {
        size_t count = DC_MIN(dc_curves_size(&walks, curve) - 1, DC_LANES);
        const double *points = dc_curves_points(&walks, curve);
        const double *edge = dc_curves_points(&walks, curve - 1);
        double radius = dc_random_between(&random, 0.5, 3);
        ck_assert(dc_lanes_load(&lanes, points, count + 1, dim) == DC_OK);
        struct dc_intervals plain[2], other[2];
        compute(DC_KERNEL_PLAIN, &lanes, edge, count, radius, plain);
        for (size_t i = 0; i < count; i++) {
            assert_interval(edge, points + i * dim, dim, radius, plain[0].low[i], plain[0].high[i]);
            assert_interval(points + i * dim, edge, dim, radius, plain[1].low[i], plain[1].high[i]);
            not_empty += plain[0].low[i] <= plain[0].high[i];
        }
        for (enum dc_kernel_kind kind = DC_KERNEL_AVX2; kind <= DC_KERNEL_AVX512; kind++) {
            if (!dc_kernel_find(kind, dim))
                continue;
            compute(kind, &lanes, edge, count, radius, other);
            for (size_t way = 0; way < 2; way++) {
                ck_assert_mem_eq(plain[way].low, other[way].low, count * sizeof(double));
                ck_assert_mem_eq(plain[way].high, other[way].high, count * sizeof(double));
            }
        }
    }
    ck_assert_uint_gt(not_empty, 100);
    dc_lanes_free(&lanes);
    dc_curves_free(&walks);
}

TEST(an_edge_of_a_hundred_million_radii_is_measured_exactly)
{
    const double edge[] = {0, 0, 1e8, 0}, point[] = {7e7, 0.6};
    struct dc_lanes lanes = {0};
    struct dc_intervals free;
    ck_assert(dc_lanes_load(&lanes, edge, 2, 2) == DC_OK);
    dc_kernel_find(DC_KERNEL_AUTO, 2)->point_on_edges(point, &lanes, 0, 1, 1, &free);
    ck_assert_double_eq_tol(free.low[0] * 1e8, 7e7 - 0.8, 1e-7);
    ck_assert_double_eq_tol(free.high[0] * 1e8, 7e7 + 0.8, 1e-7);
    dc_lanes_free(&lanes);
}

TEST_CASES(kernels_find_the_boxes_that_are_near, dims)
{
    struct dc_random random = {(uint64_t)_i};
    size_t dim = dims[_i];
    double boxes[93][2][DC_LANES], low[93], high[93], squared[DC_LANES] = {0};
    for (size_t axis = 0; axis < dim; axis++) {
        low[axis] = dc_random_between(&random, -3, 3);
        high[axis] = low[axis] + dc_random_between(&random, 0, 1);
        for (size_t i = 0; i < DC_LANES; i++) {
            double from = boxes[axis][0][i] = dc_random_between(&random, -3, 3);
            double to = boxes[axis][1][i] = from + dc_random_between(&random, 0, 1);
            double gap = fmax(0, fmax(from - high[axis], low[axis] - to));
            squared[i] += gap * gap;
        }
    }
    for (size_t edge_case = 0; edge_case < DC_LANES; edge_case++) {
        double limit = squared[edge_case] * (1 + 1e-9);
        unsigned near = 0;
        for (size_t i = 0; i < DC_LANES; i++)
            near |= (unsigned)(squared[i] <= limit) << i;
        for (enum dc_kernel_kind kind = DC_KERNEL_PLAIN; kind <= DC_KERNEL_AVX512; kind++) {
            const struct dc_kernel *kernel = dc_kernel_find(kind, dim);
            ck_assert(!kernel ||
                      kernel->boxes_near((const double *)boxes, low, high, dim, limit) == near);
        }
    }
}
