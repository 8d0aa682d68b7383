#include "base/memory.h"
#include "cli/help.h"
#include "jobs/cluster/job.h"
#include "simulate/simulate.h"
#include "tests/cli/shell.h"

#include <ctype.h>
#include <gdal.h>

BEFORE_EACH(enter_empty_folder)

enum {
    COMMAND_COUNT = 8
};

static bool names_option(const char *text, const char *name)
{
    char spelling[DC_OPTION_TEXT_BYTES];
    int length = snprintf(spelling, sizeof spelling, "--%s", name);
    for (const char *at = text; (at = strstr(at, spelling)); at += length)
        if (!isalpha((unsigned char)at[length]) && at[length] != '-')
            return true;
    return false;
}

static void assert_output_names_options(unsigned ids)
{
    for (struct dc_option_cursor cursor = {.commands = ids}; dc_option_next(&cursor);)
        ck_assert_msg(names_option(last.out, cursor.option->name), "%.600s: no --%s", last.line,
                      cursor.option->name);
}

TEST_LOOP(help_has_every_option_and_fits_a_terminal, 0, COMMAND_COUNT)
{
    const struct command *command = &commands[_i];
    SUCCEEDS("driftcover %s --nonsense --help", command->name);
    ck_assert_str_eq(last.err, "");
    assert_output_names_options(command->id);
    ASSERT_HAS(last.out, "Examples:");
    for (const char *line = last.out; *line; line += strcspn(line, "\n") + 1)
        ck_assert_msg(strcspn(line, "\n") < 80, "too long: %.120s", line);
}

TEST(the_overview_lists_the_commands)
{
    SUCCEEDS("driftcover --help");
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        ASSERT_HAS(last.out, commands[i].summary);
    ck_assert_ptr_null(commands[COMMAND_COUNT].name);
}

/* The inputs are missing and the outputs are in the way, so each fails, but not for its usage. */
TEST_LOOP(every_example_is_right_usage, 0, COMMAND_COUNT)
{
    write_file("tracks.nc", "");
    write_file("large.nc", "");
    for (const struct example *example = commands[_i].examples; example->line; example++) {
        /* Not every build can draw a PNG. */
        char line[sizeof last.line];
        (void)snprintf(line, sizeof line, "%s", example->line);
        for (char *png; (png = strstr(line, ".png"));)
            memcpy(png, (char[]){'.', 's', 'v', 'g'}, 4);
        FAILS("%s", line);
    }
}

TEST(help_states_the_true_defaults)
{
    char stated[64];
    struct dc_cover_options cover = dc_cover_defaults();
    SUCCEEDS("driftcover cluster --help | tr -s ' \\n' ' '");
    (void)snprintf(stated, sizeof stated, "may have (default: %zu)", cover.max_edges);
    ASSERT_HAS(last.out, stated);
    const char *choices[] = {dc_method_names[cover.method], dc_effort_names[cover.effort],
                             dc_gain_names[cover.gain]};
    for (size_t i = 0; i < DC_COUNT(choices); i++) {
        (void)snprintf(stated, sizeof stated, "(default: %s)", choices[i]);
        ASSERT_HAS(last.out, stated);
    }
    struct dc_simulation simulation = DC_SIMULATION_DEFAULTS;
    const double numbers[] = {(double)simulation.drifters, simulation.days, simulation.step_hours};
    SUCCEEDS("driftcover simulate --help");
    for (size_t i = 0; i < DC_COUNT(numbers); i++) {
        (void)snprintf(stated, sizeof stated, "(default: %g)", numbers[i]);
        ASSERT_HAS(last.out, stated);
    }
}

static const char *const descriptions_of_inputs[] = {
    "driftcover --help", "driftcover cluster --help", "driftcover info --help",
    "driftcover connect --help", "cat \"$builddir/driftcover.1\""};

TEST_CASES(help_names_every_input_format, descriptions_of_inputs)
{
    static const char *const formats[] = {"NetCDF",  "Zarr",    "CSV",        "buoydata", "Parquet",
                                          "Feather", "GeoJSON", "FlatGeobuf", "GPX",      "KML"};
    SUCCEEDS("%s", descriptions_of_inputs[_i]);
    for (size_t i = 0; i < DC_COUNT(formats); i++)
        ASSERT_HAS(last.out, formats[i]);
}

TEST(version_names_the_libraries)
{
    SUCCEEDS("driftcover --version");
    ck_assert_int_eq(strncmp(last.out, "driftcover ", strlen("driftcover ")), 0);
    ASSERT_HAS(last.out, "\nNetCDF");
    ASSERT_HAS(last.out, "\nPROJ ");
    ASSERT_HAS(last.out, GDALVersionInfo("RELEASE_NAME"));
}

TEST(the_docs_name_every_option_and_variable)
{
    SUCCEEDS("cat \"$srcdir/docs/commands.md\"");
    assert_output_names_options(DC_EVERY_COMMAND);
    for (const struct term *variable = environment_terms; variable->name; variable++)
        ASSERT_HAS(last.out, variable->name);
}

TEST(the_docs_name_no_other_option)
{
    SUCCEEDS("grep -o -e '--[a-z][a-z-]*' \"$srcdir/docs/commands.md\" | sort -u");
    for (char *word = strtok(last.out, "\n"); word; word = strtok(NULL, "\n")) {
        bool known = false;
        for (struct dc_option_cursor cursor = {.commands = DC_EVERY_COMMAND};
             dc_option_next(&cursor);)
            known = known || names_option(word, cursor.option->name);
        ck_assert_msg(known, "docs/commands.md names %s", word);
    }
}

TEST(the_man_page_has_every_option_and_no_warning)
{
    SUCCEEDS("tr -d '\\\\&' < \"$builddir/driftcover.1\" | sed 's/fR/ /g'");
    assert_output_names_options(DC_EVERY_COMMAND);
    need_tool("groff");
    SUCCEEDS("groff -man -ww -z \"$builddir/driftcover.1\"");
    ck_assert_str_eq(last.err, "");
}

static const char *complete(const char *words)
{
    SUCCEEDS("bash -c '. \"$builddir/completion/driftcover\"; COMP_WORDS=(driftcover \"$@\"); "
             "COMP_CWORD=$#; _driftcover; IFS=\";\"; printf %%s \"${COMPREPLY[*]}\"' - %s",
             words);
    return last.out;
}

TEST(bash_completes_commands_options_values_and_files)
{
    need_tool("bash");
    SUCCEEDS("mkdir archive && touch 'all tracks.nc'");
    ck_assert_str_eq(complete("in"), "info;ingest");
    ck_assert_str_eq(complete("cluster --min"), "--min-span;--min-drifters;--min-days");
    ck_assert_str_eq(complete("info --min"), "--min-days");
    ck_assert_str_eq(complete("cluster --effort ''"), "quick;normal;best");
    ck_assert_str_eq(complete("cluster --effort = b"), "best");
    ck_assert_str_eq(complete("info --drogue o"), "on;off");
    ck_assert_str_eq(complete("cluster -r ''"), "");
    ck_assert_str_eq(complete("cluster --tmpdir a"), "archive");
    ck_assert_str_eq(complete("cluster --bound al"), "all tracks.nc");
    (void)complete("cluster --");
    assert_output_names_options(DC_CLUSTER);
}
