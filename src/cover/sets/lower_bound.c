#include "cover/sets/lower_bound.h"

#include "base/memory.h"
#include "base/radix_sort.h"
#include "cover/sets/lp_dual.h"
#include "cover/sets/set_index.h"

#include <string.h>

static uint32_t *count_degrees(const struct dc_set_system *sets, size_t element_count)
{
    uint32_t *degrees = dc_alloc_zero(element_count + 1, sizeof *degrees);
    if (!degrees)
        return NULL;
    for (size_t range = sets->first_range[0]; range < sets->first_range[sets->set_count]; range++) {
        degrees[sets->ranges[range].begin]++;
        degrees[sets->ranges[range].end]--;
    }
    for (size_t element = 1; element < element_count; element++)
        degrees[element] += degrees[element - 1];
    return degrees;
}

static void exclude(struct dc_set set, bool *excluded)
{
    for (const struct dc_range *range = set.ranges; range < set.ranges + set.count; range++)
        memset(excluded + range->begin, true, (range->end - range->begin) * sizeof *excluded);
}

/* The rarest elements first, since they exclude the fewest others. */
static enum dc_status count_independent(const struct dc_set_system *sets, size_t count,
                                        const uint32_t *degrees, size_t *independent)
{
    if (sets->set_count > DC_MOST_INDEXED_SETS)
        return DC_OK;
    struct dc_set_index index = {0};
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    bool *excluded = dc_alloc_zero(count, sizeof *excluded);
    enum dc_status status = DC_ALLOCATED(order && excluded);
    DC_THEN(status, dc_set_index_build(&index, sets, count));
    for (size_t element = 0; status == DC_OK && element < count; element++)
        order[element] = (struct dc_keyed){degrees[element], element};
    if (status == DC_OK)
        dc_sort_keyed(order, order + count, count);
    for (size_t i = 0; status == DC_OK && i < count; i++) {
        size_t element = order[i].value, bucket = element / DC_BUCKET;
        if (excluded[element] || degrees[element] == 0)
            continue;
        ++*independent;
        for (size_t at = index.first_entry[bucket]; at < index.first_entry[bucket + 1]; at++)
            if (dc_set_entry_holds(index.entries[at], element))
                exclude(dc_sets_get(sets, index.entries[at].set), excluded);
    }
    dc_set_index_free(&index);
    free(order);
    free(excluded);
    return status;
}

enum dc_status dc_bound_cover(const struct dc_set_system *sets, size_t element_count,
                              const struct dc_monitor *monitor, struct dc_bounds *bounds,
                              struct dc_error *error)
{
    *bounds = (struct dc_bounds){0};
    if (sets->set_count == 0)
        return DC_OK;
    uint32_t *degrees = count_degrees(sets, element_count);
    if (!degrees ||
        count_independent(sets, element_count, degrees, &bounds->independent) != DC_OK) {
        free(degrees);
        return DC_ERROR_MEMORY;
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
