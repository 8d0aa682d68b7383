/* A candidate gains in two ways. The track that follows it makes the map hold for other drifters.
 * Coherent flow that is not yet drawn counts however few drifters sampled it, which gives a thinly
 * sampled jet its place beside a crowded gyre. */
#include "cover/pathways/greedy.h"

#include "base/memory.h"
#include "cover/pathways/evidence.h"
#include "cover/pathways/followers.h"
#include "cover/sets/lazy_greedy.h"
#include "cover/sweep.h"

#include <math.h>

/* Lengths are in radii. All were chosen on 5 million real fixes at 300 km (docs/pathways.md). */
static const double FLOW_WEIGHT = 0.14;
/* A streamline is drawn already within the first distance of a pathway, and new beyond the second.
 * Past a pathway's ends, distances count for more. */
static const double DRAWN_WITHIN = 0.5, NEW_BEYOND = 1.2, END_FACTOR = 4;
static const double LEAST_NEW_SHARE = 0.35;
/* Drifters that follow a longer line are a lucky few, and a shorter one is followed even by those
 * that cross it. */
static const double BEST_LENGTH = 4;

/* A flow explains the steps that start this near to it, whichever way they go. */
static const double EXPLAINED_WITHIN = 0.8;

struct state {
    const struct dc_steps *steps;
    const struct dc_pathway_candidates *candidates;
    double *weights;   /* of each step; 0 once it is followed */
    double *explained; /* of each step: the coherence of the flow that explains it, or 0 */
    double *novelty;   /* of each edge of the streamlines: 1, falling to 0 as it is drawn */
    double mean_steps, mean_squared_coherence; /* over those edges */
    struct dc_box_tree line_tree;
    struct dc_nearby nearby;
    struct dc_sweep sweep;
    struct dc_greedy greedy;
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
    /* The few that follow all the way are a noisy measure, which the net flow beside it steadies.
     */
    double length = piece.length / (BEST_LENGTH * state->steps->radius);
    double trust = sqrt(steps / state->mean_steps * coherence * sqrt(novelty) *
                        (length > 1 ? 1 / length : length * length));
    return trust * followed / state->mean_steps +
           FLOW_WEIGHT * new_flow / state->mean_squared_coherence;
}

static bool draw(struct state *state, const struct dc_curves *centers, size_t center)
{
    const double *points = dc_curves_points(centers, center);
    size_t count = dc_curves_size(centers, center);
    double radius = state->steps->radius;
    if (!dc_sweep_curve(&state->sweep, points, count) ||
        !dc_edges_near(&state->line_tree, NULL, points, count, NEW_BEYOND * radius, &state->nearby))
        return false;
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
    return true;
}

static bool explain(struct state *state, const struct dc_curves *centers, size_t center,
                    double coherence)
{
    if (!dc_edges_near(&state->steps->tree, NULL, dc_curves_points(centers, center),
                       dc_curves_size(centers, center), EXPLAINED_WITHIN * state->steps->radius,
                       &state->nearby))
        return false;
    for (size_t i = 0; i < state->nearby.count; i++) {
        double *explained = &state->explained[state->nearby.items[i].step];
        *explained = fmax(*explained, coherence);
    }
    return true;
}

/* A given line may be a point, or run against the flow. */
static bool explain_if_real(struct state *state, const struct dc_curves *given, size_t center,
                            double false_rate)
{
    const struct dc_steps *steps = state->steps;
    return dc_edges_near(&steps->tree, steps->chains.vertices, dc_curves_points(given, center),
                         dc_curves_size(given, center), steps->radius, &state->nearby) &&
           (exp(-dc_flow_evidence(&state->nearby, steps->radius)) > false_rate ||
            explain(state, given, center, 1));
}

static bool add_flow(struct state *state, size_t candidate, double false_rate, bool is_main,
                     struct dc_distinct_flows *flows)
{
    const struct dc_curves *curves = &state->candidates->curves;
    size_t center = flows->centers.count;
    const struct dc_steps *steps = state->steps;
    struct dc_nearby *nearby = &state->nearby;
    if (!DC_RESERVE(flows->p_values, flows->capacity, center + 1) ||
        !DC_RESERVE(flows->is_branch, flows->branch_capacity, center + 1) ||
        !dc_curves_add_from(&flows->centers, curves, candidate) ||
        !dc_edges_near(&steps->tree, steps->chains.vertices, dc_curves_points(curves, candidate),
                       dc_curves_size(curves, candidate), steps->radius, nearby))
        return false;
    struct dc_line_piece piece = state->candidates->pieces[candidate];
    double coherence = 0;
    for (size_t edge = piece.first; edge < piece.first + piece.count; edge++)
        coherence += state->candidates->flows[edge].coherence / (double)piece.count;
    for (size_t i = 0; i < nearby->count; i++)
        if (state->explained[nearby->items[i].step] > coherence)
            nearby->items[i].along = 0;
    double evidence = dc_flow_evidence(nearby, steps->radius);
    flows->p_values[center] = dc_fitted_p_value(evidence, piece.length / steps->radius);
    flows->is_branch[center] = is_main && exp(-evidence) <= false_rate;
    /* One that is sure to fail still counts as drawn, or its near copies would be tried in turn. */
    return draw(state, curves, candidate) &&
           (flows->p_values[center] > false_rate || explain(state, curves, candidate, coherence));
}

static bool start(struct state *state, const struct dc_curves *given, double false_rate)
{
    const struct dc_pathway_candidates *candidates = state->candidates;
    const struct dc_targets *chains = &state->steps->chains;
    size_t step_count = dc_curves_vertex_count(&chains->curves),
           vertex_count = dc_curves_vertex_count(&candidates->lines);
    state->weights = dc_alloc(step_count, sizeof *state->weights);
    state->novelty = dc_alloc(vertex_count, sizeof *state->novelty);
    state->explained = dc_alloc_zero(step_count, sizeof *state->explained);
    if (!state->weights || !state->explained || !state->novelty)
        return false;
    /* Between counting the steps and counting their length, which rewards circling. */
    for (size_t step = 0; step < step_count; step++)
        state->weights[step] =
            sqrt(chains->vertices[step].weight / state->steps->length) *
            dc_thinning_factor(&state->steps->thinning, dc_curves_vertex(&chains->curves, step));
    double edge_count = (double)(vertex_count - candidates->lines.count);
    for (size_t edge = 0; edge < vertex_count; edge++) {
        struct dc_local_flow flow = candidates->flows[edge];
        state->novelty[edge] = 1;
        state->mean_steps += flow.steps / edge_count;
        state->mean_squared_coherence += flow.coherence * flow.coherence / edge_count;
    }
    bool ok = true;
    for (size_t center = 0; center < given->count && ok; center++)
        ok = draw(state, given, center) && explain_if_real(state, given, center, false_rate);
    for (size_t candidate = 0; candidate < candidates->curves.count && ok; candidate++)
        ok = dc_greedy_push(&state->greedy, candidate, gain_of(state, candidate));
    return ok;
}

enum dc_status dc_pathways_greedy(const struct dc_steps *steps,
                                  const struct dc_pathway_candidates *candidates,
                                  const struct dc_targets *targets,
                                  const struct dc_cover_options *options,
                                  const struct dc_monitor *monitor, struct dc_distinct_flows *flows,
                                  struct dc_error *error)
{
    struct state state = {steps, candidates,
                          .sweep = {.index = &steps->tree, .radius = options->delta_free}};
    struct dc_followers followers = {.targets = targets, .options = options};
    size_t least = DC_MAX(options->min_groups, 1), branch = options->branch_groups;
    enum dc_status status =
        dc_box_tree_build(&state.line_tree, &candidates->lines, options->kernel, error);
    bool ok = status != DC_OK || start(&state, &flows->centers, options->false_rate);
    struct dc_heap_entry best;
    while (ok && status == DC_OK && dc_greedy_next(&state.greedy, gain_of, &state, &best)) {
        size_t groups = 0;
        status = dc_followers_count(&followers, &candidates->curves, best.candidate,
                                    DC_MAX(least, branch), &groups, error);
        ok = groups < least || add_flow(&state, best.candidate, options->false_rate,
                                        branch > 0 && groups >= branch, flows);
        if (status == DC_OK)
            status = dc_monitor_progress(monitor, "choosing", -1, error);
    }
    for (size_t i = 0; ok && status == DC_OK && i < candidates->places.count; i++)
        flows->open_places += state.explained[candidates->places.steps[i]] == 0;
    free(state.weights);
    free(state.novelty);
    free(state.explained);
    free(state.greedy.heap);
    dc_box_tree_free(&state.line_tree);
    dc_nearby_free(&state.nearby);
    dc_sweep_free(&state.sweep);
    dc_followers_free(&followers);
    return ok ? status : DC_FAIL_MEMORY(error);
}
