#include "cli/help.h"
#include "cli/process.h"
#include "ranks/launch.h"

#include <stdlib.h>

enum {
    EXIT_DONE,
    EXIT_FAILED,
    EXIT_WRONG_USAGE
};

/* Only `cluster` divides its work among MPI ranks. */
static bool shares_work(const struct invocation *invocation)
{
    return invocation->command && invocation->command->id == DC_CLUSTER &&
           !invocation->request.help && !invocation->request.version;
}

static enum dc_status answer(struct invocation *invocation, struct dc_error *error)
{
    const struct dc_request *request = &invocation->request;
    if (request->help && request->json && invocation->command)
        print_options_json(invocation->command);
    else if (request->help)
        print_help(invocation->command);
    else if (request->version)
        print_version();
    else
        return command_run(invocation, error);
    return DC_OK;
}

static int report_failure(struct invocation *invocation, enum dc_status status,
                          struct dc_error *error)
{
    /* Ctrl-C also ends whatever feeds a pipe, and the input is not to blame for that. */
    const char *stop_signal = process_stop_signal();
    if (stop_signal && (status == DC_ERROR_CANCELLED || status == DC_ERROR_INPUT))
        dc_error_set(error, "interrupted by %s; nothing was written", stop_signal);
    console_error(&invocation->console, dc_error_text(status, error));
    if (status != DC_ERROR_USAGE)
        return EXIT_FAILED;
    const struct command *command = invocation->command;
    if (invocation->console.verbosity != SAY_NOTHING)
        (void)fprintf(stderr, "See 'driftcover %s%s--help'.\n", command ? command->name : "",
                      command ? " " : "");
    return EXIT_WRONG_USAGE;
}

int main(int argc, char **argv)
{
    struct invocation invocation = {.words = (const char *const *)argv, .word_count = (size_t)argc};
    struct dc_comm comm;
    struct dc_error error;
    enum dc_status status = process_prepare();
    console_open(&invocation.console);
    DC_THEN(status, arguments_read(&invocation, &error));
    if (shares_work(&invocation))
        invocation.comm = dc_comm_join(process_job_hash(argv), &comm);
    if (dc_comm_rank(invocation.comm) != 0)
        invocation.console.verbosity = SAY_NOTHING;
    else if (invocation.request.quiet)
        invocation.console.verbosity = SAY_WARNINGS;

    DC_THEN(status, answer(&invocation, &error));
    DC_THEN(status, process_flush_output(&error));
    status = dc_comm_agree(invocation.comm, status, &error);

    int exit_status = status == DC_OK ? EXIT_DONE : report_failure(&invocation, status, &error);
    arguments_free(&invocation);
    dc_comm_leave(invocation.comm);
    /* Once it has failed to close a file, HDF5 crashes in the handler that it runs at exit. */
    if (status == DC_ERROR_OUTPUT || status == DC_ERROR_MEMORY)
        _Exit(exit_status);
    return exit_status;
}
