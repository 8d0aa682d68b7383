/* Text that may hold anything, such as ids and paths, on its way to a terminal, a log or JSON. */
#ifndef DC_CLI_PRINT_PRINTABLE_H
#define DC_CLI_PRINT_PRINTABLE_H

#include <stdio.h>

/* Writes control characters, and bytes that are not UTF-8, as \x1b and so on. */
void print_text(FILE *file, const char *text);

/* Writes a JSON string with its quotes. Bytes that are not UTF-8 become U+FFFD. */
void print_json_text(FILE *file, const char *text);

#endif
