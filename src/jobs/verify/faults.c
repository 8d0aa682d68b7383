#include "jobs/verify/faults.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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
