/* The drifter of each row. Ids are text, whatever a file or a spreadsheet made of them. */
#include "ingest/columns/roles.h"

#include "base/memory.h"
#include "ingest/files/encoding.h"
#include "time/date_scan.h"

#include <stdio.h>

static size_t count_digits(struct dc_scan *scan)
{
    const char *first = scan->at;
    while (dc_scan_at_digit(scan))
        scan->at++;
    return (size_t)(scan->at - first);
}

/* Undoes what a program did to an id that it took for a number. `spelled` may receive the result.
 * Returns false if digits were lost. */
static bool restore_number(struct dc_cell *id, char spelled[DC_ID_LIMIT_BYTES])
{
    struct dc_scan scan = {id->text, id->text + id->length};
    size_t digits = count_digits(&scan);
    /* A spreadsheet shows six digits, and saves what it shows: 3.00234E+14, 300234000000000. */
    if (dc_scan_done(&scan))
        return digits < 14 || memcmp(scan.at - 8, "00000000", 8) != 0;
    if (digits == 0)
        return true;
    if (dc_cell_among((struct dc_cell){scan.at, id->length - digits}, "|.0|,0|.00|,00|")) {
        id->length = digits;
        return true;
    }
    bool has_fraction = dc_scan_one_of(&scan, ".,") != 0;
    size_t decimals = count_digits(&scan);
    int exponent = 0;
    double value = 0;
    /* Without a fraction or a plus, as in 1E5, it is more likely a name. */
    if (digits != 1 || !dc_scan_one_of(&scan, "Ee") ||
        !(dc_scan_text(&scan, "+") || has_fraction) || dc_scan_digits(&scan, 3, &exponent) == 0 ||
        !dc_cell_number(*id, &value))
        return true;
    /* A few final zeros may just have been left out, and a double holds 15 digits. */
    if (decimals + 3 < (size_t)exponent || exponent > 14)
        return false;
    if (value == floor(value))
        *id =
            (struct dc_cell){spelled, (size_t)snprintf(spelled, DC_ID_LIMIT_BYTES, "%.0f", value)};
    return true;
}

/* Takes a \uhhhh as its unit of UTF-16, if it is beyond ASCII and the control codes. */
static bool scan_escape(struct dc_scan *scan, unsigned char unit[2])
{
    struct dc_scan after = *scan;
    char digits[5] = "";
    if (!dc_scan_text(&after, "\\u"))
        return false;
    for (size_t i = 0; i < 4; i++)
        digits[i] = dc_scan_one_of(&after, "0123456789abcdefABCDEF");
    unsigned long code = strtoul(digits, NULL, 16);
    if (!digits[3] || code < 0xA0)
        return false;
    unit[0] = (unsigned char)(code >> 8);
    unit[1] = (unsigned char)code;
    *scan = after;
    return true;
}

/* ERDDAP escapes letters in its tables that it leaves as they are in its NetCDF files. */
static void unescape(struct dc_cell *id, char spelled[DC_ID_LIMIT_BYTES])
{
    struct dc_scan scan = {id->text, id->text + id->length};
    size_t length = 0;
    if (id->length > DC_ID_LIMIT_BYTES)
        return;
    while (!dc_scan_done(&scan)) {
        unsigned char units[DC_ID_LIMIT_BYTES];
        const char *start = scan.at;
        size_t size = 0;
        size_t used = 0;
        while (scan_escape(&scan, units + size))
            size += 2;
        length +=
            dc_wide_to_utf8((struct dc_encoding){2, true}, units, size, &used, spelled + length);
        /* What is left, such as half a surrogate pair, stays as it is. */
        scan.at = start + used * 3;
        if (used == 0)
            spelled[length++] = *scan.at++;
    }
    *id = (struct dc_cell){spelled, length};
}

/* An id has fewer spellings for "missing" than a number, since a buoy may be called Nan or Inf. */
static bool is_no_id(struct dc_cell cell)
{
    static const char *const spellings[] = {"NaN",  "nan",  "NA",   "N/A",
                                            "#N/A", "<NA>", "NULL", "null"};
    for (size_t i = 0; cell.length <= 4 && i < DC_COUNT(spellings); i++)
        if (strlen(spellings[i]) == cell.length &&
            memcmp(spellings[i], cell.text, cell.length) == 0)
            return true;
    return false;
}

enum dc_status dc_ids_settle(struct dc_ids *ids, struct dc_roles *roles)
{
    /* These attributes name a drifter. "id" names the data set, and "platform_name" often the kind
     * of buoy. */
    static const char *const names[] = {"platform_code",     "drifter_id",  "buoy_id",
                                        "trajectory_id",     "platform_id", "platform_number",
                                        "wmo_platform_code", "wmo_id",      "buoy_name"};
    struct dc_table *table = roles->table;
    const struct dc_column *column = roles->of[DC_ROLE_ID].column;
    *ids = (struct dc_ids){.last_number = NAN, .last_drifter = DC_NO_DRIFTER};
    if (column && !column->by_instance)
        return DC_OK;
    for (size_t i = 0; i < DC_COUNT(names) && table->instance_count <= 1 && !ids->is_named; i++)
        ids->is_named = dc_table_attribute(table, DC_OF_TABLE, names[i], ids->default_id,
                                           sizeof ids->default_id);
    if (!ids->is_named)
        (void)snprintf(ids->default_id, sizeof ids->default_id, "%.255s%s%.255s",
                       table->input->default_id, table->part ? "/" : "",
                       table->part ? table->part : "");
    table->wants_instances = table->methods->align != NULL;
    ids->of_instance = dc_alloc_zero(table->instance_count + 1, sizeof *ids->of_instance);
    return DC_ALLOCATED(ids->of_instance);
}

/* Reads the id of the present row. 7702986.0 and ="7702986" are 7702986, unless the file declares
 * its ids. */
static enum dc_status read_id(struct dc_roles *roles, struct dc_sink *sink, uint32_t *drifter,
                              struct dc_error *error)
{
    const struct dc_column *column = roles->of[DC_ROLE_ID].column;
    struct dc_cell id = dc_roles_cell(roles, column);
    char spelled[DC_ID_LIMIT_BYTES], unescaped[DC_ID_LIMIT_BYTES];
    if (column && column->is_text && !column->cf_role[0]) {
        if (!restore_number(&id, spelled))
            dc_roles_warn(roles, DC_WARN_ROUNDED_ID,
                          "the id %s looks rounded by a spreadsheet, which merges different "
                          "drifters. Use the original file, or import that column as text",
                          DC_CELL_SHOWN(id));
        else if (id.length > 3 && memcmp(id.text, "=\"", 2) == 0 && id.text[id.length - 1] == '"')
            id = (struct dc_cell){id.text + 2, id.length - 3};
        else if (is_no_id(id))
            id.length = 0;
        if (memchr(id.text, '\\', id.length))
            unescape(&id, unescaped);
    }
    return dc_sink_drifter(sink, id.text, id.length, drifter, error);
}

static enum dc_status name_instance(struct dc_ids *ids, struct dc_roles *roles,
                                    struct dc_sink *sink, size_t instance, struct dc_error *error)
{
    uint32_t drifter = DC_NO_DRIFTER;
    DC_TRY(read_id(roles, sink, &drifter, error));
    if (drifter == DC_NO_DRIFTER) {
        char id[sizeof ids->default_id + 24];
        (void)snprintf(id, sizeof id, roles->table->instance_count > 1 ? "%s:%zu" : "%s",
                       ids->default_id, instance);
        DC_TRY(dc_sink_drifter(sink, id, strlen(id), &drifter, error));
    }
    ids->of_instance[instance] = drifter + 1;
    return DC_OK;
}

/* Most rows have the id of the row before. */
static bool repeats_last(struct dc_ids *ids, const struct dc_column *column, size_t row)
{
    if (column->numbers) {
        bool same = column->numbers[row] == ids->last_number;
        ids->last_number = column->numbers[row];
        ids->last_length = 0;
        return same;
    }
    struct dc_cell cell = column->texts[row];
    if (cell.length > 0 && cell.length == ids->last_length &&
        memcmp(cell.text, ids->last_text, cell.length) == 0)
        return true;
    ids->last_number = NAN;
    ids->last_length = cell.length <= sizeof ids->last_text ? cell.length : 0;
    memcpy(ids->last_text, cell.text, ids->last_length);
    return false;
}

enum dc_status dc_ids_read(struct dc_ids *ids, struct dc_roles *roles, struct dc_sink *sink,
                           size_t first, size_t count, struct dc_fix *fixes, struct dc_error *error)
{
    const uint32_t *instances = roles->table->instances, *known = ids->of_instance;
    for (size_t i = 0; known && i < count; i++) {
        uint32_t instance = instances ? instances[first + i] : 0;
        if (known[instance] == 0 && !isnan(fixes[i].lon_deg) &&
            (!instances || instance < roles->table->instance_count)) {
            roles->row = first + i;
            DC_TRY(name_instance(ids, roles, sink, instance, error));
        }
        fixes[i].drifter = known[instance] - 1; /* 0 wraps round to DC_NO_DRIFTER */
    }
    for (size_t i = 0; !known && i < count; i++) {
        roles->row = first + i;
        if (!repeats_last(ids, roles->of[DC_ROLE_ID].column, first + i))
            DC_TRY(read_id(roles, sink, &ids->last_drifter, error));
        fixes[i].drifter = ids->last_drifter;
    }
    return DC_OK;
}
