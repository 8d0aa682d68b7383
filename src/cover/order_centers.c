/* The ends of its subtrajectories cut a curve into parts, each of which a center covers wholly or
 * not at all. Lengths are whole numbers of a small unit, so that their sums are exact, whichever
 * threads and ranks add them. */
#include "cover/order_centers.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"
#include "cover/ranks_map.h"
#include "cover/sets/lazy_greedy.h"
#include "cover/sets/set_system.h"
#include "ranks/comm.h"

#include <math.h>
#include <string.h>

/* The parts that a subtrajectory covers. */
struct range {
    uint32_t center, first, end;
};

/* What is summed for each center, and then for all. */
enum center_sum {
    COVERED,
    ADDED,
    ROWS,
    DRIFTERS,
    CENTER_SUMS
};

enum whole_sum {
    TOTAL,
    GAPS,
    ROW_POINTS,
    GAP_POINTS,
    WHOLE_SUMS
};

struct part {
    double position; /* of its start */
    uint32_t place;  /* the first among the centers that cover it */
};

struct worker {
    struct dc_keyed *ends;
    struct range *ranges;
    struct part *parts;
    uint64_t *sizes; /* of the parts */
    size_t end_capacity, range_capacity, part_capacity, size_capacity, part_count;
    uint64_t *sums;
    size_t *last_records; /* of each center: the last with a subtrajectory, plus 1 */
    char apart[128];      /* keeps the next thread off these cache lines */
};

/* The curves on which the order is found. */
struct sample {
    uint64_t *sizes; /* of all their parts; 0 once a part is covered */
    size_t part_count, capacity;
    struct dc_ranges *covers; /* the parts of each center */
};

struct ordering {
    const struct dc_matches *matches;
    const struct dc_cover_options *options;
    struct dc_loop loop;
    size_t center_count, sum_count;
    bool by_steps; /* no curve has any length, so sizes count steps between points instead */
    double unit, sampled_share;
    struct worker *workers;
    struct sample sample;
    struct dc_center_order *order;
};

struct cut {
    double position, length;
};

/* Ends 0 and 1 are those of the curve, and the others those of its subtrajectories. A curve of one
 * point gets a part from 0 to 1, which every subtrajectory on it covers. */
static struct cut cut_at_end(const struct dc_matched_curve *curve,
                             const struct dc_subtrajectory *pieces, size_t end)
{
    if (end < 2)
        return end == 0 ? (struct cut){0, 0}
                        : (struct cut){fmax(1, (double)curve->point_count - 1), curve->length};
    const struct dc_subtrajectory *piece = pieces + end / 2 - 1;
    return end % 2 == 0 ? (struct cut){piece->from, piece->from_length}
                        : (struct cut){curve->point_count > 1 ? piece->to : 1, piece->to_length};
}

/* Cuts a curve into parts, and fills in the worker's parts, their sizes, and the range of them that
 * each subtrajectory covers. */
static enum dc_status cut_curve(const struct ordering *ordering, struct worker *worker,
                                const struct dc_matched_curve *curve,
                                const struct dc_subtrajectory *pieces)
{
    size_t count = 2 * curve->subtrajectory_count + 2;
    if (count > UINT32_MAX)
        return DC_ERROR_MEMORY;
    DC_TRY(DC_RESERVE(worker->ends, worker->end_capacity, 2 * count));
    DC_TRY(DC_RESERVE(worker->ranges, worker->range_capacity, count));
    DC_TRY(DC_RESERVE(worker->parts, worker->part_capacity, count));
    DC_TRY(DC_RESERVE(worker->sizes, worker->size_capacity, count));
    struct dc_keyed *ends = worker->ends;
    for (size_t end = 0; end < count; end++)
        ends[end] = (struct dc_keyed){dc_key_of(cut_at_end(curve, pieces, end).position), end};
    dc_sort_keyed(ends, ends + count, count);
    uint32_t last = 0;
    int64_t reached = 0;
    worker->parts[0] = (struct part){0, DC_DROPPED};
    for (size_t i = 0; i < count; i++) {
        size_t end = ends[i].value;
        struct cut cut = cut_at_end(curve, pieces, end);
        if (cut.position > worker->parts[last].position) {
            int64_t size =
                (int64_t)((ordering->by_steps ? cut.position : cut.length) / ordering->unit);
            worker->sizes[last] = (uint64_t)DC_MAX(size - reached, 0);
            reached = DC_MAX(reached, size);
            worker->parts[++last] = (struct part){cut.position, DC_DROPPED};
        }
        if (end >= 2) {
            struct range *range = &worker->ranges[end / 2 - 1];
            range->center = pieces[end / 2 - 1].center;
            *(end % 2 == 0 ? &range->first : &range->end) = last;
        }
    }
    worker->part_count = last;
    return DC_OK;
}

static enum dc_status sample_drifter(void *context, size_t record, int thread,
                                     struct dc_byte_buffer *made, struct dc_error *error)
{
    const struct ordering *ordering = context;
    struct worker *worker = &ordering->workers[thread];
    struct dc_byte_view rest;
    DC_TRY(dc_records_get(&ordering->matches->records, record, thread, &rest, error));
    for (uint64_t number = 0; rest.size > 0; number++) {
        struct dc_matched_curve curve;
        const struct dc_subtrajectory *pieces = dc_matches_next(&rest, &curve);
        struct dc_random random = {
            dc_hash(dc_hash(ordering->options->seed, number), curve.drifter)};
        size_t count = curve.subtrajectory_count;
        if (count > 0 && dc_random_between(&random, 0, 1) < ordering->sampled_share) {
            DC_TRY(cut_curve(ordering, worker, &curve, pieces));
            DC_TRY(dc_pack_size(made, worker->part_count));
            DC_TRY(dc_pack(made, worker->sizes, worker->part_count * sizeof(uint64_t)));
            DC_TRY(dc_pack_size(made, count));
            DC_TRY(dc_pack(made, worker->ranges, count * sizeof(struct range)));
        }
    }
    return DC_OK;
}

static enum dc_status add_to_sample(void *context, struct dc_byte_view rest)
{
    struct sample *sample = &((struct ordering *)context)->sample;
    while (rest.size > 0) {
        size_t added = dc_unpack_size(&rest);
        if (sample->part_count + added > UINT32_MAX)
            return DC_ERROR_MEMORY;
        uint32_t first = (uint32_t)sample->part_count;
        DC_TRY(DC_RESERVE(sample->sizes, sample->capacity, first + added));
        memcpy(sample->sizes + first, dc_unpack(&rest, added * sizeof(uint64_t)),
               added * sizeof(uint64_t));
        sample->part_count += added;
        size_t count = dc_unpack_size(&rest);
        const struct range *ranges = dc_unpack(&rest, count * sizeof *ranges);
        for (size_t i = 0; i < count; i++) {
            struct dc_ranges *cover = &sample->covers[ranges[i].center];
            DC_TRY(DC_RESERVE(cover->items, cover->capacity, cover->count + 1));
            dc_ranges_push(cover, first + ranges[i].first, first + ranges[i].end);
        }
    }
    return DC_OK;
}

/* The parts of a center lie far apart in memory, so they are fetched this far ahead. */
enum {
    RANGES_AHEAD = 16
};

/* The size of the center's parts that are not yet covered. If it `covers` them, they then are. */
static double measure(const struct sample *sample, size_t center, bool covers)
{
    const struct dc_range *ranges = sample->covers[center].items;
    size_t count = sample->covers[center].count;
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(sample->sizes + ranges[DC_MIN(i + RANGES_AHEAD, count - 1)].begin);
        for (size_t part = ranges[i].begin; part < ranges[i].end; part++) {
            sum += sample->sizes[part];
            if (covers)
                sample->sizes[part] = 0;
        }
    }
    return (double)sum;
}

static double gain_of(void *sample, size_t center)
{
    return measure(sample, center, false);
}

static void append_center(struct dc_center_order *order, size_t center)
{
    order->places[center] = (uint32_t)order->center_count;
    order->centers[order->center_count++].center = (uint32_t)center;
}

static enum dc_status order_on_sample(struct ordering *ordering, struct dc_error *error)
{
    size_t count = ordering->center_count;
    struct sample *sample = &ordering->sample;
    sample->covers = dc_alloc_zero(count, sizeof *sample->covers);
    DC_TRY(DC_ALLOCATED(sample->covers));
    struct dc_ranks_map map = {ordering->options->comm, ordering->loop, sample_drifter,
                               add_to_sample, ordering};
    enum dc_status status = dc_map_own(map, ordering->matches->records.count, error);
    struct dc_greedy greedy = {0};
    for (size_t center = 0; status == DC_OK && center < count; center++) {
        ordering->order->places[center] = DC_DROPPED;
        status = dc_greedy_push(&greedy, center, gain_of(sample, center));
    }
    for (struct dc_heap_entry next;
         status == DC_OK && dc_greedy_next(&greedy, gain_of, sample, &next);) {
        (void)measure(sample, next.candidate, true);
        append_center(ordering->order, next.candidate);
    }
    /* Last come those that add no length. A buoy at rest may still need them. */
    for (size_t center = 0; center < count; center++) {
        if (status == DC_OK && ordering->order->places[center] == DC_DROPPED)
            append_center(ordering->order, center);
        free(sample->covers[center].items);
    }
    free(sample->covers);
    free(sample->sizes);
    free(greedy.heap);
    return status;
}

/* The points that are drawn for a stretch: its two ends, and the curve's own between them. */
static uint64_t points_of(double from, double to)
{
    return (uint64_t)((int64_t)ceil(to) - (int64_t)from + 1);
}

static void sum_curve(const struct ordering *ordering, struct worker *worker, size_t record,
                      size_t count)
{
    uint64_t *whole = worker->sums + CENTER_SUMS * ordering->center_count;
    struct part *parts = worker->parts;
    for (size_t i = 0, part = 0; i < count; i++) {
        struct range range = worker->ranges[i];
        uint32_t place = ordering->order->places[range.center];
        if (place == DC_DROPPED)
            continue;
        uint64_t *sums = worker->sums + CENTER_SUMS * (size_t)place;
        part = i > 0 && worker->ranges[i - 1].center == range.center ? part : 0;
        for (part = DC_MAX(part, range.first); part < range.end; part++) {
            sums[COVERED] += worker->sizes[part];
            parts[part].place = DC_MIN(parts[part].place, place);
        }
        sums[ROWS]++;
        sums[DRIFTERS] += worker->last_records[place] != record + 1;
        worker->last_records[place] = record + 1;
        whole[ROW_POINTS] += points_of(parts[range.first].position, parts[range.end].position);
    }
    for (size_t part = 0; part < worker->part_count; part++) {
        whole[TOTAL] += worker->sizes[part];
        if (parts[part].place != DC_DROPPED) {
            worker->sums[CENTER_SUMS * (size_t)parts[part].place + ADDED] += worker->sizes[part];
            continue;
        }
        whole[GAPS] += part == 0 || parts[part - 1].place != DC_DROPPED;
        whole[GAP_POINTS] += points_of(parts[part].position, parts[part + 1].position);
    }
}

static enum dc_status sum_drifter(void *context, size_t record, int thread, struct dc_error *error)
{
    const struct ordering *ordering = context;
    struct worker *worker = &ordering->workers[thread];
    struct dc_byte_view rest;
    DC_TRY(dc_records_get(&ordering->matches->records, record, thread, &rest, error));
    while (rest.size > 0) {
        struct dc_matched_curve curve;
        const struct dc_subtrajectory *pieces = dc_matches_next(&rest, &curve);
        DC_TRY(cut_curve(ordering, worker, &curve, pieces));
        sum_curve(ordering, worker, record, curve.subtrajectory_count);
    }
    return DC_OK;
}

static void describe(const struct ordering *ordering, const uint64_t *sums)
{
    struct dc_center_order *order = ordering->order;
    const uint64_t *whole = sums + CENTER_SUMS * ordering->center_count;
    uint64_t covered = 0;
    order->covered_share = 0;
    order->subtrajectory_count = 0;
    for (size_t place = 0; place < order->center_count; place++, sums += CENTER_SUMS) {
        covered += sums[ADDED];
        order->covered_share = fmin((double)covered / (double)whole[TOTAL], nextafter(1, 0));
        order->subtrajectory_count += sums[ROWS];
        order->centers[place] = (struct dc_ordered_center){
            order->centers[place].center,
            ordering->by_steps ? 0 : (double)sums[COVERED] * ordering->unit, order->covered_share,
            sums[ROWS], sums[DRIFTERS]};
    }
    order->gap_count = whole[GAPS];
    order->subtrajectory_points = whole[ROW_POINTS];
    order->gap_points = whole[GAP_POINTS];
    if (order->gap_count == 0) {
        order->covered_share = 1;
        if (order->center_count > 0)
            order->centers[order->center_count - 1].cumulative_share = 1;
    }
}

/* Streams all the curves past the centers in their present order, and sums in the first worker. */
static enum dc_status sum_all(struct ordering *ordering, struct dc_error *error)
{
    struct worker *workers = ordering->workers;
    for (int i = 0; i < ordering->loop.threads; i++) {
        free(workers[i].sums);
        free(workers[i].last_records);
        workers[i].sums = dc_alloc_zero(ordering->sum_count, sizeof(uint64_t));
        workers[i].last_records = dc_alloc_zero(ordering->center_count, sizeof(size_t));
        DC_TRY(DC_ALLOCATED(workers[i].sums && workers[i].last_records));
    }
    DC_TRY(dc_parallel_for(ordering->loop, ordering->matches->records.count, sum_drifter, ordering,
                           error));
    for (int i = 1; i < ordering->loop.threads; i++)
        for (size_t k = 0; k < ordering->sum_count; k++)
            workers->sums[k] += workers[i].sums[k];
    DC_TRY(dc_comm_sum(ordering->options->comm, workers->sums, ordering->sum_count, error));
    describe(ordering, workers->sums);
    return DC_OK;
}

/* Sorts the centers by what each added on all the curves. A sample misjudges those of which it has
 * few subtrajectories. */
static enum dc_status sort_by_gain(const struct ordering *ordering)
{
    struct dc_center_order *order = ordering->order;
    size_t count = order->center_count;
    struct dc_keyed *gains = dc_alloc(2 * count, sizeof *gains);
    DC_TRY(DC_ALLOCATED(gains));
    for (size_t place = 0; place < count; place++)
        gains[place] = (struct dc_keyed){~ordering->workers->sums[CENTER_SUMS * place + ADDED],
                                         order->centers[place].center};
    dc_sort_keyed(gains, gains + count, count);
    for (order->center_count = 0; order->center_count < count;)
        append_center(order, gains[order->center_count].value);
    free(gains);
    return DC_OK;
}

/* Drops the centers that come after options->coverage is reached, and tells whether there were any.
 */
static bool trim(struct dc_center_order *order, const struct dc_cover_options *options)
{
    size_t count = order->center_count, given_count = dc_given_count(options);
    bool is_enough = false;
    order->center_count = 0;
    for (size_t place = 0; place < count; place++) {
        struct dc_ordered_center center = order->centers[place];
        order->places[center.center] = DC_DROPPED;
        if (!is_enough || center.center < given_count)
            append_center(order, center.center);
        is_enough |= options->coverage < 1 && center.cumulative_share >= options->coverage;
    }
    return order->center_count < count;
}

static enum dc_status order_all(struct ordering *ordering, struct dc_error *error)
{
    DC_TRY(order_on_sample(ordering, error));
    DC_TRY(sum_all(ordering, error));
    if (ordering->sampled_share < 1) {
        DC_TRY(sort_by_gain(ordering));
        DC_TRY(sum_all(ordering, error));
    }
    return trim(ordering->order, ordering->options) ? sum_all(ordering, error) : DC_OK;
}

enum dc_status dc_order_centers(const struct dc_matches *matches, size_t center_count,
                                const struct dc_cover_options *options,
                                const struct dc_monitor *monitor, struct dc_center_order *order,
                                struct dc_error *error)
{
    struct dc_match_totals totals = matches->totals;
    /* The unit is the smallest power of two with which this much length fits in 62 bits. */
    double most =
        totals.longest > 0 ? totals.longest * (double)totals.curves : (double)totals.points + 1;
    struct ordering ordering = {
        .matches = matches,
        .options = options,
        .loop = {options->threads, monitor, "numbering"},
        .center_count = center_count,
        .sum_count = CENTER_SUMS * center_count + WHOLE_SUMS,
        .by_steps = totals.longest == 0,
        .unit = fmax(ldexp(1, ilogb(most) - 61), 0x1p-1000),
        .sampled_share = (double)options->most_held_rows / fmax((double)totals.subtrajectories, 1),
        .workers = dc_alloc_zero((size_t)options->threads, sizeof *ordering.workers),
        .order = order,
    };
    *order = (struct dc_center_order){.centers = dc_alloc(center_count, sizeof *order->centers),
                                      .places = dc_alloc(center_count, sizeof *order->places)};
    enum dc_status status = DC_ALLOCATED(ordering.workers && order->centers && order->places);
    DC_THEN(status, order_all(&ordering, error));
    for (int i = 0; ordering.workers && i < options->threads; i++) {
        struct worker *worker = &ordering.workers[i];
        void *arrays[] = {worker->ends,  worker->ranges, worker->parts,
                          worker->sizes, worker->sums,   worker->last_records};
        for (size_t k = 0; k < DC_COUNT(arrays); k++)
            free(arrays[k]);
    }
    free(ordering.workers);
    return status;
}

void dc_center_order_free(struct dc_center_order *order)
{
    free(order->centers);
    free(order->places);
    *order = (struct dc_center_order){0};
}

static int compare_subtrajectories(const void *left, const void *right)
{
    const struct dc_subtrajectory *a = left, *b = right;
    if (a->from != b->from)
        return DC_ORDER(a->from, b->from);
    return a->center != b->center ? DC_ORDER(a->center, b->center) : DC_ORDER(a->to, b->to);
}

enum dc_status dc_curve_rows_next(struct dc_curve_rows *rows, const struct dc_center_order *order,
                                  struct dc_byte_view *rest)
{
    struct dc_matched_curve curve;
    const struct dc_subtrajectory *pieces = dc_matches_next(rest, &curve);
    DC_TRY(DC_RESERVE(rows->items, rows->capacity, 2 * curve.subtrajectory_count + 1));
    struct dc_subtrajectory *items = rows->items;
    size_t count = 0;
    for (size_t i = 0; i < curve.subtrajectory_count; i++) {
        items[count] = pieces[i];
        items[count].center = order->places[pieces[i].center];
        count += items[count].center != DC_DROPPED;
    }
    qsort(items, count, sizeof *items, compare_subtrajectories);
    rows->subtrajectory_count = count;
    rows->gap_count = 0;
    /* A subtrajectory of no extent covers nothing, and so does not split a gap. */
    struct cut reached = {0, 0}, last = {(double)curve.point_count - 1, curve.length};
    for (size_t i = 0; i <= count; i++) {
        if (i < count && items[i].from == items[i].to)
            continue;
        struct cut next = i < count ? (struct cut){items[i].from, items[i].from_length} : last;
        if (next.position > reached.position || count == 0)
            items[count + rows->gap_count++] =
                (struct dc_subtrajectory){.from = reached.position,
                                          .to = next.position,
                                          .from_length = reached.length,
                                          .to_length = fmax(next.length, reached.length)};
        if (i < count && items[i].to > reached.position)
            reached = (struct cut){items[i].to, items[i].to_length};
    }
    return DC_OK;
}
