#include "ingest/columns/names.h"

#include "time/date_scan.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define KEY_BYTES DC_NAME_KEY_BYTES
#define TOP_PRIORITY 100
#define MOST_WORDS 4 /* more make a sentence */

/* Each list starts with the surest name, and has a blank on both sides of every one. */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const char *const names[] = {
    [DC_ROLE_ID] = " id drifterid buoyid trajectoryid trajid trackid platformid particleid floatid"
                   " aomlid ids mmsi drifter buoy trajectory traj track particle pid float"
                   " trajectoryname driftername drifternames buoyname platformcode platformnumber"
                   " platform platformname drifternumber buoynumber deviceid device devicename"
                   " assetid imei esn commid ptt serialnumber serial wmo wmoid wmonumber"
                   " wmoplatformcode individuallocalidentifier taglocalidentifier spotterid "
                   "assetname imo callsign ",
    [DC_ROLE_TIME] = " time datetime timestamp timeutc datetimeutc timestamputc utctime utcdatetime"
                     " positiontime gpstime fixtime obstime observationtime isotime devicedatetime"
                     " dateandtime date dateutc utc gmt juld times t ",
    [DC_ROLE_LON] = " longitude lon long lng longitudedeg londeg longitudee lone longitudedd londd"
                    " longitudedegreeseast decimallongitude gpslongitude gpslon longitudes lons"
                    " lon360 longitude360 ",
    [DC_ROLE_LAT] = " latitude lat latitudedeg latdeg latituden latn latitudedd latdd"
                    " latitudedegreesnorth decimallatitude gpslatitude gpslat latitudes lats ",
    [DC_ROLE_DROGUE_LOSS] = " droguelostdate droguelossdate drogueoffdate droguelosttime ",
    [DC_ROLE_DROGUE_STATUS] = " droguestatus drogued drogue ",
    [DC_ROLE_ZONE] = " timezone tz utcoffset gmtoffset tzoffset  ",
    [DC_ROLE_TRACK_START] = "",
    [DC_ROLE_DATE] = " date dateutc utcdate dategmt gpsdate obsdate yyyymmdd datum fecha ",
    [DC_ROLE_CLOCK] = " time timeutc utctime timegmt gmttime utc gmt gpstime obstime timeofday"
                      " clock hhmmss hhmm uhrzeit zeit hora heure t ",
    [DC_ROLE_YEAR] = " year yr yyyy yy ",
    [DC_ROLE_MONTH] = " month mon mo mm ",
    [DC_ROLE_DAY] = " day dd ",
    [DC_ROLE_DAY_OF_YEAR] = " doy dayofyear yearday yday yrday jday julianday posdoy ",
    [DC_ROLE_HOUR] = " hour hr hh hourutc hourgmt hours hrs ",
    [DC_ROLE_MINUTE] = " minute min mi mn mm minutes mins ",
    [DC_ROLE_SECOND] = " second sec ss seconds secs ",
    [DC_ROLE_LON_MINUTES] = " lonmin lonminutes longmin ",
    [DC_ROLE_LON_SECONDS] = " lonsec lonseconds longsec longseconds longitudesec longitudeseconds ",
    [DC_ROLE_LON_HEMISPHERE] = " ew lonew lonhemisphere lonhem londir longdir longitudehemisphere ",
    [DC_ROLE_LAT_MINUTES] = " latmin latminutes ",
    [DC_ROLE_LAT_SECONDS] = " latsec latseconds latitudesec latitudeseconds ",
    [DC_ROLE_LAT_HEMISPHERE] = " ns latns lathemisphere lathem latdir latitudehemisphere ",
    [DC_ROLE_SOME_HEMISPHERE] = " hemisphere ",
    [DC_ROLE_POINT] = " geometry geom wkt thegeom wktgeom point ",
};

/* Each of these with an ending, as in "animal_id" and "ShipName", is an id too. */
static const char movers[] =
    " animal individual indiv bird seal turtle whale shark fish penguin bear ship vessel boat "
    "glider saildrone iceberg berg storm eddy larva balloon beacon tracker transmitter tag argos "
    "ptt spot logger unit instrument ";
static const char id_endings[] = " id ids name number no nr num code identifier ";

static const char other_things[] =
    " err error var variance std sd qc flag min max minutes seconds start end first last"
    " deploy deployment launch release lost loss off speed velocity accuracy uncertainty zone"
    " offset delay elapsed duration step to since ";
static const char of_the_message[] =
    "  received receive reception sent transmit upload update updated created creation processed ";
/* NOLINTEND(bugprone-suspicious-missing-comma) */

/* Keeps the letters and digits before any bracket, in lower case. The key is empty if they are too
 * many. */
static size_t make_key(const char *text, char key[KEY_BYTES])
{
    size_t length = 0;
    for (; *text && *text != '(' && *text != '['; text++) {
        char letter = (char)(*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text);
        if (length + 1 == KEY_BYTES) {
            length = 0;
            break;
        }
        if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))
            key[length++] = letter;
    }
    key[length] = '\0';
    return length;
}

static int priority_of_key(const char *list, const char *key, size_t length)
{
    char wanted[KEY_BYTES + 2] = " ";
    memcpy(wanted + 1, key, length);
    wanted[length + 1] = ' ';
    const char *found = length > 0 ? strstr(list, wanted) : NULL;
    int priority = found ? TOP_PRIORITY : 0;
    for (; found && list < found; list++)
        priority -= *list == ' ';
    return priority;
}

static int priority_in(const char *list, const char *text)
{
    char key[KEY_BYTES];
    return priority_of_key(list, key, make_key(text, key));
}

/* Moves past the next word, and returns false if there is none. "GPSFixTime2" has three. */
static bool next_word(const char **text, bool in_brackets_too, char word[KEY_BYTES])
{
    const unsigned char *at = (const unsigned char *)*text;
    while (*at && !isalpha(*at) && (in_brackets_too || (*at != '(' && *at != '[')))
        at++;
    size_t length = 0;
    while (isalpha(*at) && length + 1 < KEY_BYTES &&
           !(length > 0 && isupper(at[0]) && (islower(at[-1]) || islower(at[1]))))
        word[length++] = (char)*at++;
    word[length] = '\0';
    *text = (const char *)at;
    return length > 0;
}

static bool has_word(const char *name, const char *list)
{
    for (char word[KEY_BYTES]; next_word(&name, false, word);)
        if (priority_in(list, word) > 0)
            return true;
    return false;
}

/* A name with a plus-minus, a delta or a sigma is that of an error or a difference. */
static bool has_sign_of_error(const char *name)
{
    const char *sign = strpbrk(name, "\xC2\xCE\xCF+([");
    return sign && (strncmp(sign, "\xC2\xB1", 2) == 0 || strncmp(sign, "\xCE\x94", 2) == 0 ||
                    strncmp(sign, "\xCF\x83", 2) == 0 || strncmp(sign, "+/-", 3) == 0 ||
                    strncmp(sign, "+-", 2) == 0);
}

enum dc_zone dc_name_zone(const char *name, int *offset_s, char rest[KEY_BYTES])
{
    const char *at = name;
    for (char word[KEY_BYTES]; next_word(&at, true, word);) {
        size_t length = strlen(word), capitals = strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
        struct dc_scan scan = {at - length, at + strlen(at)};
        bool known = length <= 4 &&
                     priority_in(" time date lat lon long id day year ", word) == 0 &&
                     dc_date_parse_zone(word, offset_s);
        bool local = priority_in(" local localtime lt lst ast bst cst ist ", word) > 0;
        /* An offset may follow, as in "GMT-04:00". */
        if (!known || !dc_scan_zone(&scan, offset_s))
            scan.at = at;
        if (rest && (known || local))
            (void)snprintf(rest, KEY_BYTES, "%.*s%s", (int)(at - length - name), name, scan.at);
        if (known || local)
            return known ? DC_ZONE_KNOWN : DC_ZONE_LOCAL;
        if (!rest && length == 3 && capitals == 3 && word[2] == 'T' &&
            priority_in(" lat sst pot out ", word) == 0)
            return DC_ZONE_LOCAL;
    }
    char key[KEY_BYTES];
    *offset_s = 0;
    return !rest && make_key(name, key) > 0 && (strstr(key, "utc") || strstr(key, "gmt"))
               ? DC_ZONE_KNOWN
               : DC_ZONE_NONE;
}

/* Returns the priority of what precedes one of the endings. */
static int priority_before(const char *list, const char *name, const char *endings)
{
    char key[KEY_BYTES];
    size_t length = make_key(name, key);
    for (const char *ending = endings + 1; *ending; ending = strchr(ending, ' ') + 1) {
        size_t size = (size_t)(strchr(ending, ' ') - ending);
        int priority = size < length && memcmp(key + length - size, ending, size) == 0
                           ? priority_of_key(list, key, length - size)
                           : 0;
        if (priority > 0)
            return priority;
    }
    return 0;
}

/* Whether the coordinate's word is followed by one for minutes, as in "GPS.lat.min.1e5". */
static bool is_minutes(enum dc_role coordinate, const char *name)
{
    bool after_coordinate = false;
    for (char word[KEY_BYTES]; next_word(&name, true, word);) {
        if (after_coordinate && priority_in(" min mins minute minutes ", word) > 0)
            return true;
        after_coordinate = priority_in(names[coordinate], word) > 0;
    }
    return false;
}

int dc_name_priority(enum dc_role role, const char *name)
{
    int priority = priority_in(names[role], name), offset_s = 0;
    if (priority > 0 && has_sign_of_error(name))
        return 0;
    char rest[KEY_BYTES];
    if (role == DC_ROLE_ID) {
        if (priority > 0)
            return TOP_PRIORITY + priority;
        return priority_in(" identifier name ", name) > 0
                   ? 1 + (tolower((unsigned char)*name) == 'i')
                   : priority_before(movers, name, id_endings);
    }
    if (priority == 0 && (role == DC_ROLE_LON_MINUTES || role == DC_ROLE_LAT_MINUTES))
        return is_minutes(role == DC_ROLE_LON_MINUTES ? DC_ROLE_LON : DC_ROLE_LAT, name);
    bool may_have_zone = role == DC_ROLE_TIME || role == DC_ROLE_DATE || role == DC_ROLE_CLOCK ||
                         role == DC_ROLE_HOUR;
    return priority == 0 && may_have_zone &&
                   has_word(name, " time date datetime timestamp hour clock ") &&
                   dc_name_zone(name, &offset_s, rest) != DC_ZONE_NONE
               ? priority_in(names[role], rest)
               : priority;
}

int dc_name_guess(enum dc_role role, const char *name)
{
    static const char *const nouns[] = {
        [DC_ROLE_ID] = " id ids identifier ",
        [DC_ROLE_LON] = " longitude lon long lng ",
        [DC_ROLE_LAT] = " latitude lat ",
        [DC_ROLE_TIME] = " time timestamp datetime epoch ",
        [DC_ROLE_DATE] = " date ",
    };
    static const char of_the_fix[] = " gps position pos fix location data obs observation sample ";
    if ((role == DC_ROLE_LON && priority_in(" x xcoord pointx ", name) > 0) ||
        (role == DC_ROLE_LAT && priority_in(" y ycoord pointy ", name) > 0))
        return 1;
    if (role == DC_ROLE_ID &&
        (has_word(name, movers) || priority_in(" sid uid uuid deployid ", name) > 0))
        return 1;
    if (!has_word(name, nouns[role]) || dc_name_is_of_other_thing(name) || has_sign_of_error(name))
        return 0;
    int priority = 2 * MOST_WORDS + 2, words = 0;
    for (char word[KEY_BYTES]; next_word(&name, false, word); words++)
        priority += 2 * (priority_in(of_the_fix, word) > 0) + (priority_in(" utc gmt ", word) > 0) -
                    2 * (priority_in(of_the_message, word) > 0 || strcasecmp(word, "local") == 0);
    return words <= MOST_WORDS ? priority : 0;
}

bool dc_name_is_of_other_thing(const char *name)
{
    return has_word(name, other_things);
}

bool dc_name_is_sure_id(const char *name)
{
    return priority_in(names[DC_ROLE_ID], name) > 0 &&
           priority_in(" id ids serial serialnumber track pid ", name) == 0;
}

bool dc_name_is_date(const char *name)
{
    return dc_name_priority(DC_ROLE_DATE, name) > 0 || priority_in(" day ", name) > 0 ||
           (dc_name_guess(DC_ROLE_DATE, name) > 0 && dc_name_guess(DC_ROLE_TIME, name) == 0);
}

bool dc_name_is_weak_time(const char *name)
{
    return priority_in(" t times juld ", name) > 0 || dc_name_is_date(name);
}

bool dc_name_may_be_time_of_fix(const char *name, bool has_units_of_time)
{
    return !has_word(name, of_the_message) && !dc_name_is_of_other_thing(name) &&
           (has_units_of_time || dc_name_priority(DC_ROLE_TIME, name) > 0 ||
            has_word(name, " time timestamp datetime epoch date "));
}

bool dc_name_is_part_of_position(const char *name)
{
    bool found = false;
    for (enum dc_role role = DC_ROLE_LON_MINUTES; role <= DC_ROLE_SOME_HEMISPHERE; role++)
        found |= dc_name_priority(role, name) > 0;
    return found;
}

enum dc_flag_kind dc_name_flag_kind(const char *name, const char *const *subjects)
{
    static const char usual[] = " position pos location gps longitude lon long latitude lat time "
                                "date datetime timestamp juld ";
    static const char qc_endings[] = " qc qcflag qcflags seadatanetqc qualitycontrol qartod qcagg ";
    static const char other_endings[] = " flag flags quality qualityflag status ";
    if (priority_in(" lc argoslc locationclass locclass argosclass argoslocationclass class "
                    "quality locationquality locquality lq ",
                    name) > 0)
        return DC_FLAG_ARGOS_CLASS;
    if (priority_in(" visible valid validfix validposition ", name) > 0)
        return DC_FLAG_GOOD;
    if (priority_in(
            " outlier isoutlier manuallymarkedoutlier algorithmmarkedoutlier importmarkedoutlier ",
            name) > 0)
        return DC_FLAG_BAD;
    char list[sizeof usual + 3 * (size_t)KEY_BYTES], key[KEY_BYTES];
    char *end = stpcpy(list, usual);
    for (; *subjects; subjects++)
        if (make_key(*subjects, key) > 0)
            end = stpcpy(stpcpy(end, key), " ");
    if (priority_before(list, name, qc_endings) > 0 ||
        (strncasecmp(name, "qc", 2) == 0 && priority_in(list, name + 2) > 0))
        return DC_FLAG_QC;
    return priority_before(list, name, other_endings) > 0 ? DC_FLAG_BY_MEANING : DC_NO_FLAG;
}

bool dc_units_fit(enum dc_role role, const char *units)
{
    if (role == DC_ROLE_LON)
        return priority_in(" degreeseast degreeeast degreese degreee degeast dege ", units) > 0;
    return role == DC_ROLE_LAT &&
           priority_in(" degreesnorth degreenorth degreesn degreen degnorth degn ", units) > 0;
}

double dc_words_factor(enum dc_role role, const char *text, bool is_units)
{
    const char *other_side = role == DC_ROLE_LON
                                 ? " w west degw degreew degreesw degwest degreeswest "
                                 : " s south degsouth degreessouth ";
    const char *own_side =
        role == DC_ROLE_LON ? " e east neg negative minus " : " n north neg negative minus ";
    bool reversed = false, settled = false, radians = false;
    const char *at = text;
    for (char word[KEY_BYTES]; next_word(&at, is_units, word);) {
        const char *start = at - strlen(word), *before = start > text ? start - 1 : " ";
        /* The s of "ship's" is not south, and the W of "+E/-W" does not turn the sign. */
        reversed |= priority_in(other_side, word) > 0 && *before != '\'' &&
                    !(is_units && (*before == '-' || *at == '-'));
        settled |= priority_in(own_side, word) > 0;
        radians |= priority_in(" rad radian radians ", word) > 0;
    }
    return (reversed && !settled ? -1 : 1) * (radians ? 180 / M_PI : 1);
}

bool dc_units_are_length(const char *units)
{
    return priority_in(
               " m meter meters metre metres km kilometer kilometers kilometre kilometres ft"
               " feet ",
               units) > 0;
}
