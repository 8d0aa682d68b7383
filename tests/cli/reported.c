#include "tests/cli/reported.h"

#include "base/utf8.h"
#include "tests/cli/shell.h"

#include <stdio.h>
#include <stdlib.h>

#define DIGITS "0123456789"
#define EXPECT(condition, at)                                                                      \
    ck_assert_msg((condition), "%.600s: bad JSON at: %.200s", last.line, (at))

struct search {
    const char *wanted;
    char found[4096];
};

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " \n");
}

static const char *skip_string(const char *at)
{
    EXPECT(*at == '"', at);
    for (at++; *at != '"';) {
        uint32_t code;
        size_t size = dc_utf8_decode(at, SIZE_MAX, &code);
        if (code == '\\' && at[1] == 'u')
            size = strspn(at + 2, DIGITS "abcdefABCDEF") >= 4 ? 6 : 0;
        else if (code == '\\')
            size = strspn(at + 1, "\"\\/bfnrt") > 0 ? 2 : 0;
        if (size == 0 || code < ' ')
            break;
        at += size;
    }
    EXPECT(*at == '"', at);
    return at + 1;
}

static const char *skip_digits(const char *at)
{
    EXPECT(strspn(at, DIGITS) > 0, at);
    return at + strspn(at, DIGITS);
}

static const char *skip_number(const char *at)
{
    at += *at == '-';
    at = *at == '0' ? at + 1 : skip_digits(at);
    if (*at == '.')
        at = skip_digits(at + 1);
    if (*at == 'e')
        at = skip_digits(at + 1 + (at[1] == '+' || at[1] == '-'));
    return at;
}

static const char *skip_simple_value(const char *at)
{
    if (strncmp(at, "false", 5) == 0)
        return at + 5;
    if (strncmp(at, "null", 4) == 0 || strncmp(at, "true", 4) == 0)
        return at + 4;
    return *at == '"' ? skip_string(at) : skip_number(at);
}

/* NOLINTNEXTLINE(misc-no-recursion): as the grammar is */
static const char *read_value(const char *at, const char *path, struct search *search)
{
    if (*at != '{' && *at != '[') {
        const char *end = skip_simple_value(at);
        if (*path && strcmp(path + 1, search->wanted) == 0)
            (void)snprintf(search->found, sizeof search->found, "%.*s", (int)(end - at), at);
        return end;
    }
    char closing = *at == '{' ? '}' : ']';
    at = skip_blanks(at + 1);
    for (int index = 0; *at != closing; index++) {
        char inner[256];
        EXPECT(index == 0 || *at == ',', at);
        at = skip_blanks(at + (index > 0));
        (void)snprintf(inner, sizeof inner, "%.200s.%d", path, index);
        if (closing == '}') {
            const char *end = skip_string(at);
            (void)snprintf(inner, sizeof inner, "%.200s.%.*s", path, (int)(end - at - 2), at + 1);
            EXPECT(*end == ':', end);
            at = skip_blanks(end + 1);
        }
        at = skip_blanks(read_value(at, inner, search));
    }
    return at + 1;
}

const char *reported(const char *path)
{
    static struct search search;
    search = (struct search){.wanted = path};
    const char *end = skip_blanks(read_value(last.out, "", &search));
    EXPECT(*end == '\0', end);
    return search.found;
}

double reported_number(const char *path)
{
    char *end;
    const char *text = reported(path);
    double number = strtod(text, &end);
    ck_assert_msg(end != text, "%.600s: no number at %s", last.line, path);
    return number;
}

long reported_count(const char *path)
{
    return (long)reported_number(path);
}
