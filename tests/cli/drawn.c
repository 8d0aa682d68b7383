#include "tests/cli/drawn.h"

#include "base/memory.h"
#include "tests/cli/fleet.h"
#include "tests/support/runner.h"

#include <math.h>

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

void add_drawn_line(struct dc_curves *curves, OGRFeatureH feature)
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
