#include "cover/solve/cover.h"
#include "tests/cover/paper/scene.h"

/* Whether `budget` more sets can cover the elements whose depth is 0. Some set must hold the first
 * of them, so each is tried. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than the optimum, which is small
static bool can_cover(const struct dc_set_system *sets, int *depths, size_t element_count,
                      size_t budget)
{
    uint32_t open = 0;
    while (open < element_count && depths[open] > 0)
        open++;
    bool done = open == element_count;
    for (size_t set = 0; set < sets->set_count && budget > 0 && !done; set++) {
        struct dc_set row = dc_sets_get(sets, set);
        if (!dc_set_contains(row, (struct dc_set){&(struct dc_range){open, open + 1}, 1}))
            continue;
        for (int change = 1; change >= -1; change -= 2) {
            for (size_t range = 0; range < row.count; range++)
                for (size_t element = row.ranges[range].begin; element < row.ranges[range].end;
                     element++)
                    depths[element] += change;
            done = change > 0 ? can_cover(sets, depths, element_count, budget - 1) : done;
        }
    }
    return done;
}

/* For the elements that lie in some set. */
static size_t optimum(const struct dc_set_system *sets, size_t element_count)
{
    int *depths = dc_alloc(element_count, sizeof *depths);
    if (!depths || sets->set_count == 0)
        abort();
    for (size_t element = 0; element < element_count; element++)
        depths[element] = 1;
    for (size_t range = 0; range < sets->first_range[sets->set_count]; range++)
        for (size_t element = sets->ranges[range].begin; element < sets->ranges[range].end;
             element++)
            depths[element] = 0;
    size_t size = 0;
    while (!can_cover(sets, depths, element_count, size))
        size++;
    free(depths);
    return size;
}

static void add_mask(struct dc_set_system *sets, uint64_t mask, uint32_t offset)
{
    struct dc_range items[64];
    struct dc_ranges ranges = {items, 0, DC_COUNT(items)};
    for (uint32_t bit = 0; bit < 64; bit++)
        if (mask >> bit & 1)
            dc_ranges_push(&ranges, offset + bit, offset + bit + 1);
    ck_assert(dc_sets_add(sets, dc_ranges_set(&ranges)) == DC_OK);
}

TEST_LOOP(bounds_of_random_sets_are_under_the_optimum, 0, 5)
{
    struct dc_error error;
    struct dc_random random = {(uint64_t)_i};
    for (int round = 0; round < 20; round++) {
        struct dc_set_system sets = {0};
        for (uint32_t left = 1 + dc_random_below(&random, 14); left > 0; left--) {
            uint64_t mask = dc_random_next(&random);
            mask &= dc_random_next(&random);
            add_mask(&sets, mask >> (24 + dc_random_below(&random, 30)),
                     dc_random_below(&random, 40));
        }
        struct dc_bounds bounds;
        ASSERT_OK(dc_bound_cover(&sets, 80, NULL, &bounds, &error));
        size_t best = optimum(&sets, 80);
        ck_assert_uint_le(bounds.independent, bounds.dual);
        ck_assert_uint_le(bounds.dual, best);
        ck_assert_uint_ge(2 * bounds.dual, best);
        dc_sets_free(&sets);
    }
}

/* Any two corners of a triangle share a side, but a fractional cover needs a side and a half. */
TEST(the_dual_is_stronger_on_triangles)
{
    struct dc_error error;
    struct dc_set_system sets = {0};
    for (uint32_t i = 0; i < 3 * 20; i++)
        add_mask(&sets, 7U ^ 1U << i % 3, i / 3 * 3);
    struct dc_bounds bounds;
    ASSERT_OK(dc_bound_cover(&sets, 60, NULL, &bounds, &error));
    ck_assert_uint_eq(bounds.independent, 20);
    ck_assert_uint_eq(bounds.dual, 30);
    dc_sets_free(&sets);
    ASSERT_OK(dc_bound_cover(&sets, 60, NULL, &bounds, &error));
    ck_assert_uint_eq(bounds.dual, 0);
}

enum {
    MOST_CUTS = 1 << 14
};

static uint32_t cuts_before(const double *cuts, size_t count, struct dc_place place)
{
    uint32_t before = 0;
    for (size_t i = 0; i < count; i++)
        before += cuts[i] < position_of(place);
    return before;
}

/* The coverage of every candidate, on the intervals between the ends of all coverages. */
static size_t tabulate(struct scene *scene, struct dc_set_system *sets)
{
    static double cuts[MOST_CUTS];
    size_t count = 0;
    struct dc_span span;
    for (size_t i = 0; i < scene->pair_count; i++) {
        scene_sweep(scene, scene->pairs[i]);
        for (size_t cursor = 0; dc_sweep_next_span(&scene->sweeper->sweep, &cursor, &span);) {
            ck_assert_uint_le(count + 2, MOST_CUTS);
            cuts[count++] = position_of(span.from);
            cuts[count++] = position_of(span.to);
        }
    }
    for (size_t i = 0; i < scene->pair_count; i++) {
        struct dc_range items[64];
        struct dc_ranges ranges = {items, 0, DC_COUNT(items)};
        scene_sweep(scene, scene->pairs[i]);
        for (size_t cursor = 0; dc_sweep_next_span(&scene->sweeper->sweep, &cursor, &span);)
            dc_ranges_push(&ranges, cuts_before(cuts, count, span.from),
                           cuts_before(cuts, count, span.to));
        ck_assert(dc_sets_add(sets, dc_ranges_set(&ranges)) == DC_OK);
    }
    return count;
}

static struct dc_set_system largest_sets(const struct dc_set_system *sets)
{
    struct dc_set_system largest = {0};
    for (size_t set = 0; set < sets->set_count; set++) {
        struct dc_set row = dc_sets_get(sets, set);
        bool inside = false;
        for (size_t other = 0; other < sets->set_count && !inside; other++)
            inside = other != set && dc_set_contains(dc_sets_get(sets, other), row) &&
                     (other < set || !dc_set_contains(row, dc_sets_get(sets, other)));
        ck_assert(inside || dc_sets_add(&largest, row) == DC_OK);
    }
    return largest;
}

TEST_LOOP(the_optimum_of_the_candidates_is_between_the_bound_and_the_greedy, 0, 30)
{
    struct dc_error error;
    struct scene scene;
    scene_make(&scene, _i, 3, 4);
    scene.options.bound = true;
    scene.options.gain = _i % 3 ? DC_GAIN_LENGTH : DC_GAIN_INTERVALS;
    struct dc_cover cover;
    struct dc_target_store store = store_of(&scene.targets, &scene.options);
    ASSERT_OK(dc_cover_solve(&store, &scene.options, NULL, &cover, &error));
    dc_target_store_free(&store);
    struct dc_set_system all = {0};
    size_t element_count = tabulate(&scene, &all);
    struct dc_set_system sets = largest_sets(&all);
    size_t best = optimum(&sets, element_count);
    ck_assert_uint_le(cover.lower_bound, best);
    ck_assert_uint_le(best, cover.centers.count);
    ck_assert_uint_ge(2 * cover.lower_bound, best);
    dc_sets_free(&all);
    dc_sets_free(&sets);
    dc_cover_free(&cover);
    scene_free(&scene);
}
