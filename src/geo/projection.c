#include "geo/projection.h"

#include "base/memory.h"

#include <math.h>
#include <proj.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FLATTENING (1 / 298.257223563) /* of WGS 84 */

/* Far outside its domain a projection often gives finite, useless numbers. People do use a CRS
 * somewhat beyond its stated area, so only what is far beyond is refused. No false origin reaches
 * the limit on coordinates, and Mercator's pole is well past it. */
#define AREA_MARGIN_DEG 35.0
#define COORDINATE_LIMIT_KM 1e5

/* Changing from one datum shift to another makes smaller jumps, which do no harm. */
#define LEAST_SEAM_KM 1.0

#define CRS_EXAMPLES "such as EPSG:3413 or '+proj=laea +lat_0=60 +lon_0=-30'"

/* A geocentric point is a function of the latitude times one of the longitude, so two short tables
 * of PROJ's values give all of them. Cubics through those err by about a micrometre, and are
 * several times as fast as PROJ. Each table has a node before its first degree, and two after its
 * last. */
enum {
    NODES_PER_DEGREE = 12,
    LAT_NODES = 180 * NODES_PER_DEGREE + 4,
    LON_NODES = 360 * NODES_PER_DEGREE + 4
};

struct tables {
    double meridian[LAT_NODES][2]; /* km from the axis, and along it */
    double equator[LON_NODES][2];  /* x and y, over the radius */
};

struct dc_projection {
    struct tables *tables; /* if geocentric */
    PJ_CONTEXT *context;
    PJ *operation;
    char *crs; /* NULL if geocentric */
    double km_per_unit;
    bool has_area;
    double west_deg, south_deg, east_deg, north_deg;
};

static void ignore_log(void *context, int level, const char *message)
{
    (void)context, (void)level, (void)message;
}

/* Accepts a bare EPSG number, and a PROJ string without the +type=crs that nobody types. */
static PJ *parse_crs(PJ_CONTEXT *context, const char *crs, bool *no_memory)
{
    bool is_number = strspn(crs, "0123456789") == strlen(crs);
    bool lacks_type = !strchr(crs, '[') && (strstr(crs, "proj=") || strstr(crs, "init=")) &&
                      !strstr(crs, "type=crs");
    char *text =
        dc_text_format("%s%s%s", is_number ? "EPSG:" : "", crs, lacks_type ? " +type=crs" : "");
    *no_memory = !text;
    PJ *parsed = text ? proj_create(context, text) : NULL;
    /* PROJ takes any other word for part of a name, and finds "Amersfoort" for "foo". */
    if (parsed && !strpbrk(text, ":=[{")) {
        const char *name = proj_get_name(parsed);
        if (!name || strcasecmp(name, crs) != 0)
            parsed = proj_destroy(parsed);
    }
    free(text);
    return parsed;
}

/* The CRS without a height or a datum shift that is wrapped round it. */
static PJ *horizontal_part(PJ_CONTEXT *context, const PJ *crs)
{
    PJ *part = proj_clone(context, crs);
    while (part) {
        PJ_TYPE type = proj_get_type(part);
        if (type != PJ_TYPE_BOUND_CRS && type != PJ_TYPE_COMPOUND_CRS)
            break;
        PJ *inner = type == PJ_TYPE_BOUND_CRS ? proj_get_source_crs(context, part)
                                              : proj_crs_get_sub_crs(context, part, 0);
        proj_destroy(part);
        part = inner;
    }
    return part;
}

/* Notes the unit and the area of a projected CRS. False for any other CRS. */
static bool read_plane(struct dc_projection *projection, const PJ *crs)
{
    PJ_CONTEXT *context = projection->context;
    PJ *plane = horizontal_part(context, crs);
    bool is_projected = plane && proj_get_type(plane) == PJ_TYPE_PROJECTED_CRS;
    PJ *axes = is_projected ? proj_crs_get_coordinate_system(context, plane) : NULL;
    double metres = 0;
    if (axes &&
        proj_cs_get_axis_info(context, axes, 0, NULL, NULL, NULL, &metres, NULL, NULL, NULL))
        projection->has_area =
            proj_get_area_of_use(context, plane, &projection->west_deg, &projection->south_deg,
                                 &projection->east_deg, &projection->north_deg, NULL) &&
            projection->west_deg >= -180;
    projection->km_per_unit = metres / 1000;
    proj_destroy(axes);
    proj_destroy(plane);
    return metres > 0;
}

static PJ *operation_from_wgs84(PJ_CONTEXT *context, const PJ *crs)
{
    PJ *wgs84 = proj_create(context, "+proj=longlat +datum=WGS84 +type=crs");
    PJ *found = wgs84 ? proj_create_crs_to_crs_from_pj(context, wgs84, crs, NULL, NULL) : NULL;
    PJ *east_first = found ? proj_normalize_for_visualization(context, found) : NULL;
    proj_destroy(found);
    proj_destroy(wgs84);
    return east_first;
}

static enum dc_status set_up_plane(struct dc_projection *projection, const char *text,
                                   struct dc_error *error)
{
    projection->crs = dc_text_copy(text);
    bool no_memory = true;
    PJ *crs = projection->crs ? parse_crs(projection->context, text, &no_memory) : NULL;
    if (no_memory)
        return DC_ERROR_MEMORY;
    if (!crs && !proj_context_get_database_path(projection->context))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "--crs %s: PROJ finds no proj.db of its own version. %s", text,
                       getenv("PROJ_DATA") || getenv("PROJ_LIB")
                           ? "Unset PROJ_DATA and PROJ_LIB, which name another folder"
                           : "Set PROJ_DATA and PROJ_LIB to the folder that holds it");
    if (!crs)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--crs %s: PROJ does not know it. Give a projected CRS, " CRS_EXAMPLES,
                       text);
    if (read_plane(projection, crs))
        projection->operation = operation_from_wgs84(projection->context, crs);
    proj_destroy(crs);
    if (!projection->operation)
        return DC_FAIL(
            error, DC_ERROR_USAGE,
            "--crs %s is not a projected CRS of the Earth, so it has no plane to measure "
            "km in. Leave --crs out, or give one " CRS_EXAMPLES,
            text);
    return DC_OK;
}

static PJ_COORD ask_proj(PJ *operation, double lon_deg, double lat_deg)
{
    PJ_COORD position = {.v = {lon_deg * DC_RADIANS_PER_DEGREE, lat_deg * DC_RADIANS_PER_DEGREE}};
    return proj_trans(operation, PJ_FWD, position);
}

static void fill_tables(PJ *operation, struct tables *tables)
{
    for (int node = 0; node < LAT_NODES; node++) {
        double lat_deg = (double)(node - 1) / NODES_PER_DEGREE - 90;
        PJ_COORD point = fabs(lat_deg) <= 90
                             ? ask_proj(operation, 0, lat_deg)
                             : ask_proj(operation, 180, copysign(180, lat_deg) - lat_deg);
        tables->meridian[node][0] = point.v[0];
        tables->meridian[node][1] = point.v[2];
    }
    double radius_km = ask_proj(operation, 0, 0).v[0];
    for (int node = 0; node < LON_NODES; node++) {
        PJ_COORD point = ask_proj(operation, (double)(node - 1) / NODES_PER_DEGREE - 180, 0);
        tables->equator[node][0] = point.v[0] / radius_km;
        tables->equator[node][1] = point.v[1] / radius_km;
    }
}

static enum dc_status set_up(struct dc_projection *projection, const char *crs,
                             struct dc_error *error)
{
    projection->context = proj_context_create();
    DC_TRY(DC_ALLOCATED(projection->context));
    proj_log_func(projection->context, NULL, ignore_log);
#if PROJ_VERSION_MAJOR >= 7
    (void)proj_context_set_enable_network(projection->context, 0);
#endif
    if (crs)
        return set_up_plane(projection, crs, error);
    projection->operation = proj_create(projection->context, "+proj=cart +ellps=WGS84 +units=km");
    projection->tables = dc_alloc(1, sizeof *projection->tables);
    DC_TRY(DC_ALLOCATED(projection->operation && projection->tables));
    fill_tables(projection->operation, projection->tables);
    return DC_OK;
}

enum dc_status dc_projection_create(const char *crs, struct dc_projection **projection,
                                    struct dc_error *error)
{
    *projection = dc_alloc_zero(1, sizeof **projection);
    DC_TRY(DC_ALLOCATED(*projection));
    enum dc_status status = set_up(*projection, crs, error);
    if (status != DC_OK) {
        dc_projection_free(*projection);
        *projection = NULL;
    }
    return status;
}

void dc_projection_free(struct dc_projection *projection)
{
    if (!projection)
        return;
    proj_destroy(projection->operation);
    if (projection->context)
        proj_context_destroy(projection->context);
    free(projection->crs);
    free(projection->tables);
    free(projection);
}

size_t dc_projection_dimension(const struct dc_projection *projection)
{
    return projection->crs ? 2 : 3;
}

static bool is_near_area(const struct dc_projection *projection, double lon_deg, double lat_deg)
{
    if (!projection->has_area)
        return true;
    if (lat_deg < projection->south_deg - AREA_MARGIN_DEG ||
        lat_deg > projection->north_deg + AREA_MARGIN_DEG)
        return false;
    double width_deg = projection->east_deg - projection->west_deg;
    width_deg += width_deg < 0 ? 360 : 0;
    double beyond_deg =
        fabs(remainder(lon_deg - projection->west_deg - width_deg / 2, 360)) - width_deg / 2;
    return beyond_deg <= AREA_MARGIN_DEG ||
           beyond_deg * cos(lat_deg * DC_RADIANS_PER_DEGREE) <= AREA_MARGIN_DEG;
}

static bool to_plane(struct dc_projection *projection, double lon_deg, double lat_deg,
                     double *point_km)
{
    PJ_COORD position = {.v = {lon_deg, lat_deg, 0, HUGE_VAL}};
    position = proj_trans(projection->operation, PJ_FWD, position);
    point_km[0] = position.v[0] * projection->km_per_unit;
    point_km[1] = position.v[1] * projection->km_per_unit;
    return fabs(point_km[0]) < COORDINATE_LIMIT_KM && fabs(point_km[1]) < COORDINATE_LIMIT_KM &&
           is_near_area(projection, lon_deg, lat_deg);
}

/* Lagrange's cubic through the four nodes about a place, which counts from the first degree. */
static inline void interpolate(const double *table, double degrees, double values[2])
{
    double place = degrees * NODES_PER_DEGREE;
    int node = (int)place;
    double t = place - node, inner = t * (t - 1) * (1.0 / 6), outer = (t + 1) * (t - 2) * 0.5;
    const double *near = table + 2 * (size_t)node;
    for (size_t k = 0; k < 2; k++)
        values[k] = inner * ((t + 1) * near[6 + k] - (t - 2) * near[k]) +
                    outer * ((t - 1) * near[2 + k] - t * near[4 + k]);
}

static bool to_space(const struct dc_projection *projection, double lon_deg, double lat_deg,
                     double *point_km)
{
    if (!(fabs(lat_deg) <= 90 && isfinite(lon_deg)))
        return false;
    double meridian[2], equator[2];
    interpolate((const double *)projection->tables->meridian, lat_deg + 90, meridian);
    interpolate((const double *)projection->tables->equator,
                (fabs(lon_deg) <= 180 ? lon_deg : remainder(lon_deg, 360)) + 180, equator);
    point_km[0] = meridian[0] * equator[0];
    point_km[1] = meridian[0] * equator[1];
    point_km[2] = meridian[1];
    return true;
}

enum dc_status dc_projection_forward(struct dc_projection *projection, size_t count,
                                     const double *lon_deg, const double *lat_deg,
                                     double *points_km, struct dc_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (projection->crs ? to_plane(projection, lon_deg[i], lat_deg[i], points_km + 2 * i)
                            : to_space(projection, lon_deg[i], lat_deg[i], points_km + 3 * i))
            continue;
        (void)proj_errno_reset(projection->operation);
        if (!projection->crs)
            return DC_FAIL(error, DC_ERROR_INPUT, "longitude %g, latitude %g is not on the Earth",
                           lon_deg[i], lat_deg[i]);
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "longitude %g, latitude %g is outside the domain of --crs %s. Select a "
                       "region with --bbox, or leave --crs out",
                       lon_deg[i], lat_deg[i], projection->crs);
    }
    return DC_OK;
}

struct place {
    double lon_deg, lat_deg, point_km[2];
};

static double apart_km(struct place a, struct place b)
{
    return hypot(a.point_km[0] - b.point_km[0], a.point_km[1] - b.point_km[1]);
}

/* Halving a step shortens it in the plane too, unless it holds a seam. */
static bool crosses_seam(struct dc_projection *projection, struct place from, struct place to)
{
    for (double length_km = apart_km(from, to); length_km > LEAST_SEAM_KM;) {
        double east_deg = remainder(to.lon_deg - from.lon_deg, 360);
        double north_deg = to.lat_deg - from.lat_deg;
        double step_deg = hypot(east_deg * cos(to.lat_deg * DC_RADIANS_PER_DEGREE), north_deg);
        if (length_km < 1.5 * step_deg * DC_RADIANS_PER_DEGREE * DC_EQUATOR_RADIUS_KM)
            return false;
        if (fabs(east_deg) + fabs(north_deg) < 1e-7)
            return true;
        struct place middle = {.lon_deg = remainder(from.lon_deg + east_deg / 2, 360),
                               .lat_deg = from.lat_deg + north_deg / 2};
        if (!to_plane(projection, middle.lon_deg, middle.lat_deg, middle.point_km)) {
            (void)proj_errno_reset(projection->operation);
            return false;
        }
        if (apart_km(from, middle) > apart_km(middle, to))
            to = middle;
        else
            from = middle;
        if (apart_km(from, to) < 0.6 * length_km)
            return false;
        length_km = apart_km(from, to);
    }
    return false;
}

enum dc_status dc_projection_check_seams(struct dc_projection *projection, size_t count,
                                         const double *lon_deg, const double *lat_deg,
                                         const double *points_km, struct dc_error *error)
{
    struct place from = {0};
    for (size_t i = 0; projection->crs && i < count; i++) {
        struct place to = {lon_deg[i], lat_deg[i], {points_km[2 * i], points_km[2 * i + 1]}};
        if (i > 0 && crosses_seam(projection, from, to))
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "the step from longitude %g, latitude %g crosses the edge of the map of "
                           "--crs %s, which makes it %.0f km long. Use a CRS centered on the "
                           "region, select one side with --bbox, or leave --crs out",
                           from.lon_deg, from.lat_deg, projection->crs, apart_km(from, to));
        from = to;
    }
    return DC_OK;
}

/* PROJ's inverse follows the ellipsoid's normal, which would take a chord out of its plane. */
static void lift_to_surface(const double *point_km, double *lon_deg, double *lat_deg)
{
    double from_axis_km = sqrt(point_km[0] * point_km[0] + point_km[1] * point_km[1]);
    *lon_deg = atan2(point_km[1], point_km[0]) / DC_RADIANS_PER_DEGREE;
    *lat_deg = atan2(point_km[2], (1 - FLATTENING) * (1 - FLATTENING) * from_axis_km) /
               DC_RADIANS_PER_DEGREE;
}

static void from_plane(struct dc_projection *projection, const double *point_km, double *lon_deg,
                       double *lat_deg)
{
    double km = projection->km_per_unit;
    PJ_COORD position = {.v = {point_km[0] / km, point_km[1] / km, 0, HUGE_VAL}};
    position = proj_trans(projection->operation, PJ_INV, position);
    *lon_deg = remainder(position.v[0], 360);
    *lat_deg = position.v[1];
}

enum dc_status dc_projection_inverse(struct dc_projection *projection, size_t count,
                                     const double *points_km, double *lon_deg, double *lat_deg,
                                     struct dc_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const double *point_km = points_km + i * dc_projection_dimension(projection);
        if (projection->crs)
            from_plane(projection, point_km, &lon_deg[i], &lat_deg[i]);
        else
            lift_to_surface(point_km, &lon_deg[i], &lat_deg[i]);
        if (!isfinite(lon_deg[i]) || !isfinite(lat_deg[i])) {
            (void)proj_errno_reset(projection->operation);
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "x = %g km, y = %g km is off the Earth in the CRS %s. Use a CRS that "
                           "suits the region, or leave --crs out",
                           point_km[0], point_km[1],
                           projection->crs ? projection->crs : "geocentric");
        }
    }
    return DC_OK;
}

bool dc_projection_holds(struct dc_projection *projection, const double *point_km,
                         double tolerance_km)
{
    if (!projection->crs)
        return true;
    double lon_deg, lat_deg, back_km[2];
    struct dc_error ignored;
    return dc_projection_inverse(projection, 1, point_km, &lon_deg, &lat_deg, &ignored) == DC_OK &&
           dc_projection_forward(projection, 1, &lon_deg, &lat_deg, back_km, &ignored) == DC_OK &&
           hypot(back_km[0] - point_km[0], back_km[1] - point_km[1]) <= tolerance_km;
}

const char *dc_proj_version(void)
{
    return proj_info().version;
}
