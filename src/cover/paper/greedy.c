/* The paper's greedy set cover (section 4.1). It finds the candidate that gains most by branch and
 * bound: a bundle is halved only when the gain of its outline, which none of its candidates can
 * beat, is the greatest.
 *
 * A bundle's spans that still gain something are cached while a budget lasts. They give its gain
 * when it is asked again, and its halves need to be swept only there. */
#include "cover/paper/method.h"

#include "base/memory.h"
#include "cover/sets/lazy_greedy.h"

#include <math.h>
#include <stdatomic.h>

/* Threads share it, each with a sweeper of its own, while `uncovered` does not change. */
struct gain_bounds {
    const struct dc_candidates *candidates;
    const struct dc_cover_options *options;
    const struct dc_uncovered *uncovered;
    atomic_size_t cache_bytes;
    bool may_cache;
};

/* In radii: a wider outline costs much to sweep and rules out little. */
static const double WIDEST_SPREAD = 0.5;

/* The budget grows with the task, up to a limit. */
static const double CACHE_BYTES_PER_EXTREMAL = 768, MOST_CACHE_BYTES = 3e9;

struct packed_span {
    uint32_t from_edge, to_edge;
    double from_share, to_share;
};

struct cached_spans {
    uint32_t count, capacity;
    struct packed_span spans[];
};

static size_t cache_bytes(size_t capacity)
{
    return sizeof(struct cached_spans) + capacity * sizeof(struct packed_span);
}

/* Decides whether more spans are cached. It is called between batches, so that the threads' timing
 * has no effect on the result. */
static void check_budget(struct gain_bounds *bounds)
{
    double extremals = (double)dc_marks_count(&bounds->candidates->extremals);
    bounds->may_cache = (double)atomic_load(&bounds->cache_bytes) <
                        fmin(extremals * CACHE_BYTES_PER_EXTREMAL, MOST_CACHE_BYTES);
}

static void free_cached(struct gain_bounds *bounds, struct cached_spans **cached)
{
    if (*cached)
        atomic_fetch_sub(&bounds->cache_bytes, cache_bytes((*cached)->capacity));
    free(*cached);
    *cached = NULL;
}

static enum dc_status cache_spans(struct gain_bounds *bounds, const struct dc_span *spans,
                                  size_t count, struct cached_spans **cached)
{
    if (count == 0 || !bounds->may_cache)
        return DC_OK;
    *cached = dc_alloc(1, cache_bytes(count));
    DC_TRY(DC_ALLOCATED(*cached));
    atomic_fetch_add(&bounds->cache_bytes, cache_bytes(count));
    (*cached)->count = (*cached)->capacity = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        (*cached)->spans[i] = (struct packed_span){spans[i].from.edge, spans[i].to.edge,
                                                   spans[i].from.share, spans[i].to.share};
    return DC_OK;
}

static double gain_of_cached(const struct dc_uncovered *uncovered, struct cached_spans *cached)
{
    double total = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < cached->count; i++) {
        struct packed_span packed = cached->spans[i];
        struct dc_span span = {{packed.from_edge, packed.from_share},
                               {packed.to_edge, packed.to_share}};
        double gain = dc_uncovered_gain(uncovered, span);
        cached->spans[kept] = packed;
        kept += gain > 0;
        total += gain;
    }
    cached->count = kept;
    return total;
}

/* Whether a candidate of the swept bundle can have the span and the drifters that were asked for.
 */
static bool may_qualify(const struct gain_bounds *bounds, const struct dc_outline_sweeper *sweeper,
                        double spread)
{
    const struct dc_cover_options *options = bounds->options;
    const struct dc_curves *curve = &sweeper->curve;
    if (options->min_span > 0 &&
        dc_curve_span(curve->coords, dc_curves_size(curve, 0), curve->dim) + 2 * spread <
            options->min_span)
        return false;
    return options->min_drifters <= 1 ||
           dc_sweep_has_drifters(&sweeper->sweep, bounds->uncovered->targets,
                                 options->min_drifters);
}

/* Every match that gains anything lies in one of the cached spans, and so starts there. */
static enum dc_status list_edges(const struct cached_spans *cached, struct dc_hits *hits)
{
    hits->count = 0;
    for (uint32_t i = 0, edge = 0; i < cached->count; i++) {
        uint32_t end = cached->spans[i].to_edge + 1;
        for (edge = DC_MAX(edge, cached->spans[i].from_edge); edge < end;) {
            DC_TRY(DC_RESERVE(hits->blocks, hits->capacity, hits->count + 1));
            uint32_t count = DC_MIN(end - edge, DC_LANES);
            hits->blocks[hits->count++] = (struct dc_keyed){edge, count};
            edge += count;
        }
    }
    return DC_OK;
}

static enum dc_status sweep_outline(const struct gain_bounds *bounds,
                                    struct dc_outline_sweeper *sweeper, struct dc_outline outline,
                                    const struct cached_spans *whole)
{
    /* Drifters are counted over all that a center covers, new or not. */
    sweeper->sweep.hits_given = whole && bounds->options->min_drifters <= 1;
    enum dc_status status = DC_OK;
    if (sweeper->sweep.hits_given)
        status = list_edges(whole, &sweeper->sweep.hits);
    DC_THEN(status, dc_outline_sweep(sweeper, bounds->candidates, outline));
    sweeper->sweep.hits_given = false;
    return status;
}

/* Sets `*gain` to at least the gain of each candidate in the bundle that the options allow, which
 * may be infinite. For a single candidate it is exactly its gain. `*cached` is NULL at first, and
 * then belongs to that bundle. `whole` is NULL, or the cached spans of a bundle that holds this
 * one. */
static enum dc_status bound_gain(struct gain_bounds *bounds, struct dc_outline_sweeper *sweeper,
                                 struct dc_bundle bundle, const struct cached_spans *whole,
                                 struct cached_spans **cached, double *gain)
{
    *gain = *cached ? gain_of_cached(bounds->uncovered, *cached) : 0;
    if (*cached)
        return DC_OK;
    struct dc_outline outline = dc_bundle_outline(bounds->candidates, bundle);
    if (outline.spread > WIDEST_SPREAD * bounds->candidates->radius) {
        *gain = INFINITY;
        return DC_OK;
    }
    DC_TRY(sweep_outline(bounds, sweeper, outline, whole));
    DC_TRY(DC_RESERVE(sweeper->spans, sweeper->span_capacity, sweeper->sweep.count + 1));
    if (!may_qualify(bounds, sweeper, outline.spread))
        return DC_OK;
    size_t count = 0;
    for (size_t cursor = 0; dc_sweep_next_span(&sweeper->sweep, &cursor, &sweeper->spans[count]);) {
        double part = dc_uncovered_gain(bounds->uncovered, sweeper->spans[count]);
        count += part > 0;
        *gain += part;
    }
    return cache_spans(bounds, sweeper->spans, count, cached);
}

/* The top entries of the heap are brought up to date in batches. A larger batch gives the threads
 * more to share, but more of it is work that one entry at a time would have been spared. So it
 * grows with the input. */
enum {
    MAX_BATCH = 256,
    MIN_BATCH = 8,
    LEAST_SHARED_BATCH = 64, /* on a busy machine, threads wait longer than less work takes */
    VERTICES_PER_BATCH_ITEM = 32,
    NEVER = -1,
};

struct node {
    struct dc_bundle bundle;
    int32_t seen_at; /* the number of picks when its gain was found, or NEVER */
    struct cached_spans *cached;
};

struct entry {
    struct node node;
    double gain;
};

/* An entry from the top of the heap, and those that replace it. */
struct step {
    size_t slot;
    struct entry entries[2];
};

struct search {
    const struct dc_candidates *candidates;
    const struct dc_cover_options *options;
    struct dc_uncovered *uncovered;
    struct gain_bounds bounds;
    struct dc_outline_sweeper *sweepers;
    int32_t picks;
    struct dc_greedy queue;
    struct node *nodes;
    size_t node_count, node_capacity;
    struct step batch[MAX_BATCH];
};

/* Maps a slot to its number on the heap, and back. The newest of equal entries then comes first, so
 * a tie among many bundles is settled by following one of them down. */
static size_t mirror(size_t slot)
{
    return SIZE_MAX - slot;
}

/* Queues an entry, if it gains anything and `status` is no failure. Its cached spans go with it, or
 * else are freed. */
static enum dc_status push(struct search *search, size_t slot, struct entry entry,
                           enum dc_status status)
{
    bool gains = entry.gain > 0;
    if (gains) {
        DC_THEN(status, DC_RESERVE(search->nodes, search->node_capacity, slot + 1));
        DC_THEN(status, dc_greedy_push(&search->queue, mirror(slot), entry.gain));
    }
    if (gains && status == DC_OK) {
        search->nodes[slot] = entry.node;
        search->node_count = DC_MAX(search->node_count, slot + 1);
    } else {
        free_cached(&search->bounds, &entry.node.cached);
    }
    return status;
}

/* Lowers an entry to what its bundle can gain now. */
static enum dc_status update_gain(struct search *search, struct dc_outline_sweeper *sweeper,
                                  const struct cached_spans *whole, struct entry *entry)
{
    double gain = 0;
    DC_TRY(bound_gain(&search->bounds, sweeper, entry->node.bundle, whole, &entry->node.cached,
                      &gain));
    entry->gain = DC_MIN(entry->gain, gain);
    entry->node.seen_at = search->picks;
    return DC_OK;
}

/* Brings an entry up to date and, if it still gains, replaces it by those of its halves. */
static enum dc_status take_step(void *context, size_t index, int thread, struct dc_error *error)
{
    (void)error;
    struct search *search = context;
    struct dc_outline_sweeper *sweeper = &search->sweepers[thread];
    struct entry *entries = search->batch[index].entries, old = entries[0];
    if (old.node.seen_at != search->picks)
        DC_TRY(update_gain(search, sweeper, NULL, &entries[0]));
    if (entries[0].gain < old.gain || dc_bundle_is_single(old.node.bundle))
        return DC_OK;
    struct cached_spans *whole = entries[0].node.cached;
    struct dc_bundle halves[2];
    dc_bundle_halve(search->candidates, old.node.bundle, halves);
    enum dc_status status = DC_OK;
    for (size_t half = 0; half < 2; half++) {
        entries[half] = (struct entry){{halves[half], NEVER, NULL}, old.gain};
        DC_THEN(status, update_gain(search, sweeper, whole, &entries[half]));
    }
    free_cached(&search->bounds, &whole);
    return status;
}

static struct node *top_node(const struct search *search)
{
    return &search->nodes[mirror(search->queue.heap[0].candidate)];
}

/* Takes entries from the top, down to the first that is a candidate with its present gain: nothing
 * below that can be the best. The size of a batch must not depend on the threads. */
static size_t gather_batch(struct search *search)
{
    size_t limit = search->candidates->extremals.vertex_count / VERTICES_PER_BATCH_ITEM, count = 0;
    limit = DC_MIN(DC_MAX(limit, MIN_BATCH), MAX_BATCH);
    for (double last_gain = 0; count < limit && search->queue.count > 0; count++) {
        struct entry top = {*top_node(search), search->queue.heap[0].gain};
        bool tied = top.gain == last_gain && isfinite(top.gain);
        if (top.node.seen_at == search->picks && (tied || dc_bundle_is_single(top.node.bundle)))
            break;
        last_gain = top.gain;
        size_t slot = mirror(dc_greedy_pop(&search->queue).candidate);
        search->batch[count] = (struct step){.slot = slot, .entries = {top}};
    }
    return count;
}

static enum dc_status run_batch(struct search *search, size_t count,
                                const struct dc_monitor *monitor, struct dc_error *error)
{
    struct dc_loop loop = {count < LEAST_SHARED_BATCH ? 1 : search->options->threads, monitor,
                           NULL};
    check_budget(&search->bounds);
    enum dc_status status = dc_parallel_for(loop, count, take_step, search, error);
    for (const struct step *step = search->batch; step < search->batch + count; step++) {
        status = push(search, step->slot, step->entries[0], status);
        status = push(search, search->node_count, step->entries[1], status);
    }
    return status;
}

static enum dc_status pick_top(struct search *search, struct dc_curves *centers)
{
    struct dc_outline outline = dc_bundle_outline(search->candidates, top_node(search)->bundle);
    free_cached(&search->bounds, &top_node(search)->cached);
    (void)dc_greedy_pop(&search->queue);
    search->picks++;
    DC_TRY(dc_outline_sweep(search->sweepers, search->candidates, outline));
    DC_TRY(dc_uncovered_cover(search->uncovered, &search->sweepers->sweep));
    return dc_curves_add_from(centers, &search->sweepers->curve, 0);
}

static double covered_share(const struct dc_uncovered *uncovered)
{
    return uncovered->total_weight > 0 ? uncovered->whole_weight / uncovered->total_weight : 0;
}

static bool finished(const struct search *search, const struct dc_curves *centers)
{
    const struct dc_cover_options *options = search->options;
    return search->queue.count == 0 || search->uncovered->open_edges == 0 ||
           (options->max_centers > 0 && centers->count >= options->max_centers) ||
           (options->coverage < 1 && covered_share(search->uncovered) >= options->coverage);
}

static enum dc_status pick_all(struct search *search, const struct dc_monitor *monitor,
                               struct dc_curves *centers, struct dc_error *error)
{
    for (size_t curve = 0; curve < search->candidates->index->curves->count; curve++) {
        struct entry entry = {{dc_bundle_of_curve(search->candidates, curve), NEVER, NULL},
                              INFINITY};
        DC_TRY(push(search, search->node_count, entry, DC_OK));
    }
    while (!finished(search, centers)) {
        DC_TRY(dc_monitor_progress(monitor, "choosing centers", covered_share(search->uncovered),
                                   error));
        size_t count = gather_batch(search);
        if (count > 0)
            DC_TRY(run_batch(search, count, monitor, error));
        else
            DC_TRY(pick_top(search, centers));
    }
    return DC_OK;
}

enum dc_status dc_paper_greedy(const struct dc_candidates *candidates,
                               const struct dc_cover_options *options,
                               const struct dc_monitor *monitor, struct dc_uncovered *uncovered,
                               struct dc_curves *centers, struct dc_error *error)
{
    struct search search = {
        .candidates = candidates,
        .options = options,
        .uncovered = uncovered,
        .bounds = {.candidates = candidates, .options = options, .uncovered = uncovered},
        .sweepers = dc_outline_sweepers_create(candidates->index, options->threads)};
    DC_TRY(DC_ALLOCATED(search.sweepers));
    enum dc_status status = pick_all(&search, monitor, centers, error);
    dc_outline_sweepers_free(search.sweepers, options->threads);
    for (size_t i = 0; i < search.queue.count; i++)
        free_cached(&search.bounds, &search.nodes[mirror(search.queue.heap[i].candidate)].cached);
    free(search.queue.heap);
    free(search.nodes);
    return status;
}
