#include "jobs/verify/tracing.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"
#include "cover/geometry/frechet.h"

#include <math.h>
#include <string.h>

/* The promise allows a map 0.5 % of the radius. A center and a subtrajectory are both drawn, so
 * each gets half. */
static const double TOLERANCE_SHARE = 0.0025;
static const double POINT_LINE_KM = 0.0011; /* a point is drawn as a line of one metre */

/* The chords that stand for a curved line may sag by this share of the tolerance, which leaves
 * nearly all of it to the drawing. */
static const double SAG_SHARE = 0.1;

/* One step is cut into no more pieces, so that a damaged line cannot use up the memory. */
static const double MOST_PIECES = 65536;

double dc_drawing_tolerance_km(double radius_km)
{
    return TOLERANCE_SHARE * radius_km + POINT_LINE_KM;
}

static size_t dim_of(const struct dc_tracer *tracer)
{
    return dc_projection_dimension(tracer->projection);
}

/* A chord sags from an arc by the arc's length times the angle it turns through, over 8. */
static size_t count_pieces(const struct dc_tracer *tracer, double length_rad, double turn_rad)
{
    double sag_km = SAG_SHARE * dc_drawing_tolerance_km(tracer->radius_km);
    double pieces = ceil(sqrt(DC_EQUATOR_RADIUS_KM * length_rad * turn_rad / (8 * sag_km)));
    return (size_t)fmax(1, fmin(pieces, MOST_PIECES));
}

static void move_to_sphere(double point_km[3])
{
    double scale = DC_EQUATOR_RADIUS_KM / dc_distance(point_km, (double[3]){0}, 3);
    for (size_t axis = 0; axis < 3; axis++)
        point_km[axis] *= scale;
}

/* Adds the positions after the start of step `i`, up to its end. Step 0 is the first vertex. */
static enum dc_status sample_step(struct dc_tracer *tracer, struct dc_line line, size_t i,
                                  size_t *count)
{
    size_t before = i > 0 ? i - 1 : 0;
    double east_deg = remainder(line.lon_deg[i] - line.lon_deg[before], 360);
    double north_deg = line.lat_deg[i] - line.lat_deg[before];
    double angle_rad = (fabs(east_deg) + fabs(north_deg)) * DC_RADIANS_PER_DEGREE;
    size_t pieces = isfinite(angle_rad) ? count_pieces(tracer, angle_rad, angle_rad) : 1;
    DC_TRY(DC_RESERVE(tracer->lon_deg, tracer->lon_capacity, *count + pieces));
    DC_TRY(DC_RESERVE(tracer->lat_deg, tracer->lat_capacity, *count + pieces));
    for (size_t left = pieces; left-- > 0; ++*count) {
        double share = (double)left / (double)pieces;
        tracer->lon_deg[*count] = remainder(line.lon_deg[i] - share * east_deg, 360);
        tracer->lat_deg[*count] = line.lat_deg[i] - share * north_deg;
    }
    return DC_OK;
}

enum dc_status dc_tracer_follow(struct dc_tracer *tracer, struct dc_line drawn,
                                struct dc_error *error)
{
    struct dc_trace *trace = &tracer->drawn;
    size_t count = 0, dim = dim_of(tracer);
    trace->count = 0;
    for (size_t i = 0; i < drawn.count; i++)
        DC_TRY(sample_step(tracer, drawn, i, &count));
    DC_TRY(DC_RESERVE(trace->points_km, trace->capacity, count * dim));
    enum dc_status status = dc_projection_forward(tracer->projection, count, tracer->lon_deg,
                                                  tracer->lat_deg, trace->points_km, error);
    if (status != DC_OK)
        return status == DC_ERROR_INPUT ? DC_OK : status;
    for (size_t i = 0; i < count && dim == 3; i++)
        move_to_sphere(trace->points_km + 3 * i);
    trace->count = count;
    return DC_OK;
}

/* Extends the true line along the great circle to a point. */
static enum dc_status add_arc(struct dc_tracer *tracer, const double point_km[3])
{
    struct dc_trace *trace = &tracer->truth;
    double from[3], to[3];
    memcpy(to, point_km, sizeof to);
    move_to_sphere(to);
    memcpy(from, trace->count > 0 ? trace->points_km + 3 * (trace->count - 1) : to, sizeof from);
    double angle = 2 * asin(fmin(1, dc_distance(from, to, 3) / (2 * DC_EQUATOR_RADIUS_KM)));
    size_t pieces = count_pieces(tracer, angle, angle);
    DC_TRY(DC_RESERVE(trace->points_km, trace->capacity, 3 * (trace->count + pieces)));
    for (size_t piece = 1; piece < pieces; piece++) {
        double passed = angle * (double)piece / (double)pieces;
        double *between = trace->points_km + 3 * trace->count++;
        for (size_t axis = 0; axis < 3; axis++)
            between[axis] = sin(angle - passed) * from[axis] + sin(passed) * to[axis];
        move_to_sphere(between);
    }
    memcpy(trace->points_km + 3 * trace->count++, to, sizeof to);
    return DC_OK;
}

/* A place on a curve, for a walk along it at even speed. */
struct walker {
    const double *points;
    size_t count, dim;
    double length;
    size_t vertex;     /* the last one passed */
    double passed, to; /* the lengths up to it and up to the next */
};

static void pass_vertex(struct walker *walker, size_t vertex)
{
    walker->vertex = vertex;
    walker->passed = walker->to;
    if (vertex + 1 < walker->count)
        walker->to += dc_curve_length(walker->points + vertex * walker->dim, 2, walker->dim);
}

static struct walker start_walk(const double *points, size_t count, size_t dim)
{
    struct walker walker = {points, count, dim, dc_curve_length(points, count, dim), 0, 0, 0};
    pass_vertex(&walker, 0);
    return walker;
}

static double share_of_next_vertex(const struct walker *walker)
{
    if (walker->vertex + 1 == walker->count)
        return INFINITY;
    return walker->length > 0 ? walker->to / walker->length : 0;
}

static void point_at_share(const struct walker *walker, double share, double *point)
{
    double edge = walker->to - walker->passed;
    double along = edge > 0 ? (share * walker->length - walker->passed) / edge : 0;
    dc_curve_point_at(walker->points + walker->vertex * walker->dim, walker->dim,
                      fmax(0, fmin(along, 1)), point);
}

/* Walking both curves at even speeds bounds their Fréchet distance, in linear time. For a line and
 * its drawing that nearly always settles it. */
static bool stay_abreast(struct walker a, struct walker b, double distance_km)
{
    while (a.vertex + 1 < a.count || b.vertex + 1 < b.count) {
        double a_share = share_of_next_vertex(&a), b_share = share_of_next_vertex(&b);
        bool a_leads = b.vertex + 1 == b.count || (a.vertex + 1 < a.count && a_share <= b_share);
        struct walker *leader = a_leads ? &a : &b;
        double beside[3];
        point_at_share(a_leads ? &b : &a, a_leads ? a_share : b_share, beside);
        pass_vertex(leader, leader->vertex + 1);
        if (!(dc_distance(leader->points + leader->vertex * a.dim, beside, a.dim) <= distance_km))
            return false;
    }
    return true;
}

enum dc_status dc_tracer_compare(struct dc_tracer *tracer, const double *true_km, size_t count,
                                 double distance_km, double ends_km, bool *near)
{
    size_t dim = dim_of(tracer);
    if (dim == 3) {
        tracer->truth.count = 0;
        for (size_t i = 0; i < count; i++)
            DC_TRY(add_arc(tracer, true_km + 3 * i));
        true_km = tracer->truth.points_km;
        count = tracer->truth.count;
    }
    const double *drawn_km = tracer->drawn.points_km;
    size_t drawn_count = tracer->drawn.count;
    *near = drawn_count > 0 && count > 0 && dc_distance(drawn_km, true_km, dim) <= ends_km &&
            dc_distance(drawn_km + (drawn_count - 1) * dim, true_km + (count - 1) * dim, dim) <=
                ends_km;
    if (!*near || stay_abreast(start_walk(drawn_km, drawn_count, dim),
                               start_walk(true_km, count, dim), distance_km))
        return DC_OK;
    return dc_frechet_within(drawn_km, drawn_count, true_km, count, dim, distance_km, near);
}

void dc_tracer_free(struct dc_tracer *tracer)
{
    free(tracer->drawn.points_km);
    free(tracer->truth.points_km);
    free(tracer->lon_deg);
    free(tracer->lat_deg);
}
