/* The running sums of the local search, against counting anew. */
#include "tests/cover/fixtures.h"

#include "cover/fast/search.h"
#include "tests/cover/rows.h"

struct game {
    struct random_sets sets;
    struct dc_cover_counts counts;
    bool taken[ROWS];
};

static void toggle(struct game *game, uint32_t row)
{
    game->taken[row] = !game->taken[row];
    (game->taken[row] ? dc_cover_counts_add : dc_cover_counts_remove)(
        &game->counts, row, dc_sets_get(&game->sets.sets, row));
}

static uint32_t depth_of(const struct game *game, size_t element)
{
    uint32_t depth = 0;
    for (size_t row = 0; row < ROWS; row++)
        depth += game->taken[row] && game->sets.has[row][element];
    return depth;
}

static uint64_t weigh(const struct game *game, size_t row, uint32_t depth)
{
    uint64_t weight = 0;
    for (size_t at = 0; at < ELEMENTS; at++)
        if (game->sets.has[row][at] && depth_of(game, at) == depth)
            weight += game->counts.elements[at].weight;
    return weight;
}

static void start_game(struct game *game, struct dc_random *random)
{
    *game = (struct game){0};
    make_random_sets(random, &game->sets);
    ck_assert(dc_cover_counts_start(&game->counts, ELEMENTS, ROWS, 1) == DC_OK);
}

static void end_game(struct game *game)
{
    dc_cover_counts_free(&game->counts);
    dc_sets_free(&game->sets.sets);
}

static void raise_holes(struct dc_cover_counts *counts)
{
    for (uint32_t i = 0; i < counts->hole_count; i++)
        counts->elements[counts->holes[i]].weight++;
}

TEST_LOOP(the_tally_keeps_true_losses_and_holes, 0, 3)
{
    struct dc_random random = {(uint64_t)_i};
    struct game game;
    start_game(&game, &random);
    for (int step = 0; step < 60; step++) {
        toggle(&game, dc_random_below(&random, 12));
        raise_holes(&game.counts);
        for (size_t row = 0; row < 12; row++) {
            ck_assert_uint_eq(game.counts.losses[row], game.taken[row] ? weigh(&game, row, 1) : 0);
            ck_assert_uint_eq(
                dc_cover_counts_weigh(&game.counts, dc_sets_get(&game.sets.sets, row), 0),
                weigh(&game, row, 0));
        }
        bool listed[ELEMENTS] = {0}, holes[ELEMENTS];
        for (uint32_t i = 0; i < game.counts.hole_count; i++)
            listed[game.counts.holes[i]] = true;
        for (size_t at = 0; at < ELEMENTS; at++)
            holes[at] = depth_of(&game, at) == 0;
        ck_assert_mem_eq(listed, holes, sizeof holes);
    }
    end_game(&game);
}

/* One region that owns the atoms marked in `owned`. */
static struct dc_elements elements_for(const bool owned[ELEMENTS])
{
    struct dc_range all = {0, ELEMENTS};
    struct dc_problem problem = {.atoms.count = ELEMENTS};
    uint32_t owner[ELEMENTS];
    for (size_t at = 0; at < ELEMENTS; at++)
        owner[at] = !owned[at];
    struct dc_regions regions = {
        .centers = &(struct dc_keyed){0}, .first_center = (size_t[]){0, 1}, .owner = owner};
    struct dc_elements elements = {0};
    ck_assert(dc_sets_add(&problem.selection.coverage, (struct dc_set){&all, 1}) == DC_OK);
    ck_assert(dc_elements_load(&elements, &problem, &regions, 0) == DC_OK);
    dc_selection_free(&problem.selection);
    return elements;
}

TEST_LOOP(a_region_numbers_its_own_atoms_in_order, 0, 5)
{
    struct dc_random random = {(uint64_t)_i};
    struct random_sets sets;
    struct dc_ranges ranges = {0};
    make_random_sets(&random, &sets);
    struct dc_elements elements = elements_for(sets.has[0]);
    for (size_t row = 0; row < ROWS; row++) {
        bool expected[ELEMENTS] = {0};
        size_t count = 0;
        for (size_t at = 0; at < ELEMENTS; at++)
            if (sets.has[0][at])
                expected[count++] = sets.has[row][at];
        ck_assert_uint_eq(elements.count, count);
        ck_assert(dc_elements_of(&elements, dc_sets_get(&sets.sets, row), &ranges) == DC_OK);
        assert_row_is(dc_ranges_set(&ranges), expected);
    }
    free(ranges.items);
    dc_elements_free(&elements);
    dc_sets_free(&sets.sets);
}

TEST_LOOP(the_index_finds_the_best_candidate_for_a_hole, 0, 3)
{
    struct dc_random random = {(uint64_t)_i};
    struct game game;
    struct dc_candidate_index index;
    bool all[ELEMENTS];
    uint32_t numbers[ROWS];
    for (size_t at = 0; at < ELEMENTS; at++)
        all[at] = true;
    for (uint32_t row = 0; row < ROWS; row++)
        numbers[row] = row;
    start_game(&game, &random);
    struct dc_elements elements = elements_for(all);
    ck_assert(dc_candidate_index_fill(&index, &elements, &game.sets.sets, numbers, ROWS) == DC_OK);
    for (int step = 0; step < 30; step++) {
        toggle(&game, 1 + dc_random_below(&random, 7));
        raise_holes(&game.counts);
        ck_assert_uint_gt(game.counts.hole_count, 0);
        uint32_t hole = game.counts.holes[dc_random_below(&random, game.counts.hole_count)],
                 best = 0;
        uint64_t most = 0;
        for (size_t row = 0; row < ROWS; row++)
            if (game.sets.has[row][hole])
                most = DC_MAX(most, weigh(&game, row, 0));
        ck_assert_uint_eq(dc_candidate_index_best(&index, &game.counts, hole, &best), most);
        ck_assert(most == 0 || (game.sets.has[best][hole] && weigh(&game, best, 0) == most));
    }
    dc_candidate_index_free(&index);
    dc_elements_free(&elements);
    end_game(&game);
}
