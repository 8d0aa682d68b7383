/* The simplified curves that the cover works on, with what is needed to go back. */
#ifndef DC_COVER_TARGETS_H
#define DC_COVER_TARGETS_H

#include "cover/geometry/curves.h"
#include "cover/options.h"

#include <stdint.h>

enum {
    DC_ONE_GROUP = 16
};

struct dc_target_vertex {
    /* Its number in the original curve. A sample has no way back there, and holds instead how many
     * groups this one stands for, in units of DC_ONE_GROUP. */
    uint32_t point;
    uint32_t group;
    /* The original length that the edge from here stands for; 0 at a last vertex. A start or an
     * end that the simplification dropped counts with the first or last edge. */
    double weight;
};

/* Start from {.curves.dim = D}. Every curve has two or more vertices; a point is two equal ones. */
struct dc_targets {
    struct dc_curves curves;
    struct dc_target_vertex *vertices;
    size_t vertex_capacity;
};

/* Simplifies a curve of one or more finite points within options->delta_simp, and adds it.
 * Curves of one group (a drifter) must be added one after another. */
DC_MUST_CHECK enum dc_status dc_targets_add(struct dc_targets *targets, const double *points,
                                            size_t count, uint32_t group,
                                            const struct dc_cover_options *options,
                                            struct dc_error *error);

/* Adds a curve that is already simplified. */
DC_MUST_CHECK enum dc_status dc_targets_add_simplified(struct dc_targets *targets,
                                                       const double *points,
                                                       const struct dc_target_vertex *vertices,
                                                       size_t count);

void dc_targets_free(struct dc_targets *targets);

#endif
