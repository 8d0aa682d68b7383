#include "gdal/text_buffer.h"

#include "base/memory.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void make_room(struct dc_text_buffer *buffer, size_t size)
{
    buffer->failed = buffer->failed ||
                     DC_RESERVE(buffer->text, buffer->capacity, buffer->length + size + 1) != DC_OK;
}

void dc_buffer_add(struct dc_text_buffer *buffer, const void *bytes, size_t size)
{
    make_room(buffer, size);
    if (buffer->failed)
        return;
    memcpy(buffer->text + buffer->length, bytes, size);
    buffer->length += size;
    buffer->text[buffer->length] = '\0';
}

void dc_buffer_print(struct dc_text_buffer *buffer, const char *format, ...)
{
    size_t size = strlen(format) + 256;
    for (make_room(buffer, size); !buffer->failed; make_room(buffer, size)) {
        va_list arguments;
        va_start(arguments, format);
        int length = CPLvsnprintf(buffer->text + buffer->length, size + 1, format, arguments);
        va_end(arguments);
        buffer->failed = length < 0;
        if (length >= 0 && (size_t)length < size) {
            buffer->length += (size_t)length;
            return;
        }
        size *= 2;
    }
}

void dc_buffer_add_xml(struct dc_text_buffer *buffer, const char *text)
{
    char *escaped = CPLEscapeString(text, -1, CPLES_XML);
    dc_buffer_add(buffer, escaped, strlen(escaped));
    CPLFree(escaped);
}

enum dc_status dc_buffer_save(const struct dc_text_buffer *buffer, const char *temporary,
                              const char *path, struct dc_error *error)
{
    if (buffer->failed)
        return DC_ERROR_MEMORY;
    FILE *file = fopen(temporary, "wb");
    bool written = file && fwrite(buffer->text, 1, buffer->length, file) == buffer->length;
    if ((file && fclose(file) != 0) || !written)
        return DC_FAIL(error, DC_ERROR_OUTPUT,
                       "%s: cannot write it: %s. Free some space, or choose another place", path,
                       strerror(errno));
    return DC_OK;
}
