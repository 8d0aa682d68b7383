#include "jobs/options.h"
#include "tests/cli/layers.h"
#include "tests/jobs/trial.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <string.h>

static const struct walks USUAL = {.drifters = 6, .fixes = 120, .step_deg = 0.1, .files = 1};

enum result_kind {
    FULL,
    SIMPLIFIED,
    PARTIAL
};

static const struct {
    enum result_kind result;
    const char *sql;
    enum dc_fault_kind kind;
    const char *words;
} CHANGES[] = {
    {FULL, "UPDATE subtrajectories SET center_id = 3 - center_id WHERE center_id < 3",
     DC_FAULT_DISTANCE, "more than 100 km"},
    {FULL, "UPDATE centers SET center_id = 3 - center_id WHERE center_id < 3", DC_FAULT_GEOMETRY,
     "not drawn along"},
    {FULL, "UPDATE vertices SET center_id = 3 - center_id WHERE center_id < 3", DC_FAULT_DISTANCE,
     "more than 100 km"},
    {FULL, "UPDATE centers SET geom = (SELECT geom FROM centers WHERE fid = 2) WHERE fid = 1",
     DC_FAULT_GEOMETRY, "not drawn along"},
    {FULL, "UPDATE subtrajectories SET center_id = 9999 WHERE fid = 1", DC_FAULT_REFERENCE,
     "no such center"},
    {FULL, "UPDATE subtrajectories SET to_fix = 1e9 WHERE fid = 1", DC_FAULT_REFERENCE, "no track"},
    {FULL, "UPDATE run SET value = '60' WHERE key = 'radius_km'", DC_FAULT_DISTANCE, "60 km"},
    {FULL, "UPDATE run SET value = '1' WHERE key = 'max_edges'", DC_FAULT_EDGES, "limit is 1"},
    {FULL, "UPDATE run SET value = '7' WHERE key = 'fixes'", DC_FAULT_INPUT, "841 fixes"},
    {FULL, "DELETE FROM subtrajectories WHERE fid = 2", DC_FAULT_COUNT, "subtrajectories"},
    {FULL, "DELETE FROM subtrajectories WHERE drifter_id = '96' AND from_fix = 0", DC_FAULT_GAP,
     "drifter 96, fixes 0.000"},
    {FULL, "UPDATE subtrajectories SET to_fix = 118.5 WHERE to_fix > 118.5", DC_FAULT_GAP,
     "118.500 to 119.000"},
    {FULL, "DELETE FROM subtrajectories WHERE drifter_id = '101'", DC_FAULT_GAP, "drifter 101"},
    {FULL, "DELETE FROM vertices WHERE center_id = 2", DC_FAULT_CENTER, "center 2 lacks"},
    {FULL, "DELETE FROM centers WHERE center_id = 1", DC_FAULT_REFERENCE, "no such center"},
    {FULL, "UPDATE centers SET center_id = 1 WHERE center_id = 2", DC_FAULT_CENTER, "two centers"},
    {FULL, "UPDATE centers SET span_km = span_km + 1", DC_FAULT_FIELD, "span_km of center 1"},
    {FULL, "UPDATE centers SET cum_frac = cum_frac / 2", DC_FAULT_SHARE, "cum_frac"},
    {FULL, "UPDATE subtrajectories SET drifter_id = 'x' WHERE fid = 1", DC_FAULT_REFERENCE,
     "no such drifter"},
    {FULL, "UPDATE subtrajectories SET to_fix = 61 WHERE fid = 1", DC_FAULT_REFERENCE, "no track"},
    {FULL, "UPDATE subtrajectories SET from_fix = -1 WHERE fid = 1", DC_FAULT_REFERENCE,
     "no track"},
    {FULL, "UPDATE subtrajectories SET to_fix = NULL WHERE fid = 1", DC_FAULT_REFERENCE,
     "no track"},
    {FULL, "UPDATE subtrajectories SET dist_km = 0.001", DC_FAULT_FIELD, "dist_km"},
    {FULL, "UPDATE subtrajectories SET t_end = t_start", DC_FAULT_FIELD, "t_end"},
    {FULL, "UPDATE subtrajectories SET length_km = length_km * 1.001", DC_FAULT_FIELD, "length_km"},
    {FULL, "UPDATE subtrajectories SET geom = NULL WHERE fid = 1", DC_FAULT_GEOMETRY, "its line"},
    {SIMPLIFIED, "UPDATE run SET value = 'full' WHERE key = 'geometry'", DC_FAULT_GEOMETRY,
     "its line is not"},
    {SIMPLIFIED, "UPDATE run SET value = '60' WHERE key = 'radius_km'", DC_FAULT_GEOMETRY,
     "its line is farther"},
    {PARTIAL, "DELETE FROM uncovered WHERE fid = 1", DC_FAULT_GAP, "not in `uncovered`"},
    {PARTIAL,
     "UPDATE uncovered SET (drifter_id, from_fix, to_fix) = "
     "(SELECT drifter_id, from_fix, to_fix FROM subtrajectories LIMIT 1)",
     DC_FAULT_SHARE, "but on a sub"},
    {PARTIAL, "UPDATE run SET value = '0.999' WHERE key = 'covered_fraction'", DC_FAULT_SHARE,
     "cover a share of"},
    {PARTIAL, "UPDATE run SET value = 'full cover' WHERE key = 'asked_for'", DC_FAULT_GAP,
     "full cover was asked for"},
};

TEST_CASES(each_change_is_found_and_named, CHANGES)
{
    struct trial trial;
    prepare_trial(&trial, USUAL);
    trial.job.geometry =
        CHANGES[_i].result == SIMPLIFIED ? DC_GEOMETRY_SIMPLIFIED : DC_GEOMETRY_FULL;
    trial.job.cover.max_centers = CHANGES[_i].result == PARTIAL ? 2 : 0;
    run_trial(&trial);
    change_layers(trial.output, CHANGES[_i].sql);
    struct dc_fault fault = verify_trial(&trial).faults[CHANGES[_i].kind];
    ck_assert_msg(fault.count > 0 && strstr(fault.first, CHANGES[_i].words), "%s: '%s'",
                  CHANGES[_i].sql, fault.first);

    trial.options.threads = 3;
    struct dc_fault again = verify_trial(&trial).faults[CHANGES[_i].kind];
    ck_assert_uint_eq(again.count, fault.count);
    ck_assert_str_eq(again.first, fault.first);
}

TEST(the_recorded_filters_apply_unless_others_are_given)
{
    struct dc_error error;
    struct trial trial;
    prepare_trial(&trial, USUAL);
    ASSERT_OK(dc_input_options_set(&trial.options, "ids", "95,97", &error));
    ASSERT_OK(dc_input_options_set(&trial.options, "start", "2020-09-20", &error));
    ASSERT_OK(dc_input_options_set(&trial.options, "skip-bad-files", NULL, &error));
    run_trial(&trial);
    assert_no_fault(&trial);

    struct dc_verify_report report;
    dc_input_options_free(&trial.options);
    ASSERT_OK(dc_input_options_set(&trial.options, "ids", "97", &error));
    ASSERT_OK(dc_job_verify(trial.output, &trial.job.inputs, NULL, &report, &error));
    ck_assert_uint_eq(report.input.summary.drifters, 1);
    ck_assert_uint_lt(report.input.summary.fixes, 120);
    ck_assert_uint_gt(report.faults[DC_FAULT_INPUT].count, 0);
    dc_input_report_free(&report.input);
    dc_input_options_free(&trial.options);
}

/* The two chords are under 780 km apart, but their great circles part by 1,200 km. */
TEST_LOOP(long_steps_are_no_fault_of_the_drawing, 0, 2)
{
    struct trial trial;
    prepare_trial(&trial, USUAL);
    trial.arguments[0] = scratch_write_text("two.csv", "id,time,lon,lat\n"
                                                       "a,2020-01-01,-50,0\na,2020-01-02,50,0\n"
                                                       "b,2020-01-01,-50,7\nb,2020-01-02,50,7\n");
    trial.job.radius.radius = 1000;
    trial.job.geometry = _i ? DC_GEOMETRY_SIMPLIFIED : DC_GEOMETRY_FULL;
    run_trial(&trial);
    assert_no_fault(&trial);
}

TEST(a_damaged_run_table_is_refused)
{
    struct dc_error error;
    struct trial trial;
    struct dc_verify_report report;
    prepare_trial(&trial, USUAL);
    run_trial(&trial);
    change_layers(trial.output, "UPDATE run SET value = 'far' WHERE key = 'radius_km'");
    ck_assert_int_eq(dc_job_verify(trial.output, &trial.job.inputs, NULL, &report, &error),
                     DC_ERROR_INPUT);
    ck_assert_ptr_nonnull(strstr(error.message, "no usable 'radius_km'"));
}

TEST(no_memory_is_never_taken_for_a_verdict)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){2, 20, 0.1, 1});
    run_trial(&trial);
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        struct dc_error error;
        struct dc_verify_report report;
        fail_allocation_after(successes);
        enum dc_status status =
            dc_job_verify(trial.output, &trial.job.inputs, NULL, &report, &error);
        failed = allocation_failed();
        dc_input_report_free(&report.input);
        ck_assert_msg(status == (failed ? DC_ERROR_MEMORY : DC_OK), "allocation %ld: status %d",
                      successes, status);
    }
    ck_assert_int_gt(successes, 30);
}
