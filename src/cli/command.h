/* The commands, and one run of the program: its command line, read, and what it prints to. */
#ifndef DC_CLI_COMMAND_H
#define DC_CLI_COMMAND_H

#include "cli/console.h"
#include "jobs/options.h"

#define INPUT_FORMATS                                                                              \
    "NetCDF; Zarr; CSV and other tables as text; NOAA's buoydata; points in a GeoPackage, "        \
    "Shapefile, GeoJSON, FlatGeobuf, GPX or KML file; and, if GDAL has their drivers, "            \
    "Parquet and Feather"

struct example {
    const char *purpose;
    const char *line;
};

/* It borrows the words of the command line. */
struct invocation {
    const char *const *words; /* all of them, the program's name first */
    size_t word_count;
    const struct command *command; /* NULL with --help or --version alone */
    struct dc_word_list operands;
    struct dc_request request; /* the last counts, if an option is given twice */
    struct console console;
    struct dc_comm *comm; /* NULL: one process */
};

struct command {
    enum dc_command id;
    const char *name;
    const char *usage; /* what follows the name */
    const char *summary;
    const char *description;    /* a newline starts a paragraph */
    struct example examples[6]; /* they end with one whose line is NULL */
    size_t least_operands;      /* 0: it takes none; 2: the first is a result */
    enum dc_status (*run)(struct invocation *invocation, struct dc_error *error);
};

/* They end with one whose name is NULL. */
extern const struct command commands[];

/* These return NULL if there is no such command. `ids` has bits of enum dc_command. */
const struct command *command_named(const char *name);
const struct command *command_first_of(unsigned ids);

/* Does the work of the command, and prints its summary. */
DC_MUST_CHECK enum dc_status command_run(struct invocation *invocation, struct dc_error *error);

/* Reads the words into the command, the operands and the request. Long options are never
 * abbreviated, since a later option could make the abbreviation ambiguous and break a script. Call
 * arguments_free whatever the status. */
DC_MUST_CHECK enum dc_status arguments_read(struct invocation *invocation, struct dc_error *error);
void arguments_free(struct invocation *invocation);

/* Allocates the command line as a shell would take it again. */
DC_MUST_CHECK char *arguments_quote(const struct invocation *invocation);

#endif
