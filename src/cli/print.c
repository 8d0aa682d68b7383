#include "cli/print.h"

#include "base/decimal.h"
#include "base/utf8.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

enum {
    REPLACEMENT_CHARACTER = 0xFFFD
};

/* The control characters of ASCII and Latin-1, Unicode's line separators, and its marks that change
 * the direction of text. Any of them could garble a terminal or a log. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

void print_text(FILE *file, const char *text)
{
    while (*text) {
        uint32_t code;
        size_t size = dc_utf8_decode(text, SIZE_MAX, &code);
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
        size_t size = dc_utf8_decode(text, SIZE_MAX, &code);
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

struct phrase counted(uint64_t count, const char *one, const char *many)
{
    struct phrase phrase;
    char digits[24];
    size_t digit_count = (size_t)snprintf(digits, sizeof digits, "%" PRIu64, count);
    size_t length = 0;
    for (size_t i = 0; i < digit_count; i++) {
        if (i > 0 && (digit_count - i) % 3 == 0)
            phrase.text[length++] = ',';
        phrase.text[length++] = digits[i];
    }
    (void)snprintf(phrase.text + length, sizeof phrase.text - length, " %s",
                   count == 1 ? one : many);
    return phrase;
}

struct phrase percentage(double share)
{
    struct phrase phrase = {"100 %"};
    if (share < 1)
        (void)snprintf(phrase.text, sizeof phrase.text, "%.1f %%", dc_percent(share));
    return phrase;
}

void print_title(const char *title)
{
    (void)printf("%-10s", title);
}

void print_line(const char *title, const char *format, ...)
{
    va_list arguments;
    print_title(title);
    va_start(arguments, format);
    (void)vprintf(format, arguments);
    va_end(arguments);
    (void)putchar('\n');
}

static void start_line(const struct json *json)
{
    (void)fprintf(json->file, "\n%*s", 2 * json->depth, "");
}

static void start_value(struct json *json, const char *key)
{
    if (json->after_value)
        (void)fputc(',', json->file);
    if (json->depth > 0)
        start_line(json);
    if (key) {
        print_json_text(json->file, key);
        (void)fputs(": ", json->file);
    }
    json->after_value = true;
}

void json_open(struct json *json, const char *key, char bracket)
{
    start_value(json, key);
    (void)fputc(bracket, json->file);
    json->depth++;
    json->after_value = false;
}

void json_close(struct json *json, char bracket)
{
    json->depth--;
    if (json->after_value)
        start_line(json);
    (void)fputc(bracket, json->file);
    if (json->depth == 0)
        (void)fputc('\n', json->file);
    json->after_value = true;
}

void json_text(struct json *json, const char *key, const char *text)
{
    start_value(json, key);
    if (text)
        print_json_text(json->file, text);
    else
        (void)fputs("null", json->file);
}

void json_count(struct json *json, const char *key, uint64_t count)
{
    start_value(json, key);
    (void)fprintf(json->file, "%" PRIu64, count);
}

void json_number(struct json *json, const char *key, double number)
{
    char text[DC_NUMBER_TEXT_BYTES];
    start_value(json, key);
    (void)fputs(isfinite(number) ? dc_number_format(number, text) : "null", json->file);
}

void json_truth(struct json *json, const char *key, bool value)
{
    start_value(json, key);
    (void)fputs(value ? "true" : "false", json->file);
}
