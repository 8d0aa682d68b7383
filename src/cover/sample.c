#include "cover/sample.h"

#include <string.h>

/* Smaller cells cut the curves into shorter pieces, and larger ones take a crowded place's
 * neighbours for crowded too. */
#define CELL_RADII 2

enum {
    EDGES_TOGETHER = 4 /* about as many as cross a cell */
};

bool dc_sample_thin(const struct dc_targets *targets, const struct dc_cover_options *options,
                    double quota, bool *is_chosen, struct dc_thinning *thinning)
{
    const struct dc_curves *curves = &targets->curves;
    size_t count = dc_curves_vertex_count(curves);
    *thinning = (struct dc_thinning){.dim = curves->dim,
                                     .cell_size = CELL_RADII * options->delta_free,
                                     .quota = quota,
                                     .seed = options->seed};
    if (!dc_thinning_start(thinning, count))
        return false;
    for (int is_counted = 0; is_counted <= 1; is_counted++)
        for (size_t curve = 0; curve < curves->count; curve++)
            for (size_t edge = curves->first[curve], end = curves->first[curve + 1]; edge < end;
                 edge += EDGES_TOGETHER) {
                size_t size = DC_MIN(EDGES_TOGETHER, end - edge);
                if (!memchr(is_chosen + edge, true, size))
                    continue;
                const double *place = dc_curves_vertex(curves, edge + size / 2);
                if (!is_counted)
                    dc_thinning_count(thinning, place, targets->vertices[edge].group);
                else if (!dc_thinning_keeps(thinning, place, targets->vertices[edge].group))
                    memset(is_chosen + edge, false, size);
            }
    return true;
}

void dc_sample_whole(const struct dc_targets *targets, uint64_t seed, size_t edge_count,
                     bool *is_chosen)
{
    const struct dc_curves *curves = &targets->curves;
    struct dc_random random = {seed};
    double total = (double)dc_curves_vertex_count(curves);
    for (size_t curve = 0; curve < curves->count; curve++)
        memset(is_chosen + curves->first[curve],
               dc_random_between(&random, 0, total) < (double)edge_count,
               dc_curves_size(curves, curve));
}

bool dc_sample_cut(const struct dc_targets *targets, const bool *is_chosen,
                   struct dc_targets *pieces)
{
    const struct dc_curves *curves = &targets->curves;
    pieces->curves.count = 0;
    for (size_t curve = 0; curve < curves->count; curve++) {
        size_t last = curves->first[curve + 1] - 1;
        for (size_t from = curves->first[curve], to = 0; from < last; from = to + 1) {
            for (to = from; to < last && is_chosen[to];)
                to++;
            if (to > from && !dc_targets_add_simplified(pieces, dc_curves_vertex(curves, from),
                                                        targets->vertices + from, to + 1 - from))
                return false;
        }
    }
    return true;
}
