#include "base/memory.h"
#include "cli/process.h"
#include "tests/cli/fleet.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

BEFORE_EACH(enter_empty_folder)

#define JOB "driftcover cluster tracks.csv -o out.gpkg --overwrite -r 60 "

TEST(the_summary_is_short_and_apart_from_the_progress)
{
    write_usual_tracks();
    SUCCEEDS(JOB "> summary && cat summary && test $(wc -l < summary) -le 5");
    ASSERT_HAS(last.out, "1,440 fixes of 12 drifters in 12 tracks");
    ASSERT_HAS(last.out, "radius of 60 km");
    ASSERT_HAS(last.out, "100 %");
    ASSERT_HAS(last.out, "out.gpkg");
    ASSERT_HAS(last.err, " s] ");
    ASSERT_LACKS(last.out, " s] ");
}

TEST(quiet_says_nothing_but_what_was_asked_for)
{
    write_usual_tracks();
    SUCCEEDS(JOB "--quiet");
    ck_assert_str_eq(last.out, "");
    ck_assert_str_eq(last.err, "");
    SUCCEEDS(JOB "--quiet --json");
    ck_assert_int_eq(reported_count("fixes"), 1440);
    SUCCEEDS("driftcover info tracks.csv --quiet");
    ASSERT_HAS(last.out, "2020-01-01T00:00:00Z");
    FAILS("driftcover info missing.csv --quiet");
    ASSERT_HAS(last.err, "missing.csv");
}

TEST(json_has_every_key)
{
    static const char *const numbers[] = {
        "drifters",         "tracks",        "fixes",           "dropped.no_position",
        "dropped.no_time",  "dropped.no_id", "dropped.flagged", "dropped.repeated",
        "dropped.filtered", "lone_fixes",    "bbox.0",          "bbox.3",
        "radius_km",        "max_edges",     "centers",         "subtrajectories",
        "covered_fraction", "threads",       "seconds.total",   "peak_memory_mb",
    };
    write_usual_tracks();
    SUCCEEDS(JOB "--json");
    for (size_t i = 0; i < DC_COUNT(numbers); i++)
        ck_assert_double_finite(reported_number(numbers[i]));
    ck_assert_str_eq(reported("time_start"), "\"2020-01-01T00:00:00Z\"");
    ck_assert_str_eq(reported("time_end"), "\"2020-01-30T18:00:00Z\"");
    ck_assert_str_eq(reported("lower_bound"), "null");
    ck_assert_int_eq(reported_count("max_edges"), 10);
    ck_assert_double_gt(reported_number("peak_memory_mb"), 1);
}

TEST(lost_standard_output_is_a_failure)
{
    write_usual_tracks();
    FAILS("driftcover info tracks.csv --json >&-");
    ASSERT_HAS(last.err, "standard output");
    if (exists("/dev/full"))
        FAILS("driftcover --help > /dev/full");

    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    ck_assert_int_eq(close(ends[0]), 0);
    ck_assert_int_eq(finish(start(ends[1], "exec driftcover info tracks.csv >&0")), 1);
    ASSERT_HAS(last.err, "standard output: Broken pipe");
}

TEST(closed_standard_error_does_no_harm)
{
    write_usual_tracks();
    SUCCEEDS(JOB "2>&- <&- && driftcover verify out.gpkg tracks.csv");
}

/* The job is far too long to end before it has drawn a bar, and is then interrupted. */
TEST(a_terminal_gets_a_bar_in_place_of_lines)
{
    int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
        skip_test("this machine cannot open a terminal");
    char line[256];
    (void)snprintf(line, sizeof line,
                   "TERM=xterm exec driftcover simulate -o out.nc --drifters 1000000 2> %s",
                   ptsname(terminal));
    int held_open = open(ptsname(terminal), O_RDWR | O_NOCTTY);
    pid_t child = start(-1, line);
    static char screen[1 << 16];
    size_t size = 0;
    for (ssize_t got = 1; got > 0 && !strchr(screen, '%') && !strchr(screen, '\n');) {
        got = read(terminal, screen + size, sizeof screen - 1 - size);
        size += got > 0 ? (size_t)got : 0;
    }
    ck_assert_int_eq(kill(child, SIGINT), 0);
    ck_assert_int_eq(finish(child), 1);
    ck_assert_int_eq(close(held_open), 0);
    ck_assert_int_eq(screen[0], '\r');
    ASSERT_HAS(screen, "---] ");
    ASSERT_LACKS(screen, "\n");
}

TEST(threads_follow_the_option_and_then_the_environment)
{
    write_usual_tracks();
    SUCCEEDS("OMP_NUM_THREADS=5 " JOB "--json --threads 3");
    ck_assert_int_eq(reported_count("threads"), 3);
    SUCCEEDS("OMP_NUM_THREADS=5,1 SLURM_CPUS_PER_TASK=1 " JOB "--json");
    ck_assert_int_eq(reported_count("threads"), 5);
    SUCCEEDS("unset OMP_NUM_THREADS; SLURM_CPUS_PER_TASK=1 " JOB "--json");
    ck_assert_int_eq(reported_count("threads"), 1);
    need_tool("taskset");
    SUCCEEDS("unset OMP_NUM_THREADS; first=$(LC_ALL=C taskset -cp $$ | sed 's/.*: //; s/[-,].*//');"
             "SLURM_CPUS_PER_TASK=64 taskset -c $first " JOB "--json");
    ck_assert_int_eq(reported_count("threads"), 1);
}

TEST(ranks_on_one_machine_share_its_processors)
{
    static const char *const variables[] = {"OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK",
                                            "SLURM_CPUS_ON_NODE"};
    for (size_t i = 0; i < DC_COUNT(variables); i++)
        ck_assert_int_eq(unsetenv(variables[i]), 0);
    int alone = default_thread_count(false);
    ck_assert_int_eq(setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "100000", 1), 0);
    ck_assert_int_eq(default_thread_count(true), 1);
    ck_assert_int_eq(default_thread_count(false), alone);

    ck_assert_int_eq(unsetenv("OMPI_COMM_WORLD_LOCAL_SIZE"), 0);
    ck_assert_int_eq(setenv("SLURM_CPUS_ON_NODE", "100000", 1), 0);
    ck_assert_int_eq(default_thread_count(true), 1);
    ck_assert_int_eq(default_thread_count(false), alone);
}

TEST(temporary_files_go_where_they_are_told)
{
    SUCCEEDS(LARGE_TRACKS " && mkdir spool");
    FAILS("cat large.nc | TMPDIR=nowhere driftcover info -");
    ASSERT_HAS(last.err, "nowhere");
    SUCCEEDS("cat large.nc | TMPDIR=nowhere driftcover info - --tmpdir spool && rmdir spool");
    FAILS("driftcover info large.nc --tmpdir large.nc");
    ASSERT_HAS(last.err, "--tmpdir large.nc");
}

TEST(a_lock_on_an_input_does_not_stop_the_reading)
{
    need_tool("flock");
    SUCCEEDS(LARGE_TRACKS);
    if (run("flock large.nc true") != 0)
        skip_test("this machine cannot lock a temporary file");
    SUCCEEDS("unset HDF5_USE_FILE_LOCKING; flock large.nc driftcover info large.nc");
}
