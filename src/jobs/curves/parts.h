/* What the files of the `curves` job share. */
#ifndef DC_JOBS_CURVES_PARTS_H
#define DC_JOBS_CURVES_PARTS_H

#include "cover/solve/in_memory.h"
#include "jobs/curves/job.h"

/* read.c */

/* Adds the curve in a file: a point a line. The first point of all sets curves->dim, which must be
 * 0 until then. `first_path` is for messages: the file that set it. */
DC_MUST_CHECK enum dc_status dc_curve_read(const char *path, const char *first_path,
                                           const struct dc_monitor *monitor,
                                           struct dc_curves *curves, struct dc_error *error);

#define DC_NO_LABEL UINT32_MAX

enum {
    DC_TRANSITION = 0,     /* the number of the label "transition" */
    DC_MAX_LABELS = 10000, /* names are searched one by one; more suggest a wrong column */
};

struct dc_labels {
    char **names;
    size_t name_count, name_capacity;
    uint32_t *of_point; /* numbers of names, or DC_NO_LABEL */
    size_t point_count;
};

/* No point has a label yet. Free `labels` whatever the status. */
DC_MUST_CHECK enum dc_status dc_labels_init(struct dc_labels *labels, size_t point_count);
void dc_labels_free(struct dc_labels *labels);

/* Reads rows of `first,last,label` for the curve of `count` points that starts at point `first`. */
DC_MUST_CHECK enum dc_status dc_labels_read(struct dc_labels *labels, const char *path,
                                            size_t first, size_t count,
                                            const struct dc_monitor *monitor,
                                            struct dc_error *error);

/* Lists the names in a note: a misspelt one would otherwise lower the scores unseen. */
void dc_labels_note(const struct dc_labels *labels, const struct dc_monitor *monitor);

/* score.c finds labels from a cover, as in section 4.3 of Conradi and Driemel, arXiv 2308.14865. A
 * center takes the true label of more than half the points that it covers, and is ignored if there
 * is none. A point with exactly one such label gets it; any other is a transition. Points with no
 * true label count nowhere. */

/* `found` holds a label a point. */

DC_MUST_CHECK enum dc_status dc_label_by_cover(const struct dc_labels *truth,
                                               const struct dc_curves *curves,
                                               const struct dc_clustering *clustering,
                                               uint32_t *found);

/* The same rule, with equal slices of all the points in place of centers. */
DC_MUST_CHECK enum dc_status dc_label_by_slices(const struct dc_labels *truth, size_t slice_count,
                                                uint32_t *found);

/* The means are over the labels that are true or found somewhere; a share of nothing is 0. */
DC_MUST_CHECK enum dc_status dc_labels_score(const struct dc_labels *truth, const uint32_t *found,
                                             struct dc_label_scores *scores);

#endif
