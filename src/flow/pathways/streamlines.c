#include "flow/pathways/streamlines.h"

#include "base/memory.h"
#include "cover/sets/lazy_greedy.h"

#include <math.h>
#include <string.h>

/* Lengths are in radii. All were chosen on 5 million real fixes at 300 km. */
static const double KERNEL_WIDTH = 0.9, SEPARATION = 0.27;
static const double CENTERING = 0.8;    /* the share of the mean shift that a step makes */
static const double LEAST_COSINE = 0.3; /* of the turn in a step */
static const double LEAST_Z = 0.8;      /* that of a lone group is 1 */

enum {
    MOST_STEPS = 64,   /* each way from a seed */
    OVERLAP_STEPS = 8, /* beside earlier lines, so that a pathway may span the junction */
};

/* The flow at a point, and what is needed to follow it. */
struct tracer {
    const struct dc_chains *steps;
    size_t dim;
    bool *traced; /* of each step: a line has passed it */
    struct dc_nearby nearby;
    double *heading, *shift; /* a unit vector, and the way to the middle of the flow */
    double z;
    bool is_traced;
    double *scratch, *line; /* a point, and 2 MOST_STEPS + 1 with the seed in the middle */
};

static double dot(const double *a, const double *b, size_t dim)
{
    double sum = 0;
    for (size_t axis = 0; axis < dim; axis++)
        sum += a[axis] * b[axis];
    return sum;
}

static double kernel(const struct tracer *tracer, double distance)
{
    double share = distance / (KERNEL_WIDTH * tracer->steps->radius);
    return 1 - share * share;
}

/* Steps count where they start. At their middles, mere spreading would look like a flow. */
static void sum_steps(struct tracer *tracer)
{
    size_t dim = tracer->dim;
    double nearest = INFINITY;
    for (size_t i = 0; i < tracer->nearby.count; i++) {
        const struct dc_nearby_step *step = &tracer->nearby.items[i];
        const double *from = dc_curves_vertex(&tracer->steps->targets.curves, step->step);
        if (step->distance < nearest) {
            nearest = step->distance;
            tracer->is_traced = tracer->traced[step->step];
        }
        double weight = kernel(tracer, step->distance);
        for (size_t axis = 0; axis < dim; axis++)
            tracer->heading[axis] += weight * weight * (from[dim + axis] - from[axis]);
    }
}

/* The shift leads sideways to the centroid of the steps that go the flow's way. In a weak flow that
 * only shows where drifters happened to be, so it shrinks with the square of the coherence. */
static void weigh_steps(struct tracer *tracer, const double *point)
{
    const struct dc_nearby *nearby = &tracer->nearby;
    size_t dim = tracer->dim;
    double net = 0, onward = 0, sum = 0, squares = 0, of_group = 0;
    for (size_t i = 0; i < nearby->count; i++) {
        const struct dc_nearby_step *step = &nearby->items[i];
        const double *from = dc_curves_vertex(&tracer->steps->targets.curves, step->step);
        double along = dot(tracer->heading, from + dim, dim) - dot(tracer->heading, from, dim);
        double weighted = kernel(tracer, step->distance) * along;
        for (size_t axis = 0; axis < dim && along > 0; axis++)
            tracer->shift[axis] += weighted * (from[axis] - point[axis]);
        net += along;
        onward += DC_MAX(weighted, 0);
        of_group += weighted;
        if (i + 1 == nearby->count || step[1].group != step->group) {
            sum += of_group;
            squares += of_group * of_group;
            of_group = 0;
        }
    }
    tracer->z = squares > 0 ? sum / sqrt(squares) : 0;
    double coherence = fmax(net, 0) / tracer->steps->length / (double)(nearby->count + 2);
    double ahead = dot(tracer->shift, tracer->heading, dim);
    for (size_t axis = 0; axis < dim && onward > 0; axis++)
        tracer->shift[axis] =
            coherence * coherence * (tracer->shift[axis] - ahead * tracer->heading[axis]) / onward;
}

static enum dc_status sample_flow(struct tracer *tracer, const double *point)
{
    const struct dc_chains *steps = tracer->steps;
    DC_TRY(dc_edges_near(&steps->tree, steps->targets.vertices, point, 1,
                         KERNEL_WIDTH * steps->radius, &tracer->nearby));
    memset(tracer->heading, 0, tracer->dim * sizeof *tracer->heading);
    memset(tracer->shift, 0, tracer->dim * sizeof *tracer->shift);
    sum_steps(tracer);
    double norm = sqrt(dot(tracer->heading, tracer->heading, tracer->dim));
    for (size_t axis = 0; axis < tracer->dim && norm > 0; axis++)
        tracer->heading[axis] /= norm;
    weigh_steps(tracer, point);
    return DC_OK;
}

/* Heun's method, downstream if `way` is 1 and upstream if it is -1. */
static enum dc_status extend(struct tracer *tracer, int way, size_t *count)
{
    size_t dim = tracer->dim;
    double *point = tracer->line + MOST_STEPS * dim, *before = tracer->scratch;
    double stride = way * tracer->steps->length;
    DC_TRY(sample_flow(tracer, point));
    for (int overlap = 0; *count < MOST_STEPS && overlap < OVERLAP_STEPS; ++*count) {
        double *next = point + way * (ptrdiff_t)dim;
        memcpy(before, tracer->heading, dim * sizeof *before);
        for (size_t axis = 0; axis < dim; axis++)
            next[axis] = point[axis] + stride * before[axis];
        DC_TRY(sample_flow(tracer, next));
        if (tracer->z < LEAST_Z || dot(before, tracer->heading, dim) < LEAST_COSINE)
            break;
        for (size_t axis = 0; axis < dim; axis++)
            next[axis] = point[axis] + stride * (before[axis] + tracer->heading[axis]) / 2 +
                         CENTERING * tracer->shift[axis];
        overlap = tracer->is_traced ? overlap + 1 : 0;
        for (size_t i = 0; i < tracer->nearby.count; i++)
            if (tracer->nearby.items[i].distance < SEPARATION * tracer->steps->radius)
                tracer->traced[tracer->nearby.items[i].step] = true;
        point = next;
    }
    return DC_OK;
}

static enum dc_status trace(struct tracer *tracer, size_t step, struct dc_curves *lines)
{
    size_t dim = tracer->dim, behind = 0, ahead = 0;
    double *seed = tracer->line + MOST_STEPS * dim;
    memcpy(seed, dc_curves_vertex(&tracer->steps->targets.curves, step), dim * sizeof *seed);
    DC_TRY(sample_flow(tracer, seed));
    for (size_t axis = 0; axis < dim; axis++)
        seed[axis] += tracer->shift[axis];
    DC_TRY(extend(tracer, -1, &behind));
    DC_TRY(extend(tracer, 1, &ahead));
    return behind + ahead == 0 ? DC_OK
                               : dc_curves_add(lines, seed - behind * dim, behind + 1 + ahead);
}

/* One step of each cell, the clearest flow first. */
static enum dc_status list_seeds(struct tracer *tracer, struct dc_keyed *cells,
                                 const struct dc_monitor *monitor, struct dc_greedy *seeds,
                                 struct dc_error *error)
{
    const struct dc_chains *steps = tracer->steps;
    size_t count = 0;
    for (size_t step = 0; step < dc_curves_vertex_count(&steps->targets.curves); step++)
        if (!steps->tree.ends_curve[step])
            cells[count++] =
                (struct dc_keyed){dc_cell_key(dc_curves_vertex(&steps->targets.curves, step),
                                              tracer->dim, steps->radius),
                                  step};
    dc_sort_keyed(cells, cells + count, count);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && cells[i].key == cells[i - 1].key)
            continue;
        DC_TRY(dc_monitor_check(monitor, error));
        DC_TRY(sample_flow(tracer, dc_curves_vertex(&steps->targets.curves, cells[i].value)));
        if (tracer->z >= LEAST_Z)
            DC_TRY(dc_greedy_push(seeds, cells[i].value, tracer->z));
    }
    return DC_OK;
}

enum dc_status dc_streamlines_trace(const struct dc_chains *steps, const struct dc_monitor *monitor,
                                    struct dc_curves *lines, struct dc_error *error)
{
    size_t dim = lines->dim, count = dc_curves_vertex_count(&steps->targets.curves);
    double *vectors = dc_alloc(2 * MOST_STEPS + 4, dim * sizeof *vectors);
    struct dc_keyed *cells = dc_alloc(2 * count, sizeof *cells);
    struct tracer tracer = {
        .steps = steps, .dim = dim, .traced = dc_alloc_zero(count, sizeof(bool))};
    struct dc_greedy seeds = {0};
    enum dc_status status = vectors && cells && tracer.traced ? DC_OK : DC_ERROR_MEMORY;
    if (status == DC_OK) {
        tracer.heading = vectors;
        tracer.shift = vectors + dim;
        tracer.scratch = vectors + 2 * dim;
        tracer.line = vectors + 3 * dim;
        status = list_seeds(&tracer, cells, monitor, &seeds, error);
    }
    free(cells);
    for (double all = (double)seeds.count; status == DC_OK && seeds.count > 0;) {
        size_t step = dc_greedy_pop(&seeds).candidate;
        status = tracer.traced[step] || trace(&tracer, step, lines) == DC_OK
                     ? dc_monitor_progress(monitor, "tracing", 1 - (double)seeds.count / all, error)
                     : DC_ERROR_MEMORY;
    }
    free(seeds.heap);
    free(vectors);
    free(tracer.traced);
    dc_nearby_free(&tracer.nearby);
    return status;
}
