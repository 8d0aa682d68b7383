#include "tests/cli/shell.h"
#include "tests/cli/suites.h"
Suite *compatibility_suite(void){TCase *tests;return make_shell_suite("compatibility", &tests);}
