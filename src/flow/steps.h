/* The tracks as steps, and a sample of them whose size follows the area and not the input.
 *
 * A step ends where its track first gets half a radius from its start. So smaller eddies leave no
 * trace, and the steps of a random walk point every way alike, wherever it was released. */
#ifndef DC_FLOW_STEPS_H
#define DC_FLOW_STEPS_H

#include "base/byte_buffer.h"
#include "flow/vector.h"
#include "geo/drifter.h"

#include <stdint.h>

#define DC_STEP_RADII 0.5

/* Steps of one unit are not independent of one another. */
enum dc_unit {
    DC_DRIFTER,
    DC_PARTY,  /* drifters that were released at one place and time */
    DC_PERIOD, /* the time for which an eddy lasts */
    DC_UNIT_KINDS
};

enum {
    DC_REMEMBERED_STEPS = 3
};

struct dc_step {
    uint64_t units[DC_UNIT_KINDS]; /* hashes at first; numbers from 0 in a dc_flow_field */
    struct dc_vector start;
    double time_s;
    float move[3];
    float middle[3];     /* from the start to its mean position over time */
    float unforeseen[3]; /* the part of the move that the steps before it did not predict */
    float turns[DC_REMEMBERED_STEPS]; /* from its heading to theirs, in radians; NaN for none */
    float duration_s, track_km;
    float stands_for; /* how many of the input's steps */
    uint32_t number;  /* among its drifter's. One is skipped where the track breaks */
    uint16_t group;
    bool is_whole; /* false if its track or its group ended first */
    float means[]; /* of the carried variables */
};

struct dc_step_rule {
    size_t dim, carried_count;
    double radius_km, period_s;
    double fastest_ms; /* what is faster is no drifter's step */
    uint64_t seed;
};

/* Set the rule and zero the rest; free `records.bytes`. */
struct dc_steps {
    struct dc_step_rule rule;
    struct dc_byte_buffer records;
    size_t settled_bytes; /* as the last thinning left them */
};

static inline size_t dc_step_bytes(const struct dc_step_rule *rule)
{
    return sizeof(struct dc_step) + (rule->carried_count + 1) / 2 * 2 * sizeof(float);
}

static inline size_t dc_steps_count(const struct dc_steps *steps)
{
    return steps->records.size / dc_step_bytes(&steps->rule);
}

static inline struct dc_step *dc_steps_at(const struct dc_steps *steps, size_t step)
{
    return (void *)(steps->records.bytes + step * dc_step_bytes(&steps->rule));
}

/* A drifter whose tracks are being turned into steps. Set the first three members, and zero the
 * rest. */
struct dc_walker {
    const struct dc_step_rule *rule;
    const struct dc_drifter *drifter;
    const uint16_t *groups; /* of each fix, or NULL. The steps of DC_NO_GROUP are left out */
    uint64_t hash, party;
    uint32_t number;
    uint64_t too_fast; /* the steps that were left out for their speed */
};

#define DC_MOST_GROUPS 256 /* each has a sample and a map of its own */
#define DC_NO_GROUP UINT16_MAX

/* Appends the steps of a track to `steps`. Give a drifter's tracks in their order. `points` are
 * those of this track's fixes. */
DC_MUST_CHECK enum dc_status dc_walk_track(struct dc_walker *walker, struct dc_track track,
                                           const double *points, struct dc_byte_buffer *steps);

/* Adds the steps of whole drifters, and thins the sample if it has grown much. Each cell of one
 * radius keeps, for each group, the drifters of lowest hash. So the order has no effect. */
DC_MUST_CHECK enum dc_status dc_steps_add(struct dc_steps *steps, struct dc_byte_view more);

/* Thins it for the last time, and orders it by group, cell and time. */
DC_MUST_CHECK enum dc_status dc_steps_finish(struct dc_steps *steps);

/* These two take a finished sample. The first gives a view of one group's steps, and the second a
 * finished copy in which all are of one group. */
struct dc_steps dc_steps_of_group(const struct dc_steps *steps, size_t group);
DC_MUST_CHECK enum dc_status dc_steps_pool(const struct dc_steps *steps, struct dc_steps *pooled);

/* A key that sorts the steps of a field by drifter, and then along its tracks. */
static inline uint64_t dc_step_order(const struct dc_step *step)
{
    return step->units[DC_DRIFTER] << 32 | step->number;
}

uint64_t dc_step_cell(const struct dc_step_rule *rule, struct dc_vector point);

/* Over a stretch between two real positions among the fixes: the integral of a carried variable
 * over time, and the time for which it is known. A fix beside a missing one holds for half the way.
 */
struct dc_integral {
    double sum, weight;
};

struct dc_integral dc_integrate(const struct dc_drifter *drifter, size_t variable, double from,
                                double to);

static inline double dc_integral_mean(struct dc_integral integral)
{
    return integral.weight > 0 ? integral.sum / integral.weight : NAN;
}

#endif
