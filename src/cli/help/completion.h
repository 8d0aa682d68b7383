#ifndef DC_CLI_HELP_COMPLETION_H
#define DC_CLI_HELP_COMPLETION_H

/* Writes the script for bash's completion to standard output. */
void print_completion(void);

#endif
