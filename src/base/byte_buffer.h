/* Bytes that grow, and values packed in them to pass between threads or processes. Each value
 * is padded to 8 bytes, so arrays can be used where they lie. */
#ifndef DC_BASE_BYTE_BUFFER_H
#define DC_BASE_BYTE_BUFFER_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* All zeros is empty; the owner frees `bytes`. */
struct dc_byte_buffer {
    unsigned char *bytes;
    size_t size, capacity;
};

struct dc_byte_view {
    const void *bytes;
    size_t size;
};

static inline struct dc_byte_view dc_byte_buffer_view(const struct dc_byte_buffer *buffer)
{
    return (struct dc_byte_view){buffer->bytes, buffer->size};
}

/* Adds `size` bytes with no padding, for the caller to fill. NULL means no memory. */
DC_MUST_CHECK unsigned char *dc_byte_buffer_extend(struct dc_byte_buffer *buffer, size_t size);

/* The same in place of what it held. */
DC_MUST_CHECK static inline void *dc_byte_buffer_renew(struct dc_byte_buffer *buffer, size_t size)
{
    buffer->size = 0;
    return dc_byte_buffer_extend(buffer, size);
}

/* Packs `size` bytes, more than 0, that the caller fills in. NULL means no memory. */
DC_MUST_CHECK void *dc_pack_blank(struct dc_byte_buffer *buffer, size_t size);
DC_MUST_CHECK enum dc_status dc_pack(struct dc_byte_buffer *buffer, const void *bytes, size_t size);
DC_MUST_CHECK enum dc_status dc_pack_size(struct dc_byte_buffer *buffer, size_t value);
DC_MUST_CHECK enum dc_status dc_pack_text(struct dc_byte_buffer *buffer, const char *text);

/* Pads what was added without packing. */
DC_MUST_CHECK enum dc_status dc_pack_padding(struct dc_byte_buffer *buffer);

/* These take from the front of `rest` what was packed, in the same order and sizes. */
const void *dc_unpack(struct dc_byte_view *rest, size_t size);
size_t dc_unpack_size(struct dc_byte_view *rest);
const char *dc_unpack_text(struct dc_byte_view *rest);

#endif
