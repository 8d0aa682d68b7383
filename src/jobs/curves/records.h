/* A text file as rows of words, for the curve and the label files. Empty lines and lines that
 * start with # are passed over. Words are separated by semicolons if the line has any, or else by
 * tabs, commas or blanks, in that order. */
#ifndef DC_JOBS_CURVES_RECORDS_H
#define DC_JOBS_CURVES_RECORDS_H

#include "base/monitor.h"

#include <stddef.h>
#include <stdint.h>

/* Valid during the call that it is passed to. */
struct dc_record {
    const char *file;
    uint64_t line;
    char **words; /* without quotes and blanks round them; the last is not empty */
    size_t count;
};

typedef enum dc_status dc_record_taker(void *context, const struct dc_record *record,
                                       struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_records_read(const char *path, const struct dc_monitor *monitor,
                                             dc_record_taker *take, void *context,
                                             struct dc_error *error);

/* Whether a row before the data is a title or a header: it starts with a word that is not meant
 * as a number, not even a missing one, and has no number, as a damaged row of data would. */
bool dc_record_is_heading(const struct dc_record *record);

#endif
