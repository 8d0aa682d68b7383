/* Greedy choice among the candidates. */
#include "cover/fast/problem.h"

#include "base/memory.h"
#include "cover/sets/bits.h"
#include "cover/sets/lazy_greedy.h"

#include <float.h>
#include <math.h>

/* On a sample, a candidate is taken if it gains this share of what the best does. */
#define NEARLY 0.9

struct state {
    struct dc_problem *problem;
    uint64_t *covered_bits;
    float *weights; /* of each atom; NULL: all count alike */
    struct dc_greedy greedy;
    double missing_weight; /* how much more must be covered for sure */
};

static double gain_of(void *context, size_t candidate)
{
    const struct state *state = context;
    struct dc_set set = dc_sets_get(&state->problem->candidates.sets, candidate);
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

static enum dc_status take(struct state *state, size_t candidate)
{
    struct dc_problem *problem = state->problem;
    struct dc_set set = dc_sets_get(&problem->candidates.sets, candidate);
    cover_set(state, set);
    DC_TRY(dc_candidate_curve(&problem->candidates, candidate, &problem->selection.centers));
    return dc_sets_add(&problem->selection.coverage, set);
}

/* Each pass takes all candidates that gain nearly as much as the best (Badanidiyuru and Vondrák
 * 2014), and reads their sets in the order in which they lie. On the real drifters, that saves the
 * quick effort a third of its time for 3 % more centers, which search then makes up for. */
static enum dc_status choose_nearly_best(struct state *state, struct dc_error *error)
{
    size_t count = state->problem->candidates.sets.set_count;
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
                DC_TRY(take(state, entry.candidate));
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

static enum dc_status choose(struct state *state, size_t most, struct dc_error *error)
{
    const struct dc_selection *selection = &state->problem->selection;
    const struct dc_monitor *monitor = state->problem->monitor;
    size_t count = state->problem->candidates.sets.set_count;
    for (size_t center = 0; center < selection->centers.count; center++)
        cover_set(state, dc_sets_get(&selection->coverage, center));
    if (state->problem->is_sample && !state->weights)
        return choose_nearly_best(state, error);
    for (size_t candidate = 0; candidate < count; candidate++)
        DC_TRY(dc_greedy_push(&state->greedy, candidate, gain_of(state, candidate)));
    struct dc_heap_entry best;
    while (selection->centers.count < most && state->missing_weight >= 0 &&
           dc_greedy_next(&state->greedy, gain_of, state, &best)) {
        DC_TRY(take(state, best.candidate));
        DC_TRY(dc_monitor_progress(monitor, "choosing", -1, error));
    }
    return DC_OK;
}

/* Drops the centers whose atoms the others cover. The fixed centers come first in the set system,
 * as one set that is never dropped. */
static enum dc_status prune(struct dc_problem *problem)
{
    struct dc_selection *selection = &problem->selection;
    struct dc_set_system sets = {0};
    struct dc_selection kept = {.centers.dim = selection->centers.dim};
    bool *keep = dc_alloc(selection->centers.count + 1, sizeof *keep);
    enum dc_status status = DC_ALLOCATED(keep);
    DC_THEN(status, dc_sets_add(&sets, dc_ranges_set(&problem->fixed_ranges)));
    for (size_t center = 0; center < selection->centers.count && status == DC_OK; center++)
        status = dc_sets_add(&sets, dc_sets_get(&selection->coverage, center));
    DC_THEN(status, dc_sets_prune(&sets, 1, problem->atoms.count, keep));
    for (size_t center = 0; center < selection->centers.count && status == DC_OK; center++)
        if (keep[center + 1])
            status = dc_selection_add(&kept, &selection->centers, center,
                                      dc_sets_get(&selection->coverage, center));
    dc_selection_free(selection);
    *selection = kept;
    dc_sets_free(&sets);
    free(keep);
    return status;
}

static enum dc_status select_and_prune(struct state *state, size_t most, struct dc_error *error)
{
    struct dc_problem *problem = state->problem;
    const struct dc_selection *selection = &problem->selection;
    state->covered_bits = dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof(uint64_t));
    DC_TRY(DC_ALLOCATED(state->covered_bits));
    cover_set(state, dc_ranges_set(&problem->fixed_ranges));
    enum dc_status status = DC_OK;
    /* Where pruning makes room under the limit, choosing goes on. */
    for (size_t chosen = SIZE_MAX; status == DC_OK && selection->centers.count < chosen;) {
        state->greedy.count = 0;
        status = choose(state, most, error);
        chosen = selection->centers.count == most ? most : 0;
        DC_THEN(status, prune(problem));
    }
    free(state->covered_bits);
    free(state->greedy.heap);
    return status;
}

enum dc_status dc_greedy_cover(struct dc_problem *problem, struct dc_error *error)
{
    struct state state = {problem, .missing_weight = INFINITY};
    return select_and_prune(&state, SIZE_MAX, error);
}

enum dc_status dc_greedy_partial_cover(struct dc_problem *problem, size_t most,
                                       struct dc_error *error)
{
    const struct dc_atoms *atoms = &problem->atoms;
    const struct dc_cover_options *options = problem->options;
    struct state state = {problem, .weights = dc_alloc(atoms->count, sizeof(float))};
    DC_TRY(DC_ALLOCATED(state.weights));
    double total = 0;
    for (size_t edge = 0; edge < dc_curves_vertex_count(atoms->index.curves); edge++) {
        double weight = problem->targets->vertices[edge].weight;
        const uint32_t *first = atoms->first + edge;
        /* Weights are in radii, which a float can hold. None is 0, so that a buoy at rest is
         * covered in the end. */
        for (uint32_t atom = first[0]; atom < first[1]; atom++)
            state.weights[atom] =
                (float)fmax(weight / options->delta_free / (first[1] - first[0]), FLT_MIN);
        total += weight;
    }
    /* It aims a little higher, to allow for the rounding of the sums. */
    state.missing_weight = options->coverage < 1 ? (options->coverage + 1e-9) * total : INFINITY;
    enum dc_status status = select_and_prune(&state, most, error);
    free(state.weights);
    return status;
}
