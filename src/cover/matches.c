#include "cover/matches.h"

#include "base/memory.h"
#include "cover/geometry/frechet.h"
#include "cover/sweep.h"
#include "ranks/comm.h"

#include <string.h>

enum {
    BISECTIONS = 7,
    CHUNK_EDGES = 32, /* of a curve, which look for centers together */
};

/* For a center that is swept forwards, or one that is swept backwards. */
struct visits {
    uint32_t last_curve, last_group; /* plus 1 */
    size_t groups;
};

struct worker {
    struct dc_subtrajectory *found;
    size_t count, capacity;
    struct visits *visits; /* of each line */
    struct dc_sweep sweep;
    struct dc_hits hits;
    double *box;
    char apart[128]; /* keeps the next thread off these cache lines */
};

struct dc_matcher {
    const struct dc_cover_options *options;
    size_t center_count;
    struct dc_curves lines;  /* the centers and, if they are tested, the same backwards */
    struct dc_curves starts; /* the first point of each line, twice */
    struct dc_box_tree tree; /* of the starts */
    struct worker *workers;
};

/* The curve that is being matched: a target, or an original. */
struct subject {
    struct dc_curves curves;
    uint32_t number, group;
    double radius; /* as promised; the sweep's leans inward */
};

enum dc_status dc_matcher_create(const struct dc_curves *centers,
                                 const struct dc_cover_options *options,
                                 struct dc_matcher **matcher, struct dc_error *error)
{
    struct dc_matcher *made = *matcher = dc_alloc(1, sizeof *made);
    if (!made)
        return DC_FAIL_MEMORY(error);
    *made = (struct dc_matcher){options,
                                centers->count,
                                {.dim = centers->dim},
                                {.dim = centers->dim},
                                .workers =
                                    dc_alloc_zero((size_t)options->threads, sizeof *made->workers)};
    bool ok = made->workers && dc_curves_append(&made->lines, centers);
    for (size_t i = 0; ok && dc_cover_is_tested(options) && i < centers->count; i++)
        ok = dc_curves_add_piece(&made->lines, dc_curves_points(centers, i),
                                 (double)(dc_curves_size(centers, i) - 1), 0);
    for (size_t line = 0; ok && line < made->lines.count; line++)
        ok = dc_curves_add_piece(&made->starts, dc_curves_points(&made->lines, line), 0, 0);
    for (int i = 0; ok && i < options->threads; i++) {
        made->workers[i].visits = dc_alloc_zero(made->lines.count, sizeof(struct visits));
        made->workers[i].box = dc_alloc(2 * centers->dim, sizeof(double));
        ok = made->workers[i].visits && made->workers[i].box;
    }
    return ok ? dc_box_tree_build(&made->tree, &made->starts, options->kernel, error)
              : DC_FAIL_MEMORY(error);
}

void dc_matcher_free(struct dc_matcher *matcher)
{
    if (!matcher)
        return;
    for (int i = 0; matcher->workers && i < matcher->options->threads; i++) {
        struct worker *worker = &matcher->workers[i];
        free(worker->found);
        free(worker->visits);
        free(worker->hits.blocks);
        free(worker->box);
        dc_sweep_free(&worker->sweep);
    }
    free(matcher->workers);
    dc_box_tree_free(&matcher->tree);
    dc_curves_free(&matcher->starts);
    dc_curves_free(&matcher->lines);
    free(matcher);
}

/* Most matches end where they leave the radius, so the radius is their distance. A match that ends
 * with its curve may be much nearer, and bisection finds out. */
static enum dc_status bound_distance(const struct dc_matcher *matcher,
                                     const struct subject *subject, double swept_radius,
                                     struct dc_subtrajectory *match, struct dc_error *error)
{
    size_t count = dc_curves_size(&subject->curves, 0);
    double lower = 0, upper = subject->radius;
    for (int step = 0; step < BISECTIONS && match->from == 0 && match->to == (double)(count - 1);
         step++) {
        double middle = (lower + upper) / 2;
        bool within = false;
        DC_TRY(dc_frechet_within(
            subject->curves.coords, count, dc_curves_points(&matcher->lines, match->center),
            dc_curves_size(&matcher->lines, match->center), subject->curves.dim,
            middle * swept_radius / subject->radius, &within, error));
        if (within)
            upper = middle;
        else
            lower = middle;
    }
    match->distance = upper;
    return DC_OK;
}

static enum dc_status chain_matches(const struct dc_matcher *matcher, struct worker *worker,
                                    const struct subject *subject, size_t center,
                                    struct dc_error *error)
{
    const struct dc_sweep *sweep = &worker->sweep;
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
        DC_TRY(bound_distance(matcher, subject, sweep->radius, &match, error));
        if (!DC_RESERVE(worker->found, worker->capacity, worker->count + 1))
            return DC_FAIL_MEMORY(error);
        worker->found[worker->count++] = match;
    }
    return DC_OK;
}

static enum dc_status match_line(const struct dc_matcher *matcher, struct worker *worker,
                                 const struct subject *subject, size_t line, struct dc_error *error)
{
    struct visits *visits = &worker->visits[line];
    if (visits->last_curve == subject->number + 1)
        return DC_OK;
    visits->last_curve = subject->number + 1;
    struct dc_sweep *sweep = &worker->sweep;
    if (!dc_sweep_curve(sweep, dc_curves_points(&matcher->lines, line),
                        dc_curves_size(&matcher->lines, line)))
        return DC_FAIL_MEMORY(error);
    bool is_center = line < matcher->center_count;
    if ((is_center ? sweep->has_begun : sweep->count > 0) &&
        visits->last_group != subject->group + 1) {
        visits->last_group = subject->group + 1;
        visits->groups++;
    }
    return is_center ? chain_matches(matcher, worker, subject, line, error) : DC_OK;
}

static enum dc_status match_near_lines(const struct dc_matcher *matcher, struct worker *worker,
                                       const struct subject *subject, struct dc_error *error)
{
    size_t count = dc_curves_size(&subject->curves, 0), dim = subject->curves.dim;
    for (size_t first = 0; first + 1 < count; first += CHUNK_EDGES) {
        dc_box_enclose(worker->box, dc_curves_vertex(&subject->curves, first),
                       DC_MIN(CHUNK_EDGES + 1, count - first), dim);
        if (!dc_box_tree_near(&matcher->tree, worker->box, worker->box + dim, subject->radius,
                              &worker->hits))
            return DC_FAIL_MEMORY(error);
        for (size_t i = 0; i < worker->hits.count; i++)
            DC_TRY(match_line(matcher, worker, subject, worker->hits.blocks[i].key / 2, error));
    }
    return DC_OK;
}

enum dc_status dc_matcher_add(struct dc_matcher *matcher, int thread,
                              const struct dc_targets *targets, size_t curve, const double *points,
                              size_t count, struct dc_error *error)
{
    const struct dc_cover_options *options = matcher->options;
    struct worker *worker = &matcher->workers[thread];
    size_t dim = targets->curves.dim, first = worker->count;
    bool on_original = dc_cover_is_tested(options) && count > 1;
    double unspent = on_original ? options->delta_simp : 0;
    struct subject subject = {{.dim = dim},
                              (uint32_t)curve,
                              targets->vertices[targets->curves.first[curve]].group,
                              options->delta_free + unspent};
    struct dc_box_tree tree = {0};
    worker->sweep.index = &tree;
    worker->sweep.radius = dc_match_radius(options) + unspent;
    bool ok = on_original ? dc_curves_add(&subject.curves, points, count)
                          : dc_curves_add_from(&subject.curves, &targets->curves, curve);
    enum dc_status status = ok ? dc_box_tree_build(&tree, &subject.curves, options->kernel, error)
                               : DC_FAIL_MEMORY(error);
    if (status == DC_OK)
        status = match_near_lines(matcher, worker, &subject, error);
    if (status == DC_OK && worker->count > first &&
        !dc_map_back(on_original ? NULL : targets, curve, points, count, dim, options,
                     worker->found + first, worker->count - first))
        status = DC_FAIL_MEMORY(error);
    worker->sweep.index = NULL;
    dc_box_tree_free(&tree);
    dc_curves_free(&subject.curves);
    return status;
}

static enum dc_status sum_counts(const struct dc_matcher *matcher, struct dc_matches *matches,
                                 struct dc_error *error)
{
    size_t count = matcher->center_count;
    struct dc_center_counts *sums = matches->counts = dc_alloc_zero(count, sizeof *sums);
    if (!sums)
        return DC_FAIL_MEMORY(error);
    for (int thread = 0; thread < matcher->options->threads; thread++)
        for (size_t center = 0; center < count; center++) {
            sums[center].passing += matcher->workers[thread].visits[center].groups;
            sums[center].against += matcher->workers[thread].visits[count + center].groups;
        }
    struct dc_comm *comm = matcher->options->comm;
    struct dc_received all;
    enum dc_status status =
        dc_comm_gather(comm, (struct dc_byte_view){sums, count * sizeof *sums}, &all, error);
    if (status == DC_OK) {
        struct dc_byte_view joined = dc_received_all(&all, comm);
        const struct dc_center_counts *counts = joined.bytes;
        for (size_t first = count; first < joined.size / sizeof *counts; first += count)
            for (size_t center = 0; center < count; center++) {
                sums[center].passing += counts[first + center].passing;
                sums[center].against += counts[first + center].against;
            }
    }
    dc_received_free(&all);
    return status;
}

/* A stable counting sort, in place since there may be many millions. */
static bool sort_by_curve(struct dc_matches *matches, size_t curve_count)
{
    struct dc_subtrajectory *items = matches->items;
    size_t *first = dc_alloc_zero(curve_count + 1, sizeof *first),
           *places = dc_alloc(matches->count, sizeof *places);
    bool ok = first && places;
    for (size_t i = 0; ok && i < matches->count; i++)
        first[items[i].curve]++;
    if (ok)
        dc_counts_to_ends(first, curve_count);
    for (size_t i = matches->count; ok && i-- > 0;)
        places[i] = --first[items[i].curve];
    for (size_t i = 0; ok && i < matches->count; i++)
        for (size_t place; (place = places[i]) != i;) {
            struct dc_subtrajectory moved = items[place];
            items[place] = items[i];
            items[i] = moved;
            places[i] = places[place];
            places[place] = place;
        }
    free(first);
    free(places);
    return ok;
}

enum dc_status dc_matcher_finish(struct dc_matcher *matcher, size_t curve_count,
                                 struct dc_matches *matches, struct dc_error *error)
{
    *matches = (struct dc_matches){0};
    struct worker *all = matcher->workers;
    for (struct worker *other = all + 1; other < all + matcher->options->threads; other++) {
        if (!DC_RESERVE(all->found, all->capacity, all->count + other->count))
            return DC_FAIL_MEMORY(error);
        if (other->count > 0)
            memcpy(all->found + all->count, other->found, other->count * sizeof *other->found);
        all->count += other->count;
        free(other->found);
        other->found = NULL;
    }
    struct dc_comm *comm = matcher->options->comm;
    *matches = (struct dc_matches){.items = all->found, .count = all->count};
    all->found = NULL;
    if (dc_comm_size(comm) > 1) {
        struct dc_received received;
        enum dc_status status = dc_comm_gather(
            comm, (struct dc_byte_view){matches->items, matches->count * sizeof *matches->items},
            &received, error);
        free(matches->items);
        matches->items = (struct dc_subtrajectory *)(void *)received.bytes;
        matches->count =
            status == DC_OK ? dc_received_all(&received, comm).size / sizeof *matches->items : 0;
        free(received.first);
        DC_TRY(status);
    }
    if (!sort_by_curve(matches, curve_count))
        return DC_FAIL_MEMORY(error);
    return dc_cover_is_tested(matcher->options) ? sum_counts(matcher, matches, error) : DC_OK;
}

void dc_matches_free(struct dc_matches *matches)
{
    free(matches->items);
    free(matches->counts);
    *matches = (struct dc_matches){0};
}
