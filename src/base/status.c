#include "base/status.h"

#include "base/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* dc_error_vset also prints the first parts of a format, which the compiler has checked whole. */
#pragma GCC diagnostic ignored "-Wformat-nonliteral"

/* Removes the first bytes of a character whose others were cut off at `end`. */
static void drop_split_character(char *message, size_t end)
{
    size_t start = end;
    while (start > 0 && end - start < 3 && (message[start - 1] & 0xC0) == 0x80)
        start--;
    uint32_t code = 0;
    if (start-- > 0 && (unsigned char)message[start] >= 0xC0 &&
        dc_utf8_decode(message + start, end - start, &code) == 0)
        memmove(message + start, message + end, strlen(message + end) + 1);
}

DC_PRINTF(3, 0)
static size_t print_into(char *text, size_t capacity, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(text, capacity, format, copy);
    va_end(copy);
    return length > 0 ? (size_t)length : 0;
}

void dc_error_vset(struct dc_error *error, const char *format, va_list arguments)
{
    /* Through a copy, so that a caller can wrap the present message in a new one. */
    char message[sizeof error->message] = "", head[sizeof error->message];
    if (print_into(message, sizeof message, format, arguments) >= sizeof message)
        drop_split_character(message, sizeof message - 1);
    /* Printing the format only as far as a "%.40s" shows where that text ends. Stray bytes
     * elsewhere stay, since a file's name may be in any encoding. */
    (void)snprintf(head, sizeof head, "%s", format);
    for (char *at; (at = strrchr(head, '%')); *at = '\0') {
        char *letter = at + 1 + strspn(at + 1, ".*0123456789");
        if (at[1] != '.' || *letter != 's')
            continue;
        size_t precision = strtoul(at + 2, NULL, 10); /* 0 for "%.*s", which may cut anywhere */
        letter[1] = '\0';
        size_t end = print_into(NULL, 0, head, arguments);
        *at = '\0';
        if (end <= strlen(message) && end - print_into(NULL, 0, head, arguments) >= precision)
            drop_split_character(message, end);
    }
    memcpy(error->message, message, strlen(message) + 1);
}

void dc_error_set(struct dc_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(error, format, arguments);
    va_end(arguments);
}

const char *dc_error_text(enum dc_status status, const struct dc_error *error)
{
    return status == DC_ERROR_MEMORY
               ? "out of memory. Ask for more memory, use a larger radius, or select less data"
               : error->message;
}
