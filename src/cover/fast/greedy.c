#include "cover/fast/greedy.h"

#include "base/memory.h"
#include "cover/fast/bits.h"
#include "cover/fast/pathways.h"
#include "cover/sets/lazy_greedy.h"

#include <float.h>
#include <math.h>

/* A candidate that shade leaves less of its gain is a copy of routes that are there already. */
#define LEAST_LIGHT 0.25

struct selection {
    const struct dc_problem *problem;
    const struct dc_shortlist *candidates;
    uint64_t *covered_bits;
    float *weights; /* of each atom; NULL: all count alike */
    float *shades;  /* for pathways: the share of each weight that still counts */
    struct dc_greedy greedy;
    double missing_weight; /* how much more must be covered for sure */
};

static double gain_of(void *context, size_t candidate)
{
    const struct selection *selection = context;
    struct dc_row row = dc_table_row(&selection->candidates->table, candidate);
    size_t count = 0;
    double weight = 0, unshaded = 0;
    for (size_t i = 0; i < row.count; i++) {
        if (!selection->weights) {
            count += dc_bits_missing(selection->covered_bits, row.runs[i]);
            continue;
        }
        DC_EACH_WORD (word, row.runs[i]) {
            uint64_t fresh = ~selection->covered_bits[word] & dc_run_mask(row.runs[i], word);
            for (; fresh != 0; fresh &= fresh - 1) {
                uint32_t atom = word * 64 + dc_bits_lowest(fresh);
                double full = selection->weights[atom];
                unshaded += full;
                weight += selection->shades ? full * selection->shades[atom] : full;
            }
        }
    }
    return weight < LEAST_LIGHT * unshaded ? 0 : weight + (double)count;
}

/* How the original length lies along an edge is not known, so only whole edges count. */
static double weight_of_whole_edges(const struct selection *selection, struct dc_run run)
{
    const struct dc_atoms *atoms = &selection->problem->atoms;
    double weight = 0;
    for (uint32_t edge = dc_atoms_edge(atoms, run.begin); atoms->first[edge] < run.end; edge++) {
        struct dc_run whole = {atoms->first[edge], atoms->first[edge + 1]};
        if (whole.begin < whole.end && dc_bits_missing(selection->covered_bits, whole) == 0)
            weight += selection->problem->targets->vertices[edge].weight;
    }
    return weight;
}

static void cover_row(struct selection *selection, struct dc_row row)
{
    for (size_t i = 0; i < row.count; i++) {
        bool counted = isfinite(selection->missing_weight);
        double before = counted ? weight_of_whole_edges(selection, row.runs[i]) : 0;
        dc_bits_add(selection->covered_bits, (struct dc_row){row.runs + i, 1});
        if (counted)
            selection->missing_weight -= weight_of_whole_edges(selection, row.runs[i]) - before;
    }
}

static enum dc_status choose(struct selection *selection, size_t most, struct dc_solution *solution,
                             struct dc_error *error)
{
    const struct dc_shortlist *candidates = selection->candidates;
    const struct dc_monitor *monitor = selection->problem->monitor;
    size_t count = candidates->table.row_count;
    for (size_t center = 0; center < solution->centers.count; center++)
        cover_row(selection, dc_table_row(&solution->rows, center));
    for (size_t candidate = 0; candidate < count; candidate++)
        if (!dc_greedy_offer(&selection->greedy, candidate, gain_of(selection, candidate)))
            return DC_FAIL_MEMORY(error);
    struct dc_offer best;
    while (solution->centers.count < most && selection->missing_weight >= 0 &&
           dc_greedy_next(&selection->greedy, gain_of, selection, &best)) {
        struct dc_row row = dc_table_row(&candidates->table, best.candidate);
        if (!dc_shortlist_add_curve(candidates, best.candidate, &solution->centers) ||
            !dc_table_add(&solution->rows, row))
            return DC_FAIL_MEMORY(error);
        cover_row(selection, row);
        size_t newest = solution->centers.count - 1;
        if (selection->shades &&
            !dc_route_shade(selection->problem, dc_curves_points(&solution->centers, newest),
                            dc_curves_size(&solution->centers, newest), selection->shades))
            return DC_FAIL_MEMORY(error);
        DC_TRY(dc_monitor_progress(monitor, "choosing", -1, error));
    }
    return DC_OK;
}

/* The given centers come first in the table, as one row that is never dropped. */
static bool prune(const struct dc_problem *problem, struct dc_solution *solution)
{
    struct dc_table table = {0};
    struct dc_solution kept = {.centers.dim = solution->centers.dim};
    bool *keep = dc_alloc(solution->centers.count + 1, sizeof *keep);
    bool ok = keep && dc_table_add(&table, dc_runs_row(&problem->given_runs));
    for (size_t center = 0; center < solution->centers.count && ok; center++)
        ok = dc_table_add(&table, dc_table_row(&solution->rows, center));
    ok = ok && dc_table_prune(&table, 1, problem->atoms.count, keep);
    for (size_t center = 0; center < solution->centers.count && ok; center++)
        ok = !keep[center + 1] || dc_solution_add_from(&kept, solution, center);
    dc_solution_free(solution);
    *solution = kept;
    dc_table_free(&table);
    free(keep);
    return ok;
}

static enum dc_status select_and_prune(struct selection *selection, size_t most,
                                       struct dc_solution *solution, struct dc_error *error)
{
    const struct dc_problem *problem = selection->problem;
    selection->covered_bits = dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof(uint64_t));
    if (!selection->covered_bits)
        return DC_FAIL_MEMORY(error);
    cover_row(selection, dc_runs_row(&problem->given_runs));
    enum dc_status status = DC_OK;
    /* Where pruning makes room under the limit, choosing goes on. */
    for (size_t chosen = SIZE_MAX; status == DC_OK && solution->centers.count < chosen;) {
        selection->greedy.count = 0;
        status = choose(selection, most, solution, error);
        chosen = solution->centers.count == most ? most : 0;
        if (status == DC_OK && !prune(problem, solution))
            status = DC_FAIL_MEMORY(error);
    }
    free(selection->covered_bits);
    free(selection->greedy.heap);
    return status;
}

enum dc_status dc_select_all(const struct dc_problem *problem,
                             const struct dc_shortlist *candidates, struct dc_solution *solution,
                             struct dc_error *error)
{
    struct selection selection = {problem, candidates, .missing_weight = INFINITY};
    return select_and_prune(&selection, SIZE_MAX, solution, error);
}

enum dc_status dc_select_some(const struct dc_problem *problem,
                              const struct dc_shortlist *candidates, size_t most,
                              struct dc_solution *solution, struct dc_error *error)
{
    const struct dc_atoms *atoms = &problem->atoms;
    const struct dc_cover_options *options = problem->options;
    struct selection selection = {problem, candidates,
                                  .weights = dc_alloc(atoms->count, sizeof(float))};
    selection.shades = options->pathways ? dc_alloc(atoms->count, sizeof(float)) : NULL;
    if (!selection.weights || (options->pathways && !selection.shades)) {
        free(selection.weights);
        free(selection.shades);
        return DC_FAIL_MEMORY(error);
    }
    for (uint32_t atom = 0; atom < atoms->count && selection.shades; atom++)
        selection.shades[atom] = 1;
    double total = 0;
    for (size_t edge = 0; edge < dc_curves_vertex_count(atoms->index->curves); edge++) {
        double weight = problem->targets->vertices[edge].weight;
        const uint32_t *first = atoms->first + edge;
        /* In radii, which a float can hold; and never 0, so a buoy at rest is taken in the end. */
        for (uint32_t atom = first[0]; atom < first[1]; atom++)
            selection.weights[atom] =
                (float)fmax(weight / options->delta_free / (first[1] - first[0]), FLT_MIN);
        total += weight;
    }
    if (options->pathways)
        dc_route_weigh(problem, selection.weights);
    /* A little more, for the rounding of the sums. */
    selection.missing_weight =
        options->coverage < 1 ? (options->coverage + 1e-9) * total : INFINITY;
    enum dc_status status = select_and_prune(&selection, most, solution, error);
    free(selection.weights);
    free(selection.shades);
    return status;
}
