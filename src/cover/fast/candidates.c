#include "cover/fast/candidates.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "cover/fast/bits.h"
#include "cover/fast/pathways.h"
#include "ranks/packing.h"

#include <math.h>
#include <string.h>

/* A task sweeps a batch of starts into a packet. Packets join the table in the order of their
 * starts, a wave at a time, so neither threads nor ranks have an effect on the numbering. */
enum {
    BATCH_STARTS = 16,
    WAVE_BATCHES_PER_THREAD = 32
};

enum {
    ROWS_FOR_ALL = 128
};

/* A packet is a series of these, each followed by its runs. */
struct entry {
    struct dc_piece piece;
    size_t run_count;
};

struct sweeper {
    struct dc_sweep sweep;
    struct dc_runs runs, held_runs;
    struct dc_piece held; /* the candidate before, which the next may make needless */
    double *points;       /* the start, and the two ends of the present row */
};

struct finder {
    const struct dc_problem *problem;
    struct dc_shortlist *candidates;
    struct dc_start_list starts;
    uint64_t *covered_bits;
    struct sweeper *sweepers;
    struct dc_parcel *packets;
    size_t packet_count;
    size_t first_start, end_start; /* of this rank in this wave */
};

static bool release_held(struct sweeper *sweeper, struct dc_parcel *packet)
{
    struct entry entry = {sweeper->held, sweeper->held_runs.count};
    sweeper->held_runs.count = 0;
    return entry.run_count == 0 ||
           (dc_pack(packet, &entry, sizeof entry) &&
            dc_pack(packet, sweeper->held_runs.items, entry.run_count * sizeof(struct dc_run)));
}

static bool offer(const struct dc_problem *problem, struct sweeper *sweeper, struct dc_piece piece,
                  struct dc_parcel *packet)
{
    if (!dc_atoms_covered(&problem->atoms, &sweeper->sweep, &sweeper->runs))
        return false;
    if (!dc_row_contains(dc_runs_row(&sweeper->runs), dc_runs_row(&sweeper->held_runs)) &&
        !release_held(sweeper, packet))
        return false;
    struct dc_runs spare = sweeper->held_runs;
    sweeper->held_runs = sweeper->runs;
    sweeper->runs = spare;
    sweeper->held = piece;
    return true;
}

/* A candidate that grows along a source, a part at a time. */
struct walk {
    const struct dc_source_edge *edges; /* these two from the edge of its start on */
    const double *source;
    size_t dim, edge, part;
    struct dc_piece piece;
    double *first, *from, *to;
    double span, length; /* the span only until it is enough */
};

/* False if the candidate may grow no further. */
static bool walk_on(struct walk *walk, const struct dc_cover_options *options)
{
    size_t dim = walk->dim;
    const double *before = walk->from;
    if (walk->part == walk->edges[walk->edge].parts) {
        before = walk->source + walk->edge * dim;
        walk->part = 0;
        if (++walk->edge == options->max_edges || walk->edges[walk->edge].parts == 0)
            return false;
    }
    walk->piece.to = (double)walk->edge + (double)++walk->part / walk->edges[walk->edge].parts;
    memcpy(walk->from, walk->to, dim * sizeof *walk->to);
    dc_curve_point_at(walk->source, dim, walk->piece.to, walk->to);
    for (size_t vertex = 0; vertex <= walk->edge && walk->span < options->min_span; vertex++) {
        const double *earlier = vertex == 0 ? walk->first : walk->source + vertex * dim;
        walk->span = fmax(walk->span, dc_distance(earlier, walk->to, dim));
    }
    if (!options->pathways)
        return true;
    walk->length += dc_distance(walk->from, walk->to, dim);
    return !dc_route_strays(walk->first, before, walk->from, walk->to, dim, walk->length,
                            options->delta_free);
}

/* If every start could run on for as many edges as a user may allow, one long curve would cost its
 * length squared. So half may run twice as far as all, a quarter four times, and so on; and the
 * start of a source to its end. */
static uint64_t most_rows(const struct dc_sources *sources, struct dc_start start)
{
    if (start.part == 0 && (start.edge == 0 || sources->edges[start.edge - 1].parts == 0))
        return UINT64_MAX;
    return (uint64_t)ROWS_FOR_ALL << dc_bits_lowest(dc_hash(start.edge, start.part) | 1ULL << 32);
}

/* Every row gives one more candidate. */
static bool sweep_from(const struct finder *finder, struct sweeper *sweeper, struct dc_start start,
                       struct dc_parcel *packet)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_cover_options *options = problem->options;
    const struct dc_sources *sources = &finder->candidates->sources;
    size_t dim = sources->curves.dim;
    double position = (double)start.part / sources->edges[start.edge].parts;
    struct walk walk = {
        .edges = sources->edges + start.edge,
        .source = dc_curves_vertex(&sources->curves, start.edge),
        .dim = dim,
        .part = start.part,
        .piece = {start.edge, position, position},
        .first = sweeper->points,
        .from = sweeper->points + dim,
        .to = sweeper->points + 2 * dim,
    };
    dc_curve_point_at(walk.source, dim, position, walk.first);
    memcpy(walk.to, walk.first, dim * sizeof *walk.to);
    if (!dc_sweep_begin(&sweeper->sweep, walk.first))
        return false;
    uint64_t rows_left = most_rows(sources, start);
    while (rows_left-- > 0 &&
           dc_sweep_has_groups(&sweeper->sweep, problem->targets, options->min_groups)) {
        if (walk.span >= options->min_span && !offer(problem, sweeper, walk.piece, packet))
            return false;
        if (!walk_on(&walk, options))
            break;
        if (!dc_sweep_advance(&sweeper->sweep, walk.from, walk.to))
            return false;
    }
    return release_held(sweeper, packet);
}

static enum dc_status sweep_batch(void *context, size_t batch, int worker, struct dc_error *error)
{
    const struct finder *finder = context;
    size_t first = finder->first_start + batch * BATCH_STARTS;
    /* On the stack, as neighbours in the arrays would share cache lines. */
    struct sweeper sweeper = finder->sweepers[worker];
    struct dc_parcel packet = finder->packets[batch];
    bool ok = true;
    for (size_t i = first; i < DC_MIN(first + BATCH_STARTS, finder->end_start) && ok; i++)
        ok = sweep_from(finder, &sweeper, finder->starts.items[i], &packet);
    finder->sweepers[worker] = sweeper;
    finder->packets[batch] = packet;
    return ok ? DC_OK : DC_FAIL_MEMORY(error);
}

static bool take_packet(struct finder *finder, struct dc_block rest)
{
    struct dc_shortlist *candidates = finder->candidates;
    while (rest.size > 0) {
        const struct entry *entry = dc_unpack(&rest, sizeof *entry);
        struct dc_row row = {dc_unpack(&rest, entry->run_count * sizeof *row.runs),
                             entry->run_count};
        dc_bits_add(finder->covered_bits, row);
        size_t number = candidates->table.row_count;
        if (number == UINT32_MAX ||
            !DC_RESERVE(candidates->pieces, candidates->piece_capacity, number + 1) ||
            !dc_table_add(&candidates->table, row))
            return false;
        candidates->pieces[number] = entry->piece;
    }
    return true;
}

static enum dc_status take_wave(struct finder *finder, struct dc_error *error)
{
    struct dc_team *team = finder->problem->options->team;
    struct dc_parcel *packets = finder->packets;
    bool alone = dc_team_size(team) == 1;
    for (size_t i = alone ? 0 : 1; i < finder->packet_count; i++) {
        if (!(alone ? take_packet(finder, dc_parcel_block(&packets[i]))
                    : dc_pack(packets, packets[i].bytes, packets[i].size)))
            return DC_FAIL_MEMORY(error);
        packets[i].size = 0;
    }
    if (alone)
        return DC_OK;
    struct dc_blocks all = {0};
    enum dc_status status = dc_team_all_gather(team, dc_parcel_block(packets), &all, error);
    packets->size = 0;
    if (status == DC_OK && !take_packet(finder, dc_blocks_joined(&all, team)))
        status = DC_FAIL_MEMORY(error);
    dc_blocks_free(&all);
    return status;
}

static enum dc_status sweep_starts(struct finder *finder, bool shows_progress,
                                   struct dc_error *error)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_team *team = problem->options->team;
    struct dc_loop loop = {problem->options->threads, problem->monitor, NULL};
    size_t count = finder->starts.count, share = finder->packet_count * BATCH_STARTS;
    for (size_t first = 0; first < count; first += share * (size_t)dc_team_size(team)) {
        if (shows_progress)
            DC_TRY(dc_monitor_progress(problem->monitor, "sweeping", (double)first / (double)count,
                                       error));
        finder->first_start = first + share * (size_t)dc_team_rank(team);
        finder->end_start = DC_MIN(count, finder->first_start + share);
        DC_TRY(dc_parallel_for(loop, finder->packet_count, sweep_batch, finder, error));
        DC_TRY(take_wave(finder, error));
    }
    return DC_OK;
}

static enum dc_status sweep_rounds(struct finder *finder, struct dc_error *error)
{
    const struct dc_problem *problem = finder->problem;
    struct dc_sources *sources = &finder->candidates->sources;
    /* Most of what such a limit leaves cannot be covered at all, so more rounds would be wasted. */
    bool limited = problem->options->min_span > 0 || problem->options->min_groups > 1;
    dc_bits_add(finder->covered_bits, dc_runs_row(&problem->given_runs));
    DC_TRY(dc_sources_make(problem, sources, error));
    for (int round = 0; sources->pool_count > 0 && (round == 0 || !limited); round++) {
        if (!dc_sources_draw(sources, finder->covered_bits, &finder->starts))
            return DC_FAIL_MEMORY(error);
        DC_TRY(sweep_starts(finder, round == 0, error));
    }
    if (limited)
        return DC_OK;
    if (!dc_sources_draw_last(problem, sources, finder->covered_bits, &finder->starts))
        return DC_FAIL_MEMORY(error);
    return sweep_starts(finder, false, error);
}

enum dc_status dc_shortlist_find(const struct dc_problem *problem, struct dc_shortlist *candidates,
                                 struct dc_error *error)
{
    size_t threads = (size_t)problem->options->threads;
    /* Ranks may differ in their threads, but must agree on the waves. */
    size_t wave_threads = dc_team_size(problem->options->team) > 1 ? 8 : threads;
    struct finder finder = {
        .problem = problem,
        .candidates = candidates,
        .covered_bits = dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof(uint64_t)),
        .sweepers = dc_alloc_zero(threads, sizeof *finder.sweepers),
        .packet_count = wave_threads * WAVE_BATCHES_PER_THREAD,
    };
    finder.packets = dc_alloc_zero(finder.packet_count, sizeof *finder.packets);
    bool ok = finder.covered_bits && finder.sweepers && finder.packets;
    for (size_t i = 0; i < threads && ok; i++) {
        finder.sweepers[i].sweep = dc_problem_sweep(problem);
        finder.sweepers[i].points = dc_alloc(3 * problem->targets->curves.dim, sizeof(double));
        ok = finder.sweepers[i].points != NULL;
    }
    enum dc_status status = ok ? sweep_rounds(&finder, error) : DC_FAIL_MEMORY(error);
    for (size_t i = 0; i < threads && finder.sweepers; i++) {
        dc_sweep_free(&finder.sweepers[i].sweep);
        free(finder.sweepers[i].runs.items);
        free(finder.sweepers[i].held_runs.items);
        free(finder.sweepers[i].points);
    }
    for (size_t i = 0; i < finder.packet_count && finder.packets; i++)
        free(finder.packets[i].bytes);
    free(finder.packets);
    free(finder.sweepers);
    free(finder.covered_bits);
    free(finder.starts.items);
    return status;
}

bool dc_shortlist_add_curve(const struct dc_shortlist *candidates, size_t candidate,
                            struct dc_curves *curves)
{
    struct dc_piece piece = candidates->pieces[candidate];
    return dc_curves_add_piece(curves, dc_curves_vertex(&candidates->sources.curves, piece.vertex),
                               piece.from, piece.to);
}

void dc_shortlist_free(struct dc_shortlist *candidates)
{
    dc_sources_free(&candidates->sources);
    dc_table_free(&candidates->table);
    free(candidates->pieces);
    *candidates = (struct dc_shortlist){.sources = candidates->sources};
}
