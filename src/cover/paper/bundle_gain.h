/* What a bundle of candidates can gain. The spans that still gain something are remembered while a
 * budget lasts: they answer when the bundle is asked again, and its halves need to be swept only
 * there. Without such a memo it is swept afresh. */
#ifndef DC_COVER_PAPER_BUNDLE_GAIN_H
#define DC_COVER_PAPER_BUNDLE_GAIN_H

#include "cover/paper/candidates.h"
#include "cover/paper/uncovered.h"

#include <stdatomic.h>

/* Threads share it, each with a probe of its own, while the remainder does not change. */
struct dc_appraiser {
    const struct dc_candidates *candidates;
    const struct dc_cover_options *options;
    const struct dc_uncovered *uncovered;
    atomic_size_t memo_bytes;
    bool remembers;
};

struct dc_memo;

/* Decides whether new memos are made. Call it while no thread appraises, so that the threads'
 * timing has no effect on the result. */
void dc_appraiser_check_budget(struct dc_appraiser *appraiser);

/* Sets `*gain` to at least the gain of each candidate in the bundle that the options allow, which
 * may be infinite; for a single candidate, to exactly its gain. `*memo` is NULL at first, and then
 * belongs to that bundle. `whole` is NULL or the memo of a bundle that holds this one. False: no
 * memory. */
DC_MUST_CHECK bool dc_appraise(struct dc_appraiser *appraiser, struct dc_probe *probe,
                               struct dc_bundle bundle, const struct dc_memo *whole,
                               struct dc_memo **memo, double *gain);

/* Sets `*memo` to NULL. */
void dc_memo_forget(struct dc_appraiser *appraiser, struct dc_memo **memo);

#endif
