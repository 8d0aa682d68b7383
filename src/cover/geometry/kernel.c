#include "config.h"

#include "cover/geometry/kernel.h"

#include "base/memory.h"

#include <string.h>

enum dc_status dc_lanes_load(struct dc_lanes *lanes, const double *points, size_t count, size_t dim)
{
    lanes->dim = dim;
    if (dim >= DC_WIDE_DIM) {
        lanes->coords = points;
        lanes->axis_step = 1;
        lanes->point_step = dim;
        return DC_OK;
    }
    /* Vector loads run past the last point. */
    size_t padded = count + DC_LANES + 1;
    DC_TRY(DC_RESERVE(lanes->storage, lanes->capacity, padded * dim));
    for (size_t axis = 0; axis < dim; axis++) {
        double *values = lanes->storage + axis * padded;
        for (size_t i = 0; i < count; i++)
            values[i] = points[i * dim + axis];
        memset(values + count, 0, (padded - count) * sizeof *values);
    }
    lanes->coords = lanes->storage;
    lanes->axis_step = padded;
    lanes->point_step = 1;
    return DC_OK;
}

void dc_lanes_free(struct dc_lanes *lanes)
{
    free(lanes->storage);
    *lanes = (struct dc_lanes){0};
}

static const struct dc_kernel *kernels_of(enum dc_kernel_kind kind)
{
#ifdef HAVE_X86_KERNELS
    if (kind == DC_KERNEL_AVX512 && __builtin_cpu_supports("avx512f"))
        return dc_kernels_avx512;
    if (kind == DC_KERNEL_AVX2 && __builtin_cpu_supports("avx2"))
        return dc_kernels_avx2;
#endif
    return kind == DC_KERNEL_PLAIN ? dc_kernels_plain : NULL;
}

enum dc_kernel_kind dc_kernel_fastest(void)
{
    if (kernels_of(DC_KERNEL_AVX512))
        return DC_KERNEL_AVX512;
    return kernels_of(DC_KERNEL_AVX2) ? DC_KERNEL_AVX2 : DC_KERNEL_PLAIN;
}

const struct dc_kernel *dc_kernel_find(enum dc_kernel_kind kind, size_t dim)
{
    const struct dc_kernel *pair = kernels_of(kind == DC_KERNEL_AUTO ? dc_kernel_fastest() : kind);
    return pair ? pair + (dim >= DC_WIDE_DIM) : NULL;
}
