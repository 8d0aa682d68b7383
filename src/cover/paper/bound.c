/* The lower bounds for the paper's candidates. Only some points along the curves, the *witnesses*,
 * must be covered, and narrow bundles stand in for their candidates. Both only make covering
 * easier, so the bounds hold. */
#include "cover/paper/method.h"

#include "base/memory.h"

#include <math.h>

/* These trade the tightness of the bounds for time and memory. Any values keep them sound. */
enum {
    WITNESSES_PER_RADIUS = 4,
    MOST_WITNESSES = 1 << 22, /* besides one at each vertex */
    /* With fewer extremals than this, the bundles are narrower in proportion. */
    MANY_EXTREMALS = 1 << 16,
    RIVALS = 8
};
static const double WIDEST_SPREAD = 0.125; /* in radii */

enum {
    /* A curve is cut into pieces of at most so many starts, so that a long one is work for all
     * threads. */
    PIECE_EXTREMALS = 1 << 10,
    /* A halving at least halves the starts, or removes one of the 65 levels. */
    DEEPEST_BUNDLE = 32 + 65 + 1,
};

struct survey {
    const struct dc_candidates *candidates;
    uint32_t *first_witness; /* of each vertex; the others on its edge are evenly spaced */
    double spread;
    struct dc_outline_sweeper *sweepers;
    struct dc_bundle *pieces;
    size_t piece_count, piece_capacity;
    struct dc_set_system sets;
};

static enum dc_status place_witnesses(struct survey *survey)
{
    const struct dc_candidates *candidates = survey->candidates;
    size_t count = candidates->extremals.vertex_count;
    uint32_t *first = survey->first_witness = dc_alloc_zero(count + 1, sizeof *first);
    DC_TRY(DC_ALLOCATED(first));
    const double *arc = candidates->arc;
    double gap = fmax(candidates->radius / WITNESSES_PER_RADIUS, arc[count - 1] / MOST_WITNESSES);
    for (size_t vertex = 0; vertex < count; vertex++) {
        double length = vertex + 1 < count ? arc[vertex + 1] - arc[vertex] : 0;
        first[vertex + 1] = first[vertex] + 1 + (uint32_t)(length / gap);
    }
    return DC_OK;
}

/* The witnesses are numbered as whole numbers on this scale. */
static double on_scale(const struct survey *survey, struct dc_place place)
{
    const uint32_t *first = &survey->first_witness[place.edge];
    return first[0] + place.share * (first[1] - first[0]);
}

static enum dc_status add_coverage(const struct survey *survey, struct dc_outline_sweeper *sweeper,
                                   struct dc_set_system *sets)
{
    struct dc_ranges *ranges = &sweeper->ranges;
    DC_TRY(DC_RESERVE(ranges->items, ranges->capacity, sweeper->sweep.count));
    ranges->count = 0;
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(&sweeper->sweep, &cursor, &span);)
        dc_ranges_push(ranges, (uint32_t)ceil(on_scale(survey, span.from)),
                       (uint32_t)on_scale(survey, span.to) + 1);
    return dc_sets_add(sets, dc_ranges_set(ranges));
}

/* Whether a set is inside one made about the same time, and so from a bundle nearby. Of equal
 * sets the first is not. */
static bool is_outdone(const struct dc_set_system *sets, size_t set)
{
    struct dc_set row = dc_sets_get(sets, set);
    size_t end = DC_MIN(set + RIVALS + 1, sets->set_count);
    for (size_t other = set - DC_MIN(set, RIVALS); other < end; other++) {
        struct dc_set rival = dc_sets_get(sets, other);
        if (other != set && dc_set_contains(rival, row) &&
            (other < set || !dc_set_contains(row, rival)))
            return true;
    }
    return false;
}

/* Halves a piece until its bundles are narrow, and packs the set of witnesses that each covers. */
static enum dc_status survey_piece(void *context, size_t piece, int thread,
                                   struct dc_byte_buffer *made, struct dc_error *error)
{
    (void)error;
    const struct survey *survey = context;
    struct dc_outline_sweeper *sweeper = &survey->sweepers[thread];
    struct dc_bundle stack[DEEPEST_BUNDLE] = {survey->pieces[piece]};
    struct dc_set_system sets = {0};
    enum dc_status status = DC_OK;
    for (size_t depth = 1; depth > 0 && status == DC_OK;) {
        struct dc_bundle bundle = stack[--depth];
        struct dc_outline outline = dc_bundle_outline(survey->candidates, bundle);
        if (outline.spread > survey->spread) {
            dc_bundle_halve(survey->candidates, bundle, &stack[depth]);
            depth += 2;
        } else {
            status = dc_outline_sweep(sweeper, survey->candidates, outline);
            DC_THEN(status, add_coverage(survey, sweeper, &sets));
        }
    }
    for (size_t set = 0; set < sets.set_count; set++)
        if (!is_outdone(&sets, set))
            DC_THEN(status, dc_set_pack(dc_sets_get(&sets, set), made));
    dc_sets_free(&sets);
    return status;
}

static enum dc_status add_sets(void *context, size_t piece, struct dc_byte_view rest,
                               struct dc_error *error)
{
    (void)piece;
    (void)error;
    while (rest.size > 0)
        DC_TRY(dc_sets_add(&((struct survey *)context)->sets, dc_set_unpack(&rest)));
    return DC_OK;
}

static enum dc_status cut_into_pieces(struct survey *survey, size_t curve)
{
    struct dc_bundle stack[DEEPEST_BUNDLE] = {dc_bundle_of_curve(survey->candidates, curve)};
    for (size_t depth = 1; depth > 0;) {
        struct dc_bundle bundle = stack[--depth];
        if (bundle.last - bundle.first > PIECE_EXTREMALS) {
            dc_bundle_halve(survey->candidates, bundle, &stack[depth]);
            depth += 2;
        } else {
            DC_TRY(DC_RESERVE(survey->pieces, survey->piece_capacity, survey->piece_count + 1));
            survey->pieces[survey->piece_count++] = bundle;
        }
    }
    return DC_OK;
}

enum dc_status dc_bound_candidates(const struct dc_candidates *candidates, struct dc_loop loop,
                                   struct dc_bounds *bounds, struct dc_error *error)
{
    double crowding = fmin(1, (double)dc_marks_count(&candidates->extremals) / MANY_EXTREMALS);
    struct survey survey = {.candidates = candidates,
                            .spread = WIDEST_SPREAD * crowding * candidates->radius,
                            .sweepers =
                                dc_outline_sweepers_create(candidates->index, loop.threads)};
    enum dc_status status = DC_ALLOCATED(survey.sweepers);
    DC_THEN(status, place_witnesses(&survey));
    for (size_t curve = 0; curve < candidates->index->curves->count; curve++)
        DC_THEN(status, cut_into_pieces(&survey, curve));
    DC_THEN(status,
            dc_parallel_map(loop, survey.piece_count, survey_piece, add_sets, &survey, error));
    free(survey.pieces);
    DC_THEN(status,
            dc_bound_cover(&survey.sets, survey.first_witness[candidates->extremals.vertex_count],
                           loop.monitor, bounds, error));
    dc_sets_free(&survey.sets);
    free(survey.first_witness);
    dc_outline_sweepers_free(survey.sweepers, loop.threads);
    return status;
}
