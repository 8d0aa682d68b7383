#include "flow/trace.h"

#include "base/memory.h"
#include "cover/sets/lazy_greedy.h"

/* The flow at a place, and the way from there to the axis of its current. */
struct water {
    struct dc_bearing bearing;
    double kernel_km, speed, heading_error;
    double aside_km; /* how far to the left the line should go */
    bool is_sea;     /* drifters went by on all sides */
};

static double clamp(double value, double most)
{
    return fmax(-most, fmin(value, most));
}

/* The flow is smoothed over as few radii, within these bounds, as give its heading to within this
 * many radians. So a thinly sampled gyre is smoothed more than a crowded one, or than a jet. */
static const double LEAST_KERNEL = 0.7, MOST_KERNEL = 2, HEADING_ERROR = 0.12;

/* A stride goes this far towards faster water. At twice as much it would overshoot the axis of a
 * jet that is much narrower than the kernel. */
static const double PULL = 0.5;

/* In standard deviations from the middle of the drifters' tracks: a line is led back within the
 * first, and ends beyond the second. A straight coast lies at about 1.4. */
static const double INSIDE = 0.5, OUTSIDE = 1.2;

struct spread {
    double weight, sum, squares;
};

static void spread_add(struct spread *spread, double weight, double value)
{
    spread->weight += weight;
    spread->sum += weight * value;
    spread->squares += weight * value * value;
}

static double spread_mean(struct spread spread)
{
    return spread.sum / spread.weight;
}

static double spread_deviation(struct spread spread)
{
    return sqrt(fmax(spread.squares / spread.weight - pow(spread_mean(spread), 2), 0));
}

/* The kernel is the square of this. */
static double room_at(struct dc_vector offset, double kernel_km)
{
    double room = 1 - dc_dot(offset, offset) / (kernel_km * kernel_km);
    return DC_MAX(room, 0);
}

/* Boundary currents are fastest at the coast, and the smoothed flow is faster still on land. So a
 * line goes towards faster water only while it stays among the drifters. */
static void look_aside(struct dc_probe *probe, double moved_km, struct water *water)
{
    struct dc_bearing at = water->bearing;
    struct spread across = {0, 0, 0}, along = {0, 0, 0};
    dc_tallies_clear(probe);
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_step_offset(step, at.point), move = dc_widen(step->move);
        double room = room_at(offset, water->kernel_km);
        if (room == 0)
            continue;
        double slope = room * dc_step_weight(probe->field, step), weight = room * slope;
        double left_km = dc_dot(offset, at.left), ahead_km = dc_dot(move, at.ahead);
        dc_tally(probe, DC_DRIFTER, step, room * room, weight * dc_dot(move, at.left) / moved_km,
                 slope * left_km * (ahead_km - water->speed * step->duration_s) / moved_km);
        spread_add(&across, weight * fabs(ahead_km), left_km);
        spread_add(&along, weight * fabs(ahead_km), dc_dot(offset, at.ahead));
    }
    const struct dc_tally *drifters = &probe->tallies[DC_DRIFTER];
    struct spread turn = {0, 0, 0}, faster = {0, 0, 0};
    for (size_t i = 0; i < drifters->count; i++) {
        spread_add(&turn, 1, drifters->sums[i].values[0]);
        spread_add(&faster, 1, drifters->sums[i].values[1]);
    }
    /* A few drifters agree by chance. */
    water->heading_error = hypot(sqrt(turn.squares), 0.5 / dc_tally_units(drifters));
    /* As much of the slope as chance would give is left out (James and Stein 1961). */
    double faster_km = faster.sum * faster.sum > faster.squares
                           ? PULL * (faster.sum - faster.squares / faster.sum)
                           : 0;
    /* The tracks of a few drifters may have no spread across the flow. */
    double middle_km = spread_mean(across), slack_km = probe->field->steps.rule.radius_km / 8;
    water->aside_km = middle_km + clamp(faster_km - middle_km, INSIDE * spread_deviation(across));
    water->is_sea = fabs(middle_km) < OUTSIDE * spread_deviation(across) + slack_km &&
                    fabs(spread_mean(along)) < OUTSIDE * spread_deviation(along);
}

/* Finds the smoothed flow at a place. It smooths with the kernel that `water` has, and leaves there
 * one that better suits the drifters that it met. */
static enum dc_status water_at(struct dc_probe *probe, struct dc_vector point, struct water *water)
{
    const struct dc_step_rule *rule = &probe->field->steps.rule;
    double kernel_km = water->kernel_km;
    DC_TRY(dc_probe_near(probe, point, kernel_km + DC_STEP_RADII * rule->radius_km));
    struct dc_vector moved = {0, 0, 0}, up = dc_unit(point);
    struct spread height = {0, 0, 0}; /* over time */
    for (size_t i = 0; i < probe->near_count; i++) {
        const struct dc_step *step = dc_probe_step(probe, i);
        struct dc_vector offset = dc_step_offset(step, point);
        double room = room_at(offset, kernel_km),
               weight = room * room * dc_step_weight(probe->field, step);
        moved = dc_plus(moved, weight, dc_widen(step->move));
        spread_add(&height, weight * step->duration_s, dc_dot(offset, up));
    }
    /* A stride along a tangent leaves the globe. */
    if (height.weight > 0 && rule->dim > 2)
        point = dc_plus(point, spread_mean(height), up);
    *water = (struct water){dc_bearing_at(point, moved, rule->dim), kernel_km, .heading_error = 1};
    double moved_km = dc_dot(moved, water->bearing.ahead);
    if (moved_km > 0) {
        water->speed = moved_km / height.weight;
        look_aside(probe, moved_km, water);
    }
    /* The error falls as the kernel widens. The root damps the change. */
    kernel_km *= sqrt(water->heading_error / HEADING_ERROR);
    water->kernel_km =
        fmax(LEAST_KERNEL * rule->radius_km, fmin(kernel_km, MOST_KERNEL * rule->radius_km));
    return DC_OK;
}

/* A stride slants by at most 27°, and turns by at most 45°. */
static const double MOST_SLANT = 0.5, LEAST_COSINE = 0.7;

/* A line that is pulled aside more steeply than this is on the flank of a current. */
static const double AXIS_SLANT = 0.1;

/* In radii from a line that runs the same way. Another ends on it within the first. Within the
 * second their places overlap, and it is the same current. Within the third it still is, if the
 * water halfway between them is faster than its own by this factor: it lies on the other's flank.
 */
static const double MEET = 0.6, SAME = 2, FLANK = 8, FLANK_RISE = 1.2;

enum {
    MOST_CLIMBS = 40, /* of a stride at most, so a seed can move ten radii */
    SMOOTHINGS = 4,   /* they even out wiggles that are shorter than about a radius */
    MOST_MERGING_STRIDES = 4 * DC_STRIDES_PER_RADIUS, /* only a bound on the room */
};

struct tracer {
    struct dc_probe *probes;
    const struct dc_test *test;
    struct dc_traced *traced;
    struct dc_drawn drawn;
    struct water *seeds; /* of each place */
    double radius_km, stride_km;
};

/* Moves a seed sideways to the fastest water, if its place passes the test by itself. The moves
 * shrink, so that it settles. */
static enum dc_status climb(void *context, size_t place, int worker, struct dc_error *error)
{
    (void)error;
    const struct tracer *tracer = context;
    const struct dc_test_place *start = &tracer->test->places[place];
    struct dc_verdict verdict = dc_no_verdict;
    dc_verdict_add(&verdict, tracer->test, start->evidence, INFINITY);
    struct water *water = &tracer->seeds[place];
    *water = (struct water){.bearing = start->bearing, .kernel_km = tracer->radius_km};
    for (int i = 0; i < MOST_CLIMBS && dc_test_passes(tracer->test, verdict); i++) {
        double aside_km = clamp(4 * water->aside_km / (1 + i / 8.0), tracer->stride_km);
        DC_TRY(water_at(&tracer->probes[worker],
                        dc_plus(water->bearing.point, aside_km, water->bearing.left), water));
        if (i > 1 && fabs(water->aside_km) < AXIS_SLANT / 4 * tracer->stride_km)
            break;
    }
    return DC_OK;
}

/* One of the two ways from a seed. */
struct arm {
    size_t strides;
    double alone_km, beside_km; /* on an axis: beyond the flanks of other lines, and within them */
    double own_speeds, between_speeds; /* summed over the second */
    bool meets;
    struct dc_waypoint met;
};

static enum dc_status count_stride(const struct tracer *tracer, struct water water,
                                   const struct dc_waypoint *other, struct arm *arm)
{
    if (!other) {
        arm->alone_km += tracer->stride_km;
        return DC_OK;
    }
    arm->beside_km += tracer->stride_km;
    arm->own_speeds += water.speed;
    struct dc_bearing at = water.bearing;
    enum dc_status status =
        water_at(tracer->probes, dc_between(at.point, other->bearing.point, 0.5), &water);
    arm->between_speeds += water.speed * dc_dot(water.bearing.ahead, at.ahead);
    return status;
}

/* One place's speed is too noisy to tell a flank, so the whole line is judged at once. */
static double own_km(const struct arm arms[2])
{
    bool is_flank = arms[0].between_speeds + arms[1].between_speeds >
                    FLANK_RISE * (arms[0].own_speeds + arms[1].own_speeds);
    return arms[0].alone_km + arms[1].alone_km +
           (is_flank ? 0 : arms[0].beside_km + arms[1].beside_km);
}

/* Adds waypoints from the seed on: downstream if `way` is 1, and upstream if it is -1. */
static enum dc_status extend(struct tracer *tracer, struct water water, int way, struct arm *arm,
                             struct dc_verdict *verdict)
{
    struct dc_probe *probe = tracer->probes;
    for (;; arm->strides++) {
        struct dc_bearing last = water.bearing;
        double slant = clamp(water.aside_km / tracer->stride_km, MOST_SLANT);
        struct dc_vector course = dc_unit(dc_plus(dc_times(way, last.ahead), slant, last.left));
        struct dc_evidence evidence;
        DC_TRY(water_at(probe, dc_plus(last.point, tracer->stride_km, course), &water));
        if (!water.is_sea || dc_dot(last.ahead, water.bearing.ahead) < LEAST_COSINE)
            return DC_OK;
        /* Heun's method: half of the turn belongs to this stride. */
        course = dc_unit(dc_plus(course, way / 2.0, dc_minus(water.bearing.ahead, last.ahead)));
        struct dc_vector up = dc_cross(water.bearing.ahead, water.bearing.left),
                         change = dc_minus(dc_plus(last.point, tracer->stride_km, course),
                                           water.bearing.point);
        water.bearing.point =
            dc_plus(water.bearing.point, 1, dc_plus(change, -dc_dot(change, up), up));
        DC_TRY(dc_evidence_at(probe, &water.bearing, &evidence));
        if (!dc_test_allows(tracer->test, evidence))
            return DC_OK;
        struct dc_waypoint waypoint = {water.bearing, tracer->traced->lines.count,
                                       way * (ptrdiff_t)(arm->strides + 1), 0, 0};
        const struct dc_waypoint *other =
            dc_drawn_beside(&tracer->drawn, waypoint, tracer->stride_km / 4);
        double radii =
            other ? dc_apart(other->bearing.point, waypoint.bearing.point) / tracer->radius_km
                  : INFINITY;
        bool is_own = other && other->line == waypoint.line;
        /* A line that comes round beside itself would go on as a spiral. */
        if (other &&
            (radii < MEET || (is_own && radii < SAME &&
                              fabs(dc_dot(dc_minus(other->bearing.point, waypoint.bearing.point),
                                          waypoint.bearing.ahead)) < tracer->stride_km))) {
            arm->meets = !is_own;
            arm->met = *other;
            return DC_OK;
        }
        if (radii >= SAME && fabs(slant) <= AXIS_SLANT)
            DC_TRY(count_stride(tracer, water, is_own ? NULL : other, arm));
        dc_verdict_add(verdict, tracer->test, evidence, 1.0 / DC_STRIDES_PER_RADIUS);
        DC_TRY(dc_drawn_add(&tracer->drawn, waypoint));
    }
}

/* Leads an end onto the line that it met, at a slant, and notes the meeting. Its strides are added
 * after `end`, in the direction `way`. */
static enum dc_status merge(struct tracer *tracer, const struct arm *arm, int way,
                            struct dc_vector *end, size_t *count)
{
    struct dc_traced *traced = tracer->traced;
    *count = 0;
    if (!arm->meets)
        return DC_OK;
    struct dc_path other = dc_path_of(&traced->lines, arm->met.line);
    ptrdiff_t place = arm->met.place + (ptrdiff_t)way * DC_STRIDES_PER_RADIUS;
    size_t vertex = DC_MIN((size_t)DC_MAX(place, 0), other.count - 1);
    struct dc_vector to = dc_path_vertex(other, vertex);
    *count = DC_MIN((size_t)ceil(dc_apart(*end, to) / tracer->stride_km), MOST_MERGING_STRIDES);
    for (size_t i = 1; i <= *count; i++)
        end[way * (ptrdiff_t)i] = dc_between(*end, to, (double)i / (double)*count);
    DC_TRY(DC_RESERVE(traced->meetings, traced->meeting_capacity, traced->meeting_count + 1));
    traced->meetings[traced->meeting_count++] =
        (struct dc_meeting){traced->lines.count, arm->met.line, vertex, way < 0};
    return DC_OK;
}

static void smooth(struct dc_vector *points, size_t count)
{
    for (int pass = 0; pass < SMOOTHINGS; pass++) {
        struct dc_vector before = points[0];
        for (size_t i = 1; i + 1 < count; i++) {
            struct dc_vector own = points[i];
            points[i] = dc_between(own, dc_between(before, points[i + 1], 0.5), 0.5);
            before = own;
        }
    }
}

/* Turns the waypoints from `first` on into a line, whose vertices take their place. */
static enum dc_status keep_line(struct tracer *tracer, size_t first, const struct arm arms[2])
{
    struct dc_curves *lines = &tracer->traced->lines;
    size_t count = tracer->drawn.count - first, before = 0, after = 0;
    struct dc_vector *room = dc_alloc(count + 2 * (size_t)MOST_MERGING_STRIDES, sizeof *room);
    DC_TRY(DC_ALLOCATED(room));
    struct dc_vector *points = room + MOST_MERGING_STRIDES;
    for (const struct dc_waypoint *waypoint = tracer->drawn.items + first;
         waypoint < tracer->drawn.items + tracer->drawn.count; waypoint++)
        points[(ptrdiff_t)arms[0].strides + waypoint->place] = waypoint->bearing.point;
    dc_drawn_undo(&tracer->drawn, first);
    enum dc_status status = merge(tracer, &arms[0], -1, points, &before);
    DC_THEN(status, merge(tracer, &arms[1], 1, points + count - 1, &after));
    points -= before;
    count += before + after;
    smooth(points, count);
    double *stored = status == DC_OK ? dc_curves_add_blank(lines, count) : NULL;
    for (size_t i = 0; stored && i < count; i++)
        dc_vector_store(points[i], lines->dim, stored + i * lines->dim);
    free(room);
    status = DC_ALLOCATED(stored);
    for (size_t i = 0, line = lines->count - 1; status == DC_OK && i < count; i++)
        status = dc_drawn_add(&tracer->drawn,
                              (struct dc_waypoint){dc_path_bearing(dc_path_of(lines, line), i),
                                                   line, (ptrdiff_t)i, 0, 0});
    return status;
}

static enum dc_status trace(struct tracer *tracer, struct water seed, double least_km)
{
    struct dc_waypoint waypoint = {seed.bearing, tracer->traced->lines.count, 0, 0, 0};
    struct dc_evidence evidence;
    const struct dc_waypoint *other = dc_drawn_beside(&tracer->drawn, waypoint, 0);
    if (other && dc_apart(other->bearing.point, waypoint.bearing.point) < SAME * tracer->radius_km)
        return DC_OK;
    DC_TRY(dc_evidence_at(tracer->probes, &seed.bearing, &evidence));
    if (!dc_test_allows(tracer->test, evidence))
        return DC_OK;
    size_t first = tracer->drawn.count;
    struct dc_verdict verdict = dc_no_verdict;
    struct arm arms[2] = {{0}};
    dc_verdict_add(&verdict, tracer->test, evidence, 1.0 / DC_STRIDES_PER_RADIUS);
    DC_TRY(dc_drawn_add(&tracer->drawn, waypoint));
    DC_TRY(extend(tracer, seed, -1, &arms[0], &verdict));
    DC_TRY(extend(tracer, seed, 1, &arms[1], &verdict));
    if (own_km(arms) >= fmax(least_km, tracer->stride_km) && dc_test_passes(tracer->test, verdict))
        return keep_line(tracer, first, arms);
    dc_drawn_undo(&tracer->drawn, first);
    return DC_OK;
}

enum dc_status dc_trace_currents(struct dc_probe *probes, const struct dc_test *test,
                                 double least_km, struct dc_loop loop, struct dc_traced *traced,
                                 struct dc_error *error)
{
    const struct dc_flow_field *field = probes->field;
    double radius_km = field->steps.rule.radius_km;
    struct tracer tracer = {probes,
                            test,
                            traced,
                            {.dim = traced->lines.dim, .reach_km = FLANK * radius_km},
                            dc_alloc(field->cell_count, sizeof *tracer.seeds),
                            radius_km,
                            0.99 * radius_km / DC_STRIDES_PER_RADIUS};
    struct dc_greedy fastest = {0};
    enum dc_status status = DC_ALLOCATED(tracer.seeds);
    DC_THEN(status, dc_parallel_for(loop, field->cell_count, climb, &tracer, error));
    for (size_t place = 0; status == DC_OK && place < field->cell_count; place++)
        if (tracer.seeds[place].is_sea)
            status = dc_greedy_push(&fastest, place, tracer.seeds[place].speed);
    for (double all = (double)fastest.count; status == DC_OK && fastest.count > 0;) {
        status = trace(&tracer, tracer.seeds[dc_greedy_pop(&fastest).candidate], least_km);
        DC_THEN(status, dc_monitor_progress(loop.monitor, "tracing",
                                            1 - (double)fastest.count / all, error));
    }
    free(fastest.heap);
    free(tracer.seeds);
    dc_drawn_free(&tracer.drawn);
    return status;
}
