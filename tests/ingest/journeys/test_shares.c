#include "base/random.h"
#include "ingest/journeys/find.h"
#include "ingest/journeys/shares.h"
#include "tests/ingest/fixtures.h"
#include "time/date.h"

#include <math.h>

#define PERIOD_S (30 * DC_DAY_S)
#define MOST_DRIFTERS 600
#define MOST_DAYS 150
#define RUNS 400

static struct dc_outcome outcomes[MOST_DRIFTERS];
static struct dc_journeys journeys;

/* The figures of three destinations from the first `count` outcomes, until the next call. */
static const struct dc_destination *sum_up(size_t count)
{
    struct dc_error error;
    dc_journeys_free(&journeys);
    journeys = (struct dc_journeys){
        .has_shares = true,
        .count = count,
        .origins = dc_alloc_zero(1, sizeof *journeys.origins),
        .destinations = dc_alloc_zero(3, sizeof *journeys.destinations),
        .origin_count = 1,
        .destination_count = 3,
    };
    ASSERT_OK(dc_journeys_sum_up(&journeys, outcomes, 30, (struct dc_loop){.threads = 1}, &error));
    return journeys.destinations;
}

/* Each in a period of its own. */
static void set_outcome(size_t i, double days, uint32_t end)
{
    outcomes[i] = (struct dc_outcome){PERIOD_S * (double)i, days, 1, 0, end};
}

/* Day 1: 1/6 to the first. Day 2: one of five under way, 5/6 × 1/5, to the second; the one that is
 * lost then still counts. Day 4: one of two, 4/6 × 1/2, to the first. */
TEST(a_small_case_is_as_worked_by_hand)
{
    static const uint32_t cases[][2] = {{1, 0},           {2, DC_END_LOST}, {2, 1},
                                        {3, DC_END_LOST}, {4, 0},           {5, DC_END_EXPIRED}};
    for (size_t i = 0; i < 6; i++)
        set_outcome(i, cases[i][0], cases[i][1]);
    const struct dc_destination *to = sum_up(6);
    ck_assert_uint_eq(journeys.lost, 2);
    ck_assert_uint_eq(journeys.expired, 1);
    ck_assert_double_eq_tol(to[0].share, 0.5, 1e-12);
    ck_assert_double_eq_tol(to[1].share, 1.0 / 6, 1e-12);
    ck_assert_double_eq_tol(journeys.outcomes[0].weight + journeys.outcomes[4].weight, 0.5, 1e-12);
    ck_assert_double_eq_tol(to[0].days_p10, 1.3, 1e-12);
    ck_assert_double_eq(to[0].days_p50, 2.5);
    /* The window of the median is from 2/9 to 7/9 of the share, of which day 1 has the first 3/9.
     */
    ck_assert_double_eq_tol(to[0].est_p50, 0.2 * 1 + 0.8 * 4, 1e-12);
    ck_assert(to[2].share == 0 && to[2].share_low == 0 && isnan(to[2].days_p50) &&
              isnan(to[2].est_p50));
    ck_assert_double_gt(to[2].share_high, 0.4);
}

/* Wilson's interval for 3 of 10 is 0.1078 to 0.6032, and for 0 of 10 it ends at 0.2775. That holds
 * with a period for each, and for one release. */
TEST_LOOP(with_no_losses_the_figures_are_those_of_a_plain_count, 0, 2)
{
    for (size_t i = 0; i < 10; i++) {
        set_outcome(i, floor(0.7 * (double)i), i % 4 > 0);
        outcomes[i].start_s *= _i;
    }
    const struct dc_destination *to = sum_up(10);
    ck_assert(journeys.origins->is_one_release == !_i);
    ck_assert_double_eq_tol(to[0].share_low, 0.1078, 1e-4);
    ck_assert_double_eq_tol(to[0].share_high, 0.6032, 1e-4);
    ck_assert_double_eq_tol(to[2].share_high, 0.2775, 1e-4);
    ck_assert_double_eq_tol(to[1].est_p10, to[1].days_p10, 1e-12);
    ck_assert_double_eq_tol(to[1].est_p90, to[1].days_p90, 1e-12);
}

TEST(ten_releases_that_each_go_one_way_count_as_ten_drifters)
{
    for (size_t i = 0; i < 300; i++) {
        set_outcome(i, (double)i, i % 10 >= 3);
        outcomes[i].start_s = 2 * PERIOD_S * (double)(i % 10) + 60 * (double)i;
    }
    const struct dc_destination *to = sum_up(300);
    ck_assert_uint_eq(journeys.periods, 10);
    ck_assert_double_eq_tol(to[0].share_low, 0.1078, 1e-4);
    ck_assert_double_eq_tol(to[0].share_high, 0.6032, 1e-4);
    ck_assert_double_eq_tol(to[2].share_high, 0.2775, 1e-4);
}

TEST(journeys_count_by_their_weights_in_any_unit)
{
    double low = NAN;
    for (int power = -9; power <= 9; power += 9) {
        for (size_t i = 0; i < 100; i++) {
            set_outcome(i, (double)(i % 7), i % 2);
            outcomes[i].weight = pow(10, power) * (i % 2 ? 3 : 7);
        }
        set_outcome(100, 9, 2);
        outcomes[100].weight = 0;
        const struct dc_destination *to = sum_up(101);
        ck_assert_double_eq_tol(to[0].share, 0.7, 1e-12);
        ck_assert_double_eq_tol(to[1].share, 0.3, 1e-12);
        ck_assert(to[2].arrived == 1 && to[2].share == 0 && to[2].share_high < 0.1);
        low = power == -9 ? to[0].share_low : low;
        ck_assert_double_eq_tol(to[0].share_low, low, 1e-12);
    }
}

/* North, east and south of the origin, at 5°, 10° and 15°. */
#define FORK "from=0,0,50 to=-1,5,1,20 to=10,-1,30,1 to=-1,-40,1,-15"
static const double TRUE_SHARES[] = {0.6, 0.3, 0.1};

/* Each day a drifter has the same chance to die, such that half do before they arrive. */
static struct dc_outcome drift(const struct dc_journey_search *search, struct dc_random *random)
{
    double time_s[MOST_DAYS], lon_deg[MOST_DAYS], lat_deg[MOST_DAYS];
    double branch = dc_random_between(random, 0, 1), speed = dc_random_between(random, 0.15, 0.4);
    size_t count = 0;
    do {
        double distance_deg = speed * (double)count;
        time_s[count] = DC_DAY_S * (double)count;
        lon_deg[count] = branch >= 0.6 && branch < 0.9 ? distance_deg : 0;
        lat_deg[count] = branch < 0.6 ? distance_deg : branch < 0.9 ? 0 : -distance_deg;
    } while (++count < MOST_DAYS && dc_random_between(random, 0, 1) > 0.026);
    struct dc_track track = {0, count};
    struct dc_drifter drifter = {"",      count,     time_s, lon_deg,
                                 lat_deg, count > 1, &track, .date_s = time_s};
    static struct dc_found_journeys found;
    if (dc_journeys_find(search, &drifter, &found) != DC_OK || found.count != 1)
        ck_abort();
    return dc_outcome_of(found.items, 1);
}

TEST_LOOP(a_planted_fork_is_recovered_though_half_are_lost, 0, 2)
{
    size_t count = _i ? 100 : 400;
    struct dc_input_options options = {0};
    struct dc_journey_search search;
    set_options(&options, FORK);
    ck_assert(dc_journey_search_init(&options.journeys, &search) == DC_OK);
    struct dc_random random = {15};
    double lost = 0, share[3] = {0}, counted[3] = {0}, held[3] = {0};
    for (int run = 0; run < RUNS; run++) {
        for (size_t i = 0; i < count; i++)
            outcomes[i] = drift(&search, &random);
        const struct dc_destination *to = sum_up(count);
        lost += (double)journeys.lost / (double)count / RUNS;
        for (size_t d = 0; d < 3; d++) {
            share[d] += to[d].share / RUNS;
            counted[d] += (double)to[d].arrived / (double)count / RUNS;
            held[d] += to[d].share_low <= TRUE_SHARES[d] && TRUE_SHARES[d] <= to[d].share_high;
        }
    }
    ck_assert_double_eq_tol(lost, 0.5, 0.03);
    for (size_t d = 0; d < 3; d++) {
        ck_assert_double_eq_tol(share[d], TRUE_SHARES[d], 0.015);
        ck_assert_double_lt(counted[d], 0.65 * TRUE_SHARES[d]);
        ck_assert_double_eq_tol(held[d] / RUNS, 0.95, 0.035);
    }
    /* Nor does it help to count only among those that arrive. */
    ck_assert_double_gt(counted[0] / (1 - lost), 0.7);
    dc_journey_search_free(&search);
    dc_input_options_free(&options);
}

/* The same fork in closed form. */
static double true_days(size_t branch, double part)
{
    return 5 * (double)(branch + 1) / (0.4 - 0.25 * part);
}

struct releases {
    size_t count, size;
    double alike; /* the chance that a drifter takes the branch of its release */
};

static size_t release(struct releases releases, const double shares[2], struct dc_random *random)
{
    size_t count = 0;
    for (size_t r = 0; r < releases.count; r++) {
        double common = dc_random_between(random, 0, 1);
        for (size_t i = 0; i < releases.size; i++) {
            double choice = dc_random_between(random, 0, 1) < releases.alike
                                ? common
                                : dc_random_between(random, 0, 1);
            uint32_t branch = choice < shares[0] ? 0 : choice < shares[0] + shares[1] ? 1 : 2;
            double days = true_days(branch, dc_random_between(random, 0, 1));
            double life_days = -log(1 - dc_random_between(random, 0, 1)) / 0.026;
            outcomes[count++] = (struct dc_outcome){PERIOD_S * (double)r, fmin(days, life_days), 1,
                                                    0, days < life_days ? branch : DC_END_LOST};
        }
    }
    return count;
}

TEST(the_corrected_days_are_those_of_the_fork)
{
    struct dc_random random = {16};
    double ratios[3][3] = {{0}}, uncorrected = 0;
    for (int run = 0; run < RUNS; run++) {
        const struct dc_destination *to =
            sum_up(release((struct releases){600, 1, 0}, (double[]){0.3, 0.3}, &random));
        for (size_t d = 0; d < 3; d++) {
            ratios[d][0] += to[d].est_p10 / true_days(d, 0.1) / RUNS;
            ratios[d][1] += to[d].est_p50 / true_days(d, 0.5) / RUNS;
            ratios[d][2] += to[d].est_p90 / true_days(d, 0.9) / RUNS;
        }
        uncorrected += to[2].days_p90 / true_days(2, 0.9) / RUNS;
    }
    for (size_t i = 0; i < 9; i++)
        ck_assert_double_eq_tol(ratios[i / 3][i % 3], 1, 0.05);
    ck_assert_double_lt(uncorrected, 0.85);
}

static const struct releases RELEASES[] = {{400, 1, 0},   {5, 60, 0.5}, {10, 30, 0},  {10, 30, 0.3},
                                           {10, 30, 0.7}, {10, 30, 1},  {40, 10, 0.7}};

TEST_CASES(the_bounds_hold_for_drifters_released_alone_or_together, RELEASES)
{
    struct dc_random random = {17};
    double held[3] = {0}, apart = 0;
    for (int run = 0; run < RUNS; run++) {
        const struct dc_destination *to = sum_up(release(RELEASES[_i], TRUE_SHARES, &random));
        for (size_t d = 0; d < 3; d++)
            held[d] += to[d].share_low <= TRUE_SHARES[d] && TRUE_SHARES[d] <= to[d].share_high;
        to = sum_up(release(RELEASES[_i], (double[]){0.5, 0.5}, &random));
        apart += to[0].share_low > to[1].share_high || to[1].share_low > to[0].share_high;
    }
    for (size_t d = 0; d < 3; d++)
        ck_assert_double_ge(held[d] / RUNS, 0.9);
    ck_assert_double_le(apart / RUNS, 0.1);
}
