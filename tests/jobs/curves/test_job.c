#include "base/memory.h"
#include "base/random.h"
#include "cover/geometry/frechet.h"
#include "jobs/curves/job.h"
#include "jobs/curves/parts.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Valid until the next call. */
static char *contents(const char *name)
{
    static char text[1 << 20];
    FILE *file = fopen(scratch_path(name), "rb");
    ck_assert_msg(file, "no %s", name);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    ck_assert_int_eq(fclose(file), 0);
    return text;
}

static struct dc_curves_job job_for(const char *const *inputs, size_t count, enum dc_method method)
{
    static char output[4096];
    (void)snprintf(output, sizeof output, "%s", scratch_path("out.csv"));
    struct dc_curves_job job = {
        .inputs = inputs, .input_count = count, .output = output, .cover = dc_cover_defaults()};
    job.cover.method = method;
    job.cover.max_edges = 3;
    dc_cover_split(&job.cover, 2);
    return job;
}

static const char *write_walk(const char *name, size_t count, size_t dim, uint64_t seed)
{
    struct dc_random random = {seed};
    double point[40] = {0};
    FILE *file = fopen(scratch_path(name), "w");
    ck_assert_ptr_nonnull(file);
    for (size_t i = 0; i < count * dim; i++) {
        point[i % dim] += dc_random_between(&random, -2, 2) / sqrt((double)dim);
        (void)fprintf(file, "%.4f%c", point[i % dim], (i + 1) % dim ? ' ' : '\n');
    }
    ck_assert_int_eq(fclose(file), 0);
    return scratch_path(name);
}

/* Each row of the centers' file as one point: id, vertex, coordinates. */
static struct dc_curves read_centers(size_t dim, size_t max_edges)
{
    struct dc_error error;
    struct dc_curves rows = {.dim = dim + 2}, centers = {.dim = dim};
    ASSERT_OK(dc_curve_read(scratch_path("out.centers.csv"), "a.txt", NULL, &rows, &error));
    for (size_t end = 0, first = 0; first < dc_curves_size(&rows, 0); first = end) {
        while (end < dc_curves_size(&rows, 0) &&
               dc_curves_vertex(&rows, end)[0] == (double)centers.count + 1)
            end++;
        ck_assert(end - first >= 2 && end - first <= max_edges + 1);
        double *points = dc_curves_add_blank(&centers, end - first);
        ck_assert_ptr_nonnull(points);
        for (size_t i = 0; i < end - first; i++) {
            ck_assert_double_eq(dc_curves_vertex(&rows, first + i)[1], (double)i);
            memcpy(points + i * dim, dc_curves_vertex(&rows, first + i) + 2, dim * sizeof *points);
        }
    }
    dc_curves_free(&rows);
    return centers;
}

/* For a row such as 1,"a",0,2.5, where the curves are named a, b, ... */
static void check_row(char *row, const struct dc_curves *curves, const struct dc_curves *centers,
                      double radius, double *reached)
{
    struct dc_error error;
    size_t center = strtoul(row, &row, 10) - 1, curve = (size_t)(row[2] - 'a');
    ck_assert(center < centers->count && curve < curves->count);
    double from = strtod(row + strlen(",\"a\","), &row), to = strtod(row + 1, NULL);
    ck_assert_double_le(from, reached[curve]);
    reached[curve] = fmax(reached[curve], to);
    struct dc_curves piece = {.dim = curves->dim};
    ck_assert(dc_curves_add_piece(&piece, dc_curves_points(curves, curve), from, to) == DC_OK);
    bool within = false;
    ASSERT_OK(dc_frechet_within(piece.coords, dc_curves_size(&piece, 0),
                                dc_curves_points(centers, center), dc_curves_size(centers, center),
                                curves->dim, radius, &within));
    ck_assert(within);
    dc_curves_free(&piece);
}

/* From the files alone: the rows cover each curve, and each is within the radius of its center. */
static void assert_promise(const struct dc_curves_job *job, const struct dc_curves_summary *summary)
{
    struct dc_error error;
    struct dc_curves curves = {0};
    for (size_t i = 0; i < job->input_count; i++)
        ASSERT_OK(dc_curve_read(job->inputs[i], "a.txt", NULL, &curves, &error));
    ck_assert(curves.first && curves.count == job->input_count);
    ck_assert(strncmp(contents("out.centers.csv"), "center_id,vertex,x1", 19) == 0);
    struct dc_curves centers = read_centers(curves.dim, job->cover.max_edges);
    double reached[2] = {0}, radius = job->cover.delta_simp + job->cover.delta_free;
    size_t rows = 0;
    ck_assert_str_eq(strtok(contents("out.csv"), "\n"), "center_id,curve,from_point,to_point");
    for (char *row; (row = strtok(NULL, "\n")); rows++)
        check_row(row, &curves, &centers, radius, reached);
    for (size_t i = 0; i < job->input_count; i++)
        ck_assert_double_eq(reached[i], (double)dc_curves_size(&curves, i) - 1);
    ck_assert(summary->covered_fraction == 1 && summary->subtrajectories == rows);
    ck_assert_uint_eq(summary->centers, centers.count);
    dc_curves_free(&centers);
    dc_curves_free(&curves);
}

TEST_LOOP(the_files_alone_keep_the_promise, 0, 8)
{
    static const size_t DIMS[] = {1, 2, 7, 37};
    struct dc_error error;
    size_t dim = DIMS[_i / 2];
    const char *inputs[] = {write_walk("a", 60, dim, 1), write_walk("b", 60, dim, 2)};
    struct dc_curves_job job = job_for(inputs, 2, _i % 2 ? DC_METHOD_PAPER : DC_METHOD_FAST);
    job.cover.bound = true;
    struct dc_curves_summary summary;
    ASSERT_OK(dc_job_curves(&job, NULL, &summary, &error));
    assert_promise(&job, &summary);
    ck_assert((summary.lower_bound > 0) == (job.cover.method == DC_METHOD_PAPER));
    ck_assert_uint_le(summary.lower_bound, summary.centers);
}

TEST(the_order_of_the_files_has_no_effect)
{
    struct dc_error error;
    const char *a = write_walk("a", 40, 2, 1), *b = write_walk("b", 40, 2, 2);
    const char *inputs[] = {a, b, a};
    struct dc_curves_job job = job_for(inputs, 2, DC_METHOD_FAST);
    job.cover.delta_simp = job.cover.delta_free = 0;
    job.overwrite = true;
    struct dc_curves_summary summary;
    ASSERT_OK(dc_job_curves(&job, NULL, &summary, &error));
    ck_assert_double_gt(summary.radius, 0);
    char *first = dc_text_copy(contents("out.csv"));
    job.inputs++;
    ASSERT_OK(dc_job_curves(&job, NULL, &summary, &error));
    ck_assert_str_eq(contents("out.csv"), first);
    free(first);
}

TEST(names_stay_text_and_apart)
{
    struct dc_error error;
    ck_assert_int_eq(mkdir(scratch_path("other"), 0700), 0);
    const char *inputs[] = {scratch_write_text("=a,\"b\"", "0\n"), scratch_write_text("c", "0\n"),
                            scratch_write_text("other/c", "0\n")};
    struct dc_curves_job job = job_for(inputs, 3, DC_METHOD_PAPER);
    struct dc_curves_summary summary;
    ASSERT_OK(dc_job_curves(&job, NULL, &summary, &error));
    ck_assert_ptr_nonnull(strstr(contents("out.csv"), "\n1,\"'=a,\"\"b\"\"\",0,0\n"));
    ck_assert_ptr_nonnull(strstr(contents("out.csv"), "/other/c\",0,0\n"));
}

/* Two curves far apart, each with one label, given out of order. */
static struct dc_curves_job labelled_job(void)
{
    static const char *inputs[2], *labels[2];
    inputs[0] = scratch_write_text("b", "50\n50.1\n");
    inputs[1] = scratch_write_text("a", "0\n0.1\n0.2\n0.3\n0.4\n0.5\n");
    labels[0] = scratch_write_text("b.labels", "0,1,jump\n");
    labels[1] = scratch_write_text("a.labels", "0,5,walk\n");
    struct dc_curves_job job = job_for(inputs, 2, DC_METHOD_PAPER);
    job.labels = labels;
    job.label_count = 2;
    job.plot = scratch_path("bands.svg");
    return job;
}

TEST(labels_are_scored_and_drawn)
{
    struct dc_error error;
    struct dc_curves_job job = labelled_job();
    struct dc_curves_summary summary;
    ASSERT_OK(dc_job_curves(&job, NULL, &summary, &error));
    ck_assert(summary.scored && summary.centers == 2 && summary.points == 8);
    ck_assert_double_eq(summary.scores.accuracy, 1);
    ck_assert_double_eq(summary.slices_accuracy, 0.5);
    const char *picture = contents("bands.svg");
    ck_assert(strstr(picture, "a: true") && strstr(picture, "b: found") && strstr(picture, "jump"));
}

TEST(a_failed_allocation_leaves_no_output)
{
    struct dc_error error;
    struct dc_curves_summary summary;
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        struct dc_curves_job job = labelled_job();
        fail_allocation_after(successes);
        enum dc_status status = dc_job_curves(&job, NULL, &summary, &error);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
        ck_assert_uint_eq(count_entries(scratch_path("")), failed ? 4 : 7);
    }
    ck_assert_int_gt(successes, 50);
}

TEST(earlier_files_and_inputs_are_safe)
{
    struct dc_error error;
    struct dc_curves_summary summary;
    const char *inputs[] = {scratch_write_text("bad", "1\nx\n"),
                            scratch_write_text("out.centers.csv", "7\n")};
    struct dc_curves_job job = job_for(inputs, 1, DC_METHOD_FAST);
    ASSERT_FAILS(dc_job_curves(&job, NULL, &summary, &error), DC_ERROR_OUTPUT, "--overwrite");
    job.overwrite = true;
    ASSERT_FAILS(dc_job_curves(&job, NULL, &summary, &error), DC_ERROR_INPUT, "bad, line 2");
    job.inputs++;
    ASSERT_FAILS(dc_job_curves(&job, NULL, &summary, &error), DC_ERROR_OUTPUT, "also an input");
    ck_assert_str_eq(contents("out.centers.csv"), "7\n");
    ck_assert_uint_eq(count_entries(scratch_path("")), 2);
}

TEST(wrong_usage_names_the_remedy)
{
    struct dc_error error;
    struct dc_curves_summary summary;
    struct dc_curves_job job = labelled_job();
    job.label_count = 1;
    ASSERT_FAILS(dc_job_curves(&job, NULL, &summary, &error), DC_ERROR_USAGE, "once for each");
    job.label_count = 0;
    ASSERT_FAILS(dc_job_curves(&job, NULL, &summary, &error), DC_ERROR_USAGE, "Add --labels");
    job = job_for((const char *[]){"a", "a"}, 2, DC_METHOD_FAST);
    ASSERT_FAILS(dc_job_curves(&job, NULL, &summary, &error), DC_ERROR_USAGE, "given twice");
    job.output = "out.gpkg";
    ASSERT_FAILS(dc_job_curves(&job, NULL, &summary, &error), DC_ERROR_USAGE, "NAME.csv");
}

/* Slices of equal length in time have no centers, so no score on labels can stand for this. */
TEST_LOOP(motion_capture_keeps_the_promise_with_few_centers, 0, 3)
{
    static const char *const TRIALS[] = {"mocap/86_01.txt.gz", "mocap/86_09.txt.gz",
                                         "mocap/86_10.txt.gz"};
    struct dc_error error;
    const char *input = scratch_path("a");
    char *sample = realpath(need_sample(TRIALS[_i]), NULL);
    ck_assert(sample && symlink(sample, input) == 0);
    free(sample);
    struct dc_curves_job job = job_for(&input, 1, DC_METHOD_PAPER);
    job.cover.delta_simp = 1.87;
    job.cover.delta_free = 1.35;
    job.cover.max_edges = 6;
    job.cover.bound = true;
    struct dc_curves_summary summary;
    ASSERT_OK(dc_job_curves(&job, NULL, &summary, &error));
    ck_assert_uint_eq(summary.dimensions, 93);
    assert_promise(&job, &summary);
    ck_assert_uint_le(summary.lower_bound, summary.centers);
    ck_assert_uint_le(summary.centers, 2 * summary.lower_bound);
}
