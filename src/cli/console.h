/* Standard error, as the monitor of the work: progress, notes, warnings and errors. */
#ifndef DC_CLI_CONSOLE_H
#define DC_CLI_CONSOLE_H

#include "base/monitor.h"

#include <stdio.h>

enum {
    PROGRESS_STAGE_BYTES = 48,
    PROGRESS_LOGGED_STAGES = 24
};

/* Shows how far the work has come: a bar on a terminal, a few plain lines in a log, or lines of
 * JSON for another program. Set the first three members and zero the rest. */
struct progress {
    FILE *file;
    bool on_terminal;
    bool as_json; /* whether on a terminal or not */

    char stage[PROGRESS_STAGE_BYTES];
    double share;
    double start_s, start_share; /* of this stage */
    double shown_s;
    int bar_columns; /* that the bar now takes up */
    char logged[PROGRESS_LOGGED_STAGES][PROGRESS_STAGE_BYTES];
    size_t logged_count;
};

/* `now_s` is the time since the program started. A negative share is unknown. */
void progress_update(struct progress *progress, const char *stage, double share, double now_s);

/* Makes way for a message. */
void progress_clear(struct progress *progress);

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
