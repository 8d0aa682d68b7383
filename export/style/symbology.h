/* How lines, regions and links look, the same in QGIS and in a plot. The sizes and shares here
 * change only the look of a map, and no value in a result. */
#ifndef DC_EXPORT_STYLE_SYMBOLOGY_H
#define DC_EXPORT_STYLE_SYMBOLOGY_H

#include "base/status.h"
#include "export/rows.h"

#define DC_MAX_CLASSES 6
#define DC_UNKNOWN_RGB 0x606060U
#define DC_PATCH_RGB 0x2A9D8FU
#define DC_DIFFERS_RGB 0x8FE3D0U
#define DC_FAINT_RGB 0xB4BAC1U

/* On a map of currents, colour and width follow flow_ms. Otherwise the colour follows drift_ms, or
 * age_days for journeys, and the width follows the number of drifters. */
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

/* Chooses the classes and widths that suit these lines. `currents` may be NULL. */
DC_MUST_CHECK enum dc_status dc_symbology_fit(const struct dc_center_row *centers, size_t count,
                                              const struct dc_currents *currents, bool has_ages,
                                              struct dc_symbology *symbology);

/* The value that a center's colour shows, and the colour of a value. */
double dc_symbology_value(const struct dc_symbology *symbology, const struct dc_center_row *center);
uint32_t dc_symbology_rgb(const struct dc_symbology *symbology, double value);

/* A path's width as a share of the full width. It grows with the class of the flow, or from
 * DC_LEAST_WIDTH with the square root of the drifters. */
#define DC_LEAST_WIDTH 0.15
double dc_symbology_width(const struct dc_symbology *symbology, double value, int64_t drifters);

/* The full width as a share of what suits a few hundred paths: thousands need thinner lines. */
double dc_symbology_weight(const struct dc_symbology *symbology);

#define DC_ORIGIN_RGB 0x22272EU
#define DC_NOT_ARRIVED_RGB 0x5F6975U
#define DC_MINOR_DESTINATION_RGB 0x9AA3ADU
#define DC_DESTINATION_COLOURS 6

/* Only the destinations with the most arrivals have a colour. They are listed in the order given.
 * In a result with links, none has one. */
struct dc_coloured_destinations {
    size_t count, numbers[DC_DESTINATION_COLOURS];
    uint32_t rgb[DC_DESTINATION_COLOURS];
};

struct dc_coloured_destinations dc_destinations_colour(const struct dc_journeys *journeys);
uint32_t dc_destination_rgb(const struct dc_coloured_destinations *coloured, size_t destination);

/* How a link looks whose share is from `least_share` up to that of the next class. */
struct dc_link_class {
    double least_share, width_mm;
    uint32_t rgb;
};

#define DC_LINK_CLASSES 7
extern const struct dc_link_class dc_link_classes[DC_LINK_CLASSES];
const struct dc_link_class *dc_link_class(double share);

#endif
