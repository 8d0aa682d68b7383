#include "base/memory.h"
#include "jobs/options.h"
#include "tests/jobs/trial.h"
#include "tests/ranks/thread_comm.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <stdio.h>

static enum dc_status cluster_as_rank(struct dc_comm *comm, void *context, struct dc_error *error)
{
    struct trial *trial = context;
    struct dc_cluster_job job = trial->job;
    struct dc_cluster_report report;
    job.cover.comm = comm;
    enum dc_status status = dc_job_cluster(&job, NULL, &report, error);
    dc_cluster_report_free(&report);
    if (comm->rank == 0)
        trial->report = report;
    return status;
}

/* The outcome, on which all the ranks must agree. */
static struct rank_outcome run_on_ranks(struct trial *trial, int size)
{
    struct rank_outcome outcomes[MOST_RANKS];
    run_ranks(size, cluster_as_rank, trial, outcomes);
    for (int rank = 1; rank < size; rank++) {
        ck_assert_int_eq(outcomes[rank].status, outcomes[0].status);
        if (outcomes[0].status != DC_OK)
            ck_assert_str_eq(outcomes[rank].error.message, outcomes[0].error.message);
    }
    return outcomes[0];
}

static const struct {
    struct walks walks;
    int ranks, threads;
    enum dc_method method;
    enum dc_effort effort;
    size_t pathways, max_centers;
} RANK_COUNTS[] = {
    {{9, 120, 0.1, 1}, 2, 1, DC_METHOD_FAST, DC_EFFORT_NORMAL, 0, 0},
    {{9, 120, 0.1, 4}, 3, 2, DC_METHOD_FAST, DC_EFFORT_BEST, 0, 0},
    {{9, 120, 0.1, 4}, 3, 1, DC_METHOD_PAPER, DC_EFFORT_NORMAL, 0, 0},
    {{9, 120, 0.1, 4}, 2, 1, DC_METHOD_FAST, DC_EFFORT_NORMAL, 3, 0},
    {{1, 120, 0.1, 3}, 7, 1, DC_METHOD_FAST, DC_EFFORT_NORMAL, 0, 0},    /* ranks with nothing */
    {{30, 15000, 0.01, 2}, 3, 2, DC_METHOD_FAST, DC_EFFORT_QUICK, 0, 0}, /* several windows */
    {{1500, 12, 0.1, 2}, 3, 2, DC_METHOD_FAST, DC_EFFORT_NORMAL, 0, 0},  /* samples */
    {{1500, 12, 0.1, 2}, 4, 1, DC_METHOD_FAST, DC_EFFORT_QUICK, 0, 2},
    {{1500, 60, 0.1, 2}, 5, 1, DC_METHOD_FAST, DC_EFFORT_NORMAL, 3, 0},
    {{70000, 2, 0.1, 1}, 3, 1, DC_METHOD_FAST, DC_EFFORT_QUICK, 0, 0}, /* several rounds of ids */
};

TEST_CASES(several_ranks_give_the_result_of_one_process, RANK_COUNTS)
{
    struct trial trial;
    prepare_trial(&trial, RANK_COUNTS[_i].walks);
    trial.job.radius.radius = 100;
    trial.job.cover.method = RANK_COUNTS[_i].method;
    trial.job.cover.effort = RANK_COUNTS[_i].effort;
    trial.job.pathways = RANK_COUNTS[_i].pathways;
    trial.job.cover.least_saved_edges = 1000;
    trial.job.cover.most_held_rows = 1000;
    trial.job.cover.max_centers = RANK_COUNTS[_i].max_centers;
    run_trial(&trial);
    uint64_t alone = digest_of(trial.output);
    struct dc_summary summary = trial.report.input.summary;

    trial.options.threads = RANK_COUNTS[_i].threads;
    trial.job.cover.storage.held_bytes = 2000;
    struct rank_outcome outcome = run_on_ranks(&trial, RANK_COUNTS[_i].ranks);
    ck_assert_msg(outcome.status == DC_OK, "%s", outcome.error.message);
    ck_assert_uint_eq(digest_of(trial.output), alone);
    ck_assert_uint_eq(trial.report.input.summary.fixes, summary.fixes);
    ck_assert_uint_eq(trial.report.input.summary.lone_fixes, 1);
    assert_no_fault(&trial);
    if (RANK_COUNTS[_i].walks.fixes == 12) {
        trial.job.cover.least_saved_edges = SIZE_MAX;
        run_trial(&trial);
        ck_assert_msg(digest_of(trial.output) != alone, "no sample was used");
    }
}

static void ask_for_journeys(struct trial *trial)
{
    struct dc_error error;
    ASSERT_OK(dc_input_options_set(&trial->options, "from", "180,50,110", &error));
    ASSERT_OK(dc_input_options_set(&trial->options, "to", "-178.5,40,-170,60", &error));
    ASSERT_OK(dc_input_options_set(&trial->options, "to", "170,40,178.5,60", &error));
    ASSERT_OK(dc_input_options_set(&trial->options, "max-days", "12", &error));
}

/* `verify` runs on one process, and compares every journey and figure. */
TEST_LOOP(several_ranks_find_the_journeys_of_one_process, 0, 2)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){20, 120, 0.1, 3});
    ask_for_journeys(&trial);
    run_trial(&trial);
    uint64_t alone = digest_of(trial.output);
    struct rank_outcome outcome = run_on_ranks(&trial, _i ? MOST_RANKS : 2);
    ck_assert_msg(outcome.status == DC_OK, "%s", outcome.error.message);
    ck_assert_uint_eq(digest_of(trial.output), alone);
    ck_assert_uint_gt(trial.report.input.summary.drifters, 10);
    assert_no_fault(&trial);
    dc_input_options_free(&trial.options);
}

TEST_LOOP(a_bad_file_on_any_rank_ends_all, 0, 3)
{
    static const char *const NAMES[] = {"tracks/0.csv", "tracks/1.csv", "tracks/2.csv"};
    struct trial trial;
    prepare_trial(&trial, (struct walks){3, 60, 0.1, 3});
    scratch_write_text(NAMES[_i], "<!DOCTYPE html><html>Not found</html>");
    struct rank_outcome outcome = run_on_ranks(&trial, 3);
    ck_assert_int_eq(outcome.status, DC_ERROR_INPUT);
    ck_assert_ptr_nonnull(strstr(outcome.error.message, NAMES[_i]));
    ck_assert_uint_eq(count_entries(scratch_path("out")), 0);
}

static enum dc_status read_another_file_on_rank_1(struct dc_comm *comm, void *trial,
                                                  struct dc_error *error)
{
    struct trial own = *(struct trial *)trial;
    own.arguments[0] = comm->rank == 1 ? own.arguments[0] : own.input;
    own.job.inputs.arguments = own.arguments;
    return cluster_as_rank(comm, &own, error);
}

TEST(ranks_that_see_different_files_are_refused)
{
    struct trial trial;
    struct rank_outcome outcomes[MOST_RANKS];
    prepare_trial(&trial, (struct walks){3, 60, 0.1, 2});
    trial.arguments[0] = scratch_path("tracks/1.csv");
    run_ranks(3, read_another_file_on_rank_1, &trial, outcomes);
    ck_assert_int_eq(outcomes[2].status, DC_ERROR_INPUT);
    ck_assert_ptr_nonnull(strstr(outcomes[2].error.message, "ranks 0 and 1 found different"));
}

TEST(no_memory_on_any_rank_ends_all)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){3, 20, 0.1, 2});
    for (int with_journeys = 0; with_journeys < 2; with_journeys++) {
        if (with_journeys)
            ask_for_journeys(&trial);
        long runs = 0;
        for (bool failed = true; failed; runs++) {
            fail_new_allocation(1);
            enum dc_status status = run_on_ranks(&trial, 2).status;
            failed = allocation_failed();
            ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
            ck_assert_uint_eq(count_entries(scratch_path("out")), !failed);
        }
        ck_assert_int_gt(runs, 10);
        ck_assert_int_eq(remove(trial.output), 0);
    }
    dc_input_options_free(&trial.options);
}
