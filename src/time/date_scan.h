/* A cursor over text, shared by the parsers of dates, times of day and time units. Each dc_scan_
 * function that finds what it looks for moves past it, and otherwise stays where it is. */
#ifndef DC_TIME_DATE_SCAN_H
#define DC_TIME_DATE_SCAN_H

#include "time/date.h"

#include <string.h>

#define DC_SCAN_WORD_BYTES 24

struct dc_scan {
    const char *at;
    const char *end;
};

static inline bool dc_scan_done(const struct dc_scan *scan)
{
    return scan->at == scan->end;
}

static inline bool dc_scan_at_digit(const struct dc_scan *scan)
{
    return !dc_scan_done(scan) && *scan->at >= '0' && *scan->at <= '9';
}

static inline bool dc_scan_text(struct dc_scan *scan, const char *text)
{
    size_t length = strlen(text);
    if ((size_t)(scan->end - scan->at) < length || memcmp(scan->at, text, length) != 0)
        return false;
    scan->at += length;
    return true;
}

/* Takes one of the characters and returns it, or returns 0. */
static inline char dc_scan_one_of(struct dc_scan *scan, const char *characters)
{
    if (!dc_scan_done(scan))
        for (; *characters; characters++)
            if (*scan->at == *characters)
                return *scan->at++;
    return '\0';
}

/* Skips no-break spaces too, which spreadsheets put before AM and PM. */
static inline void dc_scan_blanks(struct dc_scan *scan)
{
    while (dc_scan_one_of(scan, " \t") || dc_scan_text(scan, "\xC2\xA0") ||
           dc_scan_text(scan, "\xE2\x80\xAF"))
        continue;
}

/* Returns the number of digits, which is at most `limit`; that must not pass 9. */
static inline int dc_scan_digits(struct dc_scan *scan, int limit, int *value)
{
    int count = 0;
    for (*value = 0; count < limit && dc_scan_at_digit(scan); count++)
        *value = *value * 10 + (*scan->at++ - '0');
    return count;
}

/* Takes consecutive ASCII letters, in lower case and cut to fit. Returns whether there were any. */
static inline bool dc_scan_word(struct dc_scan *scan, char word[DC_SCAN_WORD_BYTES])
{
    size_t length = 0;
    for (; !dc_scan_done(scan) && length + 1 < DC_SCAN_WORD_BYTES; scan->at++) {
        int letter = (unsigned char)*scan->at | 0x20;
        if (letter < 'a' || letter > 'z')
            break;
        word[length++] = (char)letter;
    }
    word[length] = '\0';
    return length > 0;
}

/* Takes a whole word in any case, if it is one of `words`, which are separated by blanks. */
static inline bool dc_scan_word_among(struct dc_scan *scan, const char *words)
{
    struct dc_scan after = *scan;
    char word[DC_SCAN_WORD_BYTES];
    if (!dc_scan_word(&after, word))
        return false;
    size_t length = strlen(word);
    for (const char *at = strstr(words, word); at; at = strstr(at + 1, word))
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0')) {
            *scan = after;
            return true;
        }
    return false;
}

/* Takes 6:00, 06:00:00.5, 060000 or 6 PM, with its zone if one follows, as that time on
 * 1970-01-01. */
bool dc_scan_clock(struct dc_scan *scan, struct dc_date *clock);

/* Takes Z, UTC, CET, +01:00, GMT-3 and the like, as seconds east of Greenwich. */
bool dc_scan_zone(struct dc_scan *scan, int *offset_s);

#endif
