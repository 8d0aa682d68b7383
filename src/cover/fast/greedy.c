#include "cover/fast/greedy.h"

#include "base/memory.h"
#include "cover/sets/bits.h"
#include "cover/sets/lazy_greedy.h"

#include <float.h>
#include <math.h>

#define NEARLY 0.9

struct state {
    const struct dc_problem *problem;
    const struct dc_piece_candidates *candidates;
    uint64_t *covered_bits;
    float *weights; /* of each atom; NULL: all count alike */
    struct dc_greedy greedy;
    double missing_weight; /* how much more must be covered for sure */
};

static double gain_of(void *context, size_t candidate)
{
    const struct state *state = context;
    struct dc_set set = dc_sets_get(&state->candidates->sets, candidate);
    size_t count = 0;
    double weight = 0;
    for (size_t i = 0; i < set.count; i++) {
        if (!state->weights) {
            count += dc_bits_missing(state->covered_bits, set.ranges[i]);
            continue;
        }
        DC_EACH_WORD (word, set.ranges[i]) {
            uint64_t fresh = ~state->covered_bits[word] & dc_range_mask(set.ranges[i], word);
            for (; fresh != 0; fresh &= fresh - 1)
                weight += state->weights[word * 64 + dc_bits_lowest(fresh)];
        }
    }
    return weight + (double)count;
}

/* How the original length lies along an edge is not known, so only whole edges count. */
static double weight_of_whole_edges(const struct state *state, struct dc_range range)
{
    const struct dc_atoms *atoms = &state->problem->atoms;
    double weight = 0;
    for (uint32_t edge = dc_atoms_edge(atoms, range.begin); atoms->first[edge] < range.end;
         edge++) {
        struct dc_range whole = {atoms->first[edge], atoms->first[edge + 1]};
        if (whole.begin < whole.end && dc_bits_missing(state->covered_bits, whole) == 0)
            weight += state->problem->targets->vertices[edge].weight;
    }
    return weight;
}

static void cover_set(struct state *state, struct dc_set set)
{
    for (size_t i = 0; i < set.count; i++) {
        bool counted = isfinite(state->missing_weight);
        double before = counted ? weight_of_whole_edges(state, set.ranges[i]) : 0;
        dc_bits_add(state->covered_bits, (struct dc_set){set.ranges + i, 1});
        if (counted)
            state->missing_weight -= weight_of_whole_edges(state, set.ranges[i]) - before;
    }
}

static enum dc_status take(struct state *state, size_t candidate, struct dc_selection *selection)
{
    struct dc_set set = dc_sets_get(&state->candidates->sets, candidate);
    cover_set(state, set);
    DC_TRY(dc_piece_candidates_add_curve(state->candidates, candidate, &selection->centers));
    return dc_sets_add(&selection->coverage, set);
}

/* Quicker than the exact order, for a few more centers. Each pass takes all candidates that gain
 * nearly as much as the best (Badanidiyuru and Vondrák 2014), and reads their sets in the order in
 * which they lie. */
static enum dc_status choose_all(struct state *state, struct dc_selection *selection,
                                 struct dc_error *error)
{
    size_t count = state->candidates->sets.set_count;
    DC_TRY(DC_RESERVE(state->greedy.heap, state->greedy.capacity, count));
    struct dc_heap_entry *left = state->greedy.heap;
    for (size_t candidate = 0; candidate < count; candidate++)
        left[candidate] = (struct dc_heap_entry){INFINITY, candidate};
    for (double enough = INFINITY; count > 0;) {
        DC_TRY(dc_monitor_progress(state->problem->monitor, "choosing", -1, error));
        size_t kept = 0;
        double most = 0;
        for (size_t i = 0; i < count; i++) {
            struct dc_heap_entry entry = left[i];
            if (entry.gain >= enough)
                entry.gain = gain_of(state, entry.candidate);
            if (entry.gain >= enough) {
                DC_TRY(take(state, entry.candidate, selection));
            } else if (entry.gain > 0) {
                most = DC_MAX(most, entry.gain);
                left[kept++] = entry;
            }
        }
        count = kept;
        enough = NEARLY * most;
    }
    return DC_OK;
}

static enum dc_status choose(struct state *state, size_t most, struct dc_selection *selection,
                             struct dc_error *error)
{
    const struct dc_piece_candidates *candidates = state->candidates;
    const struct dc_monitor *monitor = state->problem->monitor;
    size_t count = candidates->sets.set_count;
    for (size_t center = 0; center < selection->centers.count; center++)
        cover_set(state, dc_sets_get(&selection->coverage, center));
    if (!state->problem->store && !state->weights)
        return choose_all(state, selection, error);
    for (size_t candidate = 0; candidate < count; candidate++)
        DC_TRY(dc_greedy_push(&state->greedy, candidate, gain_of(state, candidate)));
    struct dc_heap_entry best;
    while (selection->centers.count < most && state->missing_weight >= 0 &&
           dc_greedy_next(&state->greedy, gain_of, state, &best)) {
        DC_TRY(take(state, best.candidate, selection));
        DC_TRY(dc_monitor_progress(monitor, "choosing", -1, error));
    }
    return DC_OK;
}

/* The given centers come first in the set system, as one set that is never dropped. */
static enum dc_status prune(const struct dc_problem *problem, struct dc_selection *selection)
{
    struct dc_set_system sets = {0};
    struct dc_selection kept = {.centers.dim = selection->centers.dim};
    bool *keep = dc_alloc(selection->centers.count + 1, sizeof *keep);
    enum dc_status status = DC_ALLOCATED(keep);
    DC_THEN(status, dc_sets_add(&sets, dc_ranges_set(&problem->given_ranges)));
    for (size_t center = 0; center < selection->centers.count && status == DC_OK; center++)
        status = dc_sets_add(&sets, dc_sets_get(&selection->coverage, center));
    DC_THEN(status, dc_sets_prune(&sets, 1, problem->atoms.count, keep));
    for (size_t center = 0; center < selection->centers.count && status == DC_OK; center++)
        status = !keep[center + 1] ? DC_OK : dc_selection_add_from(&kept, selection, center);
    dc_selection_free(selection);
    *selection = kept;
    dc_sets_free(&sets);
    free(keep);
    return status;
}

static enum dc_status select_and_prune(struct state *state, size_t most,
                                       struct dc_selection *selection, struct dc_error *error)
{
    const struct dc_problem *problem = state->problem;
    state->covered_bits = dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof(uint64_t));
    DC_TRY(DC_ALLOCATED(state->covered_bits));
    cover_set(state, dc_ranges_set(&problem->given_ranges));
    enum dc_status status = DC_OK;
    /* Where pruning makes room under the limit, choosing goes on. */
    for (size_t chosen = SIZE_MAX; status == DC_OK && selection->centers.count < chosen;) {
        state->greedy.count = 0;
        status = choose(state, most, selection, error);
        chosen = selection->centers.count == most ? most : 0;
        if (status == DC_OK && prune(problem, selection) != DC_OK)
            status = DC_ERROR_MEMORY;
    }
    free(state->covered_bits);
    free(state->greedy.heap);
    return status;
}

enum dc_status dc_greedy_cover(const struct dc_problem *problem,
                               const struct dc_piece_candidates *candidates,
                               struct dc_selection *selection, struct dc_error *error)
{
    struct state state = {problem, candidates, .missing_weight = INFINITY};
    return select_and_prune(&state, SIZE_MAX, selection, error);
}

enum dc_status dc_greedy_partial_cover(const struct dc_problem *problem,
                                       const struct dc_piece_candidates *candidates, size_t most,
                                       struct dc_selection *selection, struct dc_error *error)
{
    const struct dc_atoms *atoms = &problem->atoms;
    const struct dc_cover_options *options = problem->options;
    struct state state = {problem, candidates, .weights = dc_alloc(atoms->count, sizeof(float))};
    DC_TRY(DC_ALLOCATED(state.weights));
    double total = 0;
    for (size_t edge = 0; edge < dc_curves_vertex_count(atoms->index->curves); edge++) {
        double weight = problem->targets->vertices[edge].weight;
        const uint32_t *first = atoms->first + edge;
        /* In radii, which a float can hold; and never 0, so a buoy at rest is taken in the end. */
        for (uint32_t atom = first[0]; atom < first[1]; atom++)
            state.weights[atom] =
                (float)fmax(weight / options->delta_free / (first[1] - first[0]), FLT_MIN);
        total += weight;
    }
    /* A little more, for the rounding of the sums. */
    state.missing_weight = options->coverage < 1 ? (options->coverage + 1e-9) * total : INFINITY;
    enum dc_status status = select_and_prune(&state, most, selection, error);
    free(state.weights);
    return status;
}
