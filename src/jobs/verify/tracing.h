/* Compares a line as a map draws it with the true line behind it. It shares no code with the
 * drawing. Geocentric lines are compared by their directions, on a sphere. */
#ifndef DC_JOBS_VERIFY_TRACING_H
#define DC_JOBS_VERIFY_TRACING_H

#include "export/rows.h"
#include "geo/projection.h"

struct dc_trace {
    double *points_km;
    size_t count, capacity;
};

/* A tracer serves one thread. Set the first two members and zero the rest. */
struct dc_tracer {
    struct dc_projection *projection;
    double radius_km;
    struct dc_trace drawn, truth;
    double *lon_deg, *lat_deg;
    size_t lon_capacity, lat_capacity;
};

/* How far a drawn line may be from its true one. */
double dc_drawing_tolerance_km(double radius_km);

/* Follows a line, straight in longitude and latitude, for the comparisons below. One with no
 * vertex, or that leaves the projection's domain, is near nothing. */
DC_MUST_CHECK enum dc_status dc_tracer_follow(struct dc_tracer *tracer, struct dc_line drawn,
                                              struct dc_error *error);

/* Whether that line is within a Fréchet distance of this one, and its ends within `ends_km`. */
DC_MUST_CHECK enum dc_status dc_tracer_compare(struct dc_tracer *tracer, const double *true_km,
                                               size_t count, double distance_km, double ends_km,
                                               bool *near);

void dc_tracer_free(struct dc_tracer *tracer);

#endif
