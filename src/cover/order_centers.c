#include "cover/order_centers.h"

#include "base/memory.h"
#include "cover/sets/lazy_greedy.h"

#include <math.h>

/* The ends of all stretches cut the curves into parts, each of which a center covers wholly or not
 * at all. A part has the number of the cut before it. */
struct cut {
    double position, length;
};

struct parts {
    size_t first, end;
};

struct ranker {
    struct cut *cuts;
    size_t *first_cut; /* of each curve */
    size_t curve_count;
    struct parts *parts; /* of each stretch, by center and then in order */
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

static int compare_stretches(const void *left, const void *right)
{
    const struct dc_stretch *a = left, *b = right;
    if (a->from != b->from)
        return DC_ORDER(a->from, b->from);
    return a->center != b->center ? DC_ORDER(a->center, b->center) : DC_ORDER(a->to, b->to);
}

static void sort_by_from(struct dc_stretch *stretches, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && stretches[end].curve == stretches[first].curve)
            end++;
        qsort(stretches + first, end - first, sizeof *stretches, compare_stretches);
    }
}

/* A curve of one point gets a part from 0 to 1, which every stretch on it covers. */
static struct cut end_cut(const struct dc_stretch *stretch, const struct dc_extent *curves)
{
    return (struct cut){curves[stretch->curve].point_count > 1 ? stretch->to : 1,
                        stretch->to_length};
}

static void cut_curves(struct ranker *ranker, const struct dc_stretch *stretches, size_t count,
                       const struct dc_extent *curves)
{
    size_t used = 0, next = 0;
    for (size_t curve = 0; curve < ranker->curve_count; curve++) {
        struct cut *cuts = ranker->cuts + used;
        size_t made = 0, distinct = 1;
        cuts[made++] = (struct cut){0, 0};
        cuts[made++] =
            (struct cut){fmax(1, (double)curves[curve].point_count - 1), curves[curve].length};
        for (; next < count && stretches[next].curve == curve; next++) {
            cuts[made++] = (struct cut){stretches[next].from, stretches[next].from_length};
            cuts[made++] = end_cut(&stretches[next], curves);
        }
        qsort(cuts, made, sizeof *cuts, compare_cuts);
        for (size_t i = 1; i < made; i++)
            if (cuts[i].position > cuts[distinct - 1].position)
                cuts[distinct++] = cuts[i];
        ranker->first_cut[curve] = used;
        used += distinct;
        ranker->total_length += curves[curve].length;
    }
    ranker->first_cut[ranker->curve_count] = used;
    ranker->by_steps = ranker->total_length == 0;
    for (size_t curve = 0; curve < ranker->curve_count && ranker->by_steps; curve++)
        ranker->total_length += ranker->cuts[ranker->first_cut[curve + 1] - 1].position;
}

static size_t find_cut(const struct ranker *ranker, size_t curve, struct cut cut)
{
    const size_t *first = ranker->first_cut + curve;
    const struct cut *found =
        bsearch(&cut, ranker->cuts + first[0], first[1] - first[0], sizeof cut, compare_cuts);
    return (size_t)(found - ranker->cuts);
}

static void group_by_center(struct ranker *ranker, const struct dc_stretch *stretches, size_t count,
                            size_t center_count, const struct dc_extent *curves)
{
    for (size_t i = 0; i < count; i++)
        ranker->first_parts[stretches[i].center]++;
    for (size_t center = 0; center < center_count; center++)
        ranker->first_parts[center + 1] += ranker->first_parts[center];
    for (size_t i = count; i-- > 0;) {
        const struct dc_stretch *stretch = &stretches[i];
        ranker->parts[--ranker->first_parts[stretch->center]] =
            (struct parts){find_cut(ranker, stretch->curve, (struct cut){stretch->from, 0}),
                           find_cut(ranker, stretch->curve, end_cut(stretch, curves))};
    }
}

enum measure {
    ALL_LENGTH,
    NEW_SIZE,
    TAKE
};

static double measure(struct ranker *ranker, size_t center, enum measure what)
{
    double sum = 0;
    size_t part = 0;
    for (size_t i = ranker->first_parts[center]; i < ranker->first_parts[center + 1]; i++) {
        for (part = DC_MAX(part, ranker->parts[i].first); part < ranker->parts[i].end; part++) {
            const struct cut *cut = ranker->cuts + part;
            if (what != ALL_LENGTH && ranker->covered[part])
                continue;
            sum += what != ALL_LENGTH && ranker->by_steps ? cut[1].position - cut[0].position
                                                          : fmax(0, cut[1].length - cut[0].length);
            if (what == TAKE)
                ranker->covered[part] = true;
        }
    }
    return sum;
}

static double gain_of(void *ranker, size_t center)
{
    return measure(ranker, center, NEW_SIZE);
}

/* Sets numbers[center] to its rank plus 1, leaving 0 for a dropped one. */
static bool order_centers(struct ranker *ranker, size_t center_count,
                          const struct dc_cover_options *options, struct dc_ranking *ranking,
                          uint32_t *numbers)
{
    struct dc_greedy greedy = {0};
    size_t given_count = options->given ? options->given->count : 0;
    bool ok = true;
    for (size_t center = 0; center < center_count && ok; center++)
        ok = dc_greedy_offer(&greedy, center, gain_of(ranker, center));
    double covered = 0;
    /* Last come those that add no length; a buoy at rest may still need them. */
    for (size_t leftover = 0; ok && leftover < center_count;) {
        struct dc_offer next;
        if (!dc_greedy_next(&greedy, gain_of, ranker, &next))
            next.candidate = leftover++;
        size_t center = next.candidate;
        bool enough = options->coverage < 1 && ranking->covered_share >= options->coverage;
        if (numbers[center] != 0 || (enough && center >= given_count))
            continue;
        covered += measure(ranker, center, TAKE);
        ranking->covered_share = fmin(covered / ranker->total_length, nextafter(1, 0));
        ranking->centers[ranking->center_count++] = (struct dc_ranked_center){
            (uint32_t)center, measure(ranker, center, ALL_LENGTH), ranking->covered_share};
        numbers[center] = (uint32_t)ranking->center_count;
    }
    free(greedy.heap);
    return ok;
}

static bool list_gaps(const struct ranker *ranker, const struct dc_extent *curves,
                      struct dc_ranking *ranking)
{
    size_t capacity = 0;
    for (size_t curve = 0; curve < ranker->curve_count; curve++) {
        size_t last = ranker->first_cut[curve + 1] - 1;
        for (size_t first = ranker->first_cut[curve], end = 0; first < last; first = end + 1) {
            for (end = first; end < last && !ranker->covered[end];)
                end++;
            if (end == first)
                continue;
            if (!DC_RESERVE(ranking->gaps, capacity, ranking->gap_count + 1))
                return false;
            struct cut from = ranker->cuts[first], to = ranker->cuts[end];
            ranking->gaps[ranking->gap_count++] = (struct dc_gap){
                (uint32_t)curve, from.position, curves[curve].point_count > 1 ? to.position : 0,
                fmax(0, to.length - from.length)};
        }
    }
    if (ranking->gap_count == 0) {
        ranking->covered_share = 1;
        if (ranking->center_count > 0)
            ranking->centers[ranking->center_count - 1].cumulative_share = 1;
    }
    return true;
}

static size_t renumber(struct dc_stretch *stretches, size_t count, const uint32_t *numbers)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t number = numbers[stretches[i].center];
        if (number != 0) {
            stretches[kept] = stretches[i];
            stretches[kept++].center = number - 1;
        }
    }
    sort_by_from(stretches, kept);
    return kept;
}

enum dc_status dc_rank_centers(struct dc_stretch *stretches, size_t *stretch_count,
                               size_t center_count, const struct dc_extent *curves,
                               size_t curve_count, const struct dc_cover_options *options,
                               struct dc_ranking *ranking, struct dc_error *error)
{
    size_t count = *stretch_count, cut_count = 2 * (count + curve_count);
    struct ranker ranker = {
        .cuts = dc_alloc(cut_count, sizeof *ranker.cuts),
        .first_cut = dc_alloc(curve_count + 1, sizeof *ranker.first_cut),
        .curve_count = curve_count,
        .parts = dc_alloc(count, sizeof *ranker.parts),
        .first_parts = dc_alloc_zero(center_count + 1, sizeof *ranker.first_parts),
        .covered = dc_alloc_zero(cut_count, sizeof *ranker.covered),
    };
    uint32_t *numbers = dc_alloc_zero(center_count, sizeof *numbers);
    *ranking = (struct dc_ranking){.centers = dc_alloc(center_count, sizeof *ranking->centers)};
    bool ok = ranker.cuts && ranker.first_cut && ranker.parts && ranker.first_parts &&
              ranker.covered && numbers && ranking->centers;
    if (ok) {
        sort_by_from(stretches, count);
        cut_curves(&ranker, stretches, count, curves);
        group_by_center(&ranker, stretches, count, center_count, curves);
        ok = order_centers(&ranker, center_count, options, ranking, numbers) &&
             list_gaps(&ranker, curves, ranking);
    }
    if (ok)
        *stretch_count = renumber(stretches, count, numbers);
    free(ranker.cuts);
    free(ranker.first_cut);
    free(ranker.parts);
    free(ranker.first_parts);
    free(ranker.covered);
    free(numbers);
    return ok ? DC_OK : DC_FAIL_MEMORY(error);
}

void dc_ranking_free(struct dc_ranking *ranking)
{
    free(ranking->centers);
    free(ranking->gaps);
    *ranking = (struct dc_ranking){0};
}
