#include "cli/printable.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    REPLACEMENT_CHARACTER = 0xFFFD
};

/* The number of bytes in the first character, or 0 if it is not well-formed UTF-8. */
static size_t decode(const char *text, uint32_t *code)
{
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return 0;
    size_t size = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    *code &= 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code >= least_code[size] && *code <= 0x10FFFF && !surrogate ? size : 0;
}

/* Besides C0 and C1: Unicode's line separators, and the marks that reorder a line. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

void print_text(FILE *file, const char *text)
{
    while (*text) {
        uint32_t code;
        size_t size = decode(text, &code);
        if (size == 0 || is_control(code)) {
            (void)fprintf(file, "\\x%02x", (unsigned char)*text++);
        } else {
            (void)fwrite(text, 1, size, file);
            text += size;
        }
    }
}

void print_json_text(FILE *file, const char *text)
{
    (void)fputc('"', file);
    while (*text) {
        uint32_t code;
        size_t size = decode(text, &code);
        if (size == 0 || is_control(code))
            (void)fprintf(file, "\\u%04x", size ? (unsigned)code : REPLACEMENT_CHARACTER);
        else if (code == '"' || code == '\\')
            (void)fprintf(file, "\\%c", *text);
        else
            (void)fwrite(text, 1, size, file);
        text += size ? size : 1;
    }
    (void)fputc('"', file);
}
