#include "ingest/read/variable_names.h"

#include <stddef.h>
#include <string.h>
#include <strings.h>

#define KEY_BYTES 48
#define TOP_PRIORITY 100

/* Each list starts with the surest name, and has a blank on both sides of every one. */
static const char *const names[] = {
    [DC_ROLE_ID] = " id drifterid buoyid trajectoryid trajid trackid platformid particleid floatid"
                   " aomlid ids drifter buoy trajectory traj track particle pid float"
                   " trajectoryname driftername drifternames buoyname platformcode platformnumber"
                   " platform platformname drifternumber buoynumber deviceid device devicename"
                   " assetid imei esn commid ptt serialnumber serial wmo wmoid wmonumber"
                   " wmoplatformcode identifier name ",
    [DC_ROLE_TIME] = " time datetime timestamp timeutc datetimeutc timestamputc utctime utcdatetime"
                     " positiontime gpstime fixtime obstime observationtime isotime devicedatetime"
                     " dateandtime date dateutc utc juld times t ",
    [DC_ROLE_LON] = " longitude lon long lng longitudedeg londeg longitudee lone longitudedd londd"
                    " longitudedegreeseast decimallongitude gpslongitude gpslon longitudes lons"
                    " lon360 longitude360 ",
    [DC_ROLE_LAT] = " latitude lat latitudedeg latdeg latituden latn latitudedd latdd"
                    " latitudedegreesnorth decimallatitude gpslatitude gpslat latitudes lats ",
    [DC_ROLE_DROGUE_LOSS] = " droguelostdate droguelossdate drogueoffdate droguelosttime ",
    [DC_ROLE_DROGUE_STATUS] = " droguestatus drogued drogue ",
    [DC_ROLE_POSITION_QC] = " positionqc posqc ",
    [DC_ROLE_TIME_QC] = " timeqc juldqc ",
    [DC_ROLE_COUNT] = " rowsize rowsizes particlecount count counts nobs numobs obscount ",
    [DC_ROLE_DATE] = " date dateutc utcdate dategmt gpsdate obsdate yyyymmdd datum fecha ",
    [DC_ROLE_CLOCK] = " time timeutc utctime timegmt gmttime utc gmt gpstime obstime timeofday"
                      " clock hhmmss hhmm uhrzeit zeit hora heure ",
    [DC_ROLE_YEAR] = " year yr yyyy yy ",
    [DC_ROLE_MONTH] = " month mon mo mm ",
    [DC_ROLE_DAY] = " day dd ",
    [DC_ROLE_HOUR] = " hour hr hh hourutc hourgmt hours hrs ",
    [DC_ROLE_MINUTE] = " minute min mi mn mm minutes mins ",
    [DC_ROLE_SECOND] = " second sec ss seconds secs ",
    [DC_ROLE_POSITION_PART] = " ns ew hemisphere lathemisphere lonhemisphere lathem lonhem latdir"
                              " londir latns lonew latmin lonmin latminutes lonminutes ",
};

static int priority_in(const char *list, const char *text)
{
    char key[KEY_BYTES] = " ";
    size_t length = 1;
    for (; *text && *text != '(' && *text != '['; text++) {
        char letter = (char)(*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text);
        if (length + 2 >= sizeof key)
            return 0;
        if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))
            key[length++] = letter;
    }
    key[length] = ' ';
    const char *found = strstr(list, key);
    if (!found)
        return 0;
    int priority = TOP_PRIORITY;
    for (; list < found; list++)
        priority -= *list == ' ';
    return priority;
}

int dc_name_priority(enum dc_role role, const char *name)
{
    return priority_in(names[role], name);
}

bool dc_units_fit(enum dc_role role, const char *units)
{
    if (role == DC_ROLE_LON)
        return priority_in(" degreeseast degreeeast degreese degreee degeast dege ", units) > 0;
    return role == DC_ROLE_LAT &&
           priority_in(" degreesnorth degreenorth degreesn degreen degnorth degn ", units) > 0;
}

bool dc_units_are_reversed(enum dc_role role, const char *units)
{
    if (role == DC_ROLE_LON)
        return priority_in(" degreeswest degreewest degreesw degreew degwest degw west w ", units) >
               0;
    /* By their letters alone these are the plurals "degs" and "degrees". */
    bool spaced = strcmp(units, "degS") == 0 || strcasecmp(units, "deg S") == 0 ||
                  strcasecmp(units, "deg_S") == 0 || strcasecmp(units, "degree_S") == 0;
    return role == DC_ROLE_LAT &&
           (spaced ||
            priority_in(" degreessouth degreesouth degreess degsouth south s ", units) > 0);
}

bool dc_units_are_length(const char *units)
{
    return priority_in(
               " m meter meters metre metres km kilometer kilometers kilometre kilometres ft"
               " feet ",
               units) > 0;
}
