/* Run by the build: writes the man page or the completion script from the program's own tables. */
#include "cli/help/completion.h"
#include "cli/help/manual.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "manual") == 0) {
        print_manual();
    } else if (argc == 2 && strcmp(argv[1], "completion") == 0) {
        print_completion();
    } else {
        (void)fputs("Usage: describe manual|completion\n", stderr);
        return EXIT_FAILURE;
    }
    return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
