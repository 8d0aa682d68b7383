#include "cover/paper/candidates.h"

#include "base/memory.h"
#include "cover/paper/marks.h"

#include <math.h>

/* The number of an extremal has 32 bits. */
enum {
    TOP_LEVEL = 32
};

/* This share of the radius is added to a spread, for the rounding of lengths summed over all
 * curves. */
static const double SPREAD_MARGIN = 1e-6;

static void measure_curve(struct dc_candidates *candidates, size_t curve, double *arc)
{
    const struct dc_curves *curves = candidates->index->curves;
    const size_t *first = candidates->extremals.first;
    size_t last = curves->first[curve + 1] - 1;
    for (size_t vertex = curves->first[curve]; vertex <= last; vertex++) {
        candidates->arc[vertex] = *arc;
        if (vertex < last)
            *arc += dc_curve_length(dc_curves_vertex(curves, vertex), 2, curves->dim);
        candidates->last_vertex[vertex] =
            (uint32_t)(vertex + DC_MIN(candidates->max_edges, last - vertex));
        for (size_t mark = first[vertex]; mark < first[vertex + 1]; mark++)
            candidates->vertex_of[mark] = (uint32_t)vertex;
    }
}

enum dc_status dc_candidates_find(struct dc_candidates *candidates, const struct dc_box_tree *index,
                                  double radius, size_t max_edges, struct dc_loop loop,
                                  struct dc_error *error)
{
    *candidates = (struct dc_candidates){.index = index, .radius = radius, .max_edges = max_edges};
    DC_TRY(dc_extremals_find(index, radius, loop, &candidates->extremals, error));
    size_t count = dc_marks_count(&candidates->extremals);
    size_t vertex_count = candidates->extremals.vertex_count;
    candidates->vertex_of = dc_alloc(count, sizeof *candidates->vertex_of);
    candidates->last_vertex = dc_alloc(vertex_count, sizeof *candidates->last_vertex);
    candidates->arc = dc_alloc(vertex_count, sizeof *candidates->arc);
    DC_TRY(DC_ALLOCATED(candidates->vertex_of && candidates->last_vertex && candidates->arc));
    double arc = 0;
    for (size_t curve = 0; curve < index->curves->count; curve++)
        measure_curve(candidates, curve, &arc);
    return DC_OK;
}

void dc_candidates_free(struct dc_candidates *candidates)
{
    dc_marks_free(&candidates->extremals);
    free(candidates->vertex_of);
    free(candidates->last_vertex);
    free(candidates->arc);
    *candidates = (struct dc_candidates){0};
}

/* Extremals by number; empty where low > high. */
struct range {
    int64_t low, high;
};

static const struct range NOTHING = {INT64_MAX, INT64_MIN};

static struct range join(struct range a, struct range b)
{
    return (struct range){DC_MIN(a.low, b.low), DC_MAX(a.high, b.high)};
}

static int64_t step_of(int level)
{
    int64_t size = ((int64_t)1 << abs(level)) / 2;
    return level < 0 ? -size : size;
}

/* The first and the last start in a bundle that has a candidate at this level. */
static struct range starts_at_level(const struct dc_candidates *candidates, struct dc_bundle bundle,
                                    int level)
{
    if (level == 0)
        return (struct range){bundle.first, bundle.last};
    const size_t *first = candidates->extremals.first;
    int64_t step = step_of(level);
    struct range starts = NOTHING;
    size_t last = candidates->vertex_of[bundle.last];
    for (size_t vertex = candidates->vertex_of[bundle.first]; vertex <= last; vertex++) {
        /* Backwards, a start at this vertex belongs to the edge before, if there is one. */
        if (level < 0 && vertex > 0 && first[vertex] >= bundle.first &&
            !candidates->index->ends_curve[vertex - 1] &&
            (int64_t)first[vertex] + step >= (int64_t)first[vertex - 1])
            starts = join(starts, (struct range){(int64_t)first[vertex], (int64_t)first[vertex]});
        int64_t low = (int64_t)first[vertex] - DC_MIN(step, 0);
        int64_t high = DC_MIN((int64_t)first[vertex + 1] - 1,
                              (int64_t)first[candidates->last_vertex[vertex]] - step);
        struct range here = {DC_MAX(low, bundle.first), DC_MIN(high, bundle.last)};
        if (here.low <= here.high)
            starts = join(starts, here);
    }
    return starts;
}

/* Where the candidates of a bundle really start and end, and the levels that they have. */
struct extent {
    struct range starts, ends, levels;
};

static struct extent extent_of(const struct dc_candidates *candidates, struct dc_bundle bundle)
{
    struct extent extent = {NOTHING, NOTHING, NOTHING};
    for (int level = bundle.low_level; level <= bundle.high_level; level++) {
        struct range starts = starts_at_level(candidates, bundle, level);
        if (starts.low > starts.high)
            continue;
        int64_t step = step_of(level);
        extent.starts = join(extent.starts, starts);
        extent.ends = join(extent.ends, (struct range){starts.low + step, starts.high + step});
        extent.levels = join(extent.levels, (struct range){level, level});
    }
    return extent;
}

/* Narrows a bundle, which must hold a candidate, until no start or level at either end is empty. */
static struct dc_bundle tighten(const struct dc_candidates *candidates, struct dc_bundle bundle)
{
    struct extent extent = extent_of(candidates, bundle);
    return (struct dc_bundle){(uint32_t)extent.starts.low, (uint32_t)extent.starts.high,
                              (int16_t)extent.levels.low, (int16_t)extent.levels.high};
}

struct dc_bundle dc_bundle_of_curve(const struct dc_candidates *candidates, size_t curve)
{
    const size_t *vertices = &candidates->index->curves->first[curve];
    const size_t *first = candidates->extremals.first;
    return tighten(candidates,
                   (struct dc_bundle){(uint32_t)first[vertices[0]],
                                      (uint32_t)(first[vertices[1]] - 1), -TOP_LEVEL, TOP_LEVEL});
}

static struct dc_place place_of(const struct dc_candidates *candidates, int64_t mark)
{
    uint32_t vertex = candidates->vertex_of[mark];
    const struct dc_marks *marks = &candidates->extremals;
    return (struct dc_place){vertex, marks->shares[vertex][(size_t)mark - marks->first[vertex]]};
}

static double arc_of(const struct dc_candidates *candidates, int64_t mark)
{
    struct dc_place place = place_of(candidates, mark);
    const double *arc = &candidates->arc[place.edge];
    return place.share > 0 ? arc[0] + place.share * (arc[1] - arc[0]) : arc[0];
}

static double length_of(const struct dc_candidates *candidates, struct range range)
{
    return arc_of(candidates, range.high) - arc_of(candidates, range.low);
}

/* The last level of the lower half: where the step is halfway between the least and the most. */
static int middle_level(struct dc_bundle bundle)
{
    int64_t twice_middle = step_of(bundle.low_level) + step_of(bundle.high_level);
    int level = bundle.low_level;
    while (2 * step_of(level + 1) < twice_middle)
        level++;
    return level;
}

void dc_bundle_halve(const struct dc_candidates *candidates, struct dc_bundle bundle,
                     struct dc_bundle halves[2])
{
    halves[0] = halves[1] = bundle;
    /* The ends spread over the starts' range plus that of the steps: halve the greater. */
    if (step_of(bundle.high_level) - step_of(bundle.low_level) > bundle.last - bundle.first) {
        halves[0].high_level = (int16_t)middle_level(bundle);
        halves[1].low_level = (int16_t)(halves[0].high_level + 1);
    } else {
        halves[0].last = bundle.first + (bundle.last - bundle.first) / 2;
        halves[1].first = halves[0].last + 1;
    }
    halves[0] = tighten(candidates, halves[0]);
    halves[1] = tighten(candidates, halves[1]);
}

/* The place halfway along the curve between the first and the last of the extremals. */
static struct dc_place middle_of(const struct dc_candidates *candidates, struct range range)
{
    struct dc_place last = place_of(candidates, range.high);
    if (range.low == range.high)
        return last;
    double middle = (arc_of(candidates, range.low) + arc_of(candidates, range.high)) / 2;
    const double *arc = candidates->arc;
    for (uint32_t edge = candidates->vertex_of[range.low];
         edge < last.edge || (edge == last.edge && last.share > 0); edge++)
        if (middle < arc[edge + 1])
            return (struct dc_place){edge, (middle - arc[edge]) / (arc[edge + 1] - arc[edge])};
    return last;
}

/* Two subcurves walked at even speeds are never farther apart, along the curve, than at an end. */
struct dc_outline dc_bundle_outline(const struct dc_candidates *candidates, struct dc_bundle bundle)
{
    struct extent extent = extent_of(candidates, bundle);
    struct dc_outline outline = {middle_of(candidates, extent.starts),
                                 middle_of(candidates, extent.ends), 0};
    if (!dc_bundle_is_single(bundle))
        outline.spread =
            fmax(length_of(candidates, extent.starts), length_of(candidates, extent.ends)) / 2 +
            SPREAD_MARGIN * candidates->radius;
    return outline;
}

enum dc_status dc_outline_add(const struct dc_candidates *candidates, struct dc_outline outline,
                              struct dc_curves *curves)
{
    uint32_t base = DC_MIN(outline.from.edge, outline.to.edge);
    return dc_curves_add_piece(curves, dc_curves_vertex(candidates->index->curves, base),
                               outline.from.edge - base + outline.from.share,
                               outline.to.edge - base + outline.to.share);
}

struct dc_outline_sweeper *dc_outline_sweepers_create(const struct dc_box_tree *index, int threads)
{
    struct dc_outline_sweeper *sweepers = dc_alloc((size_t)threads, sizeof *sweepers);
    for (int thread = 0; sweepers && thread < threads; thread++)
        sweepers[thread] =
            (struct dc_outline_sweeper){.sweep.index = index, .curve.dim = index->curves->dim};
    return sweepers;
}

void dc_outline_sweepers_free(struct dc_outline_sweeper *sweepers, int threads)
{
    for (int thread = 0; sweepers && thread < threads; thread++) {
        dc_sweep_free(&sweepers[thread].sweep);
        dc_curves_free(&sweepers[thread].curve);
        free(sweepers[thread].ranges.items);
        free(sweepers[thread].spans);
    }
    free(sweepers);
}

enum dc_status dc_outline_sweep(struct dc_outline_sweeper *sweeper,
                                const struct dc_candidates *candidates, struct dc_outline outline)
{
    sweeper->curve.count = 0;
    sweeper->sweep.radius = candidates->radius + outline.spread;
    DC_TRY(dc_outline_add(candidates, outline, &sweeper->curve));
    return dc_sweep_curve(&sweeper->sweep, sweeper->curve.coords,
                          dc_curves_size(&sweeper->curve, 0));
}
