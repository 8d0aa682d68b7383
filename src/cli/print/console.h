/* Standard error, as the monitor of the work: progress, notes, warnings and errors. */
#ifndef DC_CLI_PRINT_CONSOLE_H
#define DC_CLI_PRINT_CONSOLE_H

#include "base/monitor.h"
#include "cli/print/progress.h"

enum verbosity {
    SAY_NOTHING, /* every rank but the first */
    SAY_WARNINGS,
    SAY_ALL,
};

struct console {
    enum verbosity verbosity;
    double start_s;
    struct progress progress;
    struct dc_monitor monitor; /* points into the console, which therefore must not move */
};

void console_open(struct console *console);

double console_elapsed_s(const struct console *console);

/* Takes the bar away. Call it before writing to standard output. */
void console_clear(struct console *console);

void console_error(struct console *console, const char *message);

#endif
