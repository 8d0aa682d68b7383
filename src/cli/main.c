#include "cli/help/help.h"
#include "cli/options/threads.h"
#include "cli/process.h"
#include "ranks/launch.h"

#include <stdlib.h>

enum {
    EXIT_DONE,
    EXIT_FAILED,
    EXIT_WRONG_USAGE
};

static enum dc_status execute_command(struct invocation *invocation, struct dc_error *error)
{
    const struct command *command = invocation->arguments.command;
    const struct value *values = invocation->arguments.values;
    bool first_rank = dc_comm_rank(invocation->comm) == 0;
    if (values[OPTION_HELP].given || values[OPTION_VERSION].given) {
        if (first_rank && values[OPTION_HELP].given)
            print_help(command);
        else if (first_rank)
            print_version();
        return DC_OK;
    }
    if (first_rank && values[OPTION_QUIET].given)
        invocation->console.verbosity = SAY_WARNINGS;
    invocation->threads = values[OPTION_THREADS].given
                              ? (int)values[OPTION_THREADS].whole
                              : default_thread_count(dc_comm_size(invocation->comm) > 1);
    return first_rank || command->runs_on_every_rank ? command->execute(invocation, error) : DC_OK;
}

static int report_failure(struct invocation *invocation, enum dc_status status,
                          struct dc_error *error)
{
    /* Ctrl-C also ends whatever feeds a pipe, and the input is not to blame for that. */
    const char *stop_signal = process_stop_signal();
    if (stop_signal && (status == DC_ERROR_CANCELLED || status == DC_ERROR_INPUT))
        dc_error_set(error, "interrupted by %s; nothing was written", stop_signal);
    console_error(&invocation->console, error->message);
    if (status != DC_ERROR_USAGE)
        return EXIT_FAILED;
    const struct command *command = invocation->arguments.command;
    if (invocation->console.verbosity != SAY_NOTHING)
        (void)fprintf(stderr, "See 'driftcover %s%s--help'.\n", command ? command->name : "",
                      command ? " " : "");
    return EXIT_WRONG_USAGE;
}

int main(int argc, char **argv)
{
    struct invocation invocation = {0};
    struct dc_comm comm;
    struct dc_error error;
    enum dc_status status = process_prepare(&error);
    console_open(&invocation.console);
    invocation.comm = dc_comm_join(&comm);
    if (dc_comm_rank(invocation.comm) != 0)
        invocation.console.verbosity = SAY_NOTHING;

    if (status == DC_OK)
        status =
            arguments_read((const char *const *)argv, (size_t)argc, &invocation.arguments, &error);
    if (status == DC_OK)
        status = execute_command(&invocation, &error);
    if (status == DC_OK)
        status = process_flush_output(&error);
    status = dc_comm_agree(invocation.comm, status, &error);

    int exit_status = status == DC_OK ? EXIT_DONE : report_failure(&invocation, status, &error);
    arguments_free(&invocation.arguments);
    dc_comm_leave(invocation.comm);
    /* Once it has failed to close a file, HDF5 crashes in the handler that it runs at exit. */
    if (status == DC_ERROR_OUTPUT || status == DC_ERROR_MEMORY)
        _Exit(exit_status);
    return exit_status;
}
