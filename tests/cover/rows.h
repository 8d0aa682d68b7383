/* Random sets, both as runs and as plain arrays. */
#ifndef DC_TESTS_COVER_ROWS_H
#define DC_TESTS_COVER_ROWS_H

#include "base/random.h"
#include "cover/sets/set_system.h"

enum {
    ELEMENTS = 300,
    ROWS = 40
};

struct random_sets {
    struct dc_set_system sets;
    bool has[ROWS][ELEMENTS];
};

/* No row is empty. */
void make_random_sets(struct dc_random *random, struct random_sets *sets);

/* Asserts too that the runs rise, are not empty and do not touch. */
void assert_row_is(struct dc_set row, const bool has[ELEMENTS]);

#endif
