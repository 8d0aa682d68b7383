#include "tests/cover/fixtures.h"

#include "cover/geometry/simplify.h"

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
