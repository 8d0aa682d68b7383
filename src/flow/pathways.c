/* A candidate gains in two ways. The track that follows it makes the map hold for other drifters.
 * Coherent flow that is not yet drawn counts however few drifters sampled it, which gives a thinly
 * sampled jet its place beside a crowded gyre. */
#include "flow/pathways.h"

#include "base/memory.h"
#include "cover/sets/lazy_greedy.h"
#include "cover/sweep.h"
#include "flow/streamlines.h"

/* Lengths are in radii. All were chosen on 5 million real fixes at 300 km. */
static const double FLOW_WEIGHT = 0.14;
/* A streamline is drawn already within the first distance of a pathway, and new beyond the second.
 * Past a pathway's ends, distances count for more. */
static const double DRAWN_WITHIN = 0.5, NEW_BEYOND = 1.2, END_FACTOR = 4;
static const double LEAST_NEW_SHARE = 0.35;
/* Drifters that follow a longer line are a lucky few, and a shorter one is followed even by those
 * that cross it. */
static const double BEST_LENGTH = 4;

/* Counts the drifters that follow a center, up to a limit. It stops there and has no index of the
 * edges, so dense targets cost it little. */
struct followers {
    const struct dc_targets *targets;
    const struct dc_cover_options *options;
    double *boxes; /* of each curve */
    struct dc_curve_sweep sweep;
};

static enum dc_status make_boxes(struct followers *followers)
{
    const struct dc_curves *curves = &followers->targets->curves;
    followers->boxes = dc_alloc(curves->count, 2 * curves->dim * sizeof *followers->boxes);
    for (size_t curve = 0; followers->boxes && curve < curves->count; curve++)
        dc_box_enclose(followers->boxes + 2 * curves->dim * curve, dc_curves_points(curves, curve),
                       dc_curves_size(curves, curve), curves->dim);
    return DC_ALLOCATED(followers->boxes);
}

static bool is_near(const double *box, const double *point, size_t dim, double radius)
{
    for (size_t axis = 0; axis < dim; axis++)
        if (point[axis] < box[axis] - radius || point[axis] > box[dim + axis] + radius)
            return false;
    return true;
}

/* The targets are a sample, in which the curves of a drifter come one after another. Up to
 * --min-drifters the count is of drifters that were seen, and beyond that it is an estimate. */
static enum dc_status count_near(struct followers *followers, const struct dc_curves *center,
                                 const struct dc_center_starts *start, size_t most, size_t *count)
{
    const struct dc_curves *curves = &followers->targets->curves;
    struct dc_curve_sweep *sweep = &followers->sweep;
    double radius = dc_search_radius(followers->options);
    uint32_t counted = 0;
    uint64_t seen = 0, stood_for = 0;
    for (size_t curve = 0, only; curve < curves->count && *count < most; curve++) {
        if (!is_near(followers->boxes + 2 * curves->dim * curve, center->coords, curves->dim,
                     radius))
            continue;
        uint32_t drifter = followers->targets->vertices[curves->first[curve]].drifter;
        if (*count > 0 && drifter == counted)
            continue;
        DC_TRY(dc_curve_sweep_load(sweep, dc_curves_points(curves, curve),
                                   dc_curves_size(curves, curve), start, radius));
        DC_TRY(dc_curve_sweep_find(sweep, start));
        if (!dc_curve_sweep_next(sweep, &only))
            continue;
        DC_TRY(dc_sweep_curve(&sweep->sweep, center->coords, dc_curves_size(center, 0)));
        if (sweep->sweep.count > 0) {
            counted = drifter;
            size_t edge = curves->first[curve] + sweep->sweep.reaches->edge;
            stood_for += followers->targets->vertices[edge].stands_for;
            *count =
                (size_t)(++seen < followers->options->min_drifters ? seen
                                                                   : stood_for / DC_ONE_DRIFTER);
        }
    }
    return DC_OK;
}

static enum dc_status count_followers(struct followers *followers, const struct dc_curves *centers,
                                      size_t center, size_t most, size_t *count,
                                      struct dc_error *error)
{
    struct dc_curves one = {.dim = centers->dim};
    struct dc_center_starts start = {0};
    enum dc_status status = dc_curves_add_from(&one, centers, center);
    DC_THEN(status, dc_center_starts_make(&start, &one, followers->options->kernel, error));
    *count = 0;
    DC_THEN(status, count_near(followers, &one, &start, most, count));
    dc_center_starts_free(&start);
    dc_curves_free(&one);
    return status;
}

struct state {
    const struct dc_chains *steps;
    const struct dc_pathway_candidates *candidates;
    double *weights; /* of each step; 0 once it is followed */
    double *novelty; /* of each edge of the streamlines: 1, falling to 0 as it is drawn */
    double mean_steps, mean_squared_coherence; /* over those edges */
    struct dc_box_tree line_tree;
    struct dc_nearby nearby;
    struct dc_sweep sweep;
    struct dc_greedy passing, failing;
    struct followers followers;
    struct dc_probe *probe;
    const struct dc_test *test;
};

static double gain_of(void *context, size_t candidate)
{
    const struct state *state = context;
    struct dc_line_piece piece = state->candidates->pieces[candidate];
    double novelty = 0, new_flow = 0, steps = 0, coherence = 0, followed = 0;
    for (size_t edge = piece.first; edge < piece.first + piece.count; edge++) {
        struct dc_local_flow flow = state->candidates->flows[edge];
        novelty += state->novelty[edge] / (double)piece.count;
        steps += flow.steps / (double)piece.count;
        coherence += flow.coherence / (double)piece.count;
        new_flow += state->novelty[edge] * flow.coherence * flow.coherence;
    }
    if (novelty < LEAST_NEW_SHARE)
        return 0;
    struct dc_set set = dc_sets_get(&state->candidates->followed, candidate);
    for (const struct dc_range *range = set.ranges; range < set.ranges + set.count; range++)
        for (uint32_t step = range->begin; step < range->end; step++)
            followed += state->weights[step];
    /* Both gains are in steps of streamline: the first is as if mean traffic followed all the way,
     * and the second as if they were new and of mean coherence. */
    double followed_steps = followed / state->mean_steps,
           new_steps = new_flow / state->mean_squared_coherence;
    /* The few that follow all the way are a noisy measure of how many others would. So it is scaled
     * by the net flow beside the line, and by how near the line is to the best length. That form is
     * not derived, but was chosen by trial with the constants above. */
    double length = piece.length / (BEST_LENGTH * state->steps->radius);
    double trust = sqrt(steps / state->mean_steps * coherence * sqrt(novelty) *
                        (length > 1 ? 1 / length : length * length));
    return trust * followed_steps + FLOW_WEIGHT * new_steps;
}

static enum dc_status draw(struct state *state, const struct dc_curves *centers, size_t center)
{
    const double *points = dc_curves_points(centers, center);
    size_t count = dc_curves_size(centers, center);
    double radius = state->steps->radius;
    DC_TRY(dc_sweep_curve(&state->sweep, points, count));
    DC_TRY(
        dc_edges_near(&state->line_tree, NULL, points, count, NEW_BEYOND * radius, &state->nearby));
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(&state->sweep, &cursor, &span);)
        for (struct dc_range steps = dc_steps_in_span(span); steps.begin < steps.end; steps.begin++)
            state->weights[steps.begin] = 0;
    for (size_t i = 0; i < state->nearby.count; i++) {
        const struct dc_nearby_step *edge = &state->nearby.items[i];
        double distance = edge->distance / radius * (edge->is_beyond ? END_FACTOR : 1);
        double novelty = fmax(0, (distance - DRAWN_WITHIN) / (NEW_BEYOND - DRAWN_WITHIN));
        if (edge->along > 0)
            state->novelty[edge->step] = fmin(state->novelty[edge->step], novelty);
    }
    return DC_OK;
}

/* The streamline's evidence spares most candidates a test of their own. */
static bool may_pass(const struct state *state, size_t candidate)
{
    struct dc_line_piece piece = state->candidates->pieces[candidate];
    struct dc_verdict verdict = dc_no_verdict;
    for (size_t edge = piece.first; edge < piece.first + piece.count; edge++)
        dc_verdict_add(&verdict, state->test, state->candidates->flows[edge].evidence,
                       DC_STEP_RADII);
    return dc_test_passes(state->test, verdict);
}

static enum dc_status start(struct state *state, const struct dc_curves *given)
{
    const struct dc_pathway_candidates *candidates = state->candidates;
    const struct dc_targets *chains = &state->steps->targets;
    size_t step_count = dc_curves_vertex_count(&chains->curves),
           vertex_count = dc_curves_vertex_count(&candidates->lines);
    state->weights = dc_alloc(step_count, sizeof *state->weights);
    state->novelty = dc_alloc(vertex_count, sizeof *state->novelty);
    DC_TRY(DC_ALLOCATED(state->weights && state->novelty));
    /* The root lies between counting the steps and counting their track, which rewards circling. */
    for (size_t step = 0; step < step_count; step++)
        state->weights[step] = sqrt(chains->vertices[step].weight / state->steps->length) *
                               state->steps->stands_for[step];
    double edge_count = (double)(vertex_count - candidates->lines.count);
    for (size_t edge = 0; edge < vertex_count; edge++) {
        struct dc_local_flow flow = candidates->flows[edge];
        state->novelty[edge] = 1;
        state->mean_steps += flow.steps / edge_count;
        state->mean_squared_coherence += flow.coherence * flow.coherence / edge_count;
    }
    for (size_t center = 0; given && center < given->count; center++)
        DC_TRY(draw(state, given, center));
    for (size_t candidate = 0; candidate < candidates->curves.count; candidate++)
        DC_TRY(dc_greedy_push(may_pass(state, candidate) ? &state->passing : &state->failing,
                              candidate, gain_of(state, candidate)));
    return DC_OK;
}

/* A candidate that failed still takes its place, or its near copies would be counted in turn. */
static enum dc_status take(struct state *state, struct dc_heap_entry best, bool has_failed,
                           struct dc_pathways *pathways, struct dc_error *error)
{
    const struct dc_cover_options *options = state->followers.options;
    const struct dc_curves *curves = &state->candidates->curves;
    struct dc_verdict verdict;
    DC_TRY(dc_verdict_of_line(state->probe, state->test, dc_path_of(curves, best.candidate),
                              &verdict));
    if (!has_failed && !dc_test_passes(state->test, verdict))
        return dc_greedy_push(&state->failing, best.candidate, best.gain);
    size_t least = DC_MAX(options->min_drifters, 1), drifters = 0;
    size_t branch = has_failed && verdict.is_seen ? options->branch_drifters : 0;
    DC_TRY(count_followers(&state->followers, curves, best.candidate, DC_MAX(least, branch),
                           &drifters, error));
    if (drifters < least)
        return DC_OK;
    bool is_kept = !has_failed || (branch > 0 && drifters >= branch);
    pathways->tested += !has_failed && !state->test->is_untested;
    pathways->rejected += !is_kept;
    DC_TRY(draw(state, curves, best.candidate));
    return !is_kept ? DC_OK : dc_curves_add_from(&pathways->lines, curves, best.candidate);
}

static enum dc_status choose(struct state *state, const struct dc_monitor *monitor,
                             struct dc_pathways *pathways, struct dc_error *error)
{
    const struct dc_cover_options *options = state->followers.options;
    size_t given_count = options->given ? options->given->count : 0;
    DC_TRY(dc_box_tree_build(&state->line_tree, &state->candidates->lines, options->kernel, error));
    DC_TRY(make_boxes(&state->followers));
    DC_TRY(start(state, options->given));
    struct dc_heap_entry best;
    for (int has_failed = 0; has_failed < 2 - state->test->keeps_all; has_failed++)
        while (
            given_count + pathways->lines.count +
                    (options->branch_drifters ? 0 : pathways->rejected) <
                options->max_centers &&
            dc_greedy_next(has_failed ? &state->failing : &state->passing, gain_of, state, &best)) {
            DC_TRY(take(state, best, has_failed, pathways, error));
            DC_TRY(dc_monitor_progress(monitor, "choosing", -1, error));
        }
    return DC_OK;
}

enum dc_status dc_pathways_choose(struct dc_probe *probes, const struct dc_test *test,
                                  const struct dc_targets *targets,
                                  const struct dc_cover_options *options,
                                  const struct dc_monitor *monitor, struct dc_pathways *pathways,
                                  struct dc_error *error)
{
    size_t dim = targets->curves.dim;
    *pathways = (struct dc_pathways){.lines.dim = dim};
    struct dc_chains chains;
    struct dc_pathway_candidates candidates = {.lines.dim = dim, .curves.dim = dim};
    struct state state = {&chains,
                          &candidates,
                          .sweep = {.index = &chains.tree, .radius = options->delta_free},
                          .followers = {.targets = targets, .options = options},
                          .probe = probes,
                          .test = test};
    enum dc_status status = dc_chains_make(&chains, &probes->field->steps, options->kernel, error);
    DC_THEN(status,
            dc_pathway_candidates_find(&chains, probes, options, monitor, &candidates, error));
    if (candidates.curves.count > 0)
        DC_THEN(status, choose(&state, monitor, pathways, error));
    free(state.weights);
    free(state.novelty);
    free(state.passing.heap);
    free(state.failing.heap);
    dc_box_tree_free(&state.line_tree);
    dc_nearby_free(&state.nearby);
    dc_sweep_free(&state.sweep);
    free(state.followers.boxes);
    dc_curve_sweep_free(&state.followers.sweep);
    dc_pathway_candidates_free(&candidates);
    dc_chains_free(&chains);
    return status;
}
