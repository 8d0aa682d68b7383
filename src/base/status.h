/* How a call fails: a status, and a message for the user that the caller owns. */
#ifndef DC_BASE_STATUS_H
#define DC_BASE_STATUS_H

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
    DC_ERROR_CANCELLED,
    DC_ERROR_INTERNAL,
};

/* The message names the file or option, the cause and the remedy. It has no final newline. */
struct dc_error {
    char message[2048];
};

void dc_error_set(struct dc_error *error, const char *format, ...) DC_PRINTF(2, 3);

/* Sets the message and has the value `status`. A macro, so that static analysis sees the value. */
#define DC_FAIL(error, status, ...) (dc_error_set((error), __VA_ARGS__), (enum dc_status)(status))

#define DC_FAIL_MEMORY(error)                                                                      \
    DC_FAIL((error), DC_ERROR_MEMORY,                                                              \
            "out of memory. Ask for more memory, use a larger radius, or select less data")

/* Returns from the function if `call` fails. Only for functions with nothing to clean up. */
#define DC_TRY(call)                                                                               \
    do {                                                                                           \
        enum dc_status tried_ = (call);                                                            \
        if (tried_ != DC_OK)                                                                       \
            return tried_;                                                                         \
    } while (0)

#endif
