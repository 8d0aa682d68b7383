/* A line in longitude and latitude that grows, and how far a map strays from a true edge. */
#ifndef DC_EXPORT_LINES_POLYLINE_H
#define DC_EXPORT_LINES_POLYLINE_H

#include "export/rows.h"
#include "geo/projection.h"

struct dc_position {
    double lon_deg, lat_deg;
};

/* Start from {0}. */
struct dc_polyline {
    double *lon_deg, *lat_deg;
    size_t count;
    size_t lon_capacity, lat_capacity;
};

/* These return false when there is no memory. */
DC_MUST_CHECK enum dc_status dc_polyline_reserve(struct dc_polyline *polyline, size_t count);
DC_MUST_CHECK enum dc_status dc_polyline_add(struct dc_polyline *polyline,
                                             struct dc_position position);
void dc_polyline_free(struct dc_polyline *polyline);

static inline struct dc_line dc_polyline_view(const struct dc_polyline *polyline)
{
    return (struct dc_line){polyline->count, polyline->lon_deg, polyline->lat_deg};
}

static inline struct dc_position dc_line_at(struct dc_line line, size_t vertex)
{
    return (struct dc_position){line.lon_deg[vertex], line.lat_deg[vertex]};
}

/* To a tenth of a millimetre; 180° E is 180° W. */
bool dc_same_position(struct dc_position a, struct dc_position b);

/* How closely a curve must follow the straight edge, in km, between its ends. */
struct dc_straightness {
    struct dc_projection *projection; /* borrowed */
    double tolerance_km;
    double short_step_deg2;
};

struct dc_straightness dc_straightness_make(struct dc_projection *projection, double tolerance_km);

/* A quick test that passes nearly all steps of real tracks: too short to stray. */
static inline bool dc_step_is_short(const struct dc_straightness *straightness, double east_deg,
                                    double north_deg)
{
    return east_deg * east_deg + north_deg * north_deg <= straightness->short_step_deg2;
}

#define DC_CURVE_SAMPLES 5

/* Halving 40,000 km this often leaves a few cm, so it also ends the search at a break in a CRS. */
#define DC_MAX_HALVINGS 30

/* Whether a curve, given at even steps from end to end, strays from the edge between its ends.
 * If so, `middle` is halfway along that edge. Outside the CRS's domain nothing strays. */
bool dc_curve_strays(const struct dc_straightness *straightness,
                     const double lon_deg[DC_CURVE_SAMPLES], const double lat_deg[DC_CURVE_SAMPLES],
                     struct dc_position *middle);

#endif
