#include "export/style/symbology.h"

#include "base/memory.h"
#include "base/quantile.h"

#include <math.h>

/* Points on the "plasma" ramp of van der Walt and Smith (CC0), short of its palest yellow. They
 * grow lighter in even steps, so their order survives colour blindness and grey print. */
static const uint32_t RAMP_RGB[DC_MAX_CLASSES] = {0x1B068D, 0x6A00A8, 0xA82296,
                                                  0xD6556D, 0xF48849, 0xFDB92C};

double dc_symbology_value(const struct dc_symbology *symbology, const struct dc_center_row *center)
{
    return symbology->by_age ? center->age_days : center->drift_ms;
}

/* Downward, so that a class holds the value that its limit was taken from. */
static double to_two_digits(double value)
{
    double scale = pow(10, 1 - floor(log10(value)));
    return floor(value * scale + 1e-9) / scale;
}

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

static void fit_widths(struct dc_symbology *symbology, const double *sorted_drifters, size_t count)
{
    double many = count > 0 ? sorted_drifters[(size_t)(0.97 * (double)count)] : 1;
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

enum dc_status dc_symbology_fit(const struct dc_center_row *centers, size_t count, bool by_age,
                                struct dc_symbology *symbology, struct dc_error *error)
{
    *symbology = (struct dc_symbology){.by_age = by_age};
    double *values = dc_alloc(count, 2 * sizeof *values);
    if (!values)
        return DC_FAIL_MEMORY(error);
    double *drifters = values + count;
    size_t value_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (centers[i].is_patch)
            continue;
        drifters[symbology->path_count++] = (double)centers[i].n_drifters;
        if (isfinite(dc_symbology_value(symbology, &centers[i])))
            values[value_count++] = dc_symbology_value(symbology, &centers[i]);
    }
    symbology->patch_count = count - symbology->path_count;
    symbology->has_unknown = value_count < symbology->path_count;
    dc_sort_doubles(values, value_count);
    dc_sort_doubles(drifters, symbology->path_count);
    fit_classes(symbology, values, value_count);
    fit_widths(symbology, drifters, symbology->path_count);
    free(values);
    return DC_OK;
}

uint32_t dc_symbology_rgb(const struct dc_symbology *symbology, double value)
{
    if (!isfinite(value))
        return DC_UNKNOWN_RGB;
    size_t colour_class = 0;
    while (colour_class + 1 < symbology->class_count && value >= symbology->breaks[colour_class])
        colour_class++;
    return symbology->class_rgb[colour_class];
}

double dc_symbology_width(const struct dc_symbology *symbology, int64_t drifters)
{
    double share = fmin((double)drifters / (double)symbology->widest_drifters, 1);
    return DC_LEAST_WIDTH + (1 - DC_LEAST_WIDTH) * sqrt(share);
}

double dc_symbology_weight(const struct dc_symbology *symbology)
{
    return fmax(fmin(sqrt(220 / (double)(symbology->path_count + 1)), 1.35), 0.45);
}
