/* Journeys from an origin to destinations, and the figures that sum them up. */
#ifndef DC_GEO_JOURNEY_H
#define DC_GEO_JOURNEY_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum dc_fate {
    DC_FATE_ARRIVED,
    DC_FATE_LOST,    /* its track ended first */
    DC_FATE_EXPIRED, /* it reached --max-days */
};

static inline const char *dc_fate_name(enum dc_fate fate)
{
    return fate == DC_FATE_ARRIVED ? "arrived" : fate == DC_FATE_LOST ? "lost" : "expired";
}

struct dc_journey {
    const char *drifter_id;
    size_t first_fix, fix_count; /* among those that pass the other filters; no fix: no journey */
    double start_s, days;
    double lon_deg, lat_deg; /* of its last fix */
    enum dc_fate fate;
    size_t origin, destination; /* their numbers; the second only if it arrived */
};

/* All that the figures need of a journey. It is small, since `connect` may have millions. */
struct dc_outcome {
    double start_s, days, weight;
    uint32_t origin, end; /* the destination's number, or one of the next two */
};

#define DC_END_LOST UINT32_MAX
#define DC_END_EXPIRED (UINT32_MAX - 1)

static inline bool dc_outcome_is_arrival(const struct dc_outcome *outcome)
{
    return outcome->end < DC_END_EXPIRED;
}

static inline struct dc_outcome dc_outcome_of(const struct dc_journey *journey, double weight)
{
    uint32_t end = journey->fate == DC_FATE_ARRIVED ? (uint32_t)journey->destination
                   : journey->fate == DC_FATE_LOST  ? DC_END_LOST
                                                    : DC_END_EXPIRED;
    return (struct dc_outcome){journey->start_s, journey->days, weight, (uint32_t)journey->origin,
                               end};
}

struct dc_origin {
    const char *name;
    size_t started, lost, expired;
    size_t periods;      /* of --eddy-days, in which they started */
    bool is_one_release; /* those are too few, so the bounds take the drifters as independent */
};

/* What is unknown is NaN. */
struct dc_destination {
    const char *name;
    int64_t arrived;
    double share, share_low, share_high;
    double days_p10, days_p50, days_p90; /* of those that arrived */
    double est_p10, est_p50, est_p90;    /* as if none were lost */
};

static inline struct dc_destination dc_no_figures(const char *name, int64_t arrived)
{
    return (struct dc_destination){name, arrived, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
}

/* An origin and a destination that its journeys reach. */
struct dc_link {
    size_t origin, destination; /* their numbers */
    const char *from;
    int64_t started, periods; /* as of the origin */
    struct dc_destination to;
};

/* All zeros if no journeys were asked for. */
struct dc_journeys {
    bool connects, has_shares;
    size_t count, lost, expired, periods; /* the sums over the origins */
    struct dc_origin *origins;            /* with no --from, one that has no name */
    struct dc_destination *destinations;  /* if it connects, only their names and arrivals */
    struct dc_link *links;                /* by origin, and then by destination */
    size_t origin_count, destination_count, link_count;
    /* By origin, and then by days. An arrival's weight is here what it adds to the share. */
    struct dc_outcome *outcomes;
    struct dc_journey *items; /* by days, and then by id; NULL if it connects */
    char *ids;                /* which the items point into */
};

#endif
