#include "tests/cover/rows.h"

#include "base/memory.h"
#include "tests/support/runner.h"

#include <string.h>

void make_random_sets(struct dc_random *random, struct random_sets *sets)
{
    memset(sets, 0, sizeof *sets);
    for (size_t row = 0; row < ROWS; row++) {
        struct dc_range items[ELEMENTS];
        struct dc_ranges ranges = {items, 0, ELEMENTS};
        for (uint32_t at = dc_random_below(random, 200); at < ELEMENTS;) {
            uint32_t length = 1 + dc_random_below(random, row % 8 == 0 ? 140 : 20);
            uint32_t end = DC_MIN(at + length, ELEMENTS);
            dc_ranges_push(&ranges, at, end);
            for (; at < end; at++)
                sets->has[row][at] = true;
            at += dc_random_below(random, 120);
        }
        ck_assert(dc_sets_add(&sets->sets, dc_ranges_set(&ranges)) == DC_OK);
    }
}

void assert_row_is(struct dc_set row, const bool has[ELEMENTS])
{
    bool found[ELEMENTS] = {0}, tidy = true;
    for (size_t i = 0; i < row.count; i++) {
        tidy &= row.ranges[i].begin < row.ranges[i].end &&
                (i == 0 || row.ranges[i - 1].end < row.ranges[i].begin);
        for (uint32_t at = row.ranges[i].begin; at < row.ranges[i].end; at++)
            found[at] = true;
    }
    ck_assert(tidy && memcmp(found, has, sizeof found) == 0);
}
