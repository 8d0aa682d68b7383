/* How lines look, the same in QGIS and in a plot. On a map of currents, colour and width follow
 * flow_ms. Otherwise the colour follows drift_ms, or age_days for journeys, and the width drifters.
 */
#ifndef DC_EXPORT_STYLE_SYMBOLOGY_H
#define DC_EXPORT_STYLE_SYMBOLOGY_H

#include "base/status.h"
#include "export/rows.h"

#define DC_MAX_CLASSES 6
#define DC_UNKNOWN_RGB 0x606060U
#define DC_PATCH_RGB 0x2A9D8FU
#define DC_DIFFERS_RGB 0x8FE3D0U

enum dc_colouring {
    DC_BY_DRIFT,
    DC_BY_AGE,
    DC_BY_FLOW,
};

struct dc_symbology {
    enum dc_colouring by;
    size_t class_count;                /* at least 1 */
    double breaks[DC_MAX_CLASSES - 1]; /* between the classes, rising */
    uint32_t class_rgb[DC_MAX_CLASSES];
    int64_t widest_drifters; /* a path with this many or more has the full width */
    size_t sample_count;     /* of drifter counts for the legend */
    int64_t sample_drifters[3];
    size_t path_count, patch_count;
    bool has_unknown, has_tested, has_untested, has_differing;
};

/* `currents` may be NULL. */
DC_MUST_CHECK enum dc_status dc_symbology_fit(const struct dc_center_row *centers, size_t count,
                                              const struct dc_currents *currents, bool has_ages,
                                              struct dc_symbology *symbology);

/* The one that its colour shows. */
double dc_symbology_value(const struct dc_symbology *symbology, const struct dc_center_row *center);
uint32_t dc_symbology_rgb(const struct dc_symbology *symbology, double value);

/* A path's width as a share of the full width. It starts here, and grows with the class of the flow
 * or the square root of the drifters. */
#define DC_LEAST_WIDTH 0.15
double dc_symbology_width(const struct dc_symbology *symbology, double value, int64_t drifters);

/* The full width as a share of what suits a few hundred paths: thousands need thinner lines. */
double dc_symbology_weight(const struct dc_symbology *symbology);

#endif
