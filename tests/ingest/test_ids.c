/* The motion settles which column is the id. */
#include "base/random.h"
#include "tests/ingest/fixtures.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum {
    MOST_DRIFTERS = 12,
    TRIALS = 150
};

struct fleet {
    uint32_t drifters, steps;
    double spread_deg;                    /* of the releases */
    double noise_deg;                     /* of each fix */
    double wild_share;                    /* of the fixes, which lie anywhere and are flagged */
    bool staggered;                       /* so that no two drifters report at once */
    const char *first_column, *id_column; /* either may be NULL */
    bool numbered; /* the first column has the row's number, and otherwise is constant */
};

/* Hourly fixes of currents that turn at random, sorted by time, with columns that are no ids. */
static void write_fleet(struct fleet fleet, struct dc_random *random)
{
    double lon[MOST_DRIFTERS], lat[MOST_DRIFTERS], heading[MOST_DRIFTERS];
    double step_deg = dc_random_between(random, 0.002, 0.03);
    for (uint32_t i = 0; i < fleet.drifters; i++) {
        lon[i] = 179 + dc_random_between(random, 0, fleet.spread_deg);
        lat[i] = 10 + dc_random_between(random, 0, fleet.spread_deg);
        heading[i] = dc_random_between(random, 0, 6.3);
    }
    FILE *file = fopen(scratch_path("t.csv"), "w");
    (void)fprintf(file, "%s,time (seconds since 2020-01-01),lat,lon,wild,sensor,volts,sst,leg,%s\n",
                  fleet.first_column ? fleet.first_column : "",
                  fleet.id_column ? fleet.id_column : "");
    for (uint32_t row = 0; row < fleet.steps * fleet.drifters; row++) {
        uint32_t i = row % fleet.drifters, step = row / fleet.drifters;
        heading[i] += dc_random_between(random, -0.5, 0.5);
        lon[i] += step_deg * cos(heading[i]);
        lat[i] += step_deg * sin(heading[i]);
        bool wild = dc_random_between(random, 0, 1) < fleet.wild_share;
        double error = wild ? 20 : fleet.noise_deg;
        double north = dc_random_between(random, -error, error);
        double east = dc_random_between(random, -error, error);
        (void)fprintf(file, "%u,%u,%.5f,%.5f,%d,%u,%.1f,%.1f,%u,d%u\n", fleet.numbered ? row : 7,
                      3600 * step + (fleet.staggered ? 290 * i : 0), lat[i] + north, lon[i] + east,
                      wild, step % 3, 14 - 2.0 * step / fleet.steps, 3 * lat[i], step / 24, i);
    }
    ck_assert_int_eq(fclose(file), 0);
}

static struct fleet draw_fleet(struct dc_random *random, uint32_t drifters)
{
    struct fleet fleet = {.drifters = drifters};
    fleet.steps = 10 + dc_random_below(random, 120);
    fleet.spread_deg = pow(10, dc_random_between(random, -1.5, 1.5));
    fleet.staggered = dc_random_below(random, 2);
    fleet.first_column = (const char *[]){NULL, NULL, "NAME", "id"}[dc_random_below(random, 4)];
    fleet.numbered = fleet.first_column && fleet.first_column[0] == 'i';
    return fleet;
}

TEST(a_fleet_is_never_merged_in_silence)
{
    struct dc_random random = {12};
    size_t right = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct fleet fleet = draw_fleet(&random, 2 + dc_random_below(&random, MOST_DRIFTERS - 1));
        char name[] = "q_____";
        for (size_t i = 1; name[i]; i++)
            name[i] = (char)('a' + dc_random_below(&random, 26));
        fleet.id_column = name;
        write_fleet(fleet, &random);
        const struct outcome *outcome = try_reading("t.csv", "");
        ASSERT_CONTAINS(outcome->status == DC_OK ? outcome->notes : outcome->error.message,
                        "--id-var");
        if (outcome->status != DC_OK || outcome->summary.drifters != fleet.drifters)
            continue;
        ck_assert_uint_eq(outcome->summary.fixes, (uint64_t)fleet.drifters * fleet.steps);
        ASSERT_CONTAINS(outcome->notes, name);
        right++;
    }
    ck_assert_uint_ge(right, TRIALS * 95 / 100);
}

TEST(one_drifter_is_never_split)
{
    struct dc_random random = {13};
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        struct fleet fleet = draw_fleet(&random, 1);
        fleet.first_column = fleet.numbered ? NULL : fleet.first_column;
        fleet.noise_deg = pow(10, dc_random_between(&random, -4, -1));
        fleet.wild_share = trial % 3 == 0 ? 0.1 : 0;
        write_fleet(fleet, &random);
        const struct outcome *outcome = read_well("t.csv", "");
        ck_assert_msg(outcome->summary.drifters == 1, "trial %d: %s", trial, outcome->notes);
    }
}

static const struct fleet THREE = {3, 40, 5, .staggered = true, .id_column = "unit"};

TEST(the_column_gives_what_naming_it_gives_beside_other_files)
{
    struct fleet fleet = THREE;
    fleet.steps = 15000; /* more than the sample, and than a batch of the spool */
    write_fleet(fleet, &(struct dc_random){1});
    scratch_write_text("a.csv", "unit,time,lat,lon\nt,2020-01-01,1,2\nt,2020-01-02,1,2\n");
    scratch_write_text("b.csv", "id,time,lat,lon\nt,2020-01-01,1,2\nt,2020-01-02,1,2\n");
    uint64_t named = read_well("a.csv t.csv", "id-var=unit")->digest;
    ck_assert_uint_eq(read_well("b.csv t.csv", "")->digest, named);
    ck_assert_uint_eq(read_well("t.csv", "id-var=-")->summary.drifters, 1);
}

TEST(a_pipe_stops_and_names_the_column)
{
    write_fleet(THREE, &(struct dc_random){1});
    ck_assert_ptr_nonnull(freopen(scratch_path("t.csv"), "r", stdin));
    assert_refused("-", "", "standard input", "--id-var \"unit\"");
}

TEST(a_fleet_with_no_ids_is_refused)
{
    struct fleet fleet = THREE;
    fleet.id_column = NULL;
    write_fleet(fleet, &(struct dc_random){1});
    assert_refused("t.csv", "", "several", "--id-var");
    fleet.first_column = "id";
    fleet.numbered = true;
    write_fleet(fleet, &(struct dc_random){1});
    assert_refused("t.csv", "", "there is no track", "--id-var");
}

TEST(numbered_rows_of_one_drifter_are_one_drifter)
{
    write_fleet((struct fleet){1, 40, .first_column = "id", .numbered = true},
                &(struct dc_random){1});
    const struct outcome *outcome = read_well("t.csv", "");
    ck_assert_uint_eq(outcome->summary.tracks, 1);
    ASSERT_CONTAINS(outcome->notes, "only number the rows");
}

TEST(a_file_for_each_hour_keeps_its_ids)
{
    struct fleet fleet = {12, 1, 5, .staggered = true, .id_column = "id"};
    write_fleet(fleet, &(struct dc_random){1});
    write_rows("later.csv", "d0,438300,179,10");
    ck_assert_uint_eq(read_well("t.csv later.csv", "")->summary.drifters, 12);
}

TEST(a_netcdf_table_is_checked_too)
{
    char cdl[4096], *at = cdl;
    at +=
        sprintf(at, "dimensions: n = 60; s = 1; variables: char NAME(n, s); int unit(n), time(n); "
                    "float lon(n), lat(n); time:units = \"hours since 1970-01-01\"; data:");
    static const char *const names[] = {"NAME", "unit", "time", "lon", "lat"};
    for (int i = 0; i < 5; i++) {
        at += sprintf(at, " %s = ", names[i]);
        for (int row = 0; row < 60; row++)
            at += sprintf(at, "%s%g%s%c", i ? "" : "\"",
                          (double[]){1, row % 2, row, 0.01 * row, 5 + row % 2}[i], i ? "" : "\"",
                          row < 59 ? ',' : ';');
    }
    write_cdl("t.nc", "nc4", cdl);
    const struct outcome *outcome = read_well("t.nc", "");
    ck_assert_uint_eq(outcome->summary.drifters, 2);
    ASSERT_CONTAINS(outcome->notes, "\"unit\"");
}

TEST(a_column_with_a_long_name_can_turn_out_to_be_the_id)
{
    char name[200] = "";
    struct fleet fleet = THREE;
    fleet.id_column = memset(name, 'q', sizeof name - 1);
    write_fleet(fleet, &(struct dc_random){1});
    ck_assert_uint_eq(read_well("t.csv", "")->summary.drifters, 3);
}
