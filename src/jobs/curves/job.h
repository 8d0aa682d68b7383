/* The `curves` job: plain curves of any dimension in, a cover as CSV out. */
#ifndef DC_JOBS_CURVES_JOB_H
#define DC_JOBS_CURVES_JOB_H

#include "base/monitor.h"
#include "cover/options.h"

/* Distances are in the data's own units. */
struct dc_curves_job {
    const char *const *inputs; /* a curve a file; "-" is standard input */
    size_t input_count;
    const char *const *labels; /* files of true labels: none, or one an input, in their order */
    size_t label_count;
    const char *output; /* NAME.csv; the centers go to NAME.centers.csv */
    const char *plot;   /* the true and the found labels as bands; or NULL */
    bool overwrite;
    /* With delta_free 0 the radius is chosen from the data's extent, and a note says so. */
    struct dc_cover_options cover;
};

struct dc_label_scores {
    double accuracy, macro_precision, macro_recall;
};

struct dc_curves_summary {
    size_t curves, points, dimensions;
    double radius;
    size_t centers, subtrajectories;
    double covered_fraction;
    size_t lower_bound; /* 0 unless asked for */
    bool scored;        /* there were labels, and the next two are set */
    struct dc_label_scores scores;
    double slices_accuracy; /* of as many equal time slices as there are centers */
    double read_s, cover_s, total_s;
};

/* A failure leaves no output, and earlier ones whole. */
DC_MUST_CHECK enum dc_status dc_job_curves(const struct dc_curves_job *job,
                                           const struct dc_monitor *monitor,
                                           struct dc_curves_summary *summary,
                                           struct dc_error *error);

#endif
