/* On simulated drifters in a jet along the equator, with a radius of 100 km. */
#include "base/random.h"
#include "tests/cli/layers.h"
#include "tests/cli/reported.h"
#include "tests/cli/shell.h"
#include "tests/support/runner.h"

#include <math.h>
#include <stdio.h>

BEFORE_EACH(enter_empty_folder)

#define MAP "driftcover cluster tracks.csv -r 100 --overwrite --json "
#define FIRST(field) "SELECT " field " FROM centers WHERE center_id = 1"

static const double JET_MS = 0.5, DEGREE_M = 111320, STEP_S = 43200;

/* Each drifter lives for 80 days from 1 January or, in the second `season`, from 1 July, in one of
 * twenty years. The jet runs east in the first and west in the second; it is flat within 60 km of
 * its axis. */
static void write_jet(size_t count, size_t seasons, double jet_ms)
{
    FILE *file = fopen("tracks.csv", "w");
    ck_assert_ptr_nonnull(file);
    (void)fputs("id,time (seconds since 2021-01-01),lon,lat\n", file);
    struct dc_random random = {7};
    for (size_t id = 0; id < count * seasons; id++) {
        double way = id < count ? 1 : -1,
               start_s = (365.25 * (double)(id % 20) + (id < count ? 0 : 181)) * 86400;
        double lon = -way * dc_random_between(&random, 10, 18),
               lat = dc_random_between(&random, -2.5, 2.5), eddy_ms[2] = {0, 0};
        for (int step = 0; step <= 160; step++) {
            (void)fprintf(file, "%zu,%.0f,%.5f,%.5f\n", id, start_s + step * STEP_S, lon, lat);
            for (size_t axis = 0; axis < 2; axis++)
                eddy_ms[axis] = 0.5 * eddy_ms[axis] + dc_random_between(&random, -0.12, 0.12);
            lon += (way * jet_ms * exp(-pow(lat / 0.8, 6)) + eddy_ms[0]) * STEP_S / DEGREE_M;
            lat += eddy_ms[1] * STEP_S / DEGREE_M;
        }
    }
    ck_assert_int_eq(fclose(file), 0);
}

static double eastward_km(void)
{
    return query_number("out.gpkg",
                        "SELECT b.y_km - a.y_km FROM vertices a, vertices b WHERE a.center_id = 1 "
                        "AND b.center_id = 1 AND a.vertex = 0 ORDER BY b.vertex DESC");
}

TEST(a_jet_is_found_with_its_axis_and_its_drift)
{
    write_jet(200, 1, JET_MS);
    SUCCEEDS(MAP "--pathways 5 -o out.gpkg --plot map.svg --basemap none");
    ck_assert_double_le(
        query_number("out.gpkg", "SELECT max(abs(z_km)) FROM vertices WHERE center_id = 1"), 25);
    ck_assert_double_eq_tol(query_number("out.gpkg", FIRST("drift_ms")), JET_MS, 0.15 * JET_MS);
    ck_assert_double_eq_tol(query_number("out.gpkg", FIRST("flow_ms")), JET_MS, 0.05 * JET_MS);
    ck_assert_int_eq(
        query_count("out.gpkg", FIRST("days_p10 < days AND days < days_p90 AND n_against = 0 AND "
                                      "n_passing >= n_drifters AND p_value < 1e-6")),
        1);
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");

    SUCCEEDS(MAP "--centers out.gpkg --match-only -o again.gpkg");
    const char *fields = "SELECT group_concat(n_drifters || ' ' || n_passing || ' ' || n_against "
                         "|| ' ' || p_value || ' ' || drift_ms || ' ' || flow_low) FROM centers";
    char *first = dc_text_copy(query_text("out.gpkg", fields));
    ck_assert_str_eq(query_text("again.gpkg", fields), first);
    free(first);
}

TEST(a_flow_that_reverses_needs_its_months)
{
    write_jet(100, 2, JET_MS);
    SUCCEEDS(MAP "--pathways 1 -o out.gpkg --months 7,8,9");
    ck_assert_double_lt(eastward_km(), -400);
    SUCCEEDS(MAP "--pathways 1 -o out.gpkg --months 1,2,3");
    ck_assert_double_gt(eastward_km(), 400);
    SUCCEEDS(MAP "--centers out.gpkg --match-only -o summer.gpkg --months 7,8,9");
    ck_assert_int_eq(query_count("summer.gpkg", FIRST("n_drifters = 0 AND p_value = 1")), 1);
}

TEST(rejected_pathways_are_counted_and_can_be_kept)
{
    write_jet(1000, 1, 0);
    SUCCEEDS("driftcover cluster tracks.csv -r 30 --json --quiet --pathways 50 -o out.gpkg");
    long rejected = reported_count("rejected");
    ck_assert(reported_count("centers") == 0 && rejected > 0);
    ASSERT_HAS(last.err, "--false-rate 1 keeps all");
    SUCCEEDS("driftcover verify out.gpkg tracks.csv");
    SUCCEEDS("driftcover cluster tracks.csv -r 30 --json --pathways 50 -o all.gpkg --false-rate 1");
    ck_assert(reported_count("centers") == DC_MIN(rejected, 50) && reported_count("rejected") == 0);
}

static const char *const checked_fields[][2] = {{"n_passing", "n_passing + 1"},
                                                {"n_passing", "n_passing - 1"},
                                                {"n_against", "1"},
                                                {"n_against", "NULL"},
                                                {"drift_ms", "speed_ms"}};

TEST(verify_checks_the_fields_of_a_pathway)
{
    write_jet(60, 1, JET_MS);
    SUCCEEDS(MAP "--pathways 2 -o good.gpkg");
    for (size_t i = 0; i < DC_COUNT(checked_fields); i++) {
        char sql[128];
        (void)snprintf(sql, sizeof sql, "UPDATE centers SET %s = %s WHERE center_id = 1",
                       checked_fields[i][0], checked_fields[i][1]);
        SUCCEEDS("cp good.gpkg out.gpkg");
        change_layers("out.gpkg", sql);
        FAILS("driftcover verify out.gpkg tracks.csv");
        ASSERT_HAS(last.err, checked_fields[i][0]);
    }
}

TEST_LOOP(the_plot_and_the_summary_give_the_same_share, 0, 4)
{
    write_jet(20 + (size_t)_i, 1, JET_MS);
    SUCCEEDS("driftcover cluster tracks.csv -r 100 --max-centers 3 -o out.gpkg --plot map.svg "
             "--basemap none");
    const char *covered = strstr(last.out, "Covered");
    char share[16];
    ck_assert(covered && sscanf(covered, "Covered %15s", share) == 1);
    SUCCEEDS("grep -F '>%s %% of the track' map.svg", share);
}

TEST(installed_coastlines_are_found_and_named)
{
    need_tool("ogr2ogr");
    write_jet(3, 1, JET_MS);
    write_file("land.csv", "name,WKT\nisland,\"POLYGON ((0 1,1 1,1 2,0 1))\"\n");
    SUCCEEDS("mkdir -p data/magics/10m && ogr2ogr -a_srs EPSG:4326 data/magics/10m/ne_10m_land.shp "
             "land.csv");
    SUCCEEDS("CARTOPY_DATA_DIR= XDG_DATA_HOME=data " MAP "-o out.gpkg --plot found.svg");
    ASSERT_HAS(last.err, "coastlines: Natural Earth, from data/magics/10m/ne_10m_land.shp");
    SUCCEEDS(MAP "-o out.gpkg --plot named.svg --basemap data/magics/10m/ne_10m_land.shp");
    SUCCEEDS("XDG_DATA_HOME=data " MAP "-o out.gpkg --plot bare.svg --basemap none");
    SUCCEEDS("cmp found.svg named.svg && ! cmp -s found.svg bare.svg");
}
