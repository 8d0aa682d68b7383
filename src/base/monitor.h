/* How long work talks to whoever started it. The library itself never prints. */
#ifndef DC_BASE_MONITOR_H
#define DC_BASE_MONITOR_H

#include "base/status.h"

#include <stdbool.h>

enum dc_note_level {
    DC_NOTE_INFO,
    DC_NOTE_WARNING,
};

/* The monitor, and each of its callbacks, may be NULL. */
struct dc_monitor {
    /* `share` is in 0..1, or negative if the amount of work is unknown. Called very often. */
    void (*progress)(void *context, const char *stage, double share);
    void (*note)(void *context, enum dc_note_level level, const char *message);
    bool (*cancelled)(void *context); /* the only one that is called from other threads */
    void *context;
};

/* DC_ERROR_CANCELLED once the work should stop. Long loops call one of these two every 0.1 s. */
DC_MUST_CHECK enum dc_status dc_monitor_check(const struct dc_monitor *monitor,
                                              struct dc_error *error);
DC_MUST_CHECK enum dc_status dc_monitor_progress(const struct dc_monitor *monitor,
                                                 const char *stage, double share,
                                                 struct dc_error *error);

void dc_monitor_note(const struct dc_monitor *monitor, enum dc_note_level level, const char *format,
                     ...) DC_PRINTF(3, 4);

/* Seconds on a steady clock, for reports only: no result may depend on it. */
double dc_clock_s(void);

#endif
