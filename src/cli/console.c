#include "cli/console.h"

#include "base/memory.h"
#include "base/monitor.h"
#include "cli/print.h"
#include "cli/process.h"

#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Ten redraws a second look smooth, and cost nothing beside the work. */
#define REDRAW_S 0.1
/* A shorter run logs only the names of its stages. */
#define FIRST_LOG_INTERVAL_S 10.0
/* Any less time or progress than this says little about the pace. */
#define ESTIMATE_AFTER_S 0.5
#define ESTIMATE_AFTER_SHARE 0.005

/* The columns hold the usual stage names and a state such as "42%, 12 min 05 s left", and leave the
 * widest bar room in a terminal of 80. */
enum {
    DURATION_BYTES = 24,
    STATE_BYTES = 64,
    STAGE_COLUMNS = 18,
    STATE_COLUMNS = 24,
    WIDEST_BAR = 30,
    NARROWEST_BAR = 8
};

static const char *format_duration(double duration_s, char text[DURATION_BYTES])
{
    int seconds = (int)fmin(ceil(duration_s), 1e9);
    if (seconds < 60)
        (void)snprintf(text, DURATION_BYTES, "%d s", seconds);
    else if (seconds < 3600)
        (void)snprintf(text, DURATION_BYTES, "%d min %02d s", seconds / 60, seconds % 60);
    else
        (void)snprintf(text, DURATION_BYTES, "%d h %02d min", seconds / 3600, seconds / 60 % 60);
    return text;
}

static void format_state(const struct progress *progress, double now_s, char text[STATE_BYTES])
{
    char duration[DURATION_BYTES];
    double spent_s = now_s - progress->start_s;
    double gained = progress->share - progress->start_share;
    int percent = (int)(100 * fmax(progress->share, 0));
    if (progress->share < 0)
        (void)snprintf(text, STATE_BYTES, "%s so far", format_duration(spent_s, duration));
    else if (spent_s < ESTIMATE_AFTER_S || gained < ESTIMATE_AFTER_SHARE)
        (void)snprintf(text, STATE_BYTES, "%d%%", percent);
    else
        (void)snprintf(text, STATE_BYTES, "%d%%, %s left", percent,
                       format_duration(spent_s * (1 - progress->share) / gained, duration));
}

/* One short of the terminal's width, since writing to the last column may wrap. */
static int usable_columns(FILE *terminal)
{
    struct winsize size;
    bool known = ioctl(fileno(terminal), TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return (known ? size.ws_col : 80) - 1;
}

static void draw_bar(struct progress *progress, double now_s)
{
    char state[STATE_BYTES];
    char line[PROGRESS_STAGE_BYTES + WIDEST_BAR + STATE_BYTES + 8];
    format_state(progress, now_s, state);
    int columns = usable_columns(progress->file);
    int spare = columns - DC_MAX((int)strlen(progress->stage), STAGE_COLUMNS) - STATE_COLUMNS - 4;
    if (progress->share >= 0 && spare >= NARROWEST_BAR) {
        char bar[WIDEST_BAR + 1] = "";
        size_t width = (size_t)DC_MIN(spare, WIDEST_BAR);
        memset(bar, '-', width);
        memset(bar, '#', (size_t)(progress->share * (double)width));
        (void)snprintf(line, sizeof line, "%-*s [%s] %s", STAGE_COLUMNS, progress->stage, bar,
                       state);
    } else {
        (void)snprintf(line, sizeof line, "%s: %s", progress->stage, state);
    }
    /* Blanks rub out the last bar on any terminal, which an escape sequence would not. */
    int length = DC_MIN((int)strlen(line), columns);
    (void)fprintf(progress->file, "\r%-*.*s", DC_MIN(progress->bar_columns, columns), length, line);
    (void)fflush(progress->file);
    progress->bar_columns = length;
    progress->shown_s = now_s;
}

static void write_json(struct progress *progress, double now_s)
{
    char state[STATE_BYTES];
    format_state(progress, now_s, state);
    (void)fputs("{\"stage\": ", progress->file);
    print_json_text(progress->file, progress->stage);
    if (progress->share >= 0)
        (void)fprintf(progress->file, ", \"percent\": %d", (int)(100 * progress->share));
    (void)fprintf(progress->file, ", \"state\": \"%s\"}\n", state);
    progress->shown_s = now_s;
}

/* A stage may come round many times, but is logged once. Returns true the first time. */
static bool remember_stage(struct progress *progress)
{
    for (size_t i = 0; i < progress->logged_count; i++)
        if (strcmp(progress->logged[i], progress->stage) == 0)
            return false;
    if (progress->logged_count == PROGRESS_LOGGED_STAGES)
        return false;
    memcpy(progress->logged[progress->logged_count++], progress->stage, PROGRESS_STAGE_BYTES);
    return true;
}

static void write_log(struct progress *progress, bool new_stage, double now_s)
{
    /* The interval grows with the run, so that a day's log has about a hundred lines. */
    bool due = now_s - progress->shown_s >= fmax(FIRST_LOG_INTERVAL_S, now_s / 10);
    if (new_stage && remember_stage(progress)) {
        (void)fprintf(progress->file, "[%6.1f s] %s\n", now_s, progress->stage);
    } else if (due) {
        char state[STATE_BYTES];
        format_state(progress, now_s, state);
        (void)fprintf(progress->file, "[%6.1f s] %s: %s\n", now_s, progress->stage, state);
    } else {
        return;
    }
    progress->shown_s = now_s;
}

void progress_update(struct progress *progress, const char *stage, double share, double now_s)
{
    share = share >= 0 ? fmin(share, 1) : -1;
    bool new_stage = strncmp(stage, progress->stage, PROGRESS_STAGE_BYTES - 1) != 0;
    if (new_stage)
        (void)snprintf(progress->stage, sizeof progress->stage, "%s", stage);
    if (new_stage || (share >= 0 && share < progress->share)) {
        progress->start_s = now_s;
        progress->start_share = fmax(share, 0);
    }
    progress->share = share;
    if (!progress->on_terminal && !progress->as_json)
        write_log(progress, new_stage, now_s);
    else if (now_s - progress->shown_s >= REDRAW_S)
        (progress->as_json ? write_json : draw_bar)(progress, now_s);
}

void progress_clear(struct progress *progress)
{
    if (progress->bar_columns == 0)
        return;
    /* The whole line, since the terminal may have echoed ^C after the bar. */
    (void)fprintf(progress->file, "\r%*s\r", usable_columns(progress->file), "");
    (void)fflush(progress->file);
    progress->bar_columns = 0;
}

static void say(struct console *console, enum verbosity needed, const char *kind,
                const char *message)
{
    if (console->verbosity < needed)
        return;
    console_clear(console);
    (void)fprintf(stderr, "driftcover: %s", kind);
    print_text(stderr, message);
    (void)fputc('\n', stderr);
}

static void on_progress(void *context, const char *stage, double share)
{
    struct console *console = context;
    if (console->verbosity == SAY_ALL)
        progress_update(&console->progress, stage, share, console_elapsed_s(console));
}

static void on_note(void *context, enum dc_note_level level, const char *message)
{
    if (level == DC_NOTE_WARNING)
        say(context, SAY_WARNINGS, "warning: ", message);
    else
        say(context, SAY_ALL, "", message);
}

static bool is_cancelled(void *context)
{
    (void)context;
    return process_stop_signal() != NULL;
}

static bool can_draw_bar(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

void console_open(struct console *console)
{
    const char *form = getenv("DRIFTCOVER_PROGRESS");
    *console = (struct console){
        .verbosity = SAY_ALL,
        .start_s = dc_clock_s(),
        .progress = {.file = stderr,
                     .on_terminal = can_draw_bar(),
                     .as_json = form && strcmp(form, "json") == 0},
        .monitor = {on_progress, on_note, is_cancelled, console},
    };
}

double console_elapsed_s(const struct console *console)
{
    return dc_clock_s() - console->start_s;
}

void console_clear(struct console *console)
{
    progress_clear(&console->progress);
}

void console_error(struct console *console, const char *message)
{
    say(console, SAY_WARNINGS, "error: ", message);
}
