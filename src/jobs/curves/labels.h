/* The true labels of the points of all curves. */
#ifndef DC_JOBS_CURVES_LABELS_H
#define DC_JOBS_CURVES_LABELS_H

#include "base/monitor.h"

#include <stddef.h>
#include <stdint.h>

#define DC_NO_LABEL UINT32_MAX

enum {
    DC_TRANSITION = 0, /* the number of the label "transition" */
    DC_MAX_LABELS = 10000,
};

struct dc_labels {
    char **names;
    size_t name_count, name_capacity;
    uint32_t *of_point; /* numbers of names, or DC_NO_LABEL */
    size_t point_count;
};

/* No point has a label yet. False: no memory. Free `labels` in any case. */
DC_MUST_CHECK enum dc_status dc_labels_init(struct dc_labels *labels, size_t point_count);
void dc_labels_free(struct dc_labels *labels);

/* Reads rows of `first,last,label` for the curve of `count` points that starts at point `first`. */
DC_MUST_CHECK enum dc_status dc_labels_read(struct dc_labels *labels, const char *path,
                                            size_t first, size_t count,
                                            const struct dc_monitor *monitor,
                                            struct dc_error *error);

/* Lists the names in a note: a misspelt one would otherwise lower the scores unseen. */
void dc_labels_note(const struct dc_labels *labels, const struct dc_monitor *monitor);

#endif
