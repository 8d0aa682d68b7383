#include "base/memory.h"
#include "simulate/ocean.h"
#include "simulate/simulate.h"
#include "tests/ingest/fixtures.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>

static const char *simulate(struct dc_simulation simulation)
{
    struct dc_error error;
    const char *path = scratch_path("simulated.nc");
    ASSERT_OK(dc_simulate(&simulation, path, NULL, &error));
    return path;
}

static double *read_variable(const char *path, const char *name, size_t count)
{
    int file = 0;
    int variable = 0;
    double *values = dc_alloc(count, sizeof *values);
    ck_assert_int_eq(nc_open(path, NC_NOWRITE, &file), NC_NOERR);
    ck_assert_int_eq(nc_inq_varid(file, name, &variable), NC_NOERR);
    ck_assert_int_eq(nc_get_vara_double(file, variable, &(size_t){0}, &count, values), NC_NOERR);
    ck_assert_int_eq(nc_close(file), NC_NOERR);
    return values;
}

TEST(the_file_reads_back_whole_and_says_it_is_simulated)
{
    struct dc_simulation simulation = {.drifters = 7, .days = 2.5, .step_hours = 0.5, .threads = 1};
    const char *path = simulate(simulation);
    const struct outcome *reading = read_well(path, "");
    ck_assert_uint_eq(reading->summary.tracks, 7);
    ck_assert_uint_eq(reading->summary.fixes, 847);
    ck_assert_uint_eq(dc_simulation_fix_count(&simulation), 847);
    int file = 0;
    char title[100] = "";
    ck_assert_int_eq(nc_open(path, NC_NOWRITE, &file), NC_NOERR);
    ck_assert_int_eq(nc_get_att_text(file, NC_GLOBAL, "title", title), NC_NOERR);
    ck_assert_int_eq(nc_close(file), NC_NOERR);
    ASSERT_CONTAINS(title, "Simulated");
}

TEST(the_seed_decides_the_tracks_and_the_threads_do_not)
{
    /* That is 14 MB of fixes, so they are made in several waves. */
    struct dc_simulation simulation = {.drifters = 400, .days = 365, .step_hours = 6, .threads = 1};
    size_t count = dc_simulation_fix_count(&simulation);
    double *first = read_variable(simulate(simulation), "longitude", count);
    simulation.threads = 5;
    double *threaded = read_variable(simulate(simulation), "longitude", count);
    simulation.seed++;
    double *reseeded = read_variable(simulate(simulation), "longitude", count);
    size_t same_threaded = 0;
    size_t same_reseeded = 0;
    for (size_t i = 0; i < count; i++) {
        same_threaded += first[i] == threaded[i];
        same_reseeded += first[i] == reseeded[i];
    }
    ck_assert_uint_eq(same_threaded, count);
    ck_assert_uint_lt(same_reseeded, count / 100);
    free(first);
    free(threaded);
    free(reseeded);
}

static const double steps_hours[] = {1, 6, 24};

TEST_CASES(drifters_move_like_real_ones_and_some_cross_the_antimeridian, steps_hours)
{
    struct dc_simulation simulation = {
        .drifters = 200, .days = 120, .step_hours = steps_hours[_i], .seed = 3, .threads = 2};
    size_t count = dc_simulation_fix_count(&simulation);
    const char *path = simulate(simulation);
    double *lon = read_variable(path, "longitude", count);
    double *lat = read_variable(path, "latitude", count);
    double sum_ms = 0;
    double most_ms = 0;
    int crossings = 0;
    for (size_t i = 1; i < count; i++) {
        if (i % (count / simulation.drifters) == 0)
            continue;
        double east_deg = remainder(lon[i] - lon[i - 1], 360) * cos(lat[i] * M_PI / 180);
        double speed_ms =
            hypot(east_deg, lat[i] - lat[i - 1]) * 111195 / (simulation.step_hours * 3600);
        sum_ms += speed_ms;
        most_ms = fmax(most_ms, speed_ms);
        crossings += fabs(lon[i] - lon[i - 1]) > 180;
    }
    ck_assert_double_eq_tol(sum_ms / (double)count, 0.22, 0.05);
    ck_assert(most_ms > 0.7 && most_ms < 2.5);
    ck_assert_int_gt(crossings, 0);
    free(lon);
    free(lat);
}

TEST(the_main_currents_run_the_right_way)
{
    static const struct {
        struct dc_sea_place place;
        struct dc_velocity heading;
    } currents[] = {
        {{-79, 29}, {0, 1}},   /* Gulf Stream */
        {{125, 24}, {0, 1}},   /* Kuroshio */
        {{34, -28}, {0, -1}},  /* Agulhas */
        {{-170, 13}, {-1, 0}}, /* North Equatorial Current */
        {{-68, -60}, {1, 0}},  /* Drake Passage */
    };
    struct dc_ocean *ocean = dc_ocean_create(1);
    for (size_t i = 0; i < DC_COUNT(currents); i++) {
        double mean_ms = 0;
        for (int week = 0; week < 500; week++) {
            struct dc_velocity velocity =
                dc_ocean_velocity(ocean, currents[i].place, week * 7 * DC_DAY_S);
            mean_ms += (velocity.east * currents[i].heading.east +
                        velocity.north * currents[i].heading.north) /
                       500;
        }
        ck_assert_msg(mean_ms > 0.1, "current %zu runs at %g m/s", i, mean_ms);
    }
    free(ocean);
}

static const struct {
    struct dc_simulation simulation;
    const char *option;
} misuses[] = {
    {{.drifters = 0, .days = 1, .step_hours = 6}, "--drifters"},
    {{.drifters = SIZE_MAX, .days = 1, .step_hours = 6}, "--drifters"},
    {{.drifters = 1, .days = 0.1, .step_hours = 6}, "--days"},
    {{.drifters = 1, .days = NAN, .step_hours = 6}, "--days"},
    {{.drifters = 1, .days = 1, .step_hours = 0}, "--step-hours"},
    {{.drifters = 1, .days = 30000, .step_hours = 0.01}, "--step-hours"},
};

TEST_CASES(sizes_out_of_range_name_their_option, misuses)
{
    struct dc_error error;
    ck_assert_int_eq(dc_simulate(&misuses[_i].simulation, scratch_path("no.nc"), NULL, &error),
                     DC_ERROR_USAGE);
    ASSERT_CONTAINS(error.message, misuses[_i].option);
    ck_assert_uint_eq(count_entries(scratch_path("")), 0);
}

static bool cancel(void *context)
{
    (void)context;
    return true;
}

TEST(it_stops_when_cancelled_or_out_of_memory)
{
    struct dc_simulation simulation = {.drifters = 2, .days = 1, .step_hours = 6, .threads = 1};
    struct dc_error error;
    const char *path = scratch_path("stopped.nc");
    ck_assert_int_eq(
        dc_simulate(&simulation, path, &(struct dc_monitor){.cancelled = cancel}, &error),
        DC_ERROR_CANCELLED);
    int runs = 0;
    for (bool failed = true; failed; runs++) {
        fail_new_allocation(2);
        enum dc_status status = dc_simulate(&simulation, path, NULL, &error);
        failed = allocation_failed();
        ck_assert_int_eq(status, failed ? DC_ERROR_MEMORY : DC_OK);
    }
    ck_assert_int_gt(runs, 1);
}
