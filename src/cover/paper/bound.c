#include "cover/paper/bound.h"
#include "base/memory.h"

#include <math.h>

enum {
    WITNESSES_PER_RADIUS = 4,
    MOST_WITNESSES = 1 << 22, /* besides one at each vertex */
    /* With fewer extremals than this, the bundles are narrower in proportion. */
    MANY_EXTREMALS = 1 << 16,
    PIECE_EXTREMALS = 1 << 10,
    PIECES_AT_ONCE = 64,
    RIVALS = 8,
    /* A halving at least halves the starts, or removes one of the 65 levels. */
    DEEPEST_BUNDLE = 32 + 65 + 1,
};

/* In radii. */
static const double WIDEST_SPREAD = 0.125;

struct survey {
    const struct dc_candidates *candidates;
    uint32_t *first_witness; /* of each vertex; the others on its edge are evenly spaced */
    double spread;
    struct dc_outline_sweeper *sweepers;
    struct dc_bundle pieces[PIECES_AT_ONCE];
    struct dc_set_system piece_sets[PIECES_AT_ONCE], sets;
    size_t piece_count;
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

static enum dc_status survey_piece(void *context, size_t piece, int thread, struct dc_error *error)
{
    (void)error;
    struct survey *survey = context;
    struct dc_outline_sweeper *sweeper = &survey->sweepers[thread];
    struct dc_bundle stack[DEEPEST_BUNDLE] = {survey->pieces[piece]};
    for (size_t depth = 1; depth > 0;) {
        struct dc_bundle bundle = stack[--depth];
        struct dc_outline outline = dc_bundle_outline(survey->candidates, bundle);
        if (outline.spread > survey->spread) {
            dc_bundle_halve(survey->candidates, bundle, &stack[depth]);
            depth += 2;
        } else if (dc_outline_sweep(sweeper, survey->candidates, outline) != DC_OK ||
                   add_coverage(survey, sweeper, &survey->piece_sets[piece]) != DC_OK) {
            return DC_ERROR_MEMORY;
        }
    }
    return DC_OK;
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

static enum dc_status move_sets(struct dc_set_system *from, struct dc_set_system *to)
{
    for (size_t set = 0; set < from->set_count; set++)
        if (!is_outdone(from, set))
            DC_TRY(dc_sets_add(to, dc_sets_get(from, set)));
    from->set_count = 0;
    return DC_OK;
}

static enum dc_status survey_pieces(struct survey *survey, struct dc_loop loop,
                                    struct dc_error *error)
{
    loop.stage = NULL;
    DC_TRY(dc_parallel_for(loop, survey->piece_count, survey_piece, survey, error));
    for (size_t piece = 0; piece < survey->piece_count; piece++)
        DC_TRY(move_sets(&survey->piece_sets[piece], &survey->sets));
    survey->piece_count = 0;
    return DC_OK;
}

/* In pieces, so that one long curve is work for all threads. */
static enum dc_status survey_curve(struct survey *survey, size_t curve, struct dc_loop loop,
                                   struct dc_error *error)
{
    struct dc_bundle stack[DEEPEST_BUNDLE] = {dc_bundle_of_curve(survey->candidates, curve)};
    for (size_t depth = 1; depth > 0;) {
        struct dc_bundle bundle = stack[--depth];
        if (bundle.last - bundle.first > PIECE_EXTREMALS) {
            dc_bundle_halve(survey->candidates, bundle, &stack[depth]);
            depth += 2;
            continue;
        }
        if (survey->piece_count == PIECES_AT_ONCE)
            DC_TRY(survey_pieces(survey, loop, error));
        survey->pieces[survey->piece_count++] = bundle;
    }
    return DC_OK;
}

static enum dc_status survey_all(struct survey *survey, struct dc_loop loop, struct dc_error *error)
{
    DC_TRY(DC_ALLOCATED(survey->sweepers));
    DC_TRY(place_witnesses(survey));
    size_t count = survey->candidates->index->curves->count;
    for (size_t curve = 0; curve < count; curve++) {
        DC_TRY(dc_monitor_progress(loop.monitor, loop.stage, (double)curve / (double)count, error));
        DC_TRY(survey_curve(survey, curve, loop, error));
    }
    return survey_pieces(survey, loop, error);
}

enum dc_status dc_bound_candidates(const struct dc_candidates *candidates, struct dc_loop loop,
                                   struct dc_bounds *bounds, struct dc_error *error)
{
    double crowding = fmin(1, (double)dc_marks_count(&candidates->extremals) / MANY_EXTREMALS);
    struct survey survey = {.candidates = candidates,
                            .spread = WIDEST_SPREAD * crowding * candidates->radius,
                            .sweepers =
                                dc_outline_sweepers_create(candidates->index, loop.threads)};
    enum dc_status status = survey_all(&survey, loop, error);
    for (size_t piece = 0; piece < PIECES_AT_ONCE; piece++)
        dc_sets_free(&survey.piece_sets[piece]);
    if (status == DC_OK)
        status =
            dc_bound_cover(&survey.sets, survey.first_witness[candidates->extremals.vertex_count],
                           loop.monitor, bounds, error);
    dc_sets_free(&survey.sets);
    free(survey.first_witness);
    dc_outline_sweepers_free(survey.sweepers, loop.threads);
    return status;
}
