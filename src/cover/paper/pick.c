#include "cover/paper/pick.h"

#include "base/memory.h"
#include "cover/greedy.h"

#include <math.h>

enum {
    MAX_BATCH = 256,
    MIN_BATCH = 8,
    VERTICES_PER_BATCH_ITEM = 32,
    NEVER = -1,
};

/* In radii: a wider outline costs much to sweep and rules out little, so it is halved unseen. */
static double WIDEST_SPREAD = 0.5;

struct node {
    struct dc_bundle bundle;
    int32_t seen_at; /* the number of picks when its gain was found, or NEVER */
};

struct bid {
    struct node node;
    double gain;
};

/* A bid from the top of the heap, and those that replace it. */
struct step {
    size_t slot;
    struct bid bids[2];
};

struct search {
    const struct dc_candidates *candidates;
    const struct dc_cover_options *options;
    struct dc_remainder *remainder;
    struct dc_probe *probes;
    int32_t picks;
    struct dc_greedy offers;
    struct node *nodes;
    size_t node_count, node_capacity;
    struct step batch[MAX_BATCH];
};

/* Maps a slot to its number on the heap, and back. The newest of equal offers then comes first, so
 * a tie among many bundles is settled by following one of them down. */
static size_t mirror(size_t slot)
{
    return SIZE_MAX - slot;
}

static bool offer(struct search *search, size_t slot, struct bid bid)
{
    if (!(bid.gain > 0))
        return true;
    if (slot == search->node_count) {
        if (!DC_RESERVE(search->nodes, search->node_capacity, slot + 1))
            return false;
        search->node_count++;
    }
    search->nodes[slot] = bid.node;
    return dc_greedy_offer(&search->offers, mirror(slot), bid.gain);
}

static size_t count_groups(const struct dc_targets *targets, const struct dc_sweep *sweep)
{
    size_t count = 0;
    for (size_t i = 0; i < sweep->count; i++)
        count += i == 0 || targets->vertices[sweep->reaches[i].edge].group !=
                               targets->vertices[sweep->reaches[i - 1].edge].group;
    return count;
}

/* Whether a candidate of the probed bundle can have the span and the groups that were asked for. */
static bool may_qualify(const struct search *search, const struct dc_probe *probe, double spread)
{
    const struct dc_cover_options *options = search->options;
    const struct dc_curves *curve = &probe->curve;
    if (options->min_span > 0 &&
        dc_curve_span(curve->coords, dc_curves_size(curve, 0), curve->dim) + 2 * spread <
            options->min_span)
        return false;
    return options->min_groups <= 1 ||
           count_groups(search->remainder->targets, &probe->sweep) >= options->min_groups;
}

/* Lowers a bid to what its bundle can gain now. */
static bool review(const struct search *search, struct dc_probe *probe, struct bid *bid)
{
    struct dc_outline outline = dc_bundle_outline(search->candidates, bid->node.bundle);
    bid->node.seen_at = search->picks;
    if (outline.spread > WIDEST_SPREAD * search->candidates->radius)
        return true;
    if (!dc_probe_outline(probe, search->candidates, outline))
        return false;
    double gain = may_qualify(search, probe, outline.spread)
                      ? dc_remainder_gain(search->remainder, &probe->sweep)
                      : 0;
    bid->gain = fmin(bid->gain, gain);
    return true;
}

/* Brings a bid up to date and, if it still stands, replaces it by those of its halves. */
static enum dc_status take_step(void *context, size_t index, int thread, struct dc_error *error)
{
    struct search *search = context;
    struct dc_probe *probe = &search->probes[thread];
    struct bid *bids = search->batch[index].bids, old = bids[0];
    if (old.node.seen_at != search->picks && !review(search, probe, &bids[0]))
        return DC_FAIL_MEMORY(error);
    if (bids[0].gain < old.gain || dc_bundle_is_single(old.node.bundle))
        return DC_OK;
    struct dc_bundle halves[2];
    dc_bundle_halve(search->candidates, old.node.bundle, halves);
    for (size_t half = 0; half < 2; half++) {
        bids[half] = (struct bid){{halves[half], NEVER}, old.gain};
        if (!review(search, probe, &bids[half]))
            return DC_FAIL_MEMORY(error);
    }
    return DC_OK;
}

static const struct node *top_node(const struct search *search)
{
    return &search->nodes[mirror(search->offers.heap[0].candidate)];
}

/* Takes offers from the top, down to the first that is a candidate with its present gain: nothing
 * below that can be the best. The size of a batch must not depend on the threads. */
static size_t gather_batch(struct search *search)
{
    size_t limit = search->candidates->extremals.vertex_count / VERTICES_PER_BATCH_ITEM, count = 0;
    limit = DC_MIN(DC_MAX(limit, MIN_BATCH), MAX_BATCH);
    for (double last_gain = 0; count < limit && search->offers.count > 0; count++) {
        struct bid top = {*top_node(search), search->offers.heap[0].gain};
        bool tied = top.gain == last_gain && isfinite(top.gain);
        if (top.node.seen_at == search->picks && (tied || dc_bundle_is_single(top.node.bundle)))
            break;
        last_gain = top.gain;
        size_t slot = mirror(dc_greedy_pop(&search->offers).candidate);
        search->batch[count] = (struct step){.slot = slot, .bids = {top}};
    }
    return count;
}

static enum dc_status run_batch(struct search *search, size_t count,
                                const struct dc_monitor *monitor, struct dc_error *error)
{
    struct dc_loop loop = {count < MIN_BATCH ? 1 : search->options->threads, monitor, NULL};
    DC_TRY(dc_parallel_for(loop, count, take_step, search, error));
    for (size_t i = 0; i < count; i++) {
        const struct step *step = &search->batch[i];
        if (!offer(search, step->slot, step->bids[0]) ||
            !offer(search, search->node_count, step->bids[1]))
            return DC_FAIL_MEMORY(error);
    }
    return DC_OK;
}

static bool pick_top(struct search *search, struct dc_curves *centers)
{
    struct dc_outline outline = dc_bundle_outline(search->candidates, top_node(search)->bundle);
    (void)dc_greedy_pop(&search->offers);
    search->picks++;
    return dc_probe_outline(search->probes, search->candidates, outline) &&
           dc_remainder_cover(search->remainder, &search->probes->sweep) &&
           dc_curves_add_from(centers, &search->probes->curve, 0);
}

static double covered_share(const struct dc_remainder *remainder)
{
    return remainder->total_weight > 0 ? remainder->whole_weight / remainder->total_weight : 0;
}

static bool finished(const struct search *search, const struct dc_curves *centers)
{
    const struct dc_cover_options *options = search->options;
    return search->offers.count == 0 || search->remainder->open_edges == 0 ||
           (options->max_centers > 0 && centers->count >= options->max_centers) ||
           (options->coverage < 1 && covered_share(search->remainder) >= options->coverage);
}

static enum dc_status run(struct search *search, const struct dc_monitor *monitor,
                          struct dc_curves *centers, struct dc_error *error)
{
    for (size_t curve = 0; curve < search->candidates->index->curves->count; curve++) {
        struct bid bid = {{dc_bundle_of_curve(search->candidates, curve), NEVER}, INFINITY};
        if (!offer(search, search->node_count, bid))
            return DC_FAIL_MEMORY(error);
    }
    while (!finished(search, centers)) {
        DC_TRY(dc_monitor_progress(monitor, "choosing centers", covered_share(search->remainder),
                                   error));
        size_t count = gather_batch(search);
        if (count > 0)
            DC_TRY(run_batch(search, count, monitor, error));
        else if (!pick_top(search, centers))
            return DC_FAIL_MEMORY(error);
    }
    return DC_OK;
}

enum dc_status dc_pick_greedily(const struct dc_candidates *candidates,
                                const struct dc_cover_options *options,
                                const struct dc_monitor *monitor, struct dc_remainder *remainder,
                                struct dc_curves *centers, struct dc_error *error)
{
    struct search search = {.candidates = candidates,
                            .options = options,
                            .remainder = remainder,
                            .probes = dc_probes_create(candidates->index, options->threads)};
    if (!search.probes)
        return DC_FAIL_MEMORY(error);
    enum dc_status status = run(&search, monitor, centers, error);
    dc_probes_free(search.probes, options->threads);
    free(search.offers.heap);
    free(search.nodes);
    return status;
}
