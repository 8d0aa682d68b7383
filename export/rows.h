/* The rows of a result's layers, as they are written and read back. They own nothing that they
 * point to. */
#ifndef DC_EXPORT_ROWS_H
#define DC_EXPORT_ROWS_H

#include "geo/current.h"
#include "geo/journey.h"
#include "geo/polygon.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A line on WGS 84, not split at the antimeridian: each step goes the short way round. */
struct dc_line {
    size_t count; /* 0: no geometry; 1: a point */
    const double *lon_deg, *lat_deg;
};

/* A number that is NaN is stored as null. */
struct dc_center_row {
    int64_t center_id; /* from 1 */
    bool is_patch;
    int64_t n_edges, n_subtraj, n_drifters;
    double length_km, span_km, cover_km, cum_frac, days, speed_ms;
    double drift_ms, days_p10, days_p90;
    int64_t n_passing, n_against; /* -1: not counted */
    double age_days;
    struct dc_center_flow flow; /* its means are those of its subtrajectories */
    const char *source_id;      /* or NULL */
    size_t vertex_count;
    const double *vertices_km; /* the true ones, interleaved as by dc_projection_forward */
};

enum dc_track_layer {
    DC_SUBTRAJECTORIES,
    DC_UNCOVERED, /* has no center_id and no dist_km */
};

struct dc_track_row {
    enum dc_track_layer layer;
    int64_t center_id;
    const char *drifter_id;
    double from_fix, to_fix;
    double start_s, end_s;    /* since 1970-01-01 UTC; stored to the second */
    double age_s, duration_s; /* on the drifter's own calendar; not stored */
    double length_km, dist_km;
    double means[DC_MOST_CARRIED];
    struct dc_line line;
};

/* A list is stored as several rows with one key. */
struct dc_run_row {
    const char *key, *value;
};

/* These are the rows of `journeys` and `regions`. Those of `links` are struct dc_link. */
struct dc_journey_row {
    const char *drifter_id;
    double start_s, days;
    const char *fate, *dest; /* the second is NULL unless it arrived */
    double lon_deg, lat_deg;
};

struct dc_region_row {
    const char *role;
    struct dc_destination figures;    /* of the origin, only the name */
    const struct dc_polygon *outline; /* NULL when read back */
    int64_t started;                  /* -1 unless it is an origin */
    double lon_deg, lat_deg;          /* where its links begin and end */
};

/* What the layers, their styles and the plot show. */
struct dc_journey_content {
    const struct dc_journeys *journeys;
    bool arrived_only;
    struct dc_region_row *regions; /* the destinations come first, and the origins last */
    size_t region_count;
};

static inline const struct dc_region_row *dc_link_origin(const struct dc_journey_content *content,
                                                         const struct dc_link *link)
{
    return &content
                ->regions[content->region_count - content->journeys->origin_count + link->origin];
}

static inline struct dc_journey_row dc_journey_row_of(const struct dc_journeys *journeys,
                                                      const struct dc_journey *journey)
{
    bool arrived = journey->fate == DC_FATE_ARRIVED;
    return (struct dc_journey_row){
        journey->drifter_id,
        journey->start_s,
        journey->days,
        dc_fate_name(journey->fate),
        arrived ? journeys->destinations[journey->destination].name : NULL,
        journey->lon_deg,
        journey->lat_deg,
    };
}

static inline bool dc_journey_is_shown(const struct dc_journey_content *content,
                                       const struct dc_journey *journey)
{
    return !content->arrived_only || journey->fate == DC_FATE_ARRIVED;
}

#endif
