/* iconv is not used: its converters are optional modules, often missing from compute nodes. */
#include "ingest/files/encoding.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <stdint.h>
#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    FIRST_SURROGATE = 0xD800,
    FIRST_LOW_SURROGATE = 0xDC00,
    PAST_SURROGATES = 0xE000,
    LAST_CHARACTER = 0x10FFFF,
};

static uint32_t unit_at(struct dc_encoding encoding, const unsigned char *bytes)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_bytes; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit_bytes - 1 - i];
    return unit;
}

/* A table of numbers is mostly ASCII in any language. */
static bool fits(struct dc_encoding encoding, const unsigned char *bytes, size_t size)
{
    size_t units = size / encoding.unit_bytes;
    if (units > 0 && unit_at(encoding, bytes) == BYTE_ORDER_MARK)
        return true;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(encoding, bytes + i * encoding.unit_bytes);
        if (unit == 0)
            return false;
        ascii += unit < 0x80;
    }
    return 2 * ascii > units;
}

struct dc_encoding dc_encoding_detect(const unsigned char *bytes, size_t size)
{
    static const struct dc_encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < DC_COUNT(wide); i++)
        if (fits(wide[i], bytes, size))
            return wide[i];
    return (struct dc_encoding){.unit_bytes = 1};
}

static bool is_character(uint32_t code)
{
    return code <= LAST_CHARACTER && (code < FIRST_SURROGATE || code >= PAST_SURROGATES);
}

static size_t put_utf8(uint32_t code, char *utf8)
{
    static const uint32_t lead[] = {0, 0x00, 0xC0, 0xE0, 0xF0};
    size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        utf8[i] = (char)(0x80 | (code & 0x3F));
    utf8[0] = (char)(lead[length] | code);
    return length;
}

size_t dc_wide_to_utf8(struct dc_encoding encoding, const unsigned char *bytes, size_t size,
                       size_t *used, char *utf8)
{
    size_t length = 0;
    size_t at = 0;
    for (; size - at >= encoding.unit_bytes; at += encoding.unit_bytes) {
        uint32_t code = unit_at(encoding, bytes + at);
        if (encoding.unit_bytes == 2 && code >= FIRST_SURROGATE && code < FIRST_LOW_SURROGATE) {
            if (size - at < 4)
                break;
            uint32_t low = unit_at(encoding, bytes + at + 2);
            if (low >= FIRST_LOW_SURROGATE && low < PAST_SURROGATES) {
                code = 0x10000 + ((code - FIRST_SURROGATE) << 10) + (low - FIRST_LOW_SURROGATE);
                at += 2;
            }
        }
        length += put_utf8(is_character(code) ? code : REPLACEMENT, utf8 + length);
    }
    *used = at;
    return length;
}

bool dc_is_ascii(const char *text, size_t length)
{
    uint64_t bits = 0;
    size_t at = 0;
    for (uint64_t word = 0; length - at >= sizeof word; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        bits |= word;
    }
    for (; at < length; at++)
        bits |= (unsigned char)text[at];
    return (bits & 0x8080808080808080U) == 0;
}

bool dc_is_utf8(const char *text, size_t length)
{
    uint32_t code = 0;
    for (size_t at = 0, size = 0; at < length; at += size) {
        size = dc_utf8_decode(text + at, length - at, &code);
        if (size == 0)
            return false;
    }
    return true;
}

size_t dc_latin_to_utf8(const char *text, size_t length, char *utf8)
{
    /* Windows-1252 differs from Latin-1 only in these. */
    static const uint16_t from_0x80[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
    };
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        uint32_t code = (unsigned char)text[i];
        written +=
            put_utf8(code >= 0x80 && code < 0xA0 ? from_0x80[code - 0x80] : code, utf8 + written);
    }
    return written;
}
