#include "cli/options/values.h"

#include "base/decimal.h"
#include "cli/options/spelling.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define REFUSE(error, option, text, format, ...)                                                   \
    DC_FAIL((error), DC_ERROR_USAGE, "--%s '%.200s': " format, (option)->name, (text), __VA_ARGS__)

static enum dc_status read_whole(const struct option_row *option, struct value *value,
                                 struct dc_error *error)
{
    uint64_t least = 0;
    uint64_t most = UINT64_MAX;
    if (option->kind == VALUE_COUNT) {
        least = 1;
        most = option->most ? option->most : INT32_MAX;
    }
    bool all_digits = value->text[strspn(value->text, "0123456789")] == '\0';
    errno = 0;
    value->whole = strtoull(value->text, NULL, 10);
    if (!all_digits || errno != 0 || value->whole < least || value->whole > most)
        return REFUSE(error, option, value->text,
                      "give a whole number from %" PRIu64 " to %" PRIu64 ", in digits alone", least,
                      most);
    return DC_OK;
}

static const char *number_wanted(enum value_kind kind, enum command_id command)
{
    if (kind == VALUE_SHARE)
        return "a share above 0 and at most 1, such as 0.9 for 90 %";
    if (kind == VALUE_AMOUNT)
        return "a number above 0, such as 30 or 0.5";
    if (command == CURVES)
        return kind == VALUE_DISTANCE ? "a distance above 0, such as 2.5"
                                      : "a distance of 0 or more, such as 2.5";
    return kind == VALUE_DISTANCE ? "km above 0 with no unit, such as 300 or 0.5"
                                  : "0 or more km with no unit, such as 300 or 0.5";
}

static enum dc_status read_number(const struct option_row *option, enum command_id command,
                                  struct value *value, struct dc_error *error)
{
    const char *wanted = number_wanted(option->kind, command);
    if (!dc_number_parse(value->text, strlen(value->text), '.', &value->number))
        return REFUSE(error, option, value->text, "not a number. Give %s", wanted);
    bool too_small =
        option->kind == VALUE_DISTANCE_OR_ZERO ? value->number < 0 : value->number <= 0;
    if (too_small || (option->kind == VALUE_SHARE && value->number > 1))
        return REFUSE(error, option, value->text, "out of range. Give %s", wanted);
    return DC_OK;
}

static enum dc_status read_choice(const struct option_row *option, enum command_id command,
                                  struct value *value, struct dc_error *error)
{
    struct guess guess = {.word = value->text, .length = strlen(value->text)};
    for (value->whole = 0; option->choices[value->whole]; value->whole++) {
        if (strcmp(option->choices[value->whole], value->text) == 0)
            return DC_OK;
        guess_offer(&guess, option->choices[value->whole]);
    }
    char text[OPTION_TEXT_BYTES];
    const char *choices = option_value_name(option, command, text);
    if (guess.best)
        return REFUSE(error, option, value->text, "not one of %s. Did you mean %s?", choices,
                      guess.best);
    return REFUSE(error, option, value->text, "give one of %s", choices);
}

enum dc_status value_read(const struct option_row *option, enum command_id command,
                          const char *text, struct value *value, struct dc_error *error)
{
    *value = (struct value){.given = true, .text = text};
    switch (option->kind) {
    case VALUE_CHOICE:
        return read_choice(option, command, value, error);
    case VALUE_COUNT:
    case VALUE_SEED:
        return read_whole(option, value, error);
    case VALUE_AMOUNT:
    case VALUE_DISTANCE:
    case VALUE_DISTANCE_OR_ZERO:
    case VALUE_SHARE:
        return read_number(option, command, value, error);
    default:
        return DC_OK;
    }
}
