
#include "cover/geometry/simplify.h"
#include "tests/cover/paper/scene.h"

#include <math.h>
#include <string.h>

static const size_t dims[] = {1, 2, 3, 20};

TEST_CASES(the_edge_test_agrees_with_the_oracle, dims)
{
    struct dc_random random = {(uint64_t)_i};
    size_t dim = dims[_i], fitting = 0;
    struct dc_curves walks = random_walks(&random, dim, 400, 30, 1);
    struct dc_simplifier curve = {0};
    for (size_t walk = 0; walk < walks.count; walk++) {
        const double *points = dc_curves_points(&walks, walk);
        size_t last = dc_curves_size(&walks, walk) - 1;
        double edge[40], error = dc_random_between(&random, 0.1, 4);
        memcpy(edge, points, dim * sizeof *edge);
        memcpy(edge + dim, points + last * dim, dim * sizeof *edge);
        ck_assert(dc_simplifier_load(&curve, points, last + 1, dim, DC_KERNEL_AUTO) == DC_OK);
        bool fits = dc_edge_fits(&curve, 0, last, error);
        ck_assert(fits == piece_is_within(points, 0, (double)last, edge, 2, dim, error));
        fitting += fits;
    }
    ck_assert(fitting > 50 && fitting < 350);
    dc_simplifier_free(&curve);
    dc_curves_free(&walks);
}

TEST_CASES(any_piece_of_a_target_maps_back_to_a_stretch_within_the_error, dims)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves walks = random_walks(&random, dims[_i], 30, 150, 1);
    struct dc_targets targets = {.curves.dim = walks.dim};
    struct dc_cover_options options = options_for(1, 1, DC_EFFORT_QUICK);
    struct dc_error error;
    options.delta_simp = 1.5;
    for (uint32_t walk = 0; walk < walks.count; walk++) {
        const double *points = dc_curves_points(&walks, walk);
        size_t size = dc_curves_size(&walks, walk);
        ASSERT_OK(dc_targets_add(&targets, points, size, walk, &options, &error));
        double end = (double)dc_curves_size(&targets.curves, walk) - 1;
        double cut = dc_random_between(&random, 0, end);
        const struct dc_subtrajectory halves[] = {{.from = 0, .to = cut}, {.from = cut, .to = end}};
        struct dc_subtrajectory back[] = {halves[0], halves[1]};
        ck_assert(dc_map_back(&targets, walk, points, size, walks.dim, &options, back, 2,
                              &(double){0}) == DC_OK);
        ck_assert(back[0].from == 0 && back[0].to >= back[1].from &&
                  back[1].to == (double)size - 1);
        ck_assert(back[1].to_length == dc_curve_length(points, size, walks.dim));
        for (size_t half = 0; half < 2; half++) {
            struct dc_curves piece = {.dim = walks.dim};
            ck_assert(dc_curves_add_piece(&piece, dc_curves_points(&targets.curves, walk),
                                          halves[half].from, halves[half].to) == DC_OK);
            ck_assert(piece_is_within(points, back[half].from, back[half].to, piece.coords,
                                      dc_curves_size(&piece, 0), walks.dim,
                                      back[half].distance + 1e-9));
            dc_curves_free(&piece);
        }
    }
    ck_assert_uint_lt(dc_curves_vertex_count(&targets.curves), dc_curves_vertex_count(&walks) / 4);
    dc_targets_free(&targets);
    dc_curves_free(&walks);
}

TEST(a_coordinate_too_large_for_the_radius_is_refused)
{
    const double points[] = {0, 1e40};
    struct dc_targets targets = {.curves.dim = 1};
    struct dc_cover_options options = options_for(2.5, 1, DC_EFFORT_QUICK);
    struct dc_error error;
    ck_assert_int_eq(dc_targets_add(&targets, points, 2, 0, &options, &error), DC_ERROR_INPUT);
    ck_assert_ptr_nonnull(strstr(error.message, "larger radius"));
}

/* The oracle and the kernel round differently. */
static const double SLACK = 1 + 1e-9;

static bool edge_within(const struct dc_curves *curve, size_t from, size_t to, size_t last,
                        double radius)
{
    double edge[2 * MOST_DIM];
    memcpy(edge, dc_curves_vertex(curve, from), curve->dim * sizeof *edge);
    memcpy(edge + curve->dim, dc_curves_vertex(curve, to), curve->dim * sizeof *edge);
    return piece_is_within(curve->coords, (double)from, (double)last, edge, 2, curve->dim, radius);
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
