/* Turning the encodings in which people save text into UTF-8. Thread-safe. */
#ifndef DC_INGEST_FILES_ENCODING_H
#define DC_INGEST_FILES_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

/* Bytes of UTF-8 that one byte of any other encoding can become. */
#define DC_UTF8_GROWTH 3

struct dc_encoding {
    size_t unit_bytes; /* 2 for UTF-16, 4 for UTF-32, otherwise 1 */
    bool big_endian;
};

/* Tells the encoding from a file's first bytes: by their byte-order mark, or else by where their
 * zeros lie. */
struct dc_encoding dc_encoding_detect(const unsigned char *bytes, size_t size);

/* Converts the whole characters of UTF-16 or UTF-32 in `bytes`, of which `*used` tells the size.
 * Returns the length written to `utf8`. What is no character becomes U+FFFD. */
size_t dc_wide_to_utf8(struct dc_encoding encoding, const unsigned char *bytes, size_t size,
                       size_t *used, char *utf8);

bool dc_is_ascii(const char *text, size_t length);
bool dc_is_utf8(const char *text, size_t length);

/* Converts Windows-1252, which includes Latin-1. Returns the length written to `utf8`. */
size_t dc_latin_to_utf8(const char *text, size_t length, char *utf8);

#endif
