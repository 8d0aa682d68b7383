#include "jobs/cluster/center_rows.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <math.h>

struct table {
    const struct dc_outcome *outcome;
    const struct dc_settings *settings;
    const double *durations_s;
    struct dc_center_row *rows;
    size_t *members; /* stretches, by center and then by curve */
    size_t *first_member;
    double *values; /* room for one for each member */
};

struct dc_center_row dc_center_row_of_shape(const double *vertices_km, size_t vertex_count,
                                            size_t dim, double radius_km)
{
    double span_km = dc_curve_span(vertices_km, vertex_count, dim);
    return (struct dc_center_row){
        .is_patch = span_km < radius_km,
        .n_edges = (int64_t)vertex_count - 1,
        .length_km = dc_curve_length(vertices_km, vertex_count, dim),
        .span_km = span_km,
        .vertex_count = vertex_count,
        .vertices_km = vertices_km,
    };
}

/* A counting sort. first_member has two spare places, so that placing moves each into its own. */
static void group_by_center(struct table *table)
{
    const struct dc_stretches *stretches = &table->outcome->stretches;
    for (size_t i = 0; i < stretches->count; i++)
        table->first_member[stretches->items[i].center + 2]++;
    for (size_t center = 0; center < table->outcome->ranking.center_count; center++)
        table->first_member[center + 2] += table->first_member[center + 1];
    for (size_t i = 0; i < stretches->count; i++)
        table->members[table->first_member[stretches->items[i].center + 1]++] = i;
}

static int compare_values(const void *a, const void *b)
{
    return DC_ORDER(*(const double *)a, *(const double *)b);
}

/* NaN if there are none. */
static double median(double *values, size_t count)
{
    if (count == 0)
        return NAN;
    qsort(values, count, sizeof *values, compare_values);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static void describe_members(const struct table *table, size_t center, struct dc_center_row *row)
{
    const struct dc_stretch *stretches = table->outcome->stretches.items;
    size_t first = table->first_member[center], count = table->first_member[center + 1] - first;
    const size_t *members = table->members + first;
    double *values = table->values + first;
    row->n_subtraj = (int64_t)count;

    for (size_t i = 0, last_entry = SIZE_MAX; i < count; i++) {
        size_t entry = dc_roster_entry_of(&table->outcome->roster, stretches[members[i]].curve);
        row->n_drifters += entry != last_entry;
        last_entry = entry;
        values[i] = table->durations_s[members[i]] / DC_DAY_S;
    }
    row->days = median(values, count);

    size_t moving = 0;
    for (size_t i = 0; i < count; i++) {
        const struct dc_stretch *stretch = &stretches[members[i]];
        double duration_s = table->durations_s[members[i]];
        if (duration_s > 0)
            values[moving++] = 1000 * (stretch->to_length - stretch->from_length) / duration_s;
    }
    row->speed_ms = median(values, moving);
}

static enum dc_status fill_row(void *context, size_t center, int thread, struct dc_error *error)
{
    (void)thread, (void)error;
    const struct table *table = context;
    const struct dc_curves *centers = &table->outcome->cover.centers;
    const struct dc_ranked_center *ranked = &table->outcome->ranking.centers[center];
    struct dc_center_row *row = &table->rows[center];
    *row = dc_center_row_of_shape(dc_curves_points(centers, ranked->center),
                                  dc_curves_size(centers, ranked->center), centers->dim,
                                  table->settings->radius_km);
    row->center_id = (int64_t)center + 1;
    row->cover_km = ranked->covered_length;
    row->cum_frac = ranked->cumulative_share;
    if (ranked->center < table->settings->given.count)
        row->source_id = table->settings->source_ids[ranked->center];
    describe_members(table, center, row);
    return DC_OK;
}

enum dc_status dc_center_rows_make(const struct dc_outcome *outcome,
                                   const struct dc_settings *settings, const double *durations_s,
                                   struct dc_center_row **rows, struct dc_error *error)
{
    size_t count = outcome->ranking.center_count;
    struct table table = {
        .outcome = outcome,
        .settings = settings,
        .durations_s = durations_s,
        .rows = dc_alloc(count, sizeof *table.rows),
        .members = dc_alloc(outcome->stretches.count, sizeof *table.members),
        .first_member = dc_alloc_zero(count + 2, sizeof *table.first_member),
        .values = dc_alloc(outcome->stretches.count, sizeof *table.values),
    };
    enum dc_status status;
    if (table.rows && table.members && table.first_member && table.values) {
        group_by_center(&table);
        struct dc_loop loop = {.threads = outcome->options.threads};
        status = dc_parallel_for(loop, count, fill_row, &table, error);
    } else {
        status = DC_FAIL_MEMORY(error);
    }
    *rows = table.rows;
    free(table.members);
    free(table.first_member);
    free(table.values);
    return status;
}
