#include "cover/paper/greedy.h"

#include "base/memory.h"
#include "cover/paper/bundle_gain.h"
#include "cover/sets/lazy_greedy.h"

#include <math.h>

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
    struct dc_cached_spans *cached;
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
    struct dc_gain_bounds bounds;
    struct dc_probe *probes;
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

/* The entry's cached spans go with it, or are freed. */
static enum dc_status push(struct search *search, size_t slot, struct entry entry)
{
    bool gains = entry.gain > 0;
    enum dc_status status =
        !gains ? DC_OK
               : DC_ALLOCATED(DC_RESERVE(search->nodes, search->node_capacity, slot + 1) == DC_OK &&
                              dc_greedy_push(&search->queue, mirror(slot), entry.gain) == DC_OK);
    if (gains && status == DC_OK) {
        search->nodes[slot] = entry.node;
        search->node_count = DC_MAX(search->node_count, slot + 1);
    } else {
        dc_cached_spans_free(&search->bounds, &entry.node.cached);
    }
    return status;
}

/* Lowers an entry to what its bundle can gain now. */
static enum dc_status update_gain(struct search *search, struct dc_probe *probe,
                                  const struct dc_cached_spans *whole, struct entry *entry)
{
    double gain = 0;
    DC_TRY(dc_bundle_gain(&search->bounds, probe, entry->node.bundle, whole, &entry->node.cached,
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
    struct dc_probe *probe = &search->probes[thread];
    struct entry *entries = search->batch[index].entries, old = entries[0];
    if (old.node.seen_at != search->picks)
        DC_TRY(update_gain(search, probe, NULL, &entries[0]));
    if (entries[0].gain < old.gain || dc_bundle_is_single(old.node.bundle))
        return DC_OK;
    struct dc_cached_spans *whole = entries[0].node.cached;
    struct dc_bundle halves[2];
    dc_bundle_halve(search->candidates, old.node.bundle, halves);
    enum dc_status status = DC_OK;
    for (size_t half = 0; half < 2; half++) {
        entries[half] = (struct entry){{halves[half], NEVER, NULL}, old.gain};
        DC_THEN(status, update_gain(search, probe, whole, &entries[half]));
    }
    dc_cached_spans_free(&search->bounds, &whole);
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
    dc_gain_bounds_check_budget(&search->bounds);
    enum dc_status status = dc_parallel_for(loop, count, take_step, search, error);
    bool ok = true;
    for (const struct step *step = search->batch; step < search->batch + count; step++) {
        ok &= push(search, step->slot, step->entries[0]) == DC_OK;
        ok &= push(search, search->node_count, step->entries[1]) == DC_OK;
    }
    if (!ok)
        return DC_ERROR_MEMORY;
    return status;
}

static enum dc_status pick_top(struct search *search, struct dc_curves *centers)
{
    struct dc_outline outline = dc_bundle_outline(search->candidates, top_node(search)->bundle);
    dc_cached_spans_free(&search->bounds, &top_node(search)->cached);
    (void)dc_greedy_pop(&search->queue);
    search->picks++;
    DC_TRY(dc_probe_outline(search->probes, search->candidates, outline));
    DC_TRY(dc_uncovered_cover(search->uncovered, &search->probes->sweep));
    return dc_curves_add_from(centers, &search->probes->curve, 0);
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
        DC_TRY(push(search, search->node_count, entry));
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
        .probes = dc_probes_create(candidates->index, options->threads)};
    DC_TRY(DC_ALLOCATED(search.probes));
    enum dc_status status = pick_all(&search, monitor, centers, error);
    dc_probes_free(search.probes, options->threads);
    for (size_t i = 0; i < search.queue.count; i++)
        dc_cached_spans_free(&search.bounds,
                             &search.nodes[mirror(search.queue.heap[i].candidate)].cached);
    free(search.queue.heap);
    free(search.nodes);
    return status;
}
