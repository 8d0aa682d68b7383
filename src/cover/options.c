#include "cover/options.h"

/* The share of the radius that goes to the simplification. A smaller one leaves more for matching,
 * but makes more edges to match. The first two were chosen on the real samples; the third is
 * the paper's 3Δ of 11Δ. */
#define FAST_SIMP_SHARE 0.05
#define FINE_SIMP_SHARE 0.015
#define PAPER_SIMP_SHARE (3.0 / 11)

/* The least spans, in radii. A curve that only crosses a center follows it, if the center spans
 * under two. */
#define PATHWAY_SPAN_RADII 2.5
/* A current is at least as long as one of its centers. */
#define CURRENT_SPAN_RADII 4

struct dc_cover_options dc_cover_defaults(void)
{
    return (struct dc_cover_options){.max_edges = 10,
                                     .effort = DC_EFFORT_NORMAL,
                                     .coverage = 1,
                                     .false_rate = 0.05,
                                     /* These three bound the memory, at some tens of MiB each. */
                                     .least_saved_edges = 200000,
                                     .most_held_rows = 2000000,
                                     .storage.held_bytes = (size_t)16 << 20,
                                     .seed = 1,
                                     .threads = 1};
}

static void split_at(struct dc_cover_options *options, double radius, double simp_share)
{
    options->delta_free = radius - radius * simp_share;
    /* This is exact, as the two are within a factor of two, so the parts add up to the radius. */
    options->delta_simp = radius - options->delta_free;
    options->split_is_own = true;
}

void dc_cover_split(struct dc_cover_options *options, double radius)
{
    split_at(options, radius,
             options->method == DC_METHOD_PAPER ? PAPER_SIMP_SHARE : FAST_SIMP_SHARE);
}

void dc_cover_suit_flows(struct dc_cover_options *options, size_t drifter_count)
{
    if (options->min_span == 0)
        options->min_span = (options->currents ? CURRENT_SPAN_RADII : PATHWAY_SPAN_RADII) *
                            (options->delta_simp + options->delta_free);
    if (options->pathways && options->min_drifters == 0)
        options->min_drifters = drifter_count >= 500 ? 3 : drifter_count >= 20 ? 2 : 1;
}

bool dc_cover_may_be_partial(const struct dc_cover_options *options)
{
    return options->max_centers > 0 || options->coverage < 1 || dc_cover_limits_centers(options) ||
           dc_cover_is_tested(options);
}

enum dc_status dc_cover_check(const struct dc_cover_options *options, struct dc_error *error)
{
    /* Squares of distances must neither overflow nor vanish. */
    if (!(options->delta_free >= 1e-50 && options->delta_free <= 1e50 && options->delta_simp >= 0 &&
          options->delta_simp <= 1e50))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "the radius has the parts %g and %g. Give a positive radius, larger than "
                       "the error of the simplification",
                       options->delta_simp, options->delta_free);
    if (options->max_edges < 1)
        return DC_FAIL(error, DC_ERROR_USAGE, "a center needs an edge. Allow 1 or more");
    if (!(options->coverage > 0 && options->coverage <= 1))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "the coverage is %g. Give a share above 0 and at most 1", options->coverage);
    if (!(options->false_rate > 0 && options->false_rate <= 1))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "the false rate is %g. Give a share above 0 and at most 1",
                       options->false_rate);
    if (!(options->min_span >= 0))
        return DC_FAIL(error, DC_ERROR_USAGE, "the least span is %g. Give 0 or more",
                       options->min_span);
    if (options->threads < 1)
        return DC_FAIL(error, DC_ERROR_USAGE, "the thread count is %d. Give 1 or more",
                       options->threads);
    if (!dc_kernel_find(options->kernel, 1))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "this processor or build lacks the chosen kernel. Leave the choice to the "
                       "program, or choose the plain one");
    return DC_OK;
}

bool dc_cover_finer_pass(const struct dc_cover_options *asked, struct dc_cover_options *finer)
{
    *finer = *asked;
    split_at(finer, asked->delta_simp + asked->delta_free, FINE_SIMP_SHARE);
    return asked->method == DC_METHOD_FAST && asked->effort == DC_EFFORT_BEST &&
           asked->split_is_own && !dc_cover_may_be_partial(asked);
}
