/* The drifters of one test, which it writes as CSV and later holds the result against.
 * Each starts on 2020-01-01 and has a fix every six hours. */
#ifndef DC_TESTS_CLI_FLEET_H
#define DC_TESTS_CLI_FLEET_H

#include <stddef.h>

#define FLEET_START_S 1577836800.0
#define FLEET_STEP_S 21600.0

/* Makes a file too large to be read from memory, and to be clustered in an instant. */
#define LARGE_TRACKS "driftcover simulate -o large.nc --drifters 400 --days 300"

/* A region's name that a spreadsheet, XML or SQL could take for code. */
#define ODD_NAME "=1+1 <b>&'; DROP TABLE run; -- Åland"

enum {
    MOST_BUOYS = 64,
    MOST_FIXES = 256
};

struct place {
    double lon_deg, lat_deg;
};

struct buoy {
    char id[400];
    size_t fix_count;
    struct place places[MOST_FIXES];
    double points_km[MOST_FIXES][3]; /* geocentric */
};

extern struct fleet {
    size_t count;
    struct buoy buoys[MOST_BUOYS];
} fleet;

/* A NULL id gives b0, b1 and so on. Longitudes may pass 180. */
void add_straight(const char *id, struct place from, struct place to, size_t fix_count);

/* Drifters that start at one place and meander away, differently for each. */
void add_wanderers(size_t count, struct place from, double step_km, size_t fix_count);

/* Writes buoys first to past - 1. */
void write_buoys(const char *path, size_t first, size_t past);
void write_fleet(const char *path);

/* Twelve wanderers in the North Atlantic, as tracks.csv. A radius of 60 km suits them. */
void write_usual_tracks(void);

/* WGS 84 by the textbook formula, so that the tests do not lean on PROJ as the program does. */
void geocentric_km(struct place place, double point_km[3]);

#endif
