#include "base/memory.h"
#include "export/read/result_reader.h"
#include "tests/jobs/trial.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <stdatomic.h>
#include <string.h>

static const struct walks USUAL = {.drifters = 9, .fixes = 120, .step_deg = 0.1, .files = 1};

/* For radii from 100 m to 4,000 km. */
static const double STEPS_DEG[] = {0.0001, 0.1, 2, 4};

TEST_CASES(results_verify_at_any_scale_and_with_any_geometry, STEPS_DEG)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){9, 120, STEPS_DEG[_i], 1});
    for (int variant = 0; variant < 6; variant++) {
        trial.job.geometry = (enum dc_geometry)(variant % 3);
        trial.job.cover.max_centers = variant < 3 ? 0 : 2;
        run_trial(&trial);
        assert_no_fault(&trial);
        ck_assert_int_eq(trial.report.uncovered > 0, variant >= 3);
    }
}

TEST_LOOP(only_a_large_geocentric_radius_gets_a_margin, 0, 3)
{
    static const struct {
        double radius_km;
        const char *crs;
        double matched_km;
    } CASES[] = {{1100, NULL, 1100}, {2000, NULL, 1982.8}, {2000, "EPSG:3832", 2000}};
    struct trial trial;
    prepare_trial(&trial, USUAL);
    trial.job.radius.radius = CASES[_i].radius_km;
    trial.job.crs = CASES[_i].crs;
    run_trial(&trial);
    ck_assert_double_eq(trial.report.radius_km, CASES[_i].radius_km);
    ck_assert_double_eq_tol(trial.report.cover.delta_simp + trial.report.cover.delta_free,
                            CASES[_i].matched_km, 0.05);
}

static const struct {
    double step_deg;
    enum dc_method method;
    enum dc_effort effort;
    const char *crs;
} EARLIER[] = {
    {0.1, DC_METHOD_FAST, DC_EFFORT_BEST, NULL},
    {0.1, DC_METHOD_PAPER, DC_EFFORT_NORMAL, NULL},
    {0.1, DC_METHOD_FAST, DC_EFFORT_NORMAL, "EPSG:3832"},
    {2, DC_METHOD_FAST, DC_EFFORT_BEST, NULL},
};

TEST_CASES(a_result_updated_in_place_keeps_its_settings_and_stays_whole, EARLIER)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){5, 80, EARLIER[_i].step_deg, 1});
    struct dc_cluster_job later = trial.job;
    trial.job.cover.method = EARLIER[_i].method;
    trial.job.cover.effort = EARLIER[_i].effort;
    trial.job.cover.max_edges = 3;
    trial.job.crs = EARLIER[_i].crs;
    run_trial(&trial);
    struct dc_cluster_report earlier = trial.report;

    later.radius = (struct dc_radius_request){0};
    later.centers = trial.output;
    later.cover.match_only = true;
    trial.job = later;
    run_trial(&trial);
    ck_assert_double_eq(trial.report.radius_km, earlier.radius_km);
    ck_assert_double_eq(trial.report.cover.delta_simp, earlier.cover.delta_simp);
    ck_assert_double_eq(trial.report.cover.delta_free, earlier.cover.delta_free);
    ck_assert_int_eq(trial.report.cover.method, EARLIER[_i].method);
    ck_assert_uint_eq(trial.report.cover.max_edges, 3);
    ck_assert_uint_eq(trial.report.centers, earlier.centers);
    ck_assert_uint_eq(trial.report.uncovered, 0);
    assert_no_fault(&trial);
}

TEST(what_is_given_beats_what_is_handed_on)
{
    struct trial trial;
    prepare_trial(&trial, USUAL);
    run_trial(&trial);
    trial.job.centers = trial.output;
    trial.job.radius.radius = 40;
    trial.job.has_max_edges = true;
    trial.job.cover.max_edges = 1;
    trial.job.crs = "EPSG:3832";
    run_trial(&trial);
    ck_assert_double_eq(trial.report.cover.delta_simp + trial.report.cover.delta_free, 40);
    ck_assert_uint_eq(trial.report.cover.max_edges, 1);
    ck_assert_uint_gt(trial.report.centers, trial.report.given_centers);
    assert_no_fault(&trial);
}

static enum dc_status keep_first_center(void *first, const struct dc_center_row *center,
                                        struct dc_line drawn, struct dc_error *error)
{
    (void)drawn, (void)error;
    if (center->center_id == 1)
        *(struct dc_center_row *)first = *center;
    return DC_OK;
}

static struct dc_center_row first_center(const struct trial *trial)
{
    struct dc_error error;
    struct dc_result_reader *reader;
    struct dc_center_row center = {0};
    ASSERT_OK(dc_result_open(trial->output, &reader, &error));
    ASSERT_OK(dc_result_read_centers(reader, keep_first_center, &center, &error));
    dc_result_close(reader);
    return center;
}

/* Along one degree of the equator, 111.318 km as a chord, in 1, 2, 4 and again 4 days. */
TEST(a_center_has_the_medians_of_its_subtrajectories)
{
    struct trial trial;
    prepare_trial(&trial, USUAL);
    trial.arguments[0] = scratch_write_text("four.csv", "id,time,lon,lat\n"
                                                        "a,2020-01-01,0,0\na,2020-01-02,1,0\n"
                                                        "b,2020-01-01,0,0\nb,2020-01-03,1,0\n"
                                                        "c,2020-01-01,0,0\nc,2020-01-05,1,0\n"
                                                        "c,2020-03-01,0,0\nc,2020-03-05,1,0\n");
    trial.job.radius.radius = 5;
    run_trial(&trial);
    ck_assert_uint_eq(trial.report.centers, 1);
    struct dc_center_row center = first_center(&trial);
    ck_assert_int_eq(center.n_subtraj, 4);
    ck_assert_int_eq(center.n_drifters, 3);
    ck_assert_double_eq_tol(center.cover_km, 4 * 111.318, 0.01);
    ck_assert_double_eq_tol(center.days, 3, 1e-9);
    ck_assert_double_eq_tol(center.speed_ms, 111318 / DC_DAY_S * (0.5 + 0.25) / 2, 1e-5);
}

TEST_LOOP(temporary_files_change_nothing_and_a_missing_folder_is_named, 0, 2)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){9, 120, 0.1, 2});
    trial.job.geometry = (enum dc_geometry)_i;
    run_trial(&trial);
    uint64_t held = digest_of(trial.output);
    trial.job.cover.storage.held_bytes = 0;
    run_trial(&trial);
    ck_assert_uint_eq(digest_of(trial.output), held);

    trial.options.tmpdir = scratch_path("missing");
    struct dc_cluster_report report;
    struct dc_error error;
    ck_assert_int_eq(dc_job_cluster(&trial.job, NULL, &report, &error), DC_ERROR_OUTPUT);
    ck_assert_ptr_nonnull(strstr(error.message, trial.options.tmpdir));
    dc_cluster_report_free(&report);
}

TEST(the_medians_of_a_busy_center_come_from_a_fair_sample)
{
    struct trial trial;
    struct dc_center_row centers[2];
    prepare_trial(&trial, (struct walks){9000, 6, 0.1, 1});
    trial.job.radius.radius = 2000;
    for (size_t i = 0; i < 2; i++) {
        trial.job.cover.most_held_rows = i == 0 ? SIZE_MAX : 100;
        run_trial(&trial);
        centers[i] = first_center(&trial);
    }
    ck_assert_int_ge(centers[0].n_subtraj, 9000);
    ck_assert_int_eq(centers[1].n_subtraj, centers[0].n_subtraj);
    ck_assert_double_ne(centers[1].speed_ms, centers[0].speed_ms);
    ck_assert_double_eq_tol(centers[1].speed_ms, centers[0].speed_ms, 0.03 * centers[0].speed_ms);
}

TEST(no_memory_at_any_point_leaves_nothing)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){2, 20, 0.1, 1});
    trial.job.cover.max_centers = 1;
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        struct dc_error error;
        fail_allocation_after(successes);
        enum dc_status status = dc_job_cluster(&trial.job, NULL, &trial.report, &error);
        failed = allocation_failed();
        dc_cluster_report_free(&trial.report);
        ck_assert_msg(status == (failed ? DC_ERROR_MEMORY : DC_OK), "allocation %ld: status %d",
                      successes, status);
        ck_assert_uint_eq(count_entries(scratch_path("out")), !failed);
    }
    ck_assert_int_gt(successes, 100);
}

static bool count_down(void *polls_left)
{
    return atomic_fetch_sub((atomic_long *)polls_left, 1) <= 0;
}

TEST(cancelling_at_any_point_leaves_nothing)
{
    struct trial trial;
    prepare_trial(&trial, (struct walks){2, 20, 0.1, 1});
    long polls = 0;
    for (bool cancelled = true; cancelled; polls++) {
        struct dc_error error;
        atomic_long polls_left = polls;
        struct dc_monitor monitor = {.cancelled = count_down, .context = &polls_left};
        enum dc_status status = dc_job_cluster(&trial.job, &monitor, &trial.report, &error);
        cancelled = polls_left < 0;
        dc_cluster_report_free(&trial.report);
        ck_assert_int_eq(status, cancelled ? DC_ERROR_CANCELLED : DC_OK);
        ck_assert_uint_eq(count_entries(scratch_path("out")), !cancelled);
    }
    ck_assert_int_gt(polls, 20);
}
