#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

#include <stdio.h>

BEFORE_EACH(enter_empty_folder)

/* Two movements, out along an axis and back, four times each. Their order is uneven, since by turns
 * the passages from one to the other would be as good a pair of centers. */
static void write_movements(void)
{
    FILE *points = fopen("moves.txt", "w");
    FILE *labels = fopen("labels.csv", "w");
    ck_assert(points && labels);
    (void)fputs("first_frame,last_frame,label\n", labels);
    for (int turn = 0; turn < 8; turn++) {
        bool kick = "wwkkwkkw"[turn] == 'k';
        (void)fprintf(labels, "%d,%d,%s\n", 100 * turn, 100 * turn + 99, kick ? "kick" : "wave");
        for (int i = 0; i < 100; i++)
            (void)fprintf(points, kick ? "0 %d 0 0 1\n" : "0,0,0,%d,1\n", i < 50 ? i : 100 - i);
    }
    ck_assert_int_eq(fclose(points), 0);
    ck_assert_int_eq(fclose(labels), 0);
}

TEST_LOOP(movements_are_found_and_scored, 0, 2)
{
    write_movements();
    SUCCEEDS("gzip moves.txt && driftcover curves moves.txt.gz -o out.csv -r 3 -l 2 --json "
             "--labels labels.csv --plot bands.svg --bound --method %s",
             _i ? "paper" : "fast");
    ck_assert_int_eq(reported_count("centers"), 2);
    long rows = reported_count("subtrajectories");
    ck_assert_int_ge(rows, 8);
    ck_assert_str_eq(reported("lower_bound"), _i ? "2" : "null");
    ck_assert_str_eq(reported("covered_fraction"), "1");
    ck_assert_double_gt(reported_number("accuracy"), 0.9);
    ck_assert_double_gt(reported_number("macro_precision"), 0.6);
    ck_assert_double_gt(reported_number("macro_recall"), 0.6);
    ck_assert_double_le(reported_number("slices_accuracy"), 0.5);
    SUCCEEDS("test $(grep -c moves.txt.gz out.csv) = %ld && grep -q kick bands.svg", rows);
    SUCCEEDS("head -n 1 out.csv && head -n 1 out.centers.csv");
    ck_assert_str_eq(last.out,
                     "center_id,curve,from_point,to_point\ncenter_id,vertex,x1,x2,x3,x4,x5\n");
}

TEST(a_score_is_never_shown_without_that_of_time_slices)
{
    write_movements();
    SUCCEEDS("cp moves.txt again.txt && driftcover curves moves.txt again.txt -o out.csv "
             "--labels labels.csv --labels labels.csv");
    ASSERT_HAS(last.out, "1,600 points of 2 curves in 5 dimensions");
    ASSERT_HAS(last.out, "equal time slices score");
    SUCCEEDS("driftcover curves - -o bare.csv --json < moves.txt");
    ck_assert_str_eq(reported("accuracy"), "");
}

TEST(curves_of_different_dimensions_are_refused)
{
    write_movements();
    write_file("flat.txt", "0 0\n1 1\n");
    FAILS("driftcover curves moves.txt flat.txt -o out.csv -r 1");
    ASSERT_HAS(last.err, "flat.txt");
    ck_assert(!exists("out.csv") && !exists("out.centers.csv"));
}
