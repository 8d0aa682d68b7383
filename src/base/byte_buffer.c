#include "base/byte_buffer.h"

#include "base/memory.h"

#include <string.h>

unsigned char *dc_parcel_extend(struct dc_parcel *parcel, size_t size)
{
    if (!DC_RESERVE(parcel->bytes, parcel->capacity, parcel->size + size))
        return NULL;
    parcel->size += size;
    return parcel->bytes + parcel->size - size;
}

enum dc_status dc_parcel_add(struct dc_parcel *parcel, const void *bytes, size_t size,
                             struct dc_error *error)
{
    unsigned char *room = dc_parcel_extend(parcel, size);
    if (!room)
        return DC_FAIL_MEMORY(error);
    memcpy(room, bytes, size);
    return DC_OK;
}
