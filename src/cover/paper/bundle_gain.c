#include "cover/paper/bundle_gain.h"

#include "base/memory.h"

#include <math.h>

/* In radii: a wider outline costs much to sweep and rules out little. */
static const double WIDEST_SPREAD = 0.5;

/* The budget grows with the task, up to a limit. */
static const double MEMO_BYTES_PER_EXTREMAL = 768, MOST_MEMO_BYTES = 3e9;

struct packed_span {
    uint32_t from_edge, to_edge;
    double from_share, to_share;
};

struct dc_memo {
    uint32_t count, capacity;
    struct packed_span spans[];
};

static size_t memo_bytes(size_t capacity)
{
    return sizeof(struct dc_memo) + capacity * sizeof(struct packed_span);
}

void dc_appraiser_check_budget(struct dc_appraiser *appraiser)
{
    double extremals = (double)dc_marks_count(&appraiser->candidates->extremals);
    appraiser->remembers = (double)atomic_load(&appraiser->memo_bytes) <
                           fmin(extremals * MEMO_BYTES_PER_EXTREMAL, MOST_MEMO_BYTES);
}

void dc_memo_forget(struct dc_appraiser *appraiser, struct dc_memo **memo)
{
    if (*memo)
        atomic_fetch_sub(&appraiser->memo_bytes, memo_bytes((*memo)->capacity));
    free(*memo);
    *memo = NULL;
}

static bool remember(struct dc_appraiser *appraiser, const struct dc_span *spans, size_t count,
                     struct dc_memo **memo)
{
    if (count == 0 || !appraiser->remembers)
        return true;
    *memo = dc_alloc(1, memo_bytes(count));
    if (!*memo)
        return false;
    atomic_fetch_add(&appraiser->memo_bytes, memo_bytes(count));
    (*memo)->count = (*memo)->capacity = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        (*memo)->spans[i] = (struct packed_span){spans[i].from.edge, spans[i].to.edge,
                                                 spans[i].from.share, spans[i].to.share};
    return true;
}

static double recall(const struct dc_uncovered *uncovered, struct dc_memo *memo)
{
    double total = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < memo->count; i++) {
        struct packed_span packed = memo->spans[i];
        struct dc_span span = {{packed.from_edge, packed.from_share},
                               {packed.to_edge, packed.to_share}};
        double gain = dc_uncovered_gain(uncovered, span);
        memo->spans[kept] = packed;
        kept += gain > 0;
        total += gain;
    }
    memo->count = kept;
    return total;
}

/* Whether a candidate of the probed bundle can have the span and the groups that were asked for. */
static bool may_qualify(const struct dc_appraiser *appraiser, const struct dc_probe *probe,
                        double spread)
{
    const struct dc_cover_options *options = appraiser->options;
    const struct dc_curves *curve = &probe->curve;
    if (options->min_span > 0 &&
        dc_curve_span(curve->coords, dc_curves_size(curve, 0), curve->dim) + 2 * spread <
            options->min_span)
        return false;
    return options->min_groups <= 1 ||
           dc_sweep_has_groups(&probe->sweep, appraiser->uncovered->targets, options->min_groups);
}

/* Every match that gains anything lies in one of the memo's spans, and so starts there. */
static bool list_edges(const struct dc_memo *memo, struct dc_hits *hits)
{
    hits->count = 0;
    for (uint32_t i = 0, edge = 0; i < memo->count; i++) {
        uint32_t end = memo->spans[i].to_edge + 1;
        for (edge = DC_MAX(edge, memo->spans[i].from_edge); edge < end;) {
            if (!DC_RESERVE(hits->blocks, hits->capacity, hits->count + 1))
                return false;
            uint32_t count = DC_MIN(end - edge, DC_LANES);
            hits->blocks[hits->count++] = (struct dc_keyed){edge, count};
            edge += count;
        }
    }
    return true;
}

static bool sweep_outline(const struct dc_appraiser *appraiser, struct dc_probe *probe,
                          struct dc_outline outline, const struct dc_memo *whole)
{
    /* Groups are counted over all that a center covers, new or not. */
    probe->sweep.hits_given = whole && appraiser->options->min_groups <= 1;
    bool ok = (!probe->sweep.hits_given || list_edges(whole, &probe->sweep.hits)) &&
              dc_probe_outline(probe, appraiser->candidates, outline);
    probe->sweep.hits_given = false;
    return ok;
}

bool dc_appraise(struct dc_appraiser *appraiser, struct dc_probe *probe, struct dc_bundle bundle,
                 const struct dc_memo *whole, struct dc_memo **memo, double *gain)
{
    *gain = *memo ? recall(appraiser->uncovered, *memo) : 0;
    if (*memo)
        return true;
    struct dc_outline outline = dc_bundle_outline(appraiser->candidates, bundle);
    if (outline.spread > WIDEST_SPREAD * appraiser->candidates->radius) {
        *gain = INFINITY;
        return true;
    }
    if (!sweep_outline(appraiser, probe, outline, whole) ||
        !DC_RESERVE(probe->spans, probe->span_capacity, probe->sweep.count + 1))
        return false;
    if (!may_qualify(appraiser, probe, outline.spread))
        return true;
    size_t count = 0;
    for (size_t cursor = 0; dc_sweep_next_span(&probe->sweep, &cursor, &probe->spans[count]);) {
        double part = dc_uncovered_gain(appraiser->uncovered, probe->spans[count]);
        count += part > 0;
        *gain += part;
    }
    return remember(appraiser, probe->spans, count, memo);
}
