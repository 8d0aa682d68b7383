#include "cover/fast/candidates.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "cover/sets/bits.h"
#include "ranks/comm.h"

#include <math.h>
#include <string.h>

/* A task sweeps a batch of starts into a buffer, as pieces and their sets. Buffers join the set
 * system in the order of their starts, a wave at a time, so neither threads nor ranks have an
 * effect on the numbering. */
enum {
    BATCH_STARTS = 16,
    WAVE_BATCHES_PER_THREAD = 32
};

enum {
    /* On a sample, the ends of a candidate lie ever farther apart beyond so many rows. In a steady
     * current each covers all the tracks, and they would take most of the memory. */
    DENSE_ROWS = 3,
    ROWS_FOR_ALL = 128,
    LEAST_THINNED_ROWS = 3
};

struct sweeper {
    struct dc_sweep sweep;
    struct dc_ranges ranges, held_ranges;
    struct dc_piece held; /* the candidate before, which the next may make needless */
    double *points;       /* the start, and the two ends of the present row */
};

struct finder {
    const struct dc_problem *problem;
    struct dc_piece_candidates *candidates;
    struct dc_start_list starts;
    uint64_t *covered_bits;
    struct sweeper *sweepers;
    struct dc_byte_buffer *buffers;
    size_t buffer_count;
    size_t first_start, end_start; /* of this rank in this wave */
};

static enum dc_status release_held(struct sweeper *sweeper, struct dc_byte_buffer *packed)
{
    struct dc_set set = dc_ranges_set(&sweeper->held_ranges);
    sweeper->held_ranges.count = 0;
    return set.count == 0
               ? DC_OK
               : DC_ALLOCATED(dc_pack(packed, &sweeper->held, sizeof sweeper->held) == DC_OK &&
                              dc_set_pack(set, packed) == DC_OK);
}

static enum dc_status hold_candidate(const struct dc_problem *problem, struct sweeper *sweeper,
                                     struct dc_piece piece, struct dc_byte_buffer *packed)
{
    DC_TRY(dc_atoms_covered(&problem->atoms, &sweeper->sweep, &sweeper->ranges));
    if (!dc_set_contains(dc_ranges_set(&sweeper->ranges), dc_ranges_set(&sweeper->held_ranges)))
        DC_TRY(release_held(sweeper, packed));
    struct dc_ranges spare = sweeper->held_ranges;
    sweeper->held_ranges = sweeper->ranges;
    sweeper->ranges = spare;
    sweeper->held = piece;
    return DC_OK;
}

/* A candidate that grows along a guide, a part at a time. */
struct walk {
    const struct dc_guide_edge *edges; /* these two from the edge of its start on */
    const double *guide;
    size_t dim, edge, part;
    struct dc_piece piece;
    double *first, *from, *to;
    double span; /* only until it is enough */
};

static bool is_at_end(const struct walk *walk, const struct dc_cover_options *options)
{
    return walk->part == walk->edges[walk->edge].parts &&
           (walk->edge + 1 == options->max_edges || walk->edges[walk->edge + 1].parts == 0);
}

/* False if the candidate may grow no further. */
static bool walk_on(struct walk *walk, const struct dc_cover_options *options)
{
    size_t dim = walk->dim;
    if (is_at_end(walk, options))
        return false;
    if (walk->part == walk->edges[walk->edge].parts) {
        walk->part = 0;
        walk->edge++;
    }
    walk->piece.to = (double)walk->edge + (double)++walk->part / walk->edges[walk->edge].parts;
    memcpy(walk->from, walk->to, dim * sizeof *walk->to);
    dc_curve_point_at(walk->guide, dim, walk->piece.to, walk->to);
    for (size_t vertex = 0; vertex <= walk->edge && walk->span < options->min_span; vertex++) {
        const double *earlier = vertex == 0 ? walk->first : walk->guide + vertex * dim;
        walk->span = fmax(walk->span, dc_distance(earlier, walk->to, dim));
    }
    return true;
}

/* If every start could run on for as many edges as a user may allow, one long curve would cost its
 * length squared. So half may run twice as far as all, a quarter four times, and so on; and the
 * start of a guide to its end. */
static uint64_t most_rows(const struct dc_guides *guides, struct dc_start start)
{
    if (start.part == 0 && (start.edge == 0 || guides->edges[start.edge - 1].parts == 0))
        return UINT64_MAX;
    return (uint64_t)ROWS_FOR_ALL << dc_bits_lowest(dc_hash(start.edge, start.part) | 1ULL << 32);
}

static size_t count_spans(const struct dc_sweep *sweep)
{
    size_t count = 0;
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);)
        count++;
    return count;
}

/* Every row gives one more candidate. In thinned places a path is trusted only if half of the
 * curves that pass its start follow it, and for some way. */
static enum dc_status sweep_from(const struct finder *finder, struct sweeper *sweeper,
                                 struct dc_start start, struct dc_byte_buffer *packed)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_cover_options *options = problem->options;
    const struct dc_guides *guides = &finder->candidates->guides;
    size_t dim = guides->curves.dim;
    double position = (double)start.part / guides->edges[start.edge].parts;
    struct walk walk = {
        .edges = guides->edges + start.edge,
        .guide = dc_curves_vertex(&guides->curves, start.edge),
        .dim = dim,
        .part = start.part,
        .piece = {start.edge, position, position},
        .first = sweeper->points,
        .from = sweeper->points + dim,
        .to = sweeper->points + 2 * dim,
    };
    dc_curve_point_at(walk.guide, dim, position, walk.first);
    memcpy(walk.to, walk.first, dim * sizeof *walk.to);
    DC_TRY(dc_sweep_begin(&sweeper->sweep, walk.first));
    size_t passing = count_spans(&sweeper->sweep);
    bool is_thinned = dc_problem_is_thinned(problem, walk.first);
    for (uint64_t row = 0, most = most_rows(guides, start);
         row < most &&
         dc_sweep_has_drifters(&sweeper->sweep, problem->targets, options->min_drifters);
         row++) {
        is_thinned = is_thinned || dc_problem_is_thinned(problem, walk.to);
        if (is_thinned && 2 * count_spans(&sweeper->sweep) < passing)
            break;
        bool is_trusted = !is_thinned || row == 0 || row >= LEAST_THINNED_ROWS;
        bool is_end =
            problem->store || row % (1 + row / DENSE_ROWS) == 0 || is_at_end(&walk, options);
        if (is_trusted && is_end && walk.span >= options->min_span)
            DC_TRY(hold_candidate(problem, sweeper, walk.piece, packed));
        if (!walk_on(&walk, options))
            break;
        DC_TRY(dc_sweep_advance(&sweeper->sweep, walk.from, walk.to));
    }
    return release_held(sweeper, packed);
}

static enum dc_status sweep_batch(void *context, size_t batch, int worker, struct dc_error *error)
{
    (void)error;
    const struct finder *finder = context;
    size_t first = finder->first_start + batch * BATCH_STARTS;
    /* On the stack, as neighbours in the arrays would share cache lines. */
    struct sweeper sweeper = finder->sweepers[worker];
    struct dc_byte_buffer packed = finder->buffers[batch];
    enum dc_status status = DC_OK;
    for (size_t i = first; i < DC_MIN(first + BATCH_STARTS, finder->end_start) && status == DC_OK;
         i++)
        status = sweep_from(finder, &sweeper, finder->starts.items[i], &packed);
    finder->sweepers[worker] = sweeper;
    finder->buffers[batch] = packed;
    return status;
}

static enum dc_status take_packed(struct finder *finder, struct dc_byte_view rest)
{
    struct dc_piece_candidates *candidates = finder->candidates;
    while (rest.size > 0) {
        const struct dc_piece *piece = dc_unpack(&rest, sizeof *piece);
        struct dc_set set = dc_set_unpack(&rest);
        dc_bits_add(finder->covered_bits, set);
        size_t number = candidates->sets.set_count;
        if (number == UINT32_MAX)
            return DC_ERROR_MEMORY;
        DC_TRY(DC_RESERVE(candidates->pieces, candidates->piece_capacity, number + 1));
        DC_TRY(dc_sets_add(&candidates->sets, set));
        candidates->pieces[number] = *piece;
    }
    return DC_OK;
}

static enum dc_status take_wave(struct finder *finder, struct dc_error *error)
{
    struct dc_comm *comm = finder->problem->options->comm;
    struct dc_byte_buffer *buffers = finder->buffers;
    bool alone = dc_comm_size(comm) == 1;
    for (size_t i = alone ? 0 : 1; i < finder->buffer_count; i++) {
        DC_TRY(alone ? take_packed(finder, dc_byte_buffer_view(&buffers[i]))
                     : dc_pack(buffers, buffers[i].bytes, buffers[i].size));
        buffers[i].size = 0;
    }
    if (alone)
        return DC_OK;
    struct dc_received all = {0};
    enum dc_status status = dc_comm_all_gather(comm, dc_byte_buffer_view(buffers), &all, error);
    buffers->size = 0;
    if (status == DC_OK && take_packed(finder, dc_received_all(&all, comm)) != DC_OK)
        status = DC_ERROR_MEMORY;
    dc_received_free(&all);
    return status;
}

static enum dc_status sweep_starts(struct finder *finder, bool shows_progress,
                                   struct dc_error *error)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_comm *comm = problem->options->comm;
    struct dc_loop loop = {problem->options->threads, problem->monitor, NULL};
    size_t count = finder->starts.count, share = finder->buffer_count * BATCH_STARTS;
    for (size_t first = 0; first < count; first += share * (size_t)dc_comm_size(comm)) {
        if (shows_progress)
            DC_TRY(dc_monitor_progress(problem->monitor, "sweeping", (double)first / (double)count,
                                       error));
        finder->first_start = first + share * (size_t)dc_comm_rank(comm);
        finder->end_start = DC_MIN(count, finder->first_start + share);
        DC_TRY(dc_parallel_for(loop, finder->buffer_count, sweep_batch, finder, error));
        DC_TRY(take_wave(finder, error));
    }
    return DC_OK;
}

static enum dc_status sweep_rounds(struct finder *finder, struct dc_error *error)
{
    const struct dc_problem *problem = finder->problem;
    struct dc_guides *guides = &finder->candidates->guides;
    /* Most of what such a limit leaves cannot be covered at all, so more rounds would be wasted. */
    bool limited = problem->options->min_span > 0 || problem->options->min_drifters > 1;
    dc_bits_add(finder->covered_bits, dc_ranges_set(&problem->given_ranges));
    DC_TRY(dc_guides_make(problem, guides, error));
    for (int round = 0; guides->pool_count > 0 && (round == 0 || !limited); round++) {
        DC_TRY(dc_guides_draw(guides, finder->covered_bits, &finder->starts));
        DC_TRY(sweep_starts(finder, round == 0, error));
    }
    if (limited)
        return DC_OK;
    DC_TRY(dc_guides_draw_last(problem, guides, finder->covered_bits, &finder->starts));
    return sweep_starts(finder, false, error);
}

enum dc_status dc_piece_candidates_find(const struct dc_problem *problem,
                                        const struct dc_set_system *covered,
                                        struct dc_piece_candidates *candidates,
                                        struct dc_error *error)
{
    size_t threads = (size_t)problem->options->threads;
    /* Ranks may differ in their threads, but must agree on the waves. */
    size_t wave_threads = dc_comm_size(problem->options->comm) > 1 ? 8 : threads;
    struct finder finder = {
        .problem = problem,
        .candidates = candidates,
        .covered_bits = dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof(uint64_t)),
        .sweepers = dc_alloc_zero(threads, sizeof *finder.sweepers),
        .buffer_count = wave_threads * WAVE_BATCHES_PER_THREAD,
    };
    finder.buffers = dc_alloc_zero(finder.buffer_count, sizeof *finder.buffers);
    bool ok = finder.covered_bits && finder.sweepers && finder.buffers;
    for (size_t i = 0; i < threads && ok; i++) {
        finder.sweepers[i].sweep = dc_problem_sweep(problem);
        finder.sweepers[i].points = dc_alloc(3 * problem->targets->curves.dim, sizeof(double));
        ok = finder.sweepers[i].points != NULL;
    }
    for (size_t set = 0; ok && covered && set < covered->set_count; set++)
        dc_bits_add(finder.covered_bits, dc_sets_get(covered, set));
    enum dc_status status = ok ? sweep_rounds(&finder, error) : DC_ERROR_MEMORY;
    for (size_t i = 0; i < threads && finder.sweepers; i++) {
        dc_sweep_free(&finder.sweepers[i].sweep);
        free(finder.sweepers[i].ranges.items);
        free(finder.sweepers[i].held_ranges.items);
        free(finder.sweepers[i].points);
    }
    for (size_t i = 0; i < finder.buffer_count && finder.buffers; i++)
        free(finder.buffers[i].bytes);
    free(finder.buffers);
    free(finder.sweepers);
    free(finder.covered_bits);
    free(finder.starts.items);
    return status;
}

enum dc_status dc_piece_candidates_add_curve(const struct dc_piece_candidates *candidates,
                                             size_t candidate, struct dc_curves *curves)
{
    struct dc_piece piece = candidates->pieces[candidate];
    return dc_curves_add_piece(curves, dc_curves_vertex(&candidates->guides.curves, piece.vertex),
                               piece.from, piece.to);
}

void dc_piece_candidates_free(struct dc_piece_candidates *candidates)
{
    dc_guides_free(&candidates->guides);
    dc_sets_free(&candidates->sets);
    free(candidates->pieces);
    *candidates = (struct dc_piece_candidates){.guides = candidates->guides};
}
