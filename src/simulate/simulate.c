#include "simulate/simulate.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "ingest/formats/netcdf/ragged_writer.h"
#include "simulate/ocean.h"
#include "time/date.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* The limits catch typing mistakes. The last keeps one drifter, which is made whole, under 50 MB.
 */
enum {
    DRIFTER_LIMIT = 10000000,
    DAY_LIMIT = 36525, /* a century */
    FIXES_A_DRIFTER_LIMIT = 2000000,
};

/* With the limit on drifters, every id has eight digits, so that they sort alike as text and as
 * numbers. */
#define FIRST_ID 90000001

#define START_S 1577836800.0 /* 2020-01-01; drifters are released through that year */
/* A longer step between fixes is taken in several moves. In six hours a drifter goes a few km,
 * which is little beside an eddy. */
#define LONGEST_MOVE_S 21600.0
/* Each drifter's own velocity, east and north, is a first-order Markov process (the random-flight
 * model of Griffa 1996). Its size and memory are guesses. */
#define GUST_MS 0.06
#define GUST_MEMORY_S (1.5 * DC_DAY_S)

struct state {
    const struct dc_simulation *simulation;
    size_t fixes; /* of each drifter */
    struct dc_ocean *ocean;
    struct dc_ragged_writer *writer;
};

struct buoy {
    struct dc_random random;
    struct dc_sea_place place;
    struct dc_velocity gust;
    double age_s;
    double move_s;
    double gust_kept; /* over one move */
    double gust_added_ms;
};

static double step_s(const struct dc_simulation *simulation)
{
    return rint(simulation->step_hours * 3600);
}

static double fixes_a_drifter(const struct dc_simulation *simulation)
{
    return floor(rint(simulation->days * DC_DAY_S) / step_s(simulation)) + 1;
}

enum dc_status dc_simulation_check(const struct dc_simulation *simulation, struct dc_error *error)
{
    if (simulation->drifters < 1 || simulation->drifters > DRIFTER_LIMIT)
        return DC_FAIL(error, DC_ERROR_USAGE, "--drifters must be from 1 to %d", DRIFTER_LIMIT);
    if (!(step_s(simulation) >= 1 && simulation->step_hours <= 240))
        return DC_FAIL(error, DC_ERROR_USAGE, "--step-hours must be from one second to 240 hours");
    if (!(simulation->days <= DAY_LIMIT && fixes_a_drifter(simulation) >= 2))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--days must be at least one step (%g hours), and at most %d",
                       simulation->step_hours, DAY_LIMIT);
    if (fixes_a_drifter(simulation) > FIXES_A_DRIFTER_LIMIT)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "each drifter would have more than %d fixes. Use fewer --days or more "
                       "--step-hours",
                       FIXES_A_DRIFTER_LIMIT);
    return DC_OK;
}

uint64_t dc_simulation_fix_count(const struct dc_simulation *simulation)
{
    return simulation->drifters * (uint64_t)fixes_a_drifter(simulation);
}

/* Anywhere at sea, evenly by area. */
static struct dc_sea_place draw_place(const struct dc_ocean *ocean, struct dc_random *random)
{
    for (;;) {
        struct dc_sea_place place;
        place.lon_deg = dc_random_between(random, -180, 180);
        place.lat_deg = asin(dc_random_between(random, -1, 1)) * (180 / M_PI);
        if (dc_ocean_is_water(ocean, place))
            return place;
    }
}

static struct dc_velocity velocity_at(const struct dc_ocean *ocean, const struct buoy *buoy,
                                      struct dc_sea_place place, double age_s)
{
    struct dc_velocity current = dc_ocean_velocity(ocean, place, age_s);
    return (struct dc_velocity){current.east + buoy->gust.east, current.north + buoy->gust.north};
}

/* By the midpoint rule: with Euler's, drifters would spiral out of the eddies. */
static void move(const struct dc_ocean *ocean, struct buoy *buoy)
{
    double most_ms = buoy->gust_added_ms;
    buoy->gust.east =
        buoy->gust_kept * buoy->gust.east + dc_random_between(&buoy->random, -most_ms, most_ms);
    buoy->gust.north =
        buoy->gust_kept * buoy->gust.north + dc_random_between(&buoy->random, -most_ms, most_ms);
    double half_s = buoy->move_s / 2;
    struct dc_velocity velocity = velocity_at(ocean, buoy, buoy->place, buoy->age_s);
    struct dc_sea_place middle = dc_ocean_move(ocean, buoy->place, velocity, half_s);
    velocity = velocity_at(ocean, buoy, middle, buoy->age_s + half_s);
    struct dc_sea_place end = dc_ocean_move(ocean, buoy->place, velocity, buoy->move_s);
    if (dc_ocean_is_water(ocean, end))
        buoy->place = end;
    else /* it rebounds from the coast */
        buoy->gust = (struct dc_velocity){-velocity.east / 2, -velocity.north / 2};
    buoy->age_s += buoy->move_s;
}

/* Rounds to about 100 m, as NOAA's 6-hourly positions are. A binary fraction deflates faster. */
static double as_reported(double angle_deg)
{
    return rint(angle_deg * 1024) / 1024;
}

/* Packs the drifter's times, then its longitudes, and then its latitudes. */
static enum dc_status make_drifter(void *context, size_t number, int worker,
                                   struct dc_byte_buffer *made, struct dc_error *error)
{
    (void)worker, (void)error;
    const struct state *state = context;
    double *values = dc_pack_blank(made, 3 * state->fixes * sizeof *values);
    DC_TRY(DC_ALLOCATED(values));
    double between_s = step_s(state->simulation);
    int moves = (int)ceil(between_s / LONGEST_MOVE_S);
    struct buoy buoy = {.random = {dc_hash(state->simulation->seed, number)},
                        .move_s = between_s / moves};
    buoy.gust_kept = exp(-buoy.move_s / GUST_MEMORY_S);
    /* Uniform noise of this width keeps the standard deviation at GUST_MS. */
    buoy.gust_added_ms = GUST_MS * sqrt(3 * (1 - buoy.gust_kept * buoy.gust_kept));
    buoy.place = draw_place(state->ocean, &buoy.random);
    buoy.age_s = dc_random_below(&buoy.random, 366) * DC_DAY_S;
    double release_s = START_S + buoy.age_s;
    for (size_t fix = 0; fix < state->fixes; fix++) {
        values[fix] = release_s + (double)fix * between_s;
        values[state->fixes + fix] = as_reported(buoy.place.lon_deg);
        values[2 * state->fixes + fix] = as_reported(buoy.place.lat_deg);
        for (int i = 0; i < moves; i++)
            move(state->ocean, &buoy);
    }
    return DC_OK;
}

static enum dc_status write_drifter(void *context, size_t number, struct dc_byte_view made,
                                    struct dc_error *error)
{
    const struct state *state = context;
    const double *values = made.bytes;
    char id[24];
    (void)snprintf(id, sizeof id, "%zu", FIRST_ID + number);
    struct dc_drifter drifter = {
        .id = id,
        .fix_count = state->fixes,
        .time_s = values,
        .lon_deg = values + state->fixes,
        .lat_deg = values + 2 * state->fixes,
    };
    return dc_ragged_add(state->writer, &drifter, NULL, error);
}

static enum dc_status create_file(struct state *state, const char *path, struct dc_error *error)
{
    const struct dc_simulation *simulation = state->simulation;
    char history[200];
    (void)snprintf(
        history, sizeof history,
        "driftcover simulate --drifters %zu --days %.10g --step-hours %.10g --seed %" PRIu64,
        simulation->drifters, simulation->days, simulation->step_hours, simulation->seed);
    const struct dc_attribute attributes[] = {
        {"title", "Simulated drifters"},
        {"source", "simulated"},
        {"acknowledgement", "Simulated by driftcover. These are not observations."},
        {"history", history},
    };
    struct dc_ragged_plan plan = {
        .path = path,
        .name = simulation->name ? simulation->name : path,
        .drifter_count = simulation->drifters,
        .fix_count = dc_simulation_fix_count(simulation),
        .number_ids = true,
        .whole_seconds = true,
        .float_positions = true,
        .attributes = attributes,
        .attribute_count = DC_COUNT(attributes),
    };
    return dc_ragged_create(&plan, &state->writer, error);
}

enum dc_status dc_simulate(const struct dc_simulation *simulation, const char *path,
                           const struct dc_monitor *monitor, struct dc_error *error)
{
    DC_TRY(dc_simulation_check(simulation, error));
    struct state state = {simulation, (size_t)fixes_a_drifter(simulation),
                          .ocean = dc_ocean_create(simulation->seed)};
    struct dc_loop loop = {simulation->threads, monitor, "simulating"};
    enum dc_status status = DC_ALLOCATED(state.ocean);
    DC_THEN(status, create_file(&state, path, error));
    DC_THEN(status, dc_parallel_map(loop, simulation->drifters, make_drifter, write_drifter, &state,
                                    error));
    DC_THEN(status, dc_ragged_finish(state.writer, error));
    DC_THEN(status, dc_monitor_progress(monitor, loop.stage, 1, error));
    dc_ragged_free(state.writer);
    free(state.ocean);
    return status;
}
