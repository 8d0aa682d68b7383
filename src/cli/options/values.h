/* Reads the value of an option, strictly. */
#ifndef DC_CLI_OPTIONS_VALUES_H
#define DC_CLI_OPTIONS_VALUES_H

#include "base/status.h"
#include "cli/options/options.h"

#include <stdint.h>

/* All zeros if the option was not given. */
struct value {
    bool given;
    const char *text;
    double number;
    uint64_t whole; /* a count, a seed, or the index of a choice */
};

/* `text` is borrowed, and is NULL for a flag. Bad text is DC_ERROR_USAGE. */
DC_MUST_CHECK enum dc_status value_read(const struct option_row *option, enum command_id command,
                                        const char *text, struct value *value,
                                        struct dc_error *error);

#endif
