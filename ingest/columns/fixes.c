/* Reads a table a batch at a time, has each part of its rows read, and puts the fixes in the
 * sink. */
#include "ingest/columns/fixes.h"

#include "base/memory.h"
#include "ingest/columns/id_check.h"

#include <string.h>

/* So many rows are read at once, since their fixes stay in the processor's cache. */
#define STEP_ROWS 512
/* In a table that can be sliced the check of the id sees only so many rows, since every process
 * that reads a slice must check the same ones. The number is a guess. */
#define CHECKED_ROWS ((uint64_t)256 << 10)
/* So many rows may wait for a date that shows whether days or months come first. Twelve days of
 * every drifter at sea, hourly, are half of this. */
#define UNDECIDED_LIMIT ((size_t)1 << 20)

struct work {
    struct dc_roles roles;
    struct dc_taker *taker;
    struct dc_ids ids;
    uint64_t rows_seen;
    bool is_trial;     /* the rows are only looked at */
    bool is_inspected; /* the first batch has been looked at */

    struct dc_id_check check;

    /* Rows that wait for a later one to show whether days or months come first: the fix as it is
     * either way, and its values. */
    struct dc_byte_buffer undecided;
    size_t undecided_count;

    struct dc_fix fixes[STEP_ROWS], month_first[STEP_ROWS];
    double values[STEP_ROWS * DC_MOST_VARIABLES];
};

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

/* Makes the rows wait, with their fixes as they are in either order of days and months. */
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

/* Puts the rows that have waited, now that the order is known. */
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

/* Puts the fixes in the sink, except for padding and spare slots. Those are no rows, and must not
 * be counted as dropped. */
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
    DC_TRY(dc_id_check_add(&work->check, first, count, fixes,
                           is_undecided ? work->month_first : fixes));
    if (!dc_roles_have(roles, DC_ROLE_ID) && !work->ids.is_named && !is_undecided)
        dc_id_check_times(&work->check, roles, first, count, fixes);
    for (size_t i = 0; !sink->has_reported && !is_undecided && i < count; i++) {
        roles->row = first + i;
        if (dc_date_in_range(fixes[i].time_s) && dc_fix_is_placed(&fixes[i]) &&
            fixes[i].drifter != DC_NO_DRIFTER)
            DC_TRY(dc_report_columns(roles, &fixes[i], sink));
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
        dc_rivals_note(roles);
        dc_positions_inspect(roles);
        dc_times_inspect(roles);
    }
    if (roles->objection.message[0])
        return DC_FAIL(error, DC_ERROR_INPUT, "%s", roles->objection.message);
    for (size_t first = 0; first < table->rows; first += STEP_ROWS)
        DC_TRY(read_rows(work, first, DC_MIN(STEP_ROWS, table->rows - first), error));
    work->rows_seen += table->rows;
    /* A number that is cut short is still a number, so nothing else would show the loss. */
    const struct dc_column *last = &table->columns[table->count - 1];
    roles->row = table->rows - 1;
    if (table->ends_abruptly &&
        (last == roles->of[DC_ROLE_LON].column || last == roles->of[DC_ROLE_LAT].column))
        dc_roles_warn(roles, DC_WARN_NO_LINE_END,
                      "the last row has no line end. If the input was cut short, its position is "
                      "wrong and rows are missing");
    bool has_seen_enough =
        work->check.is_on && table->methods->start && work->rows_seen >= CHECKED_ROWS;
    if (has_seen_enough)
        DC_TRY(dc_id_check_finish(&work->check, &work->roles, work->taker->sink, error));
    if (has_seen_enough || !work->is_inspected) {
        dc_roles_want(roles);
        dc_id_check_want(&work->check);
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
    } while (table->rows > 0 && (!work->is_trial || work->check.is_on));
    if (work->undecided_count > 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s", work->roles.ambiguity.message);
    return dc_id_check_finish(&work->check, &work->roles, work->taker->sink, error);
}

static enum dc_status read_table(struct work *work, struct dc_table *table, struct dc_error *error)
{
    struct dc_roles *roles = &work->roles;
    DC_TRY(dc_roles_find(roles, table, error));
    dc_roles_want(roles);
    dc_rivals_want(roles);
    DC_TRY(dc_positions_settle(roles, error));
    DC_TRY(dc_times_settle(roles, error));
    DC_TRY(dc_report_table(roles, work->taker->sink, error));
    DC_TRY(dc_arrays_orient(roles, error));
    DC_TRY(dc_ids_settle(&work->ids, roles));
    dc_id_check_start(&work->check, roles);
    dc_id_check_want(&work->check);
    table->wants_row_numbers = table->input->options->number_rows;
    /* Every slice must come to the same conclusions from the first rows. */
    work->is_trial =
        work->taker->part.slice > 0 || (work->taker->part.slice_count > 1 && work->check.is_on);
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
    input->fit = dc_taker_fit;
    input->ask = dc_taker_answer;
    input->taker = taker;
}
