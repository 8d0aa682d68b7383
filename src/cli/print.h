/* How the program prints: users' text made harmless, figures, the lines of a summary, and JSON. */
#ifndef DC_CLI_PRINT_H
#define DC_CLI_PRINT_H

#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Writes text that may hold anything, such as an id or a path, to a terminal or a log. Control
 * characters, and bytes that are not UTF-8, become \x1b and so on. */
void print_text(FILE *file, const char *text);

/* Writes a JSON string with its quotes. Bytes that are not UTF-8 become U+FFFD. */
void print_json_text(FILE *file, const char *text);

struct phrase {
    char text[80];
};

/* Gives "1 fix" or "4,182 fixes". */
struct phrase counted(uint64_t count, const char *one, const char *many);

/* Gives "92.5 %". It says 100 % only if nothing is missing. */
struct phrase percentage(double share);

/* These start a line of the summary on standard output, with its title in a column. */
void print_title(const char *title);
void print_line(const char *title, const char *format, ...) DC_PRINTF(2, 3);

/* Writes one JSON value, with each member on a line of its own. Start from {.file = ...}. */
struct json {
    FILE *file;
    int depth;
    bool after_value;
};

/* `key` is NULL in an array and for the outermost value. A bracket is one of {}[]. */
void json_open(struct json *json, const char *key, char bracket);
void json_close(struct json *json, char bracket);

/* NULL text becomes null, and so does a number that is not finite. Any other number reads back as
 * the same double. */
void json_text(struct json *json, const char *key, const char *text);
void json_number(struct json *json, const char *key, double number);
void json_count(struct json *json, const char *key, uint64_t count);
void json_truth(struct json *json, const char *key, bool value);

#endif
