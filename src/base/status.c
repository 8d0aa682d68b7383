#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void dc_error_set(struct dc_error *error, const char *format, ...)
{
    /* Through a copy, so that a caller can wrap the present message in a new one. */
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(error->message, message, strlen(message) + 1);
}

const char *dc_error_text(enum dc_status status, const struct dc_error *error)
{
    return status == DC_ERROR_MEMORY
               ? "out of memory. Ask for more memory, use a larger radius, or select less data"
               : error->message;
}
