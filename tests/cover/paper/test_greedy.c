#include "cover/prune.h"
#include "tests/cover/paper/scene.h"

#include <math.h>

static double gain_of(const struct dc_uncovered *uncovered, const struct dc_sweep *sweep)
{
    double gain = 0;
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);)
        gain += dc_uncovered_gain(uncovered, span);
    return gain;
}

static bool qualifies(const struct scene *scene)
{
    const struct dc_outline_sweeper *sweeper = scene->sweeper;
    const struct dc_curves *curves = &scene->targets.curves;
    bool touched[8] = {0};
    size_t drifters = 0;
    for (size_t i = 0; i < sweeper->sweep.count; i++) {
        size_t curve = curve_of(curves, sweeper->sweep.reaches[i].edge);
        drifters += !touched[curve];
        touched[curve] = true;
    }
    return drifters >= scene->options.min_drifters &&
           dc_curve_span(sweeper->curve.coords, dc_curves_size(&sweeper->curve, 0), curves->dim) >=
               scene->options.min_span;
}

static double best_gain(struct scene *scene, const struct dc_uncovered *uncovered)
{
    double best = 0;
    for (size_t i = 0; i < scene->pair_count; i++) {
        scene_sweep(scene, scene->pairs[i]);
        if (qualifies(scene))
            best = fmax(best, gain_of(uncovered, &scene->sweeper->sweep));
    }
    return best;
}

static const struct dc_sweep *sweep_center(struct scene *scene, const struct dc_curves *centers,
                                           size_t center)
{
    struct dc_sweep *sweep = &scene->sweeper->sweep;
    sweep->radius = scene->candidates.radius;
    ck_assert(dc_sweep_curve(sweep, dc_curves_points(centers, center),
                             dc_curves_size(centers, center)) == DC_OK);
    return sweep;
}

static struct dc_curves pick_all(const struct scene *scene, const struct dc_marks *arrangement)
{
    struct dc_error error;
    struct dc_uncovered uncovered;
    struct dc_curves centers = {.dim = scene->targets.curves.dim};
    ck_assert(dc_uncovered_init(&uncovered, &scene->targets, arrangement, 1) == DC_OK);
    ASSERT_OK(
        dc_paper_greedy(&scene->candidates, &scene->options, NULL, &uncovered, &centers, &error));
    dc_uncovered_free(&uncovered);
    return centers;
}

/* Frees the scene, and returns the number of edges left open. */
static size_t check_greedy(struct scene *scene, const struct dc_marks *arrangement)
{
    struct dc_curves centers = pick_all(scene, arrangement);
    ck_assert_uint_gt(centers.count, 0);
    struct dc_uncovered uncovered;
    ck_assert(dc_uncovered_init(&uncovered, &scene->targets, arrangement, 1) == DC_OK);
    for (size_t center = 0; center < centers.count; center++) {
        double best = best_gain(scene, &uncovered);
        const struct dc_sweep *sweep = sweep_center(scene, &centers, center);
        ck_assert_double_eq_tol(gain_of(&uncovered, sweep), best, 1e-9);
        ck_assert(dc_uncovered_cover(&uncovered, sweep) == DC_OK);
    }
    ck_assert_double_eq(best_gain(scene, &uncovered), 0);
    size_t open_edges = uncovered.open_edges;
    dc_uncovered_free(&uncovered);
    dc_curves_free(&centers);
    scene_free(scene);
    return open_edges;
}

TEST_LOOP(each_pick_adds_the_most_length_of_all_candidates, 0, 20)
{
    struct scene scene;
    scene_make(&scene, _i, 4, 9);
    ck_assert_uint_eq(check_greedy(&scene, NULL), 0);
}

TEST_LOOP(each_pick_adds_the_most_intervals_of_all_candidates, 0, 10)
{
    struct dc_error error;
    struct scene scene;
    scene_make(&scene, _i, 4, 9);
    struct dc_marks arrangement;
    ASSERT_OK(dc_arrangement_find(&scene.index, &scene.candidates.extremals,
                                  scene.candidates.radius, (struct dc_loop){.threads = 1},
                                  &arrangement, &error));
    ck_assert_uint_eq(check_greedy(&scene, &arrangement), 0);
    dc_marks_free(&arrangement);
}

TEST_LOOP(each_pick_is_the_best_with_the_span_and_the_drifters, 0, 10)
{
    struct scene scene;
    scene_make(&scene, 5 * _i, 8, 6); /* these seeds are in the plane, where walks cross */
    scene.options.min_span = 0.8;     /* under two radii, so that curves which cross can share it */
    scene.options.min_drifters = 2 + (size_t)_i % 2;
    ck_assert_uint_gt(check_greedy(&scene, NULL), 0);
}

enum {
    SAMPLES_PER_EDGE = 2000
};

/* The length of the samples that it is the first to cover. */
static double cover_samples(const struct scene *scene, bool *covered)
{
    const struct dc_curves *curves = &scene->targets.curves;
    double length = 0;
    for (size_t i = 0; i < dc_curves_vertex_count(curves) * SAMPLES_PER_EDGE; i++)
        if (!covered[i] &&
            sweep_covers(&scene->sweeper->sweep, ((double)i + 0.5) / SAMPLES_PER_EDGE)) {
            covered[i] = true;
            length +=
                dc_curve_length(dc_curves_vertex(curves, i / SAMPLES_PER_EDGE), 2, curves->dim);
        }
    return length / SAMPLES_PER_EDGE;
}

TEST_LOOP(the_remainder_agrees_with_samples, 0, 10)
{
    struct scene scene;
    scene_make(&scene, _i, 3, 6);
    struct dc_uncovered uncovered;
    bool *covered = dc_alloc_zero(dc_curves_vertex_count(&scene.targets.curves), SAMPLES_PER_EDGE);
    ck_assert(dc_uncovered_init(&uncovered, &scene.targets, NULL, 1) == DC_OK && covered);
    for (int round = 0; round < 20; round++) {
        scene_sweep(&scene,
                    scene.pairs[dc_random_below(&scene.random, (uint32_t)scene.pair_count)]);
        ck_assert_double_eq_tol(gain_of(&uncovered, &scene.sweeper->sweep),
                                cover_samples(&scene, covered), 0.01);
        ck_assert(dc_uncovered_cover(&uncovered, &scene.sweeper->sweep) == DC_OK);
        ck_assert_double_eq(gain_of(&uncovered, &scene.sweeper->sweep), 0);
    }
    free(covered);
    dc_uncovered_free(&uncovered);
    scene_free(&scene);
}

static size_t edges_open_without(struct scene *scene, const struct dc_curves *centers,
                                 size_t left_out)
{
    struct dc_uncovered uncovered;
    ck_assert(dc_uncovered_init(&uncovered, &scene->targets, NULL, 1) == DC_OK);
    for (size_t center = 0; center < centers->count; center++)
        if (center != left_out)
            ck_assert(dc_uncovered_cover(&uncovered, sweep_center(scene, centers, center)) ==
                      DC_OK);
    size_t open_edges = uncovered.open_edges;
    dc_uncovered_free(&uncovered);
    return open_edges;
}

TEST_LOOP(dropping_leaves_a_whole_cover_in_which_every_center_is_needed, 0, 10)
{
    struct dc_error error;
    struct scene scene;
    scene_make(&scene, _i, 4, 9);
    struct dc_curves picked = pick_all(&scene, NULL), centers = {.dim = picked.dim};
    ck_assert(dc_curves_append(&centers, &picked) == DC_OK &&
              dc_curves_append(&centers, &picked) == DC_OK);
    struct dc_target_store store = store_of(&scene.targets, &scene.options);
    ASSERT_OK(dc_drop_redundant(&store, &scene.options, NULL, &centers, &error));
    dc_target_store_free(&store);
    ck_assert_uint_eq(edges_open_without(&scene, &centers, SIZE_MAX), 0);
    for (size_t center = 0; center < centers.count; center++)
        ck_assert_uint_gt(edges_open_without(&scene, &centers, center), 0);
    dc_curves_free(&picked);
    dc_curves_free(&centers);
    scene_free(&scene);
}
