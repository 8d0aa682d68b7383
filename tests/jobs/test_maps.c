/* Whole jobs on a simulated jet that forks: for any threads, and with any allocation failing. */
#include "base/random.h"
#include "tests/jobs/trial.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <math.h>
#include <stdio.h>

static struct dc_error error;

/* The drifters start 40 days apart, and go 22 km a day. */
static void prepare_fork(struct trial *trial, int drifters)
{
    prepare_trial(trial, (struct walks){1, 2, 0.1, 1});
    (void)snprintf(trial->input, sizeof trial->input, "%s", scratch_path("fork.csv"));
    FILE *file = fopen(trial->input, "w");
    ck_assert_ptr_nonnull(file);
    (void)fputs("id,time (days since 2001-01-01),lon,lat\n", file);
    struct dc_random random = {1};
    for (int id = 0; id < drifters; id++) {
        double lat_deg = dc_random_between(&random, -0.2, 0.2);
        for (int day = 0; day < 60; day++) {
            lat_deg += dc_random_between(&random, -0.03, 0.03) + (day < 25 ? 0
                                                                  : id % 3 ? 0.06
                                                                           : -0.12);
            (void)fprintf(file, "%d,%d,%.4f,%.4f\n", id, 40 * id + day, 0.2 * day, lat_deg);
        }
    }
    ck_assert_int_eq(fclose(file), 0);
}

/* The kinds are currents, pathways by a date, and currents by a date with no radius given. */
static void ask_for_map(struct trial *trial, int kind, const char *date)
{
    trial->job.radius = (struct dc_radius_request){.has_radius = kind != 2, .radius = 50};
    trial->job.cover.currents = kind != 1;
    trial->job.pathways = kind == 1 ? 5 : 0;
    trial->job.by = kind == 0 ? NULL : date;
}

TEST_LOOP(any_threads_give_the_same_map, 0, 3)
{
    struct trial trial;
    prepare_fork(&trial, 150);
    ask_for_map(&trial, _i, "2009-01-01");
    run_trial(&trial);
    ck_assert_uint_ge(trial.report.centers, 3);
    ck_assert(!trial.report.untested);
    ck_assert(_i > 0 || trial.report.currents == 2);
    assert_no_fault(&trial);
    uint64_t alone = digest_of(trial.output);
    trial.options.threads = 3;
    run_trial(&trial);
    ck_assert_uint_eq(digest_of(trial.output), alone);
}

TEST(any_allocation_may_fail)
{
    struct trial trial;
    prepare_fork(&trial, 6);
    for (int kind = 0; kind < 3; kind++) {
        ask_for_map(&trial, kind, "2001-05-01");
        long runs = 0;
        for (bool failed = true; failed; runs++) {
            fail_new_allocation(2);
            enum dc_status status = dc_job_cluster(&trial.job, NULL, &trial.report, &error);
            failed = allocation_failed();
            ck_assert_msg(status == (failed ? DC_ERROR_MEMORY : DC_OK),
                          "kind %d, run %ld: status %d", kind, runs, status);
            ck_assert(failed || trial.report.centers > 0);
            dc_cluster_report_free(&trial.report);
        }
        ck_assert_int_gt(runs, 10);
    }
}
