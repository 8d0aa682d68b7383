#include "cover/fast/nudge.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"

#include <math.h>
#include <string.h>

/* The largest changes, in radii. Chosen on the real samples, at 30 to 600 km. */
#define MOST_OVERSHOOT 0.05
#define MOST_SHAKE 0.45
#define MOST_SHORTENING 1.8

/* The center, with its vertices counted from the end that is next to the goal. */
struct view {
    const struct dc_nudge *nudge;
    double *points;
    size_t count;
    struct dc_random *random;
};

static double *vertex(const struct view *view, size_t from_tip)
{
    size_t number = view->nudge->at_end ? view->count - 1 - from_tip : from_tip;
    return view->points + number * view->nudge->dim;
}

/* Makes a copy of a vertex, next to it. */
static void repeat_vertex(struct view *view, size_t from_tip)
{
    size_t dim = view->nudge->dim;
    double *at = vertex(view, from_tip), *end = view->points + view->count++ * dim;
    memmove(at + dim, at, (size_t)(end - at) * sizeof *at);
}

static void drop_vertex(struct view *view, size_t from_tip)
{
    size_t dim = view->nudge->dim;
    double *at = vertex(view, from_tip), *end = view->points + --view->count * dim;
    memmove(at, at + dim, (size_t)(end - at) * sizeof *at);
}

/* Moves `moved` vertices alike, until the first of them has the goal within the radius. */
static void pull(const struct view *view, size_t first, size_t moved)
{
    const struct dc_nudge *nudge = view->nudge;
    const double *tip = vertex(view, first);
    double distance = dc_distance(tip, nudge->goal, nudge->dim);
    double slack = dc_random_between(view->random, 0, 1);
    double step = fmax(distance - nudge->radius, 0) +
                  (0.001 + MOST_OVERSHOOT * slack * slack) * nudge->radius;
    double share = step < distance ? step / distance : 1;
    for (size_t axis = 0; axis < nudge->dim; axis++) {
        double shift = share * (nudge->goal[axis] - tip[axis]);
        for (size_t i = first; i < first + moved; i++)
            vertex(view, i)[axis] += shift;
    }
}

static void shake(const struct view *view, size_t first, size_t moved)
{
    const struct dc_nudge *nudge = view->nudge;
    double size = dc_random_between(view->random, 0.2, 1);
    size *= size * MOST_SHAKE * nudge->radius / sqrt((double)nudge->dim);
    for (size_t axis = 0; axis < nudge->dim; axis++) {
        double shift = dc_random_between(view->random, -size, size);
        for (size_t i = first; i < first + moved; i++)
            vertex(view, i)[axis] += shift;
    }
}

/* The inner vertex that makes the least detour. */
static size_t least_useful_vertex(const struct view *view)
{
    size_t dim = view->nudge->dim, found = 1;
    double least = INFINITY;
    for (size_t i = 1; i + 1 < view->count; i++) {
        const double *before = vertex(view, i - 1), *after = vertex(view, i + 1);
        double detour = dc_distance(before, vertex(view, i), dim) +
                        dc_distance(vertex(view, i), after, dim) - dc_distance(before, after, dim);
        detour *= dc_random_between(view->random, 0.3, 1);
        if (detour < least) {
            least = detour;
            found = i;
        }
    }
    return found;
}

static void grow(struct view *view)
{
    repeat_vertex(view, 0);
    pull(view, 0, 1);
    if (view->count - 1 > view->nudge->max_edges)
        drop_vertex(view, least_useful_vertex(view));
}

static void shorten(struct view *view, bool at_tip)
{
    size_t end = at_tip ? 0 : view->count - 1;
    double *moved = vertex(view, end);
    const double *next = vertex(view, at_tip ? 1 : end - 1);
    double length = dc_distance(moved, next, view->nudge->dim);
    double step = dc_random_between(view->random, 0, MOST_SHORTENING) * view->nudge->radius;
    if (step >= length && view->count > 2) {
        drop_vertex(view, end);
        return;
    }
    for (size_t axis = 0; axis < view->nudge->dim; axis++)
        moved[axis] =
            step < length ? moved[axis] + step / length * (next[axis] - moved[axis]) : next[axis];
}

static size_t nearest_vertex(const struct view *view)
{
    size_t found = 0;
    double least = INFINITY;
    for (size_t i = 0; i < view->count; i++) {
        double distance = dc_distance(vertex(view, i), view->nudge->goal, view->nudge->dim);
        if (distance < least) {
            least = distance;
            found = i;
        }
    }
    return found;
}

enum change {
    PULL_TIP,
    PULL_NEAREST,
    PULL_ALL,
    SHAKE_ONE,
    SHAKE_AND_PULL_TIP,
    BEND_AND_PULL_TIP,
    SHAKE_AND_PULL_ALL,
    GROW,
    SHORTEN,
};

/* Each as often as it was found to help. */
static const enum change changes[] = {
    PULL_TIP,
    PULL_TIP,
    PULL_NEAREST,
    PULL_ALL,
    PULL_ALL,
    SHAKE_ONE,
    SHAKE_ONE,
    SHAKE_AND_PULL_TIP,
    SHAKE_AND_PULL_TIP,
    BEND_AND_PULL_TIP,
    BEND_AND_PULL_TIP,
    SHAKE_AND_PULL_ALL,
    SHAKE_AND_PULL_ALL,
    GROW,
    SHORTEN,
};
static const enum change rigid_changes[] = {PULL_ALL, SHAKE_AND_PULL_ALL};

size_t dc_nudge_center(const struct dc_nudge *nudge, double *points, size_t count,
                       struct dc_random *random)
{
    struct view view = {.nudge = nudge, .count = count, .random = random};
    view.points = points;
    switch (nudge->is_rigid ? rigid_changes[dc_random_below(random, DC_COUNT(rigid_changes))]
                            : changes[dc_random_below(random, DC_COUNT(changes))]) {
    case PULL_TIP:
        pull(&view, 0, 1);
        break;
    case PULL_NEAREST:
        pull(&view, nearest_vertex(&view), 1);
        break;
    case PULL_ALL:
        pull(&view, 0, count);
        break;
    case SHAKE_ONE:
        shake(&view, dc_random_below(random, (uint32_t)count), 1);
        break;
    case SHAKE_AND_PULL_TIP:
        shake(&view, 0, 1);
        pull(&view, 0, 1);
        break;
    case BEND_AND_PULL_TIP:
        shake(&view, 1, 1);
        pull(&view, 0, 1);
        break;
    case SHAKE_AND_PULL_ALL:
        shake(&view, 0, count);
        pull(&view, 0, count);
        break;
    case GROW:
        grow(&view);
        break;
    case SHORTEN:
        shorten(&view, dc_random_below(random, 2));
        break;
    }
    return view.count;
}
