#include "tests/cover/paper/scene.h"

enum {
    DEEPEST = 100,
    SAMPLES_PER_EDGE = 8
};

/* The oracle and the kernel round differently. */
static const double SLACK = 1 + 1e-9;

static bool same_place(struct dc_place a, struct dc_place b)
{
    return a.edge == b.edge && a.share == b.share;
}

static size_t find_pair(const struct scene *scene, struct dc_outline outline)
{
    size_t i = 0;
    while (i < scene->pair_count &&
           !(same_place(scene->extremals[scene->pairs[i].from], outline.from) &&
             same_place(scene->extremals[scene->pairs[i].to], outline.to)))
        i++;
    return i;
}

/* `path` runs from a whole curve's bundle down to a single candidate. */
static void check_outlines(const struct scene *scene, const struct dc_outline *path, size_t depth)
{
    const struct dc_curves *curves = &scene->targets.curves;
    struct dc_curves single = {.dim = curves->dim};
    ck_assert(dc_outline_add(&scene->candidates, path[depth], &single) == DC_OK);
    ck_assert_uint_le(dc_curves_size(&single, 0), scene->options.max_edges + 1);
    bool near = true;
    for (size_t i = 0; i < depth; i++)
        near &= piece_within(curves, position_of(path[i].from), position_of(path[i].to), &single,
                             path[i].spread);
    ck_assert(near);
    dc_curves_free(&single);
}

static size_t visit_curve(const struct scene *scene, size_t curve, bool *seen)
{
    struct dc_bundle stack[DEEPEST] = {dc_bundle_of_curve(&scene->candidates, curve)};
    size_t depths[DEEPEST] = {0}, singles = 0;
    struct dc_outline path[DEEPEST];
    for (size_t count = 1; count > 0;) {
        struct dc_bundle bundle = stack[--count];
        size_t depth = depths[count];
        path[depth] = dc_bundle_outline(&scene->candidates, bundle);
        if (!dc_bundle_is_single(bundle)) {
            dc_bundle_halve(&scene->candidates, bundle, &stack[count]);
            depths[count] = depths[count + 1] = depth + 1;
            count += 2;
            continue;
        }
        size_t pair = find_pair(scene, path[depth]);
        ck_assert(pair < scene->pair_count && !seen[pair] && path[depth].spread == 0);
        seen[pair] = true;
        singles++;
        check_outlines(scene, path, depth);
    }
    return singles;
}

TEST_LOOP(bundles_hold_each_candidate_once_and_within_their_spread, 0, 20)
{
    struct scene scene;
    scene_make(&scene, _i, 3, 7);
    bool *seen = dc_alloc_zero(scene.pair_count, sizeof *seen);
    ck_assert_ptr_nonnull(seen);
    size_t singles = 0;
    for (size_t curve = 0; curve < scene.targets.curves.count; curve++)
        singles += visit_curve(&scene, curve, seen);
    ck_assert_uint_eq(singles, scene.pair_count);
    free(seen);
    scene_free(&scene);
}

static void check_nothing_false(const struct scene *scene)
{
    const struct dc_sweep *sweep = &scene->sweeper->sweep;
    for (size_t i = 0; i < sweep->count; i++) {
        struct dc_span span = dc_reach_span(&sweep->reaches[i]);
        ck_assert(piece_within(&scene->targets.curves, position_of(span.from), position_of(span.to),
                               &scene->sweeper->curve, sweep->radius * SLACK));
    }
}

static bool one_span_holds(const struct dc_sweep *sweep, double from, double to)
{
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);)
        if (position_of(span.from) <= from && to <= position_of(span.to))
            return true;
    return false;
}

/* Returns the number of pieces that match. */
static size_t check_nothing_missed(const struct scene *scene, size_t curve)
{
    const struct dc_curves *curves = &scene->targets.curves;
    const struct dc_sweep *sweep = &scene->sweeper->sweep;
    size_t last = (curves->first[curve + 1] - 1) * SAMPLES_PER_EDGE, matches = 0;
    for (size_t i = curves->first[curve] * SAMPLES_PER_EDGE; i <= last; i++)
        for (size_t j = i; j <= last; j++) {
            double from = (double)i / SAMPLES_PER_EDGE, to = (double)j / SAMPLES_PER_EDGE;
            if (!piece_within(curves, from, to, &scene->sweeper->curve, sweep->radius / SLACK))
                continue;
            matches++;
            if (!one_span_holds(sweep, from, to))
                ck_abort_msg("missed %g to %g", from, to);
        }
    return matches;
}

TEST_LOOP(coverage_is_exact_forwards_and_backwards, 0, 10)
{
    struct scene scene;
    scene_make(&scene, _i, 3, 5);
    size_t matches = 0, backwards = 0;
    for (size_t i = 0; i < scene.pair_count; i += 1 + dc_random_below(&scene.random, 12)) {
        scene_sweep(&scene, scene.pairs[i]);
        backwards += scene.pairs[i].from > scene.pairs[i].to;
        check_nothing_false(&scene);
        for (size_t curve = 0; curve < scene.targets.curves.count; curve++)
            matches += check_nothing_missed(&scene, curve);
    }
    ck_assert(matches > 0 && backwards > 0);
    scene_free(&scene);
}
