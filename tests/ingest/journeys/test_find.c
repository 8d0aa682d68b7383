#include "tests/ingest/fixtures.h"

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
    {"max-days=1", "a: 0 24", DC_FATE_EXPIRED, 0, 1},
    {"to=4,0,4,0 max-days=2", "a: 48 72 96", DC_FATE_ARRIVED, 0, 2},
    {"to=8,0,8,0 max-days=100", "a: 480 504 528", DC_FATE_ARRIVED, 0, 2},
};

START_TEST(a_journey_starts_and_ends_by_the_rule)
{
    const char *path = write_rows("a.csv", ROWS);
    struct dc_error error;
    struct dc_input_options options = {0};
    struct dc_archive *archive = NULL;
    set_options(&options, CASES[_i].settings);
    ASSERT_OK(dc_archive_open(&path, 1, &options, NULL, &archive, &error));
    ASSERT_OK(dc_archive_read(archive, (struct dc_share){0, 1, false}, &error));
    ASSERT_OK(dc_archive_seal(archive, &error));
    struct dc_journey journey = *dc_archive_journey(archive, 0);
    ck_assert_int_eq(journey.fate, CASES[_i].fate);
    ck_assert_double_eq(journey.days, CASES[_i].days);
    if (journey.fate == DC_FATE_ARRIVED)
        ck_assert_uint_eq(journey.destination, CASES[_i].destination);
    dc_archive_close(archive);
    dc_input_options_free(&options);

    const struct outcome *outcome = read_well("a.csv", CASES[_i].settings);
    ck_assert_str_eq(outcome->hours, CASES[_i].hours);
    ck_assert_uint_eq(outcome->summary.fixes + outcome->summary.dropped.filtered, 9);
}
END_TEST

START_TEST(only_arrivals_are_kept_if_asked_or_looking_back)
{
    write_rows("a.csv", "a,0,0,0 a,24,1,0 b,0,0,0 b,24,0,1 c,0,1,0");
    ck_assert_str_eq(read_well("a.csv", "to=1,0,1,0")->hours, "a: 0 24; b: 0 24; c: 0");
    ck_assert_str_eq(read_well("a.csv", "to=1,0,1,0 ids=b")->hours, "b: 0 24");
    ck_assert_str_eq(read_well("a.csv", "to=1,0,1,0 arrived")->hours, "a: 0 24");
    ck_assert_str_eq(read_well("a.csv", "to=1,0,1,0 max-days=5")->hours, "a: 0 24");
}
END_TEST

TEST_SUITE(TCase *tests)
{
    ADD_CASES(tests, a_journey_starts_and_ends_by_the_rule, CASES);
    tcase_add_test(tests, only_arrivals_are_kept_if_asked_or_looking_back);
}
