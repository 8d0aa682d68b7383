#include "cover/matches.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/radix_sort.h"
#include "cover/geometry/frechet.h"
#include "cover/sweep.h"

#include <math.h>

enum {
    BISECTIONS = 7
};

struct reporter {
    struct dc_sweep sweep;
    struct dc_match *matches;
    size_t count, capacity;
};

struct report {
    const struct dc_curves *centers;
    double delta_free;
    struct reporter *reporters;
};

/* Most matches end where they leave the radius, so the radius is their distance. A match that ends
 * with its curve may be much nearer, and bisection finds out. */
static enum dc_status bound_distance(const struct report *report, struct reporter *reporter,
                                     struct dc_match *match, struct dc_error *error)
{
    const struct dc_curves *targets = reporter->sweep.index->curves;
    match->distance = report->delta_free;
    if (match->from > 0 || match->to < (double)(dc_curves_size(targets, match->curve) - 1))
        return DC_OK;
    double lower = 0, upper = report->delta_free;
    for (int step = 0; step < BISECTIONS; step++) {
        double middle = (lower + upper) / 2;
        bool within = false;
        DC_TRY(dc_frechet_within(
            dc_curves_points(targets, match->curve), dc_curves_size(targets, match->curve),
            dc_curves_points(report->centers, match->center),
            dc_curves_size(report->centers, match->center), targets->dim,
            middle * reporter->sweep.radius / report->delta_free, &within, error));
        if (within)
            upper = middle;
        else
            lower = middle;
    }
    match->distance = upper;
    return DC_OK;
}

static enum dc_status add_match(const struct report *report, struct reporter *reporter,
                                size_t center, struct dc_span span, struct dc_error *error)
{
    const struct dc_curves *targets = reporter->sweep.index->curves;
    size_t curve = dc_curves_find(targets, span.from.edge), first = targets->first[curve];
    struct dc_match match = {(uint32_t)center, (uint32_t)curve,
                             (double)(span.from.edge - first) + span.from.share,
                             (double)(span.to.edge - first) + span.to.share, 0};
    if (match.from >= match.to)
        return DC_OK;
    DC_TRY(bound_distance(report, reporter, &match, error));
    if (!DC_RESERVE(reporter->matches, reporter->capacity, reporter->count + 1))
        return DC_FAIL_MEMORY(error);
    reporter->matches[reporter->count++] = match;
    return DC_OK;
}

static enum dc_status report_center(void *context, size_t center, int worker,
                                    struct dc_error *error)
{
    const struct report *report = context;
    struct reporter *reporter = &report->reporters[worker];
    struct dc_sweep *sweep = &reporter->sweep;
    if (!dc_sweep_curve(sweep, dc_curves_points(report->centers, center),
                        dc_curves_size(report->centers, center)))
        return DC_FAIL_MEMORY(error);
    struct dc_place reached = {0, 0};
    for (size_t at = 0; at < sweep->count; at++) {
        /* Of the matches that start no later than the chain has reached, take the last. */
        struct dc_span span = dc_reach_span(&sweep->reaches[at]);
        if (dc_place_before(reached, span.from))
            reached = span.from;
        while (at + 1 < sweep->count &&
               !dc_place_before(reached, dc_reach_span(&sweep->reaches[at + 1]).from))
            span = dc_reach_span(&sweep->reaches[++at]);
        reached = span.to;
        DC_TRY(add_match(report, reporter, center, span, error));
    }
    return DC_OK;
}

static int compare_matches(const void *left, const void *right)
{
    const struct dc_match *a = left, *b = right;
    if (a->from != b->from)
        return DC_ORDER(a->from, b->from);
    return a->center != b->center ? DC_ORDER(a->center, b->center) : DC_ORDER(a->to, b->to);
}

static bool group_by_curve(const struct reporter *reporters, int threads, size_t curve_count,
                           struct dc_cover *cover)
{
    size_t *first = cover->first_match = dc_alloc_zero(curve_count + 1, sizeof *first);
    if (!first)
        return false;
    for (int worker = 0; worker < threads; worker++)
        for (size_t i = 0; i < reporters[worker].count; i++)
            first[reporters[worker].matches[i].curve]++;
    dc_counts_to_ends(first, curve_count);
    cover->matches = dc_alloc(first[curve_count], sizeof *cover->matches);
    if (!cover->matches)
        return false;
    for (int worker = 0; worker < threads; worker++)
        for (size_t i = 0; i < reporters[worker].count; i++)
            cover->matches[--first[reporters[worker].matches[i].curve]] =
                reporters[worker].matches[i];
    for (size_t curve = 0; curve < curve_count; curve++)
        qsort(cover->matches + first[curve], first[curve + 1] - first[curve],
              sizeof *cover->matches, compare_matches);
    return true;
}

enum dc_status dc_find_matches(const struct dc_box_tree *index,
                               const struct dc_cover_options *options,
                               const struct dc_monitor *monitor, struct dc_cover *cover,
                               struct dc_error *error)
{
    struct reporter *reporters = dc_alloc((size_t)options->threads, sizeof *reporters);
    if (!reporters)
        return DC_FAIL_MEMORY(error);
    for (int worker = 0; worker < options->threads; worker++)
        reporters[worker] =
            (struct reporter){.sweep = {.index = index, .radius = dc_match_radius(options)}};
    struct report report = {&cover->centers, options->delta_free, reporters};
    struct dc_loop loop = {options->threads, monitor, "matching"};
    enum dc_status status =
        dc_parallel_for(loop, cover->centers.count, report_center, &report, error);
    if (status == DC_OK &&
        !group_by_curve(reporters, options->threads, index->curves->count, cover))
        status = DC_FAIL_MEMORY(error);
    for (int worker = 0; worker < options->threads; worker++) {
        dc_sweep_free(&reporters[worker].sweep);
        free(reporters[worker].matches);
    }
    free(reporters);
    return status;
}
