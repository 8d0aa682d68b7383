#include "cli/help/manual.h"

#include "cli/help/help.h"
#include "config.h"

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

static void print_option(const struct option_row *option, enum command_id command)
{
    char text[OPTION_TEXT_BYTES];
    const char *value = option_value_name(option, command, text);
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
    for (struct option_cursor cursor = {.commands = command->id}; option_next(&cursor);) {
        if (cursor.first_under_heading)
            (void)printf(".SS \"%s\"\n", cursor.heading);
        print_option(&cursor.option, command->id);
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

void print_manual(void)
{
    (void)puts(".TH DRIFTCOVER 1 \"\" \"" PACKAGE_STRING "\" \"User Commands\"\n.nh\n.ad l");
    (void)printf(".SH NAME\ndriftcover \\- %s\n.SH SYNOPSIS\n.nf\n", program_summary);
    for (size_t i = 0; command_list[i]; i++)
        print_usage(command_list[i]);
    (void)puts(".fi\n.SH DESCRIPTION");
    print_paragraphs(program_description);
    for (size_t i = 0; command_list[i]; i++)
        print_command(command_list[i]);
    print_terms("ENVIRONMENT", environment_terms);
    print_terms("EXIT STATUS", exit_status_terms);
    (void)puts(".SH \"SEE ALSO\"\n"
               "The pages under docs/ in the source describe the inputs, the layers and the "
               "method.\n.PP\n"
               "J. Conradi and A. Driemel, arXiv:2308.14865.");
}
