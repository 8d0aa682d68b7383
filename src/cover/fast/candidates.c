/* Each edge of a guide is cut into equal parts, and candidates start and end between parts. Only a
 * few starts are taken from each cell of a grid, which makes the cost linear. One sweep from a
 * start gives the coverage of every candidate that begins there. */
#include "cover/fast/problem.h"

#include "base/memory.h"
#include "base/random.h"
#include "cover/geometry/simplify.h"
#include "cover/ranks_map.h"
#include "cover/sets/bits.h"

#include <math.h>
#include <string.h>

enum {
    /* Without a limit, the candidates on one long edge would be quadratic in its length. */
    MOST_PARTS = 16,
    /* Where the radius is far below the step between points, starts follow the vertices instead. */
    STARTS_PER_VERTEX = 2,
    FREE_STARTS = 1 << 12,
    /* The starts that a cell gets. Those above the least give 4 % fewer centers for a hundred
     * drifters at the quick effort. */
    LEAST_QUOTA = 2,
    MOST_QUOTA = 64,
    PRIORITY_BITS = 64 - DC_CELL_KEY_BITS,
    /* A task has several starts, as one alone is too little work to hand out. */
    TASK_STARTS = 16
};

/* A *row* of the sweep is one part of a guide. */
enum {
    /* Every candidate may grow by so many rows: see most_rows. */
    ROWS_FOR_ALL = 128,
    /* On a sample, the ends of candidates lie ever farther apart beyond so many rows. In a steady
     * current each covers all the tracks, and to have every end doubles the time. */
    DENSE_ROWS = 3,
    /* In a thinned place, a shorter path than this only seems better than a point. To allow those
     * gives 5 to 13 % more centers. */
    LEAST_THINNED_ROWS = 3
};

/* Lengths are in units of the matching distance. These were chosen on the real drifters. */
#define GUIDE_ERROR 0.95

struct recipe {
    double spacing; /* of the parts */
    double pairs;   /* limits the sum, over the starts taken, of all the starts in their cells */
};

/* The finer one is for the second pass of the best effort. */
static const struct recipe usual = {1.3, 1e5}, finer = {0.8, 2e6};

struct guide_edge {
    struct dc_range atoms; /* of the piece of target that it stands for */
    uint32_t parts;        /* 0 at the last vertex of a guide */
};

struct start {
    uint32_t edge, part;
};

/* What one thread needs. */
struct sweeper {
    struct dc_sweep sweep;
    struct dc_ranges ranges, held_ranges;
    struct dc_piece held; /* the candidate before, which the next may make needless */
    double *points;       /* the start, and the two ends of the present row */
    char apart[128];      /* keeps the next thread off these cache lines */
};

struct finder {
    const struct dc_problem *problem;
    struct dc_guide_pieces *candidates;
    struct guide_edge *edges; /* of the guides */
    struct start *starts;     /* those that are to be swept */
    size_t edge_capacity, start_count, start_capacity;
    uint64_t *covered_bits; /* the atoms that need no more candidates */
    struct sweeper *sweepers;
};

/* Adds the guide that has the `kept` ones of the targets' vertices from `first` on. */
static enum dc_status add_guide(struct finder *finder, size_t first, const uint32_t *kept,
                                size_t count, double spacing)
{
    const struct dc_problem *problem = finder->problem;
    const double *points = dc_curves_vertex(&problem->targets->curves, first);
    const uint32_t *atoms = problem->atoms.first + first;
    struct dc_curves *guides = &finder->candidates->guides;
    size_t dim = guides->dim, used = dc_curves_vertex_count(guides);
    if (used + count > INT32_MAX)
        return DC_ERROR_MEMORY;
    double *guide = dc_curves_add_blank(guides, count);
    DC_TRY(DC_ALLOCATED(guide));
    DC_TRY(DC_RESERVE(finder->edges, finder->edge_capacity, used + count));
    for (size_t i = 0; i < count; i++)
        dc_curve_point_at(points, dim, kept[i], guide + i * dim);
    for (size_t i = 0; i + 1 < count; i++) {
        double parts = ceil(dc_curve_length(guide + i * dim, 2, dim) / spacing);
        finder->edges[used + i] = (struct guide_edge){{atoms[kept[i]], atoms[kept[i + 1]]},
                                                      (uint32_t)fmax(1, fmin(parts, MOST_PARTS))};
    }
    finder->edges[used + count - 1] = (struct guide_edge){0};
    return DC_OK;
}

static enum dc_status make_guides(struct finder *finder, struct recipe recipe,
                                  struct dc_error *error)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_curves *targets = &problem->targets->curves;
    double radius = problem->options->delta_free;
    size_t most_starts = dc_curves_vertex_count(targets) * STARTS_PER_VERTEX + FREE_STARTS;
    double spacing = fmax(recipe.spacing * radius, problem->atoms.length / (double)most_starts);
    struct dc_simplifier curve = {0};
    uint32_t *kept = NULL;
    size_t capacity = 0;
    enum dc_status status = DC_RESERVE(finder->edges, finder->edge_capacity, 2 * targets->count);
    for (size_t target = 0; target < targets->count && status == DC_OK; target++) {
        size_t count = dc_curves_size(targets, target);
        status = dc_monitor_check(problem->monitor, error);
        DC_THEN(status, DC_RESERVE(kept, capacity, count + 1));
        DC_THEN(status, dc_simplifier_load(&curve, dc_curves_points(targets, target), count,
                                           targets->dim, problem->options->kernel));
        DC_THEN(status, add_guide(finder, targets->first[target], kept,
                                  dc_simplify(&curve, GUIDE_ERROR * radius, kept), spacing));
    }
    dc_simplifier_free(&curve);
    free(kept);
    return status;
}

static enum dc_status add_start(struct finder *finder, size_t edge, size_t part)
{
    DC_TRY(DC_RESERVE(finder->starts, finder->start_capacity, finder->start_count + 1));
    finder->starts[finder->start_count++] = (struct start){(uint32_t)edge, (uint32_t)part};
    return DC_OK;
}

/* Fills `pool` with all the starts, keyed by their cell and then by a seeded hash. */
static void fill_pool(const struct finder *finder, struct dc_keyed *pool)
{
    const struct dc_cover_options *options = finder->problem->options;
    const struct dc_curves *guides = &finder->candidates->guides;
    double *point = finder->sweepers->points;
    for (size_t edge = 0; edge < dc_curves_vertex_count(guides); edge++) {
        uint32_t parts = finder->edges[edge].parts;
        for (uint32_t part = 0; part < parts; part++) {
            dc_curve_point_at(dc_curves_vertex(guides, edge), guides->dim, (double)part / parts,
                              point);
            size_t start = edge * MOST_PARTS + part;
            uint64_t key = dc_cell_key(point, guides->dim, options->delta_free) << PRIORITY_BITS |
                           dc_hash(options->seed, start) >> DC_CELL_KEY_BITS;
            *pool++ = (struct dc_keyed){key, start};
        }
    }
}

static size_t cell_end(const struct dc_keyed *pool, size_t count, size_t first)
{
    size_t end = first;
    while (end < count && (pool[end].key ^ pool[first].key) >> PRIORITY_BITS == 0)
        end++;
    return end;
}

/* A start costs as much as its cell is crowded. Small inputs can afford all of them. */
static size_t affordable_quota(const struct dc_keyed *pool, size_t count, double allowed_pairs)
{
    double pairs_of_nth[MOST_QUOTA] = {0}, pairs = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = cell_end(pool, count, first);
        for (size_t nth = 0; nth < DC_MIN(end - first, MOST_QUOTA); nth++)
            pairs_of_nth[nth] += (double)(end - first);
    }
    size_t quota = 0;
    for (; quota < MOST_QUOTA && pairs + pairs_of_nth[quota] <= allowed_pairs; quota++)
        pairs += pairs_of_nth[quota];
    return DC_MAX(quota, LEAST_QUOTA);
}

/* Takes a few starts from each cell, on guide edges that stand for atoms not yet covered. */
static enum dc_status draw_starts(struct finder *finder, double allowed_pairs)
{
    size_t count = 0;
    for (size_t edge = 0; edge < dc_curves_vertex_count(&finder->candidates->guides); edge++)
        count += finder->edges[edge].parts;
    struct dc_keyed *pool = dc_alloc(2 * count, sizeof *pool);
    DC_TRY(DC_ALLOCATED(pool));
    fill_pool(finder, pool);
    dc_sort_keyed(pool, pool + count, count);
    size_t quota = affordable_quota(pool, count, allowed_pairs);
    enum dc_status status = DC_OK;
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = cell_end(pool, count, first);
        size_t limit = finder->start_count + quota;
        for (size_t i = first; i < end && finder->start_count < limit; i++) {
            size_t edge = pool[i].value / MOST_PARTS;
            if (dc_bits_missing(finder->covered_bits, finder->edges[edge].atoms) > 0)
                DC_THEN(status, add_start(finder, edge, pool[i].value % MOST_PARTS));
        }
    }
    free(pool);
    return status;
}

/* Replaces the starts by ones that are sure to cover the remaining atoms: there, pieces of the
 * targets themselves become guides. */
static enum dc_status start_at_holes(struct finder *finder)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_atoms *atoms = &problem->atoms;
    uint32_t kept[MOST_PARTS + 1] = {0};
    size_t most_edges = DC_MIN(problem->options->max_edges, DC_COUNT(kept) - 1);
    finder->start_count = 0;
    for (size_t edge = 0; edge < dc_curves_vertex_count(atoms->index.curves); edge++) {
        struct dc_range range = {atoms->first[edge], atoms->first[edge + 1]};
        if (range.begin == range.end || dc_bits_missing(finder->covered_bits, range) == 0)
            continue;
        uint32_t edges = 0;
        for (; edges < most_edges && !atoms->index.ends_curve[edge + edges]; edges++)
            kept[edges + 1] = edges + 1;
        DC_TRY(add_start(finder, dc_curves_vertex_count(&finder->candidates->guides), 0));
        DC_TRY(add_guide(finder, edge, kept, edges + 1, problem->options->delta_free));
        edge += edges - 1;
    }
    return DC_OK;
}

static enum dc_status release_held(struct sweeper *sweeper, struct dc_byte_buffer *made)
{
    struct dc_set set = dc_ranges_set(&sweeper->held_ranges);
    sweeper->held_ranges.count = 0;
    if (set.count == 0)
        return DC_OK;
    DC_TRY(dc_pack(made, &sweeper->held, sizeof sweeper->held));
    return dc_set_pack(set, made);
}

/* A candidate is dropped if the next longer one covers all that it does. On the real drifters that
 * saves a quarter of the time. */
static enum dc_status hold_candidate(const struct dc_problem *problem, struct sweeper *sweeper,
                                     struct dc_piece piece, struct dc_byte_buffer *made)
{
    DC_TRY(dc_atoms_covered(&problem->atoms, &sweeper->sweep, &sweeper->ranges));
    if (!dc_set_contains(dc_ranges_set(&sweeper->ranges), dc_ranges_set(&sweeper->held_ranges)))
        DC_TRY(release_held(sweeper, made));
    struct dc_ranges spare = sweeper->held_ranges;
    sweeper->held_ranges = sweeper->ranges;
    sweeper->ranges = spare;
    sweeper->held = piece;
    return DC_OK;
}

/* A candidate that grows along a guide, a part at a time. */
struct walk {
    const struct guide_edge *edges; /* this and `guide` begin at the edge of its start */
    const double *guide;
    size_t dim, edge, part;
    struct dc_piece piece;
    double *first, *from, *to;
    double span; /* kept up only until it reaches options->min_span */
};

static bool is_at_end(const struct walk *walk, const struct dc_cover_options *options)
{
    return walk->part == walk->edges[walk->edge].parts &&
           (walk->edge + 1 == options->max_edges || walk->edges[walk->edge + 1].parts == 0);
}

static void walk_on(struct walk *walk, const struct dc_cover_options *options)
{
    size_t dim = walk->dim;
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
}

/* If every start could run on for as many edges as a user may allow, one long curve would cost its
 * length squared. So half of the starts may run twice as far as all, a quarter four times, and so
 * on. The first of a guide may run to its end. */
static uint64_t most_rows(const struct guide_edge *edges, struct start start)
{
    if (start.part == 0 && (start.edge == 0 || edges[start.edge - 1].parts == 0))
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

/* Packs the candidates that begin at a start. Every row gives one more. In a thinned place a path
 * is trusted only if half of the curves that pass its start follow it. On dense particles, to trust
 * every path gives 13 % more centers, and to trust none 2 % more. */
static enum dc_status sweep_from(const struct finder *finder, struct sweeper *sweeper,
                                 struct start start, struct dc_byte_buffer *made)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_cover_options *options = problem->options;
    const struct dc_curves *guides = &finder->candidates->guides;
    size_t dim = guides->dim;
    double position = (double)start.part / finder->edges[start.edge].parts;
    struct walk walk = {
        .edges = finder->edges + start.edge,
        .guide = dc_curves_vertex(guides, start.edge),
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
    bool is_thinned = false;
    for (uint64_t row = 0, most = most_rows(finder->edges, start);
         row < most &&
         dc_sweep_has_drifters(&sweeper->sweep, problem->targets, options->min_drifters);
         row++) {
        is_thinned = is_thinned || dc_problem_is_thinned(problem, walk.to);
        if (is_thinned && 2 * count_spans(&sweeper->sweep) < passing)
            break;
        bool is_last = is_at_end(&walk, options);
        bool is_trusted = !is_thinned || row == 0 || row >= LEAST_THINNED_ROWS;
        bool is_end = !problem->is_sample || row % (1 + row / DENSE_ROWS) == 0 || is_last;
        if (is_trusted && is_end && walk.span >= options->min_span)
            DC_TRY(hold_candidate(problem, sweeper, walk.piece, made));
        if (is_last)
            break;
        walk_on(&walk, options);
        DC_TRY(dc_sweep_advance(&sweeper->sweep, walk.from, walk.to));
    }
    return release_held(sweeper, made);
}

static enum dc_status sweep_task(void *context, size_t task, int thread,
                                 struct dc_byte_buffer *made, struct dc_error *error)
{
    (void)error;
    const struct finder *finder = context;
    size_t first = task * TASK_STARTS;
    for (size_t i = first; i < DC_MIN(first + TASK_STARTS, finder->start_count); i++)
        DC_TRY(sweep_from(finder, &finder->sweepers[thread], finder->starts[i], made));
    return DC_OK;
}

static enum dc_status add_candidates(void *context, struct dc_byte_view rest)
{
    const struct finder *finder = context;
    struct dc_guide_pieces *candidates = finder->candidates;
    while (rest.size > 0) {
        size_t number = candidates->sets.set_count;
        if (number == UINT32_MAX)
            return DC_ERROR_MEMORY;
        DC_TRY(DC_RESERVE(candidates->pieces, candidates->piece_capacity, number + 1));
        candidates->pieces[number] =
            *(const struct dc_piece *)dc_unpack(&rest, sizeof(struct dc_piece));
        struct dc_set set = dc_set_unpack(&rest);
        dc_bits_add(finder->covered_bits, set);
        DC_TRY(dc_sets_add(&candidates->sets, set));
    }
    return DC_OK;
}

static enum dc_status sweep_starts(struct finder *finder, const char *stage, struct dc_error *error)
{
    const struct dc_cover_options *options = finder->problem->options;
    struct dc_ranks_map map = {options->comm,
                               {options->threads, finder->problem->monitor, stage},
                               sweep_task,
                               add_candidates,
                               finder};
    return dc_map_shared(map, (finder->start_count + TASK_STARTS - 1) / TASK_STARTS, error);
}

static enum dc_status find(struct finder *finder, struct dc_error *error)
{
    const struct dc_problem *problem = finder->problem;
    const struct dc_cover_options *options = problem->options;
    for (int thread = 0; thread < options->threads; thread++) {
        struct sweeper *sweeper = &finder->sweepers[thread];
        sweeper->sweep = dc_problem_sweep(problem);
        sweeper->points = dc_alloc(3 * problem->targets->curves.dim, sizeof *sweeper->points);
        DC_TRY(DC_ALLOCATED(sweeper->points));
    }
    const struct dc_set_system *selected = &problem->selection.coverage;
    dc_bits_add(finder->covered_bits, dc_ranges_set(&problem->fixed_ranges));
    for (size_t set = 0; problem->is_sample && set < selected->set_count; set++)
        dc_bits_add(finder->covered_bits, dc_sets_get(selected, set));
    struct recipe recipe = options->effort == DC_EFFORT_BEST && options->warm_start ? finer : usual;
    DC_TRY(make_guides(finder, recipe, error));
    DC_TRY(draw_starts(finder, recipe.pairs));
    DC_TRY(sweep_starts(finder, "sweeping", error));
    /* Most of the holes that such a limit leaves cannot be covered at all. */
    if (dc_cover_limits_centers(options))
        return DC_OK;
    DC_TRY(start_at_holes(finder));
    return sweep_starts(finder, NULL, error);
}

enum dc_status dc_find_candidates(struct dc_problem *problem, struct dc_error *error)
{
    size_t threads = (size_t)problem->options->threads;
    struct finder finder = {
        .problem = problem,
        .candidates = &problem->candidates,
        .covered_bits = dc_alloc_zero(dc_bits_words(problem->atoms.count), sizeof(uint64_t)),
        .sweepers = dc_alloc_zero(threads, sizeof *finder.sweepers),
    };
    enum dc_status status = DC_ALLOCATED(finder.covered_bits && finder.sweepers);
    DC_THEN(status, find(&finder, error));
    for (size_t i = 0; i < threads && finder.sweepers; i++) {
        dc_sweep_free(&finder.sweepers[i].sweep);
        free(finder.sweepers[i].ranges.items);
        free(finder.sweepers[i].held_ranges.items);
        free(finder.sweepers[i].points);
    }
    free(finder.sweepers);
    free(finder.covered_bits);
    free(finder.starts);
    free(finder.edges);
    return status;
}
