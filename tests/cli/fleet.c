#include "tests/cli/fleet.h"

#include "base/random.h"
#include "tests/support/runner.h"
#include "time/date.h"

#include <math.h>
#include <stdio.h>

#define DEGREE (M_PI / 180)

struct fleet fleet;

void geocentric_km(struct place place, double point_km[3])
{
    const double equator_km = 6378.137;
    const double flattening = 1 / 298.257223563;
    const double e2 = flattening * (2 - flattening);
    double lon = place.lon_deg * DEGREE;
    double lat = place.lat_deg * DEGREE;
    double normal_km = equator_km / sqrt(1 - e2 * sin(lat) * sin(lat));
    point_km[0] = normal_km * cos(lat) * cos(lon);
    point_km[1] = normal_km * cos(lat) * sin(lon);
    point_km[2] = normal_km * (1 - e2) * sin(lat);
}

static struct buoy *add_buoy(const char *id, size_t fix_count)
{
    ck_assert(fleet.count < MOST_BUOYS && fix_count <= MOST_FIXES);
    struct buoy *buoy = &fleet.buoys[fleet.count];
    if (id)
        (void)snprintf(buoy->id, sizeof buoy->id, "%s", id);
    else
        (void)snprintf(buoy->id, sizeof buoy->id, "b%zu", fleet.count);
    buoy->fix_count = fix_count;
    fleet.count++;
    return buoy;
}

static void set_fix(struct buoy *buoy, size_t fix, struct place place)
{
    buoy->places[fix] = (struct place){remainder(place.lon_deg, 360), place.lat_deg};
    geocentric_km(place, buoy->points_km[fix]);
}

void add_straight(const char *id, struct place from, struct place to, size_t fix_count)
{
    struct buoy *buoy = add_buoy(id, fix_count);
    for (size_t i = 0; i < fix_count; i++) {
        double share = i ? (double)i / (double)(fix_count - 1) : 0;
        set_fix(buoy, i,
                (struct place){from.lon_deg + share * (to.lon_deg - from.lon_deg),
                               from.lat_deg + share * (to.lat_deg - from.lat_deg)});
    }
}

/* The place at an angle and a bearing from another, on a sphere. */
static struct place offset(struct place from, double angle, double bearing)
{
    double lat = from.lat_deg * DEGREE;
    double up = sin(lat) * cos(angle) + cos(lat) * sin(angle) * cos(bearing);
    double out = cos(lat) * cos(angle) - sin(lat) * sin(angle) * cos(bearing);
    double east = sin(angle) * sin(bearing);
    return (struct place){from.lon_deg + atan2(east, out) / DEGREE,
                          atan2(up, hypot(east, out)) / DEGREE};
}

void add_wanderers(size_t count, struct place from, double step_km, size_t fix_count)
{
    for (size_t i = 0; i < count; i++) {
        struct dc_random random = {fleet.count};
        struct buoy *buoy = add_buoy(NULL, fix_count);
        double heading = dc_random_between(&random, 0, 2 * M_PI);
        double east_km = 0;
        double north_km = 0;
        for (size_t fix = 0; fix < fix_count; fix++) {
            set_fix(buoy, fix,
                    offset(from, hypot(east_km, north_km) / 6371, atan2(east_km, north_km)));
            heading += dc_random_between(&random, -0.8, 0.8);
            double length_km = step_km * dc_random_between(&random, 0.5, 1.5);
            east_km += length_km * sin(heading);
            north_km += length_km * cos(heading);
        }
    }
}

static void write_quoted(FILE *file, const char *text)
{
    (void)fputc('"', file);
    for (; *text; text++)
        (void)fprintf(file, "%s%c", *text == '"' ? "\"" : "", *text);
    (void)fputc('"', file);
}

void write_buoys(const char *path, size_t first, size_t past)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    (void)fputs("id,time,latitude,longitude\n", file);
    for (const struct buoy *buoy = &fleet.buoys[first]; buoy < &fleet.buoys[past]; buoy++) {
        for (size_t i = 0; i < buoy->fix_count; i++) {
            char date[DC_DATE_TEXT_BYTES];
            write_quoted(file, buoy->id);
            (void)fprintf(file, ",%s,%.17g,%.17g\n",
                          dc_date_format(FLEET_START_S + (double)i * FLEET_STEP_S, date),
                          buoy->places[i].lat_deg, buoy->places[i].lon_deg);
        }
    }
    ck_assert_int_eq(fclose(file), 0);
}

void write_fleet(const char *path)
{
    write_buoys(path, 0, fleet.count);
}

void write_usual_tracks(void)
{
    add_wanderers(12, (struct place){-40, 35}, 12, 120);
    write_fleet("tracks.csv");
}
