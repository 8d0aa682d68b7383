/* Lines that follow the mean of the steps round them, and keep to the middle of the flow. They are
 * spread as by Jobard and Lefer (1997), and centered by mean shift (Fukunaga and Hostetler 1975).
 */
#include "flow/streamlines.h"

#include "base/memory.h"
#include "cover/sets/lazy_greedy.h"

/* Lengths are in radii. All were chosen on 5 million real fixes at 300 km. */
static const double KERNEL_WIDTH = 0.9, SEPARATION = 0.27;
static const double CENTERING = 0.8;    /* the share of the mean shift that a step makes */
static const double LEAST_COSINE = 0.3; /* of the turn in a step */
static const double LEAST_Z = 0.8;      /* that of a lone drifter is 1 */

enum {
    MOST_STEPS = 64,   /* each way from a seed */
    OVERLAP_STEPS = 8, /* beside earlier lines, so that a pathway may span the junction */
};

/* Adds a curve for steps that follow one another along a track. */
static enum dc_status add_chain(struct dc_chains *chains, const struct dc_steps *sample,
                                const struct dc_keyed *steps, size_t count)
{
    struct dc_targets *targets = &chains->targets;
    size_t dim = targets->curves.dim, first = dc_curves_vertex_count(&targets->curves);
    double *points = dc_curves_add_blank(&targets->curves, count + 1);
    DC_TRY(DC_ALLOCATED(points));
    DC_TRY(DC_RESERVE(targets->vertices, targets->vertex_capacity, first + count + 1));
    for (size_t i = 0; i <= count; i++) {
        const struct dc_step *step = dc_steps_at(sample, steps[DC_MIN(i, count - 1)].value);
        dc_vector_store(dc_plus(step->start, i == count, dc_widen(step->move)), dim,
                        points + i * dim);
        targets->vertices[first + i] = (struct dc_target_vertex){
            .drifter = (uint32_t)step->units[DC_DRIFTER], .weight = i < count ? step->track_km : 0};
        chains->stands_for[first + i] = step->stands_for;
    }
    return DC_OK;
}

enum dc_status dc_chains_make(struct dc_chains *chains, const struct dc_steps *sample,
                              enum dc_kernel_kind kernel, struct dc_error *error)
{
    size_t room = 2 * dc_steps_count(sample), count = 0;
    *chains = (struct dc_chains){.targets.curves.dim = sample->rule.dim,
                                 .stands_for = dc_alloc(room, sizeof *chains->stands_for),
                                 .radius = sample->rule.radius_km,
                                 .length = DC_STEP_RADII * sample->rule.radius_km};
    struct dc_keyed *order = dc_alloc(room, sizeof *order);
    enum dc_status status = DC_ALLOCATED(order && chains->stands_for);
    for (size_t i = 0; status == DC_OK && i < dc_steps_count(sample); i++)
        if (dc_steps_at(sample, i)->is_whole)
            order[count++] = (struct dc_keyed){dc_step_order(dc_steps_at(sample, i)), i};
    if (status == DC_OK)
        dc_sort_keyed(order, order + count, count);
    for (size_t first = 0, end = 1; status == DC_OK && first < count; first = end++) {
        while (end < count && order[end].key == order[end - 1].key + 1)
            end++;
        status = add_chain(chains, sample, order + first, end - first);
    }
    free(order);
    DC_TRY(status);
    return dc_box_tree_build(&chains->tree, &chains->targets.curves, kernel, error);
}

void dc_chains_free(struct dc_chains *chains)
{
    free(chains->stands_for);
    dc_box_tree_free(&chains->tree);
    dc_targets_free(&chains->targets);
}

/* Sets the distance and the displacement of a step that starts at `from`. */
static void measure(struct dc_nearby_step *step, const double *from, const double *points,
                    size_t count, size_t dim)
{
    struct dc_vector start = dc_vector_of(from, dim);
    if (count == 1) {
        step->distance = dc_apart(start, dc_vector_of(points, dim));
        return;
    }
    double least = INFINITY, best_along = 0, best_squared = 0;
    for (size_t edge = 0; edge + 1 < count; edge++) {
        struct dc_vector a = dc_vector_of(points + edge * dim, dim), off = dc_minus(start, a);
        double offset = dc_dot(off, off);
        struct dc_vector side = dc_minus(dc_vector_of(points + (edge + 1) * dim, dim), a);
        double squared = dc_dot(side, side), foot = dc_dot(side, off);
        double along = dc_dot(side, dc_minus(dc_vector_of(from + dim, dim), start));
        if (foot > 0)
            offset -= foot < squared ? foot * foot / squared : 2 * foot - squared;
        if (offset < least) {
            least = offset;
            best_along = along;
            best_squared = squared;
            step->is_beyond = (edge == 0 && foot < 0) || (edge + 2 == count && foot > squared);
        }
    }
    step->distance = sqrt(fmax(least, 0));
    step->along = best_squared > 0 ? best_along / sqrt(best_squared) : 0;
}

/* A bit for each edge of a block that may start within reach. */
static unsigned starts_near(const struct dc_box_tree *tree, struct dc_keyed block,
                            const double *points, size_t count, double reach)
{
    size_t dim = tree->curves->dim;
    unsigned near = 0;
    for (size_t edge = 0; edge < DC_MAX(count - 1, 1); edge++) {
        struct dc_intervals free;
        near |= tree->kernel->points_on_edge(
            points + edge * dim, points + DC_MIN(edge + 1, count - 1) * dim, &tree->lanes,
            block.key, block.value, 1.001 * reach * reach, &free);
    }
    return near;
}

enum dc_status dc_edges_near(const struct dc_box_tree *tree,
                             const struct dc_target_vertex *vertices, const double *points,
                             size_t count, double reach, struct dc_nearby *nearby)
{
    const struct dc_curves *curves = tree->curves;
    size_t dim = curves->dim;
    nearby->count = 0;
    DC_TRY(DC_RESERVE(nearby->box, nearby->box_capacity, 2 * dim));
    dc_box_enclose(nearby->box, points, count, dim);
    DC_TRY(dc_box_tree_near(tree, nearby->box, nearby->box + dim, reach, &nearby->hits));
    DC_TRY(DC_RESERVE(nearby->items, nearby->capacity, nearby->hits.count * DC_LANES));
    struct dc_keyed *blocks = nearby->hits.blocks;
    for (size_t i = 0; i < nearby->hits.count; i++)
        blocks[i].value = starts_near(tree, blocks[i], points, count, reach);
    for (size_t i = 0; i < nearby->hits.count; i++) {
        for (uint64_t near = blocks[i].value; near != 0; near &= near - 1) {
            size_t step = blocks[i].key + (size_t)__builtin_ctzll(near);
            struct dc_nearby_step *found = &nearby->items[nearby->count];
            *found = (struct dc_nearby_step){.step = (uint32_t)step,
                                             .drifter = vertices ? vertices[step].drifter : 0};
            measure(found, dc_curves_vertex(curves, step), points, count, dim);
            nearby->count += found->distance < reach;
        }
    }
    return DC_OK;
}

void dc_nearby_free(struct dc_nearby *nearby)
{
    free(nearby->items);
    free(nearby->hits.blocks);
    free(nearby->box);
    *nearby = (struct dc_nearby){0};
}

struct tracer {
    const struct dc_chains *steps;
    bool *traced;                              /* of each step: a line has passed it */
    struct dc_vector line[2 * MOST_STEPS + 1]; /* with the seed in the middle */

    /* The flow at the point that was last sampled. */
    struct dc_nearby nearby;
    struct dc_vector heading, shift; /* a unit vector, and the way to the middle of the flow */
    double z;
    bool is_traced;
};

static struct dc_vector start_of(const struct dc_chains *steps, size_t step)
{
    return dc_vector_of(dc_curves_vertex(&steps->targets.curves, step), steps->targets.curves.dim);
}

static struct dc_vector divided(struct dc_vector a, double by)
{
    return by > 0 ? (struct dc_vector){a.x / by, a.y / by, a.z / by} : a;
}

static double kernel(const struct tracer *tracer, double distance)
{
    double share = distance / (KERNEL_WIDTH * tracer->steps->radius);
    return 1 - share * share;
}

/* Steps count where they start. At their middles, mere spreading would look like a flow. */
static void find_heading(struct tracer *tracer)
{
    struct dc_vector sum = {0, 0, 0};
    double nearest = INFINITY;
    for (size_t i = 0; i < tracer->nearby.count; i++) {
        const struct dc_nearby_step *step = &tracer->nearby.items[i];
        if (step->distance < nearest) {
            nearest = step->distance;
            tracer->is_traced = tracer->traced[step->step];
        }
        double weight = kernel(tracer, step->distance);
        sum = dc_plus(
            sum, weight * weight,
            dc_minus(start_of(tracer->steps, step->step + 1), start_of(tracer->steps, step->step)));
    }
    tracer->heading = divided(sum, dc_norm(sum));
}

/* The shift leads sideways to the centroid of the steps that go the flow's way. In a weak flow that
 * only shows where drifters happened to be, so it shrinks with the square of the coherence. */
static void find_shift(struct tracer *tracer, struct dc_vector point)
{
    const struct dc_nearby *nearby = &tracer->nearby;
    struct dc_vector heading = tracer->heading, shift = {0, 0, 0};
    double net = 0, onward = 0, sum = 0, squares = 0, of_drifter = 0;
    for (size_t i = 0; i < nearby->count; i++) {
        const struct dc_nearby_step *step = &nearby->items[i];
        struct dc_vector from = start_of(tracer->steps, step->step);
        double along =
            dc_dot(heading, start_of(tracer->steps, step->step + 1)) - dc_dot(heading, from);
        double weighted = kernel(tracer, step->distance) * along;
        if (along > 0)
            shift = dc_plus(shift, weighted, dc_minus(from, point));
        net += along;
        onward += DC_MAX(weighted, 0);
        of_drifter += weighted;
        if (i + 1 == nearby->count || step[1].drifter != step->drifter) {
            sum += of_drifter;
            squares += of_drifter * of_drifter;
            of_drifter = 0;
        }
    }
    tracer->z = squares > 0 ? sum / sqrt(squares) : 0;
    /* A few steps agree by chance, so the coherence leans towards none. */
    double coherence = fmax(net, 0) / tracer->steps->length / (double)(nearby->count + 2);
    tracer->shift = divided(
        dc_times(coherence * coherence, dc_plus(shift, -dc_dot(shift, heading), heading)), onward);
}

static enum dc_status sample_flow(struct tracer *tracer, struct dc_vector point)
{
    const struct dc_chains *steps = tracer->steps;
    DC_TRY(dc_edges_near(&steps->tree, steps->targets.vertices,
                         (double[]){point.x, point.y, point.z}, 1, KERNEL_WIDTH * steps->radius,
                         &tracer->nearby));
    find_heading(tracer);
    find_shift(tracer, point);
    return DC_OK;
}

/* Heun's method, downstream if `way` is 1 and upstream if it is -1. */
static enum dc_status extend(struct tracer *tracer, int way, size_t *count)
{
    struct dc_vector *point = tracer->line + MOST_STEPS;
    double stride = way * tracer->steps->length;
    DC_TRY(sample_flow(tracer, *point));
    for (int overlap = 0; *count < MOST_STEPS && overlap < OVERLAP_STEPS; ++*count, point += way) {
        struct dc_vector before = tracer->heading;
        DC_TRY(sample_flow(tracer, dc_plus(*point, stride, before)));
        if (tracer->z < LEAST_Z || dc_dot(before, tracer->heading) < LEAST_COSINE)
            break;
        point[way] = dc_plus(dc_plus(*point, stride / 2, dc_plus(before, 1, tracer->heading)),
                             CENTERING, tracer->shift);
        overlap = tracer->is_traced ? overlap + 1 : 0;
        for (size_t i = 0; i < tracer->nearby.count; i++)
            if (tracer->nearby.items[i].distance < SEPARATION * tracer->steps->radius)
                tracer->traced[tracer->nearby.items[i].step] = true;
    }
    return DC_OK;
}

static enum dc_status trace(struct tracer *tracer, size_t step, struct dc_curves *lines)
{
    size_t behind = 0, ahead = 0;
    DC_TRY(sample_flow(tracer, start_of(tracer->steps, step)));
    tracer->line[MOST_STEPS] = dc_plus(start_of(tracer->steps, step), 1, tracer->shift);
    DC_TRY(extend(tracer, -1, &behind));
    DC_TRY(extend(tracer, 1, &ahead));
    if (behind + ahead == 0)
        return DC_OK;
    double *points = dc_curves_add_blank(lines, behind + 1 + ahead);
    for (size_t i = 0; points && i <= behind + ahead; i++)
        dc_vector_store(tracer->line[MOST_STEPS - behind + i], lines->dim, points + i * lines->dim);
    return DC_ALLOCATED(points);
}

/* Each cell gives one of its steps as a seed. Those in the clearest flow come first. */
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
                                              steps->targets.curves.dim, steps->radius),
                                  step};
    dc_sort_keyed(cells, cells + count, count);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && cells[i].key == cells[i - 1].key)
            continue;
        DC_TRY(dc_monitor_check(monitor, error));
        DC_TRY(sample_flow(tracer, start_of(steps, cells[i].value)));
        if (tracer->z >= LEAST_Z)
            DC_TRY(dc_greedy_push(seeds, cells[i].value, tracer->z));
    }
    return DC_OK;
}

enum dc_status dc_streamlines_trace(const struct dc_chains *steps, const struct dc_monitor *monitor,
                                    struct dc_curves *lines, struct dc_error *error)
{
    size_t count = dc_curves_vertex_count(&steps->targets.curves);
    struct dc_keyed *cells = dc_alloc(2 * count, sizeof *cells);
    struct tracer tracer = {.steps = steps, .traced = dc_alloc_zero(count, sizeof(bool))};
    struct dc_greedy seeds = {0};
    enum dc_status status = DC_ALLOCATED(cells && tracer.traced);
    DC_THEN(status, list_seeds(&tracer, cells, monitor, &seeds, error));
    free(cells);
    for (double all = (double)seeds.count; status == DC_OK && seeds.count > 0;) {
        size_t step = dc_greedy_pop(&seeds).candidate;
        if (!tracer.traced[step])
            status = trace(&tracer, step, lines);
        DC_THEN(status,
                dc_monitor_progress(monitor, "tracing", 1 - (double)seeds.count / all, error));
    }
    free(seeds.heap);
    free(tracer.traced);
    dc_nearby_free(&tracer.nearby);
    return status;
}
