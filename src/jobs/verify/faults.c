#include "jobs/verify/faults.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const dc_fault_names[DC_FAULT_KIND_COUNT] = {
    [DC_FAULT_INPUT] = "not the input that was clustered",
    [DC_FAULT_COUNT] = "rows missing or added",
    [DC_FAULT_CENTER] = "damaged center",
    [DC_FAULT_EDGES] = "too many edges",
    [DC_FAULT_REFERENCE] = "unknown drifter, center or fix",
    [DC_FAULT_DISTANCE] = "farther than the radius",
    [DC_FAULT_FIELD] = "wrong value in a field",
    [DC_FAULT_GEOMETRY] = "drawn in the wrong place",
    [DC_FAULT_GAP] = "not covered",
    [DC_FAULT_SHARE] = "wrong account of what is covered",
};

static bool comes_first(const struct dc_faults *faults, size_t kind, uint64_t place)
{
    return faults->kinds[kind].count == 0 || place < faults->first_place[kind];
}

void dc_faults_add(struct dc_faults *faults, enum dc_fault_kind kind, uint64_t place,
                   const char *format, ...)
{
    struct dc_fault *fault = &faults->kinds[kind];
    if (comes_first(faults, kind, place)) {
        faults->first_place[kind] = place;
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(fault->first, sizeof fault->first, format, arguments);
        va_end(arguments);
    }
    fault->count++;
}

void dc_faults_merge(struct dc_faults *faults, const struct dc_faults *other)
{
    for (size_t kind = 0; kind < DC_FAULT_KIND_COUNT; kind++) {
        const struct dc_fault *found = &other->kinds[kind];
        if (found->count > 0 && comes_first(faults, kind, other->first_place[kind])) {
            faults->first_place[kind] = other->first_place[kind];
            memcpy(faults->kinds[kind].first, found->first, sizeof found->first);
        }
        faults->kinds[kind].count += found->count;
    }
}

bool dc_nearly_equal(double stored, double measured)
{
    return fabs(stored - measured) <= 1e-6 + 1e-9 * fabs(measured);
}
