/* What a table says besides its fixes: its units, its citation, and how its columns were read. */
#include "ingest/columns/roles.h"

#include "base/memory.h"
#include "ingest/files/encoding.h"
#include "ingest/files/lines.h"

#include <stdio.h>
#include <string.h>

/* The NetCDF reader hands over no longer attribute. */
#define CITATION_BYTES 8000

/* Keeps it as one line of UTF-8. */
static enum dc_status keep_citation(struct dc_sink *sink, const char *citation)
{
    size_t length = strlen(citation);
    char *text = dc_alloc_zero(DC_UTF8_GROWTH * length + 1, 1);
    DC_TRY(DC_ALLOCATED(text));
    if (dc_is_utf8(citation, length))
        memcpy(text, citation, length + 1);
    else
        (void)dc_latin_to_utf8(citation, length, text);
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    const char *line = dc_trim_blanks(text);
    enum dc_status status = *line ? dc_sink_note(sink, DC_FILE_CITATION, line) : DC_OK;
    free(text);
    return status;
}

/* Finds how the data's makers ask to be cited. */
static enum dc_status cite(const struct dc_table *table, struct dc_sink *sink)
{
    static const struct {
        const char *name;
        const char *needed; /* in its text */
    } places[] = {
        {"citation", ""}, {"acknowledgement", ""}, {"acknowledgment", ""},
        {"doi", "10."},   {"references", "doi"},   {"comment", "doi"},
    };
    char text[CITATION_BYTES], version[DC_ATTRIBUTE_BYTES], *rest = NULL;
    size_t place = 0;
    while (!dc_table_attribute(table, DC_OF_FILE, places[place].name, text, sizeof text) ||
           !strstr(text, places[place].needed))
        if (++place == DC_COUNT(places))
            return DC_OK;
    /* A file of `ingest` has one a line. */
    const char *ends =
        dc_table_attribute(table, DC_OF_FILE, DC_RAGGED_VERSION_NAME, version, sizeof version)
            ? "\n"
            : "";
    for (char *line = strtok_r(text, ends, &rest); line; line = strtok_r(NULL, ends, &rest))
        DC_TRY(keep_citation(sink, line));
    return DC_OK;
}

enum dc_status dc_report_table(const struct dc_roles *roles, struct dc_sink *sink,
                               struct dc_error *error)
{
    struct dc_time_units units = roles->of[DC_ROLE_TIME].time_units;
    char calendar[DC_ATTRIBUTE_BYTES];
    if (dc_table_attribute(roles->table, DC_OF_FILE, DC_RAGGED_CALENDAR_NAME, calendar,
                           sizeof calendar) &&
        dc_time_units_parse("s", calendar, &units, error) != DC_OK)
        units.calendar = DC_CALENDAR_STANDARD;
    sink->counts.calendars |= 1U << units.calendar;
    for (unsigned k = 0; k < dc_input_options_kept_count(sink->options); k++) {
        const struct dc_column *column = roles->values[k].column;
        if (column && column->units[0])
            DC_TRY(dc_sink_note(sink, DC_FILE_UNITS + k, column->units));
    }
    bool has_drogue =
        dc_roles_have(roles, DC_ROLE_DROGUE_LOSS) || dc_roles_have(roles, DC_ROLE_DROGUE_STATUS);
    sink->counts.drogue_known |= has_drogue;
    if (!has_drogue && sink->options->drogue != DC_DROGUE_ANY)
        return DC_FAIL(
            error, DC_ERROR_INPUT,
            "%s has no drogue status (drogue_lost_date or drogue_status), which --drogue "
            "needs. Use files that have it, or leave the option out",
            sink->name);
    return cite(roles->table, sink);
}

/* Adds a column's name, and its value in the present row, to those of a role. */
static void report_part(struct dc_roles *roles, enum dc_role role, struct dc_taken_column *taken)
{
    const struct dc_column *column = roles->of[role].column;
    size_t named = strlen(taken->name), stored = strlen(taken->stored);
    char name[201];
    if (!column)
        return;
    (void)snprintf(
        taken->name + named, sizeof taken->name - named, "%s%s", named > 0 ? " + " : "",
        dc_cell_copy((struct dc_cell){column->name, strlen(column->name)}, name, sizeof name));
    (void)snprintf(taken->stored + stored, sizeof taken->stored - stored, "%s%s",
                   named > 0 ? " " : "", DC_CELL_SHOWN(dc_roles_cell(roles, column)));
}

/* Keeps the texts as one note with a line for each, so that it can travel between processes. */
static enum dc_status keep_report(struct dc_sink *sink, struct dc_column_report *report)
{
    char text[sizeof *report + 1], *end = text;
    for (size_t i = 0; i < DC_REPORT_TEXTS; i++) {
        const char *own = dc_column_report_text(report, i);
        end += strlen(dc_cell_copy((struct dc_cell){own, strlen(own)}, end, DC_REPORT_TEXT_BYTES));
        *end++ = '\n';
    }
    *end = '\0';
    sink->has_reported = true;
    return dc_sink_note(sink, DC_FILE_COLUMNS, text);
}

enum dc_status dc_report_columns(struct dc_roles *roles, const struct dc_fix *fix,
                                 struct dc_sink *sink)
{
    struct dc_column_report report = {0};
    struct dc_taken_column *time = &report.of[DC_ROLE_TIME];
    report_part(roles, DC_ROLE_ID, &report.of[DC_ROLE_ID]);
    (void)snprintf(report.of[DC_ROLE_ID].read, sizeof time->read, "%s",
                   sink->spool->drifters[fix->drifter].id);
    unsigned parts = dc_times_parts(roles);
    static const enum dc_role order[] = {
        DC_ROLE_DATE, DC_ROLE_YEAR,  DC_ROLE_MONTH, DC_ROLE_DAY,    DC_ROLE_DAY_OF_YEAR,
        DC_ROLE_TIME, DC_ROLE_CLOCK, DC_ROLE_HOUR,  DC_ROLE_MINUTE, DC_ROLE_SECOND};
    for (size_t i = 0; i < DC_COUNT(order); i++)
        if (parts >> order[i] & 1)
            report_part(roles, order[i], time);
    dc_time_source_describe(dc_roles_first_of_time(roles), time->assumed, sizeof time->assumed);
    (void)dc_date_format(fix->time_s, time->read);
    for (enum dc_role role = DC_ROLE_LON; role <= DC_ROLE_LAT; role++) {
        struct dc_taken_column *taken = &report.of[role];
        bool is_lon = role == DC_ROLE_LON;
        double factor = roles->of[role].factor;
        report_part(roles, role, taken);
        for (enum dc_role part = 0; part < 3; part++)
            report_part(roles, (is_lon ? DC_ROLE_LON_MINUTES : DC_ROLE_LAT_MINUTES) + part, taken);
        (void)snprintf(taken->assumed, sizeof taken->assumed, "%s %s",
                       fabs(factor) == 1 ? "degrees" : "radians",
                       factor > 0 ? (is_lon ? "east" : "north") : (is_lon ? "west" : "south"));
        (void)dc_number_format(
            rint((is_lon ? remainder(fix->lon_deg, 360) : fix->lat_deg) * 1e6) / 1e6, taken->read);
    }
    return keep_report(sink, &report);
}

/* A rival is another column that could have had a role. Those of the whole time may replace it, and
 * are weighed in times.c. */
static const enum dc_role rivalled[] = {DC_ROLE_LAT, DC_ROLE_DAY_OF_YEAR};

static bool is_rival(const struct dc_roles *roles, enum dc_role role,
                     const struct dc_column *column)
{
    return dc_roles_have(roles, role) && !dc_roles_named(roles, role) &&
           column->reach == DC_EACH_ROW && !dc_roles_use(roles, column) &&
           !dc_name_is_of_other_thing(column->name) &&
           (dc_name_priority(role, column->name) > 0 ||
            (role == DC_ROLE_LAT && dc_name_guess(role, column->name) > 1));
}

void dc_rivals_want(struct dc_roles *roles)
{
    for (struct dc_column *column = roles->table->columns;
         column < roles->table->columns + roles->table->count; column++)
        for (size_t i = 0; i < DC_COUNT(rivalled); i++)
            column->want |= is_rival(roles, rivalled[i], column) ? DC_IF_READABLE : 0;
}

void dc_rivals_note(struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    for (const struct dc_column *column = table->columns; column < table->columns + table->count;
         column++)
        for (size_t i = 0; i < DC_COUNT(rivalled) && column->want; i++) {
            const struct dc_column *taken = roles->of[rivalled[i]].column;
            double own = 0, other = 0;
            /* A hundredth of a degree or a day allows for rounding. */
            for (roles->row = is_rival(roles, rivalled[i], column) ? 0 : table->rows;
                 roles->row < table->rows; roles->row++)
                if (dc_roles_number(roles, taken, &own) && dc_roles_number(roles, column, &other) &&
                    fabs(own - other) > 0.01) {
                    struct dc_error note;
                    dc_roles_describe(roles, &note,
                                      "\"%s\" is used and has %g, but \"%s\" has %g. %s",
                                      taken->name, own, column->name, other,
                                      rivalled[i] == DC_ROLE_LAT ? "--lat-var and --lon-var choose"
                                                                 : "--time-var chooses");
                    dc_monitor_note(table->input->monitor, DC_NOTE_INFO, "%s", note.message);
                    break;
                }
        }
}
