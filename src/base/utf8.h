/* Reading UTF-8 that may be malformed. */
#ifndef DC_BASE_UTF8_H
#define DC_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The number of bytes in the first character of `text`, or 0 if it is not well formed. `length` is
 * at least 1. Nothing after a NUL is read, so SIZE_MAX will do for text that ends with one. */
static inline size_t dc_utf8_decode(const char *text, size_t length, uint32_t *code)
{
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t size = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8 || size > length)
        return 0;
    *code &= 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code >= least_code[size] && *code <= 0x10FFFF && !surrogate ? size : 0;
}

#endif
