#include "export/style/symbology.h"

#include "base/memory.h"
#include "base/sort.h"

#include <math.h>
#include <string.h>

/* Points on the "plasma" ramp of van der Walt and Smith (CC0), short of its palest yellow. They
 * grow lighter in even steps, so their order survives colour blindness and grey print. */
static const uint32_t RAMP_RGB[DC_MAX_CLASSES] = {0x1B068D, 0x6A00A8, 0xA82296,
                                                  0xD6556D, 0xF48849, 0xFDB92C};

double dc_symbology_value(const struct dc_symbology *symbology, const struct dc_center_row *center)
{
    return symbology->by == DC_BY_FLOW  ? center->flow.flow.flow_ms
           : symbology->by == DC_BY_AGE ? center->age_days
                                        : center->drift_ms;
}

/* Rounds down, so that a class holds the value that its limit was taken from. The 1e-9 keeps a
 * value such as 0.29 from becoming 0.28. */
static double to_two_digits(double value)
{
    double scale = pow(10, 1 - floor(log10(value)));
    return floor(value * scale + 1e-9) / scale;
}

/* The top of a scale is at this quantile, so that a few outliers do not stretch it. */
#define TOP_QUANTILE 0.97

/* The upper classes are smaller, so that the few fast currents stand out. */
static void fit_classes(struct dc_symbology *symbology, const double *sorted, size_t count)
{
    static const double shares[DC_MAX_CLASSES - 1] = {0.2, 0.42, 0.62, 0.79, 0.92};
    size_t made = 0;
    for (size_t i = 0; count > 0 && i < DC_COUNT(shares); i++) {
        double value = sorted[(size_t)(shares[i] * (double)count)];
        double limit = value > 1e-6 ? to_two_digits(value) : 0;
        double previous = made > 0 ? symbology->breaks[made - 1] : sorted[0];
        if (limit > previous && limit <= sorted[count - 1])
            symbology->breaks[made++] = limit;
    }
    symbology->class_count = made + 1;
    for (size_t i = 0; i <= made; i++)
        symbology->class_rgb[i] = RAMP_RGB[made > 0 ? i * (DC_COUNT(RAMP_RGB) - 1) / made : 1];
}

/* The limits go down from the fastest flows in round steps. Classes of equal size would paint an
 * even jet in all colours. */
static void fit_flow_classes(struct dc_symbology *symbology, const double *sorted, size_t count)
{
    static const double steps[] = {1, 2, 3, 5};
    double fast =
        0.9 * (count > 0 ? fmax(sorted[(size_t)(TOP_QUANTILE * (double)count)], 1e-6) : 1);
    double tens = pow(10, -floor(log10(fast))), top = floor(fast * tens) / tens;
    symbology->class_count = DC_MAX_CLASSES;
    symbology->breaks[DC_MAX_CLASSES - 2] = top;
    int step = 4 * (int)floor(log10(fast)) + 3;
    for (size_t left = DC_MAX_CLASSES - 2; left > 0; step--) {
        double limit = steps[(step % 4 + 4) % 4] / pow(10, -floor(step / 4.0));
        if (limit < 0.8 * top)
            symbology->breaks[--left] = limit;
    }
    memcpy(symbology->class_rgb, RAMP_RGB, sizeof RAMP_RGB);
}

static void fit_widths(struct dc_symbology *symbology, const double *sorted_drifters, size_t count)
{
    double many = count > 0 ? sorted_drifters[(size_t)(TOP_QUANTILE * (double)count)] : 1;
    double least = count > 0 ? fmax(sorted_drifters[0], 1) : 1;
    double most = count > 0 ? fmax(sorted_drifters[count - 1], 1) : 1;
    /* A handful of drifters should not look like a highway. */
    symbology->widest_drifters = llround(to_two_digits(fmax(many, 12)));
    for (int64_t divisor = 16; divisor >= 1; divisor /= 4) {
        int64_t sample = DC_MAX(symbology->widest_drifters / divisor, 1);
        sample = llround(fmin(fmax(to_two_digits((double)sample), least), most));
        if (symbology->sample_count == 0 ||
            sample > symbology->sample_drifters[symbology->sample_count - 1])
            symbology->sample_drifters[symbology->sample_count++] = sample;
    }
}

enum dc_status dc_symbology_fit(const struct dc_center_row *centers, size_t count,
                                const struct dc_currents *currents, bool has_ages,
                                struct dc_symbology *symbology)
{
    size_t pieces = currents ? currents->piece_count : 0, value_count = 0;
    size_t group_flows = currents && pieces == 0 ? currents->group_flow_count : 0;
    bool has_flows = count > 0 && centers->flow.is_measured;
    *symbology = (struct dc_symbology){.by = has_ages && pieces == 0 ? DC_BY_AGE
                                             : has_flows             ? DC_BY_FLOW
                                                                     : DC_BY_DRIFT};
    double *drifters = dc_alloc(2 * count + pieces + group_flows, sizeof *drifters);
    DC_TRY(DC_ALLOCATED(drifters));
    double *values = drifters + count;
    for (size_t i = 0; i < count; i++) {
        symbology->has_untested |= centers[i].flow.untested == 1;
        symbology->has_tested |= centers[i].flow.untested != 1;
        symbology->has_differing |= centers[i].flow.differs == 1;
        if (centers[i].is_patch)
            continue;
        drifters[symbology->path_count++] = (double)centers[i].n_drifters;
        values[value_count++] = dc_symbology_value(symbology, &centers[i]);
    }
    for (size_t i = 0; i < pieces; i++) {
        symbology->has_untested |= currents->pieces[i].untested == 1;
        values[value_count++] = currents->pieces[i].flow.flow_ms;
    }
    for (size_t i = 0; i < group_flows && symbology->by == DC_BY_FLOW; i++)
        values[value_count++] = fabs(currents->group_flows[i].flow.flow_ms);
    size_t known = 0;
    for (size_t i = 0; i < value_count; i++)
        if (isfinite(values[i]))
            values[known++] = values[i];
    symbology->patch_count = count - symbology->path_count;
    symbology->has_unknown = known < value_count;
    dc_sort_doubles(values, known);
    dc_sort_doubles(drifters, symbology->path_count);
    if (symbology->by == DC_BY_FLOW) {
        fit_flow_classes(symbology, values, known);
    } else {
        fit_classes(symbology, values, known);
        fit_widths(symbology, drifters, symbology->path_count);
    }
    free(drifters);
    return DC_OK;
}

static size_t class_of(const struct dc_symbology *symbology, double value)
{
    size_t number = 0;
    while (number + 1 < symbology->class_count && value >= symbology->breaks[number])
        number++;
    return number;
}

uint32_t dc_symbology_rgb(const struct dc_symbology *symbology, double value)
{
    return isfinite(value) ? symbology->class_rgb[class_of(symbology, value)] : DC_UNKNOWN_RGB;
}

double dc_symbology_width(const struct dc_symbology *symbology, double value, int64_t drifters)
{
    static const double of_flows[DC_MAX_CLASSES] = {0.18, 0.24, 0.34, 0.5, 0.76, 1.15};
    if (symbology->by == DC_BY_FLOW)
        return of_flows[class_of(symbology, value)];
    double share = fmin((double)drifters / (double)symbology->widest_drifters, 1);
    return DC_LEAST_WIDTH + (1 - DC_LEAST_WIDTH) * sqrt(share);
}

double dc_symbology_weight(const struct dc_symbology *symbology)
{
    return fmax(fmin(sqrt(220 / (double)(symbology->path_count + 1)), 1.35),
                symbology->by == DC_BY_FLOW ? 1 : 0.45);
}

/* From the palette of Okabe and Ito, which stays distinct under colour blindness. */
static const uint32_t PALETTE_RGB[DC_DESTINATION_COLOURS] = {0x009E73, 0x0072B2, 0xD55E00,
                                                             0xCC79A7, 0x56B4E9, 0xE69F00};

struct dc_coloured_destinations dc_destinations_colour(const struct dc_journeys *journeys)
{
    const struct dc_destination *to = journeys->destinations;
    struct dc_coloured_destinations coloured = {0};
    for (size_t d = 0; !journeys->connects && d < journeys->destination_count; d++) {
        size_t ahead = 0;
        for (size_t i = 0; i < journeys->destination_count && ahead < DC_DESTINATION_COLOURS; i++)
            ahead += to[i].arrived > to[d].arrived || (to[i].arrived == to[d].arrived && i < d);
        if (ahead < DC_DESTINATION_COLOURS) {
            coloured.rgb[coloured.count] = PALETTE_RGB[coloured.count];
            coloured.numbers[coloured.count++] = d;
        }
    }
    return coloured;
}

uint32_t dc_destination_rgb(const struct dc_coloured_destinations *coloured, size_t destination)
{
    for (size_t i = 0; i < coloured->count; i++)
        if (coloured->numbers[i] == destination)
            return coloured->rgb[i];
    return DC_MINOR_DESTINATION_RGB;
}

const struct dc_link_class dc_link_classes[DC_LINK_CLASSES] = {
    {0, 0.25, 0xC2DDB4},  {0.01, 0.35, 0x96CDB4}, {0.02, 0.5, 0x68B9BC}, {0.05, 0.7, 0x479FC0},
    {0.1, 1.0, 0x2C7BB4}, {0.2, 1.4, 0x23529C},   {0.5, 2.0, 0x172A6B},
};

const struct dc_link_class *dc_link_class(double share)
{
    size_t number = 0;
    while (number + 1 < DC_LINK_CLASSES && share >= dc_link_classes[number + 1].least_share)
        number++;
    return &dc_link_classes[number];
}
