#include "tests/cover/fixtures.h"

#include "base/sort.h"
#include "cover/sets/bits.h"
#include "cover/sets/lazy_greedy.h"
#include "tests/cover/rows.h"

TEST_LOOP(rows_subtract_and_contain_as_arrays_do, 0, 3)
{
    struct dc_random random = {(uint64_t)_i};
    struct random_sets sets;
    struct dc_ranges rest = {0};
    make_random_sets(&random, &sets);
    for (size_t pair = 0; pair < (size_t)ROWS * ROWS; pair++) {
        size_t a = pair / ROWS, b = pair % ROWS;
        bool expected[ELEMENTS], any = false;
        for (size_t at = 0; at < ELEMENTS; at++) {
            expected[at] = sets.has[a][at] && !sets.has[b][at];
            any |= expected[at];
        }
        struct dc_set row = dc_sets_get(&sets.sets, a), other = dc_sets_get(&sets.sets, b);
        ck_assert(dc_set_subtract(row, other, &rest) == DC_OK &&
                  dc_set_contains(other, row) == !any);
        assert_row_is(dc_ranges_set(&rest), expected);
    }
    free(rest.items);
    dc_sets_free(&sets.sets);
}

TEST_LOOP(pruning_loses_no_element_and_keeps_no_needless_row, 0, 5)
{
    struct dc_random random = {(uint64_t)_i};
    struct random_sets sets;
    bool keep[ROWS], needed[ROWS] = {true, true};
    make_random_sets(&random, &sets);
    ck_assert(dc_sets_prune(&sets.sets, 2, ELEMENTS, keep) == DC_OK);
    for (size_t at = 0; at < ELEMENTS; at++) {
        size_t before = 0, after = 0;
        for (size_t row = 0; row < ROWS; row++) {
            before += sets.has[row][at];
            after += sets.has[row][at] && keep[row];
        }
        ck_assert((before > 0) == (after > 0));
        for (size_t row = 0; row < ROWS; row++)
            needed[row] |= after == 1 && keep[row] && sets.has[row][at];
    }
    ck_assert_mem_eq(keep, needed, sizeof keep);
    dc_sets_free(&sets.sets);
}

struct covering {
    struct random_sets sets;
    uint64_t bits[ELEMENTS / 64 + 1];
    bool covered[ELEMENTS];
};

static double gain_by_bits(void *context, size_t candidate)
{
    const struct covering *covering = context;
    struct dc_set row = dc_sets_get(&covering->sets.sets, candidate);
    double gain = 0;
    for (size_t i = 0; i < row.count; i++)
        gain += dc_bits_missing(covering->bits, row.ranges[i]);
    return gain;
}

static struct dc_heap_entry best_by_arrays(const struct covering *covering)
{
    struct dc_heap_entry best = {0};
    for (size_t row = 0; row < ROWS; row++) {
        double gain = 0;
        for (size_t at = 0; at < ELEMENTS; at++)
            gain += covering->sets.has[row][at] && !covering->covered[at];
        if (gain > best.gain)
            best = (struct dc_heap_entry){gain, row};
    }
    return best;
}

TEST_LOOP(lazy_greedy_on_bits_chooses_as_eager_greedy_on_arrays, 0, 10)
{
    struct dc_random random = {(uint64_t)_i};
    struct covering covering = {0};
    struct dc_greedy greedy = {0};
    make_random_sets(&random, &covering.sets);
    for (size_t row = 0; row < ROWS; row++)
        ck_assert(dc_greedy_push(&greedy, row, ELEMENTS) == DC_OK);
    for (struct dc_heap_entry lazy; dc_greedy_next(&greedy, gain_by_bits, &covering, &lazy);) {
        struct dc_heap_entry eager = best_by_arrays(&covering);
        ck_assert(lazy.candidate == eager.candidate && lazy.gain == eager.gain);
        dc_bits_add(covering.bits, dc_sets_get(&covering.sets.sets, lazy.candidate));
        for (size_t at = 0; at < ELEMENTS; at++)
            covering.covered[at] |= covering.sets.has[lazy.candidate][at];
    }
    ck_assert(best_by_arrays(&covering).gain == 0);
    free(greedy.heap);
    dc_sets_free(&covering.sets.sets);
}

TEST_LOOP(sorting_is_right_and_stable, 0, 10)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_keyed items[500], spare[500];
    uint64_t keys[500], mask = _i % 2 ? UINT64_MAX : 0x3000000010300U;
    size_t count = 5 + 55 * (size_t)_i;
    for (size_t i = 0; i < count; i++) {
        keys[i] = dc_random_next(&random) & mask;
        items[i] = (struct dc_keyed){keys[i], i};
    }
    dc_sort_keyed(items, spare, count);
    for (size_t i = 1; i < count; i++) {
        struct dc_keyed a = items[i - 1], b = items[i];
        ck_assert(keys[b.value] == b.key &&
                  (a.key < b.key || (a.key == b.key && a.value < b.value)));
    }
}
