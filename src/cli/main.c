#include "cli/help/help.h"
#include "cli/process/process.h"
#include "ranks/launch.h"

#include <stdlib.h>

enum {
    EXIT_DONE,
    EXIT_FAILED,
    EXIT_WRONG_USAGE
};

static bool shares_work(const struct arguments *arguments)
{
    return arguments->command && arguments->command->runs_on_every_rank &&
           !arguments->values[OPTION_HELP].given && !arguments->values[OPTION_VERSION].given;
}

static enum dc_status execute_command(struct invocation *invocation, struct dc_error *error)
{
    const struct command *command = invocation->arguments.command;
    const struct value *values = invocation->arguments.values;
    if (values[OPTION_HELP].given) {
        if (command && values[OPTION_JSON].given)
            print_options_json(command);
        else
            print_help(command);
        return DC_OK;
    }
    if (values[OPTION_VERSION].given) {
        print_version();
        return DC_OK;
    }
    if (dc_comm_rank(invocation->comm) == 0 && values[OPTION_QUIET].given)
        invocation->console.verbosity = SAY_WARNINGS;
    invocation->threads = values[OPTION_THREADS].given
                              ? (int)values[OPTION_THREADS].whole
                              : default_thread_count(dc_launched_with_others());
    return command->execute(invocation, error);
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
    enum dc_status status = process_prepare();
    console_open(&invocation.console);
    if (status == DC_OK)
        status =
            arguments_read((const char *const *)argv, (size_t)argc, &invocation.arguments, &error);
    if (shares_work(&invocation.arguments))
        invocation.comm = dc_comm_join(process_job_hash(argv), &comm);
    if (dc_comm_rank(invocation.comm) != 0)
        invocation.console.verbosity = SAY_NOTHING;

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
