#include "base/random.h"
#include "jobs/read_inputs.h"
#include "tests/ingest/fixtures.h"

#include <stdio.h>

/* Along the equator, at longitudes 0, 1, 2, 3, 4, 1 and then, after a gap, 6, 7, 8. */
#define ROWS "a,0,0,0 a,24,1,0 a,48,2,0 a,72,3,0 a,96,4,0 a,120,1,0 a,480,6,0 a,504,7,0 a,528,8,0"

static const struct {
    const char *settings, *hours;
    enum dc_fate fate;
    size_t destination;
    double days;
} CASES[] = {
    {"from=1,0,1,0 to=3,0,9,0", "a: 24 48 72", DC_FATE_ARRIVED, 0, 2},
    {"from=1,0,112 to=3,0,112", "a: 0 24 48", DC_FATE_ARRIVED, 0, 2},
    {"from=1,0,111 to=3,0,111", "a: 24 48 72", DC_FATE_ARRIVED, 0, 2},
    {"to=4,0,4,0 to=2,0,3,0 to=2,0,2,0", "a: 0 24 48", DC_FATE_ARRIVED, 1, 2},
    {"from=1,0,1,0 to=1,0,1,0", "a: 24 48 72 96 120", DC_FATE_ARRIVED, 0, 4},
    {"from=1,0,1,0 to=3,0,3,0 max-days=2", "a: 24 48 72", DC_FATE_ARRIVED, 0, 2},
    {"from=1,0,1,0 to=3,0,3,0 max-days=1.5", "a: 24 48", DC_FATE_EXPIRED, 0, 1.5},
    {"from=3,0,3,0 max-days=2", "a: 72 96 120", DC_FATE_EXPIRED, 0, 2},
    {"from=3,0,3,0 to=7,0,7,0 max-days=10", "a: 72 96 120", DC_FATE_LOST, 0, 2},
    {"from=3,0,3,0 to=7,0,7,0 max-gap=400", "a: 72 96 120 480 504", DC_FATE_ARRIVED, 0, 18},
    {"from=8,0,8,0", "a: 528", DC_FATE_LOST, 0, 0},
    {"from=1,0,1,0 start=1970-01-03", "a: 120", DC_FATE_LOST, 0, 0},
    {"from=0,0,0,0 bbox=0,0,2,0", "a: 0 24 48", DC_FATE_LOST, 0, 2},
    {"from=1,0,1,0 to=2,0,4,0 min-days=2", "a: 24 48 72", DC_FATE_ARRIVED, 0, 2},
    {"from=1,0,1,0 to=2,0,2,0 to=1,0,1,0 min-days=1.5", "a: 24 48 72 96 120", DC_FATE_ARRIVED, 1,
     4},
    {"from=1,0,1,0 to=2,0,2,0 min-days=1.5", "a: 24 48 72 96 120", DC_FATE_LOST, 0, 4},
    {"to=2,0,2,0 max-days=1 released", "a: 0 24", DC_FATE_EXPIRED, 0, 1},
    {"max-days=1", "a: 0 24", DC_FATE_EXPIRED, 0, 1},
    {"to=4,0,4,0 max-days=2", "a: 48 72 96", DC_FATE_ARRIVED, 0, 2},
    {"to=8,0,8,0 max-days=100", "a: 480 504 528", DC_FATE_ARRIVED, 0, 2},
};

static struct dc_journey first_journey;

/* The hours of the fixes that are left of each drifter of a.csv. */
static const char *hours_kept(const char *settings)
{
    static char text[200];
    struct dc_error error;
    struct dc_input_options options = {0};
    struct dc_reading reading;
    struct dc_input_report report = {0};
    struct dc_drifter_buffer buffer = {0};
    const char *path = scratch_path("a.csv");
    set_options(&options, settings);
    ASSERT_OK(dc_reading_open(&(struct dc_inputs){&path, 1, &options, false}, NULL, NULL, &reading,
                              &error));
    ASSERT_OK(dc_reading_read(&reading, &report, &error));
    first_journey = report.journeys.items[0];
    char *end = text;
    for (size_t i = 0; i < dc_archive_drifter_count(reading.archive); i++) {
        ASSERT_OK(dc_archive_load(reading.archive, i, &buffer, NULL, &error));
        for (size_t fix = 0; fix < buffer.drifter.fix_count; fix++) {
            if (fix == 0)
                end += sprintf(end, "%s%s:", end > text ? "; " : "", buffer.drifter.id);
            end += sprintf(end, " %g", buffer.drifter.time_s[fix] / 3600);
        }
    }
    dc_drifter_buffer_free(&buffer);
    dc_input_report_free(&report);
    dc_reading_close(&reading);
    dc_input_options_free(&options);
    return text;
}

TEST_CASES(a_journey_starts_and_ends_by_the_rule, CASES)
{
    write_rows("a.csv", ROWS);
    ck_assert_str_eq(hours_kept(CASES[_i].settings), CASES[_i].hours);
    ck_assert_int_eq(first_journey.fate, CASES[_i].fate);
    ck_assert_double_eq(first_journey.days, CASES[_i].days);
    if (first_journey.fate == DC_FATE_ARRIVED)
        ck_assert_uint_eq(first_journey.destination, CASES[_i].destination);
}

TEST(only_arrivals_are_kept_if_asked_or_looking_back)
{
    write_rows("a.csv", "a,0,0,0 a,24,1,0 b,0,0,0 b,24,0,1 c,0,1,0");
    ck_assert_str_eq(hours_kept("to=1,0,1,0"), "a: 0 24; b: 0 24; c: 0");
    ck_assert_str_eq(hours_kept("to=0,1,0,1 ids=b"), "b: 0 24");
    ck_assert_str_eq(hours_kept("to=1,0,1,0 arrived"), "a: 0 24");
    ck_assert_str_eq(hours_kept("to=1,0,1,0 max-days=5"), "a: 0 24");
}

#define STEPS 60

/* The rule of `connect` as the manual words it: the destination of the journey from `origin`, or -1
 * if there is no arrival, or -2 if there is no journey. Fixes are a day apart. */
static int follow_plainly(const struct dc_journey_rule *rule, const double *lon_deg, size_t origin,
                          double *days)
{
    const struct dc_region *regions = rule->origin.items;
    size_t first = 0;
    while (first < STEPS && !dc_region_contains(&regions[origin], lon_deg[first], 0))
        first++;
    if (first == STEPS || (rule->released && first > 0))
        return -2;
    bool has_left = rule->has_min_days;
    *days = 0;
    for (size_t fix = first + 1; fix < STEPS && *days < rule->max_days; fix++) {
        has_left = has_left || !dc_region_contains(&regions[origin], lon_deg[fix], 0);
        *days += 1;
        for (size_t to = 0; *days >= rule->min_days && to < rule->origin.count; to++)
            if ((to != origin || has_left) && dc_region_contains(&regions[to], lon_deg[fix], 0))
                return (int)to;
    }
    return -1;
}

static const char *const RULES[] = {"max-days=20", "max-days=20 min-days=0",
                                    "max-days=9 min-days=5", "max-days=99 released"};

TEST_CASES(every_origin_s_journey_is_that_of_a_plain_search, RULES)
{
    struct dc_input_options options = {.journeys.connects = true};
    set_options(&options,
                "from=0,0,2,1 from=1,0,3,1 from=-4,0,80 from=6,-1,9,0 from=7,0,50 from=-9,0,-7,0");
    set_options(&options, RULES[_i]);
    struct dc_journey_search search;
    struct dc_found_journeys found = {0};
    ck_assert(dc_journey_search_init(&options.journeys, &search) == DC_OK);
    struct dc_random random = {8};
    size_t arrivals = 0;
    for (int run = 0; run < 300; run++) {
        double time_s[STEPS], lon_deg[STEPS], lat_deg[STEPS] = {0}, days = 0;
        for (size_t fix = 0; fix < STEPS; fix++) {
            time_s[fix] = 86400 * (double)fix;
            lon_deg[fix] = fix ? lon_deg[fix - 1] + dc_random_between(&random, -1, 1)
                               : dc_random_between(&random, -9, 9);
        }
        struct dc_drifter drifter = {
            "", STEPS, time_s, lon_deg, lat_deg, 1, &(struct dc_track){0, STEPS}, .date_s = time_s};
        ck_assert(dc_journeys_find(&search, &drifter, &found) == DC_OK);
        size_t started = 0;
        for (size_t origin = 0; origin < options.journeys.origin.count; origin++)
            started += follow_plainly(&options.journeys, lon_deg, origin, &days) > -2;
        ck_assert_uint_eq(found.count, started);
        for (const struct dc_journey *journey = found.items; started-- > 0; journey++) {
            int expected = follow_plainly(&options.journeys, lon_deg, journey->origin, &days);
            ck_assert_int_eq(journey->fate == DC_FATE_ARRIVED ? (int)journey->destination : -1,
                             expected);
            ck_assert_double_eq(journey->days, days);
            arrivals += expected >= 0;
        }
    }
    ck_assert_uint_gt(arrivals, 100);
    dc_found_journeys_free(&found);
    dc_journey_search_free(&search);
    dc_input_options_free(&options);
}
