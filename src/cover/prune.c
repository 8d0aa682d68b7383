#include "cover/prune.h"

#include "base/binary_search.h"
#include "base/memory.h"
#include "cover/sets/set_system.h"
#include "cover/sweep.h"

/* The ends of the centers' spans cut the curves into pieces; piece i starts at cut i. */
struct overlay {
    struct dc_place *ends; /* from and to of one span after another */
    size_t end_count, end_capacity;
    size_t *first_end; /* of each center, and last their number */
    struct dc_place *cuts;
    struct dc_ranges ranges;
    struct dc_set_system pieces; /* of each center */
};

static enum dc_status list_ends(struct overlay *overlay, struct dc_sweep *sweep,
                                const struct dc_curves *centers, const struct dc_monitor *monitor,
                                struct dc_error *error)
{
    overlay->first_end = dc_alloc_zero(centers->count + 1, sizeof *overlay->first_end);
    if (!overlay->first_end)
        return DC_FAIL_MEMORY(error);
    for (size_t center = 0; center < centers->count; center++) {
        DC_TRY(dc_monitor_check(monitor, error));
        if (!dc_sweep_curve(sweep, dc_curves_points(centers, center),
                            dc_curves_size(centers, center)) ||
            !DC_RESERVE(overlay->ends, overlay->end_capacity,
                        overlay->end_count + 2 * sweep->count))
            return DC_FAIL_MEMORY(error);
        struct dc_span span;
        for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);) {
            overlay->ends[overlay->end_count++] = span.from;
            overlay->ends[overlay->end_count++] = span.to;
        }
        overlay->first_end[center + 1] = overlay->end_count;
    }
    return DC_OK;
}

/* The first cut that is not before an end. */
static uint32_t cut_at(const struct overlay *overlay, size_t end)
{
    size_t cut;
    DC_BISECT(cut, overlay->end_count, dc_place_before(overlay->cuts[cut], overlay->ends[end]));
    return (uint32_t)cut;
}

static bool find_needed(struct overlay *overlay, size_t count, size_t given_count, bool *needed)
{
    struct dc_ranges *ranges = &overlay->ranges;
    overlay->cuts = dc_alloc_copy(overlay->ends, overlay->end_count, sizeof *overlay->cuts);
    if (!overlay->cuts || overlay->end_count > UINT32_MAX ||
        !DC_RESERVE(ranges->items, ranges->capacity, overlay->end_count / 2))
        return false;
    qsort(overlay->cuts, overlay->end_count, sizeof *overlay->cuts, dc_compare_places);
    for (size_t center = 0; center < count; center++) {
        ranges->count = 0;
        for (size_t end = overlay->first_end[center]; end < overlay->first_end[center + 1];
             end += 2)
            dc_ranges_push(ranges, cut_at(overlay, end), cut_at(overlay, end + 1));
        if (!dc_sets_add(&overlay->pieces, dc_ranges_set(ranges)))
            return false;
    }
    return dc_sets_prune(&overlay->pieces, given_count, overlay->end_count, needed);
}

static bool keep_needed(struct overlay *overlay, size_t given_count, struct dc_curves *centers)
{
    struct dc_curves kept = {.dim = centers->dim};
    bool *needed = dc_alloc(centers->count, sizeof *needed);
    bool ok = needed && find_needed(overlay, centers->count, given_count, needed);
    for (size_t center = 0; ok && center < centers->count; center++)
        ok = !needed[center] || dc_curves_add_from(&kept, centers, center);
    free(needed);
    dc_curves_free(centers);
    *centers = kept;
    return ok;
}

enum dc_status dc_drop_redundant(const struct dc_box_tree *index,
                                 const struct dc_cover_options *options,
                                 const struct dc_monitor *monitor, struct dc_curves *centers,
                                 struct dc_error *error)
{
    size_t given_count = options->given ? options->given->count : 0;
    if (centers->count == given_count)
        return DC_OK;
    struct overlay overlay = {0};
    struct dc_sweep sweep = {.index = index, .radius = dc_match_radius(options)};
    enum dc_status status = list_ends(&overlay, &sweep, centers, monitor, error);
    if (status == DC_OK && !keep_needed(&overlay, given_count, centers))
        status = DC_FAIL_MEMORY(error);
    dc_sweep_free(&sweep);
    free(overlay.ends);
    free(overlay.first_end);
    free(overlay.cuts);
    free(overlay.ranges.items);
    dc_sets_free(&overlay.pieces);
    return status;
}
