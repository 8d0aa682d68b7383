/* A curve is matched on its target, and the matches are then mapped back to the original. A center
 * that is tested as a flow is matched on the original itself, so that its counts are exact. */
#include "cover/matches.h"

#include "base/memory.h"
#include "base/sort.h"
#include "cover/geometry/frechet.h"
#include "cover/geometry/simplify.h"
#include "cover/sweep.h"
#include "ranks/comm.h"

/* For each point of the original: its position on the target, and its length from the start.
 * Between points both are linear. */
struct map {
    double *position, *length;
    size_t count;
};

static void map_points(const struct dc_simplifier *curve, const struct dc_target_vertex *vertices,
                       size_t vertex_count, double error, double *position)
{
    for (size_t point = 0; point < vertices[0].point; point++)
        position[point] = 0;
    for (size_t edge = 0; edge + 1 < vertex_count; edge++) {
        size_t from = vertices[edge].point, to = vertices[edge + 1].point;
        position[from] = 0;
        dc_edge_map(curve, from, to, error, position);
        for (size_t point = from; point < to; point++)
            position[point] += (double)edge;
    }
    for (size_t point = vertices[vertex_count - 1].point; point < curve->count; point++)
        position[point] = (double)(vertex_count - 1);
}

/* The first place on the original that maps to a position on the target, or else the last. */
static double place_of(const struct map *map, double position, bool last)
{
    size_t low;
    DC_BISECT(low, map->count,
              map->position[low] < position || (last && map->position[low] == position));
    if (low == 0 || low == map->count)
        return low == 0 ? 0 : (double)(low - 1);
    const double *around = map->position + low - 1;
    return (double)(low - 1) + (position - around[0]) / (around[1] - around[0]);
}

static double length_at(const struct map *map, double place)
{
    double length = 0;
    dc_curve_point_at(map->length, 1, place, &length);
    return length;
}

static enum dc_status map_positions(const struct dc_targets *targets, size_t curve,
                                    const double *points, const struct dc_cover_options *options,
                                    const struct map *map, struct dc_subtrajectory *subtrajectories,
                                    size_t count)
{
    struct dc_simplifier original = {0};
    DC_TRY(dc_simplifier_load(&original, points, map->count, targets->curves.dim, options->kernel));
    size_t vertex_count = dc_curves_size(&targets->curves, curve);
    const struct dc_target_vertex *vertices = targets->vertices + targets->curves.first[curve];
    map_points(&original, vertices, vertex_count, options->delta_simp, map->position);
    dc_simplifier_free(&original);
    bool all_kept = map->count == 1 || (map->count == vertex_count && vertices[1].point == 1 &&
                                        vertices[0].point == 0);
    for (struct dc_subtrajectory *piece = subtrajectories; piece < subtrajectories + count;
         piece++) {
        piece->from = place_of(map, piece->from, false);
        piece->to = place_of(map, piece->to, true);
        piece->distance += all_kept ? 0 : options->delta_simp;
    }
    return DC_OK;
}

enum dc_status dc_map_back(const struct dc_targets *targets, size_t curve, const double *points,
                           size_t count, size_t dim, const struct dc_cover_options *options,
                           struct dc_subtrajectory *subtrajectories, size_t subtrajectory_count,
                           double *length)
{
    double *storage = dc_alloc(count, 2 * sizeof *storage);
    DC_TRY(DC_ALLOCATED(storage));
    struct map map = {storage, storage + count, count};
    enum dc_status status = DC_OK;
    if (targets && subtrajectory_count > 0)
        status = map_positions(targets, curve, points, options, &map, subtrajectories,
                               subtrajectory_count);
    map.length[0] = 0;
    for (size_t i = 1; i < count; i++)
        map.length[i] =
            map.length[i - 1] + dc_distance(points + (i - 1) * dim, points + i * dim, dim);
    for (size_t i = 0; i < subtrajectory_count && status == DC_OK; i++) {
        subtrajectories[i].from_length = length_at(&map, subtrajectories[i].from);
        subtrajectories[i].to_length = length_at(&map, subtrajectories[i].to);
    }
    *length = map.length[count - 1];
    free(storage);
    return status;
}

/* They find a distance to within 1 % of the radius. */
enum {
    BISECTIONS = 7
};

/* The drifters that a line has met. A *line* is a center, forwards or backwards. */
struct visits {
    uint32_t last_drifter; /* plus 1, so that 0 is none */
    size_t drifters;
};

struct worker {
    struct dc_subtrajectory *found;
    size_t count, capacity;
    struct visits *visits; /* of each line */
    struct dc_match_totals totals;
    struct dc_curve_sweep target, original;
    char apart[128]; /* keeps the next thread off these cache lines */
};

struct dc_matcher {
    const struct dc_cover_options *options;
    size_t center_count;
    struct dc_curves lines; /* the centers and, if they are tested, the same backwards */
    struct dc_center_starts starts;
    struct worker *workers;
    struct dc_records records;
};

/* The curve that is being matched: a target, or an original. */
struct subject {
    struct dc_curve_sweep *sweep;
    uint32_t number, drifter;
    double radius; /* as promised; the sweep's leans inward */
};

enum dc_status dc_matcher_create(const struct dc_curves *centers,
                                 const struct dc_cover_options *options, size_t drifter_count,
                                 struct dc_matcher **matcher, struct dc_error *error)
{
    struct dc_matcher *made = *matcher = dc_alloc(1, sizeof *made);
    DC_TRY(DC_ALLOCATED(made));
    *made = (struct dc_matcher){options,
                                centers->count,
                                {.dim = centers->dim},
                                .workers =
                                    dc_alloc_zero((size_t)options->threads, sizeof *made->workers)};
    DC_TRY(DC_ALLOCATED(made->workers));
    DC_TRY(dc_curves_append(&made->lines, centers));
    for (size_t i = 0; dc_cover_is_tested(options) && i < centers->count; i++)
        DC_TRY(dc_curves_add_piece(&made->lines, dc_curves_points(centers, i),
                                   (double)(dc_curves_size(centers, i) - 1), 0));
    for (int i = 0; i < options->threads; i++) {
        made->workers[i].visits = dc_alloc_zero(made->lines.count, sizeof(struct visits));
        DC_TRY(DC_ALLOCATED(made->workers[i].visits));
    }
    DC_TRY(dc_records_create(&made->records, drifter_count, options->threads, options->storage));
    return dc_center_starts_make(&made->starts, &made->lines, options->kernel, error);
}

void dc_matcher_free(struct dc_matcher *matcher)
{
    if (!matcher)
        return;
    for (int i = 0; matcher->workers && i < matcher->options->threads; i++) {
        struct worker *worker = &matcher->workers[i];
        free(worker->found);
        free(worker->visits);
        dc_curve_sweep_free(&worker->target);
        dc_curve_sweep_free(&worker->original);
    }
    free(matcher->workers);
    dc_records_free(&matcher->records);
    dc_center_starts_free(&matcher->starts);
    dc_curves_free(&matcher->lines);
    free(matcher);
}

/* Most matches end where they leave the radius, so the radius is their distance. A match that ends
 * with its curve may be much nearer, and bisection finds out. */
static enum dc_status bound_distance(const struct dc_matcher *matcher,
                                     const struct subject *subject, struct dc_subtrajectory *match)
{
    const struct dc_curves *curve = &subject->sweep->curve;
    size_t count = dc_curves_size(curve, 0);
    double lower = 0, upper = subject->radius;
    for (int step = 0; step < BISECTIONS && match->from == 0 && match->to == (double)(count - 1);
         step++) {
        double middle = (lower + upper) / 2;
        bool within = false;
        DC_TRY(dc_frechet_within(curve->coords, count,
                                 dc_curves_points(&matcher->lines, match->center),
                                 dc_curves_size(&matcher->lines, match->center), curve->dim,
                                 middle * subject->sweep->sweep.radius / subject->radius, &within));
        if (within)
            upper = middle;
        else
            lower = middle;
    }
    match->distance = upper;
    return DC_OK;
}

/* Adds the fewest of the sweep's matches that cover all that it does. */
static enum dc_status chain_matches(const struct dc_matcher *matcher, struct worker *worker,
                                    const struct subject *subject, size_t center)
{
    const struct dc_sweep *sweep = &subject->sweep->sweep;
    struct dc_place reached = {0, 0};
    for (size_t at = 0; at < sweep->count; at++) {
        /* Of the matches that start no later than the chain has reached, take the last. */
        struct dc_span span = dc_reach_span(&sweep->reaches[at]);
        if (dc_place_before(reached, span.from))
            reached = span.from;
        while (at + 1 < sweep->count &&
               !dc_place_before(reached, dc_reach_span(&sweep->reaches[at + 1]).from))
            span = dc_reach_span(&sweep->reaches[++at]);
        reached = span.to;
        struct dc_subtrajectory match = {(uint32_t)center, subject->number,
                                         span.from.edge + span.from.share,
                                         .to = span.to.edge + span.to.share};
        if (match.from >= match.to)
            continue;
        DC_TRY(bound_distance(matcher, subject, &match));
        DC_TRY(DC_RESERVE(worker->found, worker->capacity, worker->count + 1));
        worker->found[worker->count++] = match;
    }
    return DC_OK;
}

static void count_visit(struct worker *worker, const struct subject *subject, size_t line)
{
    struct visits *visits = &worker->visits[line];
    visits->drifters += visits->last_drifter != subject->drifter + 1;
    visits->last_drifter = subject->drifter + 1;
}

static enum dc_status match_line(const struct dc_matcher *matcher, struct worker *worker,
                                 const struct subject *subject, size_t line)
{
    struct dc_sweep *sweep = &subject->sweep->sweep;
    DC_TRY(dc_sweep_curve(sweep, dc_curves_points(&matcher->lines, line),
                          dc_curves_size(&matcher->lines, line)));
    bool is_center = line < matcher->center_count;
    if (is_center ? sweep->has_begun : sweep->count > 0)
        count_visit(worker, subject, line);
    return is_center ? chain_matches(matcher, worker, subject, line) : DC_OK;
}

/* Lets matches start on the original where the target's sweep has begun. */
static void hand_over_starts(struct worker *worker, const struct dc_target_vertex *vertices)
{
    const struct dc_sweep *target = &worker->target.sweep;
    struct dc_hits *hits = &worker->original.sweep.hits;
    size_t last_edge = dc_curves_vertex_count(&worker->target.curve) - 2, next = 0;
    size_t edge_count = dc_curves_vertex_count(&worker->original.curve) - 1;
    hits->count = 0;
    for (size_t i = 0; i < target->count; i++) {
        size_t edge = target->reaches[i].edge;
        size_t end = edge == last_edge ? edge_count : vertices[edge + 1].point;
        for (next = DC_MAX(next, edge == 0 ? 0 : vertices[edge].point); next < end;
             next += DC_LANES)
            hits->blocks[hits->count++] =
                (struct dc_keyed){next, DC_MIN(DC_LANES, edge_count - next)};
    }
}

/* The target is far shorter than the original, and within delta_simp of it. So a sweep of the
 * target that is wider by as much finds all that may match, and a narrower one finds what surely
 * passes the start. The original is swept only where those leave doubt. */
static enum dc_status match_original(const struct dc_matcher *matcher, struct worker *worker,
                                     const struct subject *subject,
                                     const struct dc_target_vertex *vertices, size_t line)
{
    struct dc_sweep *sweep = &worker->target.sweep;
    const double *points = dc_curves_points(&matcher->lines, line);
    sweep->radius = subject->radius + matcher->options->delta_simp;
    DC_TRY(dc_sweep_begin(sweep, points));
    hand_over_starts(worker, vertices);
    DC_TRY(dc_sweep_onward(sweep, points, dc_curves_size(&matcher->lines, line)));
    if (sweep->count > 0)
        return match_line(matcher, worker, subject, line);
    if (line >= matcher->center_count || !sweep->has_begun)
        return DC_OK;
    sweep->radius = dc_search_radius(matcher->options);
    DC_TRY(dc_sweep_begin(sweep, points));
    if (!sweep->has_begun)
        return match_line(matcher, worker, subject, line);
    count_visit(worker, subject, line);
    return DC_OK;
}

enum dc_status dc_matcher_add(struct dc_matcher *matcher, int thread,
                              const struct dc_targets *targets, size_t curve, const double *points,
                              size_t count)
{
    const struct dc_cover_options *options = matcher->options;
    const struct dc_target_vertex *vertices = targets->vertices + targets->curves.first[curve];
    struct worker *worker = &matcher->workers[thread];
    worker->count = 0;
    bool on_original = dc_cover_is_tested(options) && count > 1;
    double unspent = on_original ? options->delta_simp : 0;
    double radius = dc_match_radius(options) + unspent;
    struct subject subject = {on_original ? &worker->original : &worker->target, (uint32_t)curve,
                              vertices->drifter, options->delta_free + unspent};
    DC_TRY(dc_curve_sweep_load(&worker->target, dc_curves_points(&targets->curves, curve),
                               dc_curves_size(&targets->curves, curve), &matcher->starts,
                               on_original ? subject.radius + unspent : radius));
    DC_TRY(dc_curve_sweep_find(&worker->target, &matcher->starts));
    if (on_original)
        DC_TRY(dc_curve_sweep_load(&worker->original, points, count, &matcher->starts, radius));
    for (size_t line; dc_curve_sweep_next(&worker->target, &line);)
        DC_TRY(on_original ? match_original(matcher, worker, &subject, vertices, line)
                           : match_line(matcher, worker, &subject, line));
    struct dc_matched_curve head = {count, worker->count, vertices->drifter, 0};
    struct dc_byte_buffer *draft = dc_records_draft(&matcher->records, thread);
    DC_TRY(dc_map_back(on_original ? NULL : targets, curve, points, count, targets->curves.dim,
                       options, worker->found, worker->count, &head.length));
    DC_TRY(dc_pack(draft, &head, sizeof head));
    DC_TRY(dc_pack(draft, worker->found, worker->count * sizeof *worker->found));
    struct dc_match_totals *totals = &worker->totals;
    totals->curves++;
    totals->points += count;
    totals->subtrajectories += worker->count;
    totals->longest = DC_MAX(totals->longest, head.length);
    return DC_OK;
}

enum dc_status dc_matcher_end_drifter(struct dc_matcher *matcher, int thread, size_t record,
                                      struct dc_error *error)
{
    return dc_records_put(&matcher->records, record, thread, error);
}

static enum dc_status sum_visits(const struct dc_matcher *matcher, struct dc_matches *matches,
                                 struct dc_error *error)
{
    size_t count = matcher->lines.count;
    uint64_t *sums = matches->passing = dc_alloc_zero(count, sizeof *sums);
    DC_TRY(DC_ALLOCATED(sums));
    matches->against = sums + matcher->center_count;
    for (int thread = 0; thread < matcher->options->threads; thread++)
        for (size_t line = 0; line < count; line++)
            sums[line] += matcher->workers[thread].visits[line].drifters;
    return dc_comm_sum(matcher->options->comm, sums, count, error);
}

enum dc_status dc_matcher_finish(struct dc_matcher *matcher, struct dc_matches *matches,
                                 struct dc_error *error)
{
    *matches = (struct dc_matches){.records = matcher->records};
    matcher->records = (struct dc_records){0};
    uint64_t sums[3] = {0}, longest = 0;
    for (int thread = 0; thread < matcher->options->threads; thread++) {
        struct dc_match_totals own = matcher->workers[thread].totals;
        sums[0] += own.curves;
        sums[1] += own.points;
        sums[2] += own.subtrajectories;
        longest = DC_MAX(longest, dc_key_of(own.longest));
    }
    DC_TRY(dc_comm_sum(matcher->options->comm, sums, DC_COUNT(sums), error));
    DC_TRY(dc_comm_most(matcher->options->comm, &longest, error));
    matches->totals = (struct dc_match_totals){sums[0], sums[1], sums[2], dc_number_of(longest)};
    return dc_cover_is_tested(matcher->options) ? sum_visits(matcher, matches, error) : DC_OK;
}

void dc_matches_free(struct dc_matches *matches)
{
    dc_records_free(&matches->records);
    free(matches->passing);
    *matches = (struct dc_matches){0};
}
