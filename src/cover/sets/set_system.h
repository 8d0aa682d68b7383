/* A set system: each row is a set of numbered elements, kept as runs. */
#ifndef DC_COVER_SETS_SET_SYSTEM_H
#define DC_COVER_SETS_SET_SYSTEM_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The elements begin .. end - 1. A row's runs are in order, not empty, and do not touch. */
struct dc_run {
    uint32_t begin, end;
};

/* Start from {0}. */
struct dc_runs {
    struct dc_run *items;
    size_t count, capacity;
};

/* A view of one row. */
struct dc_row {
    const struct dc_run *runs;
    size_t count;
};

/* Start from {0}. */
struct dc_table {
    size_t row_count;
    size_t *first_run; /* row_count + 1, once there is a row */
    struct dc_run *runs;
    size_t first_capacity, run_capacity;
};

static inline struct dc_row dc_runs_row(const struct dc_runs *runs)
{
    return (struct dc_row){runs->items, runs->count};
}

/* Adds a run that begins no earlier than the last; the caller has made room. */
static inline void dc_runs_push(struct dc_runs *runs, uint32_t begin, uint32_t end)
{
    if (begin >= end)
        return;
    if (runs->count == 0 || runs->items[runs->count - 1].end < begin)
        runs->items[runs->count++] = (struct dc_run){begin, end};
    else if (runs->items[runs->count - 1].end < end)
        runs->items[runs->count - 1].end = end;
}

static inline struct dc_row dc_table_row(const struct dc_table *table, size_t row)
{
    return (struct dc_row){table->runs + table->first_run[row],
                           table->first_run[row + 1] - table->first_run[row]};
}

/* These return false when there is no memory. */
DC_MUST_CHECK bool dc_runs_set(struct dc_runs *runs, struct dc_row row);
DC_MUST_CHECK bool dc_table_add(struct dc_table *table, struct dc_row row);

/* The elements of `row` that are not in `other`. */
DC_MUST_CHECK bool dc_row_subtract(struct dc_row row, struct dc_row other, struct dc_runs *rest);

bool dc_row_contains(struct dc_row outer, struct dc_row inner);

/* Sets keep[i] for each of the rows, dropping from the last to row `fixed_count` those whose
 * elements all lie in other kept rows. */
DC_MUST_CHECK bool dc_table_prune(const struct dc_table *table, size_t fixed_count,
                                  size_t element_count, bool *keep);

void dc_table_free(struct dc_table *table);

#endif
