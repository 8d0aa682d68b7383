/* Reads a command line, and says what a misspelt word was probably meant to be. */
#include "cli/command.h"

#include "base/decimal.h"
#include "base/memory.h"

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

static enum dc_status add_word(struct dc_word_list *list, const char *word)
{
    DC_TRY(DC_RESERVE(list->words, list->capacity, list->count + 1));
    list->words[list->count++] = word;
    return DC_OK;
}

static enum dc_status read_whole(const struct dc_option *option, const char *text, void *field,
                                 struct dc_error *error)
{
    bool is_count = option->kind == DC_VALUE_COUNT;
    uint64_t least = is_count, most = !is_count      ? UINT64_MAX
                                      : option->most ? option->most
                                                     : INT32_MAX;
    errno = 0;
    uint64_t whole = strtoull(text, NULL, 10);
    if (text[strspn(text, "0123456789")] || errno != 0 || whole < least || whole > most)
        return REFUSE(error, option, text,
                      "give a whole number from %" PRIu64 " to %" PRIu64 ", in digits alone", least,
                      most);
    if (is_count)
        *(size_t *)field = (size_t)whole;
    else
        *(uint64_t *)field = whole;
    return DC_OK;
}

static const char *number_wanted(enum dc_value_kind kind, enum dc_command command)
{
    if (kind == DC_VALUE_SHARE)
        return "a share above 0 and at most 1, such as 0.9 for 90 %";
    if (kind == DC_VALUE_AMOUNT)
        return "a number above 0, such as 30 or 0.5";
    if (command == DC_CURVES)
        return kind == DC_VALUE_DISTANCE ? "a distance above 0, such as 2.5"
                                         : "a distance of 0 or more, such as 2.5";
    return kind == DC_VALUE_DISTANCE ? "km above 0 with no unit, such as 300 or 0.5"
                                     : "0 or more km with no unit, such as 300 or 0.5";
}

static enum dc_status read_number(const struct dc_option *option, enum dc_command command,
                                  const char *text, double *number, struct dc_error *error)
{
    const char *wanted = number_wanted(option->kind, command);
    if (!dc_number_parse(text, strlen(text), '.', number))
        return REFUSE(error, option, text, "not a number. Give %s", wanted);
    bool too_small = option->kind == DC_VALUE_DISTANCE_OR_ZERO ? *number < 0 : *number <= 0;
    if (too_small || (option->kind == DC_VALUE_SHARE && *number > 1))
        return REFUSE(error, option, text, "out of range. Give %s", wanted);
    return DC_OK;
}

static enum dc_status read_choice(const struct dc_option *option, enum dc_command command,
                                  const char *text, unsigned *choice, struct dc_error *error)
{
    struct guess guess = {.word = text, .length = strlen(text)};
    for (*choice = 0; option->choices[*choice]; ++*choice) {
        if (strcmp(option->choices[*choice], text) == 0)
            return DC_OK;
        guess_offer(&guess, option->choices[*choice]);
    }
    char name[DC_OPTION_TEXT_BYTES];
    const char *choices = dc_option_value_name(option, command, name);
    if (guess.best)
        return REFUSE(error, option, text, "not one of %s. Did you mean %s?", choices, guess.best);
    return REFUSE(error, option, text, "give one of %s", choices);
}

/* Sets the field that the option's row names. `text` is borrowed, and is empty for a flag. */
static enum dc_status read_value(const struct dc_option *option, enum dc_command command,
                                 const char *text, struct dc_request *request,
                                 struct dc_error *error)
{
    if (dc_option_is_of_input(option))
        return dc_input_options_set(&request->input, option->name, text, error);
    void *field = (char *)request + option->field;
    if (option->given)
        *(bool *)((char *)request + option->given) = true;
    switch (option->kind) {
    case DC_VALUE_FLAG:
        *(bool *)field = true;
        return DC_OK;
    case DC_VALUE_TEXT:
    case DC_VALUE_FILE:
    case DC_VALUE_FOLDER:
        *(const char **)field = text;
        return DC_OK;
    case DC_VALUE_FILES:
        return add_word(field, text);
    case DC_VALUE_CHOICE:
        return read_choice(option, command, text, field, error);
    case DC_VALUE_COUNT:
    case DC_VALUE_SEED:
        return read_whole(option, text, field, error);
    default:
        return read_number(option, command, text, field, error);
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

/* Returns NULL if none of the commands in `ids` has the option. */
static const struct dc_option *find_option(struct option_word word, unsigned ids)
{
    for (struct dc_option_cursor cursor = {.commands = ids}; dc_option_next(&cursor);) {
        const struct dc_option *option = cursor.option;
        if (word.is_letter ? option->letter == word.name[0]
                           : strlen(option->name) == word.length &&
                                 strncmp(option->name, word.name, word.length) == 0)
            return option;
    }
    return NULL;
}

static enum dc_status refuse_option(const struct command *command, struct option_word word,
                                    struct dc_error *error)
{
    if (word.is_letter && word.value)
        word = split_long(word.word, word.name);
    int shown = (int)DC_MIN((size_t)(word.name - word.word) + word.length, 200);
    const struct dc_option *option = find_option(word, DC_EVERY_COMMAND);
    if (option && !find_option(word, command->id))
        return DC_FAIL(error, DC_ERROR_USAGE, "%.*s is an option of %s, not of %s. Leave it out",
                       shown, word.word, command_first_of(option->commands)->name, command->name);
    struct guess guess = {.word = word.name, .length = word.length};
    for (struct dc_option_cursor cursor = {.commands = command->id}; dc_option_next(&cursor);)
        guess_offer(&guess, cursor.option->name);
    if (guess.best)
        return DC_FAIL(error, DC_ERROR_USAGE, "unknown option %.*s. Did you mean --%s?", shown,
                       word.word, guess.best);
    return DC_FAIL(error, DC_ERROR_USAGE, "unknown option %.*s", shown, word.word);
}

/* Returns the option that a word names, or NULL if the word can be a value. So -o lacks its value
 * in "-o --overwrite", but --bbox has one in "--bbox -80,20,-40,45". */
static const struct dc_option *option_in(const char *text)
{
    if (!is_option(text))
        return NULL;
    struct option_word word = split(text);
    return word.is_letter && word.value ? NULL : find_option(word, DC_EVERY_COMMAND);
}

/* Reads the option at words[*next] and its value, and steps past them. */
static enum dc_status read_option(struct invocation *invocation, size_t *next,
                                  struct dc_error *error)
{
    const struct command *command = invocation->command;
    struct option_word word = split(invocation->words[(*next)++]);
    const struct dc_option *option = find_option(word, command->id);
    /* -overwrite is a slip, and not an output named "verwrite". */
    bool lacks_a_dash =
        word.is_letter && word.value && find_option(split_long(word.word, word.name), command->id);
    if (!option || lacks_a_dash)
        return refuse_option(command, word, error);

    const char *text = word.value;
    if (dc_option_is_flag(option))
        return text ? DC_FAIL(error, DC_ERROR_USAGE, "--%s takes no value. Give it alone",
                              option->name)
                    : read_value(option, command->id, "", &invocation->request, error);
    if (!text && *next < invocation->word_count && !option_in(invocation->words[*next]))
        text = invocation->words[(*next)++];
    char name[DC_OPTION_TEXT_BYTES];
    if (!text || !*text)
        return DC_FAIL(error, DC_ERROR_USAGE, "--%s has no value. Give it as --%s %s", option->name,
                       option->name, dc_option_value_name(option, command->id, name));
    return read_value(option, command->id, text, &invocation->request, error);
}

/* --help and --version are answered whatever else is on the line, and heed only --json. */
static bool asks_for_information(struct invocation *invocation)
{
    struct dc_request *request = &invocation->request;
    for (size_t i = 1; i < invocation->word_count && strcmp(invocation->words[i], "--") != 0; i++) {
        const struct dc_option *option = option_in(invocation->words[i]);
        const char *name = option ? option->name : "";
        request->help |= strcmp(name, "help") == 0;
        request->version |= strcmp(name, "version") == 0;
        request->json |= strcmp(name, "json") == 0;
    }
    return request->help || request->version;
}

static enum dc_status refuse_command(const char *word, struct dc_error *error)
{
    struct guess guess = {.word = word, .length = strlen(word)};
    for (size_t i = 0; commands[i].name; i++)
        guess_offer(&guess, commands[i].name);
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

static enum dc_status check_whole_line(const struct invocation *invocation, struct dc_error *error)
{
    const struct command *command = invocation->command;
    const struct dc_word_list *operands = &invocation->operands;
    if (command->least_operands == 0 && operands->count > 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "%s takes no input, but got '%.200s'. Use: %s %s",
                       command->name, operands->words[0], command->name, command->usage);
    if (operands->count < command->least_operands)
        return DC_FAIL(error, DC_ERROR_USAGE, "no input is named. Use: %s %s", command->name,
                       command->usage);
    const struct dc_option *writes = find_option(split("--output"), command->id);
    const char *output = invocation->request.job.output.path;
    if (writes && !output)
        return DC_FAIL(error, DC_ERROR_USAGE, "no output is named. Add -o %s", writes->value_name);
    if (output && strcmp(output, "-") == 0)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--output '-': the result cannot go to standard output. Name a file");
    const struct dc_input_options *input = &invocation->request.input;
    DC_TRY(dc_journey_rule_check(&input->journeys, input->weight != NULL, error));
    return dc_input_options_check(input, error);
}

enum dc_status arguments_read(struct invocation *invocation, struct dc_error *error)
{
    const char *const *words = invocation->words;
    size_t word_count = invocation->word_count;
    invocation->request =
        (struct dc_request){.job.cover = dc_cover_defaults(), .simulation = DC_SIMULATION_DEFAULTS};
    if (word_count < 2)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "no command is given. Start with one, as in "
                       "'driftcover cluster INPUT -o OUTPUT'");
    if (strcmp(words[1], "help") == 0) {
        invocation->request.help = true;
        invocation->command = word_count > 2 ? command_named(words[2]) : NULL;
        return DC_OK;
    }
    invocation->command = command_named(words[1]);
    if (asks_for_information(invocation))
        return DC_OK;
    if (!invocation->command)
        return refuse_command(words[1], error);

    invocation->request.input.journeys.connects = invocation->command->id == DC_CONNECT;
    bool options_ended = false;
    for (size_t next = 2; next < word_count;) {
        if (options_ended || !is_option(words[next])) {
            DC_TRY(add_word(&invocation->operands, words[next++]));
        } else if (strcmp(words[next], "--") == 0) {
            options_ended = true;
            next++;
        } else {
            DC_TRY(read_option(invocation, &next, error));
        }
    }
    return check_whole_line(invocation, error);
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

char *arguments_quote(const struct invocation *invocation)
{
    static const char program[] = "driftcover";
    size_t size = sizeof program;
    for (size_t i = 1; i < invocation->word_count; i++)
        size += strlen(" ''") + strlen(invocation->words[i]) * strlen("'\\''");
    char *line = dc_alloc(size, 1);
    if (!line)
        return NULL;
    char *end = stpcpy(line, program);
    for (size_t i = 1; i < invocation->word_count; i++)
        end = append_quoted(stpcpy(end, " "), invocation->words[i]);
    return line;
}

void arguments_free(struct invocation *invocation)
{
    free(invocation->operands.words);
    free(invocation->request.labels.words);
    dc_input_options_free(&invocation->request.input);
}
