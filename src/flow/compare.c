#include "flow/compare.h"

#include "base/memory.h"
#include "flow/measure.h"
#include "flow/statistics.h"

/* With fewer degrees of freedom, or about three periods, a flow is too uncertain to compare. */
static const double LEAST_FREEDOM = 1.5;

/* A line that was fitted to a group was free to choose its place and its heading. */
enum {
    FITTED_FREEDOM = 2
};

/* Few drifters are measured on a wider strip, which blunts a jet more. So the second round gives
 * every group the strip of the thinnest that takes part. */
enum dc_status dc_measure_groups(const struct dc_group *groups, size_t count, int worker,
                                 struct dc_path line, struct dc_group_flow *rows)
{
    double fewest = INFINITY;
    for (int round = 0; round < 2; round++)
        for (size_t group = 0; group < count; group++) {
            struct dc_flow flow;
            if (round > 0 && isnan(rows[group].flow.flow_ms))
                continue;
            DC_TRY(dc_measure_flow(&groups[group].probes[worker], line, round ? fewest : INFINITY,
                                   &flow));
            rows[group] = (struct dc_group_flow){0, groups[group].name, dc_no_flow()};
            rows[group].flow.n_drifters = flow.n_drifters;
            rows[group].flow.n_periods = flow.n_periods;
            if (flow.freedom >= LEAST_FREEDOM) {
                rows[group].flow = flow;
                fewest = fmin(fewest, flow.parties);
            }
        }
    return DC_OK;
}

/* Cochran's (1954) Q, from each group's distance to the weighted mean. A standard error from few
 * periods is itself uncertain, so each distance counts as the z-score that is as rare. */
double dc_differing_p_value(const struct dc_group_flow *groups, size_t count, bool is_fitted)
{
    const struct dc_group_flow *group, *end = groups + count;
    double weight = 0, sum = 0, chi_squared = 0;
    size_t sampled = 0;
    for (group = groups; group < end; group++)
        if (isfinite(group->flow.error_ms)) {
            double variance = pow(group->flow.error_ms, 2) + 1e-18;
            weight += 1 / variance;
            sum += group->flow.flow_ms / variance;
            sampled++;
        }
    for (group = groups; group < end; group++)
        if (isfinite(group->flow.error_ms)) {
            double t = (group->flow.flow_ms - sum / weight) / (group->flow.error_ms + 1e-9);
            chi_squared += pow(dc_z_of_t(t, group->flow.freedom), 2);
        }
    return sampled < 2
               ? NAN
               : dc_chi_squared_tail(chi_squared, sampled - 1 + (is_fitted ? FITTED_FREEDOM : 0));
}

enum dc_status dc_mark_differing(struct dc_center_flow *flows, size_t count, double false_rate)
{
    double *p_values = dc_alloc(count, sizeof *p_values);
    DC_TRY(DC_ALLOCATED(p_values));
    for (size_t center = 0; center < count; center++)
        p_values[center] = flows[center].p_differ;
    enum dc_status status = dc_adjust_p_values(p_values, count);
    for (size_t center = 0; status == DC_OK && center < count; center++) {
        flows[center].p_differ = p_values[center];
        flows[center].differs = p_values[center] <= false_rate;
    }
    free(p_values);
    return status;
}
