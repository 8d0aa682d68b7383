#include "cli/commands/arguments.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "cli/commands/command.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

/* No option, choice or command has a longer name. */
enum {
    LONGEST_WORD = 32
};

/* The search for what a misspelt word was meant to be. Set the word, which needs no final NUL, and
 * zero the rest. Then offer it every right spelling. */
struct guess {
    const char *word;
    size_t length;
    const char *best; /* NULL while none is close */
    size_t best_cost;
};

/* Counts the letters to add, drop or change, and the neighbours to swap, to turn the word into the
 * spelling (Damerau 1964; optimal string alignment). */
static size_t edit_distance(const char *word, size_t length, const char *spelling)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    size_t other_length = strnlen(spelling, LONGEST_WORD);
    for (size_t i = 0; i <= length; i++) {
        for (size_t j = 0; j <= other_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differs = tolower((unsigned char)word[i - 1]) != spelling[j - 1];
            size_t least = DC_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            least = DC_MIN(least, cost[i - 1][j - 1] + differs);
            if (i > 1 && j > 1 && word[i - 1] == spelling[j - 2] && word[i - 2] == spelling[j - 1])
                least = DC_MIN(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = least;
        }
    }
    return cost[length][other_length];
}

static bool is_part_of(const char *word, size_t length, const char *spelling)
{
    for (; *spelling; spelling++)
        if (strncmp(spelling, word, length) == 0)
            return true;
    return false;
}

/* Keeps `spelling` as the best guess if it is close to the word, and closer than those before. */
static void guess_offer(struct guess *guess, const char *spelling)
{
    if (guess->length < 2 || guess->length > LONGEST_WORD)
        return;
    /* A slip of the finger costs 2. A part of a name, as "span" is of "min-span", costs 3: it is a
     * worse guess than one slip, and a better one than two. More than about one slip in four
     * letters makes another word. */
    size_t edits = edit_distance(guess->word, guess->length, spelling);
    size_t cost = 2 * edits;
    if (edits > 1 && guess->length >= 3 && is_part_of(guess->word, guess->length, spelling))
        cost = 3;
    else if (edits > (guess->length + 2) / 4)
        return;
    if (!guess->best || cost < guess->best_cost) {
        guess->best = spelling;
        guess->best_cost = cost;
    }
}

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

/* `text` is borrowed, and is NULL for a flag. */
static enum dc_status read_value(const struct option_row *option, enum command_id command,
                                 const char *text, struct value *value, struct dc_error *error)
{
    *value = (struct value){.given = true, .text = text};
    if (!text)
        return DC_OK;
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

/* A word that starts with a dash, taken apart. */
struct option_word {
    const char *word;
    const char *name; /* a letter or a long name; not ended by NUL */
    size_t length;
    bool is_letter;
    const char *value; /* what is attached, or NULL */
};

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0';
}

static struct option_word split_long(const char *word, const char *name)
{
    size_t length = strcspn(name, "=");
    return (struct option_word){word, name, length, false, name[length] ? name + length + 1 : NULL};
}

static struct option_word split(const char *word)
{
    if (word[1] == '-')
        return split_long(word, word + 2);
    return (struct option_word){word, word + 1, 1, true, word[2] ? word + 2 : NULL};
}

static bool find_option(struct option_word word, unsigned commands, struct option_row *option)
{
    for (struct option_cursor cursor = {.commands = commands}; option_next(&cursor);) {
        *option = cursor.option;
        if (word.is_letter ? option->letter == word.name[0]
                           : strlen(option->name) == word.length &&
                                 strncmp(option->name, word.name, word.length) == 0)
            return true;
    }
    return false;
}

static enum dc_status refuse_option(const struct command *command, struct option_word word,
                                    struct dc_error *error)
{
    if (word.is_letter && word.value)
        word = split_long(word.word, word.name);
    int shown = (int)DC_MIN((size_t)(word.name - word.word) + word.length, 200);
    struct option_row option;
    if (!find_option(word, command->id, &option) && find_option(word, EVERY_COMMAND, &option))
        return DC_FAIL(error, DC_ERROR_USAGE, "%.*s is an option of %s, not of %s. Leave it out",
                       shown, word.word, command_first_of(option.commands)->name, command->name);
    struct guess guess = {.word = word.name, .length = word.length};
    for (struct option_cursor cursor = {.commands = command->id}; option_next(&cursor);)
        guess_offer(&guess, cursor.option.name);
    if (guess.best)
        return DC_FAIL(error, DC_ERROR_USAGE, "unknown option %.*s. Did you mean --%s?", shown,
                       word.word, guess.best);
    return DC_FAIL(error, DC_ERROR_USAGE, "unknown option %.*s", shown, word.word);
}

static enum dc_status add_word(struct word_list *list, const char *word)
{
    DC_TRY(DC_RESERVE(list->words, list->capacity, list->count + 1));
    list->words[list->count++] = word;
    return DC_OK;
}

/* Whether the next word is an option rather than a value: -o --overwrite, but not --bbox -80,... */
static bool names_an_option(const char *text)
{
    struct option_row option;
    if (!is_option(text))
        return false;
    struct option_word word = split(text);
    return !(word.is_letter && word.value) && find_option(word, EVERY_COMMAND, &option);
}

/* Reads the option at words[*next] and its value, and steps past them. */
static enum dc_status read_option(struct arguments *arguments, size_t *next, struct dc_error *error)
{
    const struct command *command = arguments->command;
    struct option_word word = split(arguments->words[(*next)++]);
    struct option_row option;
    /* -overwrite is a slip, and not an output named "verwrite". */
    bool lacks_a_dash = word.is_letter && word.value &&
                        find_option(split_long(word.word, word.name), command->id, &option);
    if (lacks_a_dash || !find_option(word, command->id, &option))
        return refuse_option(command, word, error);

    const char *text = word.value;
    if (option.kind == VALUE_NONE && text)
        return DC_FAIL(error, DC_ERROR_USAGE, "--%s takes no value. Give it alone", option.name);
    if (option.kind != VALUE_NONE) {
        if (!text && *next < arguments->word_count && !names_an_option(arguments->words[*next]))
            text = arguments->words[(*next)++];
        char name[OPTION_TEXT_BYTES];
        if (!text || !*text)
            return DC_FAIL(error, DC_ERROR_USAGE, "--%s has no value. Give it as --%s %s",
                           option.name, option.name, option_value_name(&option, command->id, name));
    }
    if (option.id == OPTION_INPUT)
        return dc_input_options_set(&arguments->input, option.name, text, error);
    if (option.id == OPTION_LABELS)
        DC_TRY(add_word(&arguments->labels, text));
    return read_value(&option, command->id, text, &arguments->values[option.id], error);
}

/* --help and --version are answered whatever else is on the line, and heed only --json. */
static bool asks_for_information(struct arguments *arguments)
{
    for (size_t i = 1; i < arguments->word_count && strcmp(arguments->words[i], "--") != 0; i++) {
        struct option_row option;
        const char *word = arguments->words[i];
        if (names_an_option(word) && find_option(split(word), EVERY_COMMAND, &option) &&
            (option.id == OPTION_HELP || option.id == OPTION_VERSION || option.id == OPTION_JSON))
            arguments->values[option.id].given = true;
    }
    return arguments->values[OPTION_HELP].given || arguments->values[OPTION_VERSION].given;
}

static enum dc_status refuse_command(const char *word, struct dc_error *error)
{
    struct guess guess = {.word = word, .length = strlen(word)};
    for (size_t i = 0; command_list[i]; i++)
        guess_offer(&guess, command_list[i]->name);
    if (is_option(word))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "%.200s comes before any command. Put the command first, as in "
                       "'driftcover cluster INPUT -o OUTPUT'",
                       word);
    if (guess.best)
        return DC_FAIL(error, DC_ERROR_USAGE, "unknown command '%.200s'. Did you mean %s?", word,
                       guess.best);
    return DC_FAIL(error, DC_ERROR_USAGE,
                   "unknown command '%.200s'. Start with one, as in "
                   "'driftcover cluster INPUT -o OUTPUT'",
                   word);
}

static enum dc_status check_whole_line(const struct arguments *arguments, struct dc_error *error)
{
    const struct command *command = arguments->command;
    const struct word_list *operands = &arguments->operands;
    if (command->least_operands == 0 && operands->count > 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "%s takes no input, but got '%.200s'. Use: %s %s",
                       command->name, operands->words[0], command->name, command->usage);
    if (operands->count < command->least_operands)
        return DC_FAIL(error, DC_ERROR_USAGE, "no input is named. Use: %s %s", command->name,
                       command->usage);
    for (struct option_cursor cursor = {.commands = command->id}; option_next(&cursor);)
        if (cursor.option.id == OPTION_OUTPUT && !arguments->values[OPTION_OUTPUT].given)
            return DC_FAIL(error, DC_ERROR_USAGE, "no output is named. Add -o %s",
                           cursor.option.value_name);
    const char *output = arguments->values[OPTION_OUTPUT].text;
    if (output && strcmp(output, "-") == 0)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--output '-': the result cannot go to standard output. Name a file");
    DC_TRY(
        dc_journey_rule_check(&arguments->input.journeys, arguments->input.weight != NULL, error));
    return dc_input_options_check(&arguments->input, error);
}

enum dc_status arguments_read(const char *const *words, size_t word_count,
                              struct arguments *arguments, struct dc_error *error)
{
    *arguments = (struct arguments){.words = words, .word_count = word_count};
    if (word_count < 2)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "no command is given. Start with one, as in "
                       "'driftcover cluster INPUT -o OUTPUT'");
    if (strcmp(words[1], "help") == 0) {
        arguments->values[OPTION_HELP].given = true;
        arguments->command = word_count > 2 ? command_named(words[2]) : NULL;
        return DC_OK;
    }
    arguments->command = command_named(words[1]);
    if (asks_for_information(arguments))
        return DC_OK;
    if (!arguments->command)
        return refuse_command(words[1], error);

    arguments->input.journeys.connects = arguments->command->id == CONNECT;
    bool options_ended = false;
    for (size_t next = 2; next < word_count;) {
        if (options_ended || !is_option(words[next])) {
            DC_TRY(add_word(&arguments->operands, words[next++]));
        } else if (strcmp(words[next], "--") == 0) {
            options_ended = true;
            next++;
        } else {
            DC_TRY(read_option(arguments, &next, error));
        }
    }
    return check_whole_line(arguments, error);
}

static char *append_quoted(char *end, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789%+,-./:=@_";
    if (*word && word[strspn(word, plain)] == '\0')
        return stpcpy(end, word);
    *end++ = '\'';
    for (; *word; word++) {
        if (*word == '\'')
            end = stpcpy(end, "'\\'");
        *end++ = *word;
    }
    return stpcpy(end, "'");
}

char *arguments_quote(const struct arguments *arguments)
{
    static const char program[] = "driftcover";
    size_t size = sizeof program;
    for (size_t i = 1; i < arguments->word_count; i++)
        size += strlen(" ''") + strlen(arguments->words[i]) * strlen("'\\''");
    char *line = dc_alloc(size, 1);
    if (!line)
        return NULL;
    char *end = stpcpy(line, program);
    for (size_t i = 1; i < arguments->word_count; i++)
        end = append_quoted(stpcpy(end, " "), arguments->words[i]);
    return line;
}

void arguments_free(struct arguments *arguments)
{
    free(arguments->operands.words);
    free(arguments->labels.words);
    dc_input_options_free(&arguments->input);
}
