/* The position of a row: in two columns, in their parts, or as a point in one. */
#include "ingest/columns/roles.h"

#include "base/memory.h"
#include "time/date_scan.h"

#include <strings.h>

static bool scan_unsigned(struct dc_scan *scan, double *value)
{
    const char *first = scan->at;
    while (dc_scan_one_of(scan, "0123456789.,"))
        continue;
    return dc_cell_number((struct dc_cell){first, (size_t)(scan->at - first)}, value);
}

static void skip_angle_marks(struct dc_scan *scan)
{
    /* The bytes are the UTF-8 of the degree sign, the ordinal typed for it, primes, and curly
     * quotes. */
    while (dc_scan_one_of(scan, " :'\"") || dc_scan_text(scan, "\xC2\xB0") ||
           dc_scan_text(scan, "\xC2\xBA") || dc_scan_text(scan, "\xE2\x80\xB2") ||
           dc_scan_text(scan, "\xE2\x80\xB3") || dc_scan_text(scan, "\xE2\x80\x99") ||
           dc_scan_text(scan, "\xE2\x80\x9D"))
        continue;
}

/* Takes degrees, then perhaps minutes and seconds. Only the last may have a fraction. */
static bool scan_angle(struct dc_scan *scan, double *angle_deg)
{
    if (!scan_unsigned(scan, angle_deg))
        return false;
    skip_angle_marks(scan);
    double part = *angle_deg;
    for (int per_degree = 60; per_degree <= 3600 && dc_scan_at_digit(scan); per_degree *= 60) {
        if (part != floor(part) || !scan_unsigned(scan, &part) || part >= 60)
            return false;
        *angle_deg += part / per_degree;
        skip_angle_marks(scan);
    }
    return true;
}

/* Returns 1 for the first letter, -1 for the second, and 0 if neither is there. */
static int scan_hemisphere(struct dc_scan *scan, const char letters[2])
{
    for (int i = 0; i < 2; i++)
        if (dc_scan_one_of(scan, (char[]){letters[i], (char)(letters[i] | 0x20), '\0'})) {
            dc_scan_blanks(scan);
            return 1 - 2 * i;
        }
    return 0;
}

/* Reads well-known text (OGC 06-103r4), perhaps with a height, or with PostGIS's prefix for WGS
 * 84. */
static bool read_point(struct dc_cell cell, enum dc_role role, double *value_deg)
{
    struct dc_scan scan = {cell.text, cell.text + cell.length};
    (void)dc_scan_text(&scan, "SRID=4326;");
    if (!dc_scan_word_among(&scan, "point pointz pointm pointzm"))
        return false;
    dc_scan_blanks(&scan);
    (void)dc_scan_word_among(&scan, "z m zm");
    dc_scan_blanks(&scan);
    *value_deg = NAN;
    if (!dc_scan_text(&scan, "(") || scan.end[-1] != ')')
        return dc_scan_word_among(&scan, "empty");
    const char *at = dc_cell_next(scan.at, scan.end - 1, DC_BLANKS, &cell);
    if (role == DC_ROLE_LAT)
        (void)dc_cell_next(at, scan.end - 1, DC_BLANKS, &cell);
    return dc_cell_number(cell, value_deg) || dc_cell_is_missing(cell);
}

bool dc_cell_degrees(struct dc_cell cell, enum dc_role role, bool is_point, double factor,
                     double *value_deg)
{
    if (is_point)
        return read_point(cell, role, value_deg);
    if (dc_cell_number(cell, value_deg)) {
        *value_deg *= factor;
        return true;
    }
    const char *letters = role == DC_ROLE_LAT ? "NS" : "EW";
    struct dc_scan scan = {cell.text, cell.text + cell.length};
    int hemisphere = scan_hemisphere(&scan, letters);
    bool negative = dc_scan_text(&scan, "-") || dc_scan_text(&scan, "\xE2\x88\x92");
    if (!scan_angle(&scan, value_deg))
        return false;
    if (hemisphere == 0)
        hemisphere = scan_hemisphere(&scan, letters);
    *value_deg *= (negative ? -1 : 1) * (hemisphere == 0 ? factor : hemisphere);
    /* -12 S may mean either hemisphere. */
    return dc_scan_done(&scan) && !(negative && hemisphere < 0);
}

static enum dc_role minutes_of(enum dc_role role)
{
    return role == DC_ROLE_LAT ? DC_ROLE_LAT_MINUTES : DC_ROLE_LON_MINUTES;
}

static enum dc_role hemisphere_of(enum dc_role role)
{
    return role == DC_ROLE_LAT ? DC_ROLE_LAT_HEMISPHERE : DC_ROLE_LON_HEMISPHERE;
}

/* "min*1e5" is minutes times 100,000. */
static void settle_minutes(struct dc_source *minutes)
{
    const char *times = strstr(minutes->column->name, "1e");
    if (!times && (times = strpbrk(minutes->column->units, "*x")))
        times += 1 + strspn(times + 1, " ");
    double number = 0;
    if (times && dc_cell_number((struct dc_cell){times, strspn(times, "0123456789eE")}, &number) &&
        number > 0)
        minutes->factor = 1 / number;
}

/* Returns the column of text that follows a coordinate and its parts, or NULL. It may be the
 * hemisphere, as with "lat,,lon," over "12.5,S,40.1,W". */
static struct dc_column *text_after(const struct dc_roles *roles, enum dc_role role)
{
    const struct dc_table *table = roles->table;
    size_t at = (size_t)(roles->of[role].column - table->columns) + 1;
    for (enum dc_role part = minutes_of(role); part <= minutes_of(role) + 1; part++)
        at += dc_roles_have(roles, part) && (size_t)(roles->of[part].column - table->columns) == at;
    bool fits = at < table->count && table->columns[at].is_text &&
                table->columns[at].reach == DC_EACH_ROW && !table->columns[at - 1].is_geometry;
    return fits ? &table->columns[at] : NULL;
}

static enum dc_status check_mesh(const struct dc_roles *roles, struct dc_error *error)
{
    static const char *const names[] = {"parcels_mesh", "parcels_grid_mesh"};
    const struct dc_input_options *options = roles->table->input->options;
    char mesh[DC_ATTRIBUTE_BYTES];
    for (size_t i = 0; i < DC_COUNT(names) && !(options->lon_var && options->lat_var); i++)
        if (dc_table_attribute(roles->table, DC_OF_TABLE, names[i], mesh, sizeof mesh) &&
            strncasecmp(mesh, "flat", 4) == 0)
            return DC_REFUSE(roles, error,
                             "%s is \"%s\", so its positions are metres, whatever their units say. "
                             "Convert them to longitude and latitude; if they really are degrees, "
                             "name them with --lon-var and --lat-var",
                             names[i], mesh);
    return DC_OK;
}

enum dc_status dc_positions_settle(struct dc_roles *roles, struct dc_error *error)
{
    DC_TRY(check_mesh(roles, error));
    for (enum dc_role role = DC_ROLE_LAT; role >= DC_ROLE_LON; role--) {
        struct dc_source *source = &roles->of[role];
        const struct dc_column *column = source->column;
        if (dc_units_are_length(column->units))
            return DC_REFUSE(roles, error,
                             "\"%s\" is in %s, not degrees. Convert the positions to longitude and "
                             "latitude, or name others with --lon-var and --lat-var",
                             column->name, column->units);
        /* The units have the last word, unless they are plain degrees. */
        source->factor = dc_words_factor(role, column->units, true);
        if (source->factor == 1 && !dc_units_fit(role, column->units))
            source->factor = dc_words_factor(role, column->name, false);
        if (dc_roles_have(roles, minutes_of(role)))
            settle_minutes(&roles->of[minutes_of(role)]);
        if (text_after(roles, role))
            text_after(roles, role)->want |= DC_IF_READABLE;
    }
    const struct dc_column *x = roles->of[DC_ROLE_LON].column;
    if (roles->guessed && !x->units[0] && dc_name_guess(DC_ROLE_LON, x->name) == 1 &&
        !(roles->table->separator && roles->table->input->options->columns))
        dc_roles_warn(roles, DC_WARN_X_AND_Y,
                      "\"%s\" and \"%s\" are read as degrees of longitude and latitude. If they "
                      "are in another CRS, save the points as a GeoPackage",
                      x->name, roles->of[DC_ROLE_LAT].column->name);
    return DC_OK;
}

/* People also write "Lon_W" over -40, for 40 degrees west. */
static void inspect_sign(struct dc_roles *roles, enum dc_role role)
{
    struct dc_source *source = &roles->of[role];
    size_t negative = 0, positive = 0;
    double value = 0;
    for (roles->row = 0; source->factor == -1 && roles->row < roles->table->rows; roles->row++)
        if (dc_roles_number(roles, source->column, &value) && fabs(value) <= 360) {
            negative += value < 0;
            positive += value > 0;
        }
    if (negative == 0 || positive > 0)
        return;
    bool by_units = dc_words_factor(role, source->column->units, true) == -1;
    const char *sides[] = {role == DC_ROLE_LAT ? "south" : "west",
                           role == DC_ROLE_LAT ? "north" : "east"};
    source->factor = by_units ? -1 : 1;
    dc_roles_warn(roles, DC_WARN_SIGN,
                  "\"%s\" says %s, and its first numbers are negative too. They are read as %s; if "
                  "that is wrong, give it the units degrees_%s",
                  source->column->name, sides[0], sides[by_units], sides[by_units]);
}

void dc_positions_inspect(struct dc_roles *roles)
{
    inspect_sign(roles, DC_ROLE_LON);
    inspect_sign(roles, DC_ROLE_LAT);
    struct dc_column *north = text_after(roles, DC_ROLE_LAT),
                     *east = text_after(roles, DC_ROLE_LON);
    for (roles->row = 0; north && east && roles->row < roles->table->rows; roles->row++)
        if (dc_cell_among(dc_roles_cell(roles, north), "|n|s|north|south|") &&
            dc_cell_among(dc_roles_cell(roles, east), "|e|w|east|west|")) {
            roles->of[DC_ROLE_LAT_HEMISPHERE].column = north;
            roles->of[DC_ROLE_LON_HEMISPHERE].column = east;
            return;
        }
}

static enum dc_status refuse_cell(struct dc_roles *roles, enum dc_role role, const char *problem,
                                  struct dc_error *error)
{
    const struct dc_column *column = roles->of[role].column;
    return DC_REFUSE(roles, error, "\"%s\" in the column \"%s\" %s",
                     DC_CELL_SHOWN(dc_roles_cell(roles, column)), column->name, problem);
}

/* Adds the columns of minutes and seconds to whole degrees. Beside degrees with a fraction, such a
 * column only repeats them, or holds a minimum. */
static enum dc_status add_minutes(struct dc_roles *roles, enum dc_role role, double *value_deg,
                                  struct dc_error *error)
{
    struct dc_source *degrees = &roles->of[role];
    enum dc_role minutes = minutes_of(role);
    degrees->has_fractions |= *value_deg != floor(*value_deg);
    if (degrees->has_fractions && degrees->has_minutes)
        return refuse_cell(roles, role,
                           "has a fraction, but earlier rows have their minutes in another column. "
                           "Write all rows one way, or rename that column",
                           error);
    double added_deg = 0;
    bool negative = signbit(*value_deg);
    for (enum dc_role part = minutes; part <= minutes + 1 && !degrees->has_fractions; part++) {
        const struct dc_column *column = roles->of[part].column;
        double value = NAN;
        if (!column)
            continue;
        if (!dc_roles_number(roles, column, &value) &&
            !dc_cell_is_missing(dc_roles_cell(roles, column)))
            return refuse_cell(roles, part, "is not a number. Correct it", error);
        value *= roles->of[part].factor;
        if (fabs(value) > 60 || (value < 0 && *value_deg * degrees->factor > 0))
            return refuse_cell(
                roles, part,
                "cannot be minutes or seconds of the degrees. Correct it, or rename the column",
                error);
        negative = value < 0 ? degrees->factor > 0 : negative;
        added_deg += fabs(value) / (part == minutes ? 60 : 3600);
    }
    degrees->has_minutes |= added_deg > 0;
    *value_deg = (negative ? -1 : 1) * (fabs(*value_deg) + added_deg);
    return DC_OK;
}

static enum dc_status read_coordinate(struct dc_roles *roles, enum dc_role role, double *value_deg,
                                      struct dc_error *error)
{
    const struct dc_source *source = &roles->of[role];
    if (source->column->numbers) {
        *value_deg = source->column->numbers[roles->row] * source->factor;
    } else if (!dc_cell_degrees(source->column->texts[roles->row], role,
                                dc_roles_have(roles, DC_ROLE_POINT), source->factor, value_deg)) {
        *value_deg = NAN;
        return dc_cell_is_missing(source->column->texts[roles->row])
                   ? DC_OK
                   : refuse_cell(
                         roles, role,
                         "is not a number of degrees. Write it as in -12.5, or leave it empty",
                         error);
    }
    if (dc_roles_have(roles, minutes_of(role)) && fabs(*value_deg) <= 360)
        DC_TRY(add_minutes(roles, role, value_deg, error));
    enum dc_role side = hemisphere_of(role);
    if (!dc_roles_have(roles, side))
        return DC_OK;
    struct dc_cell cell = dc_roles_cell(roles, roles->of[side].column);
    if (dc_cell_among(cell, role == DC_ROLE_LAT ? "|s|south|" : "|w|west|"))
        *value_deg = -fabs(*value_deg);
    else if (dc_cell_is_missing(cell))
        *value_deg = NAN;
    else if (!dc_cell_among(cell, role == DC_ROLE_LAT ? "|n|north|" : "|e|east|"))
        return refuse_cell(roles, side,
                           "is not a hemisphere. Write N, S, E or W, or rename the column", error);
    return DC_OK;
}

enum dc_status dc_positions_read(struct dc_roles *roles, size_t first, size_t count,
                                 struct dc_fix *fixes, struct dc_error *error)
{
    const struct dc_source lon = roles->of[DC_ROLE_LON], lat = roles->of[DC_ROLE_LAT];
    const double *lons = lon.column->numbers, *lats = lat.column->numbers;
    bool is_plain = lons && lats;
    for (enum dc_role part = DC_ROLE_LON_MINUTES; part <= DC_ROLE_LAT_HEMISPHERE; part++)
        is_plain &= !dc_roles_have(roles, part);
    for (size_t i = 0; is_plain && i < count; i++) {
        fixes[i].lon_deg = lons[first + i] * lon.factor;
        fixes[i].lat_deg = lats[first + i] * lat.factor;
    }
    for (size_t i = 0; !is_plain && i < count; i++) {
        roles->row = first + i;
        DC_TRY(read_coordinate(roles, DC_ROLE_LAT, &fixes[i].lat_deg, error));
        DC_TRY(read_coordinate(roles, DC_ROLE_LON, &fixes[i].lon_deg, error));
    }
    for (size_t i = 0; lons && lats && lon.column->has_weak_fill && i < count; i++)
        if (lons[first + i] == lon.column->weak_fill && lats[first + i] == lat.column->weak_fill)
            fixes[i].lon_deg = fixes[i].lat_deg = NAN;
    return DC_OK;
}
