/* Text that grows. Start from {0}. Running out of memory is remembered and reported at the end. */
#ifndef DC_GDAL_TEXT_BUFFER_H
#define DC_GDAL_TEXT_BUFFER_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

struct dc_text_buffer {
    char *text; /* release it with free */
    size_t length, capacity;
    bool failed;
};

void dc_buffer_add(struct dc_text_buffer *buffer, const void *bytes, size_t size);

/* Numbers have a decimal point in every locale. */
void dc_buffer_print(struct dc_text_buffer *buffer, const char *format, ...) DC_PRINTF(2, 3);

/* Adds text for an XML element or attribute. */
void dc_buffer_add_xml(struct dc_text_buffer *buffer, const char *text);

/* Writes the file `temporary`; messages call it `path`. */
DC_MUST_CHECK enum dc_status dc_buffer_save(const struct dc_text_buffer *buffer,
                                            const char *temporary, const char *path,
                                            struct dc_error *error);

#endif
