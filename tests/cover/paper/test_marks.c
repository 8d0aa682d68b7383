#include "tests/cover/paper/scene.h"

#include <math.h>
#include <string.h>

enum {
    EDGES = 20000,
    MARKS_PER_EDGE = 4
};

static size_t searched_runs;

static enum dc_status find_even_marks(const struct dc_mark_finder *finder, size_t edge,
                                      size_t first, size_t last, struct dc_mark_list *list)
{
    (void)finder;

    searched_runs += first <= edge && edge <= last;
    for (int mark = 1; mark < MARKS_PER_EDGE; mark++)
        DC_TRY(dc_mark_list_add(list, (double)mark / MARKS_PER_EDGE));
    return DC_OK;
}

/* Marks a straight line, with room for a share of its marks. */
static enum dc_status mark_line(double room_share, struct dc_error *error)
{
    struct dc_curves line = {.dim = 1};
    double *coords = dc_curves_add_blank(&line, EDGES + 1);
    ck_assert_ptr_nonnull(coords);
    for (size_t i = 0; i <= EDGES; i++)
        coords[i] = (double)i;
    struct dc_box_tree index;
    ck_assert_int_eq(dc_box_tree_build(&index, &line, DC_KERNEL_AUTO, error), DC_OK);
    struct dc_mark_finder finder = {
        &index, 0.1, find_even_marks, NULL, room_share * EDGES * MARKS_PER_EDGE, "marks", "Remedy"};
    struct dc_marks marks;
    searched_runs = 0;
    enum dc_status status = dc_marks_build(&marks, &finder, (struct dc_loop){.threads = 1}, error);
    ck_assert(status != DC_OK || dc_marks_count(&marks) == EDGES * MARKS_PER_EDGE + 1);
    dc_marks_free(&marks);
    dc_box_tree_free(&index);
    dc_curves_free(&line);
    return status;
}

TEST(too_many_marks_are_refused_from_a_sample)
{
    struct dc_error error;
    ASSERT_OK(mark_line(1.2, &error));
    ck_assert_uint_eq(searched_runs, EDGES);
    ck_assert_int_eq(mark_line(1, &error), DC_ERROR_TOO_LARGE);
    ck_assert_int_eq(mark_line(0.8, &error), DC_ERROR_TOO_LARGE);
    ck_assert_uint_lt(searched_runs, EDGES / 20);
    ck_assert_ptr_nonnull(strstr(error.message, "marks, and this input has more. Remedy"));
}

/* Extremals are taken a little inside the rim, which moves them most where a path grazes it. */
static const double NEAR = 1e-3;

struct cell {
    const struct dc_curves *curves;
    size_t column, row; /* edges */
    double radius;
};

static double gap_at(const struct cell *cell, double x, double y)
{
    double p[MOST_DIM], q[MOST_DIM];
    size_t dim = cell->curves->dim;
    dc_curve_point_at(dc_curves_vertex(cell->curves, cell->column), dim, x, p);
    dc_curve_point_at(dc_curves_vertex(cell->curves, cell->row), dim, y, q);
    return dc_distance(p, q, dim) - cell->radius;
}

typedef double convex(const struct cell *cell, double fixed, double at);

static double lowest(convex *function, const struct cell *cell, double fixed)
{
    double low = 0, high = 1;
    while (high - low > 1e-7) {
        double third = (high - low) / 3;
        if (function(cell, fixed, low + third) < function(cell, fixed, high - third))
            high -= third;
        else
            low += third;
    }
    return low;
}

/* The last place, going from `inside` to `end`, where the function is not positive. */
static double rim(convex *function, const struct cell *cell, double fixed, double inside,
                  double end)
{
    if (function(cell, fixed, end) <= 0)
        return end;
    while (fabs(end - inside) > 1e-9) {
        double middle = (inside + end) / 2;
        *(function(cell, fixed, middle) <= 0 ? &inside : &end) = middle;
    }
    return inside;
}

static double column_gap(const struct cell *cell, double unused, double x)
{
    (void)unused;
    return gap_at(cell, x, lowest(gap_at, cell, x));
}

/* From the definition, by search alone. Returns the number of heights: 0 or 4. */
static size_t extremal_heights(const struct cell *cell, double heights[4])
{
    double inside = lowest(column_gap, cell, 0);
    if (column_gap(cell, 0, inside) > 0)
        return 0;
    for (size_t side = 0; side < 2; side++) {
        double x = rim(column_gap, cell, 0, inside, (double)side), y = lowest(gap_at, cell, x);
        for (size_t end = 0; end < 2; end++)
            heights[2 * side + end] = x == (double)side ? rim(gap_at, cell, x, y, (double)end) : y;
    }
    return 4;
}

static bool confirm_near(const struct scene *scene, double position, bool *confirmed)
{
    bool any = false;
    for (size_t mark = 0; mark < scene->extremal_count; mark++)
        if (fabs(position_of(scene->extremals[mark]) - position) < NEAR)
            any = confirmed[mark] = true;
    return any;
}

TEST_LOOP(extremals_are_those_of_a_search_in_every_cell, 0, 15)
{
    struct scene scene;
    scene_make(&scene, _i, 3, 5);
    bool *confirmed = dc_alloc_zero(scene.extremal_count, sizeof *confirmed);
    ck_assert_ptr_nonnull(confirmed);
    size_t count = dc_curves_vertex_count(&scene.targets.curves);
    for (size_t i = 0; i < count * count; i++) {
        struct cell cell = {&scene.targets.curves, i / count, i % count, scene.candidates.radius};
        if (scene.index.ends_curve[cell.column] || scene.index.ends_curve[cell.row])
            continue;
        double heights[4];
        for (size_t left = extremal_heights(&cell, heights); left-- > 0;)
            ck_assert_msg(confirm_near(&scene, (double)cell.row + heights[left], confirmed),
                          "missed %g in cell %zu, %zu", heights[left], cell.column, cell.row);
    }
    for (size_t mark = 0; mark < scene.extremal_count; mark++)
        ck_assert_msg(confirmed[mark], "%g is false", position_of(scene.extremals[mark]));
    free(confirmed);
    scene_free(&scene);
}

static size_t extremal_before(const struct scene *scene, struct dc_place place)
{
    const struct dc_marks *marks = &scene->candidates.extremals;
    return marks->first[place.edge] + dc_marks_before(marks, place.edge, place.share) - 1;
}

static struct dc_place random_place(struct scene *scene)
{
    uint32_t edges = (uint32_t)dc_curves_size(&scene->targets.curves, 0) - 1;
    return (struct dc_place){dc_random_below(&scene->random, edges),
                             dc_random_between(&scene->random, 0.001, 0.999)};
}

enum {
    SAMPLES_PER_EDGE = 64,
    MOST_SAMPLES = 3 * 6 * SAMPLES_PER_EDGE
};

static void set_samples(const struct dc_sweep *sweep, bool value, bool *samples)
{
    for (size_t i = 0; i < MOST_SAMPLES; i++)
        if (sweep_covers(sweep, ((double)i + 0.5) / SAMPLES_PER_EDGE))
            samples[i] = value;
}

/* The theorem of section 3.1, with the nearest extremal on either side of either end. */
TEST_LOOP(four_extremal_subcurves_cover_what_any_subcurve_covers, 0, 20)
{
    struct scene scene;
    scene_make(&scene, _i, 3, 6);
    for (int round = 0; round < 100; round++) {
        struct dc_place one = random_place(&scene), other = random_place(&scene);
        bool in_order = dc_place_before(one, other);
        struct dc_outline any = {in_order ? one : other, in_order ? other : one, -1e-6};
        bool wanted[MOST_SAMPLES] = {0};
        ck_assert(dc_outline_sweep(scene.sweeper, &scene.candidates, any) == DC_OK);
        ck_assert(sweep_covers(&scene.sweeper->sweep, position_of(one)));
        set_samples(&scene.sweeper->sweep, true, wanted);
        size_t from = extremal_before(&scene, any.from), to = extremal_before(&scene, any.to);
        for (size_t i = 0; i < 4; i++) {
            scene_sweep(&scene, (struct pair){from + i / 2, to + i % 2});
            set_samples(&scene.sweeper->sweep, false, wanted);
        }
        size_t missed = 0;
        for (size_t i = 0; i < MOST_SAMPLES; i++)
            missed += wanted[i];
        ck_assert_uint_eq(missed, 0);
    }
    scene_free(&scene);
}

static bool is_marked(const struct dc_marks *marks, struct dc_place place)
{
    return place.share == 1 || dc_marks_before(marks, place.edge, place.share + 1e-10) >
                                   dc_marks_before(marks, place.edge, place.share - 1e-10);
}

TEST_LOOP(every_coverage_starts_and_ends_on_the_arrangement, 0, 10)
{
    struct dc_error error;
    struct scene scene;
    scene_make(&scene, _i, 3, 5);
    struct dc_marks arrangement;
    ASSERT_OK(dc_arrangement_find(&scene.index, &scene.candidates.extremals,
                                  scene.candidates.radius, (struct dc_loop){.threads = 1},
                                  &arrangement, &error));
    size_t point_ends = 0;
    for (size_t i = 0; i < scene.pair_count; i++) {
        scene_sweep(&scene, scene.pairs[i]);
        struct dc_span span;
        for (size_t cursor = 0; dc_sweep_next_span(&scene.sweeper->sweep, &cursor, &span);) {
            ck_assert(is_marked(&arrangement, span.from) && is_marked(&arrangement, span.to));
            if (scene.pairs[i].from == scene.pairs[i].to)
                point_ends += (size_t)(span.from.share > 0) + (span.to.share < 1);
        }
    }
    ck_assert_uint_le(dc_marks_count(&arrangement), arrangement.vertex_count + point_ends);
    dc_marks_free(&arrangement);
    scene_free(&scene);
}
