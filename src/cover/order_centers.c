#include "cover/order_centers.h"

#include "base/memory.h"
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
    struct cut *cuts;
    size_t *first_cut; /* of each curve */
    size_t curve_count;
    struct parts *parts; /* of each subtrajectory, by center and then in order */
    size_t *first_parts; /* of each center */
    bool *covered;
    double total_length;
    bool by_steps; /* no curve has any length, so shares count steps between points instead */
};

static int compare_cuts(const void *left, const void *right)
{
    const struct cut *a = left, *b = right;
    return DC_ORDER(a->position, b->position);
}

static int compare_subtrajectories(const void *left, const void *right)
{
    const struct dc_subtrajectory *a = left, *b = right;
    if (a->from != b->from)
        return DC_ORDER(a->from, b->from);
    return a->center != b->center ? DC_ORDER(a->center, b->center) : DC_ORDER(a->to, b->to);
}

static void sort_by_from(struct dc_subtrajectory *subtrajectories, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && subtrajectories[end].curve == subtrajectories[first].curve)
            end++;
        qsort(subtrajectories + first, end - first, sizeof *subtrajectories,
              compare_subtrajectories);
    }
}

/* A curve of one point gets a part from 0 to 1, which every subtrajectory on it covers. */
static struct cut end_cut(const struct dc_subtrajectory *subtrajectory,
                          const struct dc_extent *curves)
{
    return (struct cut){curves[subtrajectory->curve].point_count > 1 ? subtrajectory->to : 1,
                        subtrajectory->to_length};
}

static void cut_curves(struct ordering *ordering, const struct dc_subtrajectory *subtrajectories,
                       size_t count, const struct dc_extent *curves)
{
    size_t used = 0, next = 0;
    for (size_t curve = 0; curve < ordering->curve_count; curve++) {
        struct cut *cuts = ordering->cuts + used;
        size_t made = 0, distinct = 1;
        cuts[made++] = (struct cut){0, 0};
        cuts[made++] =
            (struct cut){fmax(1, (double)curves[curve].point_count - 1), curves[curve].length};
        for (; next < count && subtrajectories[next].curve == curve; next++) {
            cuts[made++] =
                (struct cut){subtrajectories[next].from, subtrajectories[next].from_length};
            cuts[made++] = end_cut(&subtrajectories[next], curves);
        }
        qsort(cuts, made, sizeof *cuts, compare_cuts);
        for (size_t i = 1; i < made; i++)
            if (cuts[i].position > cuts[distinct - 1].position)
                cuts[distinct++] = cuts[i];
        ordering->first_cut[curve] = used;
        used += distinct;
        ordering->total_length += curves[curve].length;
    }
    ordering->first_cut[ordering->curve_count] = used;
    ordering->by_steps = ordering->total_length == 0;
    for (size_t curve = 0; curve < ordering->curve_count && ordering->by_steps; curve++)
        ordering->total_length += ordering->cuts[ordering->first_cut[curve + 1] - 1].position;
}

static size_t find_cut(const struct ordering *ordering, size_t curve, struct cut cut)
{
    const size_t *first = ordering->first_cut + curve;
    const struct cut *found =
        bsearch(&cut, ordering->cuts + first[0], first[1] - first[0], sizeof cut, compare_cuts);
    return (size_t)(found - ordering->cuts);
}

static void group_by_center(struct ordering *ordering,
                            const struct dc_subtrajectory *subtrajectories, size_t count,
                            size_t center_count, const struct dc_extent *curves)
{
    for (size_t i = 0; i < count; i++)
        ordering->first_parts[subtrajectories[i].center]++;
    dc_counts_to_ends(ordering->first_parts, center_count);
    for (size_t i = count; i-- > 0;) {
        const struct dc_subtrajectory *subtrajectory = &subtrajectories[i];
        ordering->parts[--ordering->first_parts[subtrajectory->center]] = (struct parts){
            find_cut(ordering, subtrajectory->curve, (struct cut){subtrajectory->from, 0}),
            find_cut(ordering, subtrajectory->curve, end_cut(subtrajectory, curves))};
    }
}

enum measure {
    ALL_LENGTH,
    NEW_SIZE,
    TAKE
};

static double measure(struct ordering *ordering, size_t center, enum measure what)
{
    double sum = 0;
    size_t part = 0;
    for (size_t i = ordering->first_parts[center]; i < ordering->first_parts[center + 1]; i++) {
        for (part = DC_MAX(part, ordering->parts[i].first); part < ordering->parts[i].end; part++) {
            const struct cut *cut = ordering->cuts + part;
            if (what != ALL_LENGTH && ordering->covered[part])
                continue;
            sum += what != ALL_LENGTH && ordering->by_steps
                       ? cut[1].position - cut[0].position
                       : fmax(0, cut[1].length - cut[0].length);
            if (what == TAKE)
                ordering->covered[part] = true;
        }
    }
    return sum;
}

static double gain_of(void *ordering, size_t center)
{
    return measure(ordering, center, NEW_SIZE);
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
        ok = dc_greedy_push(&greedy, center, gain_of(ordering, center));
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
        covered += measure(ordering, center, TAKE);
        order->covered_share = fmin(covered / ordering->total_length, nextafter(1, 0));
        order->centers[order->center_count++] = (struct dc_ordered_center){
            (uint32_t)center, measure(ordering, center, ALL_LENGTH), order->covered_share};
        numbers[center] = (uint32_t)order->center_count;
    }
    free(greedy.heap);
    return ok;
}

static bool list_gaps(const struct ordering *ordering, const struct dc_extent *curves,
                      struct dc_center_order *order)
{
    size_t capacity = 0;
    for (size_t curve = 0; curve < ordering->curve_count; curve++) {
        size_t last = ordering->first_cut[curve + 1] - 1;
        for (size_t first = ordering->first_cut[curve], end = 0; first < last; first = end + 1) {
            for (end = first; end < last && !ordering->covered[end];)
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

static size_t renumber(struct dc_subtrajectory *subtrajectories, size_t count,
                       const uint32_t *numbers)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t number = numbers[subtrajectories[i].center];
        if (number != 0) {
            subtrajectories[kept] = subtrajectories[i];
            subtrajectories[kept++].center = number - 1;
        }
    }
    sort_by_from(subtrajectories, kept);
    return kept;
}

enum dc_status dc_order_centers(struct dc_subtrajectory *subtrajectories,
                                size_t *subtrajectory_count, size_t center_count,
                                const struct dc_extent *curves, size_t curve_count,
                                const struct dc_cover_options *options,
                                struct dc_center_order *order, struct dc_error *error)
{
    size_t count = *subtrajectory_count, cut_count = 2 * (count + curve_count);
    struct ordering ordering = {
        .cuts = dc_alloc(cut_count, sizeof *ordering.cuts),
        .first_cut = dc_alloc(curve_count + 1, sizeof *ordering.first_cut),
        .curve_count = curve_count,
        .parts = dc_alloc(count, sizeof *ordering.parts),
        .first_parts = dc_alloc_zero(center_count + 1, sizeof *ordering.first_parts),
        .covered = dc_alloc_zero(cut_count, sizeof *ordering.covered),
    };
    uint32_t *numbers = dc_alloc_zero(center_count, sizeof *numbers);
    *order = (struct dc_center_order){.centers = dc_alloc(center_count, sizeof *order->centers)};
    bool ok = ordering.cuts && ordering.first_cut && ordering.parts && ordering.first_parts &&
              ordering.covered && numbers && order->centers;
    if (ok) {
        sort_by_from(subtrajectories, count);
        cut_curves(&ordering, subtrajectories, count, curves);
        group_by_center(&ordering, subtrajectories, count, center_count, curves);
        ok = order_centers(&ordering, center_count, options, order, numbers) &&
             list_gaps(&ordering, curves, order);
    }
    if (ok)
        *subtrajectory_count = renumber(subtrajectories, count, numbers);
    free(ordering.cuts);
    free(ordering.first_cut);
    free(ordering.parts);
    free(ordering.first_parts);
    free(ordering.covered);
    free(numbers);
    return ok ? DC_OK : DC_FAIL_MEMORY(error);
}

void dc_center_order_free(struct dc_center_order *order)
{
    free(order->centers);
    free(order->gaps);
    *order = (struct dc_center_order){0};
}
