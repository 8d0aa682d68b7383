#ifndef DC_CLI_HELP_MANUAL_H
#define DC_CLI_HELP_MANUAL_H

/* Writes the man page to standard output. */
void print_manual(void);

#endif
