/* Bytes on their way to another process of the same program. */
#ifndef DC_BASE_BYTE_BUFFER_H
#define DC_BASE_BYTE_BUFFER_H

#include "base/status.h"

#include <stddef.h>

/* All zeros is empty; the owner frees `bytes`. */
struct dc_parcel {
    unsigned char *bytes;
    size_t size;
    size_t capacity;
};

/* Adds `size` bytes to the end, for the caller to fill. NULL means no memory. */
DC_MUST_CHECK unsigned char *dc_parcel_extend(struct dc_parcel *parcel, size_t size);

DC_MUST_CHECK enum dc_status dc_parcel_add(struct dc_parcel *parcel, const void *bytes, size_t size,
                                           struct dc_error *error);

#endif
