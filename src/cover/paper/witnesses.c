#include "cover/paper/witnesses.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

enum {
    WITNESSES_PER_RADIUS = 4,
    MOST_WITNESSES = 1 << 22, /* besides one at each vertex */
    /* With fewer extremals than this, the bundles are narrower in proportion. */
    MANY_EXTREMALS = 1 << 18,
    PIECE_EXTREMALS = 1 << 10,
    PIECES_AT_ONCE = 64,
    /* A halving at least halves the starts, or removes one of the 65 levels. */
    DEEPEST_BUNDLE = 32 + 65 + 1,
};

/* In radii. */
static const double WIDEST_SPREAD = 0.125;

struct set_list {
    size_t *first_run; /* count + 1 of them, once there is a set */
    struct dc_element_run *runs;
    size_t count, first_capacity, run_capacity;
};

struct survey {
    const struct dc_candidates *candidates;
    uint32_t *first_witness; /* of each vertex; the others on its edge are evenly spaced */
    double spread;
    struct dc_probe *probes;
    struct dc_bundle pieces[PIECES_AT_ONCE];
    struct set_list piece_sets[PIECES_AT_ONCE], sets;
    size_t piece_count;
};

static bool place_witnesses(struct survey *survey)
{
    const struct dc_candidates *candidates = survey->candidates;
    size_t count = candidates->extremals.vertex_count;
    uint32_t *first = survey->first_witness = dc_alloc_zero(count + 1, sizeof *first);
    if (!first)
        return false;
    const double *arc = candidates->arc;
    double gap = fmax(candidates->radius / WITNESSES_PER_RADIUS, arc[count - 1] / MOST_WITNESSES);
    for (size_t vertex = 0; vertex < count; vertex++) {
        double length = vertex + 1 < count ? arc[vertex + 1] - arc[vertex] : 0;
        first[vertex + 1] = first[vertex] + 1 + (uint32_t)(length / gap);
    }
    return true;
}

/* The witnesses are numbered as whole numbers on this scale. */
static double on_scale(const struct survey *survey, struct dc_place place)
{
    const uint32_t *first = &survey->first_witness[place.edge];
    return first[0] + place.share * (first[1] - first[0]);
}

static size_t run_count(const struct set_list *sets)
{
    return sets->count ? sets->first_run[sets->count] : 0;
}

/* Room for a set of up to `runs` runs after the last. */
static struct dc_element_run *open_set(struct set_list *sets, size_t runs)
{
    size_t used = run_count(sets);
    if (!DC_RESERVE(sets->first_run, sets->first_capacity, sets->count + 2) ||
        !DC_RESERVE(sets->runs, sets->run_capacity, used + runs))
        return NULL;
    sets->first_run[sets->count] = used;
    return sets->runs + used;
}

static void close_set(struct set_list *sets, size_t runs)
{
    sets->first_run[sets->count + 1] = sets->first_run[sets->count] + runs;
    sets->count += runs > 0;
}

static bool add_coverage(const struct survey *survey, const struct dc_sweep *sweep,
                         struct set_list *sets)
{
    struct dc_element_run *runs = open_set(sets, sweep->count);
    if (!runs)
        return false;
    size_t count = 0;
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);) {
        struct dc_element_run run = {(uint32_t)ceil(on_scale(survey, span.from)),
                                     (uint32_t)on_scale(survey, span.to) + 1};
        if (count > 0 && run.begin <= runs[count - 1].end)
            runs[count - 1].end = run.end;
        else if (run.begin < run.end)
            runs[count++] = run;
    }
    close_set(sets, count);
    return true;
}

static enum dc_status survey_piece(void *context, size_t piece, int thread, struct dc_error *error)
{
    struct survey *survey = context;
    struct dc_probe *probe = &survey->probes[thread];
    struct dc_bundle stack[DEEPEST_BUNDLE] = {survey->pieces[piece]};
    for (size_t depth = 1; depth > 0;) {
        struct dc_bundle bundle = stack[--depth];
        struct dc_outline outline = dc_bundle_outline(survey->candidates, bundle);
        if (outline.spread > survey->spread) {
            dc_bundle_halve(survey->candidates, bundle, &stack[depth]);
            depth += 2;
        } else if (!dc_probe_outline(probe, survey->candidates, outline) ||
                   !add_coverage(survey, &probe->sweep, &survey->piece_sets[piece])) {
            return DC_FAIL_MEMORY(error);
        }
    }
    return DC_OK;
}

static bool move_sets(struct set_list *from, struct set_list *to)
{
    for (size_t set = 0; set < from->count; set++) {
        size_t count = from->first_run[set + 1] - from->first_run[set];
        struct dc_element_run *runs = open_set(to, count);
        if (!runs)
            return false;
        memcpy(runs, from->runs + from->first_run[set], count * sizeof *runs);
        close_set(to, count);
    }
    from->count = 0;
    return true;
}

static enum dc_status survey_pieces(struct survey *survey, struct dc_loop loop,
                                    struct dc_error *error)
{
    loop.stage = NULL;
    DC_TRY(dc_parallel_for(loop, survey->piece_count, survey_piece, survey, error));
    for (size_t piece = 0; piece < survey->piece_count; piece++)
        if (!move_sets(&survey->piece_sets[piece], &survey->sets))
            return DC_FAIL_MEMORY(error);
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

static enum dc_status survey_all(struct survey *survey, const struct dc_curves *given,
                                 struct dc_loop loop, struct dc_error *error)
{
    if (!survey->probes || !place_witnesses(survey))
        return DC_FAIL_MEMORY(error);
    struct dc_sweep *sweep = &survey->probes->sweep;
    sweep->radius = survey->candidates->radius;
    for (size_t center = 0; center < given->count; center++)
        if (!dc_sweep_curve(sweep, dc_curves_points(given, center),
                            dc_curves_size(given, center)) ||
            !add_coverage(survey, sweep, &survey->sets))
            return DC_FAIL_MEMORY(error);
    size_t count = survey->candidates->index->curves->count;
    for (size_t curve = 0; curve < count; curve++) {
        DC_TRY(dc_monitor_progress(loop.monitor, loop.stage, (double)curve / (double)count, error));
        DC_TRY(survey_curve(survey, curve, loop, error));
    }
    return survey_pieces(survey, loop, error);
}

static void free_sets(struct set_list *sets)
{
    free(sets->first_run);
    free(sets->runs);
}

enum dc_status dc_bound_candidates(const struct dc_candidates *candidates,
                                   const struct dc_curves *given, struct dc_loop loop,
                                   struct dc_bounds *bounds, struct dc_error *error)
{
    double crowding = fmin(1, (double)dc_marks_count(&candidates->extremals) / MANY_EXTREMALS);
    struct survey survey = {.candidates = candidates,
                            .spread = WIDEST_SPREAD * crowding * candidates->radius,
                            .probes = dc_probes_create(candidates->index, loop.threads)};
    enum dc_status status = survey_all(&survey, given, loop, error);
    for (size_t piece = 0; piece < PIECES_AT_ONCE; piece++)
        free_sets(&survey.piece_sets[piece]);
    if (status == DC_OK) {
        struct dc_set_system system = {survey.first_witness[candidates->extremals.vertex_count],
                                       survey.sets.count, survey.sets.first_run, survey.sets.runs};
        status = dc_bound_cover(&system, loop, bounds, error);
    }
    free_sets(&survey.sets);
    free(survey.first_witness);
    dc_probes_free(survey.probes, loop.threads);
    return status;
}
