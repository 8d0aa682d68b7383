/* What the program says about itself. */
#ifndef DC_CLI_HELP_HELP_H
#define DC_CLI_HELP_HELP_H

#include "cli/commands/command.h"

struct term {
    const char *name, *meaning;
};

extern const char program_summary[], program_description[];
/* Each is ended by zeros. */
extern const struct term environment_terms[], exit_status_terms[];

/* To standard output. With no command, the list of them. */
void print_help(const struct command *command);
void print_options_json(const struct command *command);
void print_version(void);

#endif
