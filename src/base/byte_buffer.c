#include "base/byte_buffer.h"

#include "base/memory.h"

#include <string.h>

static size_t padded(size_t size)
{
    return (size + 7) / 8 * 8;
}

unsigned char *dc_byte_buffer_extend(struct dc_byte_buffer *buffer, size_t size)
{
    if (DC_RESERVE(buffer->bytes, buffer->capacity, buffer->size + size) != DC_OK)
        return NULL;
    buffer->size += size;
    return buffer->bytes + buffer->size - size;
}

void *dc_pack_blank(struct dc_byte_buffer *buffer, size_t size)
{
    unsigned char *blank = dc_byte_buffer_extend(buffer, padded(size));
    if (blank)
        memset(blank + size, 0, padded(size) - size);
    return blank;
}

enum dc_status dc_pack(struct dc_byte_buffer *buffer, const void *bytes, size_t size)
{
    void *blank = size > 0 ? dc_pack_blank(buffer, size) : NULL;
    return blank ? DC_ALLOCATED(memcpy(blank, bytes, size)) : DC_ALLOCATED(size == 0);
}

enum dc_status dc_pack_size(struct dc_byte_buffer *buffer, size_t value)
{
    return dc_pack(buffer, &value, sizeof value);
}

enum dc_status dc_pack_text(struct dc_byte_buffer *buffer, const char *text)
{
    return dc_pack(buffer, text, strlen(text) + 1);
}

enum dc_status dc_pack_padding(struct dc_byte_buffer *buffer)
{
    size_t size = padded(buffer->size) - buffer->size;
    unsigned char *padding = dc_byte_buffer_extend(buffer, size);
    DC_TRY(DC_ALLOCATED(padding));
    memset(padding, 0, size);
    return DC_OK;
}

const void *dc_unpack(struct dc_byte_view *rest, size_t size)
{
    const unsigned char *front = rest->bytes;
    *rest = (struct dc_byte_view){front + padded(size), rest->size - padded(size)};
    return front;
}

size_t dc_unpack_size(struct dc_byte_view *rest)
{
    return *(const size_t *)dc_unpack(rest, sizeof(size_t));
}

const char *dc_unpack_text(struct dc_byte_view *rest)
{
    return dc_unpack(rest, strlen(rest->bytes) + 1);
}
