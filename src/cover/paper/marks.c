#include "cover/paper/marks.h"

#include "base/memory.h"
#include "base/memory_limit.h"
#include "base/random.h"
#include "base/sort.h"

#include <math.h>
#include <stdatomic.h>

/* About so many are marked first, to estimate the marks of all . */
enum {
    SAMPLED_VERTICES = 1024
};

enum dc_status dc_mark_list_add(struct dc_mark_list *list, double share)
{
    if (!(share > 0 && share < 1))
        return DC_OK;
    DC_TRY(DC_RESERVE(list->shares, list->capacity, list->count + 1));
    list->shares[list->count++] = share;
    return DC_OK;
}

enum dc_status dc_mark_list_add_free(struct dc_mark_list *list, const struct dc_box_tree *index,
                                     size_t edge, const struct dc_lanes *points, size_t first,
                                     size_t end, double radius)
{
    const double *from = dc_curves_vertex(index->curves, edge), *to = from + index->curves->dim;
    for (; first < end; first += DC_LANES) {
        size_t count = DC_MIN(DC_LANES, end - first);
        struct dc_intervals free;
        index->kernel->points_on_edge(from, to, points, first, count, radius * radius, &free);
        for (size_t lane = 0; lane < count; lane++)
            if (free.low[lane] <= free.high[lane]) {
                DC_TRY(dc_mark_list_add(list, free.low[lane]));
                DC_TRY(dc_mark_list_add(list, free.high[lane]));
            }
    }
    return DC_OK;
}

struct worker {
    struct dc_mark_list list;
    struct dc_hits hits;
    double *box;
    size_t box_capacity;
};

struct build {
    struct dc_marks *marks;
    const struct dc_mark_finder *finder;
    struct worker *workers;
    size_t one_in; /* of the vertices are marked in this pass */
    atomic_size_t made;
};

static enum dc_status find_on_edge(const struct dc_mark_finder *finder, size_t edge,
                                   struct worker *worker)
{
    size_t dim = finder->index->curves->dim;
    DC_TRY(DC_RESERVE(worker->box, worker->box_capacity, 2 * dim));
    dc_box_enclose(worker->box, dc_curves_vertex(finder->index->curves, edge), 2, dim);
    DC_TRY(dc_box_tree_near(finder->index, worker->box, worker->box + dim, finder->radius,
                            &worker->hits));
    for (size_t i = 0; i < worker->hits.count; i++) {
        struct dc_keyed range = worker->hits.blocks[i];
        DC_TRY(finder->find(finder, edge, range.key, range.key + range.value - 1, &worker->list));
    }
    return DC_OK;
}

static int compare_shares(const void *a, const void *b)
{
    return DC_ORDER(*(const double *)a, *(const double *)b);
}

static size_t sort_distinct(double *shares, size_t count)
{
    qsort(shares, count, sizeof *shares, compare_shares);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++)
        if (shares[i] > shares[distinct - 1])
            shares[distinct++] = shares[i];
    return distinct;
}

static enum dc_status mark_from_vertex(void *context, size_t vertex, int thread,
                                       struct dc_error *error)
{
    struct build *build = context;
    const struct dc_mark_finder *finder = build->finder;
    if (build->marks->shares[vertex] || dc_hash(0, vertex) % build->one_in != 0)
        return DC_OK;
    struct worker *worker = &build->workers[thread];
    struct dc_mark_list *list = &worker->list;
    DC_TRY(DC_RESERVE(list->shares, list->capacity, 1));
    list->shares[0] = 0;
    list->count = 1;
    if (!finder->index->ends_curve[vertex])
        DC_TRY(find_on_edge(finder, vertex, worker));
    size_t count = sort_distinct(list->shares, list->count);
    size_t made = atomic_fetch_add(&build->made, count) + count;
    if ((double)made * (double)build->one_in > finder->most)
        return DC_FAIL(error, DC_ERROR_TOO_LARGE,
                       "there is room for %.0f million %s, and this input has more. %s",
                       finder->most / 1e6, finder->name, finder->remedy);
    build->marks->first[vertex + 1] = count;
    build->marks->shares[vertex] = dc_alloc_copy(list->shares, count, sizeof *list->shares);
    return DC_ALLOCATED(build->marks->shares[vertex]);
}

enum dc_status dc_marks_build(struct dc_marks *marks, const struct dc_mark_finder *finder,
                              struct dc_loop loop, struct dc_error *error)
{
    size_t count = dc_curves_vertex_count(finder->index->curves);
    *marks = (struct dc_marks){count, dc_alloc_zero(count + 1, sizeof *marks->first),
                               dc_alloc_zero(count, sizeof *marks->shares)};
    DC_TRY(DC_ALLOCATED(marks->first && marks->shares));
    struct worker *workers = dc_alloc_zero((size_t)loop.threads, sizeof *workers);
    DC_TRY(DC_ALLOCATED(workers));
    struct build build = {marks, finder, workers, count / SAMPLED_VERTICES + 1, 0};
    struct dc_loop unreported = {loop.threads, loop.monitor, NULL};
    enum dc_status status = DC_OK;
    if (build.one_in > 1)
        status = dc_parallel_for(unreported, count, mark_from_vertex, &build, error);
    build.one_in = 1;
    DC_THEN(status, dc_parallel_for(loop, count, mark_from_vertex, &build, error));
    for (size_t vertex = 0; vertex < count; vertex++)
        marks->first[vertex + 1] += marks->first[vertex];
    for (int thread = 0; thread < loop.threads; thread++) {
        free(workers[thread].list.shares);
        free(workers[thread].hits.blocks);
        free(workers[thread].box);
    }
    free(workers);
    return status;
}

void dc_marks_free(struct dc_marks *marks)
{
    for (size_t vertex = 0; marks->shares && vertex < marks->vertex_count; vertex++)
        free(marks->shares[vertex]);
    free(marks->shares);
    free(marks->first);
    *marks = (struct dc_marks){0};
}

size_t dc_marks_before(const struct dc_marks *marks, size_t edge, double share)
{
    size_t mark;
    DC_BISECT(mark, marks->first[edge + 1] - marks->first[edge], marks->shares[edge][mark] < share);
    return mark;
}

/* An extremal point is on the very rim of the free space. Taking it from a free space this much
 * smaller keeps rounding from moving it outside. */
static const double INSIDE_THE_RIM = 1 - 1e-7;

/* An extremal takes 12 bytes and an interval 8. The search needs at least as much again. */
static const double ROOM_BYTES_PER_EXTREMAL = 24, ROOM_BYTES_PER_INTERVAL = 16;

/* Marks the feet of the places where the edge from `p` enters and leaves the cylinder of `radius`
 * round the edge from `q`. These are the cell's extremal points that are on none of its sides. */
static enum dc_status mark_cylinder_crossings(const double *q, const double *p, size_t dim,
                                              double radius, struct dc_mark_list *list)
{
    double squared_length = 0, foot = 0, foot_step = 0;
    for (size_t axis = 0; axis < dim; axis++) {
        double along = q[dim + axis] - q[axis];
        squared_length += along * along;
        foot += along * (p[axis] - q[axis]);
        foot_step += along * (p[dim + axis] - p[axis]);
    }
    if (squared_length == 0)
        return DC_OK;
    foot /= squared_length;
    foot_step /= squared_length;
    if (DC_MAX(foot, foot + foot_step) <= 0 || DC_MIN(foot, foot + foot_step) >= 1)
        return DC_OK;
    /* At share x of the edge from p, the squared distance from the axis is ax² + 2bx + c. */
    double a = 0, b = 0, c = 0;
    for (size_t axis = 0; axis < dim; axis++) {
        double along = q[dim + axis] - q[axis];
        double aside = p[axis] - q[axis] - foot * along;
        double aside_step = p[dim + axis] - p[axis] - foot_step * along;
        a += aside_step * aside_step;
        b += aside_step * aside;
        c += aside * aside;
    }
    if (a == 0)
        return DC_OK;
    double nearest = -b / a, slack = radius * radius - (c + b * nearest);
    for (int side = -1; side <= 1 && slack >= 0; side += 2) {
        double x = nearest + side * sqrt(slack / a);
        if (x > 0 && x < 1)
            DC_TRY(dc_mark_list_add(list, foot + x * foot_step));
    }
    return DC_OK;
}

/* An extremal point on a cell's top or bottom is at a vertex, which is marked in any case. One on
 * its left or right side is an end of that side's free interval. */
static enum dc_status find_extremals(const struct dc_mark_finder *finder, size_t edge, size_t first,
                                     size_t last, struct dc_mark_list *list)
{
    const struct dc_box_tree *index = finder->index;
    const struct dc_curves *curves = index->curves;
    for (size_t other = first; other <= last; other++)
        if (other != edge)
            DC_TRY(mark_cylinder_crossings(dc_curves_vertex(curves, edge),
                                           dc_curves_vertex(curves, other), curves->dim,
                                           finder->radius, list));
    size_t end = last + 1 + index->ends_curve[last + 1];
    return dc_mark_list_add_free(list, index, edge, &index->lanes, first, end, finder->radius);
}

enum dc_status dc_extremals_find(const struct dc_box_tree *index, double radius,
                                 struct dc_loop loop, struct dc_marks *extremals,
                                 struct dc_error *error)
{
    struct dc_mark_finder finder = {
        .index = index,
        .radius = radius * INSIDE_THE_RIM,
        .find = find_extremals,
        .most = fmin(dc_memory_limit_bytes() / ROOM_BYTES_PER_EXTREMAL, UINT32_MAX),
        .name = "extremal points of --method paper",
        .remedy = "Use --method fast or a larger --delta-simp, or select less data",
    };
    return dc_marks_build(extremals, &finder, loop, error);
}

struct extremal_points {
    const struct dc_marks *marks;
    struct dc_lanes lanes;
};

/* A match can always be lengthened to the ends of the free intervals of the center's two ends. */
static enum dc_status find_coverage_ends(const struct dc_mark_finder *finder, size_t edge,
                                         size_t first, size_t last, struct dc_mark_list *list)
{
    const struct extremal_points *points = finder->context;
    size_t end = points->marks->first[last + 1] + finder->index->ends_curve[last + 1];
    return dc_mark_list_add_free(list, finder->index, edge, &points->lanes,
                                 points->marks->first[first], end, finder->radius);
}

enum dc_status dc_arrangement_find(const struct dc_box_tree *index,
                                   const struct dc_marks *extremals, double radius,
                                   struct dc_loop loop, struct dc_marks *arrangement,
                                   struct dc_error *error)
{
    *arrangement = (struct dc_marks){0};
    size_t dim = index->curves->dim, count = dc_marks_count(extremals);
    double *coords = dc_alloc(count, dim * sizeof *coords);
    DC_TRY(DC_ALLOCATED(coords));
    for (size_t vertex = 0, mark = 0; vertex < extremals->vertex_count; vertex++)
        for (size_t i = 0; mark < extremals->first[vertex + 1]; i++, mark++)
            dc_curve_point_at(dc_curves_vertex(index->curves, vertex), dim,
                              extremals->shares[vertex][i], coords + mark * dim);
    struct extremal_points points = {.marks = extremals};
    struct dc_mark_finder finder = {
        .index = index,
        .radius = radius,
        .find = find_coverage_ends,
        .context = &points,
        .most = dc_memory_limit_bytes() / ROOM_BYTES_PER_INTERVAL,
        .name = "intervals of --gain intervals",
        .remedy = "Use --gain length or a larger --delta-simp, or select less data",
    };
    enum dc_status status = dc_lanes_load(&points.lanes, coords, count, dim);
    DC_THEN(status, dc_marks_build(arrangement, &finder, loop, error));
    dc_lanes_free(&points.lanes);
    free(coords);
    return status;
}
