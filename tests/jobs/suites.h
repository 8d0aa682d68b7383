#ifndef DC_TESTS_JOBS_SUITES_H
#define DC_TESTS_JOBS_SUITES_H

#include "tests/support/runner.h"

Suite *cluster_suite(void);
Suite *radius_suite(void);
Suite *ranks_suite(void);
Suite *comm_suite(void);
Suite *tracing_suite(void);
Suite *verify_suite(void);

#endif
