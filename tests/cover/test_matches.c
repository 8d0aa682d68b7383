/* The drifters that pass a line and go against it, on random walks with a radius of 1. */
#include "cover/geometry/frechet.h"
#include "cover/matches.h"
#include "tests/cover/fixtures.h"

#include <math.h>

static struct dc_error error;

/* `memory` is the share of the velocity that is left after a step. */
static void release(struct dc_curves *curves, double memory, size_t count, size_t steps,
                    struct dc_random *random)
{
    double kick = 0.12 * sqrt(1 - memory * memory);
    for (size_t i = 0; i < count; i++) {
        double *point = dc_curves_add_blank(curves, steps + 1), eddy[2] = {0, 0};
        ck_assert_ptr_nonnull(point);
        for (size_t axis = 0; axis < 2; axis++)
            point[axis] = dc_random_between(random, 0, 8);
        for (size_t value = 0; value < 2 * steps; value++) {
            eddy[value % 2] = memory * eddy[value % 2] + dc_random_between(random, -kick, kick);
            point[value + 2] = point[value] + eddy[value % 2];
        }
    }
}

static size_t count_plainly(const struct dc_curves *curves, const struct dc_curves *lines,
                            size_t line, bool backwards)
{
    struct dc_curves sought = {.dim = curves->dim};
    ck_assert(dc_curves_add_piece(&sought, dc_curves_points(lines, line),
                                  backwards ? (double)dc_curves_size(lines, line) - 1 : 0,
                                  0) == DC_OK);
    size_t count = 0;
    for (size_t i = 0; i < curves->count; i++) {
        bool within = false;
        ASSERT_OK(dc_frechet_piece_within(dc_curves_points(curves, i), dc_curves_size(curves, i),
                                          sought.coords, dc_curves_size(&sought, 0), curves->dim, 1,
                                          &within));
        count += within;
    }
    dc_curves_free(&sought);
    return count;
}

TEST_LOOP(the_counts_are_those_of_the_plain_oracle, 0, 4)
{
    struct dc_random random = {(uint64_t)_i};
    struct dc_curves curves = {.dim = 2}, lines = {.dim = 2};
    release(&curves, 0.9, 60, 300, &random);
    release(&lines, 0.95, 8, 60, &random);
    struct dc_cover_options options = options_for(1, 10, DC_EFFORT_NORMAL);
    options.match_only = true;
    options.threads = 2;
    struct dc_targets targets = targets_of(&curves, &options);
    struct dc_matcher *matcher;
    struct dc_matches matches;
    ASSERT_OK(dc_matcher_create(&lines, &options, curves.count, &matcher, &error));
    for (size_t i = 0; i < curves.count; i++)
        ASSERT_OK(dc_matcher_add(matcher, (int)(i % 2), &targets, i, dc_curves_points(&curves, i),
                                 dc_curves_size(&curves, i)));
    ASSERT_OK(dc_matcher_finish(matcher, &matches, &error));
    size_t against = 0;
    for (size_t line = 0; line < lines.count; line++) {
        ck_assert_uint_eq(matches.passing[line], count_plainly(&curves, &lines, line, false));
        ck_assert_uint_eq(matches.against[line], count_plainly(&curves, &lines, line, true));
        against += matches.against[line];
    }
    ck_assert_uint_gt(against, 0);
    dc_matches_free(&matches);
    dc_matcher_free(matcher);
    dc_targets_free(&targets);
    dc_curves_free(&lines);
    dc_curves_free(&curves);
}
