/* The stages of `cluster`, in the order in which job.c runs them, and the state that they share.
 * They are collective, so every rank must call them, unless they are marked as of rank 0. */
#ifndef DC_JOBS_CLUSTER_STAGES_H
#define DC_JOBS_CLUSTER_STAGES_H

#include "cover/order_centers.h"
#include "cover/solve/cover.h"
#include "export/plot/plot.h"
#include "flow/map.h"
#include "jobs/cluster/groups.h"
#include "jobs/cluster/job.h"
#include "jobs/read_inputs.h"

/* What the job left open, once it is settled. It must not move: cover.given points into it. */
struct dc_settings {
    double radius_km; /* 0 until it is known */
    char *crs;        /* NULL: geocentric */
    struct dc_cover_options cover;
    struct dc_grouping grouping;
    struct dc_curves given;
    char **source_ids; /* of the given centers */
    size_t source_capacity;
};

/* Numbers the drifters of all ranks in the order of their ids, while each rank keeps only its own.
 * Samples and rows follow these numbers, and so do not depend on the ranks. */
struct dc_roster {
    size_t count;     /* of all ranks */
    size_t own_count; /* as in this rank's archive */
    struct dc_roster_entry {
        uint32_t number;
        uint32_t fix_count; /* 0 until it is loaded */
    } * own;
    size_t longest_id_bytes;
};

/* Each stage fills in its part. job.c frees them all, whatever the status. */
struct dc_clustering {
    const struct dc_cluster_job *job;
    const struct dc_monitor *monitor;
    struct dc_comm *comm;
    struct dc_cluster_report *report;

    struct dc_settings settings;
    struct dc_workers workers;
    struct dc_reading reading;
    struct dc_roster roster;
    struct dc_plan plan;    /* once solved, its only pass has the centers */
    struct dc_steps steps;  /* the sample for a map, which ends up on rank 0 */
    struct dc_flow_map map; /* on rank 0, if the centers are tested */
    struct dc_matches matches;
    double kept_share; /* the share of the fixes that the targets keep */
    struct dc_center_order order;
    struct dc_staging staging;
};

/* settings.c */

/* Settles all that needs no tracks, so that a mistake shows before they are read. */
DC_MUST_CHECK enum dc_status dc_settings_begin(struct dc_clustering *clustering,
                                               struct dc_error *error);

/* Chooses the radius if there is none, and names the groups. It needs the report's summary. */
DC_MUST_CHECK enum dc_status dc_settings_finish(struct dc_clustering *clustering,
                                                struct dc_error *error);

/* Fits the options of a map to the data. It needs the report's summary too. */
DC_MUST_CHECK enum dc_status dc_settings_suit_map(const struct dc_clustering *clustering,
                                                  struct dc_cover_options *cover,
                                                  struct dc_error *error);
void dc_settings_free(struct dc_settings *settings);

/* default_radius.c */

/* The radius of the world's maps, and the largest that is chosen. */
#define DC_GLOBAL_RADIUS_KM 300.0

/* For a cover the radius follows the extent of the data. For currents and pathways it is the least
 * at which enough drifters of every group meet, which takes one more pass over them. */
DC_MUST_CHECK enum dc_status dc_default_radius(struct dc_clustering *clustering, double *radius_km,
                                               struct dc_error *error);

/* roster.c */

DC_MUST_CHECK enum dc_status dc_roster_make(const struct dc_reading *reading,
                                            struct dc_roster *roster, struct dc_error *error);

/* solve.c */

/* The first pass over the drifters. It fills the stores of the plan and, for a map, the sample of
 * steps. With `summarize` it also fills the report's summary. */
DC_MUST_CHECK enum dc_status dc_simplify_tracks(struct dc_clustering *clustering, bool summarize,
                                                struct dc_error *error);

/* Leaves the same centers on every rank. */
DC_MUST_CHECK enum dc_status dc_choose_centers(struct dc_clustering *clustering,
                                               struct dc_error *error);

/* The second pass. It finds the subtrajectories, and puts the centers in order. */
DC_MUST_CHECK enum dc_status dc_match_tracks(struct dc_clustering *clustering,
                                             struct dc_error *error);

/* outputs.c */

/* On rank 0, finds before the long work what would stop the writing or what it would destroy. */
DC_MUST_CHECK enum dc_status dc_outputs_check(const struct dc_clustering *clustering,
                                              struct dc_error *error);

/* Leaves the result and the plot in `staging`, and completes the report except for its times. */
DC_MUST_CHECK enum dc_status dc_outputs_write(struct dc_clustering *clustering,
                                              struct dc_error *error);

/* center_rows.c, on rank 0 alone */

/* What the centers' fields need to know of their subtrajectories. Where there are more of those
 * than the options' most_held_rows, the busiest centers keep an even sample of theirs. */
struct dc_passages {
    struct dc_center_passages {
        uint64_t seen, stride; /* it keeps one of each `stride` */
        size_t first, count;
    } * centers;
    double *days, *speeds_ms, *ages_days; /* the last may be NULL */
    struct dc_integral *integrals;        /* of each center and carried variable, over all */
    size_t carried_count;
};

/* Free `passages` whatever the status. */
DC_MUST_CHECK enum dc_status dc_passages_start(struct dc_passages *passages,
                                               const struct dc_clustering *clustering,
                                               bool has_ages);

/* Takes each subtrajectory in the order of the rows. */
void dc_passages_add(struct dc_passages *passages, const struct dc_track_row *row,
                     const struct dc_integral *integrals);
void dc_passages_free(struct dc_passages *passages);

/* Makes a row for each center, in their order. The rows point into `clustering`. Free `*rows`
 * whatever the status. */
DC_MUST_CHECK enum dc_status dc_center_rows_make(const struct dc_clustering *clustering,
                                                 const struct dc_passages *passages,
                                                 struct dc_center_row **rows,
                                                 struct dc_error *error);

/* Makes the rows of `groups` for those centers, and lists the groups and their largest differences
 * in the report. Free `currents->group_flows` whatever the status. */
DC_MUST_CHECK enum dc_status dc_group_rows_make(const struct dc_clustering *clustering,
                                                const struct dc_center_row *centers,
                                                struct dc_currents *currents,
                                                struct dc_error *error);

/* track_rows.c */

/* Where the rows go. On the other ranks it is all zeros. */
struct dc_row_sink {
    struct dc_result_writer *writer;
    struct dc_map *map; /* NULL without a plot */
    struct dc_passages passages;
};

/* Fills in the counts of rows, and estimates those of their vertices. */
void dc_track_rows_count(const struct dc_clustering *clustering, struct dc_result_plan *plan);

/* The third pass. Each rank makes the rows of its own drifters, and rank 0 writes them all in the
 * order of the ids. */
DC_MUST_CHECK enum dc_status dc_track_rows_write(const struct dc_clustering *clustering,
                                                 struct dc_row_sink *sink, struct dc_error *error);

#endif
