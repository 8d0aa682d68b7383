#include "base/memory.h"
#include "cover/geometry/simplify.h"
#include "tests/cover/paper/scene.h"
#include "tests/support/runner.h"

#include <math.h>
#include <string.h>

/* The oracle and the kernel round differently. */
static const double SLACK = 1 + 1e-9;

static bool edge_within(const struct dc_curves *curve, size_t from, size_t to, size_t last,
                        double radius)
{
    double edge[2 * MOST_DIM];
    memcpy(edge, dc_curves_vertex(curve, from), curve->dim * sizeof *edge);
    memcpy(edge + curve->dim, dc_curves_vertex(curve, to), curve->dim * sizeof *edge);
    return within(dc_curves_vertex(curve, from), last - from + 1, edge, 2, curve->dim, radius);
}

/* Frees the curve, and returns the number of points kept. */
static size_t check_good(struct dc_curves *curve, double delta)
{
    size_t size = dc_curves_size(curve, 0);
    struct dc_simplifier simplifier = {0};
    uint32_t *kept = dc_alloc(size, sizeof *kept);
    ck_assert(kept && dc_simplifier_load(&simplifier, curve->coords, size, curve->dim,
                                         DC_KERNEL_AUTO) == DC_OK);
    size_t count = dc_simplify_delta_good(&simplifier, 3 * delta, kept);
    for (size_t j = 0; j + 1 < count; j++) {
        ck_assert_uint_lt(kept[j], kept[j + 1]);
        double length = dc_distance(dc_curves_vertex(curve, kept[j]),
                                    dc_curves_vertex(curve, kept[j + 1]), curve->dim);
        ck_assert_msg(length * SLACK >= delta / 3, "(i) fails at edge %zu", j);
        ck_assert_msg(edge_within(curve, kept[j], kept[j + 1], kept[j + 1], 3 * delta * SLACK),
                      "(ii) fails at edge %zu", j);
    }
    ck_assert_msg(kept[0] == 0, "(iii) is met by keeping the start");
    ck_assert_msg(edge_within(curve, kept[count - 1], kept[count - 1], size - 1, 3 * delta),
                  "(iv) fails");
    for (size_t j = 0; j + 2 < count; j++)
        ck_assert_msg(!edge_within(curve, kept[j], kept[j + 2], kept[j + 2], 2 * delta),
                      "(v) fails at edge %zu", j);
    dc_simplifier_free(&simplifier);
    dc_curves_free(curve);
    free(kept);
    return count;
}

TEST_LOOP(walks_have_all_five_properties, 0, 10)
{
    struct dc_random random = {(uint64_t)_i};
    for (int round = 0; round < 30; round++) {
        struct dc_curves curve = {.dim = dim_for(_i)};
        add_walk(&curve, 1 + dc_random_below(&random, 300), 1, &random);
        check_good(&curve, exp(dc_random_between(&random, -3, 1.5)));
    }
}

/* Jitter of about Δ round a slow drift keeps coming back: edges are too short, and shortcuts undo
 * one another. On a grid, points repeat and distances tie. */
TEST_LOOP(jitter_has_all_five_properties, 0, 10)
{
    struct dc_random random = {(uint64_t)_i};
    for (int round = 0; round < 60; round++) {
        struct dc_curves curve = {.dim = 1 + (size_t)_i % 2};
        double *coords = dc_curves_add_blank(&curve, 200);
        ck_assert_ptr_nonnull(coords);
        double reach = dc_random_between(&random, 0.2, 4), drift = 0.02 * (round % 3);
        for (size_t i = 0; i < 200 * curve.dim; i++) {
            coords[i] = drift * (double)i + dc_random_between(&random, -reach, reach);
            coords[i] = round % 2 ? floor(coords[i]) : coords[i];
        }
        check_good(&curve, 1);
    }
}

static size_t count_kept(const double *coords, size_t count, double delta)
{
    struct dc_curves curve = {.dim = 2};
    ck_assert(dc_curves_add(&curve, coords, count) == DC_OK);
    return check_good(&curve, delta);
}

TEST(a_small_loop_shrinks_to_a_point)
{
    const double loop[] = {0, 0, 1, 0, 1, 1, 0, 1, 0.1, 0};
    ck_assert_uint_le(count_kept(loop, 5, 1), 2);
    ck_assert_uint_eq(count_kept(loop, 5, 10), 1);
    ck_assert_uint_eq(count_kept(loop, 5, 0.01), 5);
    ck_assert_uint_eq(count_kept(loop, 1, 1), 1);
}

TEST(a_long_line_is_one_edge)
{
    enum {
        COUNT = 200000
    };
    struct dc_curves curve = {.dim = 2};
    double *coords = dc_curves_add_blank(&curve, COUNT);
    ck_assert_ptr_nonnull(coords);
    for (size_t i = 0; i < COUNT; i++) {
        coords[2 * i] = 0.1 * (double)i;
        coords[2 * i + 1] = i % 2 ? 0.9 : -0.9;
    }
    ck_assert_uint_eq(check_good(&curve, 1), 2);
}
