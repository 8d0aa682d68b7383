/* Picks the columns that could be the id, and samples their values together with the fixes. */
#include "ingest/columns/id_check.h"

#include "base/memory.h"
#include "base/random.h"
#include "geo/projection.h"

#include <ctype.h>

/* This is a guess at enough. With all columns the sample then takes 18 MB. */
#define SAMPLE_ROWS 32768

bool dc_id_is_in_doubt(const struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    const struct dc_column *id = roles->of[DC_ROLE_ID].column;
    bool declared =
        id && (id->cf_role[0] || (id->size == 1 && (dc_name_is_sure_id(id->name) ||
                                                    roles->of[DC_ROLE_LON].column->ndims > 1)));
    return !declared && !table->is_grid && !table->input->options->id_var &&
           (!table->is_ragged || (id && id->reach == DC_EACH_ROW));
}

bool dc_column_may_be_id(const struct dc_roles *roles, const struct dc_column *column)
{
    return column->reach == DC_EACH_ROW && !column->borrowed && !column->is_structure &&
           (column == roles->of[DC_ROLE_ID].column || !dc_roles_use(roles, column));
}

void dc_id_check_start(struct dc_id_check *check, const struct dc_roles *roles)
{
    const struct dc_table *table = roles->table;
    const struct dc_column *id = roles->of[DC_ROLE_ID].column;
    /* Beside "drifter_id", an "id" from a database or a data frame may number the rows. */
    bool plain = id && dc_name_priority(DC_ROLE_ID, id->name) == dc_name_priority(DC_ROLE_ID, "id");
    *check = (struct dc_id_check){.is_on = dc_id_is_in_doubt(roles),
                                  .chosen = DC_NO_COLUMN,
                                  .rival = DC_NO_COLUMN,
                                  .last_s = NAN};
    for (struct dc_column *column = table->columns;
         check->is_on && column < table->columns + table->count; column++) {
        bool rival =
            plain && check->rival == DC_NO_COLUMN && strcmp(column->name, id->name) != 0 &&
            dc_name_priority(DC_ROLE_ID, column->name) > dc_name_priority(DC_ROLE_ID, "track");
        bool chosen = id && column == id;
        /* The last two places are kept for the chosen column and its rival. */
        size_t room = DC_ID_CHECK_COLUMNS - (chosen || rival ? 0 : 2);
        if (!column->name[0] || check->column_count >= room || !dc_column_may_be_id(roles, column))
            continue;
        check->chosen = chosen ? check->column_count : check->chosen;
        check->rival = rival ? check->column_count : check->rival;
        check->columns[check->column_count++] = column;
    }
}

void dc_id_check_want(struct dc_id_check *check)
{
    for (size_t i = 0; check->is_on && i < check->column_count; i++)
        check->columns[i]->want |= DC_IF_READABLE | DC_EXACTLY;
}

static uint32_t make_key(const void *bytes, size_t size, bool has_fraction)
{
    return (uint32_t)dc_hash_text(0, bytes, size) << 2 | (has_fraction ? DC_FRACTION_KEY : 0) | 1;
}

static uint32_t key_at(const struct dc_column *column, size_t row)
{
    if (column->numbers) {
        double number = column->numbers[row];
        return isnan(number) ? 0 : make_key(&number, sizeof number, number != floor(number));
    }
    const char *text = column->texts ? column->texts[row].text : "";
    size_t length = column->texts ? column->texts[row].length : 0;
    size_t at = length > 0 && text[0] == '-';
    while (at < length && isdigit((unsigned char)text[at]))
        at++;
    bool has_fraction = at + 1 < length && (text[at] == '.' || text[at] == ',') &&
                        (text[at + 1] != '0' || at + 2 < length);
    return length > 0 ? make_key(text, length, has_fraction) : 0;
}

/* Rows are kept by the hash of their number, so the sample does not follow any period in the
 * table. */
static void halve_sample(struct dc_id_check *check)
{
    size_t kept = 0, width = check->column_count;
    check->mask = 2 * check->mask + 1;
    for (size_t i = 0; i < check->count; i++) {
        if (dc_hash(0, check->rows[i].number) & check->mask)
            continue;
        memmove(check->keys + kept * width, check->keys + i * width, width * sizeof *check->keys);
        check->rows[kept++] = check->rows[i];
    }
    check->count = kept;
}

/* A row that only repeats a fix does not, as in a table with a row for each sensor. */
static bool shows_motion(const struct dc_fix *fix, const struct dc_fix *last)
{
    return dc_fix_is_placed(fix) && !isnan(fix->time_s) &&
           (fix->lat_deg != 0 || fix->lon_deg != 0) && !(fix->flags & DC_FIX_BAD) &&
           fix->drifter != DC_NO_DRIFTER &&
           (fix->time_s != last->time_s || fix->lat_deg != last->lat_deg ||
            fix->lon_deg != last->lon_deg);
}

enum dc_status dc_id_check_add(struct dc_id_check *check, size_t first, size_t count,
                               const struct dc_fix *fixes, const struct dc_fix *month_first)
{
    for (size_t i = 0; check->is_on && i < count; i++) {
        uint64_t number = check->seen++;
        if (!shows_motion(&fixes[i], &check->last))
            continue;
        check->last = fixes[i];
        if (check->count == SAMPLE_ROWS)
            halve_sample(check);
        if (dc_hash(0, number) & check->mask)
            continue;
        DC_TRY(DC_RESERVE(check->rows, check->row_capacity, check->count + 1));
        DC_TRY(
            DC_RESERVE(check->keys, check->key_capacity, (check->count + 1) * check->column_count));
        check->rows[check->count] = (struct dc_sampled_row){.time_s = fixes[i].time_s,
                                                            .month_first_s = month_first[i].time_s,
                                                            .lon_deg = fixes[i].lon_deg,
                                                            .lat_deg = fixes[i].lat_deg,
                                                            .number = number};
        uint32_t *keys = check->keys + check->count++ * check->column_count;
        for (size_t k = 0; k < check->column_count; k++)
            keys[k] = key_at(check->columns[k], first + i);
    }
    return DC_OK;
}

void dc_id_check_times(struct dc_id_check *check, struct dc_roles *roles, size_t first,
                       size_t count, const struct dc_fix *fixes)
{
    for (size_t i = 0; check->is_on && i < count && !(roles->warned & DC_WARN_NO_ID); i++) {
        double time_s = fixes[i].time_s;
        if (isnan(time_s + fixes[i].lon_deg) || fixes[i].flags & DC_FIX_BAD)
            continue;
        check->went_forward |= time_s > check->last_s;
        check->went_back |= time_s < check->last_s;
        roles->row = first + i;
        if ((check->went_forward && check->went_back) || time_s == check->last_s)
            dc_roles_warn(roles, DC_WARN_NO_ID,
                          "times repeat or turn back, but no column is known as an id, so all rows "
                          "are taken as one drifter. If there are several, use --id-var");
        check->last_s = time_s;
    }
}

static int compare_rows(const void *first, const void *second)
{
    const struct dc_sampled_row *a = first, *b = second;
    return a->time_s != b->time_s ? DC_ORDER(a->time_s, b->time_s) : DC_ORDER(a->place, b->place);
}

void dc_id_sample_sort(struct dc_id_check *check, bool month_first)
{
    for (uint32_t i = 0; i < check->count; i++) {
        struct dc_sampled_row *row = &check->rows[i];
        double lon = row->lon_deg * DC_RADIANS_PER_DEGREE;
        double lat = row->lat_deg * DC_RADIANS_PER_DEGREE;
        row->point_km[0] = DC_EQUATOR_RADIUS_KM * cos(lat) * cos(lon);
        row->point_km[1] = DC_EQUATOR_RADIUS_KM * cos(lat) * sin(lon);
        row->point_km[2] = DC_EQUATOR_RADIUS_KM * sin(lat);
        row->time_s = month_first ? row->month_first_s : row->time_s;
        row->place = i;
    }
    qsort(check->rows, check->count, sizeof *check->rows, compare_rows);
}

void dc_id_check_free(struct dc_id_check *check)
{
    free(check->rows);
    free(check->keys);
}
