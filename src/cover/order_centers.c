#include "cover/order_centers.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/radix_sort.h"
#include "cover/sets/lazy_greedy.h"

#include <math.h>

/* The ends of all subtrajectories cut the curves into parts, each of which a center covers wholly
 * or not at all. A part has the number of the cut before it. */
struct cut {
    double position, length;
};

struct parts {
    size_t first, end;
};

struct ordering {
    struct dc_subtrajectory *subtrajectories;
    size_t *first_subtrajectory; /* of each curve */
    const struct dc_extent *curves;
    size_t curve_count;
    struct cut *cuts;    /* a curve has room for its ends and its subtrajectories' */
    size_t *cut_counts;  /* of each curve */
    double *sizes;       /* of each part; COVERED once it is */
    struct parts *parts; /* of each subtrajectory, by center and then in order */
    size_t *first_parts; /* of each center */
    size_t *places;      /* of each subtrajectory in `parts` */
    double *center_sizes;
    double total_size;
    bool by_steps; /* no curve has any length, so sizes count steps between points instead */
};

#define COVERED (-1.0)

/* The parts of a center lie far apart in memory. */
enum {
    PARTS_AHEAD = 16
};

static size_t first_cut(const struct ordering *ordering, size_t curve)
{
    return 2 * (ordering->first_subtrajectory[curve] + curve);
}

/* Ends 0 and 1 are those of the curve, and the others those of its subtrajectories. A curve of one
 * point gets a part from 0 to 1, which every subtrajectory on it covers. */
static struct cut cut_at_end(const struct ordering *ordering, size_t curve, size_t end)
{
    struct dc_extent extent = ordering->curves[curve];
    if (end < 2)
        return end == 0 ? (struct cut){0, 0}
                        : (struct cut){fmax(1, (double)extent.point_count - 1), extent.length};
    const struct dc_subtrajectory *piece =
        ordering->subtrajectories + ordering->first_subtrajectory[curve] + end / 2 - 1;
    return end % 2 == 0 ? (struct cut){piece->from, piece->from_length}
                        : (struct cut){extent.point_count > 1 ? piece->to : 1, piece->to_length};
}

static enum dc_status cut_curve(void *context, size_t curve, int thread, struct dc_error *error)
{
    (void)thread;
    const struct ordering *ordering = context;
    size_t first = first_cut(ordering, curve), count = first_cut(ordering, curve + 1) - first;
    struct dc_keyed *ends = dc_alloc(2 * count, sizeof *ends);
    if (!ends)
        return DC_FAIL_MEMORY(error);
    for (size_t end = 0; end < count; end++)
        ends[end] = (struct dc_keyed){dc_key_of(cut_at_end(ordering, curve, end).position), end};
    dc_sort_keyed(ends, ends + count, count);
    struct cut *cuts = ordering->cuts;
    const size_t *places = ordering->places + ordering->first_subtrajectory[curve];
    size_t last = first;
    cuts[first] = cut_at_end(ordering, curve, 0);
    for (size_t i = 0; i < count; i++) {
        size_t end = ends[i].value;
        struct cut cut = cut_at_end(ordering, curve, end);
        if (cut.position > cuts[last].position) {
            ordering->sizes[last] = ordering->by_steps ? cut.position - cuts[last].position
                                                       : fmax(0, cut.length - cuts[last].length);
            cuts[++last] = cut;
        }
        if (end >= 2) {
            struct parts *parts = &ordering->parts[places[end / 2 - 1]];
            *(end % 2 == 0 ? &parts->first : &parts->end) = last;
        }
    }
    ordering->cut_counts[curve] = last + 1 - first;
    free(ends);
    return DC_OK;
}

static void count_subtrajectories(struct ordering *ordering, size_t count, size_t center_count)
{
    const struct dc_subtrajectory *subtrajectories = ordering->subtrajectories;
    for (size_t i = 0; i < count; i++) {
        ordering->first_parts[subtrajectories[i].center]++;
        ordering->first_subtrajectory[subtrajectories[i].curve + 1]++;
    }
    dc_counts_to_ends(ordering->first_parts, center_count);
    dc_counts_to_ends(ordering->first_subtrajectory, ordering->curve_count);
    for (size_t i = count; i-- > 0;)
        ordering->places[i] = --ordering->first_parts[subtrajectories[i].center];
    for (size_t curve = 0; curve < ordering->curve_count; curve++)
        ordering->total_size += ordering->curves[curve].length;
    ordering->by_steps = ordering->total_size == 0;
    for (size_t curve = 0; curve < ordering->curve_count && ordering->by_steps; curve++)
        ordering->total_size += cut_at_end(ordering, curve, 1).position;
}

/* The size of what the center adds. */
static double measure(const struct ordering *ordering, size_t center, bool covers)
{
    double sum = 0, *sizes = ordering->sizes;
    size_t part = 0, end = ordering->first_parts[center + 1];
    for (size_t i = ordering->first_parts[center]; i < end; i++) {
        __builtin_prefetch(sizes + ordering->parts[DC_MIN(i + PARTS_AHEAD, end - 1)].first);
        for (part = DC_MAX(part, ordering->parts[i].first); part < ordering->parts[i].end; part++) {
            sum += DC_MAX(sizes[part], 0);
            if (covers)
                sizes[part] = COVERED;
        }
    }
    return sum;
}

static double gain_of(void *ordering, size_t center)
{
    return measure(ordering, center, false);
}

static enum dc_status measure_whole(void *context, size_t center, int thread,
                                    struct dc_error *error)
{
    (void)thread, (void)error;
    const struct ordering *ordering = context;
    ordering->center_sizes[center] = measure(ordering, center, false);
    return DC_OK;
}

/* Sets numbers[center] to its place plus 1, leaving 0 for a dropped one. */
static bool order_centers(struct ordering *ordering, size_t center_count,
                          const struct dc_cover_options *options, struct dc_center_order *order,
                          uint32_t *numbers)
{
    struct dc_greedy greedy = {0};
    size_t given_count = options->given ? options->given->count : 0;
    bool ok = true;
    for (size_t center = 0; center < center_count && ok; center++)
        ok = dc_greedy_push(&greedy, center, ordering->center_sizes[center]);
    double covered = 0;
    /* Last come those that add no length; a buoy at rest may still need them. */
    for (size_t leftover = 0; ok && leftover < center_count;) {
        struct dc_heap_entry next;
        if (!dc_greedy_next(&greedy, gain_of, ordering, &next))
            next.candidate = leftover++;
        size_t center = next.candidate;
        bool enough = options->coverage < 1 && order->covered_share >= options->coverage;
        if (numbers[center] != 0 || (enough && center >= given_count))
            continue;
        covered += measure(ordering, center, true);
        order->covered_share = fmin(covered / ordering->total_size, nextafter(1, 0));
        order->centers[order->center_count++] = (struct dc_ordered_center){
            (uint32_t)center, ordering->by_steps ? 0 : ordering->center_sizes[center],
            order->covered_share};
        numbers[center] = (uint32_t)order->center_count;
    }
    free(greedy.heap);
    return ok;
}

static bool list_gaps(const struct ordering *ordering, struct dc_center_order *order)
{
    const struct dc_extent *curves = ordering->curves;
    size_t capacity = 0;
    for (size_t curve = 0; curve < ordering->curve_count; curve++) {
        size_t last = first_cut(ordering, curve) + ordering->cut_counts[curve] - 1;
        for (size_t first = first_cut(ordering, curve), end = 0; first < last; first = end + 1) {
            for (end = first; end < last && ordering->sizes[end] != COVERED;)
                end++;
            if (end == first)
                continue;
            if (!DC_RESERVE(order->gaps, capacity, order->gap_count + 1))
                return false;
            struct cut from = ordering->cuts[first], to = ordering->cuts[end];
            order->gaps[order->gap_count++] = (struct dc_gap){
                (uint32_t)curve, from.position, curves[curve].point_count > 1 ? to.position : 0,
                fmax(0, to.length - from.length)};
        }
    }
    if (order->gap_count == 0) {
        order->covered_share = 1;
        if (order->center_count > 0)
            order->centers[order->center_count - 1].cumulative_share = 1;
    }
    return true;
}

static int compare_subtrajectories(const void *left, const void *right)
{
    const struct dc_subtrajectory *a = left, *b = right;
    if (a->from != b->from)
        return DC_ORDER(a->from, b->from);
    return a->center != b->center ? DC_ORDER(a->center, b->center) : DC_ORDER(a->to, b->to);
}

static enum dc_status sort_curve(void *context, size_t curve, int thread, struct dc_error *error)
{
    (void)thread, (void)error;
    const struct ordering *ordering = context;
    const size_t *first = ordering->first_subtrajectory + curve;
    if (first[1] > first[0])
        qsort(ordering->subtrajectories + first[0], first[1] - first[0],
              sizeof *ordering->subtrajectories, compare_subtrajectories);
    return DC_OK;
}

static enum dc_status order_all(struct ordering *ordering, size_t *count, size_t center_count,
                                const struct dc_cover_options *options, uint32_t *numbers,
                                struct dc_center_order *order, struct dc_error *error)
{
    struct dc_loop loop = {.threads = options->threads};
    count_subtrajectories(ordering, *count, center_count);
    DC_TRY(dc_parallel_for(loop, ordering->curve_count, cut_curve, ordering, error));
    DC_TRY(dc_parallel_for(loop, center_count, measure_whole, ordering, error));
    if (!order_centers(ordering, center_count, options, order, numbers) ||
        !list_gaps(ordering, order))
        return DC_FAIL_MEMORY(error);
    struct dc_subtrajectory *subtrajectories = ordering->subtrajectories;
    /* Those of a dropped center get the number -1. */
    for (size_t i = 0; i < *count; i++)
        subtrajectories[i].center = numbers[subtrajectories[i].center] - 1;
    DC_TRY(dc_parallel_for(loop, ordering->curve_count, sort_curve, ordering, error));
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++)
        if (subtrajectories[i].center != UINT32_MAX)
            subtrajectories[kept++] = subtrajectories[i];
    *count = kept;
    return DC_OK;
}

enum dc_status dc_order_centers(struct dc_subtrajectory *subtrajectories,
                                size_t *subtrajectory_count, size_t center_count,
                                const struct dc_extent *curves, size_t curve_count,
                                const struct dc_cover_options *options,
                                struct dc_center_order *order, struct dc_error *error)
{
    size_t count = *subtrajectory_count, cut_count = 2 * (count + curve_count);
    struct ordering ordering = {
        .subtrajectories = subtrajectories,
        .first_subtrajectory = dc_alloc_zero(curve_count + 1, sizeof(size_t)),
        .curves = curves,
        .curve_count = curve_count,
        .cuts = dc_alloc(cut_count, sizeof *ordering.cuts),
        .cut_counts = dc_alloc(curve_count, sizeof *ordering.cut_counts),
        .sizes = dc_alloc(cut_count, sizeof *ordering.sizes),
        .parts = dc_alloc(count, sizeof *ordering.parts),
        .first_parts = dc_alloc_zero(center_count + 1, sizeof *ordering.first_parts),
        .places = dc_alloc(count, sizeof *ordering.places),
        .center_sizes = dc_alloc(center_count, sizeof *ordering.center_sizes),
    };
    uint32_t *numbers = dc_alloc_zero(center_count, sizeof *numbers);
    *order = (struct dc_center_order){.centers = dc_alloc(center_count, sizeof *order->centers)};
    void *arrays[] = {ordering.first_subtrajectory,
                      ordering.cuts,
                      ordering.cut_counts,
                      ordering.sizes,
                      ordering.parts,
                      ordering.first_parts,
                      ordering.places,
                      ordering.center_sizes,
                      numbers};
    bool ok = order->centers != NULL;
    for (size_t i = 0; i < DC_COUNT(arrays); i++)
        ok = ok && arrays[i];
    enum dc_status status =
        ok ? order_all(&ordering, subtrajectory_count, center_count, options, numbers, order, error)
           : DC_FAIL_MEMORY(error);
    for (size_t i = 0; i < DC_COUNT(arrays); i++)
        free(arrays[i]);
    return status;
}

void dc_center_order_free(struct dc_center_order *order)
{
    free(order->centers);
    free(order->gaps);
    *order = (struct dc_center_order){0};
}
