#include "base/memory.h"
#include "export/read/result_reader.h"
#include "export/storage.h"
#include "tests/cli/layers.h"
#include "tests/export/sample.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/scratch.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static struct dc_error error;
static struct sample sample;

static enum dc_status count_center(void *count, const struct dc_center_row *row,
                                   struct dc_line drawn, struct dc_error *unused)
{
    (void)row, (void)drawn, (void)unused;
    ++*(int *)count;
    return DC_OK;
}

static enum dc_status count_stretch(void *count, const struct dc_track_row *row,
                                    struct dc_error *unused)
{
    return count_center(count, NULL, row->line, unused);
}

static enum dc_status count_rows(const char *path, int *count)
{
    struct dc_result_reader *reader = NULL;
    *count = 0;
    enum dc_status status = dc_result_open(path, &reader, &error);
    DC_THEN(status, dc_result_read_centers(reader, count_center, count, &error));
    DC_THEN(status, dc_result_read_track_rows(reader, DC_SUBTRAJECTORIES, true, count_stretch,
                                              count, &error));
    dc_result_close(reader);
    return status;
}

static void assert_repeats(int form, int repeats)
{
    int rows = 0;
    ASSERT_OK(count_rows(sample_target(form).path, &rows));
    ck_assert_int_eq(rows, SAMPLE_CENTERS + SAMPLE_CENTERS * repeats);
}

TEST(a_name_must_tell_its_format)
{
    const struct dc_result_target wrong[] = {
        {"out", DC_FORMAT_BY_NAME, false},        {"out.geojson", DC_FORMAT_GEOPACKAGE, false},
        {"out.gpkg", DC_FORMAT_SHAPEFILE, false}, {"out.shp", DC_FORMAT_GEOPACKAGE, false},
        {"out.SHP", DC_FORMAT_BY_NAME, false},    {"/vsimem/out.gpkg", DC_FORMAT_BY_NAME, false},
        {"a\\b.shp", DC_FORMAT_BY_NAME, false},
    };
    for (size_t i = 0; i < DC_COUNT(wrong); i++)
        ASSERT_FAILS(dc_result_check(wrong[i], true, &error), DC_ERROR_USAGE, wrong[i].path);
}

TEST(no_file_of_a_result_may_be_an_input)
{
    const char *inputs[] = {scratch_write_text("tracks.csv", "x"),
                            scratch_write_text("my.result_run.csv", "x")};
    ASSERT_OK(dc_result_check_inputs(sample_target(2), inputs, 1, &error));
    ASSERT_FAILS(dc_result_check_inputs(sample_target(2), inputs, 2, &error), DC_ERROR_OUTPUT,
                 inputs[1]);
}

TEST_LOOP(too_much_for_a_shapefile_is_refused_before_writing, 0, 2)
{
    const struct dc_result_plan plans[] = {
        {NULL, 300, {1000, 0}, {140000000, 0}, 8, .gdal_alone = false},
        {NULL, 300, {0, 20000000}, {0, 0}, 8, .gdal_alone = false}};
    struct dc_staging staging = {0};
    struct dc_result_writer *writer = NULL;
    ASSERT_FAILS(dc_result_writer_create(sample_target(1), &plans[_i], &staging, &writer, &error),
                 DC_ERROR_OUTPUT, _i == 0 ? "--geometry simplified" : "uncovered");
    ck_assert_uint_eq(count_entries(scratch_path("")), 0);
    ASSERT_OK(dc_result_writer_create(sample_target(0), &plans[_i], &staging, &writer, &error));
    dc_result_writer_free(writer);
    dc_staging_discard(&staging);
}

TEST(an_id_is_never_cut)
{
    char id[256] = {0};
    memset(id, 'x', 255);
    make_sample(&sample, NULL);
    sample.stretches[2].drifter_id = id;
    ASSERT_FAILS(write_sample(&sample, sample_target(2), &error), DC_ERROR_OUTPUT, "GeoPackage");
    ck_assert_uint_eq(count_entries(scratch_path("")), 0);
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
}

static enum dc_status write_within(rlim_t bytes, struct dc_result_target target)
{
    struct rlimit usual;
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    /* Check reports a failure through a file, so nothing is asserted while the limit holds. */
    bool limited = setrlimit(RLIMIT_FSIZE, &(struct rlimit){bytes, usual.rlim_max}) == 0;
    enum dc_status status = write_sample(&sample, target, &error);
    ck_assert(setrlimit(RLIMIT_FSIZE, &usual) == 0 && limited);
    return status;
}

TEST_LOOP(a_full_disk_leaves_the_earlier_result, 0, 2)
{
    make_sample(&sample, NULL);
    sample.repeats = 200;
    ASSERT_OK(write_sample(&sample, sample_target(_i), &error));
    struct stat largest;
    ck_assert_int_eq(
        stat(_i == 0 ? sample_target(0).path : scratch_path("folder/subtrajectories.shp"),
             &largest),
        0);
    sample.repeats = 1;
    ASSERT_OK(write_sample(&sample, sample_target(_i), &error));
    size_t files = count_entries(scratch_path(_i == 0 ? "" : "folder"));
    sample.repeats = 200;
    for (rlim_t step = 0; step <= 12; step++) {
        rlim_t bytes = ((rlim_t)largest.st_size - 1) * step / 12;
        ASSERT_FAILS(write_within(bytes, sample_target(_i)), DC_ERROR_OUTPUT,
                     sample_target(_i).path);
        ck_assert_uint_eq(count_entries(scratch_path(_i == 0 ? "" : "folder")), files);
    }
    assert_repeats(_i, 1);
}

/* The last pages are written as the file is closed. */
TEST(a_geopackage_that_lacks_its_last_pages_is_noticed)
{
    make_sample(&sample, NULL);
    const struct dc_result_target target = sample_target(0);
    ASSERT_OK(write_sample(&sample, target, &error));
    struct stat whole;
    ck_assert_int_eq(stat(target.path, &whole), 0);
    for (off_t lacking = 1; lacking < whole.st_size / 2; lacking += 16384) {
        ASSERT_FAILS(write_within((rlim_t)(whole.st_size - lacking), target), DC_ERROR_OUTPUT,
                     target.path);
        ck_assert(dc_sqlite_file_is_whole(target.path));
    }
    ck_assert_int_eq(truncate(target.path, whole.st_size - 1), 0);
    ck_assert(!dc_sqlite_file_is_whole(target.path));
}

TEST_LOOP(running_out_of_memory_is_reported_and_leaves_nothing, 0, 2)
{
    make_sample(&sample, NULL);

    int runs = 0;
    for (bool failed = true; failed; runs++) {
        fail_new_allocation(2);
        enum dc_status status = write_sample(&sample, sample_target(_i), &error);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
        ck_assert_uint_eq(count_entries(scratch_path("")), !failed);
    }
    ck_assert_int_gt(runs, 1);
    assert_repeats(_i, 1);
}

TEST_LOOP(a_result_that_is_read_without_memory_says_so, 0, 2)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(_i), &error));
    int runs = 0;
    for (bool failed = true; failed; runs++) {
        fail_new_allocation(2);
        enum dc_status status = count_rows(sample_target(_i).path, &(int){0});
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
    }
    ck_assert_int_gt(runs, 1);
}

static const char *const DAMAGE[][2] = {
    {"UPDATE run SET value = '2' WHERE key = 'format_version'", "newer driftcover"},
    {"DELETE FROM run", "format_version"},
    {"DROP TABLE vertices", "no layer 'vertices'"},
    {"UPDATE vertices SET z_km = NULL WHERE center_id = 2", "center 2"},
    {"ALTER TABLE subtrajectories RENAME COLUMN to_fix TO other", "no field 'to_fix'"},
};

TEST_CASES(a_newer_or_damaged_result_is_refused, DAMAGE)
{
    make_sample(&sample, NULL);
    ASSERT_OK(write_sample(&sample, sample_target(0), &error));
    change_layers(sample_target(0).path, DAMAGE[_i][0]);
    int rows = 0;
    ASSERT_FAILS(count_rows(sample_target(0).path, &rows), DC_ERROR_INPUT, DAMAGE[_i][1]);
}

TEST_LOOP(a_truncated_result_is_refused, 0, SAMPLE_FORMS)
{
    const char *const files[] = {"it's a.gpkg", "folder/subtrajectories.shp",
                                 "my.result_subtrajectories.dbf"};
    make_sample(&sample, NULL);
    sample.repeats = 50;
    ASSERT_OK(write_sample(&sample, sample_target(_i), &error));
    struct stat info;
    ck_assert_int_eq(stat(scratch_path(files[_i]), &info), 0);
    ck_assert_int_eq(truncate(scratch_path(files[_i]), info.st_size / 2), 0);
    int rows = 0;
    ASSERT_FAILS(count_rows(sample_target(_i).path, &rows), DC_ERROR_INPUT, "cannot read");
}
