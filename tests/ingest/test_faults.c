/* Bad files, a full temporary folder, no memory and cancelling. */
#include "ingest/formats/netcdf/ragged_writer.h"
#include "tests/ingest/fixtures.h"
#include "tests/ingest/random_tracks.h"
#include "tests/support/failing_allocator.h"

#include <netcdf.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static struct dc_error error;

TEST(failed_downloads_are_named)
{
    scratch_write_text("page.nc", "\n<!DOCTYPE html><title>404</title>");
    assert_refused("page.nc", "", "page.nc is an HTML", "download");
    scratch_write_text("query.csv", "Error {\n    code=404;\n}\n");
    assert_refused("query.csv", "", "sent an error", "download");
    scratch_write_text("empty.nc", "");
    assert_refused("empty.nc", "", "empty.nc is empty", "download");
    for (size_t i = 0; i < 4; i++) {
        write_tracks("cut.nc", (struct tracks){1, 10, i < 2 ? 10 : 12000}, TABLE,
                     i % 2 ? NC_NETCDF4 : NC_CLOBBER);
        struct stat status;
        ck_assert_int_eq(stat(scratch_path("cut.nc"), &status), 0);
        ck_assert_int_eq(truncate(scratch_path("cut.nc"), status.st_size - 1), 0);
        assert_refused("cut.nc", "", "truncated", "again");
    }
}

TEST(a_skipped_file_gives_no_fix_and_no_count)
{
    write_rows("good.csv", "300234060000000,1,0,0");
    write_tracks("late.nc", (struct tracks){1, 3, 100000}, INDEXED, NC_CLOBBER);
    /* The index is the last variable, so this spoils the last fix, long after others are spooled.
     */
    FILE *file = fopen(scratch_path("late.nc"), "r+");
    ck_assert(file && fseek(file, -1, SEEK_END) == 0 && fputc(9, file) == 9 && fclose(file) == 0);
    write_rows("metres.csv", "a,0,5000,7000 a,1,5001,7000 a,2,0,0");
    assert_refused("good.csv late.nc", "", "the index 9", "--id-var");
    const struct outcome *outcome =
        read_well("good.csv late.nc metres.csv missing.nc", "skip-bad-files");
    ck_assert_str_eq(outcome->hours, "300234060000000: 1");
    ck_assert_uint_eq(outcome->bad_files, 3);
    ck_assert_uint_eq(outcome->summary.dropped.no_position, 0);
    ASSERT_CONTAINS(outcome->notes, "warning: skipped");
    assert_refused("metres.csv missing.nc", "skip-bad-files", "no file could be read",
                   "Name NetCDF");
}

/* More than the spool keeps in memory: positions and times that need doubles. */
static void write_large_file(const char *name)
{
    enum {
        FIXES = 100000,
        DRIFTERS = 16
    };
    static double values[FIXES];
    for (size_t i = 0; i < FIXES; i++)
        values[i] = (double)i / 1000 * 0.7;
    static double times_s[FIXES];
    for (size_t i = 0; i < FIXES; i++)
        times_s[i] = (double)i + (double)(i % 3) / 4;
    const struct dc_ragged_plan plan = {.path = scratch_path(name),
                                        .name = name,
                                        .drifter_count = DRIFTERS,
                                        .fix_count = (uint64_t)DRIFTERS * FIXES};
    struct dc_ragged_writer *writer = NULL;
    ASSERT_OK(dc_ragged_create(&plan, &writer, &error));
    for (int i = 0; i < DRIFTERS; i++) {
        const char id[] = {(char)('a' + i), '\0'};
        const struct dc_drifter drifter = {
            .id = id, .fix_count = FIXES, .time_s = times_s, .lon_deg = values, .lat_deg = values};
        ASSERT_OK(dc_ragged_add(writer, &drifter, NULL, &error));
    }
    ASSERT_OK(dc_ragged_finish(writer, &error));
    dc_ragged_free(writer);
}

TEST(the_spool_spills_and_a_full_folder_is_an_error)
{
    write_large_file("large.nc");
    ck_assert_int_eq(mkdir(scratch_path("tmp"), 0700), 0);
    ck_assert_int_eq(setenv("TMPDIR", scratch_path("tmp"), 1), 0);
    uint64_t digest = read_well("large.nc", "threads=2")->digest;
    ck_assert_uint_eq(read_well("large.nc", "")->digest, digest);

    const struct rlimit limit = {1 << 20, 1 << 20};
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && setrlimit(RLIMIT_FSIZE, &limit) == 0);
    for (int threads = 1; threads <= 2; threads++) {
        const struct outcome *outcome =
            try_reading("large.nc", threads == 1 ? "skip-bad-files" : "threads=2");
        ck_assert_int_eq(outcome->status, DC_ERROR_OUTPUT);
        ASSERT_CONTAINS(outcome->error.message, "tmp is full");
        ASSERT_CONTAINS(outcome->error.message, "--tmpdir");
    }
    ck_assert_int_eq(rmdir(scratch_path("tmp")), 0);
    ASSERT_CONTAINS(try_reading("large.nc", "threads=2")->error.message, "cannot create a file");
}

static bool always(void *context)
{
    (void)context;
    return true;
}

TEST_LOOP(cancelling_ends_the_children, 0, 2)
{
    write_tracks("large.nc", (struct tracks){1, 300, 1500}, CONTIGUOUS, NC_CLOBBER);
    const char *path = scratch_path("large.nc");
    const struct dc_input_options options = {.threads = _i + 1, .skip_bad_files = true};
    const struct dc_monitor monitor = {.cancelled = always};
    struct dc_archive *archive = NULL;
    ASSERT_OK(dc_archive_open(&path, 1, &options, &monitor, &archive, &error));
    ck_assert_int_eq(dc_archive_read(archive, (struct dc_share){0, 1, true}, &error),
                     DC_ERROR_CANCELLED);
    dc_archive_close(archive);
    ck_assert_int_eq(waitpid(-1, NULL, WNOHANG), -1);
}

TEST(any_allocation_may_fail)
{
    ck_assert_int_eq(mkdir(scratch_path("d"), 0700), 0);
    write_tracks("d/a.nc", (struct tracks){1, 3, 9}, CONTIGUOUS, NC_NETCDF4);
    write_tracks("d/b.nc", (struct tracks){2, 3, 9}, ORTHOGONAL_TURNED, NC_CLOBBER);
    write_rows("d/c.csv", "a,0,0,0 a,100,0,95 a,200,0,0");
    scratch_write_text("d/bad.nc", "");
    scratch_write_text("list", scratch_path("d"));
    long successes = 0;
    for (;; successes++) {
        fail_allocation_after(successes);
        const struct outcome *outcome = try_reading("@list", "skip-bad-files write=out.nc");
        bool failed = allocation_failed();
        ck_assert_msg(outcome->status == (failed ? DC_ERROR_MEMORY : DC_OK), "after %ld: %s",
                      successes, outcome->error.message);
        if (!failed)
            break;
    }
    ck_assert_int_gt(successes, 80);
}
