#include "ingest/columns/fixes.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "ingest/columns/id_check.h"

#include <stdio.h>
#include <string.h>

/* Few enough for their fixes to stay in the processor's cache. */
#define STEP_ROWS 512
/* A guess. Each process that reads a slice of a table checks the same rows. */
#define CHECKED_ROWS ((uint64_t)256 << 10)
/* Twelve days of every drifter at sea, hourly, are half of this. */
#define UNDECIDED_LIMIT ((size_t)1 << 20)
#define CITATION_BYTES 8000

struct work {
    struct dc_roles roles;
    struct dc_taker *taker;
    struct dc_ids ids;
    uint64_t rows_seen;
    bool is_trial; /* the rows are only looked at */
    bool is_inspected, is_checking;

    struct dc_id_check check;
    struct dc_column *candidates[DC_ID_CHECK_COLUMNS];

    /* Rows that wait for a later one to show whether days or months come first: the fix as it is
     * either way, and its values. */
    struct dc_byte_buffer undecided;
    size_t undecided_count;

    /* Of a table with no ids. */
    double last_s;
    bool went_forward, went_back;

    struct dc_fix fixes[STEP_ROWS], month_first[STEP_ROWS];
    double values[STEP_ROWS * DC_MOST_VARIABLES];
};

static enum dc_header_fit fit_header(void *context, struct dc_table *table, bool may_guess)
{
    struct dc_taker *taker = context;
    struct dc_roles roles;
    struct dc_error unused;
    /* A guess needs a time too, or any table with an x and a y would be a broken one of tracks. */
    if (dc_roles_choose(&roles, table, may_guess, &unused) != DC_OK ||
        !dc_roles_have(&roles, DC_ROLE_LAT) || (roles.guessed && !dc_roles_have_time(&roles)))
        return DC_NO_HEADER;
    for (size_t role = 0; role < DC_ROLE_COUNT; role++)
        taker->places[role] =
            roles.of[role].column ? (size_t)(roles.of[role].column - table->columns) : DC_NO_COLUMN;
    taker->is_point = dc_roles_have(&roles, DC_ROLE_POINT);
    if (!dc_roles_have_time(&roles))
        return DC_HEADER_LACKS_TIME;
    taker->time_has_units = dc_roles_first_of_time(&roles)->column->units[0];
    return roles.guessed                ? DC_HEADER_GUESSED
           : roles.objection.message[0] ? DC_HEADER_FAULTY
                                        : DC_HEADER_PLAIN;
}

static bool starts_with_digit(struct dc_cell cell)
{
    return cell.length > 0 && cell.text[0] >= '0' && cell.text[0] <= '9';
}

static bool answer(void *context, const struct dc_cells *cells, enum dc_question question)
{
    const struct dc_taker *taker = context;
#define CELL(role) dc_cells_get(cells, taker->places[DC_ROLE_##role])
#define IS_DEGREES(role)                                                                           \
    dc_cell_degrees(CELL(role), DC_ROLE_##role, taker->is_point, 1, &(double){0})
    bool found = false;
    switch (question) {
    case DC_HOLDS_DATA:
        /* Not the id alone: in ERDDAP's row of units it can be "1". */
        return starts_with_digit(CELL(TIME)) || starts_with_digit(CELL(DATE)) ||
               starts_with_digit(CELL(YEAR)) || IS_DEGREES(LAT) || IS_DEGREES(LON) ||
               (starts_with_digit(CELL(ID)) && dc_cell_is_missing(CELL(LAT)));
    case DC_HOLDS_POSITION:
        return (IS_DEGREES(LAT) || dc_cell_is_missing(CELL(LAT))) &&
               (IS_DEGREES(LON) || dc_cell_is_missing(CELL(LON)));
    case DC_HOLDS_TIME:
        return starts_with_digit(CELL(YEAR)) ||
               (strpbrk(DC_CELL_SHOWN(CELL(DATE)), "0123456789") && CELL(DATE).length > 4) ||
               (strpbrk(DC_CELL_SHOWN(CELL(TIME)), "0123456789") &&
                (CELL(TIME).length > 4 || taker->time_has_units));
    case DC_HOLDS_NOTHING:
        return dc_cell_is_missing(CELL(LAT)) && dc_cell_is_missing(CELL(TIME)) &&
               dc_cell_is_missing(CELL(DATE));
    default:
        for (size_t i = 0; i < cells->count; i++)
            for (enum dc_role role = DC_ROLE_ID; role <= DC_ROLE_LAT; role++)
                found |= dc_name_priority(role, DC_CELL_SHOWN(cells->at[i])) > 0;
        return found;
    }
}

enum dc_status dc_roles_find(struct dc_roles *roles, struct dc_table *table, struct dc_error *error)
{
    char text[DC_ATTRIBUTE_BYTES];
    double version = 0;
    if (dc_table_attribute(table, DC_OF_FILE, DC_RAGGED_VERSION_NAME, text, sizeof text) &&
        dc_number_parse(text, strlen(text), '.', &version) && version > DC_RAGGED_VERSION)
        return DC_FAIL(
            error, DC_ERROR_INPUT,
            "%s has format version %g, and this driftcover reads up to %d. Use a newer one",
            table->name, version, DC_RAGGED_VERSION);
    DC_TRY(dc_roles_choose(roles, table, true, error));
    *table->input->verdict = roles->verdict;
    return roles->objection.message[0]
               ? DC_FAIL(error, DC_ERROR_INPUT, "%s", roles->objection.message)
               : DC_OK;
}

bool dc_roles_check_id(const struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    const struct dc_column *id = roles->of[DC_ROLE_ID].column;
    bool declared =
        id && (id->cf_role[0] || (id->size == 1 && (dc_name_is_sure_id(id->name) ||
                                                    roles->of[DC_ROLE_LON].column->ndims > 1)));
    return !declared && !table->is_grid && !table->input->options->id_var &&
           (!table->is_ragged || (id && id->reach == DC_EACH_ROW));
}

bool dc_roles_may_be_id(const struct dc_roles *roles, const struct dc_column *column)
{
    return column->reach == DC_EACH_ROW && !column->borrowed && !column->is_structure &&
           (column == roles->of[DC_ROLE_ID].column || !dc_roles_use(roles, column));
}

static void start_id_check(struct work *work)
{
    const struct dc_table *table = work->roles.table;
    const struct dc_column *id = work->roles.of[DC_ROLE_ID].column;
    /* Beside "drifter_id", an "id" from a database or a data frame may number the rows. */
    bool plain = id && dc_name_priority(DC_ROLE_ID, id->name) == dc_name_priority(DC_ROLE_ID, "id");
    dc_id_check_init(&work->check);
    work->is_checking = dc_roles_check_id(&work->roles);
    for (struct dc_column *column = table->columns;
         work->is_checking && column < table->columns + table->count; column++) {
        bool rival =
            plain && work->check.rival == DC_NO_COLUMN && strcmp(column->name, id->name) != 0 &&
            dc_name_priority(DC_ROLE_ID, column->name) > dc_name_priority(DC_ROLE_ID, "track");
        if (dc_roles_may_be_id(&work->roles, column) &&
            dc_id_check_add_column(&work->check, column->name, column == id, rival))
            work->candidates[work->check.column_count - 1] = column;
    }
}

static void want_candidates(struct work *work)
{
    for (size_t i = 0; work->is_checking && i < work->check.column_count; i++)
        work->candidates[i]->want |= DC_IF_READABLE | DC_EXACTLY;
}

static enum dc_status sample(struct work *work, size_t first, size_t count,
                             const struct dc_fix *month_first)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t *keys = NULL;
        DC_TRY(dc_id_check_add(&work->check, &work->fixes[i], month_first[i].time_s, &keys));
        for (size_t k = 0; keys && k < work->check.column_count; k++) {
            const struct dc_column *column = work->candidates[k];
            keys[k] = column->numbers ? dc_id_check_number_key(column->numbers[first + i])
                      : column->texts ? dc_id_check_key(column->texts[first + i].text,
                                                        column->texts[first + i].length)
                                      : 0;
        }
    }
    return DC_OK;
}

static enum dc_status finish_id_check(struct work *work, struct dc_error *error)
{
    bool was_checking = work->is_checking;
    work->is_checking = false;
    work->check.month_first = work->roles.order == DC_DATE_MONTH_FIRST;
    return was_checking
               ? dc_id_check_finish(&work->check, work->roles.table->name, work->taker->sink, error)
               : DC_OK;
}

static void warn_of_no_id(struct work *work, size_t first, size_t count)
{
    struct dc_roles *roles = &work->roles;
    for (size_t i = 0; i < count && !(roles->warned & DC_WARN_NO_ID); i++) {
        double time_s = work->fixes[i].time_s;
        if (isnan(time_s + work->fixes[i].lon_deg) || work->fixes[i].flags & DC_FIX_BAD)
            continue;
        work->went_forward |= time_s > work->last_s;
        work->went_back |= time_s < work->last_s;
        roles->row = first + i;
        if ((work->went_forward && work->went_back) || time_s == work->last_s)
            dc_roles_warn(roles, DC_WARN_NO_ID,
                          "times repeat or turn back, but no column is known as an id, so all rows "
                          "are taken as one drifter. If there are several, use --id-var");
        work->last_s = time_s;
    }
}

/* Adds a column's name, and its value in the present row, to those of a role. */
static void report_part(struct dc_roles *roles, enum dc_role role, struct dc_taken_column *taken)
{
    const struct dc_column *column = roles->of[role].column;
    size_t named = strlen(taken->name), stored = strlen(taken->stored);
    if (!column)
        return;
    (void)snprintf(taken->name + named, sizeof taken->name - named, "%s%.*s",
                   named > 0 ? " + " : "", dc_utf8_fit(column->name, 200), column->name);
    (void)snprintf(taken->stored + stored, sizeof taken->stored - stored, "%s%s",
                   named > 0 ? " " : "", DC_CELL_SHOWN(dc_roles_cell(roles, column)));
}

/* For `info`: what was taken for each role, and what became of the present row. */
static enum dc_status report_columns(struct work *work, const struct dc_fix *fix)
{
    struct dc_roles *roles = &work->roles;
    struct dc_column_report report = {0};
    struct dc_taken_column *time = &report.of[DC_ROLE_TIME];
    report_part(roles, DC_ROLE_ID, &report.of[DC_ROLE_ID]);
    (void)snprintf(report.of[DC_ROLE_ID].read, sizeof time->read, "%s",
                   work->taker->sink->spool->drifters[fix->drifter].id);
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
    return dc_sink_report_columns(work->taker->sink, &report);
}

/* While the order of days and months is open, the rows are read both ways. */
static enum dc_status read_both_ways(struct work *work, size_t first, size_t count,
                                     struct dc_error *error)
{
    struct dc_roles *roles = &work->roles;
    enum dc_date_order known = roles->order;
    bool read = true;
    for (enum dc_date_order order = DC_DATE_DAY_FIRST; order <= DC_DATE_MONTH_FIRST; order++) {
        struct dc_fix *fixes =
            order == DC_DATE_DAY_FIRST || known ? work->fixes : work->month_first;
        roles->order = known ? known : order;
        for (size_t i = 0; i < count; i++) {
            fixes[i] = work->fixes[i];
            fixes[i].flags = 0;
        }
        read &= dc_times_read(roles, first, count, fixes, error) == DC_OK;
    }
    roles->order = known;
    if (read && (known || work->undecided_count + count <= UNDECIDED_LIMIT))
        return DC_OK;
    return known ? DC_ERROR_INPUT : DC_FAIL(error, DC_ERROR_INPUT, "%s", roles->ambiguity.message);
}

static enum dc_status hold(struct work *work, size_t count)
{
    size_t width = work->roles.value_count;
    for (size_t i = 0; i < count; i++) {
        struct dc_fix both[] = {work->fixes[i], work->month_first[i]};
        both[1].drifter = both[0].drifter;
        both[1].flags |= both[0].flags & (dc_roles_have(&work->roles, DC_ROLE_DROGUE_LOSS)
                                              ? ~(uint32_t)DC_FIX_DROGUE_MASK
                                              : UINT32_MAX);
        DC_TRY(dc_pack(&work->undecided, both, sizeof both));
        DC_TRY(dc_pack(&work->undecided, work->values + i * width, width * sizeof(double)));
    }
    work->undecided_count += count;
    return DC_OK;
}

static enum dc_status release(struct work *work, struct dc_error *error)
{
    struct dc_byte_view rest = dc_byte_buffer_view(&work->undecided);
    for (; work->undecided_count > 0; work->undecided_count--) {
        const struct dc_fix *both = dc_unpack(&rest, 2 * sizeof *both);
        const double *values = dc_unpack(&rest, work->roles.value_count * sizeof *values);
        DC_TRY(dc_sink_put(work->taker->sink, both + (work->roles.order == DC_DATE_MONTH_FIRST),
                           values, 1, error));
    }
    work->roles.is_ambiguous = false;
    return DC_OK;
}

/* Padding and spare slots are not rows, so they are not counted as dropped. */
static enum dc_status put(struct work *work, size_t first, size_t count, struct dc_error *error)
{
    const struct dc_table *table = work->roles.table;
    bool may_be_spare = table->is_ragged && table->instances;
    size_t start = 0;
    for (size_t i = 0; (table->is_grid || may_be_spare) && i < count; i++) {
        const struct dc_fix *fix = &work->fixes[i];
        if (!isnan(fix->lon_deg) || !isnan(fix->lat_deg) ||
            !(table->is_grid ? isnan(fix->time_s)
                             : table->instances[first + i] == table->instance_count))
            continue;
        if (i > start)
            DC_TRY(dc_sink_put(work->taker->sink, work->fixes + start,
                               work->values + start * work->roles.value_count, i - start, error));
        start = i + 1;
    }
    return dc_sink_put(work->taker->sink, work->fixes + start,
                       work->values + start * work->roles.value_count, count - start, error);
}

/* The row's number is the last of the values that are kept. */
static void number_rows(struct work *work, size_t first, size_t count)
{
    const struct dc_table *table = work->roles.table;
    double *value = work->values + dc_input_options_kept_count(table->input->options) - 1;
    for (size_t row = first; row < first + count; row++, value += work->roles.value_count)
        *value =
            (double)(work->taker->rows_before +
                     (table->methods->align ? table->row_numbers[row] : work->rows_seen + row));
}

static enum dc_status read_rows(struct work *work, size_t first, size_t count,
                                struct dc_error *error)
{
    struct dc_roles *roles = &work->roles;
    const struct dc_table *table = roles->table;
    struct dc_sink *sink = work->taker->sink;
    struct dc_fix *fixes = work->fixes;
    for (size_t i = 0; i < count; i++)
        fixes[i].flags = 0;
    DC_TRY(dc_positions_read(roles, first, count, fixes, error));
    DC_TRY(dc_times_read(roles, first, count, fixes, error));
    if (roles->is_ambiguous)
        DC_TRY(read_both_ways(work, first, count, error));
    bool is_undecided = roles->is_ambiguous && roles->order == DC_DATE_ORDER_UNKNOWN;
    DC_TRY(dc_ids_read(&work->ids, roles, sink, first, count, fixes, error));
    dc_flags_read(roles, first, count, fixes);
    if (work->is_checking)
        DC_TRY(sample(work, first, count, is_undecided ? work->month_first : fixes));
    if (work->is_checking && !dc_roles_have(roles, DC_ROLE_ID) && !work->ids.is_named &&
        !is_undecided)
        warn_of_no_id(work, first, count);
    for (size_t i = 0; !sink->has_reported && !is_undecided && i < count; i++) {
        roles->row = first + i;
        if (dc_date_in_range(fixes[i].time_s) && fabs(fixes[i].lat_deg) <= 90 &&
            fabs(fixes[i].lon_deg) < 1e5 && fixes[i].drifter != DC_NO_DRIFTER)
            DC_TRY(report_columns(work, &fixes[i]));
    }
    DC_TRY(dc_values_read(roles, first, count, work->values, error));
    if (work->is_trial)
        return DC_OK;
    if (table->input->options->number_rows)
        number_rows(work, first, count);
    if (is_undecided)
        return hold(work, count);
    DC_TRY(release(work, error));
    return put(work, first, count, error);
}

static enum dc_status read_batch(struct work *work, struct dc_error *error)
{
    struct dc_roles *roles = &work->roles;
    struct dc_table *table = roles->table;
    if (!work->is_inspected) {
        dc_roles_note_rivals(roles);
        dc_positions_inspect(roles);
        dc_times_inspect(roles);
    }
    if (roles->objection.message[0])
        return DC_FAIL(error, DC_ERROR_INPUT, "%s", roles->objection.message);
    for (size_t first = 0; first < table->rows; first += STEP_ROWS)
        DC_TRY(read_rows(work, first, DC_MIN(STEP_ROWS, table->rows - first), error));
    work->rows_seen += table->rows;
    /* A number that is cut short is still a number. */
    const struct dc_column *last = &table->columns[table->count - 1];
    roles->row = table->rows - 1;
    if (table->ends_abruptly &&
        (last == roles->of[DC_ROLE_LON].column || last == roles->of[DC_ROLE_LAT].column))
        dc_roles_warn(roles, DC_WARN_NO_LINE_END,
                      "the last row has no line end. If the input was cut short, its position is "
                      "wrong and rows are missing");
    bool has_seen_enough =
        work->is_checking && table->methods->start && work->rows_seen >= CHECKED_ROWS;
    if (has_seen_enough)
        DC_TRY(finish_id_check(work, error));
    if (has_seen_enough || !work->is_inspected) {
        dc_roles_want(roles);
        want_candidates(work);
    }
    work->is_inspected = true;
    return DC_OK;
}

static enum dc_status read_part(struct work *work, struct dc_table_part part,
                                struct dc_error *error)
{
    struct dc_table *table = work->roles.table;
    if (table->methods->start)
        table->methods->start(table, part);
    do {
        DC_TRY(table->methods->next(table, error));
        DC_TRY(dc_sink_progress(work->taker->sink, work->is_trial ? 0 : table->share, error));
        if (table->rows > 0)
            DC_TRY(read_batch(work, error));
    } while (table->rows > 0 && (!work->is_trial || work->is_checking));
    if (work->undecided_count > 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s", work->roles.ambiguity.message);
    return finish_id_check(work, error);
}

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
        DC_TRY(dc_sink_cite(sink, line));
    return DC_OK;
}

/* Tells the sink what holds for all the rows. */
static enum dc_status declare(const struct dc_roles *roles, struct dc_sink *sink,
                              struct dc_error *error)
{
    struct dc_time_units units = roles->of[DC_ROLE_TIME].time_units;
    char calendar[DC_ATTRIBUTE_BYTES];
    if (dc_table_attribute(roles->table, DC_OF_FILE, DC_RAGGED_CALENDAR_NAME, calendar,
                           sizeof calendar) &&
        dc_time_units_parse("s", calendar, &units, error) != DC_OK)
        units.calendar = DC_CALENDAR_STANDARD;
    sink->counts.calendars |= 1U << units.calendar;
    for (size_t k = 0; k < roles->value_count; k++)
        if (roles->values[k].column)
            DC_TRY(dc_sink_units(sink, k, roles->values[k].column->units));
    DC_TRY(dc_sink_declare_drogue(sink,
                                  dc_roles_have(roles, DC_ROLE_DROGUE_LOSS) ||
                                      dc_roles_have(roles, DC_ROLE_DROGUE_STATUS),
                                  error));
    return cite(roles->table, sink);
}

static enum dc_status read_table(struct work *work, struct dc_table *table, struct dc_error *error)
{
    struct dc_roles *roles = &work->roles;
    DC_TRY(dc_roles_find(roles, table, error));
    dc_roles_want(roles);
    dc_roles_want_rivals(roles);
    DC_TRY(dc_positions_settle(roles, error));
    DC_TRY(dc_times_settle(roles, error));
    DC_TRY(declare(roles, work->taker->sink, error));
    DC_TRY(dc_arrays_orient(roles, error));
    DC_TRY(dc_ids_settle(&work->ids, roles));
    start_id_check(work);
    want_candidates(work);
    table->wants_row_numbers = table->input->options->number_rows;
    /* Every slice must come to the same conclusions from the first rows. */
    work->is_trial =
        work->taker->part.slice > 0 || (work->taker->part.slice_count > 1 && work->is_checking);
    if (work->is_trial)
        DC_TRY(read_part(work, (struct dc_table_part){0, 1, false}, error));
    work->is_trial = false;
    DC_TRY(read_part(work, work->taker->part, error));
    work->taker->rows_before +=
        table->methods->align ? table->lengths[0] * table->lengths[1] : work->rows_seen;
    return DC_OK;
}

static enum dc_status take(void *taker, struct dc_table *table, struct dc_error *error)
{
    struct work *work = dc_alloc(1, sizeof *work);
    DC_TRY(DC_ALLOCATED(work));
    /* The arrays at its end are large, and a folder may have thousands of tables. */
    memset(work, 0, offsetof(struct work, fixes));
    work->taker = taker;
    work->last_s = NAN;
    enum dc_status status = read_table(work, table, error);
    dc_id_check_free(&work->check);
    free(work->undecided.bytes);
    free(work->ids.of_instance);
    free(work);
    return status;
}

void dc_taker_attach(struct dc_taker *taker, struct dc_open_input *input)
{
    input->take = take;
    input->fit = fit_header;
    input->ask = answer;
    input->taker = taker;
}
