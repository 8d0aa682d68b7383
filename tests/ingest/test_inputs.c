/* Files, folders, lists, pipes and gzip. */
#include "tests/ingest/fixtures.h"
#include "tests/ingest/random_tracks.h"

#include <fcntl.h>
#include <netcdf.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

static void make_folder(const char *name)
{
    ck_assert_int_eq(mkdir(scratch_path(name), 0700), 0);
}

TEST(a_folder_is_searched_and_other_files_are_passed_over)
{
    make_folder("d");
    make_folder("d/deep");
    write_rows("d/1.csv", "a,1,0,0");
    write_rows("d/deep/2", "a,0,0,0");
    write_rows("d/.hidden.csv", "hidden,0,0,0");
    scratch_write_text("d/README", "Drifters of the second cruise.\n");
    scratch_write_text("d/index.html", "<html>A listing</html>\n");
    scratch_write_text("d/done", "");
    scratch_write_text("d/result.png", "");
    ck_assert_int_eq(mkfifo(scratch_path("d/pipe"), 0600), 0);
    ck_assert_int_eq(symlink("..", scratch_path("d/deep/loop")), 0);
    const struct outcome *outcome = read_well("d/", "");
    ck_assert_str_eq(outcome->hours, "a: 0 1");
    ck_assert_uint_eq(outcome->bad_files, 0);
    ASSERT_CONTAINS(outcome->notes, "d/README");
    ASSERT_CONTAINS(outcome->notes, "passed over 3 hidden");
    assert_refused("d d/README", "", "README: is not NetCDF", "--columns");
    scratch_write_text("d/failed.nc", "Not found\n");
    assert_refused("d", "", "failed.nc is neither", "download");
    scratch_write_text("d/failed.nc", "");
    assert_refused("d", "", "failed.nc is empty", "download");
}

TEST(a_file_is_read_once_by_any_name_and_cannot_be_the_output)
{
    const char *path = write_rows("1.csv", "a,0,0,0 a,1,0,0");
    ck_assert_int_eq(symlink(path, scratch_path("soft.csv")), 0);
    ck_assert_int_eq(link(path, scratch_path("hard.csv")), 0);
    char text[1024];
    (void)snprintf(text, sizeof text, "# two names\r\n%s\r\n\r\n%s", path,
                   scratch_path("soft.csv"));
    scratch_write_text("list", text);
    const struct outcome *outcome = read_well("1.csv hard.csv @list", "");
    ck_assert(outcome->summary.fixes == 2 && outcome->summary.dropped.repeated == 0);

    struct dc_error error;
    const struct dc_input_options options = {0};
    struct dc_archive *archive = NULL;
    (void)snprintf(text, sizeof text, "@%s", scratch_path("list"));
    ASSERT_OK(dc_archive_open((const char *[]){text}, 1, &options, NULL, &archive, &error));
    ck_assert_uint_eq(dc_archive_input_count(archive), 1);
    ck_assert_int_eq(dc_archive_check_output(archive, scratch_path("hard.csv"), &error),
                     DC_ERROR_OUTPUT);
    ck_assert_int_eq(dc_archive_check_output(archive, text + 1, &error), DC_ERROR_OUTPUT);
    ASSERT_OK(dc_archive_check_output(archive, write_rows("other.csv", ""), &error));
    dc_archive_close(archive);
}

TEST(files_with_no_ids_stay_apart)
{
    static const char text[] = "time,lon,lat\n1970-01-01,0,0\n";
    make_folder("x");
    make_folder("y");
    scratch_write_text("x/buoy.csv", text);
    scratch_write_text("y/buoy.csv", text);
    scratch_write_text("y/other.v2.csv", text);
    ck_assert_str_eq(read_well("y x", "")->hours, "other.v2: 0; x/buoy: 0; y/buoy: 0");
}

TEST(what_is_not_there_is_refused)
{
    make_folder("empty");
    assert_refused("empty", "", "no files", "Check");
    assert_refused("missing.nc", "", "missing.nc: No such file", "Check");
    assert_refused("@missing", "", "missing: cannot be read", "Check the path");
    assert_refused("https://example.invalid/a.nc", "skip-bad-files", "is a URL", "| driftcover");
    assert_refused("[mode=bytes]file:///a.nc", "", "is a URL", "| driftcover");
}

/* Small ones are held in memory, and large ones go through a temporary file. */
TEST_LOOP(netcdf_comes_gzipped_and_through_pipes, 0, 4)
{
    make_folder("tmp");
    ck_assert_int_eq(setenv("TMPDIR", scratch_path("tmp"), 1), 0);
    write_tracks("plain.nc", (struct tracks){1, 10, _i < 2 ? 10 : 12000}, CONTIGUOUS,
                 _i % 2 ? NC_NETCDF4 : NC_CLOBBER);
    uint64_t digest = read_well("plain.nc", "")->digest;
    size_t size = 0;
    unsigned char *bytes = read_bytes("plain.nc", &size);
    gzFile packed = gzopen(scratch_path("packed"), "wb1");
    ck_assert_int_eq(gzwrite(packed, bytes, (unsigned)size), (int)size);
    ck_assert_int_eq(gzclose(packed), Z_OK);
    ck_assert_uint_eq(read_well("packed", "")->digest, digest);

    ck_assert_int_eq(dup2(open(scratch_path("packed"), O_RDONLY), STDIN_FILENO), STDIN_FILENO);
    ck_assert_uint_eq(read_well("- -", "")->digest, digest);

    ck_assert_int_eq(mkfifo(scratch_path("pipe"), 0600), 0);
    pid_t writer = fork();
    if (writer == 0)
        _exit(write(open(scratch_path("pipe"), O_WRONLY), bytes, size) != (ssize_t)size);
    ck_assert_uint_eq(read_well("pipe", "threads=2")->digest, digest);
    ck_assert_int_eq(waitpid(writer, NULL, 0), writer);
    ck_assert_uint_eq(count_entries(scratch_path("tmp")), 0);
    free(bytes);
}

TEST(what_may_be_tracks_is_skipped_with_a_warning)
{
    make_folder("d");
    write_rows("d/good.csv", "a,0,0,0");
    write_cdl("d/1_meta.nc", "nc3",
              "variables: double LAUNCH_LONGITUDE, LAUNCH_LATITUDE; LAUNCH_LONGITUDE:units = "
              "\"degree_east\"; LAUNCH_LATITUDE:units = \"degree_north\";");
    scratch_write_text("d/dirfl_1_5000.dat", "7 32520 1988/03/07 00:00 -1.37 274.89\n");
    ck_assert_uint_eq(read_well("d", "")->bad_files, 0);
    scratch_write_text("d/other.txt", "boje;zeit;breite;laenge\n1;2024-02-01;54,1;10,2\n");
    scratch_write_text("d/sheet.xlsx", "PK\3\4");
    write_cdl("d/odd.nc", "nc3", "dimensions: n = 2; variables: float time(n), p(n), q(n);");
    const struct outcome *outcome = read_well("d", "");
    ck_assert_uint_eq(outcome->bad_files, 3);
    ASSERT_CONTAINS(outcome->notes, "warning: skipped");
    ASSERT_CONTAINS(outcome->notes, "boje;zeit;breite;laenge");
}
