/* What a bundle of candidates can gain. The spans that still gain something are cached while a
 * budget lasts: they answer when the bundle is asked again, and its halves need to be swept only
 * there. Without them it is swept afresh. */
#ifndef DC_COVER_PAPER_BUNDLE_GAIN_H
#define DC_COVER_PAPER_BUNDLE_GAIN_H

#include "cover/paper/candidates.h"
#include "cover/paper/uncovered.h"

#include <stdatomic.h>

/* Threads share it, each with a probe of its own, while `uncovered` does not change. */
struct dc_gain_bounds {
    const struct dc_candidates *candidates;
    const struct dc_cover_options *options;
    const struct dc_uncovered *uncovered;
    atomic_size_t cache_bytes;
    bool may_cache;
};

struct dc_cached_spans;

/* Decides whether more spans are cached. Call it while no thread uses it, so that the threads'
 * timing has no effect on the result. */
void dc_gain_bounds_check_budget(struct dc_gain_bounds *bounds);

/* Sets `*gain` to at least the gain of each candidate in the bundle that the options allow, which
 * may be infinite; for a single candidate, to exactly its gain. `*cached` is NULL at first, and
 * then belongs to that bundle. `whole` is NULL or the cached spans of a bundle that holds this one.
 * False: no memory. */
DC_MUST_CHECK enum dc_status dc_bundle_gain(struct dc_gain_bounds *bounds, struct dc_probe *probe,
                                            struct dc_bundle bundle,
                                            const struct dc_cached_spans *whole,
                                            struct dc_cached_spans **cached, double *gain);

/* Sets `*cached` to NULL. */
void dc_cached_spans_free(struct dc_gain_bounds *bounds, struct dc_cached_spans **cached);

#endif
