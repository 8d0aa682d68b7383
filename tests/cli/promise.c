#include "tests/cli/promise.h"

#include "base/memory.h"
#include "cover/geometry/curves.h"
#include "cover/geometry/frechet.h"
#include "tests/cli/fleet.h"
#include "tests/cli/layers.h"
#include "tests/support/runner.h"
#include "time/date.h"

#include <math.h>
#include <ogr_api.h>

#define DRAWN_SLACK 1.005
#define LEAST_EARTH_RADIUS_KM 6335.0 /* of curvature */
/* A point is drawn as a line of one metre. */
#define POINT_KM 0.001
/* Shapefiles keep numbers as decimals, and PROJ rounds in its own way. */
#define ROUNDING 1e-6

#define ASSERT_FIELD(row, name, expected, tolerance)                                               \
    ck_assert_msg(fabs(number((row), (name)) - (double)(expected)) <= (tolerance),                 \
                  "%s is %.9g, not %.9g", (name), number((row), (name)), (double)(expected))

enum {
    MOST_STRETCHES = 8192,
    UNCOVERED = 0 /* as a center_id */
};

struct stretch {
    long center_id;
    const struct buoy *buoy;
    double from, to;
};

struct audit {
    double radius_km;
    long max_edges;
    struct dc_curves centers, drawn_centers;
    struct stretch stretches[MOST_STRETCHES]; /* by buoy, then from */
    size_t subtrajectory_count;
};

struct trace {
    double *coords;
    size_t count, capacity;
};

static void trace_place(struct trace *trace, struct place place)
{
    if (DC_RESERVE(trace->coords, trace->capacity, 3 * (trace->count + 1)) == DC_OK)
        geocentric_km(place, &trace->coords[3 * trace->count++]);
    else
        ck_abort_msg("no memory");
}

static void trace_part(struct trace *trace, OGRGeometryH part)
{
    ck_assert_int_eq(OGR_G_GetGeometryType(part), wkbLineString);
    ck_assert_int_ge(OGR_G_GetPointCount(part), 2);
    struct place from = {OGR_G_GetX(part, 0), OGR_G_GetY(part, 0)};
    bool moves = false;
    trace_place(trace, from);
    for (int i = 1; i < OGR_G_GetPointCount(part); i++) {
        struct place to = {OGR_G_GetX(part, i), OGR_G_GetY(part, i)};
        double east = to.lon_deg - from.lon_deg;
        double north = to.lat_deg - from.lat_deg;
        bool along_a_pole = fabs(to.lat_deg) == 90 && north == 0;
        if (fabs(to.lon_deg) > 180 || fabs(to.lat_deg) > 90 || (fabs(east) > 180 && !along_a_pole))
            ck_abort_msg("a line runs from %g,%g to %g,%g", from.lon_deg, from.lat_deg, to.lon_deg,
                         to.lat_deg);
        int steps = 2 + (int)fmax(fabs(east), fabs(north));
        for (int step = 1; step <= steps; step++)
            trace_place(trace, (struct place){from.lon_deg + east * step / steps,
                                              from.lat_deg + north * step / steps});
        moves = moves || east != 0 || north != 0;
        from = to;
    }
    /* That is all that GEOS asks of a line, and GDAL may be built without GEOS. */
    ck_assert_msg(moves, "a line has only one distinct point");
}

/* Asserts that the feature's line is valid, within range and split at the antimeridian. Adds it to
 * `curves` in geocentric km, as a map draws it: straight in longitude and latitude. */
static void add_drawn_line(struct dc_curves *curves, OGRFeatureH feature)
{
    struct trace trace = {0};
    OGRGeometryH line = OGR_F_GetGeometryRef(feature);
    ck_assert_ptr_nonnull(line);
    /* A Shapefile does not tell a line from a collection of one. */
    if (OGR_G_GetGeometryCount(line) == 0)
        trace_part(&trace, line);
    for (int part = 0; part < OGR_G_GetGeometryCount(line); part++)
        trace_part(&trace, OGR_G_GetGeometryRef(line, part));
    ck_assert(dc_curves_add(curves, trace.coords, trace.count) == DC_OK);
    free(trace.coords);
}

static int field_index(OGRFeatureH row, const char *name)
{
    int index = OGR_F_GetFieldIndex(row, name);
    ck_assert_msg(index >= 0, "no field %s", name);
    return index;
}

static double number(OGRFeatureH row, const char *name)
{
    return OGR_F_GetFieldAsDouble(row, field_index(row, name));
}

static const char *text(OGRFeatureH row, const char *name)
{
    return OGR_F_GetFieldAsString(row, field_index(row, name));
}

static double length_between(const struct buoy *buoy, double from, double to)
{
    double length_km = 0;
    for (size_t i = (size_t)from; (double)i < to && i + 1 < buoy->fix_count; i++)
        length_km += (fmin(to, (double)i + 1) - fmax(from, (double)i)) *
                     dc_distance(buoy->points_km[i], buoy->points_km[i + 1], 3);
    return length_km;
}

static bool within(const struct dc_curves *a, size_t i, const struct dc_curves *b, size_t j,
                   double distance_km)
{
    struct dc_error error;
    bool answer = false;
    ASSERT_OK(dc_frechet_within(dc_curves_points(a, i), dc_curves_size(a, i),
                                dc_curves_points(b, j), dc_curves_size(b, j), 3,
                                distance_km + ROUNDING, &answer));
    return answer;
}

typedef void row_visitor(struct audit *audit, OGRFeatureH row);

static void visit_rows(GDALDatasetH result, const char *name, row_visitor *visit,
                       struct audit *audit)
{
    OGRLayerH layer = GDALDatasetGetLayerByName(result, name);
    ck_assert_msg(layer || strcmp(name, "uncovered") == 0, "no layer %s", name);
    if (!layer)
        return;
    OGR_L_ResetReading(layer);
    for (OGRFeatureH row; (row = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(row))
        visit(audit, row);
}

static void make_room_for_center(struct audit *audit, OGRFeatureH row)
{
    ASSERT_FIELD(row, "center_id", audit->centers.count + 1, 0);
    long edges = lround(number(row, "n_edges"));
    ck_assert_int_le(edges, audit->max_edges);
    size_t vertex_count = (size_t)DC_MAX(edges, 1) + 1;
    double *coords = dc_curves_add_blank(&audit->centers, vertex_count);
    ck_assert_ptr_nonnull(coords);
    memset(coords, 0, 3 * vertex_count * sizeof *coords);
    add_drawn_line(&audit->drawn_centers, row);
}

static void read_vertex(struct audit *audit, OGRFeatureH row)
{
    size_t center = (size_t)number(row, "center_id") - 1;
    size_t vertex = (size_t)number(row, "vertex");
    ck_assert(center < audit->centers.count && vertex < dc_curves_size(&audit->centers, center));
    double *point = audit->centers.coords + 3 * (audit->centers.first[center] + vertex);
    point[0] = number(row, "x_km");
    point[1] = number(row, "y_km");
    point[2] = number(row, "z_km");
}

static void assert_time(OGRFeatureH row, const char *name, double position)
{
    const char *spelling = text(row, name);
    struct dc_date date = {0};
    ck_assert_int_eq(dc_date_parse(spelling, strlen(spelling), DC_DATE_ORDER_UNKNOWN, &date),
                     DC_DATE_OK);
    ck_assert_double_eq_tol(date.time_s, FLEET_START_S + position * FLEET_STEP_S, 1);
}

static void assert_near_center(const struct audit *audit, OGRFeatureH row, struct stretch stretch)
{
    size_t center = (size_t)stretch.center_id - 1;
    ck_assert_uint_lt(center, audit->centers.count);
    ck_assert_double_le(number(row, "dist_km"), audit->radius_km + ROUNDING);
    struct dc_curves piece = {.dim = 3};
    ck_assert(dc_curves_add_piece(&piece, stretch.buoy->points_km[0], stretch.from, stretch.to) ==
              DC_OK);
    ck_assert_msg(within(&piece, 0, &audit->centers, center, number(row, "dist_km")),
                  "%s from %g to %g is farther than its dist_km", stretch.buoy->id, stretch.from,
                  stretch.to);
    if (OGR_F_GetGeometryRef(row))
        add_drawn_line(&piece, row);
    for (size_t i = 0; i < piece.count; i++)
        ck_assert_msg(within(&piece, i, &audit->drawn_centers, center,
                             audit->radius_km * DRAWN_SLACK + POINT_KM),
                      "%s from %g to %g is too far on the map", stretch.buoy->id, stretch.from,
                      stretch.to);
    dc_curves_free(&piece);
}

static void assert_true_ends(const struct audit *audit, OGRFeatureH row, struct stretch stretch)
{
    struct dc_curves line = {.dim = 3};
    add_drawn_line(&line, row);
    const double positions[] = {stretch.from, stretch.to};
    const size_t vertices[] = {0, dc_curves_size(&line, 0) - 1};
    for (size_t end = 0; end < 2; end++) {
        double point_km[3];
        dc_curve_point_at(stretch.buoy->points_km[0], 3, positions[end], point_km);
        /* Between two fixes the point is on a chord, and the line on the surface above it. */
        double step_km = length_between(stretch.buoy, floor(positions[end]), ceil(positions[end]));
        double depth_km = step_km * step_km / (8 * LEAST_EARTH_RADIUS_KM);
        ck_assert_double_le(dc_distance(point_km, dc_curves_vertex(&line, vertices[end]), 3),
                            depth_km + audit->radius_km * (DRAWN_SLACK - 1) + POINT_KM);
    }
    dc_curves_free(&line);
}

static void read_stretch(struct audit *audit, OGRFeatureH row)
{
    struct stretch stretch = {UNCOVERED, fleet.buoys, number(row, "from_fix"),
                              number(row, "to_fix")};
    while (stretch.buoy < fleet.buoys + fleet.count - 1 &&
           strcmp(stretch.buoy->id, text(row, "drifter_id")) != 0)
        stretch.buoy++;
    ck_assert_str_eq(stretch.buoy->id, text(row, "drifter_id"));
    ck_assert(stretch.from >= 0 && stretch.from <= stretch.to &&
              stretch.to <= (double)stretch.buoy->fix_count - 1);
    ASSERT_FIELD(row, "length_km", length_between(stretch.buoy, stretch.from, stretch.to),
                 ROUNDING);
    assert_time(row, "t_start", stretch.from);
    assert_time(row, "t_end", stretch.to);
    if (OGR_F_GetGeometryRef(row))
        assert_true_ends(audit, row, stretch);
    if (OGR_F_GetFieldIndex(row, "center_id") >= 0) {
        stretch.center_id = lround(number(row, "center_id"));
        assert_near_center(audit, row, stretch);
    }
    ck_assert_uint_lt(audit->subtrajectory_count, MOST_STRETCHES);
    audit->stretches[audit->subtrajectory_count++] = stretch;
}

static int compare_subtrajectories(const void *left, const void *right)
{
    const struct stretch *a = left;
    const struct stretch *b = right;
    return a->buoy != b->buoy ? DC_ORDER(a->buoy, b->buoy) : DC_ORDER(a->from, b->from);
}

/* Of what the centers first_id to last_id cover together. */
static double covered_km(const struct audit *audit, long first_id, long last_id)
{
    double reached[MOST_BUOYS] = {0};
    double length_km = 0;
    for (size_t i = 0; i < audit->subtrajectory_count; i++) {
        const struct stretch *stretch = &audit->stretches[i];
        double *end = &reached[stretch->buoy - fleet.buoys];
        if (stretch->center_id < first_id || stretch->center_id > last_id || stretch->to <= *end)
            continue;
        length_km += length_between(stretch->buoy, fmax(stretch->from, *end), stretch->to);
        *end = stretch->to;
    }
    return length_km;
}

static double covered_share(const struct audit *audit, long last_id)
{
    double whole_km = covered_km(audit, UNCOVERED, (long)audit->centers.count);
    return whole_km > 0 ? covered_km(audit, 1, last_id) / whole_km : 1;
}

static void assert_whole(const struct audit *audit)
{
    double reached[MOST_BUOYS] = {0};
    for (size_t i = 0; i < audit->subtrajectory_count; i++) {
        const struct stretch *stretch = &audit->stretches[i];
        double *end = &reached[stretch->buoy - fleet.buoys];
        ck_assert_msg(stretch->from <= *end, "%s has a hole at %g", stretch->buoy->id, *end);
        *end = fmax(*end, stretch->to);
    }
    for (size_t i = 0; i < fleet.count; i++)
        ck_assert_double_eq(reached[i], (double)fleet.buoys[i].fix_count - 1);
    long last_id = (long)audit->centers.count;
    ck_assert_double_eq_tol(covered_km(audit, UNCOVERED, UNCOVERED) + covered_km(audit, 1, last_id),
                            covered_km(audit, UNCOVERED, last_id), ROUNDING);
}

static int compare_numbers(const void *a, const void *b)
{
    return DC_ORDER(*(const double *)a, *(const double *)b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_numbers);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

/* So many tenths of the way from the first of the sorted values to the last. */
static double tenths(const double *sorted, size_t count, size_t share)
{
    size_t below = (count - 1) * share / 10, rest = (count - 1) * share % 10;
    return sorted[below] + (double)rest / 10 * (sorted[below + (rest > 0)] - sorted[below]);
}

static void assert_followers(const struct audit *audit, OGRFeatureH row, long id)
{
    static double days[MOST_STRETCHES];
    static double speeds_ms[MOST_STRETCHES];
    size_t count = 0;
    size_t moving = 0;
    size_t drifters = 0;
    const struct buoy *previous = NULL;
    for (size_t i = 0; i < audit->subtrajectory_count; i++) {
        const struct stretch *stretch = &audit->stretches[i];
        if (stretch->center_id != id)
            continue;
        double duration_s = (stretch->to - stretch->from) * FLEET_STEP_S;
        days[count++] = duration_s / DC_DAY_S;
        if (duration_s > 0)
            speeds_ms[moving++] =
                1000 * length_between(stretch->buoy, stretch->from, stretch->to) / duration_s;
        drifters += stretch->buoy != previous;
        previous = stretch->buoy;
    }
    ASSERT_FIELD(row, "n_subtraj", count, 0);
    ASSERT_FIELD(row, "n_drifters", drifters, 0);
    /* Times may have been rounded to the second. */
    if (count > 0) {
        ASSERT_FIELD(row, "days", median(days, count), 1e-4);
        ASSERT_FIELD(row, "days_p10", tenths(days, count, 1), 1e-4);
        ASSERT_FIELD(row, "days_p90", tenths(days, count, 9), 1e-4);
    }
    if (moving > 0)
        ASSERT_FIELD(row, "speed_ms", median(speeds_ms, moving), 1e-3);
}

static void assert_center(struct audit *audit, OGRFeatureH row)
{
    long id = lround(number(row, "center_id"));
    const double *points = dc_curves_points(&audit->centers, (size_t)id - 1);
    size_t count = dc_curves_size(&audit->centers, (size_t)id - 1);
    double span_km = dc_curve_span(points, count, 3);
    ASSERT_FIELD(row, "length_km", dc_curve_length(points, count, 3), ROUNDING);
    ASSERT_FIELD(row, "span_km", span_km, ROUNDING);
    if (fabs(span_km - audit->radius_km) > ROUNDING)
        ck_assert_str_eq(text(row, "kind"), span_km < audit->radius_km ? "patch" : "path");
    ASSERT_FIELD(row, "cover_km", covered_km(audit, id, id), ROUNDING);
    if (covered_km(audit, UNCOVERED, (long)audit->centers.count) > 0)
        ASSERT_FIELD(row, "cum_frac", covered_share(audit, id), ROUNDING);
    if (id > 1)
        ck_assert_double_le(covered_km(audit, 1, id) - covered_km(audit, 1, id - 1),
                            covered_km(audit, 1, id - 1) - covered_km(audit, 1, id - 2) + ROUNDING);
    assert_followers(audit, row, id);
}

double assert_promise(const char *result, double radius_km, long max_edges)
{
    static struct audit audit;
    audit = (struct audit){radius_km, max_edges, .centers.dim = 3, .drawn_centers.dim = 3};
    GDALDatasetH layers = open_layers(result);
    visit_rows(layers, "centers", make_room_for_center, &audit);
    visit_rows(layers, "vertices", read_vertex, &audit);
    visit_rows(layers, "subtrajectories", read_stretch, &audit);
    visit_rows(layers, "uncovered", read_stretch, &audit);
    qsort(audit.stretches, audit.subtrajectory_count, sizeof audit.stretches[0],
          compare_subtrajectories);
    assert_whole(&audit);
    visit_rows(layers, "centers", assert_center, &audit);
    GDALClose(layers);
    double share = covered_share(&audit, (long)audit.centers.count);
    dc_curves_free(&audit.centers);
    dc_curves_free(&audit.drawn_centers);
    return share;
}
