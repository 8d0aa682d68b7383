#include "base/memory.h"
#include "jobs/curves/parts.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

static const char *const SAME_CURVE[] = {
    "1.5 -2\n3 4.25\n",
    "1.5,-2\r\n3,4.25",
    "  1.5   -2  \r  3  4.25\r",
    "1.5, -2,\n3 , 4.25,\n,,\n",
    "\xEF\xBB\xBF"
    "1.5\t-2\n3\t4.25\t\n",
    "1,5;-2\n3;4,25\n",
    "1,5\t-2\n3\t4,25\n",
    "\"1,5\",\"-2\"\n\"3\",\"4,25\"\n",
    "First trial\n\nx,y\n15e-1,\xE2\x88\x92"
    "2\n# a remark\n+3.,4.25\n\n",
};

static void check_curve(const char *path)
{
    struct dc_error error;
    struct dc_curves curves = {0};
    ASSERT_OK(dc_curve_read(path, "a.txt", NULL, &curves, &error));
    ck_assert(curves.dim == 2 && curves.count == 1 && dc_curves_size(&curves, 0) == 2);
    const double expected[] = {1.5, -2, 3, 4.25};
    for (size_t i = 0; i < DC_COUNT(expected); i++)
        ck_assert_double_eq(curves.coords[i], expected[i]);
    dc_curves_free(&curves);
}

TEST_CASES(every_spelling_gives_the_same_curve, SAME_CURVE)
{
    check_curve(scratch_write_text("curve.txt", SAME_CURVE[_i]));
}

TEST(gzip_is_read)
{
    gzFile file = gzopen(scratch_path("curve.txt.gz"), "wb");
    ck_assert(file && gzputs(file, SAME_CURVE[0]) > 0 && gzclose(file) == Z_OK);
    check_curve(scratch_path("curve.txt.gz"));
}

struct fault {
    const char *text, *words;
};

static const struct fault BAD_CURVES[] = {
    {"", "bad.txt: there are no points"},
    {"x y\n", "bad.txt: there are no points"},
    {"1 2\n3\n", "bad.txt, line 2: a point has 1 coordinates"},
    {"1 2\n3 4 5\n", "line 2: a point has 3 coordinates"},
    {"NaN 2\n3 4\n", "line 1: \"NaN\" is not a number"},
    {"1 2\nx y\n", "line 2: \"x\" is not a number"},
    {"ca.1,2\n3,4\n", "line 1: \"ca.1\" is not a number"},
    {"1,2\n#DIV/0!,4\n", "line 2: \"#DIV/0!\" is not a number"},
    {"1,,2\n", "line 1: \"\" is not a number"},
    {"\t1\t2\n", "line 1: \"\" is not a number"},
    {"1,5 2,5\n", "line 1: \"5 2\" is not a number"},
    {"1,5;1.234\n", "line 1: \"1.234\" is not a number"},
    {"1 -1e34\n", "line 1: -1e34 is beyond the limit"},
};

TEST_CASES(a_bad_curve_is_refused_with_its_line, BAD_CURVES)
{
    struct dc_error error;
    struct dc_curves curves = {0};
    const char *path = scratch_write_text("bad.txt", BAD_CURVES[_i].text);
    ASSERT_FAILS(dc_curve_read(path, "a.txt", NULL, &curves, &error), DC_ERROR_INPUT,
                 BAD_CURVES[_i].words);
    ck_assert_uint_eq(curves.count, 0);
}

TEST(curves_must_share_a_dimension)
{
    struct dc_error error;
    struct dc_curves curves = {0};
    ASSERT_OK(dc_curve_read(scratch_write_text("a.txt", "1 2\n"), "a.txt", NULL, &curves, &error));
    ASSERT_FAILS(
        dc_curve_read(scratch_write_text("b.txt", "1 2 3\n"), "a.txt", NULL, &curves, &error),
        DC_ERROR_INPUT, "b.txt: its points have 3 coordinates, but those of a.txt have 2");
    dc_curves_free(&curves);
}

static const char *const SAME_LABELS[] = {
    "first_frame,last_frame,label\n0,1,leg kick\n2,2,transition\n4,4,leg kick\n",
    "4;4;leg kick\r\n0;1;Leg Kick\r\n2;2;Transition;\r\n",
    "0 1 \"leg kick\"\n2.0 2.0 transition\n4 4 \"leg kick\"\n",
};

TEST_CASES(every_spelling_gives_the_same_labels, SAME_LABELS)
{
    struct dc_error error;
    struct dc_labels labels;
    ck_assert(dc_labels_init(&labels, 6) == DC_OK);
    ASSERT_OK(dc_labels_read(&labels, scratch_write_text("labels.csv", SAME_LABELS[_i]), 1, 5, NULL,
                             &error));
    const uint32_t expected[] = {DC_NO_LABEL, 1, 1, DC_TRANSITION, DC_NO_LABEL, 1};
    ck_assert_mem_eq(labels.of_point, expected, sizeof expected);
    ck_assert_uint_eq(labels.name_count, 2);
    ck_assert_str_eq(labels.names[1], "leg kick");
    dc_labels_free(&labels);
}

static const struct fault BAD_LABELS[] = {
    {"first,last,label\n", "bad.csv: there are no labels"},
    {"0,5,walk\n", "line 1: \"5\" is not a point of the curve"},
    {"-1,2,walk\n", "line 1: \"-1\" is not a point"},
    {"0,1.5,walk\n", "line 1: \"1.5\" is not a point"},
    {"3,1,walk\n", "line 1: frame 3 comes after 1"},
    {"0,2,walk\n2,4,jump\n", "line 2: frame 2 has a label already"},
    {"0,2,\n", "line 1: a row has 2 fields"},
};

TEST_CASES(bad_labels_are_refused_with_their_line, BAD_LABELS)
{
    struct dc_error error;
    struct dc_labels labels;
    ck_assert(dc_labels_init(&labels, 5) == DC_OK);
    const char *path = scratch_write_text("bad.csv", BAD_LABELS[_i].text);
    ASSERT_FAILS(dc_labels_read(&labels, path, 0, 5, NULL, &error), DC_ERROR_INPUT,
                 BAD_LABELS[_i].words);
    dc_labels_free(&labels);
}

enum {
    NOTE_BYTES = 1024
};

static void keep_note(void *note, enum dc_note_level level, const char *message)
{
    (void)level;
    (void)snprintf(note, NOTE_BYTES, "%s", message);
}

TEST_LOOP(a_header_of_column_numbers_is_pointed_out, 0, 3)
{
    static const char *const TEXTS[] = {"0,1,2\n5,5,5\n", "0,1\n5,5\n", "0,1,3\n5,5,5\n"};
    struct dc_error error;
    struct dc_curves curves = {0};
    char note[NOTE_BYTES] = "";
    struct dc_monitor monitor = {.note = keep_note, .context = note};
    ASSERT_OK(dc_curve_read(scratch_write_text("a", TEXTS[_i]), "a", &monitor, &curves, &error));
    ck_assert_uint_eq(dc_curves_size(&curves, 0), 2);
    ck_assert_int_eq(strstr(note, "If that is a header") != NULL, _i == 0);
    dc_curves_free(&curves);
}

TEST(a_misspelt_label_shows_in_a_note)
{
    struct dc_error error;
    struct dc_labels labels;
    char note[NOTE_BYTES] = "";
    ck_assert(dc_labels_init(&labels, 3) == DC_OK);
    const char *path = scratch_write_text("labels.csv", "0,0,walk\n1,1,walk.\n2,2,Walk\n");
    ASSERT_OK(dc_labels_read(&labels, path, 0, 3, NULL, &error));
    dc_labels_note(&labels, &(struct dc_monitor){.note = keep_note, .context = note});
    ck_assert_str_eq(note, "the labels are \"transition\", \"walk\", \"walk.\"");
    dc_labels_free(&labels);
}
