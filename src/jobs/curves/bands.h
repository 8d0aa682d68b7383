#ifndef DC_JOBS_CURVES_BANDS_H
#define DC_JOBS_CURVES_BANDS_H

#include "base/atomic_files.h"
#include "cover/geometry/curves.h"
#include "jobs/curves/labels.h"

/* A label for each point of all curves, three times. */
struct dc_labelling {
    struct dc_labels truth;
    uint32_t *by_cover, *by_slices;
};

/* Draws three bands for each curve. */
DC_MUST_CHECK enum dc_status dc_labelling_plot(const struct dc_labelling *labelling,
                                               const struct dc_curves *curves,
                                               const char *const *names, const char *path,
                                               struct dc_staging *staging, struct dc_error *error);

#endif
