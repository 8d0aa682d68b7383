#include "ranks/packing.h"

#include <string.h>

static size_t padded(size_t size)
{
    return (size + 7) / 8 * 8;
}

bool dc_pack(struct dc_parcel *parcel, const void *bytes, size_t size)
{
    if (size == 0)
        return true;
    unsigned char *room = dc_parcel_extend(parcel, padded(size));
    if (!room)
        return false;
    memcpy(room, bytes, size);
    memset(room + size, 0, padded(size) - size);
    return true;
}

bool dc_pack_size(struct dc_parcel *parcel, size_t value)
{
    return dc_pack(parcel, &value, sizeof value);
}

bool dc_pack_text(struct dc_parcel *parcel, const char *text)
{
    return dc_pack(parcel, text, strlen(text) + 1);
}

const void *dc_unpack(struct dc_block *rest, size_t size)
{
    const unsigned char *front = rest->bytes;
    *rest = (struct dc_block){front + padded(size), rest->size - padded(size)};
    return front;
}

size_t dc_unpack_size(struct dc_block *rest)
{
    return *(const size_t *)dc_unpack(rest, sizeof(size_t));
}

const char *dc_unpack_text(struct dc_block *rest)
{
    return dc_unpack(rest, strlen(rest->bytes) + 1);
}
