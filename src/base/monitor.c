#include "base/monitor.h"

#include <time.h>

enum dc_status dc_monitor_check(const struct dc_monitor *monitor, struct dc_error *error)
{
    if (monitor && monitor->cancelled && monitor->cancelled(monitor->context))
        return DC_FAIL(error, DC_ERROR_CANCELLED, "interrupted; nothing was written");
    return DC_OK;
}

enum dc_status dc_monitor_progress(const struct dc_monitor *monitor, const char *stage,
                                   double share, struct dc_error *error)
{
    if (monitor && monitor->progress)
        monitor->progress(monitor->context, stage, share);
    return dc_monitor_check(monitor, error);
}

void dc_monitor_note(const struct dc_monitor *monitor, enum dc_note_level level, const char *format,
                     ...)
{
    if (!monitor || !monitor->note)
        return;
    struct dc_error note;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&note, format, arguments);
    va_end(arguments);
    monitor->note(monitor->context, level, note.message);
}

double dc_clock_s(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
