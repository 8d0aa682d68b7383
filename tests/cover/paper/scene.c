#include "tests/cover/paper/scene.h"

#include <math.h>

size_t dim_for(int seed)
{
    static const size_t DIMS[] = {2, 3, 2, 5, MOST_DIM};
    return DIMS[(size_t)seed % DC_COUNT(DIMS)];
}

void add_walk(struct dc_curves *curves, size_t count, double step, struct dc_random *random)
{
    size_t dim = curves->dim;
    double *points = dc_curves_add_blank(curves, count);
    ck_assert_ptr_nonnull(points);
    /* Most of the motion is in a plane, or walks in many dimensions would never meet. */
    for (size_t i = 0; i < count * dim; i++) {
        double reach = i % dim < 2 ? step : step / (double)dim;
        points[i] = (i < dim ? 0 : points[i - dim]) + dc_random_between(random, -reach, reach);
    }
}

struct dc_cover_options paper_options(double delta_simp, double delta_free, size_t max_edges)
{
    struct dc_cover_options options = dc_cover_defaults();
    options.method = DC_METHOD_PAPER;
    options.delta_simp = delta_simp;
    options.delta_free = delta_free;
    options.max_edges = max_edges;
    return options;
}

double position_of(struct dc_place place)
{
    return place.edge + place.share;
}

bool piece_within(const struct dc_curves *curves, double from, double to,
                  const struct dc_curves *center, double radius)
{
    return piece_is_within(curves->coords, from, to, center->coords, dc_curves_size(center, 0),
                           curves->dim, radius);
}

static bool is_candidate(const struct scene *scene, struct pair pair)
{
    size_t apart = DC_MAX(pair.from, pair.to) - DC_MIN(pair.from, pair.to);
    struct dc_place low = scene->extremals[DC_MIN(pair.from, pair.to)];
    struct dc_place high = scene->extremals[DC_MAX(pair.from, pair.to)];
    const struct dc_curves *curves = &scene->targets.curves;
    size_t edges = high.edge + (high.share > 0) - low.edge;
    return (apart & (apart - 1)) == 0 &&
           curve_of(curves, low.edge) == curve_of(curves, high.edge) &&
           edges <= (pair.from > pair.to ? 1 : scene->options.max_edges);
}

static void list_candidates(struct scene *scene)
{
    const struct dc_marks *marks = &scene->candidates.extremals;
    size_t count = scene->extremal_count = dc_marks_count(marks);
    scene->extremals = dc_alloc_zero(count, sizeof *scene->extremals);
    ck_assert_ptr_nonnull(scene->extremals);
    for (uint32_t vertex = 0; vertex < marks->vertex_count; vertex++)
        for (size_t mark = marks->first[vertex]; mark < marks->first[vertex + 1]; mark++)
            scene->extremals[mark] =
                (struct dc_place){vertex, marks->shares[vertex][mark - marks->first[vertex]]};
    for (size_t i = 0; i < count * count; i++) {
        struct pair pair = {i / count, i % count};
        if (!is_candidate(scene, pair))
            continue;
        ck_assert(DC_RESERVE(scene->pairs, scene->pair_capacity, scene->pair_count + 1) == DC_OK);
        scene->pairs[scene->pair_count++] = pair;
    }
}

void scene_make(struct scene *scene, int seed, size_t curve_count, size_t most_vertices)
{
    struct dc_error error;
    *scene = (struct scene){.options = paper_options(0, 1, 1 + (size_t)seed % 4),
                            .random = {(uint64_t)seed}};
    struct dc_curves walks = {.dim = dim_for(seed)};
    for (size_t curve = 0; curve < curve_count; curve++)
        add_walk(&walks, 2 + dc_random_below(&scene->random, (uint32_t)most_vertices - 1), 2.5,
                 &scene->random);
    scene->targets = targets_of(&walks, &scene->options);
    dc_curves_free(&walks);
    ASSERT_OK(dc_box_tree_build(&scene->index, &scene->targets.curves, DC_KERNEL_AUTO, &error));
    ASSERT_OK(dc_candidates_find(&scene->candidates, &scene->index,
                                 dc_search_radius(&scene->options), scene->options.max_edges,
                                 (struct dc_loop){.threads = 1}, &error));
    scene->sweeper = dc_outline_sweepers_create(&scene->index, 1);
    ck_assert_ptr_nonnull(scene->sweeper);
    list_candidates(scene);
}

void scene_free(struct scene *scene)
{
    free(scene->pairs);
    free(scene->extremals);
    dc_outline_sweepers_free(scene->sweeper, 1);
    dc_candidates_free(&scene->candidates);
    dc_box_tree_free(&scene->index);
    dc_targets_free(&scene->targets);
}

void scene_sweep(struct scene *scene, struct pair pair)
{
    struct dc_outline outline = {scene->extremals[pair.from], scene->extremals[pair.to], 0};
    if (dc_outline_sweep(scene->sweeper, &scene->candidates, outline) != DC_OK)
        ck_abort();
}

bool sweep_covers(const struct dc_sweep *sweep, double position)
{
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);)
        if (position_of(span.from) <= position && position <= position_of(span.to))
            return true;
    return false;
}
