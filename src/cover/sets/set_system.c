#include "cover/sets/set_system.h"

#include "base/memory.h"

#include <string.h>

bool dc_runs_set(struct dc_runs *runs, struct dc_row row)
{
    if (!DC_RESERVE(runs->items, runs->capacity, row.count))
        return false;
    if (row.count > 0)
        memcpy(runs->items, row.runs, row.count * sizeof *row.runs);
    runs->count = row.count;
    return true;
}

bool dc_table_add(struct dc_table *table, struct dc_row row)
{
    size_t used = table->row_count ? table->first_run[table->row_count] : 0;
    if (!DC_RESERVE(table->first_run, table->first_capacity, table->row_count + 2) ||
        !DC_RESERVE(table->runs, table->run_capacity, used + row.count))
        return false;
    if (row.count > 0)
        memcpy(table->runs + used, row.runs, row.count * sizeof *row.runs);
    table->first_run[table->row_count++] = used;
    table->first_run[table->row_count] = used + row.count;
    return true;
}

bool dc_row_subtract(struct dc_row row, struct dc_row other, struct dc_runs *rest)
{
    if (!DC_RESERVE(rest->items, rest->capacity, row.count + other.count))
        return false;
    rest->count = 0;
    for (size_t i = 0, j = 0; i < row.count; i++) {
        uint32_t at = row.runs[i].begin, end = row.runs[i].end;
        for (; j < other.count && other.runs[j].begin < end; j++) {
            dc_runs_push(rest, at, other.runs[j].begin);
            at = DC_MAX(at, other.runs[j].end);
            if (at > end)
                break;
        }
        dc_runs_push(rest, at, end);
    }
    return true;
}

bool dc_row_contains(struct dc_row outer, struct dc_row inner)
{
    for (size_t i = 0, o = 0; i < inner.count; i++) {
        while (o < outer.count && outer.runs[o].end < inner.runs[i].end)
            o++;
        if (o == outer.count || outer.runs[o].begin > inner.runs[i].begin)
            return false;
    }
    return true;
}

static void count_row(struct dc_row row, int32_t *depth, int32_t change)
{
    for (size_t i = 0; i < row.count; i++)
        for (uint32_t element = row.runs[i].begin; element < row.runs[i].end; element++)
            depth[element] += change;
}

static bool is_needed(struct dc_row row, const int32_t *depth)
{
    for (size_t i = 0; i < row.count; i++)
        for (uint32_t element = row.runs[i].begin; element < row.runs[i].end; element++)
            if (depth[element] == 1)
                return true;
    return false;
}

bool dc_table_prune(const struct dc_table *table, size_t fixed_count, size_t element_count,
                    bool *keep)
{
    int32_t *depth = dc_alloc_zero(element_count, sizeof *depth);
    if (!depth)
        return false;
    for (size_t row = 0; row < table->row_count; row++)
        count_row(dc_table_row(table, row), depth, 1);
    for (size_t row = table->row_count; row-- > 0;) {
        keep[row] = row < fixed_count || is_needed(dc_table_row(table, row), depth);
        if (!keep[row])
            count_row(dc_table_row(table, row), depth, -1);
    }
    free(depth);
    return true;
}

void dc_table_free(struct dc_table *table)
{
    free(table->first_run);
    free(table->runs);
    *table = (struct dc_table){0};
}
