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
