#include "tests/cover/fixtures.h"

#include "cover/geometry/frechet.h"
#include "cover/sweep.h"

#include <math.h>

static const size_t dims[] = {1, 2, 2, 2, 3, 3, 6, 20};

struct scene {
    struct dc_curves curves;
    struct dc_box_tree index;
};

static void make_scene(struct scene *scene, struct dc_random *random, size_t dim, size_t count,
                       size_t longest, double spread)
{
    struct dc_curves walks = random_walks(random, dim, count, longest, spread);
    struct dc_error error;
    scene->curves = (struct dc_curves){.dim = dim};
    for (size_t curve = 0; curve < walks.count; curve++)
        ck_assert(dc_curves_add_piece(&scene->curves, dc_curves_points(&walks, curve), 0,
                                      (double)dc_curves_size(&walks, curve) - 1) == DC_OK);
    dc_curves_free(&walks);
    ASSERT_OK(dc_box_tree_build(&scene->index, &scene->curves, DC_KERNEL_AUTO, &error));
}

static void free_scene(struct scene *scene)
{
    dc_box_tree_free(&scene->index);
    dc_curves_free(&scene->curves);
}

TEST(the_oracle_knows_textbook_distances)
{
    /* Going back by 4 on the way costs half of that, and direction counts. */
    const double line[] = {0, 10}, back[] = {0, 7, 3, 10}, reversed[] = {10, 0}, spot[] = {4};
    ck_assert(piece_is_within(back, 0, 3, line, 2, 1, 2.001));
    ck_assert(!piece_is_within(back, 0, 3, line, 2, 1, 1.999));
    ck_assert(piece_is_within(line, 0, 1, back, 4, 1, 2.001));
    ck_assert(!piece_is_within(line, 0, 1, back, 4, 1, 1.999));
    ck_assert(!piece_is_within(reversed, 0, 1, line, 2, 1, 9.999));
    ck_assert(piece_is_within(back, 0, 3, spot, 1, 1, 6));
    ck_assert(!piece_is_within(back, 0, 3, spot, 1, 1, 5.999));
}

TEST_CASES(the_index_misses_no_near_edge, dims)
{
    struct dc_random random = {(uint64_t)_i};
    struct scene scene;
    struct dc_hits hits = {0};
    make_scene(&scene, &random, dims[_i], 60, 60, 20);
    size_t vertex_count = dc_curves_vertex_count(&scene.curves), dim = scene.curves.dim;
    for (int query = 0; query < 30; query++) {
        const double *point =
            dc_curves_vertex(&scene.curves, dc_random_below(&random, (uint32_t)vertex_count));
        ck_assert(dc_box_tree_near(&scene.index, point, point, 3, &hits) == DC_OK);
        size_t next = 0, missed = 0;
        for (size_t edge = 0; edge < vertex_count; edge++) {
            while (next < hits.count && hits.blocks[next].key + hits.blocks[next].value <= edge)
                next++;
            if (scene.index.ends_curve[edge] ||
                (next < hits.count && hits.blocks[next].key <= edge))
                continue;
            for (int step = 0; step <= 4; step++) {
                double place[20];
                dc_curve_point_at(dc_curves_vertex(&scene.curves, edge), dim, step / 4.0, place);
                missed += dc_distance(place, point, dim) <= 3;
            }
        }
        ck_assert_uint_eq(missed, 0);
    }
    free(hits.blocks);
    free_scene(&scene);
}

static bool sweep_has(const struct dc_sweep *sweep, double from, double to)
{
    for (size_t i = 0; i < sweep->count; i++) {
        const struct dc_reach *reach = &sweep->reaches[i];
        if (reach->origin_edge + reach->origin_share <= from + 1e-9 &&
            reach->edge + reach->low <= to + 1e-9 && to <= reach->edge + reach->high + 1e-9)
            return true;
    }
    return false;
}

/* Returns how many pieces match. */
static size_t assert_nothing_missed(const struct dc_sweep *sweep, const double *center, size_t size)
{
    enum {
        STEPS = 4
    };
    const struct dc_curves *curves = sweep->index->curves;
    size_t matches = 0, missed = 0;
    for (size_t curve = 0; curve < curves->count; curve++) {
        size_t last = STEPS * (curves->first[curve + 1] - 1);
        for (size_t a = STEPS * curves->first[curve]; a <= last; a++) {
            for (size_t b = a; b <= last; b++) {
                double from = (double)a / STEPS, to = (double)b / STEPS;
                if (piece_is_within(curves->coords, from, to, center, size, curves->dim,
                                    sweep->radius - 1e-7)) {
                    matches++;
                    missed += !sweep_has(sweep, from, to);
                }
            }
        }
    }
    ck_assert_uint_eq(missed, 0);
    return matches;
}

TEST_CASES(the_sweep_finds_nothing_false_and_misses_nothing, dims)
{
    struct dc_random random = {(uint64_t)_i};
    struct scene scene;
    make_scene(&scene, &random, dims[_i], 6, 20, 1);
    struct dc_curves centers = random_walks(&random, dims[_i], 25, 6, 1);
    struct dc_sweep sweep = {.index = &scene.index};
    size_t matches = 0;
    for (size_t center = 0; center < centers.count; center++) {
        const double *points = dc_curves_points(&centers, center);
        size_t size = dc_curves_size(&centers, center);
        sweep.radius = dc_random_between(&random, 0.5, 2.5);
        ck_assert(dc_sweep_curve(&sweep, points, size) == DC_OK);
        for (const struct dc_reach *at = sweep.reaches; at < sweep.reaches + sweep.count; at++) {
            ck_assert(curve_of(&scene.curves, at->origin_edge) ==
                      curve_of(&scene.curves, at->edge));
            ck_assert(piece_is_within(scene.curves.coords, at->origin_edge + at->origin_share,
                                      at->edge + at->high, points, size, centers.dim,
                                      sweep.radius + 1e-7));
        }
        matches += assert_nothing_missed(&sweep, points, size);
    }
    ck_assert_uint_gt(matches, 100);
    dc_sweep_free(&sweep);
    dc_curves_free(&centers);
    free_scene(&scene);
}

/* The path from the curve's start is high on a wall when a later origin joins below it. */
TEST(an_early_origin_survives_beside_a_lower_later_one)
{
    const double curve[] = {0, 0, 3, 0, 0.9, 0, 10, 0}, center[] = {0, 0, 10, 0};
    struct dc_curves curves = {.dim = 2};
    struct dc_box_tree index;
    struct dc_error error;
    ck_assert(dc_curves_add(&curves, curve, 4) == DC_OK);
    ASSERT_OK(dc_box_tree_build(&index, &curves, DC_KERNEL_AUTO, &error));
    struct dc_sweep sweep = {.index = &index, .radius = 1.1};
    ck_assert(dc_sweep_curve(&sweep, center, 2) == DC_OK);
    ck_assert(sweep_has(&sweep, 0, 3));
    /* Here the way back is too long, and only the later origin gets through. */
    sweep.radius = 1;
    ck_assert(dc_sweep_curve(&sweep, center, 2) == DC_OK);
    ck_assert(!sweep_has(&sweep, 0, 3) && sweep_has(&sweep, 2, 3));
    dc_sweep_free(&sweep);
    dc_box_tree_free(&index);
    dc_curves_free(&curves);
}
