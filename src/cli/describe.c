/* A program that the build runs. It writes the man page or bash's completion script from the same
 * tables as --help, so that the three cannot disagree. */
#include "cli/help.h"
#include "config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A newline in the text becomes `line_break`. */
static void print_roff(const char *text, const char *line_break)
{
    /* A full stop or an apostrophe would start a request if it came first on a line. */
    (void)fputs("\\&", stdout);
    for (; *text; text++) {
        if (*text == '\n')
            (void)printf("%s\\&", line_break);
        else if (*text == '-')
            (void)fputs("\\-", stdout);
        else if (*text == '\\')
            (void)fputs("\\e", stdout);
        else
            (void)putchar(*text);
    }
}

static void print_paragraphs(const char *text)
{
    print_roff(text, "\n.PP\n");
    (void)putchar('\n');
}

static void print_in_font(char font, const char *prefix, const char *text)
{
    (void)printf("\\f%c%s", font, prefix);
    print_roff(text, "");
    (void)fputs("\\fR", stdout);
}

static void print_usage(const struct command *command)
{
    print_in_font('B', "driftcover ", command->name);
    (void)putchar(' ');
    print_roff(command->usage, "");
    (void)puts(" [OPTION]...");
}

static void print_option(const struct dc_option *option, enum dc_command command)
{
    char text[DC_OPTION_TEXT_BYTES];
    const char *value = dc_option_value_name(option, command, text);
    (void)puts(".TP");
    if (option->letter)
        (void)printf("\\fB\\-%c\\fR, ", option->letter);
    print_in_font('B', "\\-\\-", option->name);
    if (value)
        print_in_font('I', " ", value);
    (void)putchar('\n');
    print_paragraphs(option->help);
}

static void print_command(const struct command *command)
{
    (void)printf(".SH \"driftcover %s\"\n", command->name);
    print_usage(command);
    (void)puts(".PP");
    print_paragraphs(command->description);
    for (struct dc_option_cursor cursor = {.commands = command->id}; dc_option_next(&cursor);) {
        if (cursor.is_first_under_heading)
            (void)printf(".SS \"%s\"\n", cursor.heading);
        print_option(cursor.option, command->id);
    }
    (void)puts(".SS Examples");
    for (const struct example *example = command->examples; example->line; example++) {
        if (example != command->examples)
            (void)puts(".PP");
        print_paragraphs(example->purpose);
        (void)puts(".RS 2\n.nf");
        print_roff(example->line, "\n");
        (void)puts("\n.fi\n.RE");
    }
}

static void print_terms(const char *heading, const struct term *terms)
{
    (void)printf(".SH \"%s\"\n", heading);
    for (; terms->name; terms++) {
        (void)printf(".TP\n.B %s\n", terms->name);
        print_paragraphs(terms->meaning);
    }
}

static void print_manual(void)
{
    (void)puts(".TH DRIFTCOVER 1 \"\" \"" PACKAGE_STRING "\" \"User Commands\"\n.nh\n.ad l");
    (void)printf(".SH NAME\ndriftcover \\- %s\n.SH SYNOPSIS\n.nf\n", program_summary);
    for (size_t i = 0; commands[i].name; i++)
        print_usage(&commands[i]);
    (void)puts(".fi\n.SH DESCRIPTION");
    print_paragraphs(program_description);
    for (size_t i = 0; commands[i].name; i++)
        print_command(&commands[i]);
    print_terms("ENVIRONMENT", environment_terms);
    print_terms("EXIT STATUS", exit_status_terms);
    (void)puts(".SH \"SEE ALSO\"\n"
               "In the source, docs/tutorial.md leads from a download to a map. The other pages of "
               "docs/ describe the inputs, the layers and the method.\n.PP\n"
               "J. Conradi and A. Driemel, arXiv:2308.14865.");
}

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

static void print_value_case(const struct command *command, const struct dc_option *option)
{
    char text[DC_OPTION_TEXT_BYTES];
    const char *value = dc_option_value_name(option, command->id, text);
    (void)printf("    *:%s:--%s:*", command->name, option->name);
    if (option->letter)
        (void)printf(" | *:%s:-%c:*", command->name, option->letter);
    if (option->kind == DC_VALUE_FILE || option->kind == DC_VALUE_FILES ||
        option->kind == DC_VALUE_FOLDER) {
        (void)printf(") offer=(-%c) ;;\n", option->kind == DC_VALUE_FOLDER ? 'd' : 'f');
        return;
    }
    (void)fputs(") offer=(-W '", stdout);
    for (const char *next = strchr(value, '|') ? value : ""; *next; next++)
        (void)putchar(*next == '|' ? ' ' : *next);
    (void)puts("') ;;");
}

static void print_cases(const struct command *command)
{
    for (struct dc_option_cursor cursor = {.commands = command->id}; dc_option_next(&cursor);)
        if (!dc_option_is_flag(cursor.option))
            print_value_case(command, cursor.option);
    (void)printf("    *:%s:*:-*) offer=(-W '", command->name);
    for (struct dc_option_cursor cursor = {.commands = command->id}; dc_option_next(&cursor);)
        (void)printf(" --%s", cursor.option->name);
    (void)puts("') ;;");
}

static void print_completion(void)
{
    (void)fputs(script_start, stdout);
    (void)fputs("    1:* | 2:help:*) offer=(-W '--help --version", stdout);
    for (size_t i = 0; commands[i].name; i++)
        (void)printf(" %s", commands[i].name);
    (void)puts("') ;;");
    for (size_t i = 0; commands[i].name; i++)
        print_cases(&commands[i]);
    (void)fputs(script_end, stdout);
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "manual") == 0) {
        print_manual();
    } else if (argc == 2 && strcmp(argv[1], "completion") == 0) {
        print_completion();
    } else {
        (void)fputs("Usage: describe manual|completion\n", stderr);
        return EXIT_FAILURE;
    }
    return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
