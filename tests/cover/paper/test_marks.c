#include "tests/cover/paper/scene.h"
#include "tests/support/runner.h"

#include <string.h>

enum {
    EDGES = 20000,
    MARKS_PER_EDGE = 4
};

static size_t searched_runs;

static enum dc_status find_even_marks(const struct dc_mark_finder *finder, size_t edge,
                                      size_t first, size_t last, struct dc_mark_list *list)
{
    (void)finder;

    searched_runs += first <= edge && edge <= last;
    for (int mark = 1; mark < MARKS_PER_EDGE; mark++)
        DC_TRY(dc_mark_list_add(list, (double)mark / MARKS_PER_EDGE));
    return DC_OK;
}

/* Marks a straight line, with room for a share of its marks. */
static enum dc_status mark_line(double room_share, struct dc_error *error)
{
    struct dc_curves line = {.dim = 1};
    double *coords = dc_curves_add_blank(&line, EDGES + 1);
    ck_assert_ptr_nonnull(coords);
    for (size_t i = 0; i <= EDGES; i++)
        coords[i] = (double)i;
    struct dc_box_tree index;
    ck_assert_int_eq(dc_box_tree_build(&index, &line, DC_KERNEL_AUTO, error), DC_OK);
    struct dc_mark_finder finder = {
        &index, 0.1, find_even_marks, NULL, room_share * EDGES * MARKS_PER_EDGE, "marks", "Remedy"};
    struct dc_marks marks;
    searched_runs = 0;
    enum dc_status status = dc_marks_build(&marks, &finder, (struct dc_loop){.threads = 1}, error);
    ck_assert(status != DC_OK || dc_marks_count(&marks) == EDGES * MARKS_PER_EDGE + 1);
    dc_marks_free(&marks);
    dc_box_tree_free(&index);
    dc_curves_free(&line);
    return status;
}

TEST(too_many_marks_are_refused_from_a_sample)
{
    struct dc_error error;
    ASSERT_OK(mark_line(1.2, &error));
    ck_assert_uint_eq(searched_runs, EDGES);
    ck_assert_int_eq(mark_line(1, &error), DC_ERROR_TOO_LARGE);
    ck_assert_int_eq(mark_line(0.8, &error), DC_ERROR_TOO_LARGE);
    ck_assert_uint_lt(searched_runs, EDGES / 20);
    ck_assert_ptr_nonnull(strstr(error.message, "marks, and this input has more. Remedy"));
}
