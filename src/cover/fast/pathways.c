#include "cover/fast/pathways.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>

/* Lengths are in matching distances. */
#define SMOOTH_STEP 0.5
#define MOST_DETOUR 1.2
#define STRAIGHTNESS_REACH 2
#define SHADE_WIDTH 1.4
/* No curve can match a piece longer than twice the width by crossing it or by going against it. */
#define SHADE_LENGTH 3.2
#define SHADE_SPACING 0.8
#define SHADE_FACTOR 0.35F

enum {
    SMOOTH_PASSES = 5,
    MOST_STEPS_ON_EDGE = 32,
    MOST_EDGES_IN_REACH = 256,
    MOST_SHADES = 256
};

/* Adds points about a step apart, so that a loop smaller than a step leaves none. */
static size_t resample(const double *points, size_t count, size_t dim, double step, double *samples)
{
    size_t made = 1;
    dc_curve_point_at(points, dim, 0, samples);
    for (size_t edge = 0; edge + 1 < count; edge++) {
        double parts = ceil(4 * dc_curve_length(points + edge * dim, 2, dim) / step);
        int part_count = (int)fmax(1, fmin(parts, MOST_STEPS_ON_EDGE));
        for (int part = 1; part <= part_count; part++) {
            double *sample = samples + made * dim;
            dc_curve_point_at(points + edge * dim, dim, (double)part / part_count, sample);
            made += dc_distance(sample - dim, sample, dim) >= step;
        }
    }
    dc_curve_point_at(points, dim, (double)(count - 1), samples + made * dim);
    return made + 1;
}

bool dc_pathway_smooth(const struct dc_problem *problem, size_t curve, struct dc_curves *smooth)
{
    const struct dc_curves *targets = &problem->targets->curves;
    size_t dim = targets->dim, count = dc_curves_size(targets, curve);
    smooth->count = 0;
    double *samples = dc_curves_add_blank(smooth, count * MOST_STEPS_ON_EDGE);
    if (!samples)
        return false;
    count = smooth->first[1] = resample(dc_curves_points(targets, curve), count, dim,
                                        SMOOTH_STEP * problem->options->delta_free, samples);
    for (size_t axis = 0; axis < dim; axis++) {
        for (int pass = SMOOTH_PASSES; pass > 0; pass--) {
            double before = samples[axis];
            for (size_t i = 1; i + 1 < count; i++) {
                double here = samples[i * dim + axis];
                samples[i * dim + axis] = (before + 2 * here + samples[(i + 1) * dim + axis]) / 4;
                before = here;
            }
        }
    }
    return true;
}

bool dc_pathway_strays(const double *first, const double *before, const double *from,
                       const double *to, size_t dim, double length, double radius)
{
    double onward = 0;
    for (size_t axis = 0; axis < dim; axis++)
        onward += (from[axis] - before[axis]) * (to[axis] - from[axis]);
    return onward < 0 || length > MOST_DETOUR * dc_distance(first, to, dim) + radius;
}

void dc_pathway_weigh(const struct dc_problem *problem, float *weights)
{
    const struct dc_curves *targets = &problem->targets->curves;
    const bool *ends_curve = problem->atoms.index->ends_curve;
    const struct dc_target_vertex *vertices = problem->targets->vertices;
    double reach = STRAIGHTNESS_REACH * problem->options->delta_free;
    for (size_t edge = 0; edge < dc_curves_vertex_count(targets); edge++) {
        if (ends_curve[edge])
            continue;
        size_t from = edge, to = edge + 1;
        double behind = 0, ahead = vertices[edge].weight;
        while (behind < reach && edge - from < MOST_EDGES_IN_REACH && from > 0 &&
               !ends_curve[from - 1])
            behind += vertices[--from].weight;
        while (ahead < reach && to - edge < MOST_EDGES_IN_REACH && !ends_curve[to])
            ahead += vertices[to++].weight;
        double chord = dc_distance(dc_curves_vertex(targets, from), dc_curves_vertex(targets, to),
                                   targets->dim);
        float straightness = chord > 0 ? (float)(chord / (behind + ahead)) : 0;
        for (uint32_t atom = problem->atoms.first[edge]; atom < problem->atoms.first[edge + 1];
             atom++)
            weights[atom] = fmaxf(weights[atom] * straightness * straightness, FLT_MIN);
    }
}

/* Returns the position at a length from the start. */
static double position_at(const double *points, size_t count, size_t dim, double length)
{
    for (size_t edge = 0; edge + 1 < count; edge++) {
        double edge_length = dc_curve_length(points + edge * dim, 2, dim);
        if (length < edge_length)
            return (double)edge + length / edge_length;
        length -= edge_length;
    }
    return (double)(count - 1);
}

bool dc_pathway_shade(const struct dc_problem *problem, const double *center, size_t count,
                      float *shades)
{
    size_t dim = problem->targets->curves.dim;
    struct dc_sweep sweep = dc_problem_sweep(problem);
    double piece_length = SHADE_LENGTH * sweep.radius;
    double last_start = fmax(0, dc_curve_length(center, count, dim) - piece_length);
    size_t steps = (size_t)fmin(ceil(last_start / (SHADE_SPACING * sweep.radius)), MOST_SHADES);
    sweep.radius *= SHADE_WIDTH;
    struct dc_curves piece = {.dim = dim};
    struct dc_ranges ranges = {0};
    bool ok = true;
    for (size_t step = 0; step <= steps && ok; step++) {
        double start = step == 0 ? 0 : last_start * (double)step / (double)steps;
        piece.count = 0;
        ok = dc_curves_add_piece(&piece, center, position_at(center, count, dim, start),
                                 position_at(center, count, dim, start + piece_length)) &&
             dc_sweep_curve(&sweep, piece.coords, dc_curves_size(&piece, 0)) &&
             dc_atoms_covered(&problem->atoms, &sweep, &ranges);
        for (size_t i = 0; i < ranges.count && ok; i++)
            for (uint32_t atom = ranges.items[i].begin; atom < ranges.items[i].end; atom++)
                shades[atom] = fmaxf(shades[atom] * SHADE_FACTOR, FLT_MIN);
    }
    dc_curves_free(&piece);
    free(ranges.items);
    dc_sweep_free(&sweep);
    return ok;
}
