#include "cover/paper/bundle_gain.h"

#include "base/memory.h"

#include <math.h>

/* In radii: a wider outline costs much to sweep and rules out little. */
static const double WIDEST_SPREAD = 0.5;

/* The budget grows with the task, up to a limit. */
static const double CACHE_BYTES_PER_EXTREMAL = 768, MOST_CACHE_BYTES = 3e9;

struct packed_span {
    uint32_t from_edge, to_edge;
    double from_share, to_share;
};

struct dc_cached_spans {
    uint32_t count, capacity;
    struct packed_span spans[];
};

static size_t cache_bytes(size_t capacity)
{
    return sizeof(struct dc_cached_spans) + capacity * sizeof(struct packed_span);
}

void dc_gain_bounds_check_budget(struct dc_gain_bounds *bounds)
{
    double extremals = (double)dc_marks_count(&bounds->candidates->extremals);
    bounds->may_cache = (double)atomic_load(&bounds->cache_bytes) <
                        fmin(extremals * CACHE_BYTES_PER_EXTREMAL, MOST_CACHE_BYTES);
}

void dc_cached_spans_free(struct dc_gain_bounds *bounds, struct dc_cached_spans **cached)
{
    if (*cached)
        atomic_fetch_sub(&bounds->cache_bytes, cache_bytes((*cached)->capacity));
    free(*cached);
    *cached = NULL;
}

static enum dc_status cache_spans(struct dc_gain_bounds *bounds, const struct dc_span *spans,
                                  size_t count, struct dc_cached_spans **cached)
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

static double gain_of_cached(const struct dc_uncovered *uncovered, struct dc_cached_spans *cached)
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

/* Whether a candidate of the probed bundle can have the span and the groups that were asked for. */
static bool may_qualify(const struct dc_gain_bounds *bounds, const struct dc_probe *probe,
                        double spread)
{
    const struct dc_cover_options *options = bounds->options;
    const struct dc_curves *curve = &probe->curve;
    if (options->min_span > 0 &&
        dc_curve_span(curve->coords, dc_curves_size(curve, 0), curve->dim) + 2 * spread <
            options->min_span)
        return false;
    return options->min_groups <= 1 ||
           dc_sweep_has_groups(&probe->sweep, bounds->uncovered->targets, options->min_groups);
}

/* Every match that gains anything lies in one of the cached spans, and so starts there. */
static enum dc_status list_edges(const struct dc_cached_spans *cached, struct dc_hits *hits)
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

static enum dc_status sweep_outline(const struct dc_gain_bounds *bounds, struct dc_probe *probe,
                                    struct dc_outline outline, const struct dc_cached_spans *whole)
{
    /* Groups are counted over all that a center covers, new or not. */
    probe->sweep.hits_given = whole && bounds->options->min_groups <= 1;
    enum dc_status status =
        !probe->sweep.hits_given ? DC_OK : list_edges(whole, &probe->sweep.hits);
    DC_THEN(status, dc_probe_outline(probe, bounds->candidates, outline));
    probe->sweep.hits_given = false;
    return status;
}

enum dc_status dc_bundle_gain(struct dc_gain_bounds *bounds, struct dc_probe *probe,
                              struct dc_bundle bundle, const struct dc_cached_spans *whole,
                              struct dc_cached_spans **cached, double *gain)
{
    *gain = *cached ? gain_of_cached(bounds->uncovered, *cached) : 0;
    if (*cached)
        return DC_OK;
    struct dc_outline outline = dc_bundle_outline(bounds->candidates, bundle);
    if (outline.spread > WIDEST_SPREAD * bounds->candidates->radius) {
        *gain = INFINITY;
        return DC_OK;
    }
    DC_TRY(sweep_outline(bounds, probe, outline, whole));
    DC_TRY(DC_RESERVE(probe->spans, probe->span_capacity, probe->sweep.count + 1));
    if (!may_qualify(bounds, probe, outline.spread))
        return DC_OK;
    size_t count = 0;
    for (size_t cursor = 0; dc_sweep_next_span(&probe->sweep, &cursor, &probe->spans[count]);) {
        double part = dc_uncovered_gain(bounds->uncovered, probe->spans[count]);
        count += part > 0;
        *gain += part;
    }
    return cache_spans(bounds, probe->spans, count, cached);
}
