#include "cli/help/completion.h"

#include "cli/commands/command.h"

#include <string.h>

/* The script needs nothing but bash, which splits --name=value into three words. */
static const char script_start[] = "# Completion for driftcover. Made from its table of options.\n"
                                   "# shellcheck shell=bash\n"
                                   "_driftcover() {\n"
                                   "    local word=${COMP_WORDS[COMP_CWORD]}\n"
                                   "    local option=${COMP_WORDS[COMP_CWORD - 1]}\n"
                                   "    local offer=(-f)\n"
                                   "    if [[ $word == = ]]; then\n"
                                   "        word=\n"
                                   "    elif [[ $option == = ]]; then\n"
                                   "        option=${COMP_WORDS[COMP_CWORD - 2]}\n"
                                   "    fi\n"
                                   "    case $COMP_CWORD:${COMP_WORDS[1]}:$option:$word in\n";

static const char script_end[] =
    "    esac\n"
    "    if [[ ${offer[0]} != -W ]]; then\n"
    "        compopt -o filenames 2>/dev/null\n"
    "    fi\n"
    "    mapfile -t COMPREPLY < <(compgen \"${offer[@]}\" -- \"$word\")\n"
    "}\n"
    "complete -F _driftcover driftcover\n";

static void print_value_case(const struct command *command, const struct option_row *option)
{
    char text[OPTION_TEXT_BYTES];
    const char *value = option_value_name(option, command->id, text);
    (void)printf("    *:%s:--%s:*", command->name, option->name);
    if (option->letter)
        (void)printf(" | *:%s:-%c:*", command->name, option->letter);
    if (option->kind == VALUE_FILE || option->kind == VALUE_FOLDER) {
        (void)printf(") offer=(-%c) ;;\n", option->kind == VALUE_FILE ? 'f' : 'd');
        return;
    }
    (void)fputs(") offer=(-W '", stdout);
    for (const char *next = strchr(value, '|') ? value : ""; *next; next++)
        (void)putchar(*next == '|' ? ' ' : *next);
    (void)puts("') ;;");
}

static void print_cases(const struct command *command)
{
    for (struct option_cursor cursor = {.commands = command->id}; option_next(&cursor);)
        if (cursor.option.kind != VALUE_NONE)
            print_value_case(command, &cursor.option);
    (void)printf("    *:%s:*:-*) offer=(-W '", command->name);
    for (struct option_cursor cursor = {.commands = command->id}; option_next(&cursor);)
        (void)printf(" --%s", cursor.option.name);
    (void)puts("') ;;");
}

void print_completion(void)
{
    (void)fputs(script_start, stdout);
    (void)fputs("    1:* | 2:help:*) offer=(-W '--help --version", stdout);
    for (size_t i = 0; command_list[i]; i++)
        (void)printf(" %s", command_list[i]->name);
    (void)puts("') ;;");
    for (size_t i = 0; command_list[i]; i++)
        print_cases(command_list[i]);
    (void)fputs(script_end, stdout);
}
