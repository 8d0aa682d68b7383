#include "cover/sets/lower_bound.h"

#include "base/memory.h"
#include "base/radix_sort.h"
#include "cover/sets/lp_dual.h"

#include <string.h>

enum {
    SHELF_ELEMENTS = 32
};

/* Finds the sets of an element without a list for each: a shelf of elements shares one. */
struct shelves {
    size_t *first;
    uint32_t *sets;
};

static uint32_t *count_degrees(const struct dc_table *sets, size_t element_count)
{
    uint32_t *degrees = dc_alloc_zero(element_count + 1, sizeof *degrees);
    if (!degrees)
        return NULL;
    for (size_t run = sets->first_run[0]; run < sets->first_run[sets->row_count]; run++) {
        degrees[sets->runs[run].begin]++;
        degrees[sets->runs[run].end]--;
    }
    for (size_t element = 1; element < element_count; element++)
        degrees[element] += degrees[element - 1];
    return degrees;
}

/* Moves `next` on for each shelf of each run, and files the run's set there if `filed` is given. */
static void shelve(const struct dc_table *sets, size_t *next, uint32_t *filed)
{
    for (size_t set = 0; set < sets->row_count; set++)
        for (size_t run = sets->first_run[set]; run < sets->first_run[set + 1]; run++)
            for (size_t shelf = sets->runs[run].begin / SHELF_ELEMENTS;
                 shelf * SHELF_ELEMENTS < sets->runs[run].end; shelf++) {
                if (filed)
                    filed[next[shelf]] = (uint32_t)set;
                next[shelf]++;
            }
}

static bool build_shelves(const struct dc_table *sets, size_t element_count,
                          struct shelves *shelves)
{
    size_t count = element_count / SHELF_ELEMENTS + 1;
    size_t *first = shelves->first = dc_alloc_zero(count + 2, sizeof *first);
    if (!first || sets->row_count > UINT32_MAX)
        return false;
    shelve(sets, first + 2, NULL);
    for (size_t shelf = 0; shelf < count; shelf++)
        first[shelf + 2] += first[shelf + 1];
    shelves->sets = dc_alloc(first[count + 1], sizeof *shelves->sets);
    if (shelves->sets)
        shelve(sets, first + 1, shelves->sets);
    return shelves->sets != NULL;
}

/* Blocks all elements of the set, if it holds this one. */
static void block_if_held(const struct dc_table *sets, size_t set, size_t element, bool *blocked)
{
    const struct dc_run *first = sets->runs + sets->first_run[set];
    const struct dc_run *end = sets->runs + sets->first_run[set + 1], *run = first;
    while (run < end && run->end <= element)
        run++;
    if (run == end || run->begin > element)
        return;
    for (run = first; run < end; run++)
        memset(blocked + run->begin, true, (run->end - run->begin) * sizeof *blocked);
}

/* The rarest elements first, since they block the fewest others. */
static bool count_independent(const struct dc_table *sets, size_t count, const uint32_t *degrees,
                              size_t *independent)
{
    struct shelves shelves = {0};
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    bool *blocked = dc_alloc_zero(count, sizeof *blocked);
    bool ok = order && blocked && build_shelves(sets, count, &shelves);
    for (size_t element = 0; ok && element < count; element++)
        order[element] = (struct dc_keyed){degrees[element], element};
    if (ok)
        dc_sort_keyed(order, order + count, count);
    for (size_t i = 0; ok && i < count; i++) {
        size_t element = order[i].value, shelf = element / SHELF_ELEMENTS;
        if (blocked[element] || degrees[element] == 0)
            continue;
        ++*independent;
        for (size_t at = shelves.first[shelf]; at < shelves.first[shelf + 1]; at++)
            block_if_held(sets, shelves.sets[at], element, blocked);
    }
    free(shelves.first);
    free(shelves.sets);
    free(order);
    free(blocked);
    return ok;
}

enum dc_status dc_bound_cover(const struct dc_table *sets, size_t element_count,
                              const struct dc_monitor *monitor, struct dc_bounds *bounds,
                              struct dc_error *error)
{
    *bounds = (struct dc_bounds){0};
    if (sets->row_count == 0)
        return DC_OK;
    uint32_t *degrees = count_degrees(sets, element_count);
    if (!degrees || !count_independent(sets, element_count, degrees, &bounds->independent)) {
        free(degrees);
        return DC_FAIL_MEMORY(error);
    }
    enum dc_status status =
        dc_dual_bound(sets, element_count, degrees, monitor, &bounds->dual, error);
    free(degrees);
    DC_TRY(status);
    bounds->dual = DC_MAX(bounds->dual, bounds->independent);
    dc_monitor_note(monitor, DC_NOTE_INFO,
                    "lower bounds: %zu from a greedy independent set, %zu from the dual",
                    bounds->independent, bounds->dual);
    return DC_OK;
}
