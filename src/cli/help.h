/* What the program says about itself. */
#ifndef DC_CLI_HELP_H
#define DC_CLI_HELP_H

#include "cli/command.h"

struct term {
    const char *name, *meaning;
};

extern const char program_summary[], program_description[];
/* Each list ends with a term whose name is NULL. */
extern const struct term environment_terms[], exit_status_terms[];

/* These write to standard output. With a NULL command, the help lists the commands. */
void print_help(const struct command *command);
/* `COMMAND --help --json`, from which the Python package and the QGIS plugin take their options. */
void print_options_json(const struct command *command);
void print_version(void);

#endif
