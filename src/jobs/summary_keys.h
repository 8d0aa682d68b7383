/* The keys of a summary, with their values. The JSON, the figures in the text, a result's `run`
 * table and the reading of that table all come from these lists. */
#ifndef DC_JOBS_SUMMARY_KEYS_H
#define DC_JOBS_SUMMARY_KEYS_H

#include "jobs/cluster_request.h"

/* What `verify`, `label` and --centers read back from a `run` table. */
struct dc_recorded {
    double radius_km, delta_simp_km, delta_free_km;
    size_t max_edges;
    enum dc_method method;
    enum dc_geometry geometry;
    unsigned may_be_partial; /* 0 or 1 */
    bool has_given_centers;
    size_t drifters, tracks, fixes, journeys;
    size_t centers, subtrajectories, uncovered;
    double covered_fraction;
};

/* Beside each type are the members that hold its value, and the type that it is read back as. */
enum dc_key_type {
    DC_KEY_COUNT,   /* count; size_t */
    DC_KEY_NUMBER,  /* number; double */
    DC_KEY_SHARE,   /* number, from 0 to 1; double */
    DC_KEY_CHOICE,  /* count, as an index into texts, which end with NULL; an enum */
    DC_KEY_TEXT,    /* text, which is not stored if it is NULL; bool, for whether it is there */
    DC_KEY_FLAG,    /* count, which is stored as "yes" unless it is 0 */
    DC_KEY_DATE,    /* number, in seconds since 1970 */
    DC_KEY_BOX,     /* box */
    DC_KEY_LIST,    /* count and texts; each is stored in a row of its own, under the key `one` */
    DC_KEY_NULL,    /* it has no value this time, and is not stored */
    DC_KEY_OPTIONS, /* it stands for the rows of the input options */
};

struct dc_key {
    const char *name;
    enum dc_key_type type;
    uint64_t count;
    double number;
    const char *text;
    const char *const *texts;
    struct dc_bbox box;

    const char *group;      /* an object in the JSON, and a prefix in the `run` table; or NULL */
    int json;               /* its place in the JSON, from 1; 0 if it is not there */
    const char *one, *many; /* the words that follow a count in the text */
    bool is_left_out;       /* of the `run` table */
    struct {
        bool is_wanted;
        size_t field; /* its offset in struct dc_recorded */
        double least;
    } read_back;
};

/* They are in the order of the `run` table, and end with one whose name is NULL. */
struct dc_keys {
    struct dc_key of[40];
};

/* What was asked of a cover, and what was found. The keys point into the job and the report. */
struct dc_keys dc_cover_keys(const struct dc_cluster_job *job,
                             const struct dc_cluster_report *report);

/* What was read. */
struct dc_keys dc_input_keys(const struct dc_input_report *report);

#endif
