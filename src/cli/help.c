#include "config.h"

#include "cli/help.h"

#include "cli/print.h"
#include "jobs/run_table.h"
#include "ranks/launch.h"

#include <string.h>

/* A line fits a terminal of 80 columns. The others are where the text beside a name starts. */
enum {
    LINE_COLUMNS = 79,
    OPTION_COLUMNS = 26,
    COMMAND_COLUMNS = 12,
    VARIABLE_COLUMNS = 25,
    STATUS_COLUMNS = 5
};

const char program_summary[] = "map the currents and the routes that ocean drifters share";

const char program_description[] =
    "driftcover reads the tracks of ocean drifters or model particles. It draws the currents that "
    "they give evidence of, tells where water goes and how soon, and compares seasons or models. "
    "It can also find a few center curves such that every stretch of every track is within a "
    "stated Frechet distance of one. It writes layers for QGIS.\n"
    "It reads " INPUT_FORMATS ".";

const struct term environment_terms[] = {
    {"OMP_NUM_THREADS", "the number of threads, unless --threads is given"},
    {"SLURM_CPUS_PER_TASK", "the most threads to use when neither of those is set"},
    {"TMPDIR", "the folder for temporary files, unless --tmpdir is given"},
    {"DRIFTCOVER_KERNEL", "plain, avx2 or avx512: the vector instructions to use (default: the "
                          "widest that the processor has); the result is the same"},
    {"HDF5_USE_FILE_LOCKING",
     "FALSE unless you set it, so that NetCDF works on file systems without locks"},
    {NULL, NULL},
};

const struct term exit_status_terms[] = {
    {"0", "done"},
    {"1", "failed or interrupted; an earlier output is left whole"},
    {"2", "wrong usage"},
    {NULL, NULL},
};

/* The cursor must be at column `indent`, where each further line starts too. A newline in the text
 * starts a paragraph. */
static void print_wrapped(const char *text, int indent)
{
    for (int column = indent; *text;) {
        int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > LINE_COLUMNS)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text == '\n')
            column = printf("\n\n%*s", indent, "") - 2;
        text += *text != '\0';
    }
    (void)putchar('\n');
}

static void print_term(struct term term, int indent)
{
    int column = printf("  %s", term.name);
    if (column + 2 > indent)
        column = printf("\n") - 1;
    (void)printf("%*s", indent - column, "");
    print_wrapped(term.meaning, indent);
}

static void print_terms(const char *heading, const struct term *terms, int indent)
{
    (void)printf("\n%s:\n", heading);
    for (; terms->name; terms++)
        print_term(*terms, indent);
}

static void print_option(const struct dc_option *option, enum dc_command command)
{
    char text[DC_OPTION_TEXT_BYTES];
    char name[2 * DC_OPTION_TEXT_BYTES];
    const char *value = dc_option_value_name(option, command, text);
    const char letter[] = {'-', option->letter, ',', ' ', '\0'};
    (void)snprintf(name, sizeof name, "%s--%s%s%s", option->letter ? letter : "", option->name,
                   value ? " " : "", value ? value : "");
    print_term((struct term){name, option->help}, OPTION_COLUMNS);
}

static void print_example(const struct example *example)
{
    (void)printf("  # %s\n  ", example->purpose);
    for (const char *next = example->line; *next; next++)
        (void)printf("%c%s", *next, *next == '\n' ? "  " : "");
    (void)putchar('\n');
}

static void print_command_help(const struct command *command)
{
    (void)printf("Usage: driftcover %s %s [OPTION]...\n\n", command->name, command->usage);
    print_wrapped(command->description, 0);
    for (struct dc_option_cursor cursor = {.commands = command->id}; dc_option_next(&cursor);) {
        if (cursor.is_first_under_heading)
            (void)printf("\n%s:\n", cursor.heading);
        print_option(cursor.option, command->id);
    }
    (void)puts("\nExamples:");
    for (const struct example *example = command->examples; example->line; example++)
        print_example(example);
}

static void print_overview(void)
{
    (void)puts("Usage: driftcover COMMAND [ARGUMENT]...\n"
               "       driftcover COMMAND --help\n"
               "       driftcover --version\n");
    print_wrapped(program_description, 0);
    (void)puts("\nCommands:");
    for (size_t i = 0; commands[i].name; i++)
        print_term((struct term){commands[i].name, commands[i].summary}, COMMAND_COLUMNS);
    (void)puts("\nExamples:");
    print_example(command_named("simulate")->examples);
    print_example(command_named("info")->examples);
    print_example(command_named("cluster")->examples);
    print_terms("Environment", environment_terms, VARIABLE_COLUMNS);
    print_terms("Exit status", exit_status_terms, STATUS_COLUMNS);
}

void print_help(const struct command *command)
{
    if (command)
        print_command_help(command);
    else
        print_overview();
}

static const char *kind_name(enum dc_value_kind kind)
{
    switch (kind) {
    case DC_VALUE_FLAG:
    case DC_RECORDED_FLAG:
        return "flag";
    case DC_VALUE_FILE:
    case DC_VALUE_FILES:
        return "file";
    case DC_VALUE_FOLDER:
        return "folder";
    case DC_VALUE_COUNT:
        return "count";
    case DC_VALUE_AMOUNT:
    case DC_VALUE_DISTANCE:
    case DC_VALUE_DISTANCE_OR_ZERO:
    case DC_VALUE_SHARE:
        return "number";
    default:
        return "text";
    }
}

void print_options_json(const struct command *command)
{
    struct json json = {.file = stdout};
    json_open(&json, NULL, '[');
    for (struct dc_option_cursor cursor = {.commands = command->id}; dc_option_next(&cursor);) {
        char text[DC_OPTION_TEXT_BYTES];
        const char *value = dc_option_value_name(cursor.option, command->id, text);
        json_open(&json, NULL, '{');
        json_text(&json, "name", cursor.option->name);
        json_text(&json, "kind", kind_name(cursor.option->kind));
        json_text(&json, "value", value ? value : "");
        json_text(&json, "heading", cursor.heading);
        json_text(&json, "help", cursor.option->help);
        json_close(&json, '}');
    }
    json_close(&json, ']');
}

void print_version(void)
{
    struct dc_library libraries[DC_LIBRARY_COUNT];
    dc_library_versions(libraries);
    (void)puts(PACKAGE_STRING);
    for (size_t i = 0; i < DC_LIBRARY_COUNT; i++)
        (void)printf("%s %s\n", libraries[i].name, libraries[i].version);
#ifdef _OPENMP
    (void)printf("OpenMP %d\n", _OPENMP);
#else
    (void)puts("built without OpenMP");
#endif
    char text[256];
    const char *mpi = dc_comm_library(text, sizeof text);
    (void)puts(mpi ? mpi : "built without MPI");
}
