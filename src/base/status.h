/* The one way to fail. A call that can fail returns a status, and explains it in a message that
 * the caller owns. Running out of memory needs no explaining, so DC_ERROR_MEMORY comes without a
 * message, and a call that can fail in no other way takes none. Only allocators return NULL. */
#ifndef DC_BASE_STATUS_H
#define DC_BASE_STATUS_H

#include <stdarg.h>

#ifdef __GNUC__
#define DC_MUST_CHECK __attribute__((warn_unused_result))
#define DC_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#else
#define DC_MUST_CHECK
#define DC_PRINTF(format_at, first_at)
#endif

enum dc_status {
    DC_OK,
    DC_ERROR_USAGE, /* the options are wrong, whatever the data */
    DC_ERROR_INPUT,
    DC_ERROR_OUTPUT, /* the temporary folder too */
    DC_ERROR_MEMORY,
    DC_ERROR_TOO_LARGE, /* the work was not begun, as it would not fit in memory */
    DC_ERROR_CANCELLED,
    DC_ERROR_INTERNAL,
};

/* The message names the file or option, the cause and the remedy. It has no final newline. */
struct dc_error {
    char message[2048];
};

/* Text that a precision such as "%.200s" cuts short ends with a whole UTF-8 character. */
void dc_error_set(struct dc_error *error, const char *format, ...) DC_PRINTF(2, 3);
void dc_error_vset(struct dc_error *error, const char *format, va_list arguments) DC_PRINTF(2, 0);

/* Sets the message and has the value `status`. A macro, so that static analysis sees the value. */
#define DC_FAIL(error, status, ...) (dc_error_set((error), __VA_ARGS__), (enum dc_status)(status))

/* What to tell the user of a failure. */
const char *dc_error_text(enum dc_status status, const struct dc_error *error);

/* The status of allocations: `all` is their pointers, joined by &&. */
#define DC_ALLOCATED(all) ((enum dc_status)((all) ? DC_OK : DC_ERROR_MEMORY))

/* Returns from the function if `call` fails. Only for functions with nothing to clean up. */
#define DC_TRY(call)                                                                               \
    do {                                                                                           \
        enum dc_status tried_ = (call);                                                            \
        if (tried_ != DC_OK)                                                                       \
            return tried_;                                                                         \
    } while (0)

/* Makes `call` unless `status` is a failure already. For functions that clean up at their end. */
#define DC_THEN(status, call) ((status) = (status) == DC_OK ? (call) : (status))

#endif
