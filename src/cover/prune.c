#include "cover/prune.h"

#include "base/binary_search.h"
#include "base/memory.h"
#include "base/quantile.h"
#include "cover/sets/set_system.h"
#include "cover/sweep.h"

/* The ends of the centers' spans cut the curves into pieces; piece i starts at cut i. */
struct overlay {
    struct dc_place *ends; /* from and to of one span after another */
    size_t end_count, end_capacity;
    size_t *first_end; /* of each center, and last their number */
    double *cuts;      /* the shares of the ends, sorted on each edge */
    size_t *first_cut; /* of each edge */
    size_t edge_count;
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

static bool sort_cuts(struct overlay *overlay)
{
    size_t *first = overlay->first_cut = dc_alloc_zero(overlay->edge_count + 1, sizeof *first);
    overlay->cuts = dc_alloc(overlay->end_count, sizeof *overlay->cuts);
    if (!first || !overlay->cuts)
        return false;
    for (size_t end = 0; end < overlay->end_count; end++)
        first[overlay->ends[end].edge]++;
    dc_counts_to_ends(first, overlay->edge_count);
    for (size_t end = 0; end < overlay->end_count; end++)
        overlay->cuts[--first[overlay->ends[end].edge]] = overlay->ends[end].share;
    for (size_t edge = 0; edge < overlay->edge_count; edge++)
        dc_sort_doubles(overlay->cuts + first[edge], first[edge + 1] - first[edge]);
    return true;
}

/* The first cut that is not before an end. */
static uint32_t cut_at(const struct overlay *overlay, size_t end)
{
    struct dc_place place = overlay->ends[end];
    const size_t *first = overlay->first_cut + place.edge;
    size_t cut;
    DC_BISECT(cut, first[1] - first[0], overlay->cuts[first[0] + cut] < place.share);
    return (uint32_t)(first[0] + cut);
}

static bool find_needed(struct overlay *overlay, size_t count, size_t given_count, bool *needed)
{
    struct dc_ranges *ranges = &overlay->ranges;
    if (overlay->end_count > UINT32_MAX || !sort_cuts(overlay) ||
        !DC_RESERVE(ranges->items, ranges->capacity, overlay->end_count / 2))
        return false;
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
    struct overlay overlay = {.edge_count = dc_curves_vertex_count(index->curves)};
    struct dc_sweep sweep = {.index = index, .radius = dc_match_radius(options)};
    enum dc_status status = list_ends(&overlay, &sweep, centers, monitor, error);
    if (status == DC_OK && !keep_needed(&overlay, given_count, centers))
        status = DC_FAIL_MEMORY(error);
    dc_sweep_free(&sweep);
    free(overlay.ends);
    free(overlay.first_end);
    free(overlay.cuts);
    free(overlay.first_cut);
    free(overlay.ranges.items);
    dc_sets_free(&overlay.pieces);
    return status;
}
