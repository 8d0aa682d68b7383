#include "base/memory.h"
#include "tests/cli/fleet.h"
#include "tests/cli/netcdf_file.h"
#include "tests/cli/shell.h"
#include "tests/support/scratch.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

BEFORE_EACH(enter_empty_folder)

#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
#define RESERVES_ALL_ADDRESSES true
#elif defined __has_feature
#define RESERVES_ALL_ADDRESSES (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define RESERVES_ALL_ADDRESSES false
#endif

#define STATE_OF_RESULTS "(cd results && find . | sort && find . -type f | sort | xargs cksum)"

static const char *const jobs[] = {
    "cluster large.nc -r 1000 -l 1 --effort quick -o results/out.gpkg --plot results/map.svg",
    "cluster large.nc -r 1000 -l 1 --effort quick -o results/out --format shapefile",
    "cluster large.nc -r 1000 -l 1 --effort quick -o results/new --format shapefile",
    "ingest large.nc -o results/out.nc",
    "simulate -o results/out.nc --drifters 300 --days 300",
};

/* What they hold does not matter, since nothing may touch them. */
static void make_earlier_outputs(void)
{
    SUCCEEDS("mkdir -p results/out && for name in out.gpkg map.svg out.nc out/centers.shp "
             "out/subtrajectories.shp out/run.csv; do echo earlier > results/$name; done "
             "&& " STATE_OF_RESULTS " > before");
}

static void assert_nothing_changed(void)
{
    char line[sizeof last.line];
    memcpy(line, last.line, sizeof line);
    ck_assert_msg(run(STATE_OF_RESULTS " | diff before -") == 0, "%.600s left: %.1200s", line,
                  last.out);
}

static void write_ragged(const char *path, const char *counts, const char *latitudes)
{
    const struct variable_text variables[] = {
        {"ID", NC_INT, "traj", "", "1 2"},
        {"rowsize", NC_INT, "traj", "sample_dimension=obs", counts},
        {"time", NC_DOUBLE, "obs", "units=hours since 2020-01-01", "0 6 0 6"},
        {"longitude", NC_DOUBLE, "obs", "units=degrees_east", "10 10.1 20 20.1"},
        {"latitude", NC_DOUBLE, "obs", "units=degrees_north", latitudes},
        {0},
    };
    write_netcdf(path, NC_CLOBBER, "featureType=trajectory", variables);
}

static const struct {
    const char *making, *arguments, *culprit, *cause;
} bad_inputs[] = {
    {"head -c $(($(wc -c < good.nc) - 16)) good.nc > bad.nc", "bad.nc", "bad.nc", "truncated"},
    {"driftcover ingest tracks.csv -o new.nc && head -c 9000 new.nc > bad.nc", "bad.nc", "bad.nc",
     "truncated"},
    {"gzip < tracks.csv | head -c 9000 > bad.gz", "bad.gz", "bad.gz", "truncated"},
    {"echo '<!DOCTYPE html><html><body>404</body></html>' > bad.nc", "bad.nc", "bad.nc", "HTML"},
    {": > bad.nc", "good.nc bad.nc", "bad.nc", "empty"},
    {":", "-", "standard input", "empty"},
    {":", "counts.nc", "counts.nc", "add up"},
    {":", "metres.nc", "metres.nc", "metres"},
    {":", "good.nc missing.nc", "missing.nc", "No such file"},
    {"mkdir nothing", "nothing", "nothing", "no "},
    {":", "good.nc --start 2021-01-01", "good.nc", "--start"},
    {":", "good.nc --drogue on", "good.nc", "drogue"},
    {":", "file:///nowhere/tracks.nc", "file:///nowhere", "curl"},
};

TEST(bad_input_is_named_and_changes_nothing)
{
    write_usual_tracks();
    write_ragged("good.nc", "2 2", "5 5 6 6");
    write_ragged("counts.nc", "2 3", "5 5 6 6");
    write_ragged("metres.nc", "2 2", "15000 16000 40000 41000");
    make_earlier_outputs();
    SUCCEEDS("driftcover info good.nc");
    for (size_t i = 0; i < DC_COUNT(bad_inputs); i++) {
        SUCCEEDS("%s", bad_inputs[i].making);
        FAILS("driftcover cluster -o results/out.gpkg --overwrite %s", bad_inputs[i].arguments);
        ASSERT_HAS(last.err, bad_inputs[i].culprit);
        ASSERT_HAS(last.err, bad_inputs[i].cause);
        ck_assert_str_eq(last.out, "");
        FAILS("driftcover ingest -o results/out.nc --overwrite %s", bad_inputs[i].arguments);
        assert_nothing_changed();
    }
}

TEST(a_full_disk_changes_nothing)
{
    make_earlier_outputs();
    SUCCEEDS(LARGE_TRACKS);
    for (size_t i = 0; i < DC_COUNT(jobs); i++) {
        for (int blocks = 4; blocks <= 1024; blocks *= 16) {
            FAILS("ulimit -f %d; exec driftcover %s --overwrite", blocks, jobs[i]);
            ASSERT_HAS(last.err, "results/");
            assert_nothing_changed();
        }
    }
}

/* The last blocks are written while the file is closed, where GDAL reports no status. */
TEST_LOOP(a_disk_that_fills_at_the_very_end_is_noticed, 0, 2)
{
    write_usual_tracks();
    make_earlier_outputs();
    const char *job = _i ? "ingest tracks.csv -o results/out.nc"
                         : "cluster tracks.csv -r 20 -o "
                           "results/out.gpkg";
    SUCCEEDS("mkdir -p try/results && cp tracks.csv try && cd try && driftcover %s --quiet && "
             "cat results/* | wc -c",
             job);
    long blocks = (strtol(last.out, NULL, 10) - 1) / 512;
    FAILS("ulimit -f %ld; exec driftcover %s --overwrite", blocks, job);
    assert_nothing_changed();
}

TEST(a_full_temporary_folder_is_named)
{
    make_earlier_outputs();
    SUCCEEDS(LARGE_TRACKS);
    FAILS("cat large.nc | (ulimit -f 64; exec driftcover cluster - -o results/out.gpkg "
          "--overwrite)");
    ASSERT_HAS(last.err, "--tmpdir");
    assert_nothing_changed();
}

static const struct {
    int number;
    const char *name;
} signals[] = {{SIGINT, "SIGINT"}, {SIGTERM, "SIGTERM"}, {SIGHUP, "SIGHUP"}};

static void assert_stops(pid_t child, int signal_index)
{
    ck_assert_int_eq(kill(child, signals[signal_index].number), 0);
    ck_assert_msg(finish(child) == 1, "status %d: %.1200s", last.status, last.err);
    ASSERT_HAS(last.err, signals[signal_index].name);
    assert_nothing_changed();
}

/* Returns once the program has taken most of a long table, and waits for the rest. */
static pid_t start_on_a_pipe(const char *line, int *writing_end)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    ck_assert_int_eq(fcntl(ends[1], F_SETFD, FD_CLOEXEC), 0);
    pid_t child = start(ends[0], line);
    ck_assert_int_eq(close(ends[0]), 0);
    (void)dprintf(ends[1], "id,time,latitude,longitude\n");
    for (int row = 0; row < 40000; row++)
        (void)dprintf(ends[1], "%d,2020-01-01T0%d:00:00Z,10,20\n", row / 10, row % 10);
    *writing_end = ends[1];
    return child;
}

TEST_CASES(a_signal_ends_the_wait_for_a_pipe, signals)
{
    int pipe_end;
    make_earlier_outputs();
    assert_stops(
        start_on_a_pipe("exec driftcover cluster - -o results/out.gpkg --overwrite", &pipe_end),
        _i);
}

TEST(nohup_is_respected)
{
    int pipe_end;
    pid_t child = start_on_a_pipe("trap '' HUP; exec driftcover info -", &pipe_end);
    ck_assert_int_eq(kill(child, SIGHUP), 0);
    ck_assert_int_eq(close(pipe_end), 0);
    ck_assert_int_eq(finish(child), 0);
}

TEST(a_signal_ends_the_wait_for_a_named_pipe_to_open)
{
    make_earlier_outputs();
    SUCCEEDS("mkfifo pipe");
    pid_t child = start(-1, "exec driftcover ingest pipe -o results/out.nc --overwrite");
    wait_until_it_says(" s] ");
    assert_stops(child, 1);
}

TEST(a_signal_ends_the_search)
{
    make_earlier_outputs();
    SUCCEEDS(LARGE_TRACKS);
    pid_t child = start(-1, "exec driftcover cluster large.nc --effort best -o results/out.gpkg "
                            "--overwrite");
    wait_until_it_says("] search");
    assert_stops(child, 1);
}

/* Returns while the program is writing. Its job is long, so the test sees that well in time. */
static pid_t start_writing(const char *line)
{
    const struct timespec pause = {.tv_nsec = 200000};
    make_earlier_outputs();
    SUCCEEDS(LARGE_TRACKS);
    size_t entries = count_entries("results");
    pid_t child = start(-1, line);
    wait_until_it_says(" s] ");
    while (count_entries("results") == entries)
        (void)nanosleep(&pause, NULL);
    return child;
}

static const char *const long_writes[] = {
    "exec driftcover cluster large.nc -r 50 -l 1 --effort quick -o results/out.gpkg --overwrite",
    "exec driftcover simulate --drifters 100000 -o results/out.nc --overwrite",
};

TEST_CASES(a_signal_during_the_writing_leaves_no_litter, long_writes)
{
    assert_stops(start_writing(long_writes[_i]), _i);
}

TEST_CASES(a_kill_leaves_the_earlier_output_whole, long_writes)
{
    pid_t child = start_writing(long_writes[_i]);
    ck_assert_int_eq(kill(child, SIGKILL), 0);
    ck_assert_int_eq(finish(child), 128 + SIGKILL);
    SUCCEEDS("cat results/out.gpkg results/out.nc");
    ck_assert_str_eq(last.out, "earlier\nearlier\n");
    write_usual_tracks();
    SUCCEEDS("driftcover cluster tracks.csv -r 60 -o results/out.gpkg --overwrite");
}

/* In KiB, to within 4 MiB: the libraries take most of it, and differ from machine to machine. */
static long addresses_to_start(void)
{
    long enough = 8L << 20;
    write_usual_tracks();
    for (long step = enough / 2; step >= 4096; step /= 2)
        if (run("ulimit -c 0; ulimit -v %ld; exec driftcover cluster tracks.csv -o small.gpkg "
                "--overwrite > /dev/null 2>&1",
                enough - step) == 0)
            enough -= step;
    return enough;
}

TEST(no_memory_changes_nothing)
{
    if (RESERVES_ALL_ADDRESSES)
        skip_test("this build has a sanitizer, which cannot run under a limit on addresses");
    make_earlier_outputs();
    SUCCEEDS(LARGE_TRACKS);
    long least_kib = addresses_to_start();
    for (long more_kib = 0; more_kib <= 16384; more_kib += 4096) {
        for (int threads = 1; threads <= 2; threads++) {
            FAILS("ulimit -v %ld; exec driftcover cluster large.nc -r 0.1 -o results/out.gpkg "
                  "--overwrite --threads %d",
                  least_kib + more_kib, threads);
            /* With no room for a thread's stack, OpenMP ends the program in its own words. */
            if (threads == 1 || !strstr(last.err, "Thread creation failed"))
                ASSERT_HAS(last.err, "memory");
            assert_nothing_changed();
        }
    }
}

TEST(threads_that_cannot_start_leave_no_litter)
{
    if (RESERVES_ALL_ADDRESSES)
        skip_test("this build has a sanitizer, which ends the program if a thread cannot start");
#ifndef _OPENMP
    skip_test("this build has no OpenMP, and so starts no thread");
#endif
    make_earlier_outputs();
    SUCCEEDS(LARGE_TRACKS);
    /* No machine has the addresses for such a stack. Each OpenMP has its own status and words. */
    for (size_t i = 2; i < DC_COUNT(jobs); i++) {
        ck_assert_int_ne(
            run("ulimit -c 0; OMP_STACKSIZE=1000000G exec driftcover %s --overwrite --threads 2",
                jobs[i]),
            0);
        ASSERT_HAS(last.err, "hread");
        assert_nothing_changed();
    }
}
