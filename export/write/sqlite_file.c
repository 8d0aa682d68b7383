#include "export/write/sqlite_file.h"

#include <stdint.h>
#include <stdio.h>

/* From "Database File Format" at sqlite.org. */
enum {
    PAGE_SIZE_AT = 16,
    PAGE_COUNT_AT = 28,
    HEADER_BYTES = 100
};

static int64_t big_endian(const unsigned char *bytes, size_t count)
{
    int64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value * 256 + bytes[i];
    return value;
}

bool dc_sqlite_file_is_whole(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    unsigned char header[HEADER_BYTES];
    bool whole = fread(header, sizeof header, 1, file) == 1 && fseeko(file, 0, SEEK_END) == 0;
    if (whole) {
        int64_t page_bytes = big_endian(header + PAGE_SIZE_AT, 2);
        if (page_bytes == 1) /* the one size that two bytes cannot hold */
            page_bytes = 65536;
        whole = ftello(file) == page_bytes * big_endian(header + PAGE_COUNT_AT, 4);
    }
    (void)fclose(file);
    return whole;
}
