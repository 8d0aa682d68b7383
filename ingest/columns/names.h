/* What people call the variables and columns of a track. To add a name is one word in names.c. */
#ifndef DC_INGEST_COLUMNS_NAMES_H
#define DC_INGEST_COLUMNS_NAMES_H

#include <stdbool.h>

#define DC_NAME_KEY_BYTES 48 /* longer than any name in the lists */

enum dc_role {
    DC_ROLE_ID,
    DC_ROLE_TIME,
    DC_ROLE_LON,
    DC_ROLE_LAT,
    DC_ROLE_DROGUE_LOSS,   /* a date */
    DC_ROLE_DROGUE_STATUS, /* true while it is attached */
    DC_ROLE_ZONE,
    DC_ROLE_TRACK_START, /* in a file of `ingest` */

    /* Columns that hold only part of a time or a position. */
    DC_ROLE_DATE,
    DC_ROLE_CLOCK, /* the time of day */
    DC_ROLE_YEAR,
    DC_ROLE_MONTH,
    DC_ROLE_DAY,
    DC_ROLE_DAY_OF_YEAR,
    DC_ROLE_HOUR,
    DC_ROLE_MINUTE,
    DC_ROLE_SECOND,
    DC_ROLE_LON_MINUTES,
    DC_ROLE_LON_SECONDS,
    DC_ROLE_LON_HEMISPHERE,
    DC_ROLE_LAT_MINUTES,
    DC_ROLE_LAT_SECONDS,
    DC_ROLE_LAT_HEMISPHERE,
    DC_ROLE_SOME_HEMISPHERE,
    DC_ROLE_POINT, /* both coordinates, as well-known text */
    DC_ROLE_COUNT,
};

static inline bool dc_role_is_position(enum dc_role role)
{
    return role == DC_ROLE_LON || role == DC_ROLE_LAT;
}

/* Returns 0 if `name` is no name for the role, and otherwise more for a surer one: "ID" beats
 * "WMO", and "longitude" beats "lon360". Only letters and digits count, in any case, up to the
 * first ( or [. So "Latitude (deg N)" is "latitude", and "Buoy-ID" is "buoyid". A time's zone does
 * not count. */
int dc_name_priority(enum dc_role role, const char *name);

/* Does the same for a name that is in no list, by its words: "location-lat", "Epoch Time" and
 * "cub_id" fit, and "lat_error" does not. The role is a coordinate, a time, a date or an id. */
int dc_name_guess(enum dc_role role, const char *name);

/* Whether it has a word such as "deploy" or "error". */
bool dc_name_is_of_other_thing(const char *name);

/* Whether it can only be that of a drifter, as "id", "track" and "ship_name" need not be. */
bool dc_name_is_sure_id(const char *name);

bool dc_name_is_weak_time(const char *name);
bool dc_name_is_date(const char *name);
bool dc_name_may_be_time_of_fix(const char *name, bool has_units_of_time);
bool dc_name_is_part_of_position(const char *name);

enum dc_zone {
    DC_ZONE_NONE,
    DC_ZONE_LOCAL, /* "local", or a name such as BST that differs between countries */
    DC_ZONE_KNOWN,
};

/* Finds the zone that a word of a name or of units gives. `rest`, unless NULL, gets the other
 * words. */
enum dc_zone dc_name_zone(const char *name, int *offset_s, char rest[DC_NAME_KEY_BYTES]);

enum dc_flag_kind {
    DC_NO_FLAG,
    DC_FLAG_QC,         /* on the scale of Argo, unless it has meanings */
    DC_FLAG_BY_MEANING, /* on no known scale */
    DC_FLAG_ARGOS_CLASS,
    DC_FLAG_GOOD, /* true for a good fix */
    DC_FLAG_BAD,
};

/* Tells whether a column has flags of the time or the position. `subjects` has the names of those,
 * and then NULL. */
enum dc_flag_kind dc_name_flag_kind(const char *name, const char *const *subjects);

/* Whether units are degrees east (DC_ROLE_LON) or north (DC_ROLE_LAT), in any spelling. */
bool dc_units_fit(enum dc_role role, const char *units);

/* Returns what makes a coordinate degrees east or north, by the words of its name or units: -1 for
 * "Lon_W" or "degrees_south", 180 / pi for radians, and otherwise 1. */
double dc_words_factor(enum dc_role role, const char *text, bool is_units);

/* Whether units are those of a length, such as "m" or "kilometres". */
bool dc_units_are_length(const char *units);

#endif
